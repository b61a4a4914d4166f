//! The location, the target or the edge that an item declares in one iteration of its loops.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{Local, Translator};
use crate::compile::limits::{MAX_REPEATED_ASSIGNMENTS, too_large};
use crate::compile::outline::Clauses;
use crate::compile::scope::BlockId;
use crate::model::{
    Edge, Evaluated, Expression, ExpressionId, Fault, Goal, LocalLocationId, Location, Player, Synchronisation, Update,
    Urgency,
};
use crate::syntax::{Binder, Role, Symbol};

fn player(role: Role) -> Option<Player> {
    match role {
        Role::Min => Some(Player::Min),
        Role::Max => Some(Player::Max),
        Role::Target => None,
    }
}

impl Translator<'_> {
    /// The values of the loops' variables, outermost first.
    pub fn indices(&self) -> impl Iterator<Item = (Symbol, i64)> {
        self.locals
            .iter()
            .filter_map(|&(symbol, local)| if let Local::Index(index) = local { Some((symbol, index)) } else { None })
    }

    /// Without its clauses, which may read locations that are not there yet.
    pub fn location(&mut self, name: Arc<str>, role: Role, declaration: u32) -> Location {
        Location {
            name,
            automaton: self.automaton.unwrap_or_default(),
            owner: player(role),
            urgency: Urgency::None,
            rate: None,
            invariant: None,
            final_weight: None,
            edges: 0..0,
            declaration,
            indices: self.indices().map(|(_, index)| index).collect(),
        }
    }

    pub fn give_clauses(&mut self, id: LocalLocationId, clauses: &Clauses) {
        let translated = [clauses.rate, clauses.invariant, clauses.final_weight].map(|id| Some(self.expression(id?)));
        let location = &mut self.network.locations[id.index()];
        [location.rate, location.invariant, location.final_weight] = translated;
        location.urgency = match clauses {
            Clauses { committed: true, .. } => Urgency::Committed,
            Clauses { urgent: true, .. } => Urgency::Urgent,
            _ => Urgency::None,
        };
    }

    pub fn goal(&mut self, name: Arc<str>, clauses: &Clauses, declaration: u32) -> Option<Goal> {
        let (condition, final_weight) =
            (self.expression(clauses.guard?), clauses.final_weight.map(|id| self.expression(id)));
        Some(Goal { name, condition, final_weight, declaration })
    }

    pub fn edge(
        &mut self,
        [source, target]: [LocalLocationId; 2],
        block: BlockId,
        clauses: &Clauses,
        declaration: u32,
    ) -> Evaluated<Edge> {
        let (tree, guard, mut updates) =
            (self.tree, clauses.guard.map(|guard| self.expression(guard)), SmallVec::new());
        let synchronisation =
            clauses.channel.map(|(place, sends)| Synchronisation { channel: self.place(block, place), sends });
        for reset in clauses.resets {
            self.repeat(&tree[reset.loops], &mut updates, &|this| Update::Reset {
                clock: this.changed(block, reset),
                value: reset.value.map(|value| this.expression(value)),
            })?;
        }
        for assignment in clauses.assignments {
            self.repeat(&tree[assignment.loops], &mut updates, &|this| Update::Set {
                element: this.changed(block, assignment),
                value: this.expression(assignment.value),
            })?;
        }
        updates.extend(clauses.weight.map(|weight| Update::Pay(self.expression(weight))));
        let is_receiver = matches!(clauses.channel, Some((_, false)));
        let usual = self.network.location(source).owner.filter(|_| !is_receiver);
        Ok(Edge {
            source,
            target,
            owner: clauses.owner.map_or(usual, player).unwrap_or(Player::Min),
            guard,
            synchronisation,
            updates,
            declaration,
            indices: self.indices().map(|(_, index)| index).collect(),
            label: None,
        })
    }

    /// Adds an update for each iteration of the loops before an assignment.
    fn repeat(
        &mut self,
        loops: &[Binder],
        updates: &mut SmallVec<[Update; 1]>,
        update: &dyn Fn(&mut Self) -> Update,
    ) -> Evaluated<()> {
        let Some((binder, inner)) = loops.split_first() else {
            updates.push(update(self));
            return Ok(());
        };
        let (low, high) = self.range(binder.range)?;
        self.repeated = self.repeated.saturating_add(high.saturating_sub(low).saturating_add(1).max(0) as u64);
        if self.repeated > MAX_REPEATED_ASSIGNMENTS {
            let message = format!("the edges make more than {MAX_REPEATED_ASSIGNMENTS} assignments with `for`");
            return Err(Fault::limit(too_large(message, self.tree.range_span(binder.range), "use smaller ranges")));
        }
        let variable: Arc<str> = self.tree.text(binder.variable).into();
        for index in low..=high {
            self.budget.spend(1)?;
            let first = updates.len();
            self.locals.push((binder.variable.symbol, Local::Index(index)));
            let result = self.repeat(inner, updates, update);
            self.locals.pop();
            result?;
            // A fault names its iteration.
            let mut name = |body: &mut ExpressionId| {
                let instance = Expression::Instance { variable: variable.clone(), index, body: *body };
                *body = self.add(instance, self.network.code.span(*body));
            };
            for made in &mut updates[first..] {
                match made {
                    Update::Set { element, value } => [element, value].into_iter().for_each(&mut name),
                    Update::Reset { clock, value } => [clock].into_iter().chain(value).for_each(&mut name),
                    _ => {}
                }
            }
        }
        Ok(())
    }
}
