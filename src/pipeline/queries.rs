//! The stages that only UPPAAL's models have: the choice of a query, and its verdict.

use std::sync::Arc;

use super::{Options, Pipeline, Purpose, Stop};
use crate::diagnostic::Diagnostic;
use crate::model::Network;
use crate::solve::Question;
use crate::uppaal::{self, Request};

impl Pipeline {
    /// Says which query is meant, before the model is read. Otherwise it is the usual one.
    pub fn request(&self, request: Request) {
        self.request.get_or_init(|| request);
    }

    pub fn requested(&self) -> &Request {
        self.request.get_or_init(Request::default)
    }

    fn for_uppaal<'a>(&'a self, options: &'a Options) -> uppaal::Options<'a> {
        uppaal::Options { overrides: &options.overrides, start: options.start.as_deref(), request: self.requested() }
    }

    pub(super) fn check_uppaal(&self, text: &str, options: &Options) -> Result<(), Stop> {
        self.record(uppaal::check(text, self.for_uppaal(options), &self.budget)?)
    }

    pub(super) fn translate_uppaal(
        &self,
        text: &str,
        options: &Options,
    ) -> Result<(Arc<Network>, Vec<Diagnostic>), Stop> {
        let compilation = uppaal::compile(text, self.for_uppaal(options), &self.budget)?;
        self.outcome().asked = compilation.asked;
        match compilation.network {
            Some(network) => Ok((Arc::new(network), compilation.diagnostics)),
            None => self.record(compilation.diagnostics).and(Err(Stop::Errors)),
        }
    }

    /// Runs the front end for a picture, which needs no query and shows nothing that one adds.
    pub fn translate_as_written(&self, text: &str, options: &Options) -> Result<Arc<Network>, Stop> {
        if !uppaal::is_uppaal(text) {
            let (network, warnings) = self.translate(text, options)?;
            return self.record(warnings).and(Ok(network));
        }
        self.check_types(text, options)?;
        uppaal::without_query(text, self.for_uppaal(options), &self.budget)?.map(Arc::new).ok_or(Stop::Errors)
    }

    /// Bounds the value of the start as `wtgc solve` does, without the class.
    pub fn answer_query(&self, text: &str, options: &Options) -> Result<(), Stop> {
        let question = Question::default();
        self.answer(&self.prepare_for(text, options, &question, Purpose::Value)?, &question).map(drop)
    }

    /// A value that equals the time limit of `control_t*` may be an infimum that no strategy attains. The game whose
    /// goal counts only until then tells.
    pub fn settle_time_limit(&self, text: &str, options: &Options) {
        let is_open = |outcome: &super::Outcome| {
            outcome.asked.as_ref().is_some_and(uppaal::Asked::has_time_limit) && outcome.is_satisfied().is_none()
        };
        if !is_open(&self.outcome()) {
            return;
        }
        self.enter("comparing the value with the time limit");
        let timed = Pipeline::new(self.budget.clone());
        timed.request(Request { is_within_limit: true, ..self.requested().clone() });
        let verdict = timed.answer_query(text, options).ok().and_then(|()| timed.outcome().is_satisfied());
        self.outcome().asked.iter_mut().for_each(|asked| asked.is_in_time = verdict);
    }
}
