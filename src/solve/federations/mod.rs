//! Solves games with unions of zones, where all that counts is whether Min arrives, or how soon.
//!
//! Winning zones grow from the targets backwards, as in Cassez and others (2005). With one more clock `t`, minus the
//! time left, they are the sets `t + U <= 0` for the iterates `U` of the operator from `+inf`. So each gives an upper
//! bound, and where they stop growing they give the value. docs/theory.md has the argument.

mod complement;
mod facets;
mod hulls;
mod node;
mod round;
mod tactics;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod units;

use std::collections::BTreeSet;
use std::ops::Bound;

use complement::{complement, covers};
use facets::{Facet, Facets, within};
pub use hulls::{Hulls, Twin};
use node::Node;
use round::{Choice, Round};
pub use tactics::{Moment, Plan, Tactic};
use units::{GREATEST_LIMIT, TooLarge};
pub use units::{Objective, Units};

use crate::budget::{Budget, Interrupted};
use crate::digraph::Digraph;
use crate::game::{FinalWeight, Game, LocationId, LocationKind};
use crate::geometry::{Matrix, Packed, Rational, Value, Word, Zone, spread};

/// The most locations that are updated side by side. More keep the threads busier, and use staler successors on cycles.
const BATCH: usize = 512;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    Interrupted(Interrupted),
    /// The game has no [`Units`], or its numbers do not fit machine words.
    Unsuited,
}

impl From<Interrupted> for Failure {
    fn from(why: Interrupted) -> Failure {
        Failure::Interrupted(why)
    }
}

impl From<TooLarge> for Failure {
    fn from(_: TooLarge) -> Failure {
        Failure::Unsuited
    }
}

/// The value of the start of a whole game.
pub fn value(game: &Game, budget: &Budget) -> Result<Value, Failure> {
    let hulls = Hulls::of(game, budget)?;
    let units = Units::of(game, &hulls).ok_or(Failure::Unsuited)?;
    let mut federations = Federations::new((game, &hulls, &units), |_| Value::PositiveInfinity, false)?;
    federations.solve(|_| false, budget)?;
    federations.start_value()
}

/// The game in which all that counts is whether Min gets to a finite weight.
pub fn weightless(game: &Game) -> Game {
    let mut game = game.clone();
    game.edges.iter_mut().for_each(|edge| edge.weight = Rational::ZERO);
    for location in &mut game.locations {
        location.rate = Rational::ZERO;
        if let LocationKind::Target(FinalWeight::Constant(Value::Finite(weight))) = &mut location.kind {
            *weight = Rational::ZERO;
        }
    }
    game
}

/// What an update has won.
struct Update {
    winning: Vec<Facets>,
    losing: Vec<Facets>,
    choices: Vec<(Facets, Choice)>,
}

pub struct Federations<'a> {
    pub game: &'a Game,
    pub hulls: &'a Hulls,
    pub units: &'a Units,
    nodes: Vec<Option<Node>>,
    /// By location, if they are kept: each choice leads only into zones that were won before its own.
    choices: Option<Vec<Vec<(Facets, Choice)>>>,
    pub updates: u64,
}

impl<'a> Federations<'a> {
    /// Min has won only the targets and the `frontier`, which is what it is worth there. Where only arrival counts, any
    /// finite value counts as that of the targets.
    pub fn new(
        (game, hulls, units): (&'a Game, &'a Hulls, &'a Units),
        frontier: impl Fn(LocationId) -> Value,
        keeps_choices: bool,
    ) -> Result<Federations<'a>, Failure> {
        let node = |location: LocationId| -> Result<Option<Node>, Failure> {
            let Some(zone) = hulls.entry(location) else { return Ok(None) };
            let mut node = Node::new(game, hulls, location, zone, units)?;
            let worth = match game.location(location).final_weight() {
                Some(FinalWeight::Constant(weight)) => weight.clone(),
                _ if hulls.is_open(location) => Value::PositiveInfinity,
                _ => frontier(location),
            };
            if let Some(weight) = worth.finite() {
                let bound = Packed::at_most(-units.of_weight(weight)?);
                let in_time = units.is_timed().then_some(Facet { plus: node.time_row(), minus: 0, bound });
                node.winning = vec![in_time.into_iter().collect()];
                node.losing = in_time.map(|facet| [facet.negated()].into_iter().collect()).into_iter().collect();
            }
            Ok(Some(node))
        };
        let nodes: Vec<Option<Node>> = game.location_ids().map(node).collect::<Result<_, _>>()?;
        let choices = keeps_choices.then(|| vec![Vec::new(); nodes.len()]);
        Ok(Federations { game, hulls, units, nodes, choices, updates: 0 })
    }

    /// The location must have a zone.
    fn node(&self, location: LocationId) -> &Node {
        self.nodes[location.index()].as_ref().expect("no move leaves the zones")
    }

    /// Where delays lead from the zone of an open location.
    fn later(&self, location: LocationId) -> Result<Matrix, TooLarge> {
        let later = self.hulls.after_delay(self.game, location).expect("the entry keeps the invariant");
        self.node(location).matrix(&later, self.units)
    }

    /// Grows the winning zones, and tells `is_enough` each better upper bound of the start. Returns whether they
    /// have stopped growing.
    pub fn solve(&mut self, mut is_enough: impl FnMut(&Value) -> bool, budget: &Budget) -> Result<bool, Failure> {
        let (game, hulls) = (self.game, self.hulls);
        let arcs =
            |source| hulls.live_edges(game, source).map(move |edge| (source.index(), hulls.target(game, edge).index()));
        let graph = Digraph::from_arcs(game.locations.len(), game.location_ids().flat_map(arcs));
        let is_won = |&index: &usize| self.nodes[index].as_ref().is_some_and(|node| !node.winning.is_empty());
        let (won, (reversed, _)) = ((0..self.nodes.len()).filter(is_won), graph.reversed(|_, _| true));
        let keys = schedule(&graph, &reversed.depths(won.clone()));
        let sources = |location: usize| reversed.successors(location).map(|source| keys[source]);
        let mut stale: BTreeSet<Key> = won.flat_map(sources).collect();
        let (mut upper, mut last) = (self.start_value()?, None);
        while let Some(&first) = stale.first() {
            // A sweep over the stale locations of one height ends before the next begins.
            let later = last.and_then(|last| stale.range((Bound::Excluded(last), Bound::Unbounded)).next().copied());
            let next = later.filter(|key: &Key| key.height == first.height).unwrap_or(first);
            let level = stale.range(next..).take_while(|key| (key.height, key.depth) == (next.height, next.depth));
            let batch: Vec<Key> = level.take(BATCH).copied().collect();
            batch.iter().for_each(|key| _ = stale.remove(key));
            last = batch.last().copied();
            let exits = batch.iter().flat_map(|key| graph.successors(key.location.index()));
            let zones = exits.map(|exit| self.node(LocationId(exit as u32)).winning.len()).sum();
            // Which update uses up a share of work depends on the threads, so the batch then counts for nothing.
            let updates = spread(&batch, zones, |key| self.update(key.location, budget));
            let updates = updates.into_iter().collect::<Result<Vec<_>, _>>()?;
            self.updates += batch.len() as u64;
            for (&Key { location, .. }, update) in batch.iter().zip(updates) {
                let Some(Update { winning, losing, choices }) = update else { continue };
                let node = self.nodes[location.index()].as_mut().expect("it has been updated");
                (node.winning, node.losing) = (winning, losing);
                self.choices.iter_mut().for_each(|log| log[location.index()].extend_from_slice(&choices));
                stale.extend(sources(location.index()));
                if location == game.start.location && self.start_value()? < upper {
                    upper = self.start_value()?;
                    if is_enough(&upper) {
                        return Ok(false);
                    }
                }
            }
        }
        Ok(true)
    }

    /// `None` if nothing more is won.
    fn update(&self, location: LocationId, budget: &Budget) -> Result<Option<Update>, Failure> {
        let node = self.node(location);
        let (zones, choices): (Vec<_>, Vec<_>) = Round::new(self, location, budget)?.choices()?.into_iter().unzip();
        let (zones, mut fresh): (Vec<Facets>, _) = (zones.iter().map(|zone| node.closed(zone)).collect(), Vec::new());
        for (zone, choice) in zones.iter().zip(choices) {
            let matrix = within(&node.entry, zone).expect("it lies in the entry");
            if (fresh.is_empty() || self.choices.is_some()) && !covers(node.winning.iter(), &matrix, budget)? {
                fresh.push((zone.clone(), choice));
            }
        }
        if fresh.is_empty() {
            return Ok(None);
        }
        let losing = complement(&node.entry, &zones, budget)?;
        let winning = if zones.len() > 1 { complement(&node.entry, &losing, budget)? } else { zones };
        if winning.iter().chain(&losing).flatten().any(|facet| facet.bound.limit().abs() > GREATEST_LIMIT) {
            return Err(Failure::Unsuited);
        }
        Ok(Some(Update { winning, losing, choices: fresh }))
    }

    /// An upper bound, as far as the zones have grown.
    pub fn start_value(&self) -> Result<Value, Failure> {
        let (node, start) = (self.node(self.game.start.location), &self.game.start.clocks);
        let point = node.matrix(&Zone::point(start), self.units)?;
        Ok(self.least_in(node, &point))
    }

    fn least_in(&self, node: &Node, part: &Matrix) -> Value {
        let time = |zone: Matrix| match self.units.is_timed() {
            true => -zone.at(node.time_row().into(), 0).limit(),
            false => 0,
        };
        let least = node.winning.iter().filter_map(|zone| within(part, zone)).map(time).min();
        least.map_or(Value::PositiveInfinity, |time| self.units.weight(time).into())
    }

    /// The least value in the location's zone.
    pub fn least(&self, location: LocationId) -> Value {
        self.least_in(self.node(location), &self.node(location).entry)
    }

    /// The greatest one.
    pub fn greatest(&self, location: LocationId) -> Value {
        let node = self.node(location);
        let time = |zone: Matrix| match self.units.is_timed() {
            true => *zone.at(0, node.time_row().into()),
            false => Packed::INFINITE,
        };
        match node.losing.iter().filter_map(|zone| within(&node.entry, zone)).map(time).max() {
            Some(time) if time.is_infinite() => Value::PositiveInfinity,
            time => Value::Finite(time.map_or_else(|| self.units.weight(0), |time| self.units.weight(time.limit()))),
        }
    }

    /// Whether Min wins in the location wherever she does in `other`, which has the same zones.
    pub fn wins_as_much_as(&self, other: &Federations, location: LocationId) -> bool {
        let (own, other) = (self.node(location), other.node(location));
        let mut won = other.winning.iter().filter_map(|zone| within(&other.entry, zone));
        won.all(|zone| own.losing.iter().all(|lost| within(&zone, lost).is_none()))
    }

    /// The number of winning zones of each location.
    pub fn sizes(&self) -> impl Iterator<Item = usize> + Clone {
        self.nodes.iter().flatten().map(|node| node.winning.len())
    }
}

/// A location, in the order of the updates.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    /// The most components on a path from its own.
    height: u32,
    /// On a cycle, the fewest moves to a target, so that one sweep carries a win a long way.
    depth: u32,
    location: LocationId,
}

fn schedule(graph: &Digraph, depths: &[u32]) -> Vec<Key> {
    let partition = graph.components(|_, _| true);
    let mut heights = vec![0; partition.count()];
    for component in 0..partition.count() {
        let exits = partition.members(component).iter().flat_map(|&member| graph.successors(member as usize));
        let below = exits.map(|exit| partition.of(exit)).filter(|&other| other != component);
        heights[component] = below.map(|other| heights[other] + 1).max().unwrap_or(0);
    }
    let key = |node: usize| {
        let depth = if partition.members(partition.of(node)).len() > 1 { depths[node] } else { 0 };
        Key { height: heights[partition.of(node)], depth, location: LocationId(node as u32) }
    };
    (0..graph.node_count()).map(key).collect()
}
