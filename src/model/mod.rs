//! The typed network that both front ends produce: automata, variables, channels and compiled expressions.
//!
//! It alone defines a [`State`] and its moves ([`Semantics`]). It knows no syntax and no solver.

mod datum;
mod declarations;
mod effects;
mod evaluate;
mod expression;
mod fault;
mod final_weight;
mod fold;
mod formula;
mod ids;
pub mod limits;
mod moves;
mod naming;
mod network;
mod program;
mod start;
mod state;
mod variable;

pub use datum::Datum;
pub use declarations::{Declarations, EdgeDeclaration, LocationDeclaration, Switch};
pub use evaluate::{Evaluator, Read, difference_of_clocks, not_a_difference};
pub use expression::{Arithmetic, Comparison, Connective, Expression, Function, Quantifier};
pub use fault::{Evaluated, Fault};
pub use final_weight::FinalWeight;
pub use formula::{Conjunction, Formula};
pub use ids::{AutomatonId, ExpressionId, LocalEdgeId, LocalLocationId};
pub use moves::{Hazard, Moves, Obstacle, Owed, Party, Place, Semantics, Status, Transition};
pub use network::{
    Automaton, Channel, Clock, Edge, Goal, Location, Network, Observer, Player, Priorities, Rules, Synchronisation,
    Urgency,
};
pub use program::{FIRST_LOCAL, Jump, Step, Update};
pub use state::{State, UNSET};
pub use variable::{Domain, Variable};
