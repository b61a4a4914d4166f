//! Cheap bounds from the search for one player: its value against a [late](super::late) Max is a lower bound, and
//! [keeping to the order](super::ordered) of its best schedule gives an upper one. In scheduling the two often meet.

use std::sync::Arc;

use super::engine::Engine;
use super::explored::Explored;
use super::late::late_network;
use super::setting::Setting;
use super::{Evidence, Halt, Reporter};
use crate::budget::Budget;
use crate::game::product::Graph;
use crate::game::{EdgeId, Finding, Game, Move, Play, Player};
use crate::geometry::Value;
use crate::model::{Network, Party};
use crate::search::{self, Stop};
use crate::solve::{Progress, Proof, Tracker};

/// The work for which the sub-game of an order may have one more state.
const WORK_PER_STATE: u64 = 2000;

pub struct Schedules<'a> {
    setting: &'a Setting<'a>,
    late: Option<Arc<Network>>,
    has_searched: bool,
    /// Min's moves in the best schedule, and whether their sub-game has been solved.
    order: Option<(Vec<Party>, bool)>,
}

impl<'a> Schedules<'a> {
    pub fn new(setting: &'a Setting<'a>) -> Schedules<'a> {
        Schedules { setting, late: None, has_searched: false, order: None }
    }

    /// Whether more work could give better bounds.
    pub fn is_open(&self) -> bool {
        !self.has_searched || self.order.as_ref().is_some_and(|(_, is_solved)| !is_solved)
    }

    /// Each of the two bounds gets this much work.
    pub fn improve(&mut self, work: u64, reporter: &Reporter) -> Result<(), Halt> {
        let budget = self.setting.budget;
        if !self.has_searched {
            self.search(reporter, &budget.with_work(work))?;
            reporter.hand_over(Player::Max, || Evidence::Late);
            budget.spend(0)?;
        }
        if let Some((order, is_solved @ false)) = &mut self.order
            && !reporter.tracker.is_answered()
        {
            let share = budget.with_work(work);
            let mut explored = Explored::new(self.setting, None)?;
            let is_whole = explored.follow(order, (work / WORK_PER_STATE) as usize)?;
            explored.require_no_fault()?;
            let outcome = Engine { explored: &explored, reporter, budget: &share }.upper();
            reporter.hand_over_sub_game(Player::Min, &explored, |_| Value::PositiveInfinity);
            *is_solved = Halt::within_share(outcome)?.is_some() && is_whole;
        }
        Ok(())
    }

    fn search(&mut self, reporter: &Reporter, share: &Budget) -> Result<(), Halt> {
        let late = match &self.late {
            Some(late) => late,
            None => match late_network(self.setting.network, share) {
                Ok(late) => self.late.insert(Arc::new(late)),
                Err(_) => return Ok(()),
            },
        };
        let (network, main, mut best) = (self.setting.network, reporter.tracker, None);
        let on_bounds =
            |progress: Progress| _ = Reporter::lower_to(main, &progress.interval.lower, Proof::ExploredPart);
        let is_hers = |party: &Party| party.iter().all(|&edge| network.edge(edge).owner == Player::Min);
        let mut on_play = |game: &Game, play: &Play| {
            // What is found as the share runs out depends on the threads.
            if share.spend(0).is_ok() {
                best = Some(play.moves.iter().map(|step| game.edge(step.edge).party.clone()).filter(is_hers).collect());
            }
        };
        let stop = search::solve(late, &Tracker::new(main.question, &on_bounds), share, &mut on_play).stop;
        if let Some(best) = best.filter(|best| self.order.as_ref().is_none_or(|(known, _)| known != best)) {
            self.order = Some((best, false));
        }
        self.has_searched = !matches!(stop, Some(Stop::Interrupted));
        match stop {
            Some(Stop::Faulty(fault)) => Err(Halt::Stop(Stop::Faulty(Box::new(retold(network, *fault)?)))),
            _ => Ok(()),
        }
    }
}

/// The same fault and the same play, with the moves as the model has them.
fn retold(network: &Arc<Network>, (late, finding): (Game, Finding)) -> Result<(Game, Finding), Halt> {
    let budget = Budget::unlimited();
    let mut graph = Graph::new(network, &budget)?;
    let (mut at, mut moves) = (graph.game.start.clone(), Vec::new());
    for Move { delay, edge } in finding.trace.iter().flat_map(|play| &play.moves) {
        let edges =
            graph.expand(at.location)?.map(EdgeId).filter(|&own| graph.game.edge(own).party == late.edge(*edge).party);
        let mut steps = edges.map(|edge| Move { delay: delay.clone(), edge });
        let taken = steps.find_map(|step| Some((graph.game.step(&at, &step).ok()?.0, step)));
        let (next, step) = taken.expect("a move of the late network is one of the model");
        at = next;
        moves.push(step);
    }
    let trace = finding.trace.is_some().then(|| Play { start: graph.game.start.clone(), moves });
    Ok((graph.game, Finding { trace, ..finding }))
}
