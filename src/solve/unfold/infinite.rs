//! The regions of infinite value (the paper's §5).
//!
//! A region is worth `+inf` outside Min's attractor to the targets that are not. Of the others, it is worth `-inf`
//! where Min can force the play into a target of that weight, or out of the kernel infinitely often in a negative
//! component (§5.3): a Büchi game, solved one component at a time.

use super::graph::{Graph, Step};
use crate::analysis::regions::Sign;
use crate::budget::{Budget, Interrupted};
use crate::digraph::Attractor;
use crate::digraph::Partition;
use crate::geometry::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Worth {
    NegativeInfinity,
    Finite,
    PositiveInfinity,
}

/// By node.
pub fn worths(graph: &Graph, budget: &Budget) -> Result<Vec<Worth>, Interrupted> {
    budget.spend(3 * graph.nodes().len() as u64)?;
    let mut attractor = Attractor::new(graph.nodes().len());
    for node in graph.nodes() {
        if graph.is_max(node) {
            attractor.require(node, graph.steps(node).len());
        }
        graph.steps(node).for_each(|step| attractor.add_arc(node, step.head));
    }
    let mut worths = vec![Worth::PositiveInfinity; graph.nodes().len()];
    for node in graph.nodes() {
        let Some(weight) = graph.location(node).final_weight() else { continue };
        // Only guards choose between finite and infinite weights, and no guard cuts a region.
        let weight = weight.at(&graph.region(node).centre(&graph.regions.units.time));
        if weight != Value::PositiveInfinity {
            attractor.win(node, |attracted| worths[attracted] = Worth::Finite);
        }
        if weight == Value::NegativeInfinity {
            worths[node] = Worth::NegativeInfinity;
        }
    }
    let partition = graph.components(|tail, _| worths[tail] == Worth::Finite);
    for index in 0..partition.count() {
        let (component, members) = (Component { graph, partition: &partition, index }, partition.members(index));
        if worths[members[0] as usize] == Worth::Finite {
            let is_won = component.won_by_min(&worths, budget)?;
            let won = members.iter().zip(is_won).filter(|(_, is_won)| *is_won);
            won.for_each(|(&node, _)| worths[node as usize] = Worth::NegativeInfinity);
        }
    }
    Ok(worths)
}

/// What a step is to the player who attracts.
enum Outcome {
    Won,
    Lost,
    /// As good as the member at this place.
    Open(usize),
}

struct Component<'a> {
    graph: &'a Graph<'a>,
    partition: &'a Partition,
    index: usize,
}

impl Component<'_> {
    /// By member, whether it is worth `-inf`. The worths of later components are final.
    fn won_by_min(&self, worths: &[Worth], budget: &Budget) -> Result<Vec<bool>, Interrupted> {
        let members = self.partition.members(self.index);
        let is_negative = self.graph.sign(members[0] as usize) == Some(Sign::Negative);
        let is_exit_won = |step: Step| worths[step.head] == Worth::NegativeInfinity;
        let mut is_kept = vec![true; members.len()];
        loop {
            budget.spend(4 * members.len() as u64)?;
            let gains = self.attractor(false, &[], |step| match self.place(step.head) {
                None if is_exit_won(step) => Outcome::Won,
                Some(head) if is_kept[head] && is_negative && !step.is_in_kernel => Outcome::Won,
                Some(head) if is_kept[head] => Outcome::Open(head),
                _ => Outcome::Lost,
            });
            let is_held = |place: &usize| !(is_kept[*place] && gains.contains(*place));
            let held: Vec<usize> = (0..members.len()).filter(is_held).collect();
            if held.iter().all(|&place| !is_kept[place]) {
                return Ok(is_kept);
            }
            let escapes = self.attractor(true, &held, |step| match self.place(step.head) {
                None if is_exit_won(step) => Outcome::Lost,
                None => Outcome::Won,
                Some(head) => Outcome::Open(head),
            });
            is_kept = (0..members.len()).map(|place| !escapes.contains(place)).collect();
        }
    }

    fn place(&self, node: usize) -> Option<usize> {
        (self.partition.of(node) == self.index).then(|| self.partition.place(node))
    }

    /// The members, by place, from which a player can force a step that is won, or one of the sorted `goals`.
    fn attractor(&self, for_max: bool, goals: &[usize], outcome: impl Fn(Step) -> Outcome) -> Attractor {
        let members = self.partition.members(self.index);
        let (mut attractor, mut wins) = (Attractor::new(members.len()), goals.to_vec());
        for (place, node) in members.iter().map(|&node| node as usize).enumerate() {
            if self.graph.is_max(node) != for_max && goals.binary_search(&place).is_err() {
                attractor.require(place, self.graph.steps(node).len());
            }
            for step in self.graph.steps(node) {
                match outcome(step) {
                    Outcome::Won => wins.push(place),
                    Outcome::Open(head) => attractor.add_arc(place, head),
                    Outcome::Lost => {}
                }
            }
        }
        wins.into_iter().for_each(|place| attractor.win(place, |_| {}));
        attractor
    }
}
