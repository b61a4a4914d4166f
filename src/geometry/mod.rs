//! Exact numbers, zones, cells and piecewise affine functions. Nothing here knows about games.

mod cell;
pub mod cells;
mod clock;
mod clock_piece;
mod delay;
mod divide;
mod domain;
mod envelope;
mod extent;
mod federation;
mod function;
mod incidence;
mod line;
mod merge;
mod parallel;
mod piece;
mod race;
mod rational;
mod ray;
mod resets;
mod row;
#[cfg(test)]
mod tests;
mod value;
mod zone;

pub use cell::{Cell, Halfspace};
pub use clock::{Bound, ClockConstraint, ClockId, ClockSet};
pub use clock_piece::{ClockPiece, LinearConstraint, Relation};
pub use delay::Waiting;
pub use domain::{Domain, Frame};
pub use extent::Extent;
pub use federation::Federation;
pub use function::Function;
pub use line::{LineFunction, Stretch};
pub use merge::is_covered;
pub use parallel::{join, on_pool, spread};
pub use piece::{Cost, Piece, Where};
pub use race::Race;
pub use rational::{ParseRationalError, Rational};
pub use ray::{Instant, Passage, Ray, Segment, Span};
pub use resets::Resets;
pub use row::{Row, Substitution};
pub use value::Value;
pub use zone::{FREE, Matrix, Packed, Probe, Word, Zone};
