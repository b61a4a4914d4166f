//! The syntax tree. Expressions and short lists live in flat tables, read with `tree[id]` and `tree[list]`.
//!
//! A run of operators of one level is one node, and depth is limited, so a walk may recurse.

use std::ops::Index;

use super::{Binder, Clause, Expression, ExpressionId, ExpressionKind, Item, List, Name, Names, Operand, Range};
use crate::source::Span;

#[derive(Debug, Default)]
pub struct Tree {
    pub items: Vec<Item>,
    /// In the order of the text. A line comment's span leaves out the line end.
    pub comments: Vec<Span>,
    pub names: Names,
    pub(super) expressions: Vec<Expression>,
    pub(super) expression_lists: Vec<ExpressionId>,
    pub(super) operands: Vec<Operand>,
    pub(super) clauses: Vec<Clause>,
    pub(super) binders: Vec<Binder>,
}

macro_rules! table {
    ($entry:ty, $table:ident) => {
        impl Index<List<$entry>> for Tree {
            type Output = [$entry];
            fn index(&self, list: List<$entry>) -> &[$entry] {
                &self.$table[list.start as usize..list.end as usize]
            }
        }
    };
}

table!(ExpressionId, expression_lists);
table!(Operand, operands);
table!(Clause, clauses);
table!(Binder, binders);

impl Index<ExpressionId> for Tree {
    type Output = Expression;
    fn index(&self, id: ExpressionId) -> &Expression {
        &self.expressions[id.index()]
    }
}

impl Tree {
    pub fn expression_count(&self) -> usize {
        self.expressions.len()
    }

    pub fn range_span(&self, range: Range) -> Span {
        self[range.low].span.to(self[range.high].span)
    }

    pub fn text(&self, name: Name) -> &str {
        self.names.text(name.symbol)
    }

    /// Calls `visit` on each expression directly inside this one, from left to right.
    pub fn each_part(&self, kind: &ExpressionKind, mut visit: impl FnMut(ExpressionId)) {
        use ExpressionKind::*;
        match *kind {
            Number(_) | Bool(_) | Infinity | Name(_) | Broken => {}
            Parenthesized(operand) | Unary { operand, .. } | Member { automaton: operand, .. } => visit(operand),
            Array(parts) | Call { arguments: parts, .. } => self[parts].iter().copied().for_each(visit),
            Index { array, index } => [array, index].into_iter().for_each(visit),
            Chain { first, rest, .. } => {
                visit(first);
                self[rest].iter().for_each(|operand| visit(operand.value));
            }
            If { arms, otherwise } => self[arms].iter().copied().chain([otherwise]).for_each(visit),
            Quantifier(ref quantifier) => {
                [quantifier.range.low, quantifier.range.high, quantifier.body].into_iter().for_each(visit);
            }
        }
    }
}
