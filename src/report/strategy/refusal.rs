//! Why a player gets no strategy, and what to ask instead.

use crate::diagnostic::{Code, Diagnostic};
use crate::model::Player;
use crate::strategy::Refusal;

pub fn diagnostic(refusal: Refusal, player: Player) -> Diagnostic {
    let (message, help) = match (refusal, player) {
        (Refusal::Hopeless, Player::Min) => (
            "no strategy of Min is known to reach a target with a finite weight",
            "`--player max` shows how Max keeps her from it",
        ),
        (Refusal::Hopeless, Player::Max) => (
            "no strategy of Max is known to hold the weight above any number",
            "`--player min --threshold T` shows how Min gets below T",
        ),
        (Refusal::NeedsThreshold, _) => (
            "the value is -inf, so no strategy of Min is the best: she can always gain more",
            "say how low is enough, as in `--threshold -100`",
        ),
        (Refusal::EndlessWait, _) => (
            "no strategy is the best: a play can get to where each longer wait is better, without a limit",
            "bound that wait with an invariant or a guard",
        ),
        (Refusal::NeedsMargin, _) => (
            "the strategy cannot be exactly optimal: a best delay lies on a border that it may only approach",
            "allow a small loss, as in `--approx 1e-6`",
        ),
    };
    Diagnostic::error(Code::NoStrategy, message).with_help(help)
}
