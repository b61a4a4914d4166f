//! The faults that plays get to, each with a timed play that does.

use rustc_hash::FxHashSet;

use super::graph::Graph;
use super::search::{Hit, Search};
use super::selection::Renumbering;
use crate::game::{DelayInterval, EdgeId, Finding, Game, LocationId, Play};
use crate::model::{Hazard, Place};

/// The errors after this many get no play, since each play takes time in proportion to its length.
const MAX_PLAYS: usize = 100;

/// For each place in the text, the fault that the search met first.
pub fn first_at_each_place<'s>(graph: &Graph, search: &'s Search) -> Vec<(&'s Hit, Hazard)> {
    let mut reported = FxHashSet::default();
    let all = search.hits.iter().map(|hit| (hit, &graph.hazards_at(hit.location)[hit.hazard]));
    all.filter(|(_, hazard)| reported.insert(hazard.error.labels[0].span))
        .map(|(hit, hazard)| (hit, hazard.clone()))
        .collect()
}

pub fn findings(game: &Game, hits: Vec<(&Hit, Hazard)>, search: &Search, renumbering: &Renumbering) -> Vec<Finding> {
    let finding = |(count, (hit, hazard)): (usize, (&Hit, Hazard))| {
        let location = renumbering.location(hit.location);
        let path = || search.path_to(hit).into_iter().map(|edge| renumbering.edge(edge)).collect::<Vec<_>>();
        let trace = (count < MAX_PLAYS).then(|| game.play_to_fault(&path(), location, &hazard));
        game.explain_fault(&hazard, location, trace.flatten())
    };
    let mut findings: Vec<_> = hits.into_iter().enumerate().map(finding).collect();
    findings.sort_by_key(|finding| finding.diagnostic.labels[0].span.start);
    findings
}

impl Game {
    /// A play along a path to `location` after which the fault can be met, if timing allows one.
    pub fn play_to_fault(&self, path: &[EdgeId], location: LocationId, hazard: &Hazard) -> Option<Play> {
        let there = self.invariant_zone(location)?.constrained_by(&hazard.condition)?;
        let waits = matches!(hazard.place, Place::Edge(_)) && self.lets_time_pass(location);
        self.play_into(&self.start, path, if waits { there.past() } else { there })
    }

    pub fn explain_fault(&self, hazard: &Hazard, location: LocationId, trace: Option<Play>) -> Finding {
        let (mut error, place) = (hazard.error.clone(), self.describe_location(location));
        let holder = match hazard.place {
            Place::Edge(edge) => {
                let declared = self.network.edge_declaration(edge);
                Some((declared.span, declared.arrow, "on this edge"))
            }
            Place::Location(location) => {
                let declared = self.network.location_declaration(location);
                Some((declared.span, declared.name, "in this location"))
            }
            Place::Network => None,
        };
        // The fault may lie in a `let`, far from the item that uses it.
        if let Some((_, name, label)) = holder.filter(|(item, ..)| item.to(error.labels[0].span) != *item) {
            error = error.with_label(name, label);
        }
        let delay = trace.as_ref().and_then(|play| {
            let constraints = self.invariant(location).chain(hazard.condition.iter().cloned());
            DelayInterval::satisfying(&self.replay(play).ok()?.0.clocks, constraints, self.lets_time_pass(location))
        });
        let note = match delay.map(|delays| delays.pick()).filter(|delay| delay.is_positive()) {
            _ if !matches!(hazard.place, Place::Edge(_)) => format!("a play can reach {place}"),
            Some(delay) => format!("a play can reach {place}, wait {delay} and take this edge"),
            None => format!("a play can reach {place} and take this edge"),
        };
        Finding { diagnostic: error.with_note(note), trace, witness: None }
    }
}
