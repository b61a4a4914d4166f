//! The rows of one location, while they are still cells of its domain.

use super::evidence::{Evidence, Improvement};
use super::moves::candidates;
use super::table::{Action, Lap};
use crate::analysis::Bounded;
use crate::budget::{Budget, Interrupted};
use crate::game::LocationId;
use crate::geometry::cells::{convex_union, meeting, take, where_at_most};
use crate::geometry::{Cell, Cost, Domain, Function, Piece};

#[derive(Clone)]
pub struct Rule {
    pub cell: Cell,
    /// The allowance that it asks for: `-inf` if any will do.
    pub needs: Cost,
    pub lap: Option<Lap>,
    pub action: Action,
}

impl Rule {
    pub fn is_unconditional(&self) -> bool {
        self.needs == Cost::NegativeInfinity
    }

    fn unconditional(self) -> Rule {
        Rule { needs: Cost::NegativeInfinity, lap: None, ..self }
    }
}

/// Writes the rules of one of the player's locations.
pub struct Writer<'a> {
    pub bounded: &'a Bounded,
    pub evidence: &'a Evidence<'a>,
    pub location: LocationId,
    pub domain: &'a Domain,
    pub budget: &'a Budget,
}

impl Writer<'_> {
    /// At each valuation, the move that first reached the bound. These moves keep to the bound, but may never arrive.
    pub fn without_memory(&self) -> Result<Vec<Rule>, Interrupted> {
        let (bound, mut rules) = (self.evidence.bound(self.location, self.domain, self.budget)?, Vec::new());
        for improvement in self.evidence.improvements(self.location, self.budget)? {
            let is_bottomless = improvement.lap.as_ref().is_some_and(|lap| lap.is_bottomless);
            let mut best = Vec::new();
            for piece in self.improved(&improvement)? {
                self.budget.spend(bound.pieces().len() as u64)?;
                let cells = if is_bottomless { vec![piece.cell] } else { reaching(&piece, &bound) };
                best.extend(cells.into_iter().map(|cell| Piece { cell, cost: piece.cost.clone() }));
            }
            self.assign(&improvement, best, &mut rules)?;
        }
        self.merged(rules.into_iter().map(Rule::unconditional).collect())
    }

    /// Every move of the proof, in its order, each with the allowance that it keeps to.
    pub fn with_memory(&self) -> Result<Vec<Rule>, Interrupted> {
        let mut rules = Vec::new();
        let improvements = self.evidence.improvements(self.location, self.budget)?;
        for group in improvements.chunk_by(|first, second| first.lap.is_some() && first.lap == second.lap) {
            let mut stage = Vec::new();
            for improvement in group {
                let mut found = Vec::new();
                self.assign(improvement, self.improved(improvement)?, &mut found)?;
                stage.append(&mut self.merged(found)?);
            }
            // What is worth -inf leaves any number of gains to spare, so it comes first.
            let (sure, rest): (Vec<Rule>, Vec<Rule>) = stage.into_iter().partition(Rule::is_unconditional);
            rules.extend(sure.into_iter().map(Rule::unconditional));
            rules.append(&mut self.without_needless_lap(rest)?);
        }
        self.pruned(rules)
    }

    fn improved(&self, Improvement { node, before, after, .. }: &Improvement) -> Result<Vec<Piece>, Interrupted> {
        let pieces = before.excess_over(after, &self.evidence.solver.arena.nodes[*node].entry, self.budget)?;
        Ok(self.evidence.lifted(*node, self.domain, pieces))
    }

    /// Adds disjoint rules for those points of the pieces that have none yet.
    fn assign(&self, improvement: &Improvement, pieces: Vec<Piece>, rules: &mut Vec<Rule>) -> Result<(), Interrupted> {
        if pieces.is_empty() {
            return Ok(());
        }
        let node = &self.evidence.solver.arena.nodes[improvement.node];
        let mut moves = Vec::new();
        for (piece, action) in candidates(self.bounded, node, improvement, self.budget)? {
            moves.extend(self.evidence.lifted(improvement.node, self.domain, vec![piece]).pop().zip(Some(action)));
        }
        for Piece { cell, cost } in pieces {
            self.budget.spend(2 * (rules.len() + moves.len()) as u64)?;
            let mut open = vec![cell];
            rules.iter().for_each(|rule| _ = take(&mut open, &rule.cell));
            for (candidate, action) in &moves {
                if !open.iter().any(|cell| meeting(cell, &candidate.cell).is_some()) {
                    continue;
                }
                let Some(good) = where_at_most(candidate.cell.clone(), &candidate.cost, &cost) else { continue };
                let rule =
                    |cell| Rule { cell, needs: cost.clone(), lap: improvement.lap.clone(), action: action.clone() };
                rules.extend(take(&mut open, &good).into_iter().map(rule));
            }
        }
        Ok(())
    }

    /// Whether the two actions are the same move throughout the cell.
    fn agree(&self, first: &Action, second: &Action, cell: &Cell) -> bool {
        let mut corners = cell.vertices().map(|vertex| self.domain.frame.valuation(vertex));
        (first.edge, &first.approach) == (second.edge, &second.approach)
            && (first.delay == second.delay || corners.all(|at| first.delay.at(&at) == second.delay.at(&at)))
    }

    /// Joins neighbours that make the same move. The rules must be disjoint, so that their order does not matter.
    fn merged(&self, mut rules: Vec<Rule>) -> Result<Vec<Rule>, Interrupted> {
        let serves = |host: &Rule, guest: &Rule| {
            host.needs == guest.needs && self.agree(&host.action, &guest.action, &guest.cell)
        };
        let mut done: Vec<Rule> = Vec::new();
        while let Some(rule) = rules.pop() {
            self.budget.spend(20 + 5 * (rules.len() + done.len()) as u64)?;
            let family = std::iter::once(&rule).chain(rules.iter().filter(|other| serves(&rule, other)));
            let family: Vec<&Cell> = family.map(|member| &member.cell).collect();
            if family.len() > 2
                && let Some(cell) = convex_union(&family, self.domain)
            {
                rules.retain(|other| !serves(&rule, other));
                rules.push(Rule { cell, ..rule });
                continue;
            }
            let joined = done.iter().enumerate().find_map(|(index, other)| {
                let (host, _) =
                    [(other, &rule), (&rule, other)].into_iter().find(|(host, guest)| serves(host, guest))?;
                Some((index, Rule { cell: convex_union(&[&rule.cell, &other.cell], self.domain)?, ..host.clone() }))
            });
            match joined {
                Some((index, both)) => {
                    done.swap_remove(index);
                    rules.push(both);
                }
                None => done.push(rule),
            }
        }
        // From the lowest valuations up, as a reader expects.
        done.sort_by_cached_key(|rule| {
            let corners = rule.cell.vertices().map(|vertex| self.domain.frame.valuation(vertex));
            (corners.clone().min(), corners.max())
        });
        Ok(done)
    }

    /// Counting gains only settles which rule of a lap to take, so it is not needed where they never disagree.
    fn without_needless_lap(&self, rules: Vec<Rule>) -> Result<Vec<Rule>, Interrupted> {
        let Some(lap) = rules.first().and_then(|rule| rule.lap.clone()) else { return Ok(rules) };
        for (index, rule) in rules.iter().enumerate() {
            self.budget.spend(2 * index as u64)?;
            let disagrees = |other: &Rule| {
                meeting(&rule.cell, &other.cell).is_some_and(|both| !self.agree(&rule.action, &other.action, &both))
            };
            if rules[..index].iter().any(disagrees) {
                return Ok(rules);
            }
        }
        let plain = |rule: Rule| if lap.is_bottomless { rule.unconditional() } else { Rule { lap: None, ..rule } };
        Ok(rules.into_iter().map(plain).collect())
    }

    /// Drops the rules and the needs that change no move. Some rule applies wherever a play can be, so a rule need
    /// not ask if no later one has another move for its valuations.
    fn pruned(&self, rules: Vec<Rule>) -> Result<Vec<Rule>, Interrupted> {
        // Both are filled from the end of the table.
        let (mut asking, mut last): (Vec<Rule>, Vec<Rule>) = (Vec::new(), Vec::new());
        for rule in rules.into_iter().rev() {
            self.budget.spend(10 + 3 * (asking.len() + last.len()) as u64)?;
            let later = || asking.iter().rev().chain(&last);
            if rule.lap.is_none() && self.is_repeated(&rule, later()) {
                continue;
            }
            let is_apart = |other: &Rule| meeting(&rule.cell, &other.cell).is_none();
            let is_echo =
                |other: &Rule| rule.cell.includes(&other.cell) && self.agree(&rule.action, &other.action, &other.cell);
            if rule.lap.is_none() && later().all(|other| is_apart(other) || is_echo(other)) {
                asking.retain(is_apart);
                last.retain(is_apart);
                last.push(rule.unconditional());
            } else {
                asking.push(rule);
            }
        }
        asking.reverse();
        asking.append(&mut self.merged(last)?);
        Ok(asking)
    }

    /// Whether the rules after this one make its move whenever it applies.
    fn is_repeated<'r>(&self, rule: &Rule, later: impl Iterator<Item = &'r Rule>) -> bool {
        let mut open = vec![rule.cell.clone()];
        for other in later {
            let is_alike = |both: &Cell| {
                let asks_more = other.needs.above(&rule.needs).meeting(both, both).is_some();
                other.lap.is_none() && !asks_more && self.agree(&rule.action, &other.action, both)
            };
            if !take(&mut open, &other.cell).iter().all(is_alike) {
                return false;
            }
            if open.is_empty() {
                return true;
            }
        }
        false
    }
}

/// The parts of the piece where its cost is at most the bound.
fn reaching(piece: &Piece, bound: &Function) -> Vec<Cell> {
    let parts = bound
        .pieces()
        .iter()
        .filter_map(|limit| where_at_most(meeting(&piece.cell, &limit.cell)?, &piece.cost, &limit.cost));
    parts.collect()
}
