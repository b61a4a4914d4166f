//! Exact reachability: a breadth-first search of the zone graph, which drops zones that others include.
//!
//! Every path that the search follows has a real play ([`Game::play_along`]), and a search that runs to its end has
//! taken every edge that some play takes. Clocks may be unbounded.

mod abstraction;
pub mod reads;
#[cfg(test)]
pub mod testing;

use abstraction::Abstraction;

use crate::budget::{Budget, Interrupted};
use crate::game::{EdgeId, Game, LocationId};
use crate::geometry::Zone;

/// What the search does after an arrival.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next {
    Continue,
    /// Goes on, but not from this arrival.
    Skip,
    Stop,
}

/// The last edge of a path, and the node that it leaves. `None` is the empty path.
type Link = Option<(usize, EdgeId)>;

struct Node {
    location: LocationId,
    /// The valuations after a delay, or `None` once another node includes them.
    zone: Option<Zone>,
    link: Link,
}

/// The start, or the end of a move.
pub struct Arrival<'a> {
    pub location: LocationId,
    /// The valuations before any delay. Each can take the same paths as one that a play along [`Self::path`] ends in.
    pub entry: &'a Zone,
    link: Link,
    nodes: &'a [Node],
}

impl Arrival<'_> {
    /// `None` at the start.
    pub fn edge(&self) -> Option<EdgeId> {
        self.link.map(|(_, edge)| edge)
    }

    pub fn path(&self) -> Vec<EdgeId> {
        path_to(self.nodes, self.link)
    }
}

fn path_to(nodes: &[Node], last: Link) -> Vec<EdgeId> {
    let mut path: Vec<EdgeId> = std::iter::successors(last, |&(node, _)| nodes[node].link).map(|link| link.1).collect();
    path.reverse();
    path
}

/// The zones that a search has found.
pub struct Reached {
    nodes: Vec<Node>,
    /// For each location, its nodes that no other includes.
    maximal: Vec<Vec<usize>>,
}

impl Reached {
    /// The location's zones, each closed under its delays, with a way to get the path that leads there.
    pub fn zones(&self, location: LocationId) -> impl Iterator<Item = (&Zone, impl Fn() -> Vec<EdgeId>)> {
        self.maximal[location.index()].iter().filter_map(|&node| {
            let Node { zone, link, .. } = &self.nodes[node];
            Some((zone.as_ref()?, || path_to(&self.nodes, *link)))
        })
    }

    fn insert(&mut self, location: LocationId, zone: Zone, link: Link, budget: &Budget) -> Result<(), Interrupted> {
        let (nodes, maximal) = (&mut self.nodes, &mut self.maximal[location.index()]);
        budget.spend(maximal.len() as u64)?;
        if maximal.iter().rev().any(|&node| nodes[node].zone.as_ref().is_some_and(|known| known.includes(&zone))) {
            return Ok(());
        }
        maximal.retain(|&node| nodes[node].zone.take_if(|known| zone.includes(known)).is_none());
        maximal.push(nodes.len());
        nodes.push(Node { location, zone: Some(zone), link });
        Ok(())
    }
}

/// Shows `visit` the start, and then each move from each zone that is found.
pub fn explore(game: &Game, budget: &Budget, mut visit: impl FnMut(&Arrival) -> Next) -> Result<Reached, Interrupted> {
    let abstraction = Abstraction::of(game);
    let mut reached = Reached { nodes: Vec::new(), maximal: vec![Vec::new(); game.locations.len()] };
    let mut arrive = |reached: &mut Reached, location: LocationId, entry: Zone, link: Link| {
        let next = visit(&Arrival { location, entry: &entry, link, nodes: &reached.nodes });
        if let Some(zone) = (next == Next::Continue).then(|| game.after_delay(location, entry)).flatten() {
            match &abstraction {
                Some(abstraction) => {
                    for part in abstraction.widen(location, zone, budget)? {
                        reached.insert(location, part, link, budget)?;
                    }
                }
                None => reached.insert(location, zone, link, budget)?,
            }
        }
        Ok(next)
    };
    if arrive(&mut reached, game.start.location, Zone::point(&game.start.clocks), None)? == Next::Stop {
        return Ok(reached);
    }
    let mut current = 0;
    while let Some(node) = reached.nodes.get(current) {
        if let (location, Some(zone)) = (node.location, node.zone.clone()) {
            for id in game.outgoing(location) {
                budget.spend((game.clocks.len() as u64 + 1).pow(2))?;
                let (Some(firing), edge) = (game.firing_zone(id, zone.clone()), game.edge(id)) else { continue };
                if arrive(&mut reached, edge.target, edge.resets.image(firing), Some((current, id)))? == Next::Stop {
                    return Ok(reached);
                }
            }
        }
        current += 1;
    }
    Ok(reached)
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
