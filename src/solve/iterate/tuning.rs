//! How much work iteration gives to what. No bound depends on these figures for its truth, only for how soon it comes.

use super::sweep::WorkLimit;
use crate::game::Game;
use crate::geometry::Rational;

/// What one iteration may take in the first pass. More lets slow descents settle before anything else is tried, and
/// delays the first lower bound.
const FIRST_SWEEPS: u64 = 24;
const FIRST_PIECES: u64 = 1000;
const FIRST_PIECES_PER_NODE: u64 = 50;
/// Work stops growing at this pass, before its counts overflow.
const LAST_GROWING_PASS: u32 = 16;

/// A descent stops this often to show its bounds. The last batch tells what still falls: shorter ones miss long laps.
pub const BATCHES: u64 = 3;
/// Exact sweeps before rounding, where the descent from above has not settled. They let rounding start from few pieces.
pub const SWEEPS_BEFORE_ROUNDING: u64 = 2;
/// Sweeps that show whether finding `-inf` has settled a component, which spares the other guesses.
pub const SWEEPS_AFTER_NEGATIVE_INFINITY: u64 = 4;
/// A lap, or a mild way to give up on a lower bound, gets this part of a pass's sweeps, as several are tried.
pub const TRIALS_PER_LIMIT: u64 = 4;

/// The least leap, in units of weight. A descent covers shorter ones for less than their test costs.
pub const LEAST_LEAP: i64 = 64;
/// Leaps in the first pass: enough to double up to 2^64 units, and halve back.
const FIRST_LEAPS: u64 = 128;
/// How often each pass adds to the times that a failed guess is cut back. Each is a whole test.
const RETRIES_PER_PASS: u64 = 4;

/// Rounding aims this far below the tolerance, as its errors add up along a play. Finer lattices take more sweeps.
const LATTICE_MARGIN: i64 = 4;
/// Each time that rounding settles without an answer, its step is halved this often.
const HALVINGS_PER_REFINEMENT: u32 = 4;

/// The number of passes before this one. Each allows about four times the work of the last.
#[derive(Clone, Copy)]
pub struct Effort(pub u32);

impl Effort {
    pub fn limit(self, nodes: usize) -> WorkLimit {
        let (pass, pieces) = (self.0.min(LAST_GROWING_PASS), FIRST_PIECES + FIRST_PIECES_PER_NODE * nodes as u64);
        WorkLimit { sweeps: FIRST_SWEEPS << pass, pieces: pieces << (2 * pass) }
    }

    pub fn leaps(self) -> u64 {
        FIRST_LEAPS << self.0.min(LAST_GROWING_PASS)
    }

    pub fn retries(self) -> u64 {
        RETRIES_PER_PASS * (1 + u64::from(self.0))
    }

    /// What a lap must gain.
    pub fn least_gain(self, unit: &Rational) -> Rational {
        halved(unit, 2 * self.0)
    }
}

/// Rounding each term by one step moves a cost by at most that step times one plus the sum of the clocks.
pub fn first_lattice_step(game: &Game, unit: &Rational, tolerance: &Rational) -> Rational {
    let reach: Rational = game.clocks.iter().filter_map(|clock| Some(clock.bound.as_ref()?.limit.clone())).sum();
    let (mut step, coarsest) = (unit.clone(), tolerance / (reach + Rational::ONE) / Rational::from(LATTICE_MARGIN));
    while step > coarsest {
        step = step / Rational::from(10);
    }
    step
}

pub fn lattice_step(first: &Rational, refinements: u32) -> Rational {
    halved(first, HALVINGS_PER_REFINEMENT * refinements)
}

fn halved(number: &Rational, times: u32) -> Rational {
    (0..times).fold(number.clone(), |number, _| number / Rational::from(2))
}
