//! The actions of the grammar: they fill the tree's tables, and enforce the limits on nesting and digits.

use lalrpop_util::ParseError;

use super::unexpected::{Stop, SyntaxError, unexpected};
use super::*;
use crate::budget::Budget;
use crate::diagnostic::{Code, Diagnostic};
use crate::geometry::Rational;
use crate::source::Span;

/// The greatest depth of an expression. A walk that recurses this deep fits in a small thread's stack.
const MAX_NESTING: u16 = 400;
const MAX_LOOP_NESTING: usize = 32;
/// The most digits of a number, with those that its exponent stands for.
const MAX_DIGITS: usize = 1000;

pub struct Builder<'a> {
    text: &'a str,
    /// The offset that spans give to the start of the text.
    origin: u32,
    budget: &'a Budget,
    recovers: bool,
    pub tree: Tree,
    pub errors: Vec<Diagnostic>,
    /// The depth of each expression.
    heights: Vec<u16>,
    /// Whether the item being read has been reported as too deep.
    too_deep: bool,
    pub has_too_many_loops: bool,
}

impl<'a> Builder<'a> {
    pub fn new(text: &'a str, recovers: bool, budget: &'a Budget) -> Builder<'a> {
        let (tree, errors, heights) = Default::default();
        Builder { text, origin: 0, budget, recovers, tree, errors, heights, too_deep: false, has_too_many_loops: false }
    }

    /// Goes on with a tree, from another text.
    pub fn extending(self, tree: Tree, origin: u32) -> Builder<'a> {
        Builder { heights: vec![0; tree.expression_count()], tree, origin, ..self }
    }

    /// Sizes the tables for a text of many short items. Growing them would copy and touch their memory twice.
    pub fn make_room(&mut self) {
        let count = self.text.len() / 16;
        self.tree.items.reserve(count);
        self.tree.expressions.reserve(count);
        self.tree.clauses.reserve(count);
    }

    fn slice(&self, span: Span) -> &'a str {
        &self.text[(span.start - self.origin) as usize..(span.end - self.origin) as usize]
    }

    pub fn mistake(&mut self, error: SyntaxError) -> Result<(), Stop> {
        match error {
            ParseError::User { error } => return Err(error),
            ParseError::UnrecognizedToken { token: (start, ..), .. } if !self.recovers => {
                return Err(Stop::Mistake(start));
            }
            _ if !self.recovers => return Err(Stop::Mistake(u32::MAX)),
            _ => self.errors.push(unexpected(self.text, &error)),
        }
        Ok(())
    }

    pub fn item(&mut self, kind: ItemKind, span: Span) -> Result<Item, Stop> {
        self.budget.spend(2).map_err(Stop::Interrupted)?;
        self.too_deep = false;
        Ok(Item { kind, span })
    }

    /// Lists the names in each broken item. It waits for the whole tree, so that nested ones are read only once.
    pub fn name_broken(&mut self, items: &mut [Item]) {
        for Item { kind, span } in items {
            match kind {
                ItemKind::Loop(repeated) => self.name_broken(&mut repeated.body),
                ItemKind::Automaton(automaton) => self.name_broken(&mut automaton.body),
                ItemKind::Broken(names) => {
                    let words = lex(self.slice(*span)).filter(|&(token, _)| token == Token::Name || token.is_keyword());
                    let spans =
                        words.map(|(_, word)| Span { start: span.start + word.start, end: span.start + word.end });
                    *names = spans.map(|word| self.name(word)).collect();
                }
                _ => {}
            }
        }
    }

    pub fn repetition(&mut self, variable: Name, range: Range, body: Vec<Item>) -> ItemKind {
        match self.block_height(variable, &body) {
            Some(height) => ItemKind::Loop(Box::new(Loop { variable, range, body, height })),
            None => ItemKind::Broken(Vec::new()),
        }
    }

    pub fn automaton(&mut self, name: Name, copies: Option<Binder>, head: Span, body: Vec<Item>) -> ItemKind {
        match self.block_height(name, &body) {
            Some(height) => ItemKind::Automaton(Box::new(Automaton { name, copies, head, body, height })),
            None => ItemKind::Broken(Vec::new()),
        }
    }

    /// How deep a block with this body is, if that is within the limit.
    fn block_height(&mut self, name: Name, body: &[Item]) -> Option<usize> {
        let height = |item: &Item| match &item.kind {
            ItemKind::Loop(inner) => inner.height,
            ItemKind::Automaton(inner) => inner.height,
            _ => 0,
        };
        let height = 1 + body.iter().map(height).max().unwrap_or(0);
        self.admits_loops(height, name).then_some(height)
    }

    fn admits_loops(&mut self, height: usize, outermost: Name) -> bool {
        if height > MAX_LOOP_NESTING && !std::mem::replace(&mut self.has_too_many_loops, true) {
            self.errors.push(
                Diagnostic::error(Code::TextTooLarge, format!("loops are nested more than {MAX_LOOP_NESTING} deep"))
                    .with_label(outermost.span, "this loop holds too many levels")
                    .with_help("run one loop over a wider range, and compute the indices from it"),
            );
        }
        height <= MAX_LOOP_NESTING
    }

    pub fn binders(&mut self, mut binders: Vec<Binder>) -> List<Binder> {
        if binders.first().is_some_and(|first| !self.admits_loops(binders.len(), first.variable)) {
            binders.clear();
        }
        List::append(&mut self.tree.binders, binders)
    }

    /// The automaton before the `.` of an assignment, as it would be read in an expression.
    pub fn as_expression(&mut self, place: Place) -> ExpressionId {
        let name = self.expression(ExpressionKind::Name(place.name.symbol), place.name.span);
        let indices = self.tree[place.indices].to_vec();
        indices
            .into_iter()
            .fold(name, |array, index| self.expression(ExpressionKind::Index { array, index }, place.span()))
    }

    pub fn no_clauses(&mut self) -> List<Clause> {
        List::append(&mut self.tree.clauses, [])
    }

    pub fn clause(&mut self, before: List<Clause>, kind: ClauseKind, span: Span) -> List<Clause> {
        before.extended(&mut self.tree.clauses, Clause { kind, span })
    }

    pub fn name(&mut self, span: Span) -> Name {
        Name { symbol: self.tree.names.intern(self.slice(span)), span }
    }

    pub fn place(&mut self, name: Name, indices: Vec<ExpressionId>, end: u32) -> Place {
        Place { name, indices: self.list(indices), end }
    }

    pub fn list(&mut self, expressions: impl IntoIterator<Item = ExpressionId>) -> List<ExpressionId> {
        List::append(&mut self.tree.expression_lists, expressions)
    }

    pub fn number(&mut self, span: Span) -> ExpressionKind {
        let text = self.slice(span);
        if let Ok(integer) = text.parse::<i64>() {
            return ExpressionKind::Number(integer.into());
        }
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let size = exponent.parse::<isize>().map_or(usize::MAX, isize::unsigned_abs).saturating_add(digits.len());
        // A decimal comma has been reported where the tokens were mended.
        match (size <= MAX_DIGITS).then(|| text.replace(',', ".").parse::<Rational>()) {
            Some(Ok(number)) => ExpressionKind::Number(number),
            _ => {
                self.errors.push(
                    Diagnostic::error(Code::TextTooLarge, format!("this number has more than {MAX_DIGITS} digits"))
                        .with_label(span, "too long")
                        .with_help("round it, or choose another unit"),
                );
                ExpressionKind::Broken
            }
        }
    }

    pub fn chain(&mut self, level: Level, (first, rest): (ExpressionId, Vec<Operand>)) -> ExpressionId {
        let Some(last) = rest.last() else { return first };
        let span = self.tree[first].span.to(self.tree[last.value].span);
        let rest = List::append(&mut self.tree.operands, rest);
        self.expression(ExpressionKind::Chain { level, first, rest }, span)
    }

    pub fn expression(&mut self, mut kind: ExpressionKind, span: Span) -> ExpressionId {
        let mut height = 1;
        self.tree.each_part(&kind, |part| height = height.max(self.heights[part.index()] + 1));
        if height > MAX_NESTING {
            if !std::mem::replace(&mut self.too_deep, true) {
                self.errors.push(
                    Diagnostic::error(
                        Code::TextTooLarge,
                        format!("this expression is nested more than {MAX_NESTING} deep"),
                    )
                    .with_label(span, "too many levels")
                    .with_help(
                        "drop the brackets that it does not need: a sum or an `else if` chain may be of any length",
                    ),
                );
            }
            // Whatever holds it is too deep as well.
            (kind, height) = (ExpressionKind::Broken, MAX_NESTING);
        }
        self.heights.push(height);
        self.tree.expressions.push(Expression { kind, span });
        ExpressionId(self.heights.len() as u32 - 1)
    }
}
