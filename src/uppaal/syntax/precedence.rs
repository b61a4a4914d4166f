//! Gives a row of operands and operators its shape.
//!
//! The grammar leaves this to us for two reasons. A quantifier may be any operand and yet reaches as far right as it
//! can, which would double the parser's table. And old versions of UPPAAL bind `not`, `and`, `or` and `imply` more
//! loosely than every symbol, so the places where that matters are to be found.

use super::builder::{Built, node};
use super::tree::{Binder, Expression, ExpressionKind, Operator, Quantifier};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

#[derive(Debug)]
pub enum Link {
    Sign(Operator),
    Step(Operator),
    Not {
        is_word: bool,
    },
    Quantifier(Quantifier, Box<Binder>),
    Binary {
        operator: Operator,
        is_word: bool,
    },
    /// With what stands between `?` and `:`.
    Conditional(Box<Expression>),
    Assign(Option<Operator>),
}

const ASSIGNMENT: u8 = 1;
const CONDITIONAL: u8 = 2;

impl Link {
    fn level(&self) -> u8 {
        use Operator::*;
        match self {
            Link::Quantifier(..) => 0,
            Link::Assign(_) => ASSIGNMENT,
            Link::Conditional(_) => CONDITIONAL,
            Link::Binary { operator, .. } => match operator {
                Or | Xor | Imply => 3,
                And => 4,
                BitOr => 5,
                BitXor => 6,
                BitAnd => 7,
                Equal | Unequal => 8,
                Less | AtMost | AtLeast | Greater => 9,
                Least | Greatest => 10,
                ShiftLeft | ShiftRight => 11,
                Add | Subtract => 12,
                Multiply | Divide | Remainder => 13,
                Power => 14,
            },
            Link::Sign(_) | Link::Step(_) | Link::Not { .. } => 15,
        }
    }
}

#[derive(Debug)]
struct Operand {
    expression: Expression,
    /// A word outside all parentheses at which the old versions would split the operand.
    word: Option<(Operator, Span)>,
    /// A `not` that would, in the old versions, also take what follows the operand.
    open_not: Option<Span>,
}

/// The two stacks of the shunting-yard algorithm.
#[derive(Debug, Default)]
pub struct Row {
    operands: Vec<Operand>,
    links: Vec<(Link, Span)>,
    /// A word that the old versions read otherwise.
    doubt: Option<Span>,
}

impl Row {
    pub fn operand(mut self, prefixes: Vec<(Link, Span)>, expression: Expression) -> Row {
        self.links.extend(prefixes);
        self.operands.push(Operand { expression, word: None, open_not: None });
        self
    }

    pub fn infix(mut self, link: Link, span: Span) -> Built<Row> {
        // Assignments and conditionals group to the right, and `c ? a : b = 1` assigns to `b`.
        let least = if link.level() <= CONDITIONAL { CONDITIONAL + 1 } else { link.level() };
        while self.links.last().is_some_and(|(last, _)| last.level() >= least) {
            self.reduce()?;
        }
        self.links.push((link, span));
        Ok(self)
    }

    pub fn finish(mut self, warnings: &mut Vec<Diagnostic>) -> Built<Expression> {
        while !self.links.is_empty() {
            self.reduce()?;
        }
        warnings.extend(self.doubt.map(|span| {
            Diagnostic::warning(Code::LooseWord, "old versions of UPPAAL group this expression differently")
                .with_label(span, "binds as tightly as its symbol here, and more loosely than every symbol there")
                .with_help("add parentheses to say what is meant")
        }));
        Ok(self.pop().expression)
    }

    fn pop(&mut self) -> Operand {
        self.operands.pop().expect("the grammar gives each operator its operands")
    }

    fn reduce(&mut self) -> Built<()> {
        let Some((link, at)) = self.links.pop() else { return Ok(()) };
        let Operand { expression: right, word: right_word, mut open_not } = self.pop();
        let (mut span, mut word) = (at.to(right.span), None);
        let kind = match link {
            Link::Sign(Operator::Subtract) => ExpressionKind::Negate(Box::new(right)),
            Link::Sign(_) => right.kind,
            Link::Step(operator) => {
                ExpressionKind::Assign(Some(operator), Box::new([right, node(ExpressionKind::Integer(1), at)?]))
            }
            Link::Not { is_word } => {
                open_not = open_not.or(is_word.then_some(at));
                ExpressionKind::Not(Box::new(right))
            }
            Link::Quantifier(quantifier, binder) => ExpressionKind::Quantified(quantifier, binder, Box::new(right)),
            Link::Binary { .. } | Link::Conditional(_) | Link::Assign(_) => {
                let Operand { expression: left, word: left_word, open_not: left_not } = self.pop();
                span = span.to(left.span);
                if let Link::Binary { operator, is_word: true } = link {
                    word = Some((operator, at));
                } else {
                    let is_same = |inner| matches!(link, Link::Binary { operator, .. } if operator == inner);
                    let splits = [left_word, right_word].into_iter().flatten().find(|&(inner, _)| !is_same(inner));
                    self.doubt = self.doubt.or(left_not).or(splits.map(|(_, span)| span));
                    word = left_word.or(right_word);
                }
                let expression = join(link, left, right, span)?;
                self.operands.push(Operand { expression, word, open_not });
                return Ok(());
            }
        };
        self.operands.push(Operand { expression: node(kind, span)?, word: word.take(), open_not });
        Ok(())
    }
}

fn join(link: Link, mut left: Expression, right: Expression, span: Span) -> Built<Expression> {
    let kind = match (link, &mut left.kind) {
        (
            Link::Binary { operator: new @ (Operator::And | Operator::Or), .. },
            ExpressionKind::Operation(old, operands),
        ) if new == *old && right.depth < left.depth => {
            operands.push(right);
            return Ok(Expression { span, ..left });
        }
        (Link::Binary { operator, .. }, _) => ExpressionKind::Operation(operator, vec![left, right]),
        (Link::Conditional(middle), _) => ExpressionKind::Conditional(Box::new([left, *middle, right])),
        (Link::Assign(operator), _) => ExpressionKind::Assign(operator, Box::new([left, right])),
        _ => unreachable!("a prefix has one operand"),
    };
    node(kind, span)
}
