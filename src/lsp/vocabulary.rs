//! What to call the kinds of names, and what the words of the language mean.

use crate::compile::{Definition, SymbolKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Namespace {
    Values,
    Locations,
    Labels,
}

pub fn namespace(kind: SymbolKind) -> Namespace {
    use SymbolKind::*;
    match kind {
        Clock | Constant | Variable | Let | Function | Parameter | Enum | EnumMember | Channel | Automaton
        | LoopVariable => Namespace::Values,
        MinLocation | MaxLocation | Target => Namespace::Locations,
        Label => Namespace::Labels,
    }
}

pub fn noun(kind: SymbolKind) -> &'static str {
    match kind {
        SymbolKind::Clock => "clock",
        SymbolKind::Constant => "constant",
        SymbolKind::Variable => "variable",
        SymbolKind::Let => "named expression",
        SymbolKind::Function => "function",
        SymbolKind::Parameter => "parameter",
        SymbolKind::Enum => "enum",
        SymbolKind::EnumMember => "enum value",
        SymbolKind::Channel => "channel",
        SymbolKind::Automaton => "automaton",
        SymbolKind::LoopVariable => "loop variable",
        SymbolKind::MinLocation => "location of Min",
        SymbolKind::MaxLocation => "location of Max",
        SymbolKind::Target => "target",
        SymbolKind::Label => "edge label",
    }
}

/// `constant: number = 1/2`, `variable: 0..3, at first 0` or `location of Min`.
pub fn describe(definition: &Definition) -> String {
    let Definition { kind, type_name, value, .. } = definition;
    let described = match kind {
        _ if type_name.is_empty() => noun(*kind).to_owned(),
        SymbolKind::Clock | SymbolKind::Channel => type_name.clone(),
        _ => format!("{}: {type_name}", noun(*kind)),
    };
    match (kind, value) {
        (SymbolKind::Variable, Some(value)) => format!("{described}, at first {value}"),
        (_, Some(value)) => format!("{described} = {value}"),
        (_, None) => described,
    }
}

/// Words, each with its meaning.
pub type Glossary = &'static [(&'static str, &'static str)];

pub const ITEMS: Glossary = &[
    ("clock", "Declares clocks, with or without a bound. They start at 0."),
    ("const", "Declares a constant, which -D can override."),
    ("var", "Declares a variable with a range, an enum or bool as its type."),
    ("let", "Names an expression, which is evaluated where it is used."),
    ("fn", "Names an expression with parameters: fn cost(i, k) = e;"),
    ("enum", "Declares a type with named values: enum Stage { waiting, done }"),
    ("sync", "Declares a channel, on which the edges of different automata move together."),
    ("automaton", "Declares an automaton, or one for each index: automaton Job[j in 0..3] { ... }"),
    ("rate", "A weight of each unit of time, in every state."),
    ("min", "Declares a location where Min picks the delay and the edge."),
    ("max", "Declares a location where Max picks the delay and the edge."),
    ("target", "Declares a location where the play ends, or with `when` a condition that ends it."),
    ("initial", "Names the location where the play starts."),
    ("for", "Repeats locations, edges and loops over a range, with both its ends."),
];

const INVARIANT: (&str, &str) = ("invariant", "What must hold on entering the location and on leaving it.");

pub const LOCATION_CLAUSES: Glossary = &[
    ("rate", "The weight of each unit of time spent here."),
    INVARIANT,
    ("urgent", "No time passes here."),
    ("committed", "No time passes here, and the next move must leave a committed location."),
];

pub const TARGET_CLAUSES: Glossary = &[
    ("final", "The weight added when the play ends here."),
    INVARIANT,
    ("when", "The play ends in any state where this holds."),
];

pub const CHANNEL_CLAUSES: Glossary = &[
    ("broadcast", "The sender never waits, and every automaton that can receive does."),
    ("urgent", "No time passes while the channel can be used."),
];

pub const EDGE_CLAUSES: Glossary = &[
    ("when", "The guard: what must hold, after the delay, for the edge to be taken."),
    ("reset", "The clocks that the edge sets to 0, or to the number after `=`."),
    ("set", "Assignments to variables, all made at once."),
    ("weight", "The weight of taking the edge."),
    ("sync", "The channel that the edge sends on (go!) or receives on (go?)."),
    ("by", "Whose edge it is, if not the owner's of its source: by min, or by max."),
];

pub const FUNCTIONS: Glossary = &[
    ("min", "The least of its arguments, or over a constant range: min(i in 0..3: e)."),
    ("max", "The greatest of its arguments, or over a constant range: max(i in 0..3: e)."),
    ("abs", "The absolute value."),
    ("floor", "The greatest integer that is not above its argument."),
    ("ceil", "The least integer that is not below its argument."),
    ("len", "The number of elements of an array."),
    ("sum", "The sum over a constant range: sum(i in 0..3: e)."),
    ("forall", "Whether a condition holds all over a constant range: forall(i in 0..3: e)."),
    ("exists", "Whether a condition holds somewhere in a constant range: exists(i in 0..3: e)."),
];
