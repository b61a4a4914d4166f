//! The declared names of a model, other than locations and labels, and the blocks in which they are known.

use std::ops::Range;

use smallvec::SmallVec;

use super::table::Table;
use crate::model::{AutomatonId, Datum};
use crate::source::Span;
use crate::syntax::{self, ExpressionId, ExpressionKind, Name, Symbol, Tree};

/// An index into [`Scope::blocks`].
pub type BlockId = u32;

/// The top level of the file.
pub const TOP: BlockId = 0;

/// The top level, an automaton as it is written, or a loop.
#[derive(Clone, Default)]
pub struct Block {
    pub parent: BlockId,
    /// The automaton that it is or lies in, or else the top level.
    pub home: BlockId,
    /// The variables of the loops that it is or lies in, outermost first.
    pub loops: Vec<Name>,
    pub span: Span,
    /// The declaration of its home, if that is an automaton with a name of its own.
    pub automaton: Option<usize>,
}

pub struct Scope<'a> {
    pub tree: &'a Tree,
    /// In the order of the text, as are the globals.
    pub blocks: Vec<Block>,
    pub globals: Vec<Global<'a>>,
    by_name: Table<u32>,
    /// By expression. The checker fills it in, so that no later stage looks up a name in an expression.
    pub bindings: Vec<Binding>,
    /// By automaton: which copy of its declaration it is, from 0.
    pub ordinals: Vec<u32>,
}

/// What a name, a member or a call stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Binding {
    /// The variable of a loop or a quantifier, a parameter, a function of the language, or an error.
    #[default]
    Other,
    Global(u32),
    Location,
    /// The length of a declared array at one of its levels, the copies of an automaton, or the values of an enum.
    Length {
        global: u32,
        level: u8,
    },
}

/// A name that an item declares.
pub struct Global<'a> {
    pub name: Name,
    pub item: Span,
    pub block: BlockId,
    pub declared: Declared<'a>,
    /// Its declaration has been checked, and has no error.
    pub is_sound: bool,
    /// One for each copy of its automaton, or one in all.
    pub meanings: SmallVec<[Meaning; 1]>,
}

#[derive(Clone, Copy)]
pub enum Declared<'a> {
    Constant {
        value: ExpressionId,
        replacement: Option<ExpressionId>,
    },
    Let(ExpressionId),
    Function(&'a syntax::Function),
    Variable(&'a syntax::Variable),
    Clock(&'a syntax::Clock),
    Channel(&'a syntax::Channel),
    Enum(&'a syntax::Enum),
    /// With its enum's place among the globals, and its own in the enum.
    EnumMember {
        of: usize,
        position: usize,
    },
    Automaton {
        item: &'a syntax::Automaton,
        block: BlockId,
    },
    /// The `j` of `automaton Job[j in 0..3]`.
    CopyIndex,
}

impl Declared<'_> {
    pub fn is_constant(&self) -> bool {
        matches!(self, Declared::Constant { .. })
    }

    pub fn is_clock(&self) -> bool {
        matches!(self, Declared::Clock(_))
    }

    /// The length of each level, if it is of a kind that can be declared as an array.
    pub fn lengths(&self) -> Option<syntax::List<ExpressionId>> {
        match self {
            Declared::Variable(variable) => Some(variable.lengths),
            Declared::Clock(clock) => Some(clock.lengths),
            Declared::Channel(channel) => Some(channel.lengths),
            _ => None,
        }
    }

    pub fn noun(&self) -> &'static str {
        match self {
            Declared::Constant { .. } => "constant",
            Declared::Let(_) => "named expression",
            Declared::Function(_) => "function",
            Declared::Variable(_) => "variable",
            Declared::Clock(_) => "clock",
            Declared::Channel(_) => "channel",
            Declared::Enum(_) => "enum",
            Declared::EnumMember { .. } => "enum value",
            Declared::Automaton { .. } => "automaton",
            Declared::CopyIndex => "index of an automaton",
        }
    }

    pub fn with_article(&self) -> String {
        format!("{} {}", if self.noun().starts_with(['a', 'e', 'i']) { "an" } else { "a" }, self.noun())
    }
}

#[derive(Clone)]
pub enum Meaning {
    /// Not worked out yet, or its declaration has an error. Named expressions and functions have no other.
    Unknown,
    Constant(Datum),
    /// A variable, a clock or a channel that has no place in the network yet.
    Shaped(Box<[u32]>),
    /// With its place among the network's variables, clocks or channels. The datum is its element, or the array of them.
    Placed {
        shape: Box<[u32]>,
        first: usize,
        datum: Datum,
    },
    /// The copies of an automaton, and the index of the first.
    Automata {
        copies: Range<u32>,
        low: i64,
    },
}

impl<'a> Scope<'a> {
    pub fn new(tree: &'a Tree) -> Scope<'a> {
        let (blocks, bindings) = (vec![Block::default()], vec![Binding::Other; tree.expression_count()]);
        Scope { tree, blocks, globals: Vec::new(), by_name: Table::new(tree), bindings, ordinals: Vec::new() }
    }

    /// Declares a name, or else tells which global has it in that block already.
    pub fn add(&mut self, block: BlockId, name: Name, item: Span, declared: Declared<'a>) -> Result<usize, usize> {
        let index = *self.by_name.get_or_insert(block, name.symbol, self.globals.len() as u32) as usize;
        if index < self.globals.len() {
            return Err(index);
        }
        self.globals.push(Global { name, item, block, declared, is_sound: false, meanings: SmallVec::new() });
        Ok(index)
    }

    pub fn block(&self, block: BlockId) -> &Block {
        &self.blocks[block as usize]
    }

    /// The global that this very block declares.
    pub fn own(&self, block: BlockId, symbol: Symbol) -> Option<usize> {
        self.by_name.get(block, symbol).map(|index| index as usize)
    }

    /// The global that a name means in a block: the innermost one.
    pub fn lookup(&self, mut block: BlockId, symbol: Symbol) -> Option<usize> {
        loop {
            match self.own(block, symbol) {
                None if block != TOP => block = self.block(block).parent,
                found => return found,
            }
        }
    }

    pub fn home(&self, global: usize) -> BlockId {
        self.block(self.globals[global].block).home
    }

    /// `automaton` tells which copy is meant, if the global belongs to an automaton.
    pub fn meaning(&self, global: usize, automaton: Option<AutomatonId>) -> &Meaning {
        let ordinal = if self.home(global) == TOP { Some(0) } else { automaton.map(|id| self.ordinals[id.index()]) };
        ordinal.and_then(|ordinal| self.globals[global].meanings.get(ordinal as usize)).unwrap_or(&Meaning::Unknown)
    }

    /// The copies of the automaton that a block is or lies in, each with its index.
    pub fn copies(&self, block: BlockId) -> impl Iterator<Item = (AutomatonId, i64)> + use<> {
        let (copies, low) = match self.block(block).automaton.map(|global| self.meaning(global, None)) {
            Some(Meaning::Automata { copies, low }) => (copies.clone(), *low),
            _ => (0..0, 0),
        };
        copies.enumerate().map(move |(offset, id)| (AutomatonId(id), low + offset as i64))
    }

    pub fn bound(&self, id: ExpressionId) -> Option<&Global<'a>> {
        if let Binding::Global(index) = self.bindings[id.index()] { Some(&self.globals[index as usize]) } else { None }
    }

    /// What is inside the brackets, or behind the name of a `let`.
    pub fn unwrapped(&self, mut id: ExpressionId) -> ExpressionId {
        loop {
            id = match (&self.tree[id].kind, self.bound(id)) {
                (ExpressionKind::Parenthesized(inner), _) => *inner,
                (ExpressionKind::Name(_), Some(&Global { declared: Declared::Let(body), is_sound: true, .. })) => body,
                _ => return id,
            };
        }
    }

    /// The first mention of a global that passes a test, in an expression or in the named expressions and functions
    /// that it uses.
    pub fn find(&self, root: ExpressionId, test: impl Fn(&Declared<'a>) -> bool) -> Option<(Span, &Global<'a>)> {
        let (mut waiting, mut seen) = (vec![root], rustc_hash::FxHashSet::default());
        while let Some(id) = waiting.pop() {
            if let Binding::Length { .. } = self.bindings[id.index()] {
                continue;
            }
            let before = waiting.len();
            self.tree.each_part(&self.tree[id].kind, |part| waiting.push(part));
            match self.bound(id) {
                Some(global) if test(&global.declared) => return Some((self.tree[id].span, global)),
                Some(&Global {
                    declared: Declared::Let(body) | Declared::Function(&syntax::Function { body, .. }),
                    ..
                }) => {
                    waiting.extend(seen.insert(body).then_some(body));
                }
                _ => {}
            }
            waiting[before..].reverse();
        }
        None
    }

    /// The expression under all the indices of an element, and those indices from the first on.
    pub fn peeled(&self, mut id: ExpressionId) -> (ExpressionId, SmallVec<[ExpressionId; 2]>) {
        let mut indices = SmallVec::new();
        while let ExpressionKind::Index { array, index } = self.tree[id].kind {
            indices.insert(0, index);
            id = array;
        }
        (id, indices)
    }
}
