//! The stage that solves a game as far as its strategies need, on the route that was chosen.

use std::cell::RefCell;
use std::sync::Mutex;

use super::answer::Listeners;
use super::route::WORK_FOR_VERSION_1;
use super::{Effort, Pipeline, Prepared, Route, Stop};
use crate::budget::{Budget, Interrupted};
use crate::game::Player;
use crate::geometry::Value;
use crate::model::Rules;
use crate::search::games::Audience;
use crate::solve::{Interval, Method, Question};
use crate::strategy::{Harvest, Refusal, Strategy, Synthesis};

/// For solving a small product before a search is tried. Its tables cover more, and break ties by time. More gives
/// those to larger models, and holds up the search of the rest.
const WORK_FOR_A_SMALL_PRODUCT: u64 = 2_000_000;

/// Bounds on the value of the start, with all that strategies are read from.
pub struct Strategies<'a> {
    source: Source<'a>,
    /// If not, a search has met a limit, and the strategies are those for its last bounds.
    pub is_answered: bool,
}

enum Source<'a> {
    Product(Box<Synthesis<'a>>),
    Search(Box<Harvest<'a>>),
}

impl Strategies<'_> {
    pub fn interval(&self) -> &Interval {
        match &self.source {
            Source::Product(synthesis) => &synthesis.interval,
            Source::Search(harvest) => &harvest.interval,
        }
    }

    /// Min, or Max if the value is `+inf`.
    pub fn winner(&self) -> Player {
        if self.interval().lower == Value::PositiveInfinity { Player::Max } else { Player::Min }
    }

    /// Only for a player that was asked for.
    pub fn of(&self, player: Player, budget: &Budget) -> Result<Result<Strategy, Refusal>, Interrupted> {
        match &self.source {
            Source::Product(synthesis) => synthesis.strategy(player, budget),
            Source::Search(harvest) => harvest.strategy(player, budget),
        }
    }
}

impl Pipeline {
    /// Records the class and the value, as [`Pipeline::answer`] does. A search that is stopped still gives its best
    /// controller, if it has one. Where no player is named, the [winner](Strategies::winner) is meant.
    pub fn strategies<'a>(
        &'a self,
        prepared: &'a Prepared,
        question: &'a Question,
        players: &[Player],
    ) -> Result<Strategies<'a>, Stop> {
        prepared.bounded.iter().for_each(|bounded| self.classify(bounded, Effort::Brief, None));
        let whole = |synthesis| Strategies { source: Source::Product(Box::new(synthesis)), is_answered: true };
        let strategies = if let Some(synthesis) = self.brief_synthesis(prepared, question) {
            whole(synthesis)
        } else if let Some(strategies) = self.harvest_for(prepared, question, players)? {
            strategies
        } else {
            let bounded = self.complete(prepared)?;
            self.enter("solving");
            whole(Synthesis::new(bounded, question, &self.budget, &|progress| self.observe(progress))?)
        };
        prepared.bounded.iter().for_each(|bounded| self.explain_infinity(bounded, strategies.interval()));
        if strategies.is_answered {
            self.enter("finding the strategy");
        }
        Ok(strategies)
    }

    /// Its bounds count only if it ends, since a search must have evidence for each bound that is known.
    fn brief_synthesis<'a>(&self, prepared: &'a Prepared, question: &'a Question) -> Option<Synthesis<'a>> {
        let is_open = prepared.route != Route::Product && question.method == Method::Auto;
        let bounded = prepared.bounded.as_ref().filter(|bounded| is_open && bounded.unbounded.is_none())?;
        let work = if prepared.network.rules == Rules::Core { WORK_FOR_VERSION_1 } else { WORK_FOR_A_SMALL_PRODUCT };
        let (budget, reports) = (self.budget.with_work(work), Mutex::new(Vec::new()));
        let observer = |progress| reports.lock().expect("nothing panics with the lock").push(progress);
        let synthesis = Synthesis::new(bounded, question, &budget, &observer).ok()?;
        reports.into_inner().into_iter().flatten().for_each(|progress| self.observe(progress));
        self.note_route(Route::Product, "it is small");
        Some(synthesis)
    }

    /// Max's evidence needs more states than Min's, so it is not sought for the winner until he is known to be it.
    fn harvest_for<'a>(
        &self,
        prepared: &'a Prepared,
        question: &'a Question,
        players: &[Player],
    ) -> Result<Option<Strategies<'a>>, Stop> {
        if !players.is_empty() {
            return self.harvest(prepared, question, players);
        }
        match self.harvest(prepared, question, &[Player::Min])? {
            Some(found) if found.winner() == Player::Max && prepared.route == Route::TwoPlayers => {
                self.harvest(prepared, question, &[Player::Max])
            }
            found => Ok(found),
        }
    }

    /// `None` if the model is for the solvers on the whole product.
    fn harvest<'a>(
        &self,
        prepared: &'a Prepared,
        question: &'a Question,
        players: &[Player],
    ) -> Result<Option<Strategies<'a>>, Stop> {
        if prepared.route == Route::Product {
            return Ok(None);
        }
        let (harvest, mut asked, mut is_answered) = (RefCell::new(Harvest::new(&prepared.network, question)), 0, true);
        let announce = || self.outcome().has_controller = harvest.borrow().has_controller();
        let next_question = |asked| harvest.borrow().next_question(asked);
        while is_answered && let Some(next) = next_question(asked) {
            let on_evidence = &|evidence| {
                harvest.borrow_mut().keep_evidence(evidence, &self.outcome().interval);
                announce();
            };
            let on_play = &mut |game: &_, play: &_| {
                harvest.borrow_mut().keep_play(game, play);
                announce();
            };
            is_answered = match self.search(
                prepared,
                &next,
                Listeners { on_play, audience: Audience { players, on_evidence } },
            ) {
                Ok(None) => return Ok(None),
                Ok(Some(answer)) => next.is_answered_by(&answer.interval),
                Err(Stop::NoAnswer) => false,
                Err(stop) => return Err(stop),
            };
            (harvest.borrow_mut().interval, asked) = (self.outcome().interval.clone(), asked + 1);
        }
        let harvest = Box::new(harvest.into_inner());
        if !is_answered && !harvest.has_controller() {
            return Err(Stop::NoAnswer);
        }
        Ok(Some(Strategies { source: Source::Search(harvest), is_answered }))
    }
}
