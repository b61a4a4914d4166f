//! Typed indices into the tables of a network.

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
id!(ExpressionId);
id!(
    /// A location of one automaton. They are numbered through the whole network.
    LocalLocationId
);
id!(
    /// An edge of one automaton. They are numbered through the whole network.
    LocalEdgeId
);

impl LocalLocationId {
    /// Stands for a location that is not known.
    pub const UNSET: LocalLocationId = LocalLocationId(u32::MAX);
}
