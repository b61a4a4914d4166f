//! The one path from text to value, shared by the command, the library and the language server.
//!
//! Each stage records what it finds in the [`Outcome`], which another thread may read while the stage runs.

mod allow;
mod answer;
mod classify;
mod infinity;
mod outcome;
mod queries;
mod repair;
mod route;
mod strategies;
pub mod typed;
mod values;

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use allow::Allowances;
pub use outcome::Outcome;
use repair::Input;
pub use route::{Prepared, Purpose, Route};
pub use strategies::Strategies;

use crate::analysis::{self, Bounded, Coverage};
use crate::budget::{Budget, Interrupted};
pub use crate::compile::Options;
use crate::compile::{self, Symbols};
use crate::diagnostic::{Diagnostic, Severity};
use crate::game::product::{Extent, Product};
use crate::game::{Finding, Game};
use crate::model::{Evaluated, Network};
use crate::uppaal;

/// Why a stage gave no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// They are among the findings.
    Errors,
    Interrupted,
    /// The method cannot go on, through no fault of the model. The outcome says why.
    NoAnswer,
}

impl From<Interrupted> for Stop {
    fn from(_: Interrupted) -> Stop {
        Stop::Interrupted
    }
}

/// How hard to try for the classes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// A fixed count of work, so that a value is not held up and the output is the same on every machine.
    Brief,
    Full,
}

/// Told of each phase and each bound as it comes, where no other thread can read the [`Outcome`].
pub trait Watcher: std::fmt::Debug + Send + Sync {
    fn notice(&self, outcome: &Outcome);
}

#[derive(Debug)]
pub struct Pipeline {
    budget: Budget,
    allowances: OnceLock<Allowances>,
    input: OnceLock<Option<Input>>,
    /// Notes that only a full check shows.
    remarks: OnceLock<Vec<Finding>>,
    request: OnceLock<uppaal::Request>,
    /// The product of a model that was prepared without it.
    completed: OnceLock<Bounded>,
    outcome: Mutex<Outcome>,
    pub watcher: Option<Box<dyn Watcher>>,
}

impl Pipeline {
    /// A pipeline serves one text.
    pub fn new(budget: Budget) -> Pipeline {
        Pipeline {
            budget,
            allowances: OnceLock::new(),
            input: OnceLock::new(),
            remarks: OnceLock::new(),
            request: OnceLock::new(),
            completed: OnceLock::new(),
            outcome: Mutex::default(),
            watcher: None,
        }
    }

    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    pub fn outcome(&self) -> MutexGuard<'_, Outcome> {
        self.outcome.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The outcome, unless a stage is changing it just now.
    pub fn try_outcome(&self) -> Option<MutexGuard<'_, Outcome>> {
        self.outcome.clear_poison();
        self.outcome.try_lock().ok()
    }

    pub fn enter(&self, phase: &'static str) {
        let mut outcome = self.outcome();
        outcome.phase = phase;
        self.watcher.iter().for_each(|watcher| watcher.notice(&outcome));
    }

    /// Keeps the findings that are not allowed, and fails if one is an error.
    pub fn record(&self, findings: impl IntoIterator<Item = impl Into<Finding>>) -> Result<(), Stop> {
        let is_silenced = |finding: &Finding| self.allowances.get().is_some_and(|allowed| allowed.silence(finding));
        let findings: Vec<Finding> = findings.into_iter().map(Into::into).filter(|it| !is_silenced(it)).collect();
        let has_errors = findings.iter().any(|finding| finding.diagnostic.severity == Severity::Error);
        self.outcome().findings.extend(findings);
        if has_errors { Err(Stop::Errors) } else { Ok(()) }
    }

    /// A pipeline for the later stages of a text that another one has prepared.
    pub fn resuming(budget: Budget, text: &str, options: &Options) -> Pipeline {
        let pipeline = Pipeline::new(budget);
        pipeline.obey_allow_comments(text);
        pipeline.input.get_or_init(|| Input::worth_keeping(text, options));
        pipeline
    }

    /// Returns the warnings about the comments.
    fn obey_allow_comments(&self, text: &str) -> Vec<Diagnostic> {
        let (allowances, warnings) = Allowances::read(text);
        self.allowances.get_or_init(|| allowances);
        warnings
    }

    /// Finds the errors of syntax, names and types, without exploring the model.
    pub fn check_types(&self, text: &str, options: &Options) -> Result<(), Stop> {
        if uppaal::is_uppaal(text) {
            self.enter("compiling");
            self.record(self.obey_allow_comments(text))?;
            return self.check_uppaal(text, options);
        }
        self.check_names(text, options)?.1
    }

    /// As [`check_types`](Self::check_types), with what each name stands for even if there are errors.
    pub fn check_names(&self, text: &str, options: &Options) -> Result<(Symbols, Result<(), Stop>), Stop> {
        self.enter("compiling");
        self.record(self.obey_allow_comments(text))?;
        let checked = compile::check(text, options, &self.budget)?;
        Ok((checked.symbols, self.record(checked.diagnostics)))
    }

    /// Runs the front end. Its warnings are returned, since they wait until the model is seen to have no faults.
    pub fn translate(&self, text: &str, options: &Options) -> Result<(Arc<Network>, Vec<Diagnostic>), Stop> {
        self.enter("compiling");
        self.record(self.obey_allow_comments(text))?;
        if uppaal::is_uppaal(text) {
            return self.translate_uppaal(text, options);
        }
        let compilation = compile::compile(text, options, &self.budget)?;
        match compilation.network {
            Some(network) => Ok((Arc::new(network), compilation.diagnostics)),
            None => self.record(compilation.diagnostics).and(Err(Stop::Errors)),
        }
    }

    /// Records a limit that was passed as an error.
    pub fn within_limits<T>(&self, result: Evaluated<T>) -> Result<T, Stop> {
        result.or_else(|fault| self.record(fault.diagnostic()?).and(Err(Stop::Errors)))
    }

    /// Compiles the model, writes out its product, and looks for modelling mistakes.
    pub fn compile(&self, text: &str, options: &Options) -> Result<Arc<Game>, Stop> {
        let (network, warnings) = self.translate(text, options)?;
        self.inspect(
            self.within_limits(Product::of(&network, Extent::Reachable, &self.budget))?,
            warnings,
            options,
            false,
        )
    }

    /// Records the faults of a product, or else the front end's warnings and the modelling mistakes.
    fn inspect(
        &self,
        product: Product,
        warnings: Vec<Diagnostic>,
        options: &Options,
        is_brief: bool,
    ) -> Result<Arc<Game>, Stop> {
        let game = self.admit_product(product)?;
        self.record(warnings)?;
        self.enter("looking for modelling mistakes");
        let mut lints = analysis::lints(&game, options.start.is_some(), is_brief, &self.budget);
        self.remarks.get_or_init(|| lints.extract_if(.., |lint| lint.diagnostic.severity == Severity::Note).collect());
        self.record(lints)?;
        Ok(game)
    }

    fn admit_product(&self, product: Product) -> Result<Arc<Game>, Stop> {
        let game = Arc::new(product.game);
        self.outcome().game = Some(game.clone());
        self.record(product.errors).and(Ok(game))
    }

    /// Gives every clock a bound where that keeps the values, or refuses the model.
    pub fn bound(&self, model: &Arc<Game>, coverage: Coverage) -> Result<Bounded, Stop> {
        self.enter("bounding the clocks");
        self.admit(analysis::bounded(model, coverage, &self.budget)?)
    }

    fn admit(&self, bounded: Result<Bounded, Vec<Finding>>) -> Result<Bounded, Stop> {
        bounded.map_err(|refusals| {
            self.outcome().findings.extend(refusals);
            Stop::Errors
        })
    }

    /// All that comes before the classes, and before the solvers on the whole product.
    pub fn prepare(&self, text: &str, options: &Options) -> Result<Bounded, Stop> {
        self.input.get_or_init(|| Input::worth_keeping(text, options));
        self.bound(&self.compile(text, options)?, Coverage::Reachable)
    }
}
