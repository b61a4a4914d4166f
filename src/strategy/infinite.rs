//! Explains an infinite value in the source, by playing the winner's strategy and showing where that leads.

use rustc_hash::FxHashMap;

use super::note::{Fate, Note};
use super::{Contest, Contestant, Strategy, Synthesis};
use crate::analysis::Bounded;
use crate::analysis::reach::{self, Next};
use crate::budget::{Budget, Interrupted};
use crate::diagnostic::Code;
use crate::game::{Configuration, FinalWeight, Finding, Game, Move, Player, Referee, Turn};
use crate::geometry::{Rational, Value};
use crate::solve::Question;

/// A count of work, so that the value is not held up and the output is the same on every machine.
const WORK: u64 = 5_000_000;
const MOST_MOVES: usize = 1000;

/// A note on why the start is worth `value`, if that is infinite and a play can show it within a little work.
pub fn explain_infinity(bounded: &Bounded, value: &Value, budget: &Budget) -> Option<Finding> {
    let budget = &budget.with_work(WORK);
    let explain = match value {
        Value::PositiveInfinity => held_off,
        Value::NegativeInfinity => bottomless,
        Value::Finite(_) => return None,
    };
    budget.spend(20 * (bounded.game.edges.len() + bounded.game.locations.len()) as u64).ok()?;
    explain(bounded, budget).ok().flatten()
}

fn strategy(bounded: &Bounded, player: Player, budget: &Budget) -> Result<Option<Strategy>, Interrupted> {
    // A wide margin keeps the delays easy to read.
    let (precision, threshold) = (Some(Rational::new(1, 2)), "-1e100".parse().ok());
    let question = Question { precision, threshold, ..Question::default() };
    Ok(Synthesis::new(bounded, &question, budget, &|_| {})?.strategy(player, budget)?.ok())
}

/// Plays until the end, or until a cycle whose weight `is_telling`. `outside` moves for those who have no strategy.
fn play_out(
    bounded: &Bounded,
    contest: &mut Contest,
    is_telling: impl Fn(&Rational) -> bool,
    mut outside: impl FnMut(&Referee) -> Result<Option<Move>, Interrupted>,
    budget: &Budget,
) -> Result<Option<Fate>, Interrupted> {
    let mut seen: FxHashMap<Option<Configuration>, usize> = FxHashMap::default();
    let gain_since = |referee: &Referee, moves: usize| &referee.now().weight - &referee.after(moves).weight;
    for count in contest.referee().moves().len()..MOST_MOVES {
        let referee = contest.referee();
        budget.spend(100)?;
        // Clocks that close in on a point never repeat, and their ever longer numbers make each move slower.
        if count >= MOST_MOVES / 10 && referee.now().at.clocks.iter().any(|clock| clock.small_parts().is_none()) {
            break;
        }
        let player = match referee.turn() {
            Turn::Target(_) => return Ok(Some(Fate::Target)),
            Turn::DeadEnd => return Ok(Some(Fate::DeadEnd)),
            Turn::Of(player) => player,
        };
        let earlier = seen.insert(bounded.configuration(&referee.now().at), count);
        if let Some(first) = earlier.filter(|&first| is_telling(&gain_since(referee, first))) {
            return Ok(Some(Fate::Cycle { first, is_exact: true }));
        }
        let has_moved = match (outside(referee)?, contest.contestant(player)) {
            (Some(step), Contestant::Outside) => contest.hand_in(step).is_ok(),
            _ => contest.advance(player).is_ok(),
        };
        if !has_moved {
            return Ok(None);
        }
    }
    let edges: Vec<_> = contest.referee().moves().iter().map(|step| step.edge).collect();
    let first_of = |period: usize| {
        (period..edges.len()).rfind(|&at| edges[at] != edges[at - period]).map_or(0, |at| at + 1 - period)
    };
    let Some(period) = (1..edges.len() / 4).find(|&period| first_of(period) <= edges.len() / 2) else {
        return Ok(None);
    };
    let first = first_of(period);
    contest.rewind(first + period);
    Ok(is_telling(&gain_since(contest.referee(), first)).then_some(Fate::Cycle { first, is_exact: false }))
}

/// The heaviest of the moves that come first to mind: each edge at each end of its delays.
fn heaviest_move(referee: &Referee) -> Option<Move> {
    let moves = referee.options().flat_map(|(edge, delays)| {
        let latest = delays.latest.clone().filter(|latest| !latest.strict).map(|latest| latest.limit);
        std::iter::once(delays.pick()).chain(latest).map(move |delay| Move { delay, edge })
    });
    moves.min_by_key(|step| referee.game.step(&referee.now().at, step).ok().map(|(_, weight)| -weight))
}

/// The moves of a short play from the start to a target that is not worth `+inf` throughout, last move first.
fn way_to_a_target(game: &Game, budget: &Budget) -> Result<Option<Vec<Move>>, Interrupted> {
    let mut path = None;
    budget.spend(game.edges.len() as u64)?;
    reach::explore(game, budget, |arrival| match game.location(arrival.location).final_weight() {
        None | Some(FinalWeight::Constant(Value::PositiveInfinity)) => Next::Continue,
        Some(_) => {
            path = Some(arrival.path());
            Next::Stop
        }
    })?;
    let play = path.and_then(|path| game.play_along(&game.start, &path));
    Ok(play.map(|play| play.moves.into_iter().rev().collect()))
}

/// Min heads for a target as if Max were helping her, and looks for a new way whenever he does not.
fn held_off(bounded: &Bounded, budget: &Budget) -> Result<Option<Finding>, Interrupted> {
    let game = &*bounded.model;
    let (mut from_here, mut way) = (game.clone(), way_to_a_target(game, budget)?);
    let strategy = if way.is_some() { strategy(bounded, Player::Max, budget)? } else { None };
    let max = strategy.as_ref().map_or(Contestant::Outside, Contestant::Following);
    // The first move after which no target can be reached.
    let (mut expected, mut fatal) = (None, None);
    let mut head_on = |referee: &Referee| {
        if way.is_some() && referee.moves().last() != expected.as_ref() {
            from_here.start = referee.now().at.clone();
            way = way_to_a_target(&from_here, budget)?;
            fatal = way.is_none().then(|| referee.moves().len() - 1);
        }
        expected = way.as_mut().and_then(Vec::pop);
        Ok(expected.clone().or_else(|| heaviest_move(referee)))
    };
    let mut contest = Contest::new(game, Contestant::Outside, max, 0);
    let Some(fate) = play_out(bounded, &mut contest, |_| true, &mut head_on, budget)? else { return Ok(None) };
    let referee = contest.referee();
    if !matches!(fate, Fate::Cycle { .. }) && !referee.moves().is_empty() {
        head_on(referee)?;
    }

    let cause = match fate {
        Fate::Target => "the play ends in a target whose final weight is +inf",
        _ if strategy.is_none() && game.locations.iter().any(|it| it.final_weight() == Some(&INFINITE)) => {
            "no target with a finite weight can be reached"
        }
        _ if strategy.is_none() => "no target can be reached",
        Fate::DeadEnd => "Max can steer the play into a dead end",
        Fate::Cycle { .. } => "Max can keep the play away from the targets for ever",
    };
    let mut note = Note::new(referee, Code::PositiveInfinity, format!("the value is +inf: {cause}"));
    note.label_fate(&fate);
    if let Some(fatal) = fatal.filter(|&fatal| !matches!(fate, Fate::Cycle { first, .. } if first <= fatal)) {
        note.label_move(fatal, "", "; from then on, no target of finite weight can be reached");
    }
    if !matches!(fate, Fate::Target) {
        note.diagnostic.notes.push("a play that reaches no target weighs +inf, whoever is to blame".into());
    }
    let help = "try to get past him with `wtgc play --against human --player min`";
    note.diagnostic.help = strategy.is_some().then(|| help.into());
    Ok(Some(note.finish()))
}

const INFINITE: FinalWeight = FinalWeight::Constant(Value::PositiveInfinity);

/// Min plays for a very low weight until she has gone round once, and is then content with any weight.
fn bottomless(bounded: &Bounded, budget: &Budget) -> Result<Option<Finding>, Interrupted> {
    let game = &*bounded.model;
    let Some(greedy) = strategy(bounded, Player::Min, budget)? else { return Ok(None) };
    let reply = |referee: &Referee| Ok(heaviest_move(referee));
    let mut contest = Contest::new(game, Contestant::Following(&greedy), Contestant::Outside, 0);
    let Some(fate) = play_out(bounded, &mut contest, Rational::is_negative, reply, budget)? else { return Ok(None) };
    let cause = match fate {
        Fate::Cycle { .. } => "Min can repeat a cycle of negative weight as often as she likes, and then leave",
        _ => "Min can reach a target whose final weight is -inf",
    };
    let mut note = Note::new(contest.referee(), Code::NegativeInfinity, format!("the value is -inf: {cause}"));
    note.label_fate(&fate);
    let Fate::Cycle { first, .. } = fate else { return Ok(Some(note.finish())) };

    let content = Strategy { aim: Value::PositiveInfinity, ..greedy.clone() };
    let mut leaving = Contest::new(game, Contestant::Following(&content), Contestant::Outside, 0);
    let round = contest.referee().moves();
    let is_replayed = round.iter().all(|step| leaving.hand_in(step.clone()).is_ok());
    if !is_replayed || !matches!(play_out(bounded, &mut leaving, |_| false, reply, budget)?, Some(Fate::Target)) {
        return Ok(None);
    }
    let mut note = Note { referee: leaving.referee(), diagnostic: note.diagnostic };
    let moves = leaving.referee().moves();
    let is_new = |index: &usize| round[first..].iter().all(|step| step.edge != moves[*index].edge);
    if let Some(way_out) = (round.len()..moves.len()).find(is_new) {
        note.label_move(way_out, "the way out: ", "");
    }
    note.diagnostic.notes.push("the play below goes round once, and then leaves".into());
    note.diagnostic.help = Some("`wtgc strategy --threshold T` gives a strategy that gets below any weight T".into());
    Ok(Some(note.finish()))
}
