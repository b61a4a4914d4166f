//! The library's interface: compile a model, check it, solve it. All of it must keep working, so it is kept small.

use std::fmt;

use crate::analysis::Class;
use crate::budget::Budget;
use crate::diagnostic::Severity;
use crate::game::{Finding, Game};
use crate::geometry::{Rational, Value};
use crate::pipeline::{Effort, Options, Pipeline, Prepared, Purpose};
use crate::report::{Document, Selection, human};
use crate::solve::Question;

/// How to compile a model.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CompileOptions {
    /// What diagnostics call the model, such as the name of its file.
    pub name: Option<String>,
    /// The names of constants, each with the expression that overrides it, as `-D` takes them.
    pub definitions: Vec<(String, String)>,
    /// Another start, as `--at` takes it: `road:x=2/3,n=1`.
    pub start: Option<String>,
    /// Look for faults and warnings with a fixed count of work, as `wtgc solve` does, and not in all that plays reach.
    /// A network that is too large to multiply out can then be solved, if none of its weights is negative.
    pub on_the_fly: bool,
}

/// What to find out about the value.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SolveOptions {
    /// Bounds this close are enough. Without it: exact where iteration settles, and otherwise within 10⁻⁶.
    pub precision: Option<Rational>,
    /// Stop as soon as the bounds tell whether the value is at most this.
    pub threshold: Option<Rational>,
    /// Min must arrive within this many moves.
    pub horizon: Option<u64>,
}

/// Stops calls from another thread. The library sets no limit of its own on time or memory, and outside the
/// almost-divergent class [`Model::solve`] may never end by itself.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Budget);

impl Cancellation {
    /// Makes every call that was given this value, or a clone of it, return soon with what it has.
    pub fn cancel(&self) {
        self.0.cancel();
    }
}

/// An error, a warning or a note. `Display` draws it on the model's source, without colour.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagnostic {
    /// How grave it is.
    pub severity: Severity,
    /// A stable code, such as `W0301`, which `wtgc explain` describes.
    pub code: &'static str,
    /// What is the matter, in one line.
    pub message: String,
    /// The line and the column that it points at, counted from 1.
    pub position: Option<(usize, usize)>,
    drawn: String,
}

impl Diagnostic {
    fn all(document: &Document, findings: &[Finding], game: Option<&Game>) -> Vec<Diagnostic> {
        let convert = |finding: &Finding| {
            let diagnostic = &finding.diagnostic;
            let position = diagnostic.labels.first().map(|label| document.position(label.span.start));
            Diagnostic {
                severity: diagnostic.severity,
                code: diagnostic.code.as_str(),
                message: diagnostic.message.clone(),
                position: position.map(|position| (position.line, position.column)),
                drawn: human::drawn(document, finding, game, false),
            }
        };
        let mut selection = Selection::default();
        findings.iter().filter(|finding| selection.admits(&finding.diagnostic)).map(convert).collect()
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.drawn.trim_end())
    }
}

/// Why there is no [`Model`].
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CompileError {
    /// The model has errors. The list holds its warnings too, and at most twenty errors.
    #[error("{}", .0.iter().map(Diagnostic::to_string).collect::<Vec<_>>().join("\n\n"))]
    Invalid(Vec<Diagnostic>),
    /// [`Cancellation::cancel`] was called.
    #[error("the compilation was cancelled")]
    Cancelled,
}

/// The classes of a game. Each is `None` if it was not decided, for being cancelled or having too many regions.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Classification {
    /// The class by the weights of cycles in the long run, which is what the solver's promises rest on.
    pub class: Option<Class>,
    /// The class by the weight of one turn of each cycle. It is never the better of the two.
    pub per_cycle_class: Option<Class>,
    /// The cycles that keep the game from being divergent.
    pub diagnostics: Vec<Diagnostic>,
}

/// Proved bounds on the value of the start. They hold even if the call was cancelled.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// The value is at least this.
    pub lower: Value,
    /// The value is at most this.
    pub upper: Value,
    /// The bounds are as close as was asked, or decide the threshold.
    pub is_answered: bool,
    /// The errors that stopped the solver, such as a fault that [`CompileOptions::on_the_fly`] left for it to find.
    pub diagnostics: Vec<Diagnostic>,
}

impl Solution {
    /// The value itself, if the bounds meet.
    pub fn exact(&self) -> Option<&Value> {
        (self.lower == self.upper).then_some(&self.upper)
    }
}

/// A model without errors.
#[derive(Debug)]
pub struct Model {
    document: Document,
    options: Options,
    prepared: Prepared,
    warnings: Vec<Diagnostic>,
}

impl Model {
    /// Compiles the text of a `.wtg` file, or of a UPPAAL file with its usual query.
    pub fn compile(text: &str, options: &CompileOptions, cancellation: &Cancellation) -> Result<Model, CompileError> {
        let document = Document::new(options.name.as_deref().unwrap_or("<model>"), text);
        let pipeline = Pipeline::new(cancellation.0.clone());
        let is_brief = options.on_the_fly;
        let options = Options { overrides: options.definitions.clone(), start: options.start.clone() };
        let result = if is_brief {
            pipeline.prepare_for(text, &options, &Question::default(), Purpose::Value)
        } else {
            pipeline.prepare(text, &options).map(Prepared::from)
        };
        let outcome = pipeline.outcome();
        let diagnostics = Diagnostic::all(&document, &outcome.findings, outcome.game.as_deref());
        match result {
            Ok(prepared) => Ok(Model { document, options, prepared, warnings: diagnostics }),
            Err(_) if outcome.count(Severity::Error) > 0 => Err(CompileError::Invalid(diagnostics)),
            Err(_) => Err(CompileError::Cancelled),
        }
    }

    /// Likely mistakes, such as dead ends and edges that can never be taken: at most ten of each code.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Decides the classes of the game.
    pub fn check(&self, cancellation: &Cancellation) -> Classification {
        let pipeline = Pipeline::resuming(cancellation.0.clone(), self.document.source.text(), &self.options);
        if let Ok(bounded) = pipeline.complete(&self.prepared) {
            pipeline.outcome().game = Some(bounded.model.clone());
            pipeline.classify(bounded, Effort::Full, None);
        }
        let outcome = pipeline.outcome();
        let diagnostics = Diagnostic::all(&self.document, &outcome.findings, outcome.game.as_deref());
        Classification { class: outcome.class, per_cycle_class: outcome.per_cycle_class, diagnostics }
    }

    /// Bounds the value of the start, on rayon's current pool of threads.
    pub fn solve(&self, options: &SolveOptions, cancellation: &Cancellation) -> Solution {
        let precision = options.precision.clone().map(|precision| precision.max(Rational::ZERO));
        let (threshold, horizon) = (options.threshold.clone(), options.horizon);
        let question = Question { precision, threshold, horizon, ..Question::default() };
        let pipeline = Pipeline::new(cancellation.0.clone());
        let answer = pipeline.answer(&self.prepared.for_question(&question), &question);
        let outcome = pipeline.outcome();
        let interval = answer.map_or_else(|_| outcome.interval.clone(), |answer| answer.interval);
        let diagnostics = Diagnostic::all(&self.document, &outcome.findings, outcome.game.as_deref());
        let is_answered = diagnostics.is_empty() && question.is_answered_by(&interval);
        Solution { is_answered, lower: interval.lower, upper: interval.upper, diagnostics }
    }
}
