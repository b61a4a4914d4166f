//! What each place takes, and the message when it gets something else.

use super::types::{Kind, Type};
use super::{Checker, fix};
use crate::compile::scope::{Declared, TOP};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::{ExpressionId, ExpressionKind, Symbol};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Expected {
    Number,
    Bool,
    Enum(Symbol),
    /// A number, or a value of any enum.
    Index,
    /// A number, a bool, a value of an enum, or an array of them.
    Data,
    /// A bool or a clock constraint.
    Condition,
    /// A number or a clock term.
    Finite,
    /// A number, a clock term or an infinity.
    FinalWeight,
}

impl Expected {
    fn admits(self, found: Type) -> bool {
        let fits = match self {
            Expected::Number => found.kind == Kind::Number,
            Expected::Bool => found.kind == Kind::Bool,
            Expected::Enum(name) => found.kind == Kind::Enum(name),
            Expected::Index => matches!(found.kind, Kind::Number | Kind::Enum(_)),
            Expected::Data => matches!(found.kind, Kind::Number | Kind::Bool | Kind::Enum(_)),
            Expected::Condition => found.kind.is_logical(),
            Expected::Finite => (Kind::Number..=Kind::Piecewise).contains(&found.kind),
            Expected::FinalWeight => found.kind >= Kind::Number,
        };
        matches!(found.kind, Kind::Mixed | Kind::Broken) || fits && (found.depth == 0 || self == Expected::Data)
    }

    fn is_logical(self) -> bool {
        matches!(self, Expected::Bool | Expected::Condition)
    }
}

impl Checker<'_> {
    /// `role` names the place in a message, as in "a guard".
    pub(super) fn expect(&mut self, id: ExpressionId, expected: Expected, role: &str) -> Type {
        let found = self.infer(id);
        self.require(id, found, expected, role)
    }

    /// The type that was found if it fits, and otherwise a broken one.
    pub(super) fn require(&mut self, id: ExpressionId, found: Type, expected: Expected, role: &str) -> Type {
        if expected.admits(found) {
            return found;
        }
        self.mismatch(id, found, expected, role);
        Type::default()
    }

    pub(super) fn expect_constant(&mut self, id: ExpressionId, expected: Expected, role: &str) -> Type {
        let found = self.infer(id);
        if self.is_constant(id, found, role) { self.require(id, found, expected, role) } else { Type::default() }
    }

    /// Reports an expression that reads the state.
    pub(super) fn is_constant(&mut self, id: ExpressionId, found: Type, role: &str) -> bool {
        let changes = |declared: &Declared| {
            matches!(declared, Declared::Variable(_) | Declared::Clock(_) | Declared::Automaton { .. })
        };
        let is_suspect = (found.reads.variables || found.reads.clocks > 0) && !found.is_broken();
        let Some((mention, global)) = is_suspect.then(|| self.scope.find(id, changes)).flatten() else { return true };
        let (name, noun) = (global.name, global.declared.noun());
        let help = match role {
            _ if noun == "automaton" => "declare what is needed at the top level, as a `const` or a `fn`",
            "a constant" => "declare it with `let`, which is evaluated where it is used",
            "the index of a location" => {
                "write an edge for each index in a `for` loop, with a guard such as `when n == i`"
            }
            "a range" => "run over the widest range, and test the variable inside",
            "the bound of a clock" => "a limit that changes belongs in an `invariant`",
            _ => "use numbers and constants only",
        };
        let message = format!("{role} cannot read the {noun} `{}`", self.tree.text(name));
        let mut error =
            Diagnostic::error(Code::NotConstant, message).with_label(self.span(id), "this must be constant");
        if mention.to(self.span(id)) != self.span(id) {
            error = error.with_label(mention, "it is read here");
        }
        self.errors.push(error.with_help(help));
        false
    }

    #[cold]
    fn mismatch(&mut self, id: ExpressionId, found: Type, expected: Expected, role: &str) {
        let span = self.span(id);
        let is_simple = matches!(
            self.tree[id].kind,
            ExpressionKind::Name(_) | ExpressionKind::Index { .. } | ExpressionKind::Member { .. }
        );
        let name = self.quote(span).filter(|_| is_simple);
        let is_wrong_sort = expected != Expected::Data && expected.is_logical() != found.kind.is_logical();
        if found.kind >= Kind::Infinity {
            let help = match role {
                "the bound of a clock" => "a clock without a bound is unbounded: write `clock x;`",
                _ => "`inf` and `-inf` stand only as a whole final weight, or as a branch of its `if`",
            };
            return self.error(
                Code::MisplacedInfinity,
                format!("{role} cannot be infinite"),
                span,
                "this can be infinite",
                help,
            );
        }
        if !is_wrong_sort
            && !found.kind.is_enum()
            && !matches!(expected, Expected::Enum(_))
            && (found.depth == 0 || expected == Expected::Data)
        {
            let help = match role {
                "a weight" => {
                    "to charge for time, give the location a `rate`; to charge by case, write one edge for each case"
                }
                "a rate" => "a rate is constant while time passes: split the location where the rate changes",
                "the condition of a target" => {
                    "let an edge test the clock and go to a location that the target names, or give the target a `final` that reads it"
                }
                "the new value of a clock" => "a clock cannot be copied: it is set to a number",
                _ => "clocks can be compared in guards and invariants, and weighed in `final`",
            };
            let mut error = Diagnostic::error(Code::MisplacedClock, format!("{role} cannot read a clock"))
                .with_label(span, format!("this is {}", found.noun(self.tree)));
            if role == "a weight" && found.kind == Kind::Term {
                error = error.with_note(
                    "`weight 3 * x` is `rate 3` wherever `x` has run since its reset, or `final 3 * x` on a target",
                );
            }
            return self.errors.push(error.with_help(help));
        }
        let wanted = match expected {
            Expected::Bool => "a bool".to_owned(),
            Expected::Condition => "a condition".to_owned(),
            Expected::Enum(name) => Type::scalar(Kind::Enum(name)).noun(self.tree),
            _ => "a number".to_owned(),
        };
        let help = match (found.kind, self.quote(span)) {
            _ if found.depth > 0 => format!("pick one element, as in `{}[0]`", name.unwrap_or("a")),
            _ if let Expected::Enum(name) = expected => format!("write one of {}", self.values_of(name)),
            (Kind::Enum(of), _) => {
                format!("an enum is a type of its own: compare it with one of {}", self.values_of(of))
            }
            _ if role == "the operand of `!`" => {
                "`!` binds tightly: write `!(x <= 1)` to negate a comparison".to_owned()
            }
            (Kind::Number, Some("0")) => "write `false`".to_owned(),
            (Kind::Number, Some("1")) => "write `true`".to_owned(),
            (Kind::Number, _) => format!("compare it, as in `{} != 0`", name.unwrap_or("n")),
            (Kind::Term | Kind::Piecewise, _) => format!("compare it, as in `{} <= 1`", name.unwrap_or("x")),
            _ => format!("a bool is not a number: write `if {} then 1 else 0`", name.unwrap_or("c")),
        };
        let message = format!("{role} must be {wanted}, but this is {}", found.noun(self.tree));
        let mut error = Diagnostic::error(Code::TypeMismatch, message)
            .with_label(span, format!("expected {wanted}"))
            .with_help(help);
        if (found.kind, found.depth) == (Kind::Bool, 0) && matches!(role, "a term of `sum`" | "an operand of `+`") {
            let (open, close) = if role == "a term of `sum`" { ("", "") } else { ("(", ")") };
            let (before, after) = (Span { end: span.start, ..span }, Span { start: span.end, ..span });
            error.fixes.push(fix(
                "count it with `if`",
                [(before, format!("{open}if ")), (after, format!(" then 1 else 0{close}"))],
            ));
        }
        self.errors.push(error);
    }

    /// The first few values of an enum.
    fn values_of(&self, name: Symbol) -> String {
        const SHOWN: usize = 6;
        let declared = self.scope.own(TOP, name).map(|index| self.scope.globals[index].declared);
        let Some(Declared::Enum(item)) = declared else { return "its values".to_owned() };
        let shown: Vec<_> =
            item.members.iter().take(SHOWN).map(|&member| format!("`{}`", self.tree.text(member))).collect();
        format!("{}{}", shown.join(", "), if item.members.len() > SHOWN { ", …" } else { "" })
    }
}
