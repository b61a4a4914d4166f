//! The edges of one location: each declared edge is evaluated with that location's variables.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::graph::Graph;
use crate::compile::evaluate::{Conjunction, Evaluated, Fault, Formula, UNSET};
use crate::compile::limits::{MAX_EDGES, too_large};
use crate::compile::outline::Clauses;
use crate::compile::scope::{Declared, Meaning};
use crate::compile::unroll::Arrow;
use crate::diagnostic::{Code, Diagnostic};
use crate::game::{Edge, LocationId, Obstacle, Owed, Player};
use crate::geometry::{ClockId, ClockSet, Rational};
use crate::source::Span;
use crate::syntax::{Assignment, ExpressionId, Place};

/// What an edge does, as far as its faults let that be known.
#[derive(Default)]
struct Effect {
    resets: ClockSet,
    has_unknown_reset: bool,
    variables: Vec<i64>,
    /// The assignment that has set each element, if any.
    assigned: FxHashMap<usize, Span>,
    weight: Rational,
    errors: Vec<Diagnostic>,
}

impl Effect {
    fn keep<T>(&mut self, result: Evaluated<T>) -> Evaluated<Option<T>> {
        match result {
            Ok(value) => return Ok(Some(value)),
            Err(Fault::Error(error)) => self.errors.push(*error),
            Err(other) => return Err(other),
        }
        Ok(None)
    }
}

impl Graph<'_> {
    /// The edges of a location, built at the first call.
    pub fn expand(&mut self, source: LocationId) -> Evaluated<Range<u32>> {
        if let Some(edges) = &self.outgoing[source.index()] {
            return Ok(edges.clone());
        }
        let (site, first, arrows) = (self.sites[source.index()], self.edges.len() as u32, &self.unrolled.arrows);
        self.evaluator.variables = self.locations[source.index()].variables.to_vec();
        // The clauses of a location with a fault cannot be trusted, so plays are followed no further.
        if self.hazards_at(source).is_empty() {
            for arrow in &arrows[self.unrolled.leaving(site)] {
                self.budget.spend(1)?;
                self.add_edges(source, arrow)?;
            }
        }
        Ok(self.outgoing[source.index()].insert(first..self.edges.len() as u32).clone())
    }

    fn add_edges(&mut self, source: LocationId, arrow: &Arrow) -> Evaluated<()> {
        let (outline, declaration) = (&self.model.outline, arrow.declaration);
        let entry = &outline.edges[declaration as usize];
        let clauses = Clauses::of(&self.model.scope.tree[entry.item.clauses]);
        self.evaluator.enter(outline.loops(entry), &arrow.indices);
        let guards =
            clauses.guard.map_or(Ok(smallvec![Vec::new()]), |guard| self.guards(source, declaration, guard))?;
        if guards.is_empty() {
            return Ok(());
        }
        let effect = self.effect(&clauses)?;
        if !effect.errors.is_empty() {
            return self.add_faulty_move(source, arrow, &guards, effect);
        }
        let target = self.location(arrow.target, &effect.variables)?;
        if self.forbidden.contains(&target) {
            self.blame(declaration, Obstacle::NextInvariant);
            return Ok(());
        }
        if self.edges.len() + guards.len() > MAX_EDGES {
            let help = "each combination of the variables and each case of a guard has its own edge: use fewer";
            return Err(Fault::limit(too_large(format!("the game has more than {MAX_EDGES} edges"), entry.span, help)));
        }
        let owner = self.locations[source.index()].owner().unwrap_or(Player::Min);
        let owed = if owner == Player::Max { Owed::Always } else { Owed::Never };
        self.edges.extend(guards.into_iter().map(|guard| {
            let (weight, indices) = (effect.weight.clone(), arrow.indices.clone());
            Edge {
                source,
                target,
                guard,
                resets: effect.resets.into(),
                owner,
                owed: owed.clone(),
                weight,
                declaration,
                indices,
            }
        }));
        Ok(())
    }

    fn guards(
        &mut self,
        source: LocationId,
        declaration: u32,
        guard: ExpressionId,
    ) -> Evaluated<SmallVec<[Conjunction; 1]>> {
        let (scope, formula) = (&self.model.scope, self.evaluator.condition(guard));
        match self.catch(source, Some(declaration), formula)? {
            None => {}
            Some(Formula::Constant(true)) => return Ok(smallvec![Vec::new()]),
            Some(Formula::Constant(false)) if self.obstacles[declaration as usize].is_some() => {}
            Some(Formula::Constant(false)) => {
                let reads_variables =
                    scope.find_name(guard, |declared| matches!(declared, Declared::Variable(_))).is_some();
                self.blame(declaration, if reads_variables { Obstacle::Variables } else { Obstacle::Unsatisfiable });
            }
            Some(formula) => {
                let guards = self.evaluator.disjuncts(&formula, scope.tree[guard].span)?;
                if guards.is_empty() {
                    self.blame(declaration, Obstacle::Unsatisfiable);
                }
                return Ok(guards.into());
            }
        }
        Ok(SmallVec::new())
    }

    fn effect(&mut self, clauses: &Clauses) -> Evaluated<Effect> {
        let mut effect = Effect { variables: self.evaluator.variables.clone(), ..Effect::default() };
        for place in clauses.resets {
            match effect.keep(self.slot(place))? {
                Some(clock) => effect.resets.insert(ClockId(clock as u8)),
                None => effect.has_unknown_reset = true,
            }
        }
        for assignment in clauses.assignments {
            let result = self.assign(assignment, &mut effect);
            effect.keep(result)?;
        }
        if let Some(weight) = clauses.weight {
            effect.weight = effect.keep(self.evaluator.number(weight))?.unwrap_or_default();
        }
        Ok(effect)
    }

    pub fn slot(&mut self, place: &Place) -> Evaluated<usize> {
        let scope = &self.model.scope;
        let (Meaning::Clock(slots) | Meaning::Variable { slots, .. }) = *scope.meaning(place.name.symbol) else {
            return Err(Fault::Unknown);
        };
        self.evaluator.slot(slots, scope.tree[place.indices].first().copied(), place.name.span)
    }

    fn assign(&mut self, &Assignment { place, value }: &Assignment, effect: &mut Effect) -> Evaluated<()> {
        let scope = &self.model.scope;
        let Meaning::Variable { slots, domain } = *scope.meaning(place.name.symbol) else { return Err(Fault::Unknown) };
        let slot = self.slot(&place).inspect_err(|_| effect.variables[slots.range()].fill(UNSET))?;
        let before = std::mem::replace(&mut effect.variables[slot], UNSET);
        let number = self.evaluator.stored(value, domain.is_none())?;
        let (new, span) = (number.to_i64().unwrap_or(UNSET), place.span().to(scope.tree[value].span));
        let earlier = effect.assigned.insert(slot, span).filter(|_| before != new && before != UNSET);
        if let Some(first) = earlier {
            let show =
                |number: Rational| if domain.is_some() { number.to_string() } else { (!number.is_zero()).to_string() };
            let message = format!("`{}` is set to two different values", scope.element_name(place.name.symbol, slot));
            return Err(Diagnostic::error(Code::ConflictingAssignments, message)
                .with_label(span, format!("this sets it to {}", show(number)))
                .with_label(first, format!("and this to {}", show(before.into())))
                .with_help(
                    "the assignments of one `set` are simultaneous: drop one, or rule this case out in the guard",
                )
                .into());
        }
        effect.variables[slot] = new;

        scope.admit(place.name.symbol, slot, &number, scope.tree[value].span).map(drop)
    }

    /// A move with a fault is still ruled out by what is known of the next location's invariant.
    #[cold]
    fn add_faulty_move(
        &mut self,
        source: LocationId,
        arrow: &Arrow,
        guards: &[Conjunction],
        effect: Effect,
    ) -> Evaluated<()> {
        let mut invariant = self.known_invariant(arrow.target, &effect.variables)?;
        invariant.retain(|constraint| !effect.has_unknown_reset || constraint.clocks().next().is_none());
        let entry: Vec<_> = invariant.iter().map(|constraint| constraint.before_reset(effect.resets)).collect();
        let is_blocked = !guards.iter().any(|guard| self.admits(source, guard.iter().chain(&entry).cloned()));
        let is_blocked_by_entry = is_blocked && guards.iter().any(|guard| self.admits(source, guard.iter().cloned()));
        self.blame(arrow.declaration, if is_blocked_by_entry { Obstacle::NextInvariant } else { Obstacle::Timing });
        for guard in guards.iter().filter(|_| !is_blocked) {
            for error in &effect.errors {
                self.add_hazard(source, Some(arrow.declaration), [&guard[..], &entry].concat(), error.clone());
            }
        }
        Ok(())
    }
}
