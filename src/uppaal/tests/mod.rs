//! Each expected value is worked out from the rules of docs/uppaal.md, in the comment beside it where that takes a step.

mod errors;
mod formats;
mod functions;
mod games;

use crate::budget::Budget;
use crate::diagnostic::{Diagnostic, Severity};
use crate::pipeline::{Options, Outcome, Pipeline};
use crate::uppaal::{Appendix, Choice, Request};

fn run(model: &str, query: &str, minimize: Option<&str>) -> Outcome {
    let choice = match query {
        "" => Choice::Usual,
        text => Choice::Given(Appendix { text: text.to_owned(), origin: model.len() + 1 }),
    };
    let (pipeline, options) = (Pipeline::new(Budget::unlimited()), Options::default());
    pipeline.request(Request { choice, minimize: minimize.map(str::to_owned), ..Request::default() });
    // The front end recurses as deep as its limits allow, for which the command has a large stack too.
    std::thread::scope(|scope| {
        let work = || pipeline.answer_query(model, &options).map(|()| pipeline.settle_time_limit(model, &options));
        drop(std::thread::Builder::new().stack_size(64 << 20).spawn_scoped(scope, work));
    });
    std::mem::take(&mut pipeline.outcome())
}

fn errors(outcome: &Outcome) -> Vec<&Diagnostic> {
    outcome.findings.iter().map(|it| &it.diagnostic).filter(|it| it.severity == Severity::Error).collect()
}

#[track_caller]
fn holds(model: &str, query: &str) -> bool {
    let outcome = run(model, query, None);
    assert_eq!(errors(&outcome), [] as [&Diagnostic; 0], "{query}");
    outcome.is_satisfied().expect(query)
}

#[track_caller]
fn value(model: &str, query: &str, minimize: Option<&str>) -> String {
    let outcome = run(model, query, minimize);
    assert!(errors(&outcome).is_empty() && outcome.interval.is_exact(), "{outcome:#?}");
    outcome.interval.upper.to_string()
}

/// A process with one edge, from `a` to `b`.
fn one_edge(declarations: &str, labels: &str) -> String {
    format!("{declarations}\nprocess P() {{ state a, b; init a; trans a -> b {{ {labels} }}; }}\nsystem P;")
}
