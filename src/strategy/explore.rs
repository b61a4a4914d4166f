//! Follows all the plays of a strategy at once, with zones that hold at least the valuations that they reach.
//!
//! The components of the locations are taken from the start onwards. In each, Min's rules without memory are kept if
//! every play that follows them leaves the component, and are otherwise replaced by those with memory.

use std::collections::BTreeMap;

use super::evidence::{Evidence, Source};
use super::rules::{Manner, Rule, Writer};
use super::table::{Affine, dot};
use crate::budget::{Budget, Interrupted};
use crate::digraph::Partition;
use crate::explore::{Arrival, NodeId, System, ZoneGraph};
use crate::game::{EdgeId, LocationId, Player};
use crate::geometry::cells::{meeting, take};
use crate::geometry::{Bound, Cell, ClockConstraint, ClockId, Frame, Halfspace, Rational, Zone};

/// More zones than this at one location are joined into their hull.
const MOST_ZONES: usize = 16;
/// After this many arrivals with new valuations, a location on a cycle counts as entered anywhere.
const MOST_ARRIVALS: usize = 64;
/// The search for a play that never ends gives up after this many zones, and a few more for each location.
const MOST_STATES: usize = 5000;

/// What the plays of a strategy do in one location of the bounded game.
#[derive(Default)]
pub struct Visit {
    /// They hold the valuations on entry.
    pub zones: Vec<Zone>,
    /// Each rule, and whether a play may need it. `None` until they are asked for.
    pub rules: Option<Vec<(Rule, bool)>>,
    /// Where no rule can be written.
    pub holes: Vec<Cell>,
    arrivals: usize,
}

type State = (LocationId, Zone);

struct Explorer<'a> {
    evidence: &'a Evidence<'a>,
    budget: &'a Budget,
    partition: &'a Partition,
    visits: BTreeMap<LocationId, Visit>,
    /// The component that is being explored, and how it is played.
    component: Option<usize>,
    manner: Manner,
}

/// The locations that plays may visit.
pub fn explore(evidence: &Evidence, budget: &Budget) -> Result<BTreeMap<LocationId, Visit>, Interrupted> {
    let (game, visits, mut graph) = (evidence.game, BTreeMap::new(), ZoneGraph::default());
    let partition = &game.digraph().components(|_, _| true);
    let mut explorer = Explorer { evidence, budget, partition, visits, component: None, manner: Manner::Hasty };
    graph.add_root(&mut explorer, game.start.location.0, Zone::point(&game.start.clocks));
    graph.run(&mut explorer)?;
    let mut zones = graph.into_zones(game.locations.len());
    explorer.visits.iter_mut().for_each(|(id, visit)| visit.zones = std::mem::take(&mut zones[id.index()]));
    explorer.visits.retain(|_, visit| !visit.zones.is_empty());
    Ok(explorer.visits)
}

impl System for Explorer<'_> {
    type Error = Interrupted;

    fn successors(&mut self, graph: &ZoneGraph, node: NodeId, found: &mut Vec<Arrival>) -> Result<(), Interrupted> {
        let location = LocationId(graph.state(node));
        let component = self.partition.of(location.index());
        if self.component.replace(component) != Some(component) {
            self.choose_manner(graph, component)?;
        }
        let next = self.follow(location, graph.zone(node))?;
        found.extend(next.into_iter().map(|(target, zone)| Arrival { edge: 0, state: target.0, zone }));
        Ok(())
    }

    fn enlarge(&mut self, graph: &ZoneGraph, state: u32, zone: Zone) -> Zone {
        let (visit, known) = (self.visits.entry(LocationId(state)).or_default(), graph.kept(state));
        visit.arrivals += usize::from(self.component == Some(self.partition.of(state as usize)));
        match self.evidence.domain(LocationId(state)) {
            Some(domain) if visit.arrivals > MOST_ARRIVALS => domain.zone.clone(),
            _ if known.len() >= MOST_ZONES => known.iter().fold(zone, |hull, &node| hull.hull(graph.zone(node))),
            _ => zone,
        }
    }

    /// A component is finished before those that it leads to are begun.
    fn rank(&self, _: Option<u64>, state: u32) -> u64 {
        (self.partition.count() - self.partition.of(state as usize)) as u64
    }
}

impl Explorer<'_> {
    fn stays(&self, from: LocationId, to: LocationId) -> bool {
        self.partition.of(from.index()) == self.partition.of(to.index())
    }

    /// The graph must hold all the zones in which plays enter the component.
    fn choose_manner(&mut self, graph: &ZoneGraph, component: usize) -> Result<(), Interrupted> {
        let Explorer { evidence, partition, .. } = *self;
        let (game, members) = (evidence.game, || partition.members(component).iter().map(|&member| LocationId(member)));
        let has_preferences =
            |id: LocationId| evidence.nodes[id.index()].iter().any(|it| evidence.preferences.contains_key(it));
        self.manner = match evidence.source {
            Source::Horizon(_) => Manner::Mindful,
            _ if members().any(has_preferences) => Manner::Hasty,
            _ => Manner::Forgetful,
        };
        let is_cyclic = members().any(|id| game.outgoing(id).any(|edge| self.stays(id, game.edge(edge).target)));
        while evidence.player == Player::Min && is_cyclic && self.manner != Manner::Mindful {
            let entries =
                members().flat_map(|id| graph.kept(id.0).iter().map(move |&node| (id, graph.zone(node).clone())));
            let is_good = self.all_plays_leave(entries.collect(), MOST_STATES + 20 * members().len())?;
            for id in members() {
                let Some(visit) = self.visits.get_mut(&id) else { continue };
                visit.rules.take_if(|_| !is_good);
                visit.rules.iter_mut().flatten().for_each(|(_, is_needed)| *is_needed = false);
            }
            if is_good {
                break;
            }
            self.manner = if self.manner == Manner::Hasty { Manner::Forgetful } else { Manner::Mindful };
        }
        Ok(())
    }

    /// A search in depth. A zone is finished when all that it leads to is, so no play from a finished zone is endless.
    /// A [`ZoneGraph`] cannot tell that: it lets a zone cover one that it leads to.
    fn all_plays_leave(&mut self, entries: Vec<State>, mut states_left: usize) -> Result<bool, Interrupted> {
        let mut seen: BTreeMap<LocationId, Vec<(Zone, bool)>> = BTreeMap::new();
        // Each zone of the path, by its place in `seen`, with the siblings that wait for it.
        let (mut path, mut waiting) = (Vec::<(LocationId, usize, Vec<State>)>::new(), entries);
        loop {
            let Some((location, zone)) = waiting.pop() else {
                let Some((location, index, siblings)) = path.pop() else { return Ok(true) };
                (seen.entry(location).or_default()[index].1, waiting) = (true, siblings);
                continue;
            };
            let known = seen.entry(location).or_default();
            self.budget.spend(known.len() as u64)?;
            if known.iter().any(|(other, is_finished)| *is_finished && other.includes(&zone)) {
                continue;
            }
            // Zones that close in on a point never repeat, but their numbers soon outgrow a machine word.
            let is_converging = zone.constraints().any(|constraint| constraint.bound.limit.small_parts().is_none());
            let is_repeated = known.iter().any(|(other, is_finished)| !is_finished && zone.includes(other));
            if states_left == 0 || is_converging || is_repeated {
                return Ok(false);
            }
            states_left -= 1;
            let mut next = self.follow(location, &zone)?;
            next.retain(|(target, _)| self.stays(location, *target));
            path.push((location, known.len(), std::mem::replace(&mut waiting, next)));
            known.push((zone, false));
        }
    }

    /// Where one move may lead, by the rules if the player decides in the location. Marks the rules that it uses.
    fn follow(&mut self, location: LocationId, zone: &Zone) -> Result<Vec<State>, Interrupted> {
        let Explorer { evidence, budget, .. } = *self;
        let (game, mut found) = (evidence.game, Vec::new());
        let (Some(domain), Some(later)) = (evidence.domain(location), game.after_delay(location, zone.clone())) else {
            return Ok(found);
        };
        let cost_of_zone = (game.clocks.len() as u64 + 1).pow(2);
        let mut take_edge = |id: EdgeId, moment: Zone| {
            let edge = game.edge(id);
            let landing = game.firing_zone(id, moment).map(|firing| firing.after_resets(&edge.resets));
            let entry = landing.zip(evidence.domain(edge.target)).and_then(|(zone, to)| zone.intersection(&to.zone));
            found.extend(entry.map(|entry| (edge.target, entry)));
            budget.spend(3 * cost_of_zone)
        };
        if !evidence.decides_in(location) {
            game.outgoing(location).try_for_each(|id| take_edge(id, later.clone()))?;
            return Ok(found);
        }
        let visit = self.visits.entry(location).or_default();
        if visit.rules.is_none() {
            let writer = Writer { evidence, location, domain, budget, holes: Default::default() };
            let rules = writer.rules(self.manner)?;
            visit.holes = writer.holes.take();
            visit.rules = Some(rules.into_iter().map(|rule| (rule, false)).collect());
        }
        let mut open: Vec<Cell> = domain.part(zone).into_iter().collect();
        for (rule, is_needed) in visit.rules.iter_mut().flatten() {
            budget.spend(2 * open.len() as u64)?;
            let parts = match rule.is_unconditional() {
                true => take(&mut open, &rule.cell),
                false => open.iter().filter_map(|cell| meeting(cell, &rule.cell)).collect(),
            };
            *is_needed |= !parts.is_empty();
            for part in parts {
                budget.spend(10 * cost_of_zone)?;
                let after = |delay: &Affine| delayed(&part, &domain.frame, delay).unwrap_or_else(|| later.clone());
                // A delay that is only approached lies between the border and each limit.
                let moment = rule.action.as_ref().map(|action| {
                    let limit = action.approach.iter().flat_map(|approach| approach.limits.first());
                    limit.fold(after(&action.delay), |hull, limit| hull.hull(&after(limit)))
                });
                let mut theirs =
                    game.outgoing(location).filter(|&id| game.edge(id).owner != evidence.player).peekable();
                if theirs.peek().is_some() {
                    let ahead = after(&Affine::zero(game.clocks.len())).future().intersection(&later);
                    let in_time = moment.iter().fold(ahead, |zone, moment| zone?.intersection(&moment.clone().past()));
                    in_time.iter().try_for_each(|zone| theirs.try_for_each(|id| take_edge(id, zone.clone())))?;
                }
                let Some((action, moment)) = rule.action.as_ref().zip(moment.and_then(|it| it.intersection(&later)))
                else {
                    continue;
                };
                let mut own = game.outgoing(location).filter(|&id| game.edge(id).party == action.party);
                own.try_for_each(|id| take_edge(id, moment.clone()))?;
            }
        }
        Ok(found)
    }
}

/// The least zone that holds each valuation of the cell after its delay, as far as no clock is then negative.
fn delayed(cell: &Cell, frame: &Frame, delay: &Affine) -> Option<Zone> {
    let clocks = || ClockId::all(frame.clock_count());
    let (rays, corners): (Vec<_>, Vec<_>) = cell.vertices().partition(|vertex| vertex.is_direction());
    let corners: Vec<_> = corners.into_iter().map(|corner| frame.valuation(corner)).collect();
    let mut zone = Zone::universe(frame.clock_count());
    let sides = || clocks().map(Some).chain([None]);
    for (plus, minus) in sides().flat_map(|plus| sides().map(move |minus| (plus, minus))).filter(|(a, b)| a != b) {
        let speed = Rational::from(i64::from(plus.is_some()) - i64::from(minus.is_some()));
        let own = |clock| Rational::from(i64::from(plus == Some(clock)) - i64::from(minus == Some(clock)));
        let coefficients = clocks().zip(&delay.coefficients).map(|(clock, term)| own(clock) + term * &speed).collect();
        let difference = Affine { coefficients, constant: &delay.constant * &speed };
        if rays.iter().any(|ray| dot(&difference.coefficients, &frame.speeds(ray)).is_positive()) {
            continue;
        }
        let limit = corners.iter().map(|corner| difference.at(corner)).max()?;
        let room = clocks().zip(difference.coefficients.iter().map(|term| -term));
        let form = frame.row(Rational::ZERO, &limit - &difference.constant, room);
        let strict = cell.lies_in(&Halfspace { form, strict: true });
        zone = zone.constrained(&ClockConstraint { plus, minus, bound: Bound { limit, strict } })?;
    }
    Some(zone)
}
