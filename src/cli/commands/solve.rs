//! `wtgc solve`: the class, and the value of the start.

use crate::cli::options::{ModelOptions, QuestionOptions, RunOptions};
use crate::cli::{Exit, watch};
use crate::pipeline::Purpose;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    question: QuestionOptions,
    #[command(flatten)]
    run: RunOptions,
}

pub fn run(Arguments { model, question, run }: Arguments) -> Exit {
    watch::run(model, run, move |session| {
        let question = session.ask(&question)?;
        let prepared = session.prepare_for(&question, Purpose::Value)?;
        let answer = session.answer(&prepared, &question)?;
        if let Some(bounded) = prepared.bounded.as_ref().filter(|_| question.horizon.is_none()) {
            session.pipeline.explain_infinity(bounded, &answer.interval);
        }
        match question.threshold.and_then(|threshold| answer.interval.is_at_most(&threshold)) {
            Some(false) => Err(Exit::DoesNotHold),
            _ => Ok(()),
        }
    })
}
