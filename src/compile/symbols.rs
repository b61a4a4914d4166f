//! What each name of a model stands for, and where it is used. An editor asks this, of a text with errors too.

use crate::source::Span;

#[derive(Clone, Debug, Default)]
pub struct Symbols {
    pub definitions: Vec<Definition>,
    /// Every mention of a name, its declarations included, in the order of the text.
    pub references: Vec<Reference>,
}

/// All the locations or labels that differ only in their indices share one definition: the first.
#[derive(Clone, Debug)]
pub struct Definition {
    pub name: String,
    pub kind: SymbolKind,
    /// The name, where it is declared.
    pub span: Span,
    /// The item that declares it, or the quantifier.
    pub item: Span,
    /// The automaton, loop, quantifier or function in which alone the bare name is known, if there is one.
    pub scope: Option<Span>,
    /// The name of the automaton through which others can read it.
    pub parent: Option<Span>,
    /// In words, as in `array of numbers`, or a variable's range. Empty for locations and labels, and after an error.
    pub type_name: String,
    /// The value of a constant, or the first value of a variable.
    pub value: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    Clock,
    Constant,
    Variable,
    Let,
    Function,
    Parameter,
    Enum,
    EnumMember,
    Channel,
    Automaton,
    LoopVariable,
    MinLocation,
    MaxLocation,
    Target,
    Label,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Reference {
    pub span: Span,
    /// An index into [`Symbols::definitions`].
    pub definition: usize,
}

impl Symbols {
    /// The mention that holds an offset, or ends there.
    pub fn at(&self, offset: u32) -> Option<Reference> {
        let after = self.references.partition_point(|reference| reference.span.start <= offset);
        self.references[..after].last().copied().filter(|reference| offset <= reference.span.end)
    }
}
