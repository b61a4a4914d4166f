//! The types of expressions.

use crate::syntax::{Symbol, Tree};

/// Among the arithmetic kinds, each holds those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    /// An element of an empty array, or of one that mixes types. It is checked when it is evaluated.
    Mixed,
    /// With the name of the enum.
    Enum(Symbol),
    Bool,
    Constraint,
    Number,
    /// Affine in the clocks.
    Term,
    /// Made with `min`, `max`, `abs` or `if` on clocks.
    Piecewise,
    /// `inf`, with or without a sign.
    Infinity,
    /// A choice with an infinite branch.
    Extended,
    /// It holds an error, and fits anywhere so that no other follows.
    #[default]
    Broken,
}

impl Kind {
    pub fn is_logical(self) -> bool {
        matches!(self, Kind::Bool | Kind::Constraint)
    }

    pub fn is_enum(self) -> bool {
        matches!(self, Kind::Enum(_))
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Type {
    pub kind: Kind,
    /// How many indices lead to an element of that kind. For [`Kind::Mixed`], the most that any element needs.
    pub depth: u8,
    pub reads: Reads,
}

/// What an expression depends on, and how large it is with each `let` written out.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reads {
    /// Or anything of an automaton, through a `.`.
    pub variables: bool,
    /// How often it names a clock, where 2 stands for any greater number too.
    pub clocks: u8,
    pub height: u32,
    pub size: u64,
    /// The part of the size that comes from `let`.
    pub expansion: u64,
    /// How often it names a parameter of the function that it stands in.
    pub parameters: u64,
}

impl Reads {
    pub fn add(&mut self, part: Reads) {
        self.variables |= part.variables;
        self.clocks = (self.clocks + part.clocks).min(2);
        self.height = self.height.max(part.height);
        self.size += part.size;
        self.expansion += part.expansion;
        self.parameters += part.parameters;
    }
}

impl Type {
    pub fn scalar(kind: Kind) -> Type {
        Type { kind, ..Type::default() }
    }

    pub fn is_broken(self) -> bool {
        self.kind == Kind::Broken
    }

    /// With its article.
    pub fn noun(self, tree: &Tree) -> String {
        format!("{} {}", if self.depth > 0 || self.kind >= Kind::Infinity { "an" } else { "a" }, self.name(tree))
    }

    pub fn name(self, tree: &Tree) -> String {
        let arrays = format!("array of {}", "arrays of ".repeat(usize::from(self.depth).saturating_sub(1)));
        let element = match self.kind {
            Kind::Mixed | Kind::Broken => return (if self.depth > 0 { "array" } else { "value" }).to_owned(),
            Kind::Enum(name) if self.depth > 0 => return format!("{arrays}values of `{}`", tree.names.text(name)),
            Kind::Enum(name) => return format!("value of `{}`", tree.names.text(name)),
            Kind::Bool => "bool",
            Kind::Constraint => "clock constraint",
            Kind::Number => "number",
            Kind::Term if self.depth > 0 => "clock",
            Kind::Term | Kind::Piecewise => "clock term",
            Kind::Infinity | Kind::Extended => "infinite weight",
        };
        if self.depth == 0 { element.to_owned() } else { format!("{arrays}{element}s") }
    }
}
