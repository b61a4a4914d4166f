//! Runs the pipeline on a text: the quick check, and then the slow stages, each with its own count of work.

use super::text::Text;
use crate::analysis::{Class, Coverage};
use crate::budget::Budget;
use crate::compile::Symbols;
use crate::diagnostic::{Diagnostic, Severity};
use crate::game::Finding;
use crate::pipeline::{Effort, Options, Outcome, Pipeline, Prepared, Stop};
use crate::report::{names, values};
use crate::solve::{self, Interval, ModelValues, Question};
use crate::source::Span;

/// A second or two.
const STAGE_WORK: u64 = 15_000_000;
const FUNCTIONS_WORK: u64 = 2_000_000;
const MOST_LOCATIONS_WITH_FUNCTIONS: usize = 500;
const MOST_DIAGNOSTICS: usize = 200;

/// What is known without exploring the model.
#[derive(Default)]
pub struct Checked {
    pub diagnostics: Vec<Diagnostic>,
    pub symbols: Symbols,
}

impl Checked {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
    }
}

/// What the slow stages have found so far.
#[derive(Clone, Default)]
pub struct Analysis {
    pub diagnostics: Option<Vec<Diagnostic>>,
    pub class: Option<Class>,
    pub value: Option<Interval>,
    /// The table of each location's value function, with its name in its declaration.
    pub functions: Vec<(Span, String)>,
    pub functions_cover_reachable_only: bool,
}

pub fn check(text: &Text) -> Checked {
    let pipeline = Pipeline::new(Budget::unlimited().with_work(STAGE_WORK));
    let symbols =
        pipeline.check_names(text.as_str(), &Options::default()).map(|(symbols, _)| symbols).unwrap_or_default();
    let mut diagnostics = Vec::new();
    gather(&mut diagnostics, &pipeline.outcome(), text);
    Checked { diagnostics, symbols }
}

/// Calls `report` after each stage.
pub fn analyse(text: &Text, budget: &Budget, report: &dyn Fn(Analysis)) {
    let options = Options::default();
    let pipeline = Pipeline::new(budget.with_work(STAGE_WORK));
    let prepared = pipeline.prepare(text.as_str(), &options);
    let is_large = matches!(prepared, Err(Stop::Interrupted));
    let mut analysis = Analysis::default();
    let mut conclude = |pipeline: &Pipeline| {
        let outcome = pipeline.outcome();
        gather(analysis.diagnostics.get_or_insert_default(), &outcome, text);
        analysis.class = analysis.class.or(outcome.class);
        analysis.value = Some(outcome.interval.clone()).filter(|interval| *interval != Interval::UNKNOWN);
        report(analysis.clone());
    };
    if is_large {
        let pipeline = Pipeline::new(budget.with_work(STAGE_WORK));
        if pipeline.answer_query(text.as_str(), &options) != Err(Stop::Interrupted) && budget.spend(0).is_ok() {
            conclude(&pipeline);
        }
        return;
    }
    conclude(&pipeline);
    let Ok(bounded) = prepared else { return };
    let next_stage = || {
        let pipeline = Pipeline::resuming(budget.with_work(STAGE_WORK), text.as_str(), &options);
        pipeline.outcome().game = Some(bounded.model.clone());
        pipeline
    };

    let pipeline = next_stage();
    pipeline.classify(&bounded, Effort::Full, None);
    // That a game is too large to classify is no fault of the model.
    pipeline.outcome().findings.retain(|finding| finding.diagnostic.severity != Severity::Error);
    conclude(&pipeline);

    let pipeline = next_stage();
    let question = Question::default();
    // The outcome has the bounds, or why there are none.
    let _ = pipeline.answer(&Prepared::from(bounded.clone()).for_question(&question), &question);
    conclude(&pipeline);

    if bounded.model.locations.len() <= MOST_LOCATIONS_WITH_FUNCTIONS
        && add_functions(&mut analysis, text, budget).is_ok()
    {
        report(analysis);
    }
}

fn add_functions(analysis: &mut Analysis, text: &Text, budget: &Budget) -> Result<(), Stop> {
    let pipeline = Pipeline::new(budget.with_work(FUNCTIONS_WORK));
    let (bounded, listed) = pipeline.prepare_everywhere(text.as_str(), &Options::default())?;
    let (model, question) = (&bounded.model, Question::default());
    let found = solve::model_values(&bounded, |id| id.index() < listed, &question, pipeline.budget(), &|_| {})?;
    analysis.functions_cover_reachable_only = found.coverage == Coverage::Reachable;
    for entry in &found.locations {
        let declaration = &model.declarations.locations[model.location(entry.location).declaration as usize];
        let alone =
            ModelValues { locations: vec![entry.clone()], start: found.start.clone(), statistics: Vec::new(), ..found };
        analysis.functions.push((declaration.name, values::text(model, &alone).trim().to_owned()));
    }
    Ok(())
}

/// Adds the gravest findings of a stage, with their traces as notes.
fn gather(diagnostics: &mut Vec<Diagnostic>, outcome: &Outcome, text: &Text) {
    let mut findings: Vec<&Finding> = outcome.findings.iter().collect();
    findings.sort_by_key(|finding| finding.diagnostic.severity);
    diagnostics.extend(findings.iter().take(MOST_DIAGNOSTICS).map(|finding| {
        let mut diagnostic = finding.diagnostic.clone();
        if let Some((trace, game)) = finding.trace.as_ref().zip(outcome.game.as_ref())
            && !trace.moves.is_empty()
        {
            let steps = names::play(game, trace, |offset| text.position(offset as usize).line as usize + 1);
            diagnostic.notes.push(format!("a play that gets there:\n{}", steps.join("\n")));
        }
        diagnostic
    }));
    if let Some(last) = diagnostics.last_mut().filter(|_| findings.len() > MOST_DIAGNOSTICS) {
        last.notes.push(format!("{} more diagnostics are not shown", findings.len() - MOST_DIAGNOSTICS));
    }
}
