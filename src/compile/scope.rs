//! The constants, named expressions, variables and clocks of a model: one namespace.

use std::ops::Range;

use crate::model::Datum;
use crate::source::Span;
use crate::syntax::{self, ExpressionId, Name, Symbol, Tree};

pub struct Scope<'a> {
    pub tree: &'a Tree,
    /// In the order of the text.
    pub globals: Vec<Global<'a>>,
    by_symbol: Vec<Option<u32>>,
}

pub struct Global<'a> {
    pub name: Name,
    pub item: Span,
    pub declared: Declared<'a>,
    pub meaning: Meaning,
}

#[derive(Clone, Copy)]
pub enum Declared<'a> {
    Constant { value: ExpressionId, replacement: Option<ExpressionId> },
    Let(ExpressionId),
    Variable(&'a syntax::Variable),
    Clock(&'a syntax::Clock),
}

impl Declared<'_> {
    pub fn is_constant(&self) -> bool {
        matches!(self, Declared::Constant { .. })
    }

    pub fn noun(&self) -> &'static str {
        match self {
            Declared::Constant { .. } => "constant",
            Declared::Let(_) => "named expression",
            Declared::Variable(_) => "variable",
            Declared::Clock(_) => "clock",
        }
    }
}

pub enum Meaning {
    /// Not worked out yet, or its declaration has an error.
    Unknown,
    Constant(Datum),
    Let(ExpressionId),
    /// With its place among the network's variables. The datum is its element, or the array of them.
    Variable {
        index: usize,
        datum: Datum,
    },
    /// With its part of the network's clocks.
    Clock {
        clocks: Range<usize>,
        datum: Datum,
    },
}

impl<'a> Scope<'a> {
    pub fn new(tree: &'a Tree) -> Scope<'a> {
        let by_symbol = vec![None; tree.names.count()];
        Scope { tree, globals: Vec::new(), by_symbol }
    }

    pub fn add(&mut self, name: Name, item: Span, declared: Declared<'a>) {
        self.by_symbol[name.symbol.index()] = Some(self.globals.len() as u32);
        self.globals.push(Global { name, item, declared, meaning: Meaning::Unknown });
    }

    pub fn index_of(&self, symbol: Symbol) -> Option<usize> {
        self.by_symbol[symbol.index()].map(|index| index as usize)
    }

    pub fn get(&self, symbol: Symbol) -> Option<&Global<'a>> {
        self.index_of(symbol).map(|index| &self.globals[index])
    }

    pub fn meaning(&self, symbol: Symbol) -> &Meaning {
        self.get(symbol).map_or(&Meaning::Unknown, |global| &global.meaning)
    }

    /// What is inside the brackets, or behind the name of a `let`.
    pub fn unwrapped(&self, mut id: ExpressionId) -> ExpressionId {
        loop {
            id = match self.tree[id].kind {
                syntax::ExpressionKind::Parenthesized(inner) => inner,
                syntax::ExpressionKind::Name(symbol) => match self.meaning(symbol) {
                    Meaning::Let(body) => *body,
                    _ => return id,
                },
                _ => return id,
            };
        }
    }

    /// Calls `visit` on each name that an expression reads, in the named expressions that it uses too.
    pub fn each_name(&self, root: ExpressionId, visit: &mut impl FnMut(Name)) {
        let expression = &self.tree[root];
        if let syntax::ExpressionKind::Name(symbol) = expression.kind {
            visit(Name { symbol, span: expression.span });
            if let Meaning::Let(body) = self.meaning(symbol) {
                self.each_name(*body, visit);
            }
        }
        self.tree.each_part(&expression.kind, |part| self.each_name(part, visit));
    }

    /// The first name that an expression reads whose declaration passes a test.
    pub fn find_name(&self, root: ExpressionId, test: impl Fn(&Declared) -> bool) -> Option<Name> {
        let mut found = None;
        self.each_name(root, &mut |name| {
            found = found.or(self.get(name.symbol).is_some_and(|global| test(&global.declared)).then_some(name));
        });
        found
    }
}
