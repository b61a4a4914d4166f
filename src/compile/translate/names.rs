//! Names, calls, and what one automaton reads of another.

use super::{Indices, Local, Translator, built_in};
use crate::compile::scope::{Binding, BlockId, Declared, Meaning, TOP};
use crate::model::{self, AutomatonId, Datum, Evaluated, Evaluator, Expression, Fault};
use crate::source::Span;
use crate::syntax::{Assignment, ExpressionId, ExpressionKind, Name, Place, Symbol};

fn number(value: i64) -> Expression {
    Expression::Constant(Datum::Number(value.into()))
}

impl Translator<'_> {
    #[inline(never)]
    pub(super) fn name(&mut self, symbol: Symbol, binding: Binding) -> Expression {
        if let Binding::Global(global) = binding {
            return self.global(global as usize, self.automaton);
        }
        match self.locals.iter().rev().find(|local| local.0 == symbol) {
            Some(&(_, Local::Index(index))) => number(index),
            Some(&(_, Local::Binder(binder))) => Expression::Bound(binder),
            Some(&(_, Local::Argument(argument))) => Expression::Alias(argument),
            None => Expression::Unknown,
        }
    }

    fn global(&mut self, index: usize, automaton: Option<AutomatonId>) -> Expression {
        let global = &self.scope.globals[index];
        match (global.declared, self.scope.meaning(index, automaton)) {
            (_, Meaning::Constant(datum) | Meaning::Placed { datum, .. }) => Expression::Constant(datum.clone()),
            (Declared::Let(body), _) if global.is_sound => {
                let loops = self.indices().take(self.scope.block(global.block).loops.len());
                let key = (
                    index,
                    automaton.filter(|_| self.scope.home(index) != TOP),
                    loops.map(|(_, index)| index).collect(),
                );
                Expression::Alias(self.lets.get(&key).copied().unwrap_or_else(|| {
                    let outer =
                        (std::mem::replace(&mut self.copies, 1), std::mem::replace(&mut self.automaton, automaton));
                    let translated = self.body(global.block, Vec::new(), body);
                    (self.copies, self.automaton) = outer;
                    *self.lets.entry(key).or_insert(translated)
                }))
            }
            _ => Expression::Unknown,
        }
    }

    /// Translates what is declared in a block: it sees the loops around that block, its parameters, and no other local.
    fn body(&mut self, block: BlockId, parameters: Vec<(Symbol, Local)>, body: ExpressionId) -> model::ExpressionId {
        let loops = &self.scope.block(block).loops;
        let visible = self.locals.iter().zip(loops).take_while(|(local, variable)| local.0 == variable.symbol);
        let inner = visible.map(|(local, _)| *local).chain(parameters).collect();
        let outer = std::mem::replace(&mut self.locals, inner);
        let translated = self.expression(body);
        self.locals = outer;
        translated
    }

    #[inline(never)]
    pub(super) fn call(&mut self, function: Name, binding: Binding, arguments: &[ExpressionId]) -> Expression {
        match binding {
            Binding::Global(index) => {
                let global = &self.scope.globals[index as usize];
                let (Declared::Function(declared), true) = (global.declared, global.is_sound) else {
                    return Expression::Unknown;
                };
                let given = declared.parameters.iter().zip(self.all(arguments));
                let parameters = given.map(|(name, argument)| (name.symbol, Local::Argument(argument))).collect();
                Expression::Alias(self.body(global.block, parameters, declared.body))
            }
            Binding::Length { global, level } => {
                match (
                    self.scope.globals[global as usize].declared,
                    self.scope.meaning(global as usize, self.automaton),
                ) {
                    (Declared::Enum(declared), _) => number(declared.members.len() as i64),
                    (_, Meaning::Shaped(shape) | Meaning::Placed { shape, .. }) => {
                        number(shape[usize::from(level)].into())
                    }
                    (_, Meaning::Automata { copies, .. }) => number(copies.len() as i64),
                    _ => Expression::Unknown,
                }
            }
            _ => match built_in(self.tree.text(function)) {
                Some(function) if function.takes_a_list() => Expression::Apply(function, self.all(arguments)),
                _ => Expression::Unknown,
            },
        }
    }

    /// `Job[j].x`, or `Job[j].waiting[k]` with all the indices of the location.
    #[inline(never)]
    pub(super) fn member(&mut self, id: ExpressionId) -> Expression {
        let (base, indices) = self.scope.peeled(id);
        let ExpressionKind::Member { automaton, member } = self.tree[base].kind else { return Expression::Unknown };
        let (indices, span) = (self.all(&indices), self.tree[id].span);
        self.of_copy(automaton, span, &mut |this, copy| match this.scope.bindings[id.index()] {
            Binding::Global(global) => this.global(global as usize, Some(copy)),
            Binding::Location => this.is_at(copy, member, &mut Indices::new(), &indices),
            _ => Expression::Unknown,
        })
    }

    /// What `read` gives for the copy that an expression such as `Job[j]` names.
    fn of_copy(
        &mut self,
        automaton: ExpressionId,
        span: Span,
        read: &mut dyn FnMut(&mut Self, AutomatonId) -> Expression,
    ) -> Expression {
        let (name, indices) = self.scope.peeled(automaton);
        let Some(&Declared::Automaton { block, .. }) = self.scope.bound(name).map(|global| &global.declared) else {
            return Expression::Unknown;
        };
        let mut copies = self.scope.copies(block);
        let Some(&index) = indices.first() else {
            return copies.next().map_or(Expression::Unknown, |(copy, _)| read(self, copy));
        };
        let index = self.expression(index);
        let known = self.known(index);
        let possible = copies.filter(|&(_, index)| known.is_none_or(|known| known == Some(index)));
        let cases = possible.map(|(copy, index)| {
            let case = read(self, copy);
            (index, self.add(case, span))
        });
        Expression::Select { index, cases: cases.collect(), of: self.tree[name].span }
    }

    /// Whether an automaton is in the location whose indices are those of `prefix`, and then the rest of `indices`.
    fn is_at(
        &mut self,
        copy: AutomatonId,
        name: Name,
        prefix: &mut Indices,
        indices: &[model::ExpressionId],
    ) -> Expression {
        let Some(&index) = indices.get(prefix.len()) else {
            return self
                .places
                .get(copy, name.symbol, prefix)
                .map_or(Expression::Unknown, |id| Expression::At(copy, id));
        };
        let mut cases = Vec::new();
        let next = match self.known(index) {
            Some(known) => known.into_iter().collect(),
            None => self.places.next_indices(copy, name.symbol, prefix, indices.len()),
        };
        for value in next.into_iter().take_while(|_| self.budget.spend(1).is_ok()) {
            prefix.push(value);
            let case = self.is_at(copy, name, prefix, indices);
            prefix.pop();
            if !matches!(case, Expression::Unknown) {
                cases.push((value, self.add(case, name.span)));
            }
        }
        Expression::Select { index, cases: cases.into(), of: name.span }
    }

    /// The value of an index that reads no state, which is itself `None` unless that is an integer.
    fn known(&self, index: model::ExpressionId) -> Option<Option<i64>> {
        self.network
            .code
            .constant(index)
            .map(|datum| if let Datum::Number(number) = datum { number.to_i64() } else { None })
    }

    /// The copy that a constant expression such as `Job[1]` names.
    pub fn copy(&mut self, automaton: ExpressionId) -> Evaluated<AutomatonId> {
        let span = self.tree[automaton].span;
        let picked = self.of_copy(automaton, span, &mut |_, copy| number(copy.0.into()));
        let picked = self.add(picked, span);
        let id = Evaluator::new(self.network, self.budget).integer(picked, "an index")?;
        u32::try_from(id).map(AutomatonId).map_err(|_| Fault::Unknown)
    }

    /// The clock, or the element of a variable, that an assignment in a block changes.
    pub fn changed<V>(&mut self, block: BlockId, assignment: &Assignment<V>) -> model::ExpressionId {
        let Some(automaton) = assignment.automaton else { return self.place(block, &assignment.place) };
        let Place { name, .. } = assignment.place;
        let global = match self.scope.bound(self.scope.peeled(automaton).0).map(|global| global.declared) {
            Some(Declared::Automaton { block, .. }) => self.scope.own(block, name.symbol),
            _ => None,
        };
        let whole = self.of_copy(automaton, name.span, &mut |this, copy| {
            global.map_or(Expression::Unknown, |global| this.global(global, Some(copy)))
        });
        self.indexed(whole, &assignment.place)
    }

    /// The clock, the channel or the element of a variable that a clause in a block names.
    pub(super) fn place(&mut self, block: BlockId, place: &Place) -> model::ExpressionId {
        let global = self.scope.lookup(block, place.name.symbol);
        let whole = global.map_or(Expression::Unknown, |global| self.global(global, self.automaton));
        self.indexed(whole, place)
    }

    fn indexed(&mut self, whole: Expression, place: &Place) -> model::ExpressionId {
        let whole = self.add(whole, place.name.span);
        self.tree[place.indices].iter().fold(whole, |array, &index| {
            let index = self.expression(index);
            self.add(Expression::Index { array, index, first: 0 }, place.span())
        })
    }
}
