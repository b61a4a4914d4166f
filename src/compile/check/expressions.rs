//! The type of each form of expression, but for chains of operators, calls and members.

use super::Checker;
use super::expectation::Expected;
use super::types::{Kind, Reads, Type};
use crate::compile::limits::{MAX_ARRAY_DEPTH, MAX_ARRAY_LENGTH, MAX_DEPTH, MAX_EXPANSION, too_large};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::{ExpressionId, ExpressionKind, Name, UnaryOperator};

impl Type {
    /// A scalar made of `self` and one more part, whose kind is at least that of each.
    pub(super) fn with(mut self, part: Type) -> Type {
        self.reads.add(part.reads);
        Type { kind: self.kind.max(part.kind), ..self }
    }

    /// The same, with another kind unless it is broken.
    pub(super) fn as_kind(self, kind: Kind) -> Type {
        if self.is_broken() { self } else { Type { kind, ..self } }
    }
}

impl Checker<'_> {
    pub(super) fn infer(&mut self, id: ExpressionId) -> Type {
        let (tree, span) = (self.tree, self.span(id));
        self.calls.nesting += 1;
        let mut found = match tree[id].kind {
            _ if self.calls.nesting > MAX_DEPTH => self.calls_too_deep(span),
            ExpressionKind::Number(_) => Type::scalar(Kind::Number),
            ExpressionKind::Bool(_) => Type::scalar(Kind::Bool),
            ExpressionKind::Infinity => Type::scalar(Kind::Infinity),
            ExpressionKind::Name(symbol) => self.read(id, Name { symbol, span }),
            ExpressionKind::Parenthesized(inner) => self.infer(inner),
            ExpressionKind::Array(elements) => self.array(&tree[elements], span),
            ExpressionKind::Member { .. } => self.member(id),
            ExpressionKind::Index { .. } if self.outline.first_automaton.is_some() && self.names_a_location(id) => {
                self.member(id)
            }
            ExpressionKind::Index { array, index } => self.element(array, index),
            ExpressionKind::Unary { operator, operand } => self.unary(operator, operand),
            ExpressionKind::Chain { level, first, rest } => self.chain(level, first, &tree[rest]),
            ExpressionKind::If { arms, otherwise } => self.conditional(&tree[arms], otherwise),
            ExpressionKind::Call { function, arguments } => self.call(id, function, &tree[arguments]),
            ExpressionKind::Quantifier(ref quantifier) => self.quantifier(quantifier, span),
            ExpressionKind::Broken => Type::default(),
        };
        self.calls.nesting -= 1;
        found.reads.height += 1;
        found.reads.size += 1;
        if !found.is_broken() && (found.reads.height > MAX_DEPTH || found.reads.expansion > MAX_EXPANSION) {
            self.expands_too_far(found.reads, span);
            return Type::default();
        }
        if found.is_broken() { Type::default() } else { found }
    }

    #[cold]
    fn calls_too_deep(&mut self, span: Span) -> Type {
        let message = format!("with each `fn` written out, this expression is nested more than {MAX_DEPTH} deep");
        self.limit_once(too_large(
            message,
            span,
            "use fewer functions, or `sum`, `forall` or `exists` for what repeats",
        ));
        Type::default()
    }

    #[cold]
    fn expands_too_far(&mut self, reads: Reads, span: Span) {
        let excess = match reads.height > MAX_DEPTH {
            true => format!("is nested more than {MAX_DEPTH} deep"),
            false => format!("has more than {MAX_EXPANSION} operands"),
        };
        let message = format!("with each `let` written out, this expression {excess}");
        self.errors.push(too_large(message, span, "use `const` for what reads no variable: it is evaluated only once"));
    }

    #[inline(never)]
    fn array(&mut self, elements: &[ExpressionId], span: Span) -> Type {
        let mut all: Option<Type> = None;
        for &element in elements {
            let found = self.expect(element, Expected::Data, "an element of an array");
            let is_odd = |all: &Type| all.kind != found.kind && (all.kind.is_enum() || found.kind.is_enum());
            if let Some(first) = all.filter(|all| is_odd(all) && !all.is_broken() && !found.is_broken()) {
                self.types_differ("the elements of this array", (elements[0], first), (element, found));
                all = Some(Type::default());
            }
            all = Some(all.map_or(found, |all| {
                let both = Type { depth: all.depth.max(found.depth), ..all.with(found) };
                if (all.kind, all.depth) == (found.kind, found.depth) { both } else { both.as_kind(Kind::Mixed) }
            }));
        }
        let all = all.unwrap_or(Type::scalar(Kind::Mixed));
        if all.depth == MAX_ARRAY_DEPTH || elements.len() > MAX_ARRAY_LENGTH as usize {
            let message = format!("an array may have at most {MAX_ARRAY_LENGTH} elements and {MAX_ARRAY_DEPTH} levels");
            self.errors.push(too_large(message, span, "use a smaller array"));
            return Type::default();
        }
        Type { depth: all.depth + 1, ..all }
    }

    #[inline(never)]
    fn element(&mut self, array: ExpressionId, index: ExpressionId) -> Type {
        let (mut found, position) = (self.infer(array), self.expect(index, Expected::Index, "an index"));
        if found.is_broken() || position.is_broken() {
            return Type::default();
        }
        if found.depth == 0 {
            self.not_an_array(self.span(array), found, "remove the index, or declare an array");
            return Type::default();
        }
        found.reads.add(position.reads);
        Type { depth: found.depth - 1, ..found }
    }

    pub(super) fn not_an_array(&mut self, span: Span, found: Type, help: &str) {
        let name = self.quote(span).map_or("this".to_owned(), |name| format!("`{name}`"));
        let label = format!("this is {}", found.noun(self.tree));
        self.error(Code::TypeMismatch, format!("{name} is not an array"), span, label, help);
    }

    #[inline(never)]
    fn unary(&mut self, operator: UnaryOperator, operand: ExpressionId) -> Type {
        if operator == UnaryOperator::Not {
            return Type::scalar(Kind::Bool).with(self.expect(operand, Expected::Condition, "the operand of `!`"));
        }
        match self.infer(operand) {
            found if found.kind == Kind::Infinity => found,
            found => {
                Type::scalar(Kind::Number).with(self.require(operand, found, Expected::Finite, "the operand of a sign"))
            }
        }
    }

    #[inline(never)]
    fn conditional(&mut self, arms: &[ExpressionId], otherwise: ExpressionId) -> Type {
        let mut tests = Type::scalar(Kind::Bool);
        for arm in arms.chunks(2) {
            tests = tests.with(self.expect(arm[0], Expected::Condition, "the test of an `if`"));
        }
        let mut all = self.infer(arms[1]);
        for branch in arms.iter().skip(3).step_by(2).copied().chain([otherwise]) {
            let found = self.infer(branch);
            let is_open = [all, found].iter().any(|one| matches!(one.kind, Kind::Mixed | Kind::Broken));
            let agree = all.depth == found.depth && all.kind.is_logical() == found.kind.is_logical();
            if !is_open
                && (!agree || (all.depth > 0 || all.kind.is_enum() || found.kind.is_enum()) && all.kind != found.kind)
            {
                self.types_differ("the branches of this `if`", (arms[1], all), (branch, found));
                all = Type::default();
            }
            let depth = if all.kind == Kind::Mixed { found.depth } else { all.depth };
            all = Type { depth, ..all.with(found) };
        }
        if tests.is_broken() || all.is_broken() {
            return Type::default();
        }
        all.reads.add(tests.reads);
        match all.kind {
            Kind::Infinity => all.as_kind(Kind::Extended),
            _ if tests.kind == Kind::Bool => all,
            Kind::Enum(_) if all.depth == 0 => {
                let (span, help) = (self.span(arms[0]), "write one edge for each case, with the test in its guard");
                self.error(
                    Code::MisplacedClock,
                    "a clock cannot choose between values of an enum",
                    span,
                    "this reads a clock",
                    help,
                );
                Type::default()
            }
            _ if all.depth > 0 || all.kind == Kind::Mixed => {
                let (span, help) = (self.span(arms[0]), "index inside each branch, with an array of one type");
                self.error(
                    Code::MisplacedClock,
                    "a clock cannot choose between arrays",
                    span,
                    "this reads a clock",
                    help,
                );
                Type::default()
            }
            Kind::Bool | Kind::Constraint => all.as_kind(Kind::Constraint),
            kind => all.as_kind(kind.max(Kind::Piecewise)),
        }
    }

    #[cold]
    fn types_differ(&mut self, parts: &str, first: (ExpressionId, Type), other: (ExpressionId, Type)) {
        let help = match first.1.kind.is_enum() || other.1.kind.is_enum() {
            true => "make them all values of one enum",
            false => "make them all numbers, or all conditions",
        };
        self.errors.push(
            Diagnostic::error(Code::TypeMismatch, format!("{parts} differ in type"))
                .with_label(self.span(other.0), format!("this is {}", other.1.noun(self.tree)))
                .with_label(self.span(first.0), format!("this is {}", first.1.noun(self.tree)))
                .with_help(help),
        );
    }
}
