//! Follows all the plays of a strategy at once, with zones that hold at least the valuations that they reach.
//!
//! The components of the locations are taken from the start onwards. In each, Min's rules without memory are kept if
//! every play that follows them leaves the component, and are otherwise replaced by those with memory.

use std::collections::BTreeMap;

use super::evidence::Evidence;
use super::moves::declared_edge;
use super::rules::{Rule, Writer};
use super::table::Affine;
use crate::analysis::Bounded;
use crate::budget::{Budget, Interrupted};
use crate::digraph::{Digraph, Partition};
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
    arrivals: usize,
    /// Each rule, and whether a play may need it. `None` until they are asked for.
    pub rules: Option<Vec<(Rule, bool)>>,
}

type State = (LocationId, Zone);

struct Explorer<'a> {
    bounded: &'a Bounded,
    evidence: &'a Evidence<'a>,
    budget: &'a Budget,
    partition: &'a Partition,
    visits: BTreeMap<LocationId, Visit>,
    /// Whether the present component is played with memory.
    has_memory: bool,
}

/// The locations that plays may visit.
pub fn explore(
    bounded: &Bounded,
    evidence: &Evidence,
    start: Zone,
    budget: &Budget,
) -> Result<BTreeMap<LocationId, Visit>, Interrupted> {
    let game = &*bounded.game;
    let graph =
        Digraph::from_arcs(game.locations.len(), game.edges.iter().map(|e| (e.source.index(), e.target.index())));
    let partition = &graph.components(|_, _| true);
    let mut explorer = Explorer { bounded, evidence, budget, partition, visits: BTreeMap::new(), has_memory: false };
    explorer.arrive(game.start.location, start, false);
    for component in (0..partition.count()).rev() {
        let members = || partition.members(component).iter().map(|&member| LocationId(member));
        let zones = |id: LocationId| explorer.visits.get(&id).into_iter().flat_map(|visit| &visit.zones);
        let entries: Vec<State> = members().flat_map(|id| zones(id).map(move |zone| (id, zone.clone()))).collect();
        let is_cyclic = members().any(|id| game.outgoing(id).any(|edge| explorer.stays(id, game.edge(edge).target)));
        explorer.has_memory = false;
        if evidence.player == Player::Min && is_cyclic {
            explorer.has_memory = !explorer.all_plays_leave(&entries, MOST_STATES + 20 * members().len())?;
            for id in members() {
                let Some(visit) = explorer.visits.get_mut(&id) else { continue };
                visit.rules.take_if(|_| explorer.has_memory);
                visit.rules.iter_mut().flatten().for_each(|(_, is_needed)| *is_needed = false);
            }
        }
        explorer.cover(entries)?;
    }
    explorer.visits.retain(|_, visit| !visit.zones.is_empty());
    Ok(explorer.visits)
}

impl Explorer<'_> {
    fn stays(&self, from: LocationId, to: LocationId) -> bool {
        self.partition.of(from.index()) == self.partition.of(to.index())
    }

    /// Records an arrival. Unless it is nothing new, returns a zone that includes it and has been recorded.
    fn arrive(&mut self, location: LocationId, mut zone: Zone, may_widen: bool) -> Option<Zone> {
        let visit = self.visits.entry(location).or_default();
        if visit.zones.iter().any(|known| known.includes(&zone)) {
            return None;
        }
        visit.arrivals += usize::from(may_widen);
        if visit.arrivals > MOST_ARRIVALS {
            zone = self.evidence.domain(location)?.zone.clone();
        } else if visit.zones.len() >= MOST_ZONES {
            zone = visit.zones.iter().fold(zone, |hull, known| hull.hull(known));
        }
        visit.zones.retain(|known| !zone.includes(known));
        visit.zones.push(zone.clone());
        Some(zone)
    }

    /// Records all that `open` leads to in its component, and the moves that leave it.
    fn cover(&mut self, mut open: Vec<State>) -> Result<(), Interrupted> {
        while let Some((location, zone)) = open.pop() {
            for (target, zone) in self.successors(location, &zone)? {
                let stays = self.stays(location, target);
                open.extend(self.arrive(target, zone, stays).filter(|_| stays).map(|zone| (target, zone)));
            }
        }
        Ok(())
    }

    /// A search in depth. A zone is finished when all that it leads to is, so no play from a finished zone is endless.
    fn all_plays_leave(&mut self, entries: &[State], mut states_left: usize) -> Result<bool, Interrupted> {
        let mut seen: BTreeMap<LocationId, Vec<(Zone, bool)>> = BTreeMap::new();
        // Each zone of the path, by its place in `seen`, with the siblings that wait for it.
        let (mut path, mut waiting) = (Vec::<(LocationId, usize, Vec<State>)>::new(), entries.to_vec());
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
            let mut next = self.successors(location, &zone)?;
            next.retain(|(target, _)| self.stays(location, *target));
            path.push((location, known.len(), std::mem::replace(&mut waiting, next)));
            known.push((zone, false));
        }
    }

    /// Where one move may lead, by the rules if the player owns the location. Marks the rules that it uses.
    fn successors(&mut self, location: LocationId, zone: &Zone) -> Result<Vec<State>, Interrupted> {
        let Explorer { bounded, evidence, budget, .. } = *self;
        let (game, mut found) = (&*bounded.game, Vec::new());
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
        if game.location(location).owner() != Some(evidence.player) {
            game.outgoing(location).try_for_each(|id| take_edge(id, later.clone()))?;
            return Ok(found);
        }
        let visit = self.visits.entry(location).or_default();
        if visit.rules.is_none() {
            let writer = Writer { bounded, evidence, location, domain, budget };
            let rules = if self.has_memory { writer.with_memory() } else { writer.without_memory() }?;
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
                // A delay that is only approached lies between the border and each limit.
                let limit = rule.action.approach.iter().flat_map(|approach| approach.limits.first());
                let end = |delay| delayed(&part, &domain.frame, delay).unwrap_or_else(|| later.clone());
                let ends = limit.chain([&rule.action.delay]).map(end);
                let Some(moment) = ends.reduce(|hull, end| hull.hull(&end)).and_then(|hull| hull.intersection(&later))
                else {
                    continue;
                };
                let mut edges = game.outgoing(location).filter(|&id| declared_edge(bounded, id) == rule.action.edge);
                edges.try_for_each(|id| take_edge(id, moment.clone()))?;
            }
        }
        Ok(found)
    }
}

/// The least zone that holds each valuation of the cell after its delay, as far as no clock is then negative.
fn delayed(cell: &Cell, frame: &Frame, delay: &Affine) -> Option<Zone> {
    let clocks = || ClockId::all(frame.clock_count());
    let corners: Vec<_> = cell.vertices().map(|vertex| frame.valuation(vertex)).collect();
    let mut zone = Zone::universe(frame.clock_count());
    let sides = || clocks().map(Some).chain([None]);
    for (plus, minus) in sides().flat_map(|plus| sides().map(move |minus| (plus, minus))).filter(|(a, b)| a != b) {
        let speed = Rational::from(i64::from(plus.is_some()) - i64::from(minus.is_some()));
        let own = |clock| Rational::from(i64::from(plus == Some(clock)) - i64::from(minus == Some(clock)));
        let coefficients = clocks().zip(&delay.coefficients).map(|(clock, term)| own(clock) + term * &speed).collect();
        let difference = Affine { coefficients, constant: &delay.constant * &speed };
        let limit = corners.iter().map(|corner| difference.at(corner)).max()?;
        let room = clocks().zip(difference.coefficients.iter().map(|term| -term));
        let form = frame.row(Rational::ZERO, &limit - &difference.constant, room);
        let strict = cell.lies_in(&Halfspace { form, strict: true });
        zone = zone.constrained(&ClockConstraint { plus, minus, bound: Bound { limit, strict } })?;
    }
    Some(zone)
}
