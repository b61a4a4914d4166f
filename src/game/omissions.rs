//! Why declarations have no part in a game.

use crate::model::Obstacle;

/// Each list goes by declaration.
#[derive(Clone, Debug, Default)]
pub struct Omissions {
    /// The furthest that any instance of an edge got, of those that are left out of the game.
    pub obstacles: Vec<Option<Obstacle>>,
    /// A constant such as `FAULTS = 0` turns it off, or it has no instance. It is then no mistake that no play takes it.
    pub is_edge_off: Vec<bool>,
    /// It has no instance, or only edges that are off lead to it, directly or not.
    pub is_location_off: Vec<bool>,
}
