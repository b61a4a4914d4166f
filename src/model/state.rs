//! The discrete part of a configuration.

use smallvec::SmallVec;

use super::ids::LocalLocationId;

/// Stands for a value that is not known, such as that of an element that a faulty move would have set.
pub const UNSET: i64 = i64::MIN;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct State {
    /// By automaton.
    pub locations: SmallVec<[LocalLocationId; 4]>,
    /// By slot: the elements of all variables. A bool is 0 or 1.
    pub variables: Box<[i64]>,
}
