//! What the model keeps of the text, for messages.

use std::sync::Arc;

use super::outline::{Clauses, Entry, Outline};
use super::scope::Scope;
use crate::model::{Declarations, Edge, EdgeDeclaration, Location, LocationDeclaration};
use crate::syntax::{self, Name, Place};

pub fn declarations(scope: &Scope, outline: &Outline, locations: &[Location], edges: &[Edge]) -> Declarations {
    let tree = scope.tree;
    let name = |&variable: &Name| tree.text(variable).to_owned();
    let nests: Vec<Arc<[String]>> = scope.blocks.iter().map(|block| block.loops.iter().map(name).collect()).collect();
    let span = |id: Option<syntax::ExpressionId>| id.map(|id| tree[id].span);
    let location = |entry: &Entry<syntax::Location>| {
        let clauses = Clauses::of(&tree[entry.item.clauses]);
        LocationDeclaration {
            span: entry.span,
            name: entry.item.place.span(),
            rate: span(clauses.rate),
            invariant: span(clauses.invariant),
            final_weight: span(clauses.final_weight),
            loop_variables: nests[entry.block as usize].clone(),
        }
    };
    let edge = |entry: &Entry<syntax::Edge>| {
        let clauses = Clauses::of(&tree[entry.item.clauses]);
        let declared = |place: &Place| {
            outline.families.get(scope.block(entry.block).home, place.name.symbol).map_or(0, |family| family.first)
        };
        EdgeDeclaration {
            span: entry.span,
            arrow: entry.item.source.span().to(entry.item.target.span()),
            source: declared(&entry.item.source),
            target: declared(&entry.item.target),
            guard: span(clauses.guard),
            updates: Box::default(),
            weight: span(clauses.weight),
            loop_variables: nests[entry.block as usize].clone(),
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
