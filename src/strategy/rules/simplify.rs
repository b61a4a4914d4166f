//! Fewer and plainer rules that make the same decisions.

use std::cmp::Reverse;

use super::{Rule, Writer};
use crate::budget::Interrupted;
use crate::geometry::cells::{convex_union, meeting, take};
use crate::geometry::{Cell, Rational};
use crate::strategy::table::{Action, Affine};

impl Writer<'_> {
    /// Whether the two actions are the same move throughout the cell.
    fn agree(&self, first: &Option<Action>, second: &Option<Action>, cell: &Cell) -> bool {
        let (Some(first), Some(second)) = (first, second) else { return first == second };
        let is_up_to = |low: &Affine, high: &Affine| cell.lies_in(&low.up_to(high, false, &self.domain.frame));
        (&first.party, &first.approach) == (&second.party, &second.approach)
            && (first.delay == second.delay
                || is_up_to(&first.delay, &second.delay) && is_up_to(&second.delay, &first.delay))
    }

    /// Joins neighbours that make the same move. The rules must be disjoint, so that their order does not matter.
    pub(super) fn merged(&self, mut rules: Vec<Rule>) -> Result<Vec<Rule>, Interrupted> {
        let serves = |host: &Rule, guest: &Rule| {
            host.needs == guest.needs && self.agree(&host.action, &guest.action, &guest.cell)
        };
        // A border that suits both of its neighbours joins the lower one.
        rules.sort_by_cached_key(|rule| Reverse(self.extent(rule)));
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
        done.sort_by_cached_key(|rule| self.extent(rule));
        Ok(done)
    }

    /// The lowest and the highest corner.
    fn extent(&self, rule: &Rule) -> [Option<Vec<Rational>>; 2] {
        let corners = rule.cell.vertices().filter(|vertex| !vertex.is_direction());
        let corners = corners.map(|vertex| self.domain.frame.valuation(vertex));
        [corners.clone().min(), corners.max()]
    }

    /// Counting gains only settles which rule of a lap to take, so it is not needed where they never disagree.
    pub(super) fn without_needless_lap(&self, rules: Vec<Rule>) -> Result<Vec<Rule>, Interrupted> {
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
    pub(super) fn pruned(&self, rules: Vec<Rule>) -> Result<Vec<Rule>, Interrupted> {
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
