//! A network of automata. Loops, templates and constants are gone at this level; variables are not.

use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use super::declarations::{Declarations, EdgeDeclaration, LocationDeclaration};
use super::expression::Code;
use super::ids::{AutomatonId, ExpressionId, LocalEdgeId, LocalLocationId};
use super::program::{FIRST_LOCAL, Update};
use super::state::State;
use super::variable::Variable;
use crate::geometry::{Bound, ClockConstraint, ClockId, Rational};
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Player {
    Min,
    Max,
}

/// Where the input languages differ in meaning.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Rules {
    /// One `.wtg` automaton that uses nothing of what networks added. A wait without limit that pays Max is an error.
    #[default]
    Core,
    /// Any other `.wtg` model. As in the core, the updates of a move all read the state before it.
    Network,
    /// Each update reads what the last one left, and Max's moves are owed by Tiga's rule.
    Uppaal,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Clock {
    /// As the user writes it outside its automaton: `x`, `x[1]`, `Job[1].x`.
    pub name: String,
    /// An invariant of every location.
    pub bound: Option<Bound>,
    pub span: Span,
    /// The automaton that declares it, if one does.
    pub automaton: Option<AutomatonId>,
}

/// An element of an array of channels is a channel.
#[derive(Clone, Debug)]
pub struct Channel {
    pub name: String,
    pub is_broadcast: bool,
    /// Time stands still while it can be used. The guards of its edges read no clock.
    pub is_urgent: bool,
}

#[derive(Clone, Debug)]
pub struct Automaton {
    /// With its index: `Job[1]`. It is empty in a file whose locations are at the top level.
    pub name: String,
    /// Of its name, where it is declared. Copies of one declaration share it.
    pub span: Span,
    /// Its part of [`Network::locations`].
    pub locations: Range<u32>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Urgency {
    #[default]
    None,
    Urgent,
    /// Urgent, and the next move must leave a committed location.
    Committed,
}

#[derive(Clone, Debug)]
pub struct Location {
    /// With its indices, without its automaton: `stage[2]`.
    pub name: Arc<str>,
    pub automaton: AutomatonId,
    /// `None` for a target, which only a single automaton has. In UPPAAL's models, all are Min's.
    pub owner: Option<Player>,
    pub urgency: Urgency,
    pub rate: Option<ExpressionId>,
    pub invariant: Option<ExpressionId>,
    pub final_weight: Option<ExpressionId>,
    /// Its part of [`Network::edges`], which [`Network::link_edges`] fills in.
    pub edges: Range<u32>,
    /// An index into [`Declarations::locations`].
    pub declaration: u32,
    /// The values of the declaration's loop variables, outermost first.
    pub indices: Box<[i64]>,
}

#[derive(Clone, Copy, Debug)]
pub struct Synchronisation {
    /// A number: an index into [`Network::channels`].
    pub channel: ExpressionId,
    pub sends: bool,
}

#[derive(Clone, Debug)]
pub struct Edge {
    pub source: LocalLocationId,
    pub target: LocalLocationId,
    /// A move is Max's if any of its edges is, so a receiver without an owner counts as Min's.
    pub owner: Player,
    pub guard: Option<ExpressionId>,
    pub synchronisation: Option<Synchronisation>,
    pub updates: SmallVec<[Update; 1]>,
    /// An index into [`Declarations::edges`].
    pub declaration: u32,
    /// The values of the declaration's loop variables, outermost first.
    pub indices: Box<[i64]>,
    /// With its indices: `start[2]`.
    pub label: Option<Box<str>>,
}

/// The play ends in any state where the condition holds. It reads no clock.
#[derive(Clone, Debug)]
pub struct Goal {
    pub name: Arc<str>,
    pub condition: ExpressionId,
    pub final_weight: Option<ExpressionId>,
    /// An index into [`Declarations::locations`].
    pub declaration: u32,
}

/// A legal move blocks those whose channel has a lower priority, or else all of whose automata have. So every guard and
/// every invariant is also read negated, and no two moves are independent.
#[derive(Clone, Debug)]
pub struct Priorities {
    pub channels: Vec<u32>,
    /// Stands for the channel of an edge that moves alone.
    pub default: u32,
    pub automata: Vec<u32>,
}

/// The automaton that ends the play for a goal that reads clocks. Committed locations and priorities do not hold it
/// back, and where it has a move of Min's, Max has no move at all.
#[derive(Clone, Copy, Debug)]
pub struct Observer {
    pub automaton: AutomatonId,
}

#[derive(Clone, Debug, Default)]
pub struct Network {
    pub rules: Rules,
    pub clocks: Vec<Clock>,
    /// In the order of their slots.
    pub variables: Vec<Variable>,
    /// The variables of programs, likewise.
    pub locals: Vec<Variable>,
    pub channels: Vec<Channel>,
    pub priorities: Option<Priorities>,
    pub observer: Option<Observer>,
    pub automata: Vec<Automaton>,
    pub locations: Vec<Location>,
    /// Sorted by source.
    pub edges: Vec<Edge>,
    pub goals: Vec<Goal>,
    /// They are added to the rate of every state.
    pub rates: Vec<ExpressionId>,
    pub start: State,
    pub start_clocks: Vec<Rational>,
    pub code: Code,
    pub declarations: Arc<Declarations>,
}

impl Network {
    /// Sorts the edges by source, keeping the order of those that share one, and tells each location which are its own.
    pub fn link_edges(&mut self) {
        self.edges.sort_by_key(|edge| edge.source);
        let mut next = 0;
        for (index, location) in self.locations.iter_mut().enumerate() {
            let count = self.edges[next as usize..].iter().take_while(|edge| edge.source.index() == index).count();
            location.edges = next..next + count as u32;
            next = location.edges.end;
        }
    }

    pub fn location(&self, id: LocalLocationId) -> &Location {
        &self.locations[id.index()]
    }

    pub fn edge(&self, id: LocalEdgeId) -> &Edge {
        &self.edges[id.index()]
    }

    pub fn outgoing(&self, source: LocalLocationId) -> impl Iterator<Item = LocalEdgeId> + Clone + use<> {
        self.location(source).edges.clone().map(LocalEdgeId)
    }

    pub fn location_declaration(&self, id: LocalLocationId) -> &LocationDeclaration {
        &self.declarations.locations[self.location(id).declaration as usize]
    }

    pub fn edge_declaration(&self, id: LocalEdgeId) -> &EdgeDeclaration {
        &self.declarations.edges[self.edge(id).declaration as usize]
    }

    pub fn automaton_of(&self, edge: LocalEdgeId) -> AutomatonId {
        self.location(self.edge(edge).source).automaton
    }

    /// The variable that a slot belongs to.
    pub fn variable_at(&self, slot: usize) -> &Variable {
        let variables = if slot < FIRST_LOCAL as usize { &self.variables } else { &self.locals };
        &variables[variables.partition_point(|variable| variable.first as usize <= slot) - 1]
    }

    /// The declared bounds of the clocks.
    pub fn bounds(&self) -> impl Iterator<Item = ClockConstraint> + '_ {
        let clocks = ClockId::all(self.clocks.len()).zip(&self.clocks);
        clocks.filter_map(|(id, clock)| Some(ClockConstraint::upper(id, clock.bound.clone()?)))
    }
}
