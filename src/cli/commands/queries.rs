//! `wtgc queries`: the verdict on each query of a UPPAAL model, a line each.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use serde_json::{Map, Value as Json};

use crate::budget::Budget;
use crate::cli::options::{ModelOptions, RunOptions};
use crate::cli::session::Session;
use crate::cli::{Exit, memory, watch};
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::pipeline::{Outcome, Pipeline};
use crate::report::{json, number, plain};
use crate::solve::Interval;
use crate::uppaal::{self, Choice, Request};

const TICK: Duration = Duration::from_millis(20);

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    run: RunOptions,
}

pub fn run(Arguments { model, mut run }: Arguments) -> Exit {
    // The time limit is for each query.
    let timeout = std::mem::replace(&mut run.limits.timeout, Duration::MAX);
    watch::run(model, run, move |session| answer_all(session, timeout))
}

fn answer_all(session: &Session, timeout: Duration) -> Result<(), Exit> {
    let (text, options) = (session.read()?, session.model.for_compiler());
    let usage = |message, help| Err(session.fail(Diagnostic::error(Code::WrongUsage, message).with_help(help)));
    if !uppaal::is_uppaal(text) {
        return usage("only a UPPAAL model has queries", "`wtgc MODEL` solves a `.wtg` model");
    }
    if session.model.query.query.is_some() {
        return usage("`wtgc queries` answers all queries", "`wtgc MODEL --query QUERY` answers one");
    }
    session.pipeline.check_types(text, &options)?;
    let request = session.pipeline.requested();
    let queries = uppaal::queries(text, request);
    if queries.is_empty() {
        return Err(session.fail(uppaal::no_query()));
    }
    let mut shown: Vec<Diagnostic> =
        session.pipeline.outcome().findings.iter().map(|it| it.diagnostic.clone()).collect();
    let (mut rows, mut result) = (Vec::new(), Ok(()));
    for (number, query) in (1..).zip(queries) {
        session.pipeline.enter("answering the queries");
        let pipeline = Pipeline::new(session.options.limits.budget());
        pipeline.request(Request { choice: Choice::Number(number), ..request.clone() });
        let limit = limited(session, pipeline.budget(), timeout, || {
            if pipeline.answer_query(text, &options).is_ok() {
                pipeline.settle_time_limit(text, &options);
            }
        });
        let mut outcome = pipeline.outcome();
        let (verdict, reason) = verdict(&outcome, limit);
        result = match verdict {
            "failed" => Err(Exit::Failed),
            "undecided" => result.and(Err(Exit::NoAnswer)),
            _ => result,
        };
        outcome.findings.retain(|finding| verdict != "skipped" && !shown.contains(&finding.diagnostic));
        shown.extend(outcome.findings.iter().map(|finding| finding.diagnostic.clone()));
        session.show(&outcome);

        let weighed = outcome.asked.as_ref().and_then(|asked| asked.weighed.as_ref());
        let value = weighed.filter(|_| outcome.interval != Interval::UNKNOWN).map(|weighed| match &outcome.interval {
            exact if exact.is_exact() => format!("{weighed} {}", number::exact(&exact.upper)),
            bounds => format!("{weighed} in {}", number::interval(bounds)),
        });
        let details: String = reason.iter().chain(&value).map(|detail| format!(" ({detail})")).collect();
        session.print(&(plain(&format!("{number}. {query}: {verdict}{details}")) + "\n"));

        let mut row = Map::from_iter([("number".to_owned(), number.into()), ("query".to_owned(), query.into())]);
        row.insert("satisfied".into(), outcome.is_satisfied().filter(|_| reason.is_none()).into());
        row.insert("verdict".into(), verdict.into());
        row.insert("reason".into(), reason.into());
        row.insert(
            "value".into(),
            (!["skipped", "failed"].contains(&verdict)).then(|| json::interval(&outcome.interval)).into(),
        );
        rows.push(Json::Object(row));
        session.set_json("queries", rows.clone().into());
    }
    if result == Err(Exit::NoAnswer) {
        let error = Diagnostic::error(Code::NoAnswer, "not every query could be decided");
        session.fail(error.with_help("allow each more with `--timeout SECONDS` or `--max-memory SIZE`"));
    }
    result
}

/// A word for the outcome, and why it is no answer.
fn verdict(outcome: &Outcome, limit: Option<&str>) -> (&'static str, Option<String>) {
    let error = outcome.findings.iter().map(|it| &it.diagnostic).find(|it| it.severity == Severity::Error);
    match (error, outcome.is_satisfied()) {
        (Some(error), _) if error.code == Code::UnansweredQuery => ("skipped", Some(error.message.clone())),
        (Some(error), _) => ("failed", Some(error.message.clone())),
        (None, Some(true)) => ("satisfied", None),
        (None, Some(false)) => ("not satisfied", None),
        (None, None) => ("undecided", Some(limit.unwrap_or("the bounds that could be proved do not tell").to_owned())),
    }
}

/// Runs `work`, and cancels it at the time limit, or short of the memory limit that would end the whole run.
fn limited(session: &Session, budget: &Budget, timeout: Duration, work: impl FnOnce()) -> Option<&'static str> {
    let allowed = session.options.limits.memory();
    // What the last query has freed may not have gone back to the system.
    let (began, most) = (Instant::now(), (allowed / 4 * 3).max(memory::in_use() + allowed / 16));
    let (working, end) = mpsc::channel::<()>();
    thread::scope(|scope| {
        let watcher = thread::Builder::new().spawn_scoped(scope, move || {
            while end.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                if began.elapsed() >= timeout || memory::in_use() > most {
                    budget.cancel();
                    return Some(if began.elapsed() >= timeout { "out of time" } else { "out of memory" });
                }
            }
            None
        });
        let Ok(watcher) = watcher else { return Some("the system refused to start a thread") };
        work();
        drop(working);
        watcher.join().ok().flatten()
    })
}
