//! The discrete part of a configuration.

use smallvec::SmallVec;

macro_rules! id {
    ($(#[$comment:meta])* $name:ident) => {
        $(#[$comment])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(pub u32);

        impl $name {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

id!(AutomatonId);
id!(
    /// A location of one automaton. They are numbered through the whole network.
    LocalLocationId
);
id!(
    /// An edge of one automaton. They are numbered through the whole network.
    LocalEdgeId
);

impl LocalLocationId {
    /// Stands for a location that is not known, as [`UNSET`] does for a value.
    pub const UNSET: LocalLocationId = LocalLocationId(u32::MAX);
}

/// Stands for a value that is not known, such as that of an element that a faulty move would have set.
pub const UNSET: i64 = i64::MIN;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct State {
    /// By automaton.
    pub locations: SmallVec<[LocalLocationId; 4]>,
    /// By slot: the elements of all variables. A bool is 0 or 1.
    pub variables: Box<[i64]>,
}
