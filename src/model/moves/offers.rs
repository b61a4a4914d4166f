//! The edges whose guards can hold in a state, each by itself.

use smallvec::{SmallVec, smallvec};

use super::{Moves, Obstacle, Place, Semantics};
use crate::model::datum::Datum;
use crate::model::fault::{Evaluated, Fault};
use crate::model::formula::{Conjunction, Formula};
use crate::model::ids::{AutomatonId, ExpressionId, LocalEdgeId};
use crate::model::network::Urgency;
use crate::model::state::State;

pub type Cases = SmallVec<[Conjunction; 1]>;

pub struct Offer {
    pub edge: LocalEdgeId,
    pub automaton: AutomatonId,
    /// There is at least one.
    pub cases: Cases,
    /// The channel, and whether the edge sends on it.
    pub channel: Option<(usize, bool)>,
}

impl Offer {
    /// Whether this edge can receive what the other one sends.
    pub fn answers(&self, sender: &Offer) -> bool {
        let is_match =
            matches!((sender.channel, self.channel), (Some((sent, true)), Some((heard, false))) if sent == heard);
        is_match && self.automaton != sender.automaton
    }
}

impl Semantics<'_> {
    /// `None` if the guard cannot hold, or if the edge has a fault before its updates.
    pub(super) fn offer(&mut self, id: LocalEdgeId, moves: &mut Moves) -> Evaluated<Option<Offer>> {
        let edge = self.network.edge(id);
        let cases = edge.guard.map_or(Ok(smallvec![Vec::new()]), |guard| self.cases(id, guard, moves))?;
        if cases.is_empty() {
            return Ok(None);
        }
        let channel =
            match edge.synchronisation.map(|sync| (self.evaluator.integer(sync.channel, "a channel"), sync.sends)) {
                None => None,
                Some((Ok(channel), sends)) => Some((channel as usize, sends)),
                Some((Err(Fault::Error(error)), _)) => {
                    let hazards = cases.into_iter().map(|case| self.hazard(case, Place::Edge(id), (*error).clone()));
                    moves.hazards.extend(hazards);
                    return Ok(None);
                }
                Some((Err(other), _)) => return Err(other),
            };
        Ok(Some(Offer { edge: id, automaton: self.network.automaton_of(id), cases, channel }))
    }

    fn cases(&mut self, edge: LocalEdgeId, guard: ExpressionId, moves: &mut Moves) -> Evaluated<Cases> {
        let formula = self.evaluator.condition(guard);
        let obstacle = match self.catch(formula, Place::Edge(edge), &mut moves.hazards)? {
            None => return Ok(Cases::new()),
            Some(Formula::Constant(true)) => return Ok(smallvec![Vec::new()]),
            Some(Formula::Constant(false)) if self.network.code.constant(guard).is_none() => Obstacle::Variables,
            Some(formula) => match self.evaluator.disjuncts(&formula, self.evaluator.span(guard))? {
                cases if cases.is_empty() => Obstacle::Unsatisfiable,
                cases => return Ok(cases.into()),
            },
        };
        moves.obstacles.push((edge, obstacle));
        Ok(Cases::new())
    }

    /// The automata that let no time pass: by their locations, or as parties to an urgent channel that can be used.
    pub(super) fn hurried(&mut self, state: &State) -> Evaluated<Vec<AutomatonId>> {
        let network = self.network;
        let locations = state.locations.iter().map(|&id| network.location(id));
        let mut hurried: Vec<_> = locations.filter(|at| at.urgency != Urgency::None).map(|at| at.automaton).collect();
        if !self.has_urgent_channels {
            return Ok(hurried);
        }
        let may_be_urgent = |&edge: &LocalEdgeId| {
            network.edge(edge).synchronisation.is_some_and(|sync| match network.code.constant(sync.channel) {
                Some(Datum::Number(channel)) => {
                    channel.to_i64().is_some_and(|at| network.channels[at as usize].is_urgent)
                }
                _ => true,
            })
        };
        // The faults are found with the moves.
        let (mut offers, mut ignored) = (Vec::new(), Moves::default());
        for edge in state.locations.iter().flat_map(|&id| network.outgoing(id)).filter(may_be_urgent) {
            offers.extend(self.offer(edge, &mut ignored)?);
        }
        for sender in &offers {
            let Some((channel, true)) = sender.channel.filter(|&(channel, _)| network.channels[channel].is_urgent)
            else {
                continue;
            };
            let before = hurried.len();
            hurried.extend(offers.iter().filter(|offer| offer.answers(sender)).map(|offer| offer.automaton));
            hurried
                .extend((hurried.len() > before || network.channels[channel].is_broadcast).then_some(sender.automaton));
        }
        Ok(hurried)
    }
}
