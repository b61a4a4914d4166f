//! One component, all of whose nodes are in Min's attractor to the targets.
//!
//! Max is given a *retreat* at each of his nodes: a way out that is worth less than any finite value, by more than a
//! simple path weighs. That changes no finite value, and lifts each `-inf` that Min cannot get by herself to a number
//! below all finite values. What is left has finite values only, and [`super::rounds`] finds them from below.

use super::graph::{Graph, Subgame};
use super::rounds::Rounds;
use crate::budget::{Budget, Interrupted};
use crate::digraph::{Digraph, Distances};
use crate::geometry::{Rational, Value};

const OUTSIDE: u32 = u32::MAX;

pub struct Component<'a> {
    game: &'a Graph,
    /// For each node of the game. They are right for all that the component leads to.
    pub values: Vec<Value>,
    /// Scratch space: each node's number in the subgame that is being built.
    numbers: Vec<u32>,
}

fn best(is_min: bool, moves: impl Iterator<Item = Value>) -> Value {
    if is_min {
        moves.fold(Value::PositiveInfinity, Value::min)
    } else {
        moves.fold(Value::NegativeInfinity, Value::max)
    }
}

impl Component<'_> {
    pub fn new(game: &Graph, values: Vec<Value>) -> Component<'_> {
        Component { game, values, numbers: vec![OUTSIDE; game.node_count()] }
    }

    /// Sets the values of `members`, and returns the number of rounds over the whole of them that it took.
    pub fn solve(&mut self, members: &[u32], budget: &Budget) -> Result<u64, Interrupted> {
        budget.spend(members.len() as u64)?;
        if let [node] = *members
            && self.game.arcs.arcs(node as usize).all(|arc| self.game.arcs.head(arc) != node as usize)
        {
            self.values[node as usize] = self.exit(node as usize);
            return Ok(1);
        }
        let mut subgame = self.subgame(members.to_vec());
        let is_lost = |node: &usize| {
            subgame.exits[*node] == Value::NegativeInfinity
                && (subgame.graph.is_min[*node] || subgame.graph.arcs.arcs(*node).is_empty())
        };
        let lost = (0..members.len()).filter(is_lost).collect();
        subgame = self.without(subgame, lost);

        // Under `potential` no arc of Min is negative, and in a non-negative component no arc at all.
        let (potential, kernel_potential) =
            match potential(&subgame.graph.arcs, |arc| subgame.graph.weights[arc].clone(), budget)? {
                Some(potential) => (potential, None),
                None => {
                    let lost = on_cycles_of_min(&subgame.graph, budget)?;
                    subgame = self.without(subgame, lost);
                    let of_min = Part::of(&subgame.graph, (0..subgame.members.len()).map(|node| node as u32), Some);
                    let of_min = of_min.potential(&subgame.graph, budget)?.expect("Min's negative cycles are gone");
                    let opposite = potential(&subgame.graph.arcs, |arc| -&subgame.graph.weights[arc], budget)?;
                    (of_min, opposite.map(|heights| heights.iter().map(|height| -height).collect::<Vec<_>>()))
                }
            };
        let Some(least_exit) = subgame.exits.iter().filter_map(Value::finite).min() else { return Ok(1) };
        let heaviest = subgame.graph.weights.iter().map(Rational::abs).max().unwrap_or_default();
        // This bounds the weight of a simple path, and so the potential, which is not negative.
        let span = heaviest * Rational::from(subgame.members.len() as i64);
        let least_finite = least_exit - &span;
        let floor = &least_finite - &span - &span - Rational::ONE;
        let retreats = potential.into_iter().map(|height| height + &floor).collect();
        let (values, rounds) = Rounds::new(&subgame, retreats).run(kernel_potential.as_deref(), budget)?;
        for (&member, value) in subgame.members.iter().zip(values) {
            self.values[member as usize] = if value < least_finite { Value::NegativeInfinity } else { value.into() };
        }
        Ok(rounds)
    }

    fn exit(&self, node: usize) -> Value {
        let Graph { arcs, weights, is_min, .. } = self.game;
        let leaving = arcs.arcs(node).filter(|&arc| self.numbers[arcs.head(arc)] == OUTSIDE);
        best(is_min[node], leaving.map(|arc| self.values[arcs.head(arc)].plus(&weights[arc])))
    }

    fn subgame(&mut self, members: Vec<u32>) -> Subgame {
        let nodes = || members.iter().map(|&member| member as usize);
        nodes().enumerate().for_each(|(number, node)| self.numbers[node] = number as u32);
        let (mut arcs, mut weights) = (Digraph::default(), Vec::new());
        for node in nodes() {
            for arc in self.game.arcs.arcs(node) {
                let head = self.numbers[self.game.arcs.head(arc)];
                if head != OUTSIDE {
                    arcs.push_arc(head as usize);
                    weights.push(self.game.weights[arc].clone());
                }
            }
            arcs.end_node();
        }
        let exits = nodes().map(|node| self.exit(node)).collect();
        let graph = Graph::new(arcs, weights, nodes().map(|node| self.game.is_min[node]).collect());
        nodes().for_each(|node| self.numbers[node] = OUTSIDE);
        Subgame { graph, exits, members }
    }

    /// Takes out nodes that are worth `-inf`, with Min's attractor to them.
    fn without(&mut self, subgame: Subgame, lost: Vec<usize>) -> Subgame {
        if lost.is_empty() {
            return subgame;
        }
        let is_lost = subgame.graph.attractor(&lost, |node| subgame.exits[node] != Value::NegativeInfinity);
        let mut rest = Vec::new();
        for (node, member) in subgame.members.into_iter().enumerate() {
            if is_lost.contains(node) {
                self.values[member as usize] = Value::NegativeInfinity
            } else {
                rest.push(member)
            }
        }
        self.subgame(rest)
    }
}

/// Heights from 0 up with `weight + height[head] >= height[tail]` on each arc, unless there is a negative cycle.
fn potential(
    arcs: &Digraph,
    weight: impl Fn(usize) -> Rational,
    budget: &Budget,
) -> Result<Option<Vec<Rational>>, Interrupted> {
    Ok(match arcs.distances(weight, budget)? {
        Distances::Found(distances) => Some(distances.into_iter().map(|distance| -distance).collect()),
        Distances::NegativeCycle(_) => None,
    })
}

/// Min's arcs between some nodes of a subgame, renumbered.
struct Part {
    arcs: Digraph,
    /// For each arc, its number in the subgame.
    origins: Vec<usize>,
}

impl Part {
    fn of(graph: &Graph, nodes: impl Iterator<Item = u32>, number: impl Fn(usize) -> Option<usize>) -> Part {
        let mut part = Part { arcs: Digraph::default(), origins: Vec::new() };
        for node in nodes.map(|node| node as usize) {
            for arc in graph.arcs.arcs(node).filter(|_| graph.is_min[node]) {
                let Some(head) = number(graph.arcs.head(arc)) else { continue };
                part.arcs.push_arc(head);
                part.origins.push(arc);
            }
            part.arcs.end_node();
        }
        part
    }

    fn potential(&self, graph: &Graph, budget: &Budget) -> Result<Option<Vec<Rational>>, Interrupted> {
        potential(&self.arcs, |arc| graph.weights[self.origins[arc]].clone(), budget)
    }
}

/// A node of each set in which Min moves freely and has a negative cycle.
fn on_cycles_of_min(graph: &Graph, budget: &Budget) -> Result<Vec<usize>, Interrupted> {
    let partition = graph.arcs.components(|tail, _| graph.is_min[tail]);
    let mut found = Vec::new();
    for members in (0..partition.count()).map(|index| partition.members(index)) {
        let part = Part::of(graph, members.iter().copied(), |node| members.binary_search(&(node as u32)).ok());
        if !part.origins.is_empty() && part.potential(graph, budget)?.is_none() {
            found.push(members[0] as usize);
        }
    }
    Ok(found)
}
