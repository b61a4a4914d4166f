//! Runs the loops: each location and edge gets its indices, and each edge finds its two ends.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::limits::{MAX_EDGES, MAX_ITERATIONS, MAX_LOCATIONS, too_large};
use super::outline::{Clauses, Outline, Step};
use super::switches::Switches;
use super::translate::{Local, Translator};
use crate::budget::Interrupted;
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{Edge, Evaluated, Fault, LocalLocationId, Switch};
use crate::source::Span;
use crate::syntax::{Clause, List, Loop, Place, Role, Symbol, Tree};

/// How many iterations of loops are run in search of errors in indices, where no network is wanted.
const CHECKED_ITERATIONS: u64 = 50_000;

pub struct Unrolled {
    pub switches: Vec<Switch>,
    /// At most one for each place in the text.
    pub errors: Vec<Diagnostic>,
}

type Key = (Symbol, SmallVec<[i64; 2]>);

struct Unroller<'a, 't> {
    tree: &'a Tree,
    outline: &'a Outline<'a>,
    translator: &'t mut Translator<'a>,
    /// If not, the clauses are left out, and long loops are given up without a word.
    builds: bool,
    switches: Switches,
    errors: Vec<Diagnostic>,
    /// The location of each name without indices, by symbol, and of each one with them.
    plain: Vec<Option<LocalLocationId>>,
    indexed: FxHashMap<Key, LocalLocationId>,
    labelled: FxHashMap<Key, Span>,
    /// The names that lack some location because of an error.
    incomplete: FxHashSet<Symbol>,
    reported: FxHashSet<Span>,
    iterations: u64,
}

/// Adds the locations and the edges to the translator's network, and starts it at `start` or else at `initial`.
pub fn unroll<'a>(
    translator: &mut Translator<'a>,
    outline: &'a Outline,
    start: Option<&Place>,
    builds: bool,
) -> Result<Unrolled, Interrupted> {
    let (tree, switches) = (translator.scope.tree, Switches::new(translator.scope));
    let (errors, indexed, labelled, incomplete, reported) = Default::default();
    let plain = vec![None; tree.names.count()];
    let mut unroller = Unroller {
        tree,
        outline,
        translator,
        builds,
        switches,
        errors,
        plain,
        indexed,
        labelled,
        incomplete,
        reported,
        iterations: 0,
    };
    if let Err(fault) = unroller.run(start) {
        unroller.errors.extend(fault.diagnostic()?);
    }
    unroller.translator.locals.clear();
    Ok(Unrolled { switches: unroller.switches.found, errors: unroller.errors })
}

impl<'a> Unroller<'a, '_> {
    fn run(&mut self, start: Option<&Place>) -> Evaluated<()> {
        self.translator.network.locations.reserve(self.outline.locations.len());
        self.walk(&self.outline.steps, false)?;
        self.iterations = 0;
        self.translator.network.edges.reserve(self.outline.edges.len());
        self.walk(&self.outline.steps, true)?;
        for place in self.outline.initial.map(|(place, _)| place).into_iter().chain(start) {
            let location = self.find(place);
            self.translator.network.start.locations = self.report(location)?.into_iter().collect();
        }
        Ok(())
    }

    fn has_given_up(&self) -> bool {
        !self.builds && self.iterations > CHECKED_ITERATIONS
    }

    fn clauses(&self, written: List<Clause>) -> Clauses<'a> {
        if self.builds { Clauses::of(&self.tree[written]) } else { Clauses::default() }
    }

    /// Locations and edges take a walk each, since an edge may come before its ends.
    fn walk(&mut self, steps: &[Step], takes_edges: bool) -> Evaluated<()> {
        for step in steps {
            self.translator.budget.spend(1)?;
            let result = match *step {
                Step::Location(declaration) if !takes_edges => self.location(declaration),
                Step::Edge(declaration) if takes_edges => self.edge(declaration),
                Step::Loop(ref nested) => self.repeat(nested.0, &nested.1, takes_edges),
                _ => continue,
            };
            self.report(result)?;
        }
        Ok(())
    }

    /// Records an error, so that only a limit or an interruption ends the walk.
    fn report<T>(&mut self, result: Evaluated<T>) -> Evaluated<Option<T>> {
        match result {
            Ok(value) => return Ok(Some(value)),
            Err(Fault::Error(mut error)) if self.reported.insert(error.labels[0].span) => {
                let shown = |(symbol, index)| format!("{} = {index}", self.tree.names.text(symbol));
                let indices: Vec<_> = self.translator.indices().map(shown).collect();
                error.notes.extend((!indices.is_empty()).then(|| format!("in the iteration {}", indices.join(", "))));
                self.errors.push(*error);
            }
            Err(Fault::Unknown) if self.has_given_up() => return Err(Fault::Unknown),
            Err(Fault::Error(_) | Fault::Unknown) => {}
            Err(fault) => return Err(fault),
        }
        Ok(None)
    }

    fn repeat(&mut self, repeated: &Loop, body: &[Step], takes_edges: bool) -> Evaluated<()> {
        let (low, high) = self.translator.range(repeated.range).inspect_err(|_| self.mark_incomplete(body))?;
        let count = high.saturating_sub(low).saturating_add(1).max(0) as u64;
        self.iterations = self.iterations.saturating_add(count.saturating_mul(body.len().max(1) as u64));
        if self.has_given_up() {
            return Err(Fault::Unknown);
        }
        if self.iterations > MAX_ITERATIONS {
            let span = self.tree.range_span(repeated.range);
            let message = format!("the loops run more than {MAX_ITERATIONS} times");
            return Err(Fault::limit(too_large(
                message,
                span,
                "use a smaller range, or a variable: only the values that plays reach are explored",
            )));
        }
        for index in low..=high {
            self.translator.locals.push((repeated.variable.symbol, Local::Index(index)));
            self.walk(body, takes_edges)?;
            self.translator.locals.pop();
        }
        Ok(())
    }

    fn mark_incomplete(&mut self, steps: &[Step]) {
        for step in steps {
            match step {
                Step::Location(declaration) => {
                    self.incomplete.insert(self.outline.locations[*declaration as usize].item.place.name.symbol);
                }
                Step::Edge(_) => {}
                Step::Loop(nested) => self.mark_incomplete(&nested.1),
            }
        }
    }

    fn key(&mut self, place: &Place) -> Evaluated<Key> {
        let indices = self.tree[place.indices].iter().map(|&index| self.translator.integer(index, "an index"));
        Ok((place.name.symbol, indices.collect::<Evaluated<_>>()?))
    }

    fn name(&self, (symbol, indices): &Key) -> String {
        indices.iter().fold(self.tree.names.text(*symbol).to_owned(), |name, index| format!("{name}[{index}]"))
    }

    fn location(&mut self, declaration: u32) -> Evaluated<()> {
        let item = self.outline.locations[declaration as usize].item;
        let place = &item.place;
        let key = self.key(place).inspect_err(|_| _ = self.incomplete.insert(place.name.symbol))?;
        let (name, id) = (self.name(&key), LocalLocationId(self.translator.network.locations.len() as u32));
        let first = *if key.1.is_empty() {
            self.plain[key.0.index()].get_or_insert(id)
        } else {
            self.indexed.entry(key).or_insert(id)
        };
        if first != id {
            // An index that is wrong here leaves some other name out.
            self.incomplete.insert(place.name.symbol);
            let first = self.declared(first).0;
            return Err(self.duplicate("location", &name, place.span(), first));
        }
        if id.index() == MAX_LOCATIONS {
            let message = format!("the model has more than {MAX_LOCATIONS} locations");
            return Err(Fault::limit(too_large(message, place.span(), "use smaller ranges")));
        }
        let location = self.translator.location(name.into(), item.role, &self.clauses(item.clauses), declaration);
        self.translator.network.locations.push(location);
        Ok(())
    }

    fn declared(&self, id: LocalLocationId) -> (Span, Role) {
        let location = self.outline.locations[self.translator.network.location(id).declaration as usize].item;
        (location.place.span(), location.role)
    }

    fn duplicate(&self, noun: &str, name: &str, again: Span, first: Span) -> Fault {
        let error = Diagnostic::error(Code::DuplicateName, format!("the {noun} `{name}` is declared twice"));
        if again != first {
            return error
                .with_label(again, "declared again here")
                .with_label(first, "first declared here")
                .with_help("rename one of them")
                .into();
        }
        let (tree, locals) = (self.tree, &self.translator.locals);
        let indices: String = locals.iter().map(|&(symbol, _)| format!("[{}]", tree.names.text(symbol))).collect();
        let help =
            format!("give it an index for each loop, as in `{}{indices}`", name.split('[').next().unwrap_or(name));
        error.with_label(again, "an earlier iteration gave the same name").with_help(help).into()
    }

    fn find(&mut self, place: &Place) -> Evaluated<LocalLocationId> {
        let symbol = place.name.symbol;
        if let Some(id) = self.plain[symbol.index()].filter(|_| place.indices.is_empty()) {
            return Ok(id);
        }
        let key = self.key(place)?;
        if let Some(&id) = self.indexed.get(&key) {
            return Ok(id);
        }
        if self.outline.doubtful[symbol.index()]
            || self.incomplete.contains(&symbol)
            || self.reported.contains(&place.span())
        {
            return Err(Fault::Unknown);
        }
        let mut error = Diagnostic::error(Code::UnknownName, format!("unknown location `{}`", self.name(&key)))
            .with_label(place.span(), "not declared")
            .with_help("declare it, or keep the index within those that are declared");
        if let Some(first) = self.outline.first_location[symbol.index()] {
            error = error.with_label(
                self.outline.locations[first as usize].item.place.span(),
                "locations of this name are declared here",
            );
        }
        Err(error.into())
    }

    fn edge(&mut self, declaration: u32) -> Evaluated<()> {
        let edge = self.outline.edges[declaration as usize].item;
        let label = edge.label.as_ref().map(|label| self.label(label)).transpose();
        let label = self.report(label)?.flatten();
        let (source, target) = match (self.find(&edge.source), self.find(&edge.target)) {
            (Ok(source), Ok(target)) if self.declared(source).1 != Role::Target => (source, target),
            // As in `s[i] -> s[i + 1] when i < N`: an edge that is plainly never taken needs no ends.
            _ if !self.translator.locals.is_empty()
                && Clauses::of(&self.tree[edge.clauses]).guard.is_some_and(|guard| {
                    self.translator.evaluate(guard, |evaluator, id| evaluator.truth(id)) == Some(false)
                }) =>
            {
                return Ok(());
            }
            (source, target) => {
                self.report(target)?;
                return Err(self.leaves_target(source?, edge.source.span()));
            }
        };
        if self.translator.network.edges.len() == MAX_EDGES {
            let message = format!("the model has more than {MAX_EDGES} edges");
            return Err(Fault::limit(too_large(message, edge.source.span(), "use smaller ranges")));
        }
        let clauses = self.clauses(edge.clauses);
        let edge = self.translator.edge([source, target], &clauses, declaration);
        self.translator.network.edges.push(Edge { label, ..edge });
        if let Some(guard) = clauses.guard {
            self.switches.add(self.translator, declaration, guard);
        }
        Ok(())
    }

    fn leaves_target(&self, source: LocalLocationId, span: Span) -> Fault {
        let (declared, Role::Target) = self.declared(source) else { return Fault::Unknown };
        let name = &self.translator.network.location(source).name;
        Diagnostic::error(Code::EdgeFromTarget, format!("no edge can leave the target `{name}`"))
            .with_label(span, "a play has ended here")
            .with_label(declared, "declared as a target")
            .with_help("remove the edge, or declare the location with `min` or `max` and give it an edge to a target")
            .into()
    }

    fn label(&mut self, label: &Place) -> Evaluated<Box<str>> {
        let key = self.key(label)?;
        let name = self.name(&key);
        if let Some(first) = self.labelled.insert(key, label.span()) {
            return Err(self.duplicate("label", &name, label.span(), first));
        }
        Ok(name.into())
    }
}
