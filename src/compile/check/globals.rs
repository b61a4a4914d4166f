//! Works out the constants and named expressions, each after those that it reads, and then the clocks and variables.

use super::Checker;
use super::expectation::Expected;
use super::names::with_suggestion;
use super::types::{Kind, Reads, Type};
use crate::compile::limits::{MAX_ARRAY_LENGTH, MAX_ELEMENTS, too_large};
use crate::compile::scope::{Declared, Meaning};
use crate::compile::suggest::nearest;
use crate::diagnostic::{Code, Diagnostic};
use crate::geometry::{Bound, ClockId, ClockSet};
use crate::model::{Clock, Datum, Domain, Fault, Variable};
use crate::syntax::{self, ExpressionId, ExpressionKind, Name};

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Waiting,
    Open,
    Done,
}

impl Checker<'_> {
    pub(super) fn define_globals(&mut self, overrides: &[(Name, ExpressionId)]) {
        for &(name, value) in overrides {
            self.apply_override(name, value);
        }
        for (global, found) in self.scope.globals.iter().zip(&mut self.types) {
            let (kind, length, reads) = match global.declared {
                Declared::Variable(variable) => {
                    let kind = if variable.range.is_some() { Kind::Number } else { Kind::Bool };
                    (kind, variable.length, Reads { variables: true, ..Reads::default() })
                }
                Declared::Clock(clock) => (Kind::Term, clock.length, Reads { clocks: 1, ..Reads::default() }),
                _ => continue,
            };
            *found = Type { kind, depth: length.is_some().into(), reads };
        }
        self.define_in_order();
        for index in 0..self.types.len() {
            let meaning = match self.scope.globals[index].declared {
                Declared::Variable(variable) => self.variable(variable),
                Declared::Clock(clock) => self.clock(clock),
                _ => continue,
            };
            self.scope.globals[index].meaning = meaning.unwrap_or(Meaning::Unknown);
        }
    }

    fn apply_override(&mut self, name: Name, value: ExpressionId) {
        let text = self.tree.text(name);
        let global = self.scope.index_of(name.symbol).map(|index| &mut self.scope.globals[index].declared);
        let message = match global {
            Some(Declared::Constant { replacement, .. }) => return *replacement = Some(value),
            Some(other) => format!("`{text}` is a {}, and only a constant can be overridden", other.noun()),
            None if self.outline.doubtful[name.symbol.index()] => return,
            None => format!("the model has no constant `{text}`"),
        };
        let constants = self.scope.globals.iter().filter(|global| matches!(global.declared, Declared::Constant { .. }));
        let constants: Vec<_> = constants.map(|global| self.tree.text(global.name)).collect();
        let error = Diagnostic::error(Code::UnknownName, message).with_label(name.span, "");
        self.errors.push(match nearest(text, constants.iter().copied()) {
            Some(near) => with_suggestion(error, name.span, near),
            None if constants.is_empty() => {
                error.with_help(format!("declare one in the model, as in `const {text} = 1;`"))
            }
            None if constants.len() > 12 => error.with_help("name a constant that the model declares with `const`"),
            None => error.with_help(format!("its constants are {}", constants.join(", "))),
        });
    }

    /// A depth-first search with its own stack, since a chain of constants may be of any length.
    fn define_in_order(&mut self) {
        let mut progress = vec![Progress::Waiting; self.types.len()];
        for root in 0..progress.len() {
            let mut stack = Vec::new();
            let mut next = Some(root).filter(|&root| progress[root] == Progress::Waiting);
            loop {
                if let Some(index) = next.take() {
                    progress[index] = Progress::Open;
                    stack.push((index, self.dependencies(index).into_iter()));
                }
                let Some((index, dependencies)) = stack.last_mut() else { break };
                let index = *index;
                match dependencies.next() {
                    Some((other, _)) if progress[other] == Progress::Waiting => next = Some(other),
                    Some((other, name)) if progress[other] == Progress::Open => self.circular(index, other, name),
                    Some(_) => {}
                    None => {
                        stack.pop();
                        self.define(index);
                        progress[index] = Progress::Done;
                    }
                }
            }
        }
    }

    /// The constants and named expressions that a global reads, each with its first mention.
    fn dependencies(&self, index: usize) -> Vec<(usize, Name)> {
        let mut waiting = match self.scope.globals[index].declared {
            Declared::Constant { value, replacement } => [value].into_iter().chain(replacement).collect(),
            Declared::Let(body) => vec![body],
            _ => Vec::new(),
        };
        let mut found = Vec::new();
        while let Some(id) = waiting.pop() {
            self.tree.each_part(&self.tree[id].kind, |part| waiting.push(part));
            if let ExpressionKind::Name(symbol) = self.tree[id].kind {
                found.extend(self.scope.index_of(symbol).map(|other| (other, Name { symbol, span: self.span(id) })));
            }
        }
        found.sort_by_key(|&(other, name)| (other, name.span));
        found.dedup_by_key(|&mut (other, _)| other);
        found
    }

    fn circular(&mut self, reader: usize, read: usize, mention: Name) {
        let (reader, read) = (self.scope.globals[reader].name, self.scope.globals[read].name);
        let mut error = Diagnostic::error(
            Code::CircularDefinition,
            format!("`{}` is defined in terms of itself", self.tree.text(read)),
        )
        .with_label(mention.span, format!("`{}` reads `{}` here", self.tree.text(reader), self.tree.text(read)))
        .with_help("give one of them a value of its own; what changes during a play is a `var`");
        if reader != read {
            error = error.with_label(read.span, format!("and this depends on `{}`", self.tree.text(reader)));
        }
        self.errors.push(error);
    }

    fn define(&mut self, index: usize) {
        match self.scope.globals[index].declared {
            Declared::Let(body) => {
                let mut found = self.infer(body);
                found.reads.expansion = found.reads.size;
                self.types[index] = found;
                if !found.is_broken() {
                    self.scope.globals[index].meaning = Meaning::Let(body);
                }
            }
            Declared::Constant { value, replacement } => {
                let mut found = self.expect_constant(value, Expected::Data, "a constant");
                if let Some(replacement) = replacement {
                    found = self.replacement_type(index, found, replacement);
                }
                self.types[index] = Type { reads: Reads::default(), ..found };
                let value = replacement.unwrap_or(value);
                if let Some(value) =
                    (!found.is_broken()).then(|| self.evaluate(|translator| translator.value(value))).flatten()
                {
                    self.scope.globals[index].meaning = Meaning::Constant(value);
                }
            }
            _ => {}
        }
    }

    fn replacement_type(&mut self, index: usize, declared: Type, replacement: ExpressionId) -> Type {
        let found = self.expect_constant(replacement, Expected::Data, "a constant");
        let is_open = |found: Type| found.is_broken() || found.kind == Kind::Mixed;
        if (found.kind, found.depth) == (declared.kind, declared.depth)
            || (is_open(found) || is_open(declared)) && (found.depth > 0) == (declared.depth > 0)
            || found.is_broken()
            || declared.is_broken()
        {
            return found;
        }
        let name = self.tree.text(self.scope.globals[index].name);
        let message = format!("`{name}` is {}, but this is {}", declared.noun(), found.noun());
        let help = match (declared.kind, declared.depth) {
            (Kind::Bool, 0) => "write `true` or `false`",
            (_, 0) => "write a number, such as `3`, `1/2` or `0.25`",
            _ => "write an array of the same shape, as in `[1, 2]`, in quotes for the shell",
        };
        self.error(Code::TypeMismatch, message, self.span(replacement), "", help);
        Type::default()
    }

    pub(super) fn constant_integer(&mut self, id: ExpressionId, role: &str) -> Option<i64> {
        let is_sound = !self.expect_constant(id, Expected::Number, role).is_broken();
        is_sound.then(|| self.evaluate(|translator| translator.integer(id, role)))?
    }

    /// The length of each dimension.
    fn shape(&mut self, length: Option<ExpressionId>) -> Option<Box<[u32]>> {
        let Some(id) = length else { return Some(Box::default()) };
        let length = self.constant_integer(id, "the length of an array")?;
        if length < 0 {
            let label = format!("this is {length}");
            self.error(
                Code::OutOfRange,
                "the length of an array cannot be negative",
                self.span(id),
                label,
                "give the number of elements",
            );
        } else if length > MAX_ARRAY_LENGTH {
            let message = format!("an array may have at most {MAX_ARRAY_LENGTH} elements, not {length}");
            self.errors.push(too_large(message, self.span(id), "use a shorter array"));
        }
        (0..=MAX_ARRAY_LENGTH).contains(&length).then(|| [length as u32].into())
    }

    fn clock(&mut self, clock: &syntax::Clock) -> Option<Meaning> {
        let shape = self.shape(clock.length);
        let bound = clock.bound.and_then(|bound| {
            let is_sound = !self.expect_constant(bound.limit, Expected::Number, "the bound of a clock").is_broken();
            let limit = is_sound.then(|| self.evaluate(|translator| translator.number(bound.limit)))??;
            Some(Bound { limit, strict: bound.strict })
        });
        let (shape, first) = (shape?, self.network.clocks.len());
        let clocks = first..first + shape.iter().product::<u32>() as usize;
        if clocks.end > ClockSet::CAPACITY {
            let message = format!("a model may have at most {} clocks", ClockSet::CAPACITY);
            self.limit_once(too_large(message, clock.span, "share one clock among activities that never overlap"));
            return None;
        }
        let name = self.tree.text(clock.name);
        self.network.clocks.extend((0..clocks.len()).map(|index| Clock {
            name: if !shape.is_empty() { format!("{name}[{index}]") } else { name.to_owned() },
            bound: bound.clone(),
            span: clock.span,
            automaton: None,
        }));
        let datum = Datum::shaped(&shape, first, &|index| Datum::Clock(ClockId(index as u8)));
        Some(Meaning::Clock { clocks, datum })
    }

    fn limit_once(&mut self, error: Diagnostic) {
        if self.errors.last().is_none_or(|last| last.message != error.message) {
            self.errors.push(error);
        }
    }

    fn variable(&mut self, variable: &syntax::Variable) -> Option<Meaning> {
        let shape = self.shape(variable.length);
        let ends = variable
            .range
            .map(|range| [range.low, range.high].map(|end| self.constant_integer(end, "the range of a variable")));
        let expected = if ends.is_some() { Expected::Number } else { Expected::Bool };
        let is_sound = !self.expect_constant(variable.initial, expected, "the first value of a variable").is_broken();
        let domain = ends.map_or(Some(None), |[low, high]| low.zip(high).map(Some))?;
        let (name, (low, high)) = (self.tree.text(variable.name), domain.unwrap_or((0, 1)));
        let range = variable.range.map_or(variable.name.span, |range| self.tree.range_span(range));
        if low > high {
            let label = format!("this is {low}..{high}");
            self.error(
                Code::OutOfRange,
                format!("the range of `{name}` is empty"),
                range,
                label,
                "write the lesser end first",
            );
            return None;
        }
        let at = self.span(variable.initial);
        let first = is_sound.then(|| {
            self.evaluate(|translator| {
                let value =
                    translator.evaluate(variable.initial, |evaluator, id| evaluator.stored(id, domain.is_none()))?;
                let first = value.to_i64().filter(|first| (low..=high).contains(first));
                first.ok_or_else(|| Fault::outside_domain(name, &value, (low, high), at, range))
            })
        })??;
        let declared = Variable {
            name: name.to_owned(),
            first: self.first_values.len() as u32,
            shape: shape?,
            domain: domain.map_or(Domain::Bool, |(low, high)| Domain::Range(low, high)),
            automaton: None,
            span: range,
            starts_at_a_constant: self.scope.find_name(variable.initial, |declared| declared.is_constant()).is_some(),
        };
        if declared.slots().end > MAX_ELEMENTS {
            let message = format!("the variables may have at most {MAX_ELEMENTS} elements in all");
            self.limit_once(too_large(message, variable.name.span, "use shorter arrays"));
            return None;
        }
        self.first_values.resize(declared.slots().end, first);
        let meaning = Meaning::Variable { index: self.network.variables.len(), datum: declared.datum() };
        self.network.variables.push(declared);
        Some(meaning)
    }
}
