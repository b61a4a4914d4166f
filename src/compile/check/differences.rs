//! Finds the comparisons that cannot reduce to `x - y ⋈ e`, whatever the variables and the loops' indices are.
//!
//! Where a coefficient is not constant nothing is said here, and the comparison is judged when it is evaluated.

use std::borrow::Cow;

use super::Checker;
use crate::compile::scope::{Declared, Scope};
use crate::compile::translate::Translator;
use crate::diagnostic::Code;
use crate::geometry::Rational;
use crate::model::{Datum, Fault, FinalWeight, difference_of_clocks, not_a_difference};
use crate::syntax::{ExpressionId, ExpressionKind, Level, Operator, UnaryOperator};

/// The coefficient of each clock. A clock whose index is not known goes by its text, such as `x[i]`.
type Form<'a> = Vec<(Cow<'a, str>, Rational)>;

/// The most alternatives, made by `if`, that are followed.
const MAX_FORMS: usize = 16;

impl Checker<'_> {
    pub(super) fn check_clock_constraints(&mut self) {
        // Inside an automaton, its first copy stands for all.
        let first_copy = |scope: &Scope, block| scope.copies(block).next().map(|(copy, _)| copy);
        for (block, left, right) in std::mem::take(&mut self.comparisons) {
            let mut reader = Reader {
                text: self.text,
                scope: &self.scope,
                translator: Translator::new(&self.scope, &mut self.network, self.budget)
                    .within(first_copy(&self.scope, block)),
            };
            let forms = reader.forms(left).and_then(|left| sums(&left, &scaled(reader.forms(right)?, &-Rational::ONE)));
            let is_difference =
                |form: &Form| difference_of_clocks(form.iter().map(|(clock, factor)| (clock, factor))).is_some();
            if forms.is_some_and(|forms| !forms.iter().all(is_difference)) {
                self.errors.push(not_a_difference(self.span(left).to(self.span(right))));
            }
        }
        for (block, id) in std::mem::take(&mut self.invariants) {
            self.copy = first_copy(&self.scope, block);
            let span = self.span(id);
            self.evaluate(|translator| {
                match translator.evaluate(id, |evaluator, id| {
                    evaluator.condition(id).and_then(|formula| evaluator.convex(&formula, span))
                }) {
                    // Any other fault is an error only if a play gets there.
                    Err(Fault::Error(error)) if error.code != Code::DisjunctiveInvariant => Err(Fault::Unknown),
                    result => result,
                }
            });
        }
        self.copy = None;
    }
}

struct Reader<'a> {
    text: &'a str,
    scope: &'a Scope<'a>,
    translator: Translator<'a>,
}

impl<'a> Reader<'a> {
    fn has_clock(&self, id: ExpressionId) -> bool {
        self.scope.find(id, Declared::is_clock).is_some()
    }

    /// One form for each way that the `if`s can go.
    fn forms(&mut self, id: ExpressionId) -> Option<Vec<Form<'a>>> {
        let (tree, id) = (self.scope.tree, self.scope.unwrapped(id));
        let value = self.translator.value(id);
        let name = |clock: usize| Cow::from(self.translator.network.clocks[clock].name.clone());
        match value {
            Ok(Datum::Clock(clock)) => return Some(vec![vec![(name(clock.index()), Rational::ONE)]]),
            Ok(Datum::Term(term)) => {
                let FinalWeight::Affine { coefficients, .. } = *term else { return None };
                return Some(vec![(0..).zip(coefficients).map(|(clock, factor)| (name(clock), factor)).collect()]);
            }
            Err(Fault::Unknown) if self.has_clock(id) => {}
            Ok(_) | Err(Fault::Unknown) => return Some(vec![Vec::new()]),
            Err(_) => return None,
        }
        match tree[id].kind {
            ExpressionKind::Index { .. } | ExpressionKind::Member { .. } => {
                let text: String = self.text.get(tree[id].span.range())?.split_whitespace().collect();
                Some(vec![vec![(text.into(), Rational::ONE)]])
            }
            ExpressionKind::Unary { operator: UnaryOperator::Minus, operand } => {
                Some(scaled(self.forms(operand)?, &-Rational::ONE))
            }
            ExpressionKind::Unary { operand, .. } => self.forms(operand),
            ExpressionKind::Chain { level: Level::Sum, first, rest } => {
                tree[rest].iter().try_fold(self.forms(first)?, |all, operand| {
                    let sign = if operand.operator == Operator::Plus { Rational::ONE } else { -Rational::ONE };
                    sums(&all, &scaled(self.forms(operand.value)?, &sign))
                })
            }
            ExpressionKind::Chain { level: Level::Product, first, rest } => {
                let (mut term, mut factor) = (None, Rational::ONE);
                let others = tree[rest].iter().map(|operand| (operand.operator, operand.value));
                for (operator, operand) in [(Operator::Times, first)].into_iter().chain(others) {
                    match operator {
                        Operator::Times if self.has_clock(operand) => term = Some(operand),
                        Operator::Times => factor = factor * self.translator.number(operand).ok()?,
                        Operator::Divide => {
                            factor = factor / self.translator.number(operand).ok().filter(|by| !by.is_zero())?
                        }
                        _ => return None,
                    }
                    factor.small_parts()?;
                }
                Some(scaled(self.forms(term?)?, &factor))
            }
            ExpressionKind::If { arms, otherwise } => {
                let branches = tree[arms].iter().skip(1).step_by(2).chain([&otherwise]);
                let forms = branches.map(|&branch| self.forms(branch)).collect::<Option<Vec<_>>>()?.concat();
                (forms.len() <= MAX_FORMS).then_some(forms)
            }
            _ => None,
        }
    }
}

fn scaled<'a>(mut forms: Vec<Form<'a>>, by: &Rational) -> Vec<Form<'a>> {
    forms.iter_mut().flatten().for_each(|(_, factor)| *factor = &*factor * by);
    forms
}

/// Two choices may hang on one test, so their branches cannot be paired freely: only one side may have several.
fn sums<'a>(lefts: &[Form<'a>], rights: &[Form<'a>]) -> Option<Vec<Form<'a>>> {
    let sum = |left: &Form<'a>, right: &Form<'a>| {
        let mut total = left.clone();
        for (clock, factor) in right {
            match total.iter_mut().find(|(known, _)| known == clock) {
                Some((_, known)) => *known += factor,
                None => total.push((clock.clone(), factor.clone())),
            }
        }
        (total.len() <= 2 * crate::geometry::ClockSet::CAPACITY).then_some(total)
    };
    if lefts.len() > 1 && rights.len() > 1 {
        return None;
    }
    lefts.iter().flat_map(|left| rights.iter().map(move |right| sum(left, right))).collect()
}
