//! States, which clocks matter in them, and the one search over zones. Nothing here knows what it is explored for.

mod atoms;
mod clock_bounds;
mod extrapolation;
mod graph;
mod observed;
mod states;

pub use atoms::{Ahead, Atoms, ClockReads};
pub use clock_bounds::{ClockBounds, is_also_negated};
pub use extrapolation::Extrapolation;
pub use graph::{Arrival, Cover, NodeId, System, ZoneGraph};
pub use observed::Observed;
pub use states::States;
