//! Names and types. Everything here is found without exploring the model, in loops that never run too.

mod calls;
mod channels;
mod clauses;
mod declare;
mod differences;
mod expectation;
mod expressions;
mod functions;
mod globals;
mod instances;
mod items;
mod members;
mod names;
mod operators;
mod order;
mod overrides;
mod placement;
mod start;
mod storage;
mod symbols;
mod types;
mod unknown;
mod unused;
mod updates;

use rustc_hash::{FxHashMap, FxHashSet};

use super::arguments::Arguments;
use super::outline::Outline;
use super::scope::{BlockId, Scope, TOP};
use super::symbols::Symbols;
use super::translate::Translator;
use crate::budget::{Budget, Interrupted};
use crate::diagnostic::{Code, Diagnostic, Edit, Fix};
use crate::model::{AutomatonId, Evaluated, Network, Rules};
use crate::source::Span;
use crate::syntax::{ExpressionId, Symbol, Tree};
use names::Local;
use types::Type;
use unknown::Namespace;

/// A model whose names and types have been checked, with or without errors.
pub struct Resolved<'a> {
    /// With its automata, clocks, variables and channels, and nothing else yet.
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
    /// The block around the current expression, and the names that its loops, quantifiers and function add.
    block: BlockId,
    locals: Vec<Local>,
    /// The copy of the automaton in which constants are being evaluated.
    copy: Option<AutomatonId>,
    /// The places whose evaluation has failed, so that the next copy does not report them again.
    failed: FxHashSet<Span>,
    calls: functions::Calls,
    /// By global: the edges that name a channel.
    channel_uses: FxHashMap<usize, Vec<channels::Use>>,
    /// The error of each unknown name, so that later uses join it.
    unknown: FxHashMap<(Namespace, BlockId, Symbol), usize>,
    /// How many names have been weighed for "did you mean".
    compared: usize,
    /// The comparisons that name several clocks, and the invariants without variables. They need the constants.
    comparisons: Vec<(BlockId, ExpressionId, ExpressionId)>,
    invariants: Vec<(BlockId, ExpressionId)>,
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
    let mut checker = Checker {
        text,
        tree,
        budget,
        scope: Scope::new(tree),
        network: Network::default(),
        first_values: Vec::new(),
        outline: Outline::new(tree),
        errors: Vec::new(),
        warnings: Vec::new(),
        interrupted: None,
        has_broken_item: false,
        has_rate: false,
        types: Vec::new(),
        is_read: Vec::new(),
        redeclared: FxHashSet::default(),
        locals: Vec::new(),
        block: TOP,
        copy: None,
        failed: FxHashSet::default(),
        calls: functions::Calls::default(),
        channel_uses: FxHashMap::default(),
        unknown: FxHashMap::default(),
        compared: 0,
        comparisons: Vec::new(),
        invariants: Vec::new(),
        recorder: wants_symbols.then(symbols::Recorder::default),
    };
    checker.declare_all();
    arguments.overrides.iter().for_each(|given| checker.apply_override(given));
    let order = checker.check_globals();
    checker.instantiate(&order);
    checker.check_items();
    checker.warn_of_unused();
    checker.warn_of_lonely_channels();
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

    /// Notes that the model uses something that came with networks. An argument does not count.
    fn beyond_core(&mut self, span: Span) {
        if self.text.get(span.range()).is_some() {
            self.network.rules = Rules::Network;
        }
    }

    fn home(&self) -> BlockId {
        self.scope.block(self.block).home
    }

    /// Reports an error in the values of one copy of an automaton, unless another copy has had one there.
    fn fault(&mut self, mut error: Diagnostic) {
        if let Some(copy) = self.copy {
            if !self.failed.insert(error.labels[0].span) {
                return;
            }
            let name = &self.network.automata[copy.index()].name;
            error.notes.extend(name.ends_with(']').then(|| format!("in `{name}`")));
        }
        self.errors.push(error);
    }

    /// Evaluates constants, and reports what goes wrong.
    fn evaluate<T>(&mut self, evaluate: impl FnOnce(&mut Translator) -> Evaluated<T>) -> Option<T> {
        if self.interrupted.is_some() {
            return None;
        }
        let result = self.budget.spend(1).map_err(Into::into);
        match result
            .and_then(|()| {
                evaluate(&mut Translator::new(&self.scope, &mut self.network, self.budget).within(self.copy))
            })
            .map_err(|fault| fault.diagnostic())
        {
            Ok(value) => return Some(value),
            Err(Ok(error)) => error.into_iter().for_each(|error| self.fault(error)),
            Err(Err(reason)) => self.interrupted = Some(reason),
        }
        None
    }
}

/// A fix of several edits.
fn fix(title: impl Into<String>, edits: impl IntoIterator<Item = (Span, String)>) -> Fix {
    Fix {
        title: title.into(),
        edits: edits.into_iter().map(|(span, replacement)| Edit { span, replacement }).collect(),
    }
}
