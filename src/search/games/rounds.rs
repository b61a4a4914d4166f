//! The order of the work. All shares grow geometrically, so what is done again costs a fixed part of the whole.

use std::sync::Arc;

use super::engine::Engine;
use super::explored::Explored;
use super::growth::Guide;
use super::schedule::Schedules;
use super::setting::Setting;
use super::{Evidence, Halt, Reporter};
use crate::budget::Budget;
use crate::game::Player;
use crate::geometry::{Value, Zone};
use crate::model::Network;
use crate::search::symmetry::Symmetry;
use crate::solve::federations::Units;
use crate::solve::{Proof, Statistics};

/// Each round has this many times the states and the work of the last. More repeats less, and overshoots more.
const GROWTH: usize = 4;
/// The most states that are explored only to see whether that is all. Beyond it they would cost more than the rest.
const MOST_STATES_AHEAD: usize = 40_000;

#[derive(Clone, Copy)]
pub struct Pace {
    /// The states and the work of the first round.
    pub states: usize,
    pub work: u64,
    /// A game with no more than this many times a round's states is solved whole instead. More saves the two solutions
    /// of a part, and gives bounds later.
    pub lookahead: usize,
}

impl Pace {
    pub const USUAL: Pace = Pace { states: 128, work: 4_000_000, lookahead: 8 };
}

pub struct Rounds<'a> {
    setting: &'a Setting<'a>,
    schedules: Schedules<'a>,
    reporter: &'a Reporter<'a>,
    statistics: &'a mut Statistics,
}

impl Rounds<'_> {
    pub fn run(
        pace: Pace,
        network: &Arc<Network>,
        reporter: &Reporter,
        budget: &Budget,
        statistics: &mut Statistics,
    ) -> Result<(), Halt> {
        reporter.tracker.enter("exploring the states");
        let players = reporter.audience.players;
        let setting = &Setting::new(network, !players.contains(&Player::Max), budget)?;
        let symmetry = players.is_empty().then(|| setting.symmetry()).flatten();
        reporter.lower(&setting.estimate(&network.start, &Zone::point(&network.start_clocks)), Proof::ExploredPart);
        reporter.hand_over(Player::Max, || Evidence::Late);
        let mut rounds = Rounds { setting, schedules: Schedules::new(setting), reporter, statistics };
        match rounds.until_answered(pace, symmetry.as_ref()) {
            Err(Halt::NeedsEveryState) => rounds.until_answered(pace, None),
            outcome => outcome,
        }
    }

    fn until_answered(&mut self, pace: Pace, symmetry: Option<&Symmetry>) -> Result<(), Halt> {
        let (setting, reporter, budget) = (self.setting, self.reporter, self.setting.budget);
        let (Pace { mut states, mut work, lookahead }, mut guide) = (pace, Guide::new());
        let mut ahead = Some(Explored::new(setting, symmetry)?);
        let (mut part, mut has_weights) = (Explored::new(setting, symmetry)?, false);
        for round in 1.. {
            ahead.take_if(|it| states * lookahead > MOST_STATES_AHEAD && it.frontier().next().is_some());
            let is_whole = ahead.as_mut().map(|ahead| ahead.grow_evenly(states * lookahead)).transpose()? == Some(true);
            let widest = ahead.as_ref().unwrap_or(&part);
            self.note(round, widest, symmetry);
            widest.require_no_fault()?;
            has_weights = has_weights || Units::of(widest.game(), &widest.hulls).is_none_or(|units| units.is_timed());
            // While schedules may still improve, they and the explored states take turns.
            let share = |rounds: &Rounds| match has_weights && rounds.schedules.is_open() {
                true => budget.with_work(work),
                false => budget.clone(),
            };
            if is_whole && self.solve_whole(widest, &share(self))? {
                break;
            }
            if has_weights && !reporter.tracker.is_answered() {
                self.schedules.improve(work, reporter)?;
            }
            if !is_whole && !reporter.tracker.is_answered() {
                part.grow(states, &guide)?;
                part.require_no_fault()?;
                if ahead.is_none() {
                    self.note(round, &part, symmetry);
                }
                if part.frontier().next().is_some() {
                    if let Some(found) = Halt::within_share(self.solve_part(&part, &share(self)))? {
                        (guide, states) = (found, GROWTH * part.open_count.max(states / 2));
                    }
                } else if self.solve_whole(&part, &share(self))? {
                    break;
                }
            }
            if reporter.tracker.is_answered() {
                break;
            }
            budget.spend(if has_weights && self.schedules.is_open() { work } else { 0 })?;
            work = work.saturating_mul(GROWTH as u64);
        }
        Ok(())
    }

    fn solve_part(&self, explored: &Explored, budget: &Budget) -> Result<Guide, Halt> {
        let reporter = self.reporter;
        let outcome = Engine { explored, reporter, budget }.bounds();
        reporter.hand_over_sub_game(Player::Min, explored, |_| Value::PositiveInfinity);
        reporter.hand_over_sub_game(Player::Max, explored, |location| explored.estimate(location));
        outcome
    }

    /// Tells whether its share of work was enough.
    fn solve_whole(&mut self, explored: &Explored, budget: &Budget) -> Result<bool, Halt> {
        let outcome = Engine { explored, reporter: self.reporter, budget }.exactly();
        for player in [Player::Min, Player::Max] {
            self.reporter.hand_over_sub_game(player, explored, |_| Value::PositiveInfinity);
        }
        let statistics = Halt::within_share(outcome)?;
        Ok(statistics.map(|statistics| self.statistics.extend(statistics)).is_some())
    }

    fn note(&mut self, round: u32, explored: &Explored, symmetry: Option<&Symmetry>) {
        *self.statistics = vec![("rounds", round.to_string()), ("states", explored.open_count.to_string())];
        self.statistics.extend(symmetry.map(|symmetry| {
            ("interchangeable", symmetry.sizes().map(|size| size.to_string()).collect::<Vec<_>>().join(", "))
        }));
    }
}
