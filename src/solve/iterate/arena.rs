//! The graph on which functions are iterated: a node for each entry zone of a location, in components.

use std::ops::Range;

use super::zones::entry_zones;
use crate::budget::{Budget, Interrupted};
use crate::digraph::Digraph;
use crate::game::{EdgeId, Game, LocationId};
use crate::geometry::{Zone, spread};
use crate::solve::operator::Node;

/// Setting up this many nodes is about as much work as one piece of a function is.
const ZONES_PER_PIECE: usize = 4;

/// Nodes are numbered so that each component is a range, after all the components that it leads to.
pub struct Arena {
    pub nodes: Vec<Node>,
    pub components: Vec<Component>,
    /// For each node, those of its own component that lead to it.
    pub predecessors: Vec<Vec<usize>>,
    /// For each root, a node that includes it.
    pub roots: Vec<usize>,
    /// For each node, its wave in the sweeps of its component. No move joins two different nodes of one wave.
    pub waves: Vec<usize>,
}

pub struct Component {
    pub nodes: Range<usize>,
    pub is_cyclic: bool,
    /// The most components on a path from this one. Those of one height do not depend on each other.
    pub height: usize,
}

/// The entry zones and the moves between them, in the order of the locations.
struct ZoneGraph {
    graph: Digraph,
    entries: Vec<(LocationId, Zone)>,
    /// For each arc, its edge and the valuations at which that is taken.
    moves: Vec<(EdgeId, Zone)>,
    roots: Vec<usize>,
}

/// The order in which the zones that the roots reach are solved.
struct Schedule {
    order: Vec<usize>,
    /// Ranges of `order`.
    components: Vec<Component>,
    /// For each zone.
    waves: Vec<usize>,
}

impl Arena {
    /// Each root's zone must satisfy its location's invariant.
    pub fn new(game: &Game, roots: &[(LocationId, Zone)], budget: &Budget) -> Result<Arena, Interrupted> {
        let zones = ZoneGraph::new(game, roots, budget)?;
        let Schedule { order, components, waves } = Schedule::new(&zones.graph, &zones.roots);
        let mut numbers = vec![0; zones.entries.len()];
        order.iter().enumerate().for_each(|(number, &zone)| numbers[zone] = number);
        let nodes = spread(&order, order.len() / ZONES_PER_PIECE, |&zone| zones.node(game, zone, &numbers, budget));
        let nodes: Vec<Node> = nodes.into_iter().collect::<Result<_, _>>()?;
        Ok(Arena {
            predecessors: predecessors(&nodes, &components),
            roots: zones.roots.iter().map(|&root| numbers[root]).collect(),
            waves: order.iter().map(|&zone| waves[zone]).collect(),
            nodes,
            components,
        })
    }

    /// The nodes outside a component that it leads to, with repeats.
    pub fn exits(&self, component: Range<usize>) -> impl Iterator<Item = usize> {
        let targets = self.nodes[component.clone()].iter().flat_map(Node::targets);
        targets.filter(move |target| !component.contains(target))
    }
}

fn predecessors(nodes: &[Node], components: &[Component]) -> Vec<Vec<usize>> {
    let mut predecessors = vec![Vec::new(); nodes.len()];
    for Component { nodes: members, .. } in components {
        for source in members.clone() {
            let inner = nodes[source].targets().filter(|target| members.contains(target));
            inner.for_each(|target| predecessors[target].push(source));
        }
    }
    predecessors
}

impl ZoneGraph {
    fn new(game: &Game, roots: &[(LocationId, Zone)], budget: &Budget) -> Result<ZoneGraph, Interrupted> {
        let (mut entries, mut first) = (Vec::new(), vec![0]);
        for (location, zones) in game.location_ids().zip(entry_zones(game, roots, budget)?) {
            entries.extend(zones.into_iter().map(|entry| (location, entry)));
            first.push(entries.len());
        }
        let including = |location: LocationId, zone: &Zone| {
            let mut own = first[location.index()]..first[location.index() + 1];
            own.find(|&index| entries[index].1.includes(zone)).expect("no move leaves the entry zones")
        };
        let (mut graph, mut moves) = (Digraph::default(), Vec::new());
        for (location, entry) in &entries {
            let later = game.after_delay(*location, entry.clone());
            for (later, id) in later.iter().flat_map(|later| game.outgoing(*location).map(move |id| (later, id))) {
                budget.spend(10)?;
                let (edge, Some(firing)) = (game.edge(id), game.firing_zone(id, later.clone())) else { continue };
                graph.push_arc(including(edge.target, &firing.clone().after_resets(&edge.resets)));
                moves.push((id, firing));
            }
            graph.end_node();
        }
        let roots = roots.iter().map(|(location, zone)| including(*location, zone)).collect();
        Ok(ZoneGraph { graph, entries, moves, roots })
    }

    /// `numbers` gives each zone's node.
    fn node(&self, game: &Game, zone: usize, numbers: &[usize], budget: &Budget) -> Result<Node, Interrupted> {
        budget.spend(20 + 20 * self.graph.arcs(zone).len() as u64)?;
        let (location, entry) = &self.entries[zone];
        let mut node = Node::new(game, *location, entry.clone());
        for arc in self.graph.arcs(zone) {
            let ((edge, firing), target) = (&self.moves[arc], self.graph.head(arc));
            node.add_transition(game, *edge, firing, numbers[target], &self.entries[target].1);
        }
        Ok(node)
    }
}

impl Schedule {
    /// Components go by height, and their members by wave: successors first, as far as cycles allow.
    fn new(graph: &Digraph, roots: &[usize]) -> Schedule {
        let places = graph.postorder(roots.iter().copied());
        let partition = graph.components(|tail, _| places[tail].is_some());
        let (reversed, _) = graph.reversed(|_, _| true);
        let (mut heights, mut waves) = (vec![0; partition.count()], vec![0; places.len()]);
        let mut groups = Vec::new();
        for component in 0..partition.count() {
            let mut members: Vec<usize> = partition.members(component).iter().map(|&zone| zone as usize).collect();
            members.sort_by_key(|&zone| places[zone]);
            let is_inside = |zone: &usize| partition.of(*zone) == component;
            for &zone in &members {
                let neighbours = graph.successors(zone).chain(reversed.successors(zone)).filter(is_inside);
                waves[zone] = 1 + neighbours.map(|other| waves[other]).max().unwrap_or(0);
            }
            members.sort_by_key(|&zone| waves[zone]);
            let exits = members.iter().flat_map(|&zone| graph.successors(zone)).filter(|zone| !is_inside(zone));
            heights[component] = exits.map(|exit| heights[partition.of(exit)] + 1).max().unwrap_or(0);
            let is_cyclic = graph.successors(members[0]).any(|zone| is_inside(&zone));
            groups.extend(places[members[0]].is_some().then_some((heights[component], is_cyclic, members)));
        }
        groups.sort_by_key(|&(height, ..)| height);
        let mut schedule = Schedule { order: Vec::new(), components: Vec::new(), waves };
        for (height, is_cyclic, members) in groups {
            let first = schedule.order.len();
            schedule.order.extend(members);
            schedule.components.push(Component { nodes: first..schedule.order.len(), is_cyclic, height });
        }
        schedule
    }
}
