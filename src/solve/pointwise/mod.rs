//! The value of the start of a turn-based game without cycles, from the points that it depends on alone.
//!
//! With many clocks the value functions have thousands of pieces, and few of them matter. This search asks whether the
//! value of one configuration is above or below a height, as alpha-beta does with a null window, and widens each answer
//! into a convex *lemma*, as model-based projection does in IC3. A node has finitely many possible lemmas, and each
//! question adds a new one, so the bounds on the start meet.

mod guide;
mod lemma;
mod pacing;
mod search;
#[cfg(test)]
mod tests;
mod turn;

pub use pacing::beside_iteration;
