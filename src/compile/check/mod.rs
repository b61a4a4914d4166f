//! Names and types. Everything here is found without exploring the model, in loops that never run too.

mod clauses;
mod differences;
mod expectation;
mod expressions;
mod globals;
mod items;
mod names;
mod operators;
mod symbols;
mod types;
mod unused;

use rustc_hash::{FxHashMap, FxHashSet};

use super::arguments::Arguments;
use super::outline::Outline;
use super::scope::Scope;
use super::symbols::Symbols;
use super::translate::Translator;
use crate::budget::{Budget, Interrupted};
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{Evaluated, Network};
use crate::source::Span;
use crate::syntax::{ExpressionId, Name, Symbol, Tree};
use names::Namespace;
use types::Type;

/// A model whose names and types have been checked, with or without errors.
pub struct Resolved<'a> {
    /// With its clocks and variables, and nothing else yet.
    pub network: Network,
    pub scope: Scope<'a>,
    pub outline: Outline<'a>,
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    pub symbols: Symbols,
}

struct Checker<'a> {
    text: &'a str,
    tree: &'a Tree,
    budget: &'a Budget,
    scope: Scope<'a>,
    network: Network,
    /// By slot.
    first_values: Vec<i64>,
    outline: Outline<'a>,
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    interrupted: Option<Interrupted>,
    has_broken_item: bool,
    has_rate: bool,
    /// By global.
    types: Vec<Type>,
    is_read: Vec<bool>,
    /// The globals that are declared twice. A use may mean either, so it is not checked.
    redeclared: FxHashSet<usize>,
    /// The variables of the loops and quantifiers around the current expression.
    locals: Vec<Name>,
    /// By symbol: a bit for each number of indices that a location of this name is declared with, up to 7.
    arities: Vec<u8>,
    /// The error of each unknown name, so that later uses join it.
    unknown: FxHashMap<(Namespace, Symbol), usize>,
    /// How many names have been weighed for "did you mean".
    compared: usize,
    /// The comparisons that name several clocks, and the invariants without variables. They need the constants.
    comparisons: Vec<(ExpressionId, ExpressionId)>,
    invariants: Vec<ExpressionId>,
    /// `None` unless a symbol table is wanted.
    recorder: Option<symbols::Recorder>,
}

pub fn check<'a>(
    text: &'a str,
    tree: &'a Tree,
    arguments: &'a Arguments,
    wants_symbols: bool,
    budget: &'a Budget,
) -> Result<Resolved<'a>, Interrupted> {
    let count = tree.names.count();
    let mut checker = Checker {
        text,
        tree,
        budget,
        scope: Scope::new(tree),
        network: Network::default(),
        first_values: Vec::new(),
        outline: Outline { first_location: vec![None; count], doubtful: vec![false; count], ..Outline::default() },
        errors: Vec::new(),
        warnings: Vec::new(),
        interrupted: None,
        has_broken_item: false,
        has_rate: false,
        types: Vec::new(),
        is_read: Vec::new(),
        redeclared: FxHashSet::default(),
        locals: Vec::new(),
        arities: vec![0; count],
        unknown: FxHashMap::default(),
        compared: 0,
        comparisons: Vec::new(),
        invariants: Vec::new(),
        recorder: wants_symbols.then(symbols::Recorder::default),
    };
    checker.declare_all();
    checker.define_globals(&arguments.overrides);
    checker.check_items();
    checker.warn_of_unused();
    if let Some(start) = &arguments.start {
        checker.check_start(start);
    }
    checker.check_clock_constraints();
    let symbols = checker.symbols();
    let Checker { scope, mut network, first_values, outline, errors, warnings, interrupted, .. } = checker;
    network.code.truncate(0);
    (network.start.variables, network.start_clocks) =
        (first_values.into(), vec![Default::default(); network.clocks.len()]);
    interrupted.map_or(Ok(Resolved { network, scope, outline, errors, warnings, symbols }), Err)
}

impl<'a> Checker<'a> {
    fn span(&self, id: ExpressionId) -> Span {
        self.tree[id].span
    }

    /// The text of a span, if it is in the model and short enough to quote.
    fn quote(&self, span: Span) -> Option<&'a str> {
        self.text.get(span.range()).filter(|text| text.len() <= 60 && !text.contains(['\n', '\r']))
    }

    fn error(
        &mut self,
        code: Code,
        message: impl Into<String>,
        span: Span,
        label: impl Into<String>,
        help: impl Into<String>,
    ) {
        self.errors.push(Diagnostic::error(code, message).with_label(span, label).with_help(help));
    }

    /// Evaluates constants, and reports what goes wrong.
    fn evaluate<T>(&mut self, evaluate: impl FnOnce(&mut Translator) -> Evaluated<T>) -> Option<T> {
        if self.interrupted.is_some() {
            return None;
        }
        let result = self.budget.spend(1).map_err(Into::into);
        match result
            .and_then(|()| evaluate(&mut Translator::new(&self.scope, &mut self.network, self.budget)))
            .map_err(|fault| fault.diagnostic())
        {
            Ok(value) => return Some(value),
            Err(Ok(error)) => self.errors.extend(error),
            Err(Err(reason)) => self.interrupted = Some(reason),
        }
        None
    }
}
