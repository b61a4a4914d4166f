//! The questions about the start, and the stack of those that they depend on.

use super::guide::Guide;
use super::lemma::Lemmas;
use super::turn::{Query, Turn, Verdict, short_between};
use crate::budget::{Budget, Interrupted};
use crate::game::{Game, LocationKind, Player};
use crate::geometry::{Rational, Value};
use crate::solve::final_weight::final_function;
use crate::solve::iterate::Arena;
use crate::solve::{Interval, Progress, Proof, Statistics, Tracker};

/// The second question differs from the first by this part of the dearest move, and each later one by twice as much.
const FIRST_STRIDE: i64 = 64;

/// It can be stopped and taken up again.
pub struct Search<'a> {
    game: &'a Game,
    arena: &'a Arena,
    guide: Guide,
    pub(super) knowledge: Vec<[Lemmas; 2]>,
    /// Each waits for the answer to the next.
    open: Vec<Turn<'a>>,
    stride: Rational,
    work: u64,
}

impl<'a> Search<'a> {
    pub fn suits(game: &Game, arena: &Arena) -> bool {
        arena.components.iter().all(|component| !component.is_cyclic)
            && arena.nodes.iter().all(|node| game.location(node.location).kind != LocationKind::Shared)
    }

    /// The arena must suit, and its first root hold the start.
    pub fn new(game: &'a Game, arena: &'a Arena, budget: &Budget) -> Result<Search<'a>, Interrupted> {
        let mut knowledge: Vec<[Lemmas; 2]> = arena.nodes.iter().map(|_| Default::default()).collect();
        for (node, lemmas) in arena.nodes.iter().zip(&mut knowledge) {
            let Some(weight) = game.location(node.location).final_weight() else { continue };
            for piece in final_function(weight, &node.entry, budget)?.pieces() {
                for player in [Player::Min, Player::Max] {
                    lemmas[player as usize].add_piece(&node.entry, piece, player);
                }
            }
        }
        let guide = Guide::new(game, arena, budget)?;
        let stride = &guide.dearest / Rational::from(FIRST_STRIDE);
        Ok(Search { game, arena, guide, knowledge, open: Vec::new(), stride, work: 0 })
    }

    /// Goes on until the tracker's question is answered, or the work of all calls reaches `allowance`. Returns which.
    pub fn run(&mut self, allowance: u64, tracker: &Tracker, budget: &Budget) -> Result<bool, Interrupted> {
        loop {
            if self.open.is_empty() {
                let interval = self.start_interval();
                let progress = Progress { phase: "proving lemmas", interval: interval.clone(), proof: Proof::Lemmas };
                if tracker.report(progress) || interval.is_exact() {
                    return Ok(true);
                }
                let height = self.next_height(&interval, tracker.question.threshold.as_ref());
                self.ask(Query { node: self.arena.roots[0], valuation: self.game.start.clocks.to_vec(), height });
            }
            if self.work >= allowance {
                return Ok(false);
            }
            let work = self.advance();
            self.work += work;
            budget.spend(work)?;
        }
    }

    fn start_interval(&self) -> Interval {
        let root = self.arena.roots[0];
        let point = self.arena.nodes[root].entry.frame.point(&self.game.start.clocks);
        let bound = |player: Player| self.knowledge[root][player as usize].bound(&point, player);
        Interval { lower: bound(Player::Max), upper: bound(Player::Min) }
    }

    /// A height strictly between the bounds, so that either answer improves one of them.
    fn next_height(&mut self, Interval { lower, upper }: &Interval, threshold: Option<&Rational>) -> Rational {
        let is_inside = |height: &&Rational| {
            let height = Value::Finite((*height).clone());
            *lower < height && height < *upper
        };
        if let Some(threshold) = threshold.filter(is_inside) {
            return threshold.clone();
        }
        let stride = self.stride.clone();
        self.stride = &stride + &stride;
        match (lower.finite(), upper.finite()) {
            (Some(lower), Some(upper)) => short_between(lower, upper),
            (Some(lower), None) => short_between(lower, &(lower + stride)),
            (None, Some(upper)) => short_between(&(upper - stride), upper),
            (None, None) => {
                let guess = self.guide.value(self.arena.roots[0], &self.game.start.clocks);
                short_between(&(&guess - &stride), &(guess + stride))
            }
        }
    }

    fn ask(&mut self, query: Query) {
        self.open.push(Turn::new(self.game, self.arena, query));
    }

    /// Answers the last open question, or opens one more. Returns the work done.
    fn advance(&mut self) -> u64 {
        let (turn, mut work) = (self.open.last_mut().expect("the start is asked first"), 0);
        match turn.verdict(&self.knowledge, &self.guide, &mut work) {
            Verdict::Depends(query) => self.ask(query),
            Verdict::Won(winner, halfspaces) => {
                let Query { node, valuation, .. } = &turn.query;
                let entry = &self.arena.nodes[*node].entry;
                work += self.knowledge[*node][winner as usize].add(entry, halfspaces, &entry.frame.point(valuation));
                self.open.pop();
            }
        }
        work
    }

    pub fn statistics(&self) -> Statistics {
        vec![("lemmas", self.knowledge.iter().flatten().map(Lemmas::count).sum::<usize>().to_string())]
    }
}
