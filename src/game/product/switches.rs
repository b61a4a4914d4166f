//! Tells the edges and locations that a constant has turned off from those that are dead by mistake.
//!
//! An edge is off if it has no instance, or if in every instance some part of its guard that reads a named constant
//! goes against it whatever the variables are. What only such edges lead to is off too, and so is an edge that waits
//! in vain for a variable that they set, or for one of them as its partner.

use rustc_hash::FxHashSet;

use crate::budget::{Budget, Interrupted};
use crate::game::{Game, Omissions};
use crate::model::{Edge, Evaluator, Network, Obstacle, UNSET, Update};

pub fn omissions(game: &Game, obstacles: Vec<Option<Obstacle>>, budget: &Budget) -> Result<Omissions, Interrupted> {
    let (network, declarations) = (&*game.network, &game.declarations);
    let mut is_location_off = vec![true; declarations.locations.len()];
    let instances = network.locations.iter().map(|location| location.declaration);
    instances
        .chain(network.goals.iter().map(|goal| goal.declaration))
        .for_each(|at| is_location_off[at as usize] = false);
    let mut instances_on = vec![0_u32; declarations.edges.len()];
    network.edges.iter().for_each(|edge| instances_on[edge.declaration as usize] += 1);
    let mut evaluator = Evaluator::new(network, budget);
    evaluator.state.variables = if declarations.switches.is_empty() { Box::default() } else { settings(game) };
    for switch in &declarations.switches {
        budget.spend(2)?;
        let is_off = switch.parts.iter().any(|&(part, unwelcome)| evaluator.truth(part) == Some(unwelcome));
        instances_on[switch.declaration as usize] -= u32::from(is_off);
    }
    let mut omissions =
        Omissions { obstacles, is_location_off, is_edge_off: instances_on.iter().map(|&count| count == 0).collect() };
    if omissions.is_edge_off.contains(&true) {
        spread(game, &mut omissions, budget)?;
    }
    Ok(omissions)
}

/// The variables that start at a named constant and never change, as `left` in `var left: 0..9 = FAULTS;` does when
/// that is 0. All others are unset.
fn settings(game: &Game) -> Box<[i64]> {
    let start = &game.network.start.variables;
    let mut settings = vec![UNSET; start.len()];
    for slots in game.network.variables.iter().filter(|variable| variable.starts_at_a_constant).map(|it| it.slots()) {
        if game.locations.iter().all(|location| location.state.variables[slots.clone()] == start[slots.clone()]) {
            settings[slots.clone()].copy_from_slice(&start[slots]);
        }
    }
    settings.into()
}

fn spread(game: &Game, omissions: &mut Omissions, budget: &Budget) -> Result<(), Interrupted> {
    let (network, (is_entered, is_taken)) = (&*game.network, connected(game));
    let untaken: Vec<&Edge> = network.edges.iter().filter(|edge| !is_taken[edge.declaration as usize]).collect();
    // Each declared edge with its source and target, in all instances.
    let declared = |location| network.location(location).declaration;
    let ends = untaken.iter().map(|edge| (edge.declaration, declared(edge.source), declared(edge.target)));
    let firsts = (0..).zip(&game.declarations.edges).map(|(index, edge)| (index, edge.source, edge.target));
    let (mut leaving, mut targets) = (vec![Vec::new(); is_entered.len()], vec![Vec::new(); is_taken.len()]);
    for (edge, source, target) in ends.chain(firsts).filter(|&(edge, ..)| !is_taken[edge as usize]) {
        leaving[source as usize].push(edge as usize);
        targets[edge as usize].push(target as usize);
    }
    let mut waiting: Vec<_> =
        (0..is_taken.len()).filter(|&edge| !is_taken[edge] && omissions.is_edge_off[edge]).collect();
    while !waiting.is_empty() {
        while let Some(edge) = waiting.pop() {
            for &target in targets[edge].iter().filter(|&&target| !is_entered[target]) {
                omissions.is_location_off[target] = true;
                let next = std::mem::take(&mut leaving[target]).into_iter();
                waiting.extend(next.filter(|&other| !std::mem::replace(&mut omissions.is_edge_off[other], true)));
            }
        }
        budget.spend(untaken.len() as u64)?;
        waiting = starved(network, &untaken, omissions);
        waiting.retain(|&edge| !std::mem::replace(&mut omissions.is_edge_off[edge], true));
    }
    Ok(())
}

/// The declared edges that wait for a variable that an edge that is off would set, or for its channel.
fn starved(network: &Network, untaken: &[&Edge], omissions: &Omissions) -> Vec<usize> {
    let (mut variables, mut offers) = (FxHashSet::default(), FxHashSet::default());
    // A channel that is computed stands for all.
    let channel = |id| network.code.constant(id).map(ToString::to_string);
    for edge in untaken.iter().filter(|edge| omissions.is_edge_off[edge.declaration as usize]) {
        offers.extend(edge.synchronisation.map(|sync| (channel(sync.channel), sync.sends)));
        for update in &edge.updates {
            if let Update::Set { element, .. } = *update {
                network.code.each_target(element, &mut |slot| _ = variables.insert(network.variable_at(slot).first));
            }
        }
    }
    let is_starved =
        |edge: &&&Edge| match (omissions.obstacles[edge.declaration as usize], edge.guard, edge.synchronisation) {
            (Some(Obstacle::Variables), Some(guard), _) => {
                let mut reads = false;
                network
                    .code
                    .each_slot(guard, &mut |slot| reads |= variables.contains(&network.variable_at(slot).first));
                reads
            }
            (Some(Obstacle::NoPartner), _, Some(sync)) => {
                let own = channel(sync.channel);
                offers
                    .iter()
                    .any(|(other, sends)| *sends != sync.sends && (own.is_none() || other.is_none() || own == *other))
            }
            _ => false,
        };
    untaken.iter().filter(is_starved).map(|edge| edge.declaration as usize).collect()
}

/// The declared locations and edges that the game's graph joins to its start.
fn connected(game: &Game) -> (Vec<bool>, Vec<bool>) {
    let (mut is_entered, mut is_taken) =
        (vec![false; game.declarations.locations.len()], vec![false; game.declarations.edges.len()]);
    let (mut is_found, mut waiting) = (vec![false; game.locations.len()], vec![game.start.location]);
    while let Some(location) = waiting.pop() {
        if !std::mem::replace(&mut is_found[location.index()], true) {
            game.declared_locations(location).for_each(|declared| is_entered[declared] = true);
            for edge in game.outgoing(location) {
                game.declared_edges(edge).for_each(|declared| is_taken[declared] = true);
                waiting.push(game.edge(edge).target);
            }
        }
    }
    (is_entered, is_taken)
}
