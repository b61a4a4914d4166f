//! The stage that bounds the value of the start, on the route that was chosen.

use std::sync::Arc;

use super::{Pipeline, Prepared, Route, Stop};
use crate::analysis::Bounded;
use crate::analysis::regions::Units;
use crate::game::{Game, Play};
use crate::search::games::Audience;
use crate::search::{self, Ending};
use crate::solve::{self, Answer, Progress, Proof, Question, Tracker};

/// Who wants to know what the bounds of a search rest on.
pub(super) struct Listeners<'a> {
    pub on_play: &'a mut dyn FnMut(&Game, &Play),
    pub audience: Audience<'a>,
}

impl Pipeline {
    /// The bounds, whether or not they answer the question.
    pub fn answer(&self, prepared: &Prepared, question: &Question) -> Result<Answer, Stop> {
        let listeners = Listeners { on_play: &mut |_, _| {}, audience: Audience::NONE };
        match self.search(prepared, question, listeners)? {
            Some(answer) => Ok(answer),
            None => Ok(self.solve(self.complete(prepared)?, question)),
        }
    }

    /// `None` if the model is for the solvers on the whole product.
    pub(super) fn search(
        &self,
        prepared: &Prepared,
        question: &Question,
        listeners: Listeners,
    ) -> Result<Option<Answer>, Stop> {
        let (network, observer) = (&prepared.network, |progress| self.observe(progress));
        let (tracker, mut route) = (Tracker::new(question, &observer), prepared.route);
        loop {
            let Ending { statistics, stop } = match route {
                Route::Product => return Ok(None),
                Route::OnePlayer => search::solve(network, &tracker, &self.budget, listeners.on_play),
                Route::TwoPlayers => search::games::solve(network, &tracker, &self.budget, listeners.audience),
            };
            match stop {
                None | Some(search::Stop::Interrupted) => return Ok(Some(self.conclude(tracker.answer(statistics)))),
                Some(search::Stop::Declined(decline)) => {
                    route = if route == Route::OnePlayer { Route::TwoPlayers } else { Route::Product };
                    self.note_route(route, decline.reason());
                }
                Some(search::Stop::Faulty(fault)) => {
                    let (game, finding) = *fault;
                    self.outcome().game = Some(Arc::new(game));
                    return self.record([finding]).and(Err(Stop::Errors));
                }
                Some(search::Stop::Limit(error)) => return self.record([error]).and(Err(Stop::Errors)),
                Some(search::Stop::TooManyStates(error)) => {
                    self.conclude(tracker.answer(statistics));
                    return self.record([error]).or(Ok(())).and(Err(Stop::NoAnswer));
                }
            }
        }
    }

    /// Bounds the value of the start on the whole product.
    pub fn solve(&self, bounded: &Bounded, question: &Question) -> Answer {
        self.enter("solving");
        // Bounding the clocks may drop constants, which still count for the classes.
        let units = (!Arc::ptr_eq(&bounded.model, &bounded.game)).then(|| Units::of(&bounded.model));
        let question = &Question { units, ..question.clone() };
        self.conclude(solve::solve(&bounded.game, question, &self.budget, &|progress| self.observe(progress)))
    }

    fn conclude(&self, mut answer: Answer) -> Answer {
        let mut outcome = self.outcome();
        if answer.proof == Proof::Nothing {
            answer.proof = outcome.proof;
        }
        if !answer.interval.is_exact() {
            answer.interval = answer.interval.intersection(outcome.interval.clone());
        }
        (outcome.interval, outcome.proof, outcome.obstacle) = (answer.interval.clone(), answer.proof, answer.obstacle);
        outcome.statistics.retain(|(name, _)| answer.statistics.iter().all(|(newer, _)| newer != name));
        outcome.statistics.extend(answer.statistics.iter().cloned());
        answer
    }

    /// The observer to give a solver that bounds the value of the start.
    pub fn observe(&self, progress: Progress) {
        let mut outcome = self.outcome();
        outcome.phase = progress.phase;
        outcome.interval = outcome.interval.clone().intersection(progress.interval);
        if progress.proof != Proof::Nothing {
            outcome.proof = progress.proof;
        }
        self.watcher.iter().for_each(|watcher| watcher.notice(&outcome));
    }
}
