//! The depth and the granularity that the paper's proofs ask for, to show beside those that were enough.

use super::graph::{Graph, START};
use crate::budget::{Budget, Interrupted};
use crate::geometry::{Domain, Rational};
use crate::solve::Statistics;
use crate::solve::final_weight::final_function;

/// The depth is how often a branch may repeat a state (§6). The granularity is that of §8.2
/// for a kernel next to the targets, with the tolerance shared among that many kernels; the others need more.
pub fn figures(graph: &Graph, tolerance: &Rational, budget: &Budget) -> Result<Statistics, Interrupted> {
    let (game, units) = (graph.regions.game, &graph.regions.units);
    let greatest = |numbers: &mut dyn Iterator<Item = &Rational>| numbers.map(Rational::abs).max().unwrap_or_default();
    let rate = greatest(&mut game.locations.iter().map(|location| &location.rate));
    let delay = greatest(&mut game.clocks.iter().filter_map(|clock| Some(&clock.bound.as_ref()?.limit)));
    let move_weight = &rate * delay + greatest(&mut game.edges.iter().map(|edge| &edge.weight));

    let (mut final_weight, mut slope) = (Rational::ZERO, Rational::ZERO);
    for location in game.location_ids() {
        let Some(weight) = game.location(location).final_weight() else { continue };
        let Some(domain) = game.invariant_zone(location).map(Domain::new) else { continue };
        for piece in final_function(weight, &domain, budget)?.pieces() {
            let Some(terms) = piece.cost.terms(domain.frame.variables().len()) else { continue };
            let values = piece.cell.vertices().filter_map(|vertex| piece.cost.at(vertex).finite().map(Rational::abs));
            final_weight = values.fold(final_weight, Rational::max);
            slope = slope.max(terms[1..].iter().map(Rational::abs).sum());
        }
    }

    // The paper's region game has no state that is only waited through.
    let mut is_entered = vec![false; graph.regions.state_count()];
    let moves = graph.nodes().flat_map(|node| graph.steps(node)).filter(|step| step.edge.is_some());
    moves.map(|step| step.head).chain([START]).for_each(|node| is_entered[node] = true);
    let states = Rational::from(is_entered.iter().filter(|is_entered| **is_entered).count() as i64);

    let (two, three) = (Rational::from(2), Rational::from(3));
    let depth = ((three * &states * move_weight + &two * final_weight) * &units.weight + two).ceil();
    let mut figures = vec![("a-priori depth", depth.to_string())];
    if tolerance.is_positive() && graph.nodes().any(|node| graph.steps(node).any(|step| step.is_in_kernel)) {
        let granularity = (depth * (rate * states + slope) / &units.time / tolerance).ceil().max(Rational::ONE);
        figures.push(("a-priori granularity", granularity.to_string()));
    }
    Ok(figures)
}
