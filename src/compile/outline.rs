//! The declared locations and edges of a checked model, numbered as in [`Declarations`](crate::model::Declarations).

use rustc_hash::FxHashSet;

use super::scope::BlockId;
use super::table::Table;
use crate::source::Span;
use crate::syntax::{
    Assignment, Clause, ClauseKind, Edge, ExpressionId, Item, ItemKind, Location, Loop, Place, Reset, Role, Symbol,
    Tree,
};

pub struct Outline<'a> {
    /// Targets with a condition are among them.
    pub locations: Vec<Entry<'a, Location>>,
    pub edges: Vec<Entry<'a, Edge>>,
    /// Those of the automata in the order of the text, and last that of the top level.
    pub bodies: Vec<Body<'a>>,
    /// By automaton's block and name.
    pub families: Table<Family>,
    /// By symbol: whether an error hides some declaration of it, so that its absence is not news.
    pub doubtful: Vec<bool>,
    /// The head of the first automaton, if the model is a network.
    pub first_automaton: Option<Span>,
    /// The names that edges at the top level lead to, if some target has a `when`.
    entered: FxHashSet<Symbol>,
}

/// The locations that differ only in their indices.
#[derive(Clone, Copy)]
pub struct Family {
    /// An index into [`Outline::locations`].
    pub first: u32,
    /// A bit for each number of indices that one of them is declared with, up to 7.
    pub arities: u8,
}

pub struct Entry<'a, T> {
    pub item: &'a T,
    pub span: Span,
    pub block: BlockId,
}

pub struct Body<'a> {
    pub block: BlockId,
    /// The items to unroll. Those whose indices or ranges have errors are left out.
    pub steps: Vec<Step<'a>>,
    /// The start, if its indices have no errors, and its item.
    pub initial: Option<(&'a Place, Span)>,
}

pub enum Step<'a> {
    Location(u32),
    /// A target with a condition.
    Goal(u32),
    Rate(ExpressionId),
    Edge(u32),
    Loop(Box<(&'a Loop, Vec<Step<'a>>)>),
}

impl Outline<'_> {
    pub fn new(tree: &Tree) -> Self {
        let (locations, edges, bodies, first_automaton) = Default::default();
        let doubtful = vec![false; tree.names.count()];
        let (mut entered, mut has_condition) = (FxHashSet::default(), false);
        each_item(&tree.items, &mut |item| {
            has_condition |= matches!(item, ItemKind::Location(it) if is_conditional(tree, it))
        });
        if has_condition {
            each_item(&tree.items, &mut |item| {
                if let ItemKind::Edge(edge) = item {
                    entered.insert(edge.target.name.symbol);
                }
            });
        }
        Outline { locations, edges, bodies, families: Table::new(tree), doubtful, first_automaton, entered }
    }

    /// Whether it is a target that is reached where a condition holds. If an edge leads to it, its `when` is a slip.
    pub fn is_goal(&self, tree: &Tree, location: &Location) -> bool {
        is_conditional(tree, location) && !self.entered.contains(&location.place.name.symbol)
    }

    /// The place in the first declaration of a family.
    pub fn first_of(&self, family: Family) -> Place {
        self.locations[family.first as usize].item.place
    }
}

/// Visits the items, with those in loops and without those in automata.
fn each_item(items: &[Item], visit: &mut impl FnMut(&ItemKind)) {
    for item in items {
        if let ItemKind::Loop(repeated) = &item.kind { each_item(&repeated.body, visit) } else { visit(&item.kind) }
    }
}

fn is_conditional(tree: &Tree, location: &Location) -> bool {
    location.role == Role::Target
        && tree[location.clauses].iter().any(|clause| matches!(clause.kind, ClauseKind::When(_)))
}

/// The clauses of a location or an edge, by kind.
#[derive(Default)]
pub struct Clauses<'a> {
    pub urgent: bool,
    pub committed: bool,
    pub rate: Option<ExpressionId>,
    pub invariant: Option<ExpressionId>,
    pub final_weight: Option<ExpressionId>,
    pub owner: Option<Role>,
    pub guard: Option<ExpressionId>,
    /// With whether the edge sends.
    pub channel: Option<(&'a Place, bool)>,
    pub weight: Option<ExpressionId>,
    pub resets: &'a [Reset],
    pub assignments: &'a [Assignment],
}

impl<'a> Clauses<'a> {
    pub fn of(written: &'a [Clause]) -> Clauses<'a> {
        let mut clauses = Clauses::default();
        for clause in written {
            match &clause.kind {
                ClauseKind::Urgent => clauses.urgent = true,
                ClauseKind::Committed => clauses.committed = true,
                ClauseKind::Rate(rate) => clauses.rate = Some(*rate),
                ClauseKind::Invariant(invariant) => clauses.invariant = Some(*invariant),
                ClauseKind::Final(weight) => clauses.final_weight = Some(*weight),
                ClauseKind::By(owner) => clauses.owner = Some(*owner),
                ClauseKind::When(guard) => clauses.guard = Some(*guard),
                ClauseKind::Sync { channel, sends } => clauses.channel = Some((channel, *sends)),
                ClauseKind::Weight(weight) => clauses.weight = Some(*weight),
                ClauseKind::Reset(resets) => clauses.resets = resets,
                ClauseKind::Set(assignments) => clauses.assignments = assignments,
            }
        }
        clauses
    }
}
