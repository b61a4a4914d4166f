//! The location or the edge that an item declares in one iteration of its loops.

use std::sync::Arc;

use super::outline::{Clauses, Entry, Outline};
use super::translate::{Local, Translator};
use crate::model::{
    AutomatonId, Declarations, Edge, EdgeDeclaration, LocalLocationId, Location, LocationDeclaration, Player, Update,
    Urgency,
};
use crate::syntax::{self, Place, Role, Tree};

impl Translator<'_> {
    /// The values of the loops' variables, outermost first.
    pub fn indices(&self) -> impl Iterator<Item = (syntax::Symbol, i64)> {
        self.locals
            .iter()
            .filter_map(|&(symbol, local)| if let Local::Index(index) = local { Some((symbol, index)) } else { None })
    }

    pub fn location(&mut self, name: Arc<str>, role: Role, clauses: &Clauses, declaration: u32) -> Location {
        let [rate, invariant, final_weight] =
            [clauses.rate, clauses.invariant, clauses.final_weight].map(|id| Some(self.expression(id?)));
        let owner = match role {
            Role::Min => Some(Player::Min),
            Role::Max => Some(Player::Max),
            Role::Target => None,
        };
        Location {
            name,
            automaton: AutomatonId(0),
            owner,
            urgency: if clauses.urgent { Urgency::Urgent } else { Urgency::None },
            rate,
            invariant,
            final_weight,
            edges: 0..0,
            declaration,
            indices: self.indices().map(|(_, index)| index).collect(),
        }
    }

    pub fn edge(&mut self, [source, target]: [LocalLocationId; 2], clauses: &Clauses, declaration: u32) -> Edge {
        let (guard, mut updates) = (clauses.guard.map(|guard| self.expression(guard)), smallvec::SmallVec::new());
        for place in clauses.resets {
            updates.push(Update::Reset { clock: self.place(place), value: None });
        }
        for assignment in clauses.assignments {
            updates
                .push(Update::Set { element: self.place(&assignment.place), value: self.expression(assignment.value) });
        }
        updates.extend(clauses.weight.map(|weight| Update::Pay(self.expression(weight))));
        Edge {
            source,
            target,
            owner: self.network.location(source).owner.unwrap_or(Player::Min),
            guard,
            synchronisation: None,
            updates,
            declaration,
            indices: self.indices().map(|(_, index)| index).collect(),
            label: None,
        }
    }
}

/// What the model keeps of the text, for messages.
pub fn declarations(tree: &Tree, outline: &Outline, locations: &[Location], edges: &[Edge]) -> Declarations {
    let name = |&symbol| tree.names.text(symbol).to_owned();
    let nests: Vec<Arc<[String]>> = outline.nests.iter().map(|nest| nest.iter().map(name).collect()).collect();
    let span = |id: Option<syntax::ExpressionId>| id.map(|id| tree[id].span);
    let location = |entry: &Entry<syntax::Location>| {
        let clauses = Clauses::of(&tree[entry.item.clauses]);
        LocationDeclaration {
            span: entry.span,
            name: entry.item.place.span(),
            rate: span(clauses.rate),
            invariant: span(clauses.invariant),
            final_weight: span(clauses.final_weight),
            loop_variables: nests[entry.nest as usize].clone(),
        }
    };
    let edge = |entry: &Entry<syntax::Edge>| {
        let clauses = Clauses::of(&tree[entry.item.clauses]);
        let declared = |place: &Place| outline.first_location[place.name.symbol.index()].unwrap_or_default();
        EdgeDeclaration {
            span: entry.span,
            arrow: entry.item.source.span().to(entry.item.target.span()),
            source: declared(&entry.item.source),
            target: declared(&entry.item.target),
            guard: span(clauses.guard),
            weight: span(clauses.weight),
            loop_variables: nests[entry.nest as usize].clone(),
        }
    };
    let mut declared: Vec<_> = outline.edges.iter().map(edge).collect();
    // Locations that share a name may have several declarations, which only the indices tell apart.
    for instance in edges.iter().rev() {
        let edge = &mut declared[instance.declaration as usize];
        [edge.source, edge.target] = [instance.source, instance.target].map(|end| locations[end.index()].declaration);
    }
    Declarations { locations: outline.locations.iter().map(location).collect(), edges: declared, switches: Vec::new() }
}
