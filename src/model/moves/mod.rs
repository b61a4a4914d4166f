//! What holds in a state, and the moves that leave it. Every solver and the referee take them from here.

mod effect;
mod offers;
mod owed;
mod parties;
mod precedence;
mod status;
mod transitions;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::evaluate::Evaluator;
use super::fault::{Evaluated, Fault};
use super::final_weight::FinalWeight;
use super::formula::Conjunction;
use super::ids::{LocalEdgeId, LocalLocationId};
use super::network::{Network, Player};
use super::state::State;
use crate::budget::Budget;
use crate::diagnostic::Diagnostic;
use crate::geometry::{Rational, Resets};
use crate::source::Span;

/// What holds while the play is in a state.
#[derive(Clone, Debug, Default)]
pub struct Status {
    /// Without the clocks' declared bounds. Its constraints may repeat or contradict each other.
    pub invariant: Conjunction,
    /// Time stands still. In a target it does so whatever this says.
    pub is_urgent: bool,
    pub rate: Rational,
    pub target: Option<Target>,
    /// If there are any, the other fields cannot be trusted, and the state has no moves.
    pub hazards: Vec<Hazard>,
}

impl Status {
    /// Whether the invariant is false whatever the clocks are.
    pub fn is_forbidden(&self) -> bool {
        self.invariant.iter().any(|constraint| constraint.clocks().next().is_none())
    }
}

#[derive(Clone, Debug)]
pub struct Target {
    pub weight: FinalWeight,
    /// An index into [`Declarations::locations`](super::Declarations::locations): the target that decides the weight.
    pub declaration: u32,
}

/// The edges of one move: a single one, or a sender and then its receivers in the order of their automata.
pub type Party = SmallVec<[LocalEdgeId; 4]>;

/// Where a move of Max's is owed, so that Min may leave the move to him. It speaks of the moment of the move.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Owed {
    Never,
    Always,
    /// In the union of these, which is neither empty nor known to be everything.
    Where(Arc<[Conjunction]>),
}

/// A move without its delay. It is legal where a case of its guard and the state's invariant hold, and the next
/// state's invariant holds after the resets.
#[derive(Clone, Debug)]
pub struct Transition {
    pub party: Party,
    /// The cases of the guard. They may overlap.
    pub guards: SmallVec<[Conjunction; 1]>,
    pub resets: Resets,
    pub weight: Rational,
    pub owner: Player,
    pub owed: Owed,
    pub target: State,
}

/// A fault that is an error only if a play gets to it.
#[derive(Clone, Debug)]
pub struct Hazard {
    /// What the clocks must satisfy in the state, after the delay.
    pub condition: Conjunction,
    pub place: Place,
    pub error: Diagnostic,
}

/// What a faulty clause belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Location(LocalLocationId),
    Edge(LocalEdgeId),
    /// A goal, or a rate at the top level.
    Network,
}

/// Why an edge is not taken, in the order in which a move meets these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Obstacle {
    /// The guard is false for the values that the variables have wherever a play reaches the source.
    Variables,
    /// The guard is `false`, or its constraints on clocks contradict each other.
    Unsatisfiable,
    /// No other automaton is ready on its channel.
    NoPartner,
    /// Another automaton is in a committed location.
    Committed,
    /// No play is at the source at a time when the guard holds.
    Timing,
    /// Whenever a play could take it, the next location's invariant would not hold.
    NextInvariant,
}

/// All that leaves a state. A faulty move is among the hazards and not among the transitions.
#[derive(Debug, Default)]
pub struct Moves {
    pub transitions: Vec<Transition>,
    pub hazards: Vec<Hazard>,
    /// What stops the edges of the state's locations, as far as that is known without the clocks' history.
    pub obstacles: Vec<(LocalEdgeId, Obstacle)>,
}

/// Works out states and moves. A thread needs its own.
pub struct Semantics<'a> {
    network: &'a Network,
    evaluator: Evaluator<'a>,
    has_urgent_channels: bool,
    /// The assignment that has set each slot in the move at hand.
    assigned: FxHashMap<usize, Span>,
}

impl<'a> Semantics<'a> {
    pub fn new(network: &'a Network, budget: &'a Budget) -> Semantics<'a> {
        let has_urgent_channels = network.channels.iter().any(|channel| channel.is_urgent);
        Semantics {
            network,
            evaluator: Evaluator::new(network, budget),
            has_urgent_channels,
            assigned: FxHashMap::default(),
        }
    }

    pub fn evaluator(&mut self) -> &mut Evaluator<'a> {
        &mut self.evaluator
    }

    /// Turns the faults of the last evaluation into hazards.
    fn catch<T>(&mut self, result: Evaluated<T>, place: Place, hazards: &mut Vec<Hazard>) -> Evaluated<Option<T>> {
        for (formula, error) in std::mem::take(&mut self.evaluator.deferred) {
            for condition in self.evaluator.disjuncts(&formula, error.labels[0].span)? {
                hazards.push(self.hazard(condition, place, (*error).clone()));
            }
        }
        match result {
            Ok(value) => return Ok(Some(value)),
            Err(Fault::Error(error)) => hazards.push(self.hazard(Vec::new(), place, *error)),
            Err(other) => return Err(other),
        }
        Ok(None)
    }

    #[cold]
    fn hazard(&self, condition: Conjunction, place: Place, mut error: Diagnostic) -> Hazard {
        let (network, declared) = (self.network, &self.network.declarations);
        error.notes.extend(match place {
            Place::Location(id) => {
                let location = network.location(id);
                let names = &declared.locations[location.declaration as usize].loop_variables;
                network.instance_notes(id, names, &location.indices)
            }
            Place::Edge(id) => {
                let edge = network.edge(id);
                let names = &declared.edges[edge.declaration as usize].loop_variables;
                network.instance_notes(edge.source, names, &edge.indices)
            }
            Place::Network => Vec::new(),
        });
        Hazard { condition, place, error }
    }
}
