//! Shows why a value is infinite, by playing the winner's strategy to see where that leads.

use rustc_hash::FxHashMap;

use super::contest::{Contest, Contestant};
use super::synthesis::Synthesis;
use super::table::Strategy;
use crate::analysis::Bounded;
use crate::analysis::reach::{self, Next};
use crate::budget::{Budget, Interrupted};
use crate::game::{Configuration, Decision, FinalWeight, Game, LocationId, Move, Player, Referee, Step, Turn};
use crate::geometry::{Rational, Value};
use crate::model::State;
use crate::solve::Question;

/// A count of work, so that the value is not held up and the output is the same on every machine.
const WORK: u64 = 5_000_000;
const MOST_MOVES: usize = 1000;

/// How a play ends, or goes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Target,
    DeadEnd,
    /// The moves from `first` up to `end` are a cycle. It is exact if the clocks that still matter come back too.
    Cycle {
        first: usize,
        end: usize,
        is_exact: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// No play at all ends with a finite weight.
    Unreachable,
    /// Max keeps Min from the targets. After the move `fatal`, if there is one, he need do no more.
    HeldOff { fatal: Option<usize> },
    /// Min gets below any weight. After a cycle the play goes on to a target, leaving by the move `way_out`.
    Bottomless { way_out: Option<usize> },
}

pub struct Demonstration<'a> {
    pub referee: Referee<'a>,
    pub fate: Fate,
    pub cause: Cause,
}

/// A play that shows why the start is worth `value`, if that is infinite and one is found within a little work.
pub fn demonstrate_infinity<'a>(bounded: &'a Bounded, value: &Value, budget: &Budget) -> Option<Demonstration<'a>> {
    let budget = &budget.with_work(WORK);
    let demonstrate = match value {
        Value::PositiveInfinity => Stage::held_off,
        Value::NegativeInfinity => Stage::bottomless,
        Value::Finite(_) => return None,
    };
    budget.spend(20 * (bounded.game.edges.len() + bounded.game.locations.len()) as u64).ok()?;
    let locations = bounded.model.location_ids().map(|id| (&bounded.model.location(id).state, id)).collect();
    demonstrate(&Stage { bounded, locations, budget }).ok().flatten()
}

struct Stage<'a, 'b> {
    bounded: &'a Bounded,
    locations: FxHashMap<&'a State, LocationId>,
    budget: &'b Budget,
}

impl<'a> Stage<'a, '_> {
    fn strategy(&self, player: Player) -> Result<Option<Strategy>, Interrupted> {
        // A wide margin keeps the delays easy to read.
        let (precision, threshold) = (Some(Rational::new(1, 2)), "-1e100".parse().ok());
        let question = Question { precision, threshold, ..Question::default() };
        Ok(Synthesis::new(self.bounded, &question, self.budget, &|_| {})?.strategy(player, self.budget)?.ok())
    }

    fn configuration(&self, referee: &Referee) -> Option<Configuration> {
        let at = &referee.now().at;
        Some(Configuration { location: *self.locations.get(&at.state)?, clocks: at.clocks.clone() })
    }

    /// Plays until the end, or until a cycle whose weight `is_telling`. `outside` decides for those without a strategy.
    fn play_out(
        &self,
        contest: &mut Contest,
        is_telling: impl Fn(&Rational) -> bool,
        mut outside: impl FnMut(&Referee, Player) -> Result<Decision, Interrupted>,
    ) -> Result<Option<Fate>, Interrupted> {
        let mut seen: FxHashMap<Option<Configuration>, usize> = FxHashMap::default();
        let gain_since = |referee: &Referee, moves: usize| &referee.now().weight - &referee.after(moves).weight;
        while let (referee, count @ ..MOST_MOVES) = (contest.referee(), contest.referee().rounds().len()) {
            self.budget.spend(100)?;
            // Clocks that close in on a point never repeat, and their ever longer numbers make each move slower.
            if count >= MOST_MOVES / 10 && referee.now().at.clocks.iter().any(|clock| clock.small_parts().is_none()) {
                break;
            }
            let player = match referee.turn() {
                Turn::Target(_) => return Ok(Some(Fate::Target)),
                Turn::DeadEnd => return Ok(Some(Fate::DeadEnd)),
                Turn::Of(player) => player,
            };
            let earlier =
                seen.insert(self.configuration(referee).and_then(|at| self.bounded.configuration(&at)), count);
            if let Some(first) = earlier.filter(|&first| first < count && is_telling(&gain_since(referee, first))) {
                return Ok(Some(Fate::Cycle { first, end: count, is_exact: true }));
            }
            let has_decided = match (outside(referee, player)?, contest.contestant(player)) {
                (decision, Contestant::Outside) => contest.hand_in(decision).is_ok(),
                _ => contest.advance(player).is_ok(),
            };
            if !has_decided {
                return Ok(None);
            }
        }
        let moves: Vec<_> =
            contest.referee().rounds().iter().map(|it| (&it.transition.party, &it.transition.target)).collect();
        let first_of = |period: usize| {
            (period..moves.len()).rfind(|&at| moves[at] != moves[at - period]).map_or(0, |at| at + 1 - period)
        };
        let Some(period) = (1..moves.len() / 4).find(|&period| first_of(period) <= moves.len() / 2) else {
            return Ok(None);
        };
        let (first, end) = (first_of(period), first_of(period) + period);
        contest.rewind(end);
        Ok(is_telling(&gain_since(contest.referee(), first)).then_some(Fate::Cycle { first, end, is_exact: false }))
    }

    /// Min heads for a target as if Max were helping her, and looks for a new way whenever he does not.
    fn held_off(&self) -> Result<Option<Demonstration<'a>>, Interrupted> {
        let game = &*self.bounded.model;
        let (mut from_here, mut way) = (game.clone(), way_to_a_target(game, self.budget)?);
        let strategy = if way.is_some() { self.strategy(Player::Max)? } else { None };
        if way.is_some() && strategy.is_none() {
            return Ok(None);
        }
        let (mut followed, mut fatal) = (0, None);
        let step_of = |step: &Move| Step { delay: step.delay.clone(), party: game.edge(step.edge).party.clone() };
        let mut head_on = |referee: &Referee, player: Player| {
            if let Some(round) = referee.rounds().get(followed)
                && let Some(expected) = way.as_mut().map(Vec::pop)
            {
                let made = Step { delay: round.delay.clone(), party: round.transition.party.clone() };
                if let Some(at) = self.configuration(referee).filter(|_| expected.as_ref().map(step_of) != Some(made)) {
                    from_here.start = at;
                    way = way_to_a_target(&from_here, self.budget)?;
                    fatal = way.is_none().then_some(followed);
                }
                followed += 1;
            }
            Ok(match way.as_ref().and_then(|way| way.last()) {
                Some(next) if game.edge(next.edge).owner == player => Decision::Move(step_of(next)),
                Some(_) if referee.may_leave() => Decision::Leave,
                _ => heaviest(referee, player),
            })
        };
        let max = strategy.as_ref().map_or(Contestant::Outside, Contestant::Following);
        let mut contest = Contest::new(&game.network, Contestant::Outside, max, 0);
        let Some(fate) = self.play_out(&mut contest, |_| true, &mut head_on)? else { return Ok(None) };
        if !matches!(fate, Fate::Cycle { .. }) {
            head_on(contest.referee(), Player::Min)?;
        }
        let fatal = fatal.filter(|&fatal| !matches!(fate, Fate::Cycle { first, .. } if first <= fatal));
        let cause = if strategy.is_some() { Cause::HeldOff { fatal } } else { Cause::Unreachable };
        Ok(Some(Demonstration { referee: contest.into_referee(), fate, cause }))
    }

    /// Min plays for a very low weight until she has gone round once, and is then content with any weight.
    fn bottomless(&self) -> Result<Option<Demonstration<'a>>, Interrupted> {
        let Some(greedy) = self.strategy(Player::Min)? else { return Ok(None) };
        let content = Strategy { aim: Value::PositiveInfinity, ..greedy.clone() };
        let reply = |referee: &Referee, player: Player| Ok(heaviest(referee, player));
        let network = &self.bounded.model.network;
        let mut contest = Contest::new(network, Contestant::Following(&greedy), Contestant::Outside, 0);
        let Some(fate) = self.play_out(&mut contest, Rational::is_negative, reply)? else { return Ok(None) };
        let mut way_out = None;
        if let Fate::Cycle { first, end, .. } = fate {
            contest.rewind(end);
            contest.replace(Player::Min, Contestant::Following(&content));
            if self.play_out(&mut contest, |_| false, reply)? != Some(Fate::Target) {
                return Ok(None);
            }
            let rounds = contest.referee().rounds();
            let is_new =
                |&it: &usize| rounds[first..end].iter().all(|old| old.transition.party != rounds[it].transition.party);
            way_out = (end..rounds.len()).find(is_new);
        }
        Ok(Some(Demonstration { referee: contest.into_referee(), fate, cause: Cause::Bottomless { way_out } }))
    }
}

/// The heaviest of the moves that come first to mind: each one at each end of its delays.
fn heaviest(referee: &Referee, player: Player) -> Decision {
    let steps = referee.options(player).flat_map(|(transition, delays)| {
        let latest = delays.latest.clone().filter(|latest| !latest.strict).map(|latest| latest.limit);
        std::iter::once(delays.pick()).chain(latest).map(move |delay| (transition, delay))
    });
    let heaviest = steps.min_by_key(|(transition, delay)| -(delay * &referee.prospect().rate + &transition.weight));
    heaviest
        .map_or(Decision::Leave, |(transition, delay)| Decision::Move(Step { delay, party: transition.party.clone() }))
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
