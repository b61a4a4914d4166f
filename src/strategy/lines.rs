//! The proof of the solver for one clock. Its lists become functions on cells only where a strategy's plays go.
//!
//! Each location is a node, with its whole invariant.

use std::cell::OnceCell;
use std::sync::Arc;

use super::improvement::Improvement;
use crate::budget::{Budget, Interrupted};
use crate::game::{Game, LocationId, Player};
use crate::geometry::{Function, LineFunction, Value};
use crate::solve::operator::Node;
use crate::solve::{Tracker, one_clock};

struct Update {
    /// Its place among the updates of all locations.
    time: usize,
    line: LineFunction,
    function: OnceCell<Arc<Function>>,
}

pub struct Lines<'a> {
    game: &'a Game,
    /// For each location. The first is `+inf` throughout, and the last is the value.
    updates: Vec<Vec<Update>>,
    nodes: Vec<OnceCell<Box<Node>>>,
}

impl<'a> Lines<'a> {
    /// `None` if the game is not one for that solver.
    pub fn new(game: &'a Game, tracker: &Tracker, budget: &Budget) -> Result<Option<Lines<'a>>, Interrupted> {
        let update = |time, line| Update { time, line, function: OnceCell::new() };
        let mut updates: Vec<_> = game.location_ids().map(|_| vec![update(0, LineFunction::default())]).collect();
        let mut time = 0;
        let statistics = one_clock::solve(game, tracker, budget, |location, line| {
            time += 1;
            updates[location].push(update(time, line.clone()));
        })?;
        Ok(statistics.map(|_| Lines { game, updates, nodes: game.location_ids().map(|_| OnceCell::new()).collect() }))
    }

    /// The last update of a location before a time.
    fn before(&self, location: usize, time: usize) -> &Update {
        let updates = &self.updates[location];
        &updates[updates.partition_point(|update| update.time < time) - 1]
    }

    pub fn start_value(&self) -> Value {
        self.before(self.game.start.location.index(), usize::MAX).line.at(&self.game.start.clocks[0])
    }

    /// The location's invariant must be satisfiable.
    pub fn node(&self, location: usize) -> &Node {
        let (game, id) = (self.game, LocationId(location as u32));
        self.nodes[location].get_or_init(|| {
            let whole = game.invariant_zone(id).expect("a play can be there");
            let mut node = Node::new(game, id, whole.clone());
            for (edge, target) in game.outgoing(id).map(|edge| (edge, game.edge(edge).target)) {
                if let Some((firing, zone)) = game.firing_zone(edge, whole.clone()).zip(game.invariant_zone(target)) {
                    node.add_transition(game, edge, &firing, target.index(), &zone);
                }
            }
            Box::new(node)
        })
    }

    fn function(&self, location: usize, time: usize, budget: &Budget) -> Result<&Arc<Function>, Interrupted> {
        let Update { line, function, .. } = self.before(location, time);
        if let Some(known) = function.get() {
            return Ok(known);
        }
        let converted = line.on_domain(&self.node(location).entry, budget)?;
        Ok(function.get_or_init(|| Arc::new(converted)))
    }

    pub fn value(&self, location: usize, budget: &Budget) -> Result<&Arc<Function>, Interrupted> {
        self.function(location, usize::MAX, budget)
    }

    /// With `is_final`, only those of Min's that are the first to reach the value somewhere.
    pub fn improvements(
        &self,
        node: usize,
        player: Player,
        is_final: bool,
        budget: &Budget,
    ) -> Result<Vec<Improvement>, Interrupted> {
        let improvement = |before: &Arc<Function>, after, time| {
            let successors = self.node(node).targets().map(|target| self.function(target, time, budget).cloned());
            let successors = successors.collect::<Result<_, _>>()?;
            Ok(Improvement { node, before: before.clone(), after, successors, lap: None, moves_left: None })
        };
        if player == Player::Max {
            let after = Arc::new(Function::clone(self.value(node, budget)?).negated());
            return Ok(vec![improvement(self.function(node, 1, budget)?, after, usize::MAX)?]);
        }
        let last = &self.before(node, usize::MAX).line;
        let steps =
            self.updates[node].windows(2).filter(|pair| !is_final || pair[1].line.newly_meets(last, &pair[0].line));
        let at = |time| {
            improvement(self.function(node, time, budget)?, self.function(node, time + 1, budget)?.clone(), time)
        };
        steps.map(|pair| at(pair[1].time)).collect()
    }
}
