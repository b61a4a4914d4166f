//! The edges that can be taken together, with their joint guard.

use smallvec::smallvec;

use super::offers::{Cases, Offer};
use super::{Party, Semantics};
use crate::model::fault::{Evaluated, Fault};
use crate::model::formula::Formula;
use crate::model::limits::{MAX_BROADCAST_COMBINATIONS, too_large};
use crate::source::Span;

pub fn union(cases: &Cases) -> Formula {
    Formula::any(cases.iter().map(|case| Formula::of_conjunction(case.iter().cloned())))
}

fn is_unconditional(cases: &Cases) -> bool {
    cases.iter().any(Vec::is_empty)
}

impl Semantics<'_> {
    /// The moves that a sender starts. `offers` is sorted by automaton. A joint guard may have no case left.
    pub(super) fn parties(&mut self, sender: &Offer, offers: &[Offer]) -> Evaluated<Vec<(Party, Cases)>> {
        let Some((channel, true)) = sender.channel else { return Ok(Vec::new()) };
        let (channel, span) = (&self.network.channels[channel], self.network.edge_declaration(sender.edge).arrow);
        let receivers = offers.iter().filter(|offer| offer.answers(sender));
        if !channel.is_broadcast {
            let pair = |receiver: &Offer| {
                Ok((smallvec![sender.edge, receiver.edge], self.both(&sender.cases, &receiver.cases, span)?))
            };
            return receivers.map(pair).collect();
        }
        let receivers: Vec<&Offer> = receivers.collect();
        let mut parties: Vec<(Party, Cases)> = vec![(smallvec![sender.edge], sender.cases.clone())];
        for choices in receivers.chunk_by(|one, other| one.automaton == other.automaton) {
            // An automaton stays out exactly where all its guards fail.
            let deaf = Formula::any(choices.iter().map(|offer| union(&offer.cases))).negated();
            let deaf: Cases = self.evaluator.disjuncts(&deaf, span)?.into();
            let options = choices.iter().map(|offer| (Some(offer.edge), &offer.cases)).chain([(None, &deaf)]);
            let mut longer = Vec::new();
            for ((party, cases), (edge, more)) in
                parties.iter().flat_map(|party| options.clone().map(move |it| (party, it)))
            {
                self.evaluator.budget.spend(1)?;
                let cases = self.both(cases, more, span)?;
                longer.extend((!cases.is_empty()).then(|| (party.iter().copied().chain(edge).collect(), cases)));
                if longer.len() > MAX_BROADCAST_COMBINATIONS {
                    let most = MAX_BROADCAST_COMBINATIONS;
                    let message =
                        format!("the receivers of `{}` can answer in more than {most} combinations", channel.name);
                    let help =
                        "give each receiver one edge without a clock guard, and let it choose in a move of its own";
                    return Err(Fault::limit(too_large(message, span, help)));
                }
            }
            parties = longer;
        }
        Ok(parties)
    }

    fn both(&mut self, one: &Cases, other: &Cases, span: Span) -> Evaluated<Cases> {
        Ok(match () {
            () if is_unconditional(one) => other.clone(),
            () if is_unconditional(other) => one.clone(),
            () => self.evaluator.disjuncts(&Formula::all([union(one), union(other)]), span)?.into(),
        })
    }
}
