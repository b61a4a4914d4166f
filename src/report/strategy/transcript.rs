//! A play, told as a schedule: the time, who moves, the weight so far, and what changes.

use super::words::{self, Words, close, listed, promise, wrapped};
use crate::game::{Decision, Objection, Referee, Turn, constraint_text};
use crate::geometry::{Rational, Value};
use crate::model::Player;
use crate::report::{Document, number, plain};

/// Of the columns of numbers.
const WIDTH: usize = 10;

/// Why a play is over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finish {
    Target,
    DeadEnd,
    MoveLimit,
    /// Min has not arrived within the moves that `--horizon` gives her.
    Horizon,
    /// By the person who was playing.
    Stopped,
}

impl Finish {
    pub fn as_str(self) -> &'static str {
        match self {
            Finish::Target => "target",
            Finish::DeadEnd => "dead-end",
            Finish::MoveLimit => "move-limit",
            Finish::Horizon => "horizon",
            Finish::Stopped => "stopped",
        }
    }
}

/// Where the play stands, in full.
pub fn situation(referee: &Referee) -> String {
    plain(&words::situation(referee.network, &referee.now().at).join(" "))
}

/// The last move, or else the start, with what a player now guarantees if that is news.
pub fn step(document: &Document, referee: &Referee, guarantee: Option<(Player, Value)>) -> String {
    let (network, now, count) = (referee.network, referee.now(), referee.rounds().len());
    let guarantee = guarantee.filter(|_| matches!(referee.turn(), Turn::Of(_)));
    let outlook = guarantee.map(|(player, weight)| {
        format!("{} guarantees {}", player.name(), promise(player, &weight, |it| number::within(it, 2 * WIDTH - 6)))
    });
    let columns = |count: &str, time: &str, who: &str, weight: &str| match network.clocks.is_empty() {
        true => format!("{count:>4}  {who} {weight:>WIDTH$}  "),
        false => format!("{count:>4} {time:>WIDTH$}  {who} {weight:>WIDTH$}  "),
    };
    let Some(round) = referee.rounds().last() else {
        let start = wrapped("start in ", &join(vec![words::situation(network, &now.at), Vec::from_iter(outlook)]), 4);
        return format!("{start}{}what changes\n", columns("move", "time", "who", "weight"));
    };
    let [time, weight] = [&now.time, &now.weight].map(|it| number::within(it, WIDTH));
    let head = columns(&count.to_string(), &time, round.transition.owner.name(), &weight);
    let clauses = vec![deed(document, referee, count), Vec::from_iter(outlook)];
    wrapped(&head, &join(clauses), columns("", "", "who", "").len() + 1)
}

/// The move with this number, counted from 1, and what it changes, as the parts of a phrase.
pub fn deed(document: &Document, referee: &Referee, number: usize) -> Vec<String> {
    let (network, round) = (referee.network, &referee.rounds()[number - 1]);
    join(vec![
        Words { document, network }.party(&round.transition.party),
        Vec::from_iter(round.interrupts.then(|| "ahead of Min".to_owned())),
        listed(words::changes(network, &referee.after(number - 1).at.state, round)),
    ])
}

fn join(clauses: Vec<Vec<String>>) -> Vec<String> {
    let mut clauses: Vec<_> = clauses.into_iter().filter(|clause| !clause.is_empty()).collect();
    clauses.iter_mut().rev().skip(1).for_each(|clause| close(clause, ';'));
    clauses.concat()
}

pub fn ending(referee: &Referee, end: Finish) -> String {
    let (count, weight) = (referee.rounds().len(), &referee.now().weight);
    let moves = format!("{count} move{}", if count == 1 { "" } else { "s" });
    let so_far = number::exact(&weight.clone().into());
    let sentence = match (end, referee.turn()) {
        (_, Turn::Target(last)) => {
            let total = number::exact(&last.plus(weight));
            let part =
                if last == Rational::ZERO.into() { String::new() } else { format!(", with the final weight {last}") };
            format!("The play reaches a target after {moves}. It weighs {total}{part}.")
        }
        (_, Turn::DeadEnd) if referee.options(Player::Max).next().is_some() => {
            format!("After {moves} Min has no move, and Max owes none. The play weighs +inf.")
        }
        (_, Turn::DeadEnd) => {
            format!("No move is left after {moves}, and no target is reached. The play weighs +inf.")
        }
        (Finish::Horizon, _) => format!("No target is reached within the horizon of {moves}. The play weighs +inf."),
        (Finish::MoveLimit, _) => format!(
            "Stopped at the limit of {moves}, before any target; `--max-moves` raises it. The weight so far is {so_far}."
        ),
        _ => format!("Stopped after {moves}, before any target. The weight so far is {so_far}."),
    };
    wrapped("", &[sentence], 0)
}

/// Why the player whose turn it is may not decide so.
pub fn objection(referee: &Referee, decision: &Decision, why: &Objection) -> String {
    let (network, state) = (referee.network, &referee.now().at.state);
    let Decision::Move(step) = decision else {
        let is_min = referee.turn() == Turn::Of(Player::Min);
        return if is_min { "Max owes no move here" } else { "Min has proposed no move" }.to_owned();
    };
    let name = |state| format!("`{}`", network.state_name(state));
    let next = referee.prospect().opening(&step.party).map_or(state, |opening| &opening.transition.target);
    let (delay, broken) = (&step.delay, |constraint| constraint_text(&network.clocks, constraint));
    let source = if network.automata.len() == 1 { name(state) } else { "this state".to_owned() };
    let target = if network.automata.len() == 1 { name(next) } else { "the next state".to_owned() };
    plain(&match why {
        Objection::NoSuchMove => format!("that is no move of this player's in {source}"),
        Objection::NegativeDelay => format!("a delay cannot be negative, as {delay} is"),
        Objection::DelayWhereUrgent => format!("no time passes in {source}"),
        Objection::Invariant(limit) => format!("waiting {delay} breaks `{}`, which {source} must keep", broken(limit)),
        Objection::Guard(limit) => format!("after waiting {delay}, the guard `{}` does not hold", broken(limit)),
        Objection::NextInvariant(limit) => {
            format!("after waiting {delay}, the invariant `{}` of {target} would not hold", broken(limit))
        }
        Objection::TooLate(hers) => format!("Min moves after {hers}, so a delay of {delay} is too late"),
        Objection::MustMove => "a move must be made".to_owned(),
    })
}
