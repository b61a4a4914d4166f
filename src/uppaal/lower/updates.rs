//! The updates of edges: plain ones wherever that is possible, and none for `meta` variables that nothing reads.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::Lowering;
use crate::model::{Evaluated, Expression, ExpressionId, Step, Update};
use crate::uppaal::limits::unsupported;
use crate::uppaal::syntax::Document;
use crate::uppaal::syntax::tree::{self, Declaration};

/// A call that comes to more updates than this stays a program. Plain updates tell the solvers more, but are copied
/// to every edge.
const MOST_PLAIN_UPDATES: usize = 64;

pub type Updates = SmallVec<[Update; 1]>;

/// Those of `before_update` and `after_update`.
pub type Hooks = [Updates; 2];

impl<'a> Lowering<'a> {
    pub fn updates(&mut self, expressions: &'a [tree::Expression]) -> Evaluated<Updates> {
        let mut updates = Updates::new();
        for expression in expressions {
            let (step, mut plain) = (self.effect(expression)?, Vec::new());
            if self.flatten(self.kept(step)?, &mut plain) {
                updates.extend(plain);
            } else {
                let program =
                    if matches!(self.network.code[step], Expression::Program(_)) { step } else { self.enclose(step) };
                updates.push(Update::Run(program));
            }
        }
        Ok(updates)
    }

    /// Whether the step is no more than these updates.
    fn flatten(&self, id: ExpressionId, plain: &mut Vec<Update>) -> bool {
        match self.network.code.unwrapped(id) {
            Expression::Constant(_) | Expression::Variable { .. } => true,
            Expression::Program(program) => self.flatten(program.body, plain),
            Expression::Step(step) => match **step {
                Step::Function(_, _, body) => self.flatten(body, plain),
                Step::Sequence(ref steps) => steps.iter().all(|&step| self.flatten(step, plain)),
                Step::Update(update) => {
                    let mut is_plain = !self.facts(id).is_local && plain.len() < MOST_PLAIN_UPDATES;
                    update.each_part(|part| is_plain &= !self.facts(part).writes && !self.facts(part).is_open);
                    plain.push(update);
                    is_plain
                }
                _ => false,
            },
            _ => false,
        }
    }

    pub fn hooks(&mut self, document: &'a Document) -> Evaluated<Hooks> {
        let mut hooks = Hooks::default();
        for declaration in &document.declarations {
            let (index, expressions) = match declaration {
                Declaration::BeforeUpdate(expressions) => (0, expressions),
                Declaration::AfterUpdate(expressions) => (1, expressions),
                _ => continue,
            };
            let updates = self.updates(expressions);
            hooks[index].extend(self.attempt(updates)?.into_iter().flatten());
        }
        Ok(hooks)
    }

    /// Leaves out what sets unread `meta` variables, and gives each move the hooks once.
    pub fn finish_updates(&mut self, mut hooks: Hooks) -> Evaluated<()> {
        let unread = self.unread_meta_slots(&hooks);
        let network = &mut self.network;
        if !unread.is_empty() {
            for updates in network.edges.iter_mut().map(|edge| &mut edge.updates).chain(&mut hooks) {
                updates.retain(|update| {
                    let mut is_read = !matches!(update, Update::Set { .. });
                    network.code.each_written(update, &mut |slot| is_read |= !unread.contains(&slot));
                    is_read
                });
            }
        }
        let [before, after] = hooks;
        for index in (0..self.network.edges.len()).filter(|_| !before.is_empty() || !after.is_empty()) {
            let (network, edge) = (&self.network, &self.network.edges[index]);
            let is_observer =
                network.observer.is_some_and(|it| it.automaton == network.location(edge.source).automaton);
            if is_observer || self.branchings.binary_search(&edge.target).is_ok() {
                continue;
            }
            // Which receiver of a broadcast comes last is not known before the move.
            if let Some(channel) = edge.synchronisation.map(|it| it.channel).filter(|_| !after.is_empty())
                && self.named_channels(channel).into_iter().any(|channel| network.channels[channel].is_broadcast)
            {
                return Err(unsupported("broadcasts in a model with `after_update`", network.code.span(channel)).into());
            }
            let (sends, span) =
                (edge.synchronisation.map(|it| it.sends), self.declarations.edges[edge.declaration as usize].span);
            let updates = &mut self.network.edges[index].updates;
            updates.insert_from_slice(0, if sends != Some(false) { &before } else { &[] });
            updates.extend_from_slice(if sends != Some(true) { &after } else { &[] });
            self.size += before.len() + after.len();
            self.limit(None, span)?;
        }
        Ok(())
    }

    /// The slots of `meta` variables that are read at most to set others of them.
    fn unread_meta_slots(&self, hooks: &Hooks) -> FxHashSet<usize> {
        let (network, code) = (&self.network, &self.network.code);
        let mut unread: FxHashSet<usize> = self.meta_slots.iter().copied().collect();
        if unread.is_empty() {
            return unread;
        }
        let of_locations = network.locations.iter().flat_map(|location| [location.invariant, location.rate]);
        let of_edges = network.edges.iter().flat_map(|edge| [edge.guard, edge.synchronisation.map(|it| it.channel)]);
        let others = network.goals.iter().map(|goal| goal.condition).chain(network.rates.iter().copied());
        for id in of_locations.chain(of_edges).flatten().chain(others) {
            code.each_slot(id, &mut |slot| _ = unread.remove(&slot));
        }
        let mut waiting: Vec<&Update> = network.edges.iter().map(|edge| &edge.updates).chain(hooks).flatten().collect();
        loop {
            let count = unread.len();
            waiting.retain(|update| {
                let mut is_read = !matches!(update, Update::Set { .. });
                code.each_written(update, &mut |slot| is_read |= !unread.contains(&slot));
                if is_read {
                    update.each_part(|part| code.each_slot(part, &mut |slot| _ = unread.remove(&slot)));
                }
                !is_read
            });
            if unread.len() == count {
                return unread;
            }
        }
    }
}
