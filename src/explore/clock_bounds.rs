//! Which clocks matter where, and up to what: the static guard analysis of Behrmann, Bouyer, Fleury and Larsen (2003).
//!
//! Each automaton answers for the comparisons that it makes itself, until it resets the clock itself. The bounds of a
//! state are the greatest of those of its locations.

use smallvec::SmallVec;

use super::atoms::{Ahead, Atoms, ClockReads};
use crate::budget::{Budget, Interrupted};
use crate::geometry::{ClockConstraint, ClockId, ClockSet, Rational, Value};
use crate::model::{Datum, Edge, Evaluator, ExpressionId, Network, State, Update};

#[derive(Clone, Debug)]
pub struct ClockBounds {
    /// By location, sorted by clock.
    pub local: Vec<SmallVec<[Ahead; 1]>>,
    /// For every state: the declared bounds, and what the goals read.
    pub global: Vec<Ahead>,
    /// All the comparisons of a difference with a constant. Their clocks have bounds that cover what a reset of the
    /// other clock turns them into.
    pub diagonals: Vec<ClockConstraint>,
}

impl ClockBounds {
    pub fn of(network: &Network, budget: &Budget) -> Result<ClockBounds, Interrupted> {
        let mut reads = ClockReads::new(Evaluator::new(network, budget));
        let (mut own, mut global) = (vec![Atoms::default(); network.locations.len()], Atoms::default());
        network.bounds().for_each(|bound| global.add(&bound));
        network.goals.iter().flat_map(|goal| goal.final_weight).for_each(|id| global.add_exact(reads.clocks(id)));
        for (location, atoms) in network.locations.iter().zip(&mut own) {
            add(&mut reads, location.invariant, network.priorities.is_some(), atoms);
            location.final_weight.into_iter().for_each(|id| atoms.add_exact(reads.clocks(id)));
        }
        let (mut arcs, mut greatest_reset) = (Vec::with_capacity(network.edges.len()), Value::from(Rational::ZERO));
        for edge in &network.edges {
            budget.spend(2)?;
            add(&mut reads, edge.guard, is_also_negated(network, edge), &mut own[edge.source.index()]);
            let (resets, greatest) = resets(edge, &mut reads.evaluator);
            greatest_reset = greatest_reset.max(greatest);
            arcs.push((edge.source.0, edge.target.0, resets));
        }
        ClockBounds::along(own, global, arcs, &greatest_reset, budget)
    }

    /// For any graph: each node has its atoms, and each arc its source, its target and the clocks that it surely resets.
    pub fn along(
        mut own: Vec<Atoms>,
        global: Atoms,
        mut arcs: Vec<(u32, u32, ClockSet)>,
        greatest_reset: &Value,
        budget: &Budget,
    ) -> Result<ClockBounds, Interrupted> {
        let (mut diagonals, mut seeds) = (Vec::new(), Vec::new());
        for (node, atoms) in (0u32..).zip(&mut own) {
            for diagonal in atoms.diagonals.drain(..) {
                let limit = greatest_reset.plus(&diagonal.bound.limit.abs());
                let both = |clock| Ahead { clock, lower: limit.clone(), upper: limit.clone() };
                atoms.bounds.extend(diagonal.clocks().map(both));
                diagonals.push(diagonal.negated().min(diagonal));
            }
            for Ahead { clock, lower, upper } in atoms.bounds.drain(..) {
                let sides = [(false, lower), (true, upper)].into_iter().filter(|it| it.1 != Value::NegativeInfinity);
                seeds.extend(sides.map(|(is_upper, limit)| (clock, is_upper, std::cmp::Reverse(limit), node)));
            }
        }
        diagonals.sort();
        diagonals.dedup();
        seeds.sort();
        arcs.sort_unstable_by_key(|arc| arc.1);
        let mut local = vec![SmallVec::<[Ahead; 1]>::new(); own.len()];
        // The greatest constants come first, so the first to get to a node is the one that counts there.
        for (clock, is_upper, std::cmp::Reverse(limit), node) in seeds {
            let mut open: SmallVec<[u32; 8]> = smallvec::smallvec![node];
            while let Some(node) = open.pop() {
                budget.spend(1)?;
                let known = &mut local[node as usize];
                if known.last().is_none_or(|last| last.clock != clock) {
                    known.push(Ahead { clock, lower: Value::NegativeInfinity, upper: Value::NegativeInfinity });
                }
                let Some(Ahead { lower, upper, .. }) = known.last_mut() else { continue };
                let side = if is_upper { upper } else { lower };
                if *side == Value::NegativeInfinity {
                    *side = limit.clone();
                    let incoming =
                        arcs[arcs.partition_point(|arc| arc.1 < node)..].iter().take_while(|arc| arc.1 == node);
                    open.extend(incoming.filter(|arc| !arc.2.contains(clock)).map(|arc| arc.0));
                }
            }
        }
        Ok(ClockBounds { local, global: global.bounds, diagonals })
    }

    /// The clocks that no play from a state of the network reads before their next reset.
    pub fn unread(&self, state: &State, clock_count: usize) -> ClockSet {
        let ahead = state.locations.iter().flat_map(|location| &self.local[location.index()]).chain(&self.global);
        ClockId::all(clock_count).collect::<ClockSet>().without(ahead.map(|ahead| ahead.clock).collect())
    }
}

fn add(reads: &mut ClockReads, condition: Option<ExpressionId>, is_also_negated: bool, atoms: &mut Atoms) {
    let Some(condition) = condition else { return };
    reads.add_condition(condition, true, atoms);
    if is_also_negated {
        reads.add_condition(condition, false, atoms);
    }
}

/// Whether some move may need the edge's guard to fail.
pub fn is_also_negated(network: &Network, edge: &Edge) -> bool {
    let may_be_broadcast = |channel: ExpressionId| match network.code.constant(channel) {
        Some(Datum::Number(index)) => index.to_i64().is_some_and(|at| network.channels[at as usize].is_broadcast),
        _ => network.channels.iter().any(|channel| channel.is_broadcast),
    };
    network.priorities.is_some()
        || network.observer.is_some_and(|observer| observer.automaton == network.location(edge.source).automaton)
        || edge.synchronisation.is_some_and(|sync| !sync.sends && may_be_broadcast(sync.channel))
}

/// The clocks that an edge surely resets, and a bound on the values that it may give to any.
fn resets(edge: &Edge, evaluator: &mut Evaluator) -> (ClockSet, Value) {
    let (mut clocks, mut greatest) = (ClockSet::EMPTY, Value::from(Rational::ZERO));
    for update in &edge.updates {
        match *update {
            Update::Reset { clock, value } => {
                if let Some(&Datum::Clock(clock)) = evaluator.network.code.constant(clock) {
                    clocks.insert(clock);
                }
                let most =
                    value.map(|value| evaluator.interval(value).map_or(Value::PositiveInfinity, |it| it.1.into()));
                greatest = most.map_or(greatest.clone(), |most| most.max(greatest));
            }
            Update::Run(id) if !evaluator.network.code.program(id).resets.is_empty() => {
                greatest = Value::PositiveInfinity
            }
            Update::Set { .. } | Update::Pay(_) | Update::Run(_) => {}
        }
    }
    (clocks, greatest)
}
