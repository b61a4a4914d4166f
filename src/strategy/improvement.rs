//! One step of a proof, from which decisions are read.

use std::sync::Arc;

use super::table::Lap;
use crate::geometry::Function;
use crate::solve::iterate::Functions;

/// Where `after` is below `before`, some decision with `successors` is as good as `after`.
#[derive(Clone)]
pub struct Improvement {
    pub node: usize,
    pub before: Arc<Function>,
    pub after: Arc<Function>,
    /// For each transition of the node, as the solver has them: never negated.
    pub successors: Functions,
    pub lap: Option<Lap>,
    /// Under a horizon, the moves that must be left.
    pub moves_left: Option<u64>,
}
