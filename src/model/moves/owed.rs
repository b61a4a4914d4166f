//! Which of Max's moves are owed, and where. docs/language.md and docs/uppaal.md state the two rules.

use super::parties::union;
use super::{Owed, Semantics, Status, Transition};
use crate::geometry::{Bound, ClockConstraint};
use crate::model::fault::Evaluated;
use crate::model::formula::Formula;
use crate::model::ids::{AutomatonId, LocalEdgeId};
use crate::model::network::{Player, Rules};
use crate::model::state::State;

/// What stops time in one state, by automaton.
struct Deadlines {
    /// Upper bounds on single clocks: from its invariant, and those declared on its own and the top-level clocks.
    own: Vec<Vec<ClockConstraint>>,
    hurried: Vec<AutomatonId>,
}

impl Deadlines {
    /// Where the automaton lets no more time pass.
    fn is_out_of_time(&self, automaton: AutomatonId) -> Formula {
        let reached = self.own[automaton.index()].iter().filter(|deadline| !deadline.bound.strict).map(|deadline| {
            Formula::Atom(ClockConstraint { bound: Bound::below(deadline.bound.limit.clone()), ..*deadline }.negated())
        });
        Formula::any(reached.chain([Formula::Constant(self.hurried.contains(&automaton))]))
    }

    /// Where no other automaton stops time sooner than this one.
    fn is_first(&self, automaton: AutomatonId) -> Formula {
        if !self.hurried.is_empty() {
            return self.is_out_of_time(automaton);
        }
        let own = &self.own[automaton.index()];
        Formula::all(self.own.iter().flatten().filter(|other| !own.contains(other)).map(|other| {
            // `x <= c` expires no later than `z <= b` if `c - x <= b - z`. At a tie, a strict one is the sooner.
            Formula::any(own.iter().map(|deadline| {
                let (limit, strict) =
                    (&other.bound.limit - &deadline.bound.limit, other.bound.strict && !deadline.bound.strict);
                Formula::of_constraint(ClockConstraint {
                    plus: other.plus,
                    minus: deadline.plus,
                    bound: Bound { limit, strict },
                })
            }))
        }))
    }
}

impl Semantics<'_> {
    pub(super) fn mark_owed(
        &mut self,
        state: &State,
        status: &Status,
        transitions: &mut [Transition],
    ) -> Evaluated<()> {
        let network = self.network;
        let binds = |&edge: &LocalEdgeId| {
            let edge = network.edge(edge);
            edge.owner == Player::Max && network.location(edge.source).owner == Some(Player::Max)
        };
        if network.rules != Rules::Uppaal && network.automata.len() == 1 {
            transitions.iter_mut().filter(|it| it.party.iter().any(binds)).for_each(|it| it.owed = Owed::Always);
            return Ok(());
        }
        if transitions.iter().all(|transition| transition.owner == Player::Min) {
            return Ok(());
        }
        let deadlines = self.deadlines(state)?;
        let hers = if network.rules == Rules::Uppaal { self.moves_of_min(transitions)? } else { Vec::new() };
        let she_cannot_move = |involving: Option<AutomatonId>| {
            let relevant = hers.iter().filter(|(automata, _)| involving.is_none_or(|one| automata.contains(&one)));
            Formula::any(relevant.map(|(_, legal)| legal.clone())).negated()
        };
        for transition in transitions.iter_mut().filter(|transition| transition.owner == Player::Max) {
            let party = transition.party.iter();
            let formula = if network.rules == Rules::Uppaal {
                let everyone = (0..network.automata.len() as u32)
                    .map(|automaton| deadlines.is_out_of_time(AutomatonId(automaton)));
                let own = party.map(|&edge| network.automaton_of(edge));
                let own = own.map(|one| Formula::all([deadlines.is_out_of_time(one), she_cannot_move(Some(one))]));
                Formula::any(own.chain([Formula::all([Formula::any(everyone), she_cannot_move(None)])]))
            } else {
                Formula::any(
                    party.filter(|edge| binds(edge)).map(|&edge| deadlines.is_first(network.automaton_of(edge))),
                )
            };
            transition.owed = self.owed(formula, status, transition)?;
        }
        Ok(())
    }

    fn deadlines(&mut self, state: &State) -> Evaluated<Deadlines> {
        let (network, mut own) = (self.network, Vec::new());
        for (automaton, &location) in (0..).map(AutomatonId).zip(&state.locations) {
            let mut deadlines = self.invariant(location)?.0;
            deadlines.retain(|constraint| constraint.plus.is_some() && constraint.minus.is_none());
            deadlines.extend(network.bounds().filter(|bound| {
                bound
                    .clocks()
                    .all(|clock| network.clocks[clock.index()].automaton.is_none_or(|owner| owner == automaton))
            }));
            own.push(deadlines);
        }
        Ok(Deadlines { own, hurried: self.hurried(state)? })
    }

    /// Each with the automata that take part, and where it is legal.
    fn moves_of_min(&mut self, transitions: &[Transition]) -> Evaluated<Vec<(Vec<AutomatonId>, Formula)>> {
        let network = self.network;
        let hers = transitions.iter().filter(|transition| transition.owner == Player::Min);
        hers.map(|transition| {
            let automata = transition.party.iter().map(|&edge| network.automaton_of(edge)).collect();
            Ok((automata, self.legal(transition)?))
        })
        .collect()
    }

    /// Where the guard holds, and the next state's invariant will.
    pub(super) fn legal(&mut self, transition: &Transition) -> Evaluated<Formula> {
        let invariant = self.known_invariant(&transition.target)?;
        let entry =
            Formula::of_conjunction(invariant.iter().map(|constraint| transition.resets.precondition(constraint)));
        Ok(Formula::all([union(&transition.guards), entry]))
    }

    /// Keeps only what matters where the move can be taken, so that a turn-based state is seen to be one.
    fn owed(&mut self, formula: Formula, status: &Status, transition: &Transition) -> Evaluated<Owed> {
        if let Formula::Constant(truth) = formula {
            return Ok(if truth { Owed::Always } else { Owed::Never });
        }
        let network = self.network;
        let span = network.edge_declaration(transition.party[0]).arrow;
        let invariant = Formula::of_conjunction(status.invariant.iter().cloned().chain(network.bounds()));
        let enabled = Formula::all([invariant, union(&transition.guards)]);
        let mut is_possible = |part: Formula| {
            self.evaluator.disjuncts(&Formula::all([enabled.clone(), part]), span).map(|cases| !cases.is_empty())
        };
        if !is_possible(formula.clone())? {
            return Ok(Owed::Never);
        }
        if !is_possible(formula.clone().negated())? {
            return Ok(Owed::Always);
        }
        Ok(Owed::Where(self.evaluator.disjuncts(&formula, span)?.into()))
    }
}
