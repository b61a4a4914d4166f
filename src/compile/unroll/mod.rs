//! Runs the loops, in each copy of each automaton: locations and edges get their indices, and edges find their ends.

mod items;

use rustc_hash::{FxHashMap, FxHashSet};

use super::arguments::StartLocation;
use super::limits::{MAX_ITERATIONS, too_large};
use super::outline::{Body, Outline, Step};
use super::scope::{Declared, TOP};
use super::switches::Switches;
use super::translate::{Indices, Local, Translator};
use crate::budget::Interrupted;
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{AutomatonId, Evaluated, Fault, LocalLocationId, Switch};
use crate::source::Span;
use crate::syntax::{Loop, Symbol, Tree};

/// How many iterations of loops are run in search of errors in indices, where no network is wanted.
const CHECKED_ITERATIONS: u64 = 50_000;

pub struct Unrolled {
    pub switches: Vec<Switch>,
    /// At most one for each place in the text.
    pub errors: Vec<Diagnostic>,
}

/// The locations are all named first, since an edge or a clause may come before a location that it mentions.
#[derive(Clone, Copy, PartialEq)]
enum Pass {
    Names,
    Clauses,
}

struct Unroller<'a, 't> {
    tree: &'a Tree,
    outline: &'a Outline<'a>,
    translator: &'t mut Translator<'a>,
    /// If not, the clauses are left out, and long loops are given up without a word.
    builds: bool,
    switches: Switches,
    errors: Vec<Diagnostic>,
    /// Whether the automaton at hand is declared with an index.
    is_indexed: bool,
    /// The next location to get its clauses, unless an error has left some out.
    next_location: Option<u32>,
    /// The labels of the automaton at hand.
    labelled: FxHashMap<(Symbol, Indices), Span>,
    /// The names that lack some location because of an error.
    incomplete: FxHashSet<Symbol>,
    reported: FxHashSet<Span>,
    iterations: u64,
}

/// Adds the locations, the edges and the targets to the translator's network, and starts each automaton where `start`
/// says or else at its `initial`.
pub fn unroll<'a>(
    translator: &mut Translator<'a>,
    outline: &'a Outline,
    start: &[StartLocation],
    builds: bool,
) -> Result<Unrolled, Interrupted> {
    let (tree, switches) = (translator.scope.tree, Switches::new(translator.scope));
    let (errors, is_indexed, next_location, labelled, incomplete, reported, iterations) = Default::default();
    let mut unroller = Unroller {
        tree,
        outline,
        translator,
        builds,
        switches,
        errors,
        is_indexed,
        next_location,
        labelled,
        incomplete,
        reported,
        iterations,
    };
    if let Err(fault) = unroller.run(start) {
        unroller.errors.extend(fault.diagnostic()?);
    }
    unroller.translator.locals.clear();
    unroller.translator.automaton = None;
    Ok(Unrolled { switches: unroller.switches.found, errors: unroller.errors })
}

impl Unroller<'_, '_> {
    fn run(&mut self, start: &[StartLocation]) -> Evaluated<()> {
        let network = &mut *self.translator.network;
        network.locations.reserve(self.outline.locations.len());
        network.edges.reserve(self.outline.edges.len());
        network.start.locations.resize(network.automata.len(), LocalLocationId::UNSET);
        for pass in [Pass::Names, Pass::Clauses] {
            (self.iterations, self.next_location) = (0, (self.builds && self.errors.is_empty()).then_some(0));
            for body in &self.outline.bodies {
                let copies = self.translator.scope.copies(body.block).map(|(copy, _)| Some(copy));
                for automaton in copies.chain((body.block == TOP).then_some(None)) {
                    self.body(body, automaton, pass)?;
                }
            }
        }
        let mut moved = FxHashSet::default();
        for location in start {
            let result = self.move_start(location, &mut moved);
            self.report(result)?;
        }
        Ok(())
    }

    fn body(&mut self, body: &Body, automaton: Option<AutomatonId>, pass: Pass) -> Evaluated<()> {
        let scope = self.translator.scope;
        let copies = scope.block(body.block).automaton.and_then(|global| match scope.globals[global].declared {
            Declared::Automaton { item, .. } => item.copies,
            _ => None,
        });
        (self.translator.automaton, self.is_indexed) = (automaton, copies.is_some());
        if let Some(copies) = copies {
            self.count(body.steps.len() as u64, self.tree.range_span(copies.range))?;
        }
        self.labelled.clear();
        let first = self.translator.network.locations.len() as u32;
        self.walk(&body.steps, pass)?;
        if automaton.is_none() && self.outline.first_automaton.is_some() {
            return Ok(());
        }
        let id = automaton.unwrap_or_default().index();
        if pass == Pass::Names {
            self.translator.network.automata[id].locations = first..self.translator.network.locations.len() as u32;
        } else if let Some((place, _)) = body.initial {
            let location = self.find(body.block, place);
            self.translator.network.start.locations[id] = self.report(location)?.unwrap_or(LocalLocationId::UNSET);
        }
        Ok(())
    }

    fn move_start(&mut self, location: &StartLocation, moved: &mut FxHashSet<AutomatonId>) -> Evaluated<()> {
        let automaton = location.automaton.map_or(Ok(AutomatonId(0)), |id| self.translator.copy(id))?;
        if !moved.insert(automaton) {
            let message =
                format!("`{}` is given two locations", self.translator.network.automata[automaton.index()].name);
            let error = Diagnostic::error(Code::IllegalStart, message).with_label(location.place.span(), "the second");
            return Err(error.with_help("keep one of them").into());
        }
        self.translator.network.start.locations[automaton.index()] = self.find_in(automaton, None, &location.place)?;
        Ok(())
    }

    fn has_given_up(&self) -> bool {
        !self.builds && self.iterations > CHECKED_ITERATIONS
    }

    fn walk(&mut self, steps: &[Step], pass: Pass) -> Evaluated<()> {
        for step in steps {
            self.translator.budget.spend(1)?;
            let result = match (step, pass) {
                (Step::Loop(nested), _) => self.repeat(nested.0, &nested.1, pass),
                (&Step::Location(declaration), Pass::Names) => self.location(declaration),
                (_, Pass::Names) => continue,
                (&Step::Location(declaration), _) => self.location_clauses(declaration),
                (&Step::Goal(declaration), _) => self.goal(declaration),
                (&Step::Rate(rate), _) => self.rate(rate),
                (&Step::Edge(declaration), _) => self.edge(declaration),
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
                let copy = self.translator.automaton.filter(|_| self.is_indexed);
                error
                    .notes
                    .extend(copy.map(|id| format!("in `{}`", self.translator.network.automata[id.index()].name)));
                error.notes.extend((!indices.is_empty()).then(|| format!("in the iteration {}", indices.join(", "))));
                self.errors.push(*error);
            }
            Err(Fault::Unknown) if self.has_given_up() => return Err(Fault::Unknown),
            Err(Fault::Error(_) | Fault::Unknown) => {}
            Err(fault) => return Err(fault),
        }
        Ok(None)
    }

    /// Counts items that are to be repeated over a range.
    fn count(&mut self, items: u64, range: Span) -> Evaluated<()> {
        self.iterations = self.iterations.saturating_add(items);
        if self.has_given_up() {
            return Err(Fault::Unknown);
        }
        if self.iterations > MAX_ITERATIONS {
            let help = "use a smaller range, or a variable: only the values that plays reach are explored";
            return Err(Fault::limit(too_large(
                format!("the loops run more than {MAX_ITERATIONS} times"),
                range,
                help,
            )));
        }
        Ok(())
    }

    fn repeat(&mut self, repeated: &Loop, body: &[Step], pass: Pass) -> Evaluated<()> {
        let (low, high) = self.translator.range(repeated.range).inspect_err(|_| self.mark_incomplete(body))?;
        let count = high.saturating_sub(low).saturating_add(1).max(0) as u64;
        self.count(count.saturating_mul(body.len().max(1) as u64), self.tree.range_span(repeated.range))?;
        for index in low..=high {
            self.translator.locals.push((repeated.variable.symbol, Local::Index(index)));
            self.walk(body, pass)?;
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
                Step::Goal(_) | Step::Rate(_) | Step::Edge(_) => {}
                Step::Loop(nested) => self.mark_incomplete(&nested.1),
            }
        }
    }
}
