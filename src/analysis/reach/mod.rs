//! Exact reachability in a game: its zone graph, breadth first, without the zones that others include.
//!
//! Every path that the search follows has a real play ([`Game::play_along`]), and a search that runs to its end has
//! taken every edge that some play takes. Clocks may be unbounded.

pub mod reads;
#[cfg(test)]
pub mod testing;

use reads::{greatest_constants, unbounded_clocks, unread_clocks};

use crate::budget::{Budget, Interrupted};
use crate::explore::{self, Extrapolation, NodeId, System, ZoneGraph};
use crate::game::{EdgeId, Game, LocationId};
use crate::geometry::{ClockSet, Zone};

/// What the search does after an arrival.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next {
    Continue,
    /// Goes on, but not from this arrival.
    Skip,
    Stop,
}

/// The start, or the end of a move.
pub struct Arrival<'a> {
    pub location: LocationId,
    /// The valuations before any delay. Each can take the same paths as one that a play along [`Self::path`] ends in.
    pub entry: &'a Zone,
    /// The last edge, and the node that it leaves.
    link: Option<(NodeId, EdgeId)>,
    graph: &'a ZoneGraph,
}

impl Arrival<'_> {
    /// `None` at the start.
    pub fn edge(&self) -> Option<EdgeId> {
        self.link.map(|(_, edge)| edge)
    }

    pub fn path(&self) -> Vec<EdgeId> {
        let edges = |(node, last)| self.graph.path(node).into_iter().map(EdgeId).chain([last]);
        self.link.into_iter().flat_map(edges).collect()
    }
}

/// The zones that a search has found.
pub struct Reached(ZoneGraph);

impl Reached {
    /// The location's zones, each closed under its delays, with a way to get the path that leads there.
    pub fn zones(&self, location: LocationId) -> impl Iterator<Item = (&Zone, impl Fn() -> Vec<EdgeId>)> {
        let with_path = move |&node| (self.0.zone(node), move || self.0.path(node).into_iter().map(EdgeId).collect());
        self.0.kept(location.0).iter().map(with_path)
    }
}

struct Plays<'a, V> {
    game: &'a Game,
    budget: &'a Budget,
    /// With the clocks that each location does not read. `None` where all have bounds, and exact zones are finitely many.
    extrapolation: Option<(Extrapolation, Vec<ClockSet>)>,
    visit: V,
    has_stopped: bool,
}

impl<V: FnMut(&Arrival) -> Next> Plays<'_, V> {
    /// The zones to go on from.
    fn arrive(
        &mut self,
        graph: &ZoneGraph,
        location: LocationId,
        entry: Zone,
        link: Option<(NodeId, EdgeId)>,
    ) -> Result<Vec<Zone>, Interrupted> {
        let next = (self.visit)(&Arrival { location, entry: &entry, link, graph });
        self.has_stopped = next == Next::Stop;
        if next != Next::Continue {
            return Ok(Vec::new());
        }
        self.budget.spend(graph.kept(location.0).len() as u64)?;
        let Some((extrapolation, unread)) = &self.extrapolation else {
            return Ok(self.game.after_delay(location, entry).into_iter().collect());
        };
        let unread = unread[location.index()];
        let later = self.game.after_delay_without(location, entry, unread);
        later.map_or(Ok(Vec::new()), |zone| extrapolation.widen(zone, unread, self.budget))
    }
}

impl<V: FnMut(&Arrival) -> Next> System for Plays<'_, V> {
    type Error = Interrupted;

    fn successors(
        &mut self,
        graph: &ZoneGraph,
        node: NodeId,
        found: &mut Vec<explore::Arrival>,
    ) -> Result<(), Interrupted> {
        let game = self.game;
        for id in game.outgoing(LocationId(graph.state(node))) {
            self.budget.spend((game.clocks.len() as u64 + 1).pow(2))?;
            let (Some(firing), edge) = (game.firing_zone(id, graph.zone(node).clone()), game.edge(id)) else {
                continue;
            };
            let zones = self.arrive(graph, edge.target, firing.after_resets(&edge.resets), Some((node, id)))?;
            found.extend(zones.into_iter().map(|zone| explore::Arrival { edge: id.0, state: edge.target.0, zone }));
            if self.has_stopped {
                break;
            }
        }
        Ok(())
    }
}

/// Shows `visit` the start, and then each move from each zone that is found.
pub fn explore(game: &Game, budget: &Budget, visit: impl FnMut(&Arrival) -> Next) -> Result<Reached, Interrupted> {
    let extrapolation = (!unbounded_clocks(game).is_empty()).then(|| {
        let mut differences = Vec::new();
        game.each_constraint(|line| differences.extend((line.clocks().count() == 2).then(|| line.clone())));
        (Extrapolation::new(greatest_constants(game), differences), unread_clocks(game))
    });
    let (mut plays, mut graph) =
        (Plays { game, budget, extrapolation, visit, has_stopped: false }, ZoneGraph::default());
    for zone in plays.arrive(&graph, game.start.location, Zone::point(&game.start.clocks), None)? {
        graph.add_root(&mut plays, game.start.location.0, zone);
    }
    while !plays.has_stopped && graph.step(&mut plays)? {}
    Ok(Reached(graph))
}

#[cfg(test)]
mod tests {
    use super::testing::{RandomModel, random_walk};
    use super::*;
    use crate::compile::testing::game;

    #[test]
    fn finds_all_that_plays_reach_and_follows_only_real_paths() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..600 {
            let text = RandomModel::new(&mut random).text();
            let game = game(&text);
            let has_a_play = |arrival: &Arrival| {
                let play = game.play_along(&game.start, &arrival.path()).expect(&text);
                assert_eq!(game.replay(&play).expect(&text).0.location, arrival.location);
                Next::Continue
            };
            let reached = explore(&game, &Budget::unlimited(), has_a_play).unwrap();
            for at in (0..10).flat_map(|_| random_walk(&mut random, &game, &game.start)) {
                assert!(reached.zones(at.location).any(|(zone, _)| zone.contains(&at.clocks)), "{at:?} in {text}");
            }
        }
    }

    #[test]
    fn differences_stay_exact_far_above_every_constant() {
        // The automaton of Bouyer (2004): x1 - x2 always equals x3 - x4, which plain extrapolation forgets.
        let game = game(
            "clock x1, x2, x3, x4; min a; min b; min c; min d; min e; min f; min g; target bad; initial a;
             a -> b when x3 <= 3 reset x1, x3;  b -> c when x2 == 3 reset x2;
             c -> d when x1 == 2 reset x1;      d -> c when x2 == 2 reset x2;
             c -> e when x1 == 2 reset x1;      e -> f when x2 == 2 reset x2;
             f -> g when x1 == 3 reset x1;      g -> bad when x2 - x1 > 2 && x4 - x3 < 2;",
        );
        let mut names = Vec::new();
        let note = |arrival: &Arrival| {
            names.push(game.location(arrival.location).name.to_string());
            Next::Continue
        };
        explore(&game, &Budget::unlimited(), note).unwrap();
        assert!(names.contains(&"g".into()) && !names.contains(&"bad".into()));
    }

    #[test]
    fn a_play_squeezed_under_a_strict_bound_keeps_small_numbers() {
        let game = game("clock x, y; min a; target t; initial a; a -> a when x > 0 && y < 1 reset x; a -> t;");
        let play = game.play_along(&game.start, &[EdgeId(0); 99]).unwrap();
        assert_eq!(game.replay(&play).unwrap().0.clocks[1].to_string(), "99/100");
    }
}
