//! The value of the start, and the value functions.

use std::sync::Arc;

use serde_json::{Value as Json, json};

use super::input::Input;
use super::progress::standing;
use super::{Failure, Host, Reply, problems};
use crate::game::Game;
use crate::pipeline::Purpose;
use crate::report::{names, plain, plot, summary, values};
use crate::solve::{self, LocationValues, ModelValues, Progress, Question};

pub fn solve(model: &Input, host: Host) -> Reply {
    let question = model.question()?;
    let run = model.watched_run(&question, host)?;
    let (pipeline, text) = (&run.pipeline, run.text());
    let prepared = run.or_fail(pipeline.prepare_for(text, &run.options, &question, Purpose::Value))?;
    // The editor has shown these.
    pipeline.outcome().findings.clear();
    let answer = run.or_fail(pipeline.answer(&prepared, &question))?;
    pipeline.settle_time_limit(text, &run.options);
    if let Some(bounded) = &prepared.bounded {
        pipeline.explain_infinity(bounded, &answer.interval);
    }
    let (problems, outcome) = (problems::list(&run, |_| true), pipeline.outcome());
    Ok(json!({
        "standing": standing(&outcome, &question),
        "answered": question.is_answered_by(&answer.interval),
        "statistics": summary::statistics(&outcome),
        "problems": problems,
    }))
}

/// The value of every configuration. The page asks for the plots of a few states at a time.
pub struct Functions {
    game: Arc<Game>,
    /// Without its locations, which are in `states`.
    found: ModelValues,
    /// The start is the first.
    states: Vec<LocationValues>,
}

impl Functions {
    pub fn new(model: &Input, host: Host) -> Result<Functions, Failure> {
        const PHASE: &str = "computing the value functions";
        let question = Question { threshold: None, ..model.question()? };
        let run = model.watched_run(&question, host)?;
        let pipeline = &run.pipeline;
        run.or_fail(pipeline.prepare(run.text(), &run.options))?;
        let (bounded, listed) = run.or_fail(pipeline.prepare_everywhere(run.text(), &run.options))?;
        pipeline.enter(PHASE);
        let observer =
            |it: ModelValues| pipeline.observe(Progress { phase: PHASE, interval: it.start, proof: it.proof });
        let found = solve::model_values(&bounded, |id| id.index() < listed, &question, pipeline.budget(), &observer);
        let (mut found, game) = (run.or_fail(found)?, bounded.model);
        let mut states = std::mem::take(&mut found.locations);
        states.sort_by_key(|state| state.location != game.start.location);
        Ok(Functions { game, found, states })
    }

    pub fn list(&self) -> Json {
        let states = self.states.iter().map(|state| plain(&names::location(&self.game, state.location)));
        json!({ "states": states.collect::<Json>(), "coverage": values::coverage_name(self.found.coverage) })
    }

    pub fn plots(&self, indices: &[usize]) -> Json {
        let plot = |state: &LocationValues| {
            let alone = ModelValues { locations: vec![state.clone()], ..self.found.clone() };
            let svg = (!self.game.clocks.is_empty()).then(|| plot::svg(&self.game, &[state]));
            json!({ "svg": svg, "formulas": values::text(&self.game, &alone).trim() })
        };
        indices.iter().filter_map(|&index| self.states.get(index)).map(plot).collect()
    }
}
