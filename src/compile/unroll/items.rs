//! Adds one location, target, rate or edge to the network, in the copy and the iteration at hand.

use super::Unroller;
use crate::compile::limits::{MAX_EDGES, MAX_LOCATIONS, too_large};
use crate::compile::outline::{Clauses, Entry};
use crate::compile::scope::BlockId;
use crate::compile::translate::Indices;
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{AutomatonId, Edge, Evaluated, Fault, LocalLocationId};
use crate::source::Span;
use crate::syntax::{Clause, ExpressionId, List, Place, Role, Symbol};

type Key = (Symbol, Indices);

impl<'a> Unroller<'a, '_> {
    fn clauses(&self, written: List<Clause>) -> Clauses<'a> {
        if self.builds { Clauses::of(&self.tree[written]) } else { Clauses::default() }
    }

    fn key(&mut self, place: &Place) -> Evaluated<Key> {
        let indices = self.tree[place.indices].iter().map(|&index| self.translator.integer(index, "an index"));
        Ok((place.name.symbol, indices.collect::<Evaluated<_>>()?))
    }

    fn name(&self, (symbol, indices): &Key) -> String {
        indices.iter().fold(self.tree.names.text(*symbol).to_owned(), |name, index| format!("{name}[{index}]"))
    }

    pub(super) fn location(&mut self, declaration: u32) -> Evaluated<()> {
        let item = self.outline.locations[declaration as usize].item;
        let place = &item.place;
        let key = self.key(place).inspect_err(|_| _ = self.incomplete.insert(place.name.symbol))?;
        let (name, id) = (self.name(&key), LocalLocationId(self.translator.network.locations.len() as u32));
        let first = self.translator.places.claim(self.translator.automaton.unwrap_or_default(), key.0, key.1, id);
        if first != id {
            // An index that is wrong here leaves some other name out.
            self.incomplete.insert(place.name.symbol);
            let first = self.declared(first).0;
            return Err(self.duplicate("location", &name, place.span(), first));
        }
        if id.index() == MAX_LOCATIONS {
            let message = format!("the model has more than {MAX_LOCATIONS} locations");
            return Err(Fault::limit(too_large(message, place.span(), "use smaller ranges")));
        }
        let location = self.translator.location(name.into(), item.role, declaration);
        self.translator.network.locations.push(location);
        Ok(())
    }

    pub(super) fn location_clauses(&mut self, declaration: u32) -> Evaluated<()> {
        if let Some(id) = self.next_location {
            self.next_location = Some(id + 1);
            let clauses = self.clauses(self.outline.locations[declaration as usize].item.clauses);
            self.translator.give_clauses(LocalLocationId(id), &clauses);
        }
        Ok(())
    }

    pub(super) fn goal(&mut self, declaration: u32) -> Evaluated<()> {
        let item = self.outline.locations[declaration as usize].item;
        let key = self.key(&item.place)?;
        let goal = self.translator.goal(self.name(&key).into(), &self.clauses(item.clauses), declaration);
        self.translator.network.goals.extend(goal);
        Ok(())
    }

    pub(super) fn rate(&mut self, rate: ExpressionId) -> Evaluated<()> {
        let rate = self.builds.then(|| self.translator.expression(rate));
        self.translator.network.rates.extend(rate);
        Ok(())
    }

    fn declared(&self, id: LocalLocationId) -> (Span, Role) {
        let location = self.outline.locations[self.translator.network.location(id).declaration as usize].item;
        (location.place.span(), location.role)
    }

    fn duplicate(&self, noun: &str, name: &str, again: Span, first: Span) -> Fault {
        let error = Diagnostic::error(Code::DuplicateName, format!("the {noun} `{name}` is declared twice"));
        if again != first {
            return error
                .with_label(again, "declared again here")
                .with_label(first, "first declared here")
                .with_help("rename one of them")
                .into();
        }
        let (tree, locals) = (self.tree, &self.translator.locals);
        let indices: String = locals.iter().map(|&(symbol, _)| format!("[{}]", tree.names.text(symbol))).collect();
        let help =
            format!("give it an index for each loop, as in `{}{indices}`", name.split('[').next().unwrap_or(name));
        error.with_label(again, "an earlier iteration gave the same name").with_help(help).into()
    }

    /// A location of the automaton at hand, which is written in this block.
    pub(super) fn find(&mut self, block: BlockId, place: &Place) -> Evaluated<LocalLocationId> {
        self.find_in(self.translator.automaton.unwrap_or_default(), Some(block), place)
    }

    pub(super) fn find_in(
        &mut self,
        automaton: AutomatonId,
        block: Option<BlockId>,
        place: &Place,
    ) -> Evaluated<LocalLocationId> {
        let (symbol, key) = (place.name.symbol, self.key(place)?);
        if let Some(id) = self.translator.places.get(automaton, symbol, &key.1) {
            return Ok(id);
        }
        if self.outline.doubtful[symbol.index()]
            || self.incomplete.contains(&symbol)
            || self.reported.contains(&place.span())
        {
            return Err(Fault::Unknown);
        }
        let mut error = Diagnostic::error(Code::UnknownName, format!("unknown location `{}`", self.name(&key)))
            .with_label(place.span(), "not declared")
            .with_help("declare it, or keep the index within those that are declared");
        if let Some(family) =
            self.outline.families.get(self.translator.scope.block(block.unwrap_or_default()).home, symbol)
        {
            error = error.with_label(self.outline.first_of(family).span(), "locations of this name are declared here");
        }
        Err(error.into())
    }

    pub(super) fn edge(&mut self, declaration: u32) -> Evaluated<()> {
        let Entry { item: edge, block, .. } = self.outline.edges[declaration as usize];
        let label = edge.label.as_ref().map(|label| self.label(label)).transpose();
        let label = self.report(label)?.flatten();
        let (source, target) = match (self.find(block, &edge.source), self.find(block, &edge.target)) {
            (Ok(source), Ok(target)) if self.declared(source).1 != Role::Target => (source, target),
            // As in `s[i] -> s[i + 1] when i < N`: an edge that is plainly never taken needs no ends.
            _ if (self.is_indexed || !self.translator.locals.is_empty())
                && Clauses::of(&self.tree[edge.clauses]).guard.is_some_and(|guard| {
                    self.translator.evaluate(guard, |evaluator, id| evaluator.truth(id)) == Some(false)
                }) =>
            {
                return Ok(());
            }
            (source, target) => {
                self.report(target)?;
                return Err(self.leaves_target(source?, edge.source.span()));
            }
        };
        if self.translator.network.edges.len() == MAX_EDGES {
            let message = format!("the model has more than {MAX_EDGES} edges");
            return Err(Fault::limit(too_large(message, edge.source.span(), "use smaller ranges")));
        }
        let clauses = self.clauses(edge.clauses);
        let edge = self.translator.edge([source, target], block, &clauses, declaration)?;
        self.translator.network.edges.push(Edge { label, ..edge });
        if let Some(guard) = clauses.guard {
            self.switches.add(self.translator, declaration, guard);
        }
        Ok(())
    }

    fn leaves_target(&self, source: LocalLocationId, span: Span) -> Fault {
        let (declared, Role::Target) = self.declared(source) else { return Fault::Unknown };
        let name = &self.translator.network.location(source).name;
        Diagnostic::error(Code::EdgeFromTarget, format!("no edge can leave the target `{name}`"))
            .with_label(span, "a play has ended here")
            .with_label(declared, "declared as a target")
            .with_help("remove the edge, or declare the location with `min` or `max` and give it an edge to a target")
            .into()
    }

    fn label(&mut self, label: &Place) -> Evaluated<Box<str>> {
        let key = self.key(label)?;
        let name = self.name(&key);
        if let Some(first) = self.labelled.insert(key, label.span()) {
            return Err(self.duplicate("label", &name, label.span(), first));
        }
        Ok(name.into())
    }
}
