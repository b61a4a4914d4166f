//! From a path that the search has found to a play: the moments of its moves are a linear program over differences.

use std::sync::Arc;

use super::flow::{Difference, Program};
use super::halt::Searched;
use super::units::Units;
use crate::budget::Budget;
use crate::game::product::Graph;
use crate::game::{EdgeId, Finding, Game, LocationId, Move, Play};
use crate::geometry::{ClockId, Rational, Value};
use crate::model::{Moves, Network, Semantics, Status};

/// Moments are at most this much finer than ticks, so that their products with rates fit 128 bits.
const FINEST: i64 = 1_000_000_000_000_000;

/// A path as edges of a game that has been grown along it.
pub struct Way<'a> {
    graph: Graph<'a>,
    edges: Vec<EdgeId>,
    end: LocationId,
}

pub struct Schedule {
    pub play: Play,
    /// Of the plays along the same edges. The play has this weight, or is close to it if none has.
    pub infimum: Value,
}

impl<'a> Way<'a> {
    pub fn along(network: &'a Arc<Network>, path: &[u32], budget: &'a Budget) -> Searched<Way<'a>> {
        let (mut graph, mut semantics, mut moves) =
            (Graph::new(network, budget)?, Semantics::new(network, budget), Moves::default());
        let (mut end, mut edges) = (graph.game.start.location, Vec::new());
        for &step in path {
            semantics.moves(&graph.game.location(end).state, &Status::default(), &mut moves)?;
            let mut cases = moves.transitions.iter().flat_map(|it| it.guards.iter().map(|guard| (&it.party, guard)));
            let (case, mut leaving) = (cases.nth(step as usize), graph.expand(end)?.map(EdgeId));
            let edge = leaving.find(|&id| Some((&graph.game.edge(id).party, &graph.game.edge(id).guard)) == case);
            edges.push(edge.expect("the product has each move that the search takes"));
            end = graph.game.edge(edges[edges.len() - 1]).target;
        }
        graph.expand(end)?;
        Ok(Way { graph, edges, end })
    }

    pub fn game(&self) -> &Game {
        &self.graph.game
    }

    /// A fault at the end of the way, if a play gets to it.
    pub fn fault(&self) -> Option<Finding> {
        self.graph.hazards_at(self.end).iter().find_map(|hazard| {
            let play = self.game().play_to_fault(&self.edges, self.end, hazard)?;
            Some(self.game().explain_fault(hazard, self.end, Some(play)))
        })
    }

    /// The cheapest play along a way to a target, replayed by the rules of the game. A strict bound is first kept by so
    /// little that any optimum that is attained is found, and then by less until the play is within the tolerance.
    pub fn schedule(&self, units: &Units, tolerance: &Rational, budget: &Budget) -> Searched<Schedule> {
        let game = self.game();
        let closed = self.delays(units, None, budget)?;
        let waits = self
            .edges
            .iter()
            .zip(&closed)
            .map(|(&id, delay)| delay * &game.location(game.edge(id).source).rate + &game.edge(id).weight);
        let last = game.location(self.end).final_weight().expect("the way ends in a target").at(&[]);
        let (infimum, mut parts) = (last.plus(&waits.sum()), 10_i64.pow((self.edges.len() + 1).ilog10() + 1));
        loop {
            let moves = self.delays(units, Some(parts), budget)?.into_iter().zip(&self.edges);
            let play =
                Play { start: game.start.clone(), moves: moves.map(|(delay, &edge)| Move { delay, edge }).collect() };
            let (_, weight) = game.replay(&play).expect("the play is legal");
            assert!(infimum <= weight, "a play is cheaper than the infimum");
            if weight <= infimum.plus(tolerance) || parts >= FINEST {
                return Ok(Schedule { play, infimum });
            }
            parts *= 10;
        }
    }

    /// The best delays that keep each strict bound by one of so many `parts` of a tick, or without those, reach it.
    fn delays(&self, units: &Units, parts: Option<i64>, budget: &Budget) -> Searched<Vec<Rational>> {
        let (game, mut program, fine) = (self.game(), Program::default(), i128::from(parts.unwrap_or(1)));
        program.weights = vec![0; self.edges.len() + 1];
        // By clock: the move that set it last, and to what.
        let mut origins: Vec<(usize, Rational)> = game.start.clocks.iter().map(|value| (0, value.clone())).collect();
        for (now, &id) in (1..).zip(&self.edges) {
            let (edge, differences) = (game.edge(id), &mut program.differences);
            differences.push(Difference { plus: now - 1, minus: now, limit: 0 });
            differences.extend((!game.lets_time_pass(edge.source)).then_some(Difference {
                plus: now,
                minus: now - 1,
                limit: 0,
            }));
            for constraint in game.firing_condition(id) {
                let origin =
                    |clock: Option<ClockId>| clock.map_or((now, Rational::ZERO), |it| origins[it.index()].clone());
                let ((minus, head_start), (plus, lag)) = (origin(constraint.plus), origin(constraint.minus));
                if plus != minus {
                    let limit = i128::from(units.time(&(&constraint.bound.limit - head_start + lag))?) * fine;
                    differences.push(Difference {
                        plus,
                        minus,
                        limit: limit - i128::from(constraint.bound.strict && parts.is_some()),
                    });
                }
            }
            let rate = i128::from(units.rate(&game.location(edge.source).rate)?);
            (program.weights[now], program.weights[now - 1]) = (rate, program.weights[now - 1] - rate);
            edge.resets.iter().for_each(|(clock, value)| origins[clock.index()] = (now, value));
        }
        assert!(program.find_point(budget)? && program.minimise(), "the search follows only paths that have plays");
        let unit = units.ticks() * Rational::from(parts.unwrap_or(1));
        Ok(program.point.windows(2).map(|pair| Rational::from_wide(pair[1] - pair[0], 1) / &unit).collect())
    }
}
