//! From the tree to a network: names, types, templates, functions, and the game that a query asks about.
//!
//! Each process is compiled by itself, with its parameters as constants, so types and ranges are always known.

mod arguments;
mod assignments;
mod built_in;
mod calls;
mod conversions;
mod edges;
mod emit;
mod expressions;
mod functions;
mod goal;
mod locations;
mod operators;
mod processes;
mod scope;
mod storage;
mod types;
mod updates;
mod value;
mod variables;
mod weights;
mod written;

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use weights::Weighed;

use super::limits::{MAX_ERRORS, too_large};
use super::syntax::Document;
use super::syntax::query::Formula;
use super::syntax::tree::{Declaration, Name};
use crate::budget::{Budget, Interrupted};
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::geometry::{ClockSet, Rational};
use crate::model::{Declarations, Evaluated, ExpressionId, Fault, Network, Rules};
use crate::source::Span;
use scope::{Meaning, Table, View};

/// What to make of a document.
pub struct Task<'a> {
    /// Without one, the model is only checked.
    pub formula: Option<(&'a Formula, Span)>,
    pub weighed: Weighed,
    /// The goal counts only until the time limit of `control_t*`.
    pub is_within_limit: bool,
    pub arguments: &'a super::arguments::Arguments,
}

#[derive(Default)]
pub struct Lowered {
    /// `None` if there are errors.
    pub network: Option<Network>,
    pub diagnostics: Vec<Diagnostic>,
    /// Whether the model has what the task weighs.
    pub has_weights: bool,
    pub time_limit: Option<Rational>,
}

struct Lowering<'a> {
    task: &'a Task<'a>,
    budget: &'a Budget,
    diagnostics: Vec<Diagnostic>,
    /// The processes of a template would repeat its diagnostics.
    reported: FxHashSet<(Code, Option<Span>)>,
    errors: usize,

    network: Network,
    declarations: Declarations,
    /// Indices into `declarations`, by the spans of what is declared.
    declared: FxHashMap<(Span, Option<Span>), u32>,
    /// By slot.
    start: Vec<i64>,
    /// By expression.
    facts: Vec<emit::Facts>,

    globals: Table<'a>,
    processes: Vec<processes::Process<'a>>,
    /// The processes of each name on the `system` line, by their arguments.
    families: FxHashMap<Arc<str>, FxHashMap<Vec<i64>, usize>>,
    /// Parameters, local variables and the names that `select` and quantifiers bind, innermost last.
    bound: Vec<(Name, Meaning<'a>)>,
    view: View,
    /// Only queries and `--at` name processes.
    sees_processes: bool,
    functions: Vec<calls::Function<'a>>,
    frame: Option<functions::Frame>,

    references: written::References,
    /// What may be assigned in the model or template being declared.
    written: Rc<written::Names>,
    /// The same for each function and template, by the span of its name.
    written_by: FxHashMap<Span, Rc<written::Names>>,

    weights: weights::Weights,
    read_clocks: ClockSet,
    /// Clocks that do not just run and get reset, with where and how. That is harmless if nothing reads them.
    irregular: Vec<(ExpressionId, Span, &'static str)>,
    meta_slots: Vec<usize>,
    /// The locations in which Max is about to choose a branch.
    branchings: Vec<crate::model::LocalLocationId>,

    /// Counted against the limits.
    size: usize,
    elements: u64,
    local_elements: u64,
    depth: u16,
    excess_clock: Option<Span>,
}

pub fn lower(document: &Document, task: &Task, budget: &Budget) -> Result<Lowered, Interrupted> {
    let references = written::References::of(&document.declarations);
    let mut lowering = Lowering {
        task,
        budget,
        diagnostics: Vec::new(),
        reported: FxHashSet::default(),
        errors: 0,
        network: Network { rules: Rules::Uppaal, ..Network::default() },
        declarations: Declarations::default(),
        declared: FxHashMap::default(),
        start: Vec::new(),
        facts: Vec::new(),
        globals: Table::default(),
        processes: Vec::new(),
        families: FxHashMap::default(),
        bound: Vec::new(),
        view: View::GLOBAL,
        sees_processes: false,
        functions: Vec::new(),
        frame: None,
        written: Rc::new(references.written(|survey| survey.declarations(&document.declarations))),
        references,
        written_by: FxHashMap::default(),
        weights: weights::Weights::new(task.weighed.clone()),
        read_clocks: ClockSet::EMPTY,
        irregular: Vec::new(),
        meta_slots: Vec::new(),
        branchings: Vec::new(),
        size: 0,
        elements: 0,
        local_elements: 0,
        depth: 0,
        excess_clock: None,
    };
    let result = lowering.model(document);
    let is_built = result.is_ok() && lowering.errors == 0;
    let time_limit = result.or_else(|fault| {
        fault.diagnostic().map(|error| {
            error.and_then(|error| {
                lowering.report(error);
                None
            })
        })
    })?;
    let has_weights = lowering.weights.exist();
    Ok(Lowered {
        network: is_built.then_some(lowering.network),
        diagnostics: lowering.diagnostics,
        has_weights,
        time_limit,
    })
}

impl<'a> Lowering<'a> {
    fn report(&mut self, diagnostic: Diagnostic) {
        if self.reported.insert((diagnostic.code, diagnostic.labels.first().map(|label| label.span))) {
            self.errors += usize::from(diagnostic.severity == Severity::Error);
            self.diagnostics.push(diagnostic);
        }
    }

    /// Reports an error, so that the work can go on. It still fails at a limit or an interruption.
    fn attempt<T>(&mut self, result: Evaluated<T>) -> Evaluated<Option<T>> {
        match result {
            Ok(value) => return Ok(Some(value)),
            Err(Fault::Error(mut error)) => {
                error.notes.extend(self.view.process.map(|(index, _)| self.processes[index].note()));
                self.report(*error);
            }
            Err(Fault::Unknown) if self.errors > 0 => {}
            Err(fault) => return Err(fault),
        }
        if self.errors >= MAX_ERRORS {
            return Err(Fault::limit(Diagnostic::error(
                Code::ModelTooLarge,
                format!("stopped after {MAX_ERRORS} errors"),
            )));
        }
        Ok(None)
    }

    /// Returns the time limit of the query.
    fn model(&mut self, document: &'a Document) -> Evaluated<Option<Rational>> {
        self.declare_all(&document.declarations)?;
        self.require_overrides_used()?;
        let system = self.system(document)?;
        for index in 0..self.processes.len() {
            self.in_process(index, |this| this.locations(index).and_then(|()| this.edges(index)))?;
        }
        let priorities = self.priorities(document);
        self.attempt(priorities)?;
        let hooks = self.hooks(document)?;
        if self.errors > 0 {
            return Ok(None);
        }
        self.weigh(system)?;
        self.sees_processes = true;
        self.move_start()?;
        let time_limit =
            self.task.formula.map(|(formula, span)| self.goal(formula, span, system)).transpose()?.flatten();
        if let (Some(span), Some(_)) = (self.excess_clock, self.task.formula) {
            return Err(Fault::limit(too_large(
                format!("the model has more than {} clocks", ClockSet::CAPACITY),
                span,
            )));
        }
        self.require_regular_clocks()?;
        self.finish_updates(hooks)?;
        self.network.link_edges();
        self.network.start.variables = std::mem::take(&mut self.start).into();
        self.network.declarations = Arc::new(std::mem::take(&mut self.declarations));
        if self.excess_clock.is_none() {
            self.network.require_legal_start(system, self.task.arguments.start.is_some(), self.budget)?;
        }
        Ok(time_limit)
    }

    /// Declares the names of the model or of a process.
    fn declare_all(&mut self, declarations: &'a [Declaration]) -> Evaluated<()> {
        for declaration in declarations {
            let is_global = self.view.process.is_none();
            let (name, meaning) = match declaration {
                Declaration::Variables(group) => {
                    self.declare_variables(group, &mut Vec::new())?;
                    continue;
                }
                Declaration::Types(group) => {
                    self.declare_types(group)?;
                    continue;
                }
                Declaration::Function(function) => (&function.name, self.function(function)),
                Declaration::Template(template) if is_global => {
                    (&template.name, Ok(Meaning::Template(template, self.here())))
                }
                Declaration::Instantiation(process) if is_global => {
                    (&process.name, Ok(Meaning::Instantiation(process, self.here())))
                }
                _ if is_global => continue,
                _ => {
                    let name = &self.processes[self.view.process.map_or(0, |it| it.0)].template.name;
                    let error = Diagnostic::error(
                        Code::MisplacedItem,
                        "a template can declare only variables, types and functions",
                    );
                    (name, Err(error.with_label(name.span, "this declares something else").into()))
                }
            };
            let meaning = self.attempt(meaning)?.unwrap_or(Meaning::Broken);
            let declared = self.declare(name, meaning);
            self.attempt(declared)?;
        }
        Ok(())
    }
}
