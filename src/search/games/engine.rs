//! Solves the explored part: by federations where they apply, and otherwise by iteration on functions.
//!
//! With the frontier at `+inf` its value is at least the game's. With the frontier at what no play undercuts, it is at
//! most the game's.

use std::sync::Arc;

use super::explored::Explored;
use super::growth::{Guide, Verdict};
use super::{Halt, Reporter, coarse};
use crate::analysis::{self, Bounded, Coverage};
use crate::budget::{Budget, Interrupted};
use crate::game::{Game, LocationId};
use crate::geometry::{Function, Rational, Value, Zone};
use crate::solve::federations::{Failure, Federations, Objective, Units};
use crate::solve::iterate::Solver;
use crate::solve::{Demand, Driver, Interval, Progress, Proof, Question, Statistics, Tracker};

/// Iteration on a part of the game gets this many passes, since more states may help more than more digits.
const PASSES_ON_A_PART: u32 = 4;

pub struct Engine<'a> {
    pub explored: &'a Explored<'a>,
    pub reporter: &'a Reporter<'a>,
    pub budget: &'a Budget,
}

impl Engine<'_> {
    /// Where the explored part is the whole game.
    pub fn exactly(&self) -> Result<Statistics, Halt> {
        let by_federations = self.by_federations(|units| {
            let mut federations = self.federations(units, |_| Value::PositiveInfinity)?;
            let is_enough = |upper: &Value| !units.is_timed() || self.reporter.upper(upper, Proof::Federations);
            if federations.solve(is_enough, self.budget)? || !units.is_timed() {
                self.reporter.report(Interval::exactly(federations.start_value()?), Proof::Federations);
            }
            Ok(statistics(&federations))
        })?;
        if let Some(statistics) = by_federations {
            return Ok(statistics);
        }
        let game = self.explored.sub_game(|_| Value::PositiveInfinity);
        if !self.bound_coarsely(&game)? {
            coarse::report_loss(&game, self.reporter, self.budget)?;
        }
        if self.reporter.tracker.is_answered() {
            return Ok(vec![("engine", "federations".to_owned())]);
        }
        let (game, _) = self.prepared(game)?;
        let answer = Driver { game: &game, tracker: self.reporter.tracker, budget: self.budget }.answer();
        self.budget.spend(0)?;
        Ok([vec![("engine", "iteration".to_owned())], answer.statistics].concat())
    }

    /// An upper bound alone.
    pub fn upper(&self) -> Result<(), Halt> {
        if self.by_federations(|units| self.pessimistic(units).map(drop))?.is_none() {
            let game = self.explored.sub_game(|_| Value::PositiveInfinity);
            self.bound_coarsely(&game)?;
            if !self.reporter.tracker.is_answered() {
                let (game, _) = self.prepared(game)?;
                self.reporter.upper(&self.iterate(&game)?.start_interval().upper, Proof::ExploredPart);
            }
        }
        Ok(())
    }

    /// Lets federations find a first upper bound. Tells whether there is one now.
    fn bound_coarsely(&self, game: &Game) -> Result<bool, Halt> {
        let is_known = self.reporter.tracker.interval().upper < Value::PositiveInfinity;
        Ok(is_known || coarse::report_upper(game, self.reporter, self.budget)?)
    }

    /// Both bounds. The guide is empty if they answer the question.
    pub fn bounds(&self) -> Result<Guide, Halt> {
        let (explored, mut estimates) =
            (self.explored, vec![Value::PositiveInfinity; self.explored.game().locations.len()]);
        for location in explored.frontier() {
            self.budget.spend(10)?;
            estimates[location.index()] = explored.estimate(location);
        }
        let by_federations = self.by_federations(|units| self.bounds_by_federations(units, &estimates))?;
        by_federations.map_or_else(|| self.bounds_by_iteration(&estimates), Ok)
    }

    /// `None` if they do not apply.
    fn by_federations<T>(&self, solve: impl FnOnce(&Units) -> Result<T, Failure>) -> Result<Option<T>, Halt> {
        let (game, hulls) = (self.explored.game(), &self.explored.hulls);
        match Units::of(game, hulls).map(|units| solve(&units)) {
            Some(Ok(found)) => Ok(Some(found)),
            Some(Err(Failure::Interrupted(why))) => Err(why.into()),
            None | Some(Err(Failure::Unsuited)) if hulls.twins.is_empty() => Ok(None),
            None | Some(Err(Failure::Unsuited)) => Err(Halt::NeedsEveryState),
        }
    }

    fn federations<'u>(
        &'u self,
        units: &'u Units,
        frontier: impl Fn(LocationId) -> Value,
    ) -> Result<Federations<'u>, Failure> {
        Federations::new((self.explored.game(), &self.explored.hulls, units), frontier, false)
    }

    fn pessimistic<'u>(&'u self, units: &'u Units) -> Result<Federations<'u>, Failure> {
        let mut federations = self.federations(units, |_| Value::PositiveInfinity)?;
        federations.solve(|upper| self.reporter.upper(upper, Proof::ExploredPart), self.budget)?;
        Ok(federations)
    }

    fn bounds_by_federations(&self, units: &Units, estimates: &[Value]) -> Result<Guide, Failure> {
        let above = self.pessimistic(units)?;
        if self.reporter.tracker.is_answered() {
            return Ok(Guide::new());
        }
        let mut below = self.federations(units, |location| estimates[location.index()].clone())?;
        below.solve(|_| false, self.budget)?;
        // Where only arrival has counted so far, the frontier may hide a lighter target.
        let lighter = match &units.objective {
            Objective::Arrival(weight) => estimates.iter().min().filter(|least| **least < weight.clone().into()),
            Objective::Time(_) => None,
        };
        let lowered = |value: Value| lighter.filter(|_| value.finite().is_some()).cloned().unwrap_or(value);
        self.reporter.lower(&lowered(below.start_value()?), Proof::ExploredPart);
        let verdict = |id: LocationId| {
            self.explored.hulls.entry(id)?;
            let (least, is_open) = (lowered(below.least(id)), !self.explored.is_on_frontier(id));
            let is_decided = lighter.is_none() && above.wins_as_much_as(&below, id);
            let least = if is_open { least } else { estimates[id.index()].clone() };
            Some(Verdict { least, greatest: above.greatest(id), is_decided })
        };
        Ok(self.explored.game().location_ids().map(verdict).collect())
    }

    fn bounds_by_iteration(&self, estimates: &[Value]) -> Result<Guide, Halt> {
        let game = self.explored.sub_game(|_| Value::PositiveInfinity);
        self.bound_coarsely(&game)?;
        let (game, _) = self.prepared(game)?;
        let above = self.iterate(&game)?;
        if self.reporter.upper(&above.start_interval().upper, Proof::ExploredPart) {
            return Ok(Guide::new());
        }
        let (game, bounded) = self.prepared(self.explored.sub_game(|location| estimates[location.index()].clone()))?;
        let below = self.iterate(&game)?;
        self.reporter.lower(&below.start_interval().lower, Proof::ExploredPart);
        let (entered, mut guide): (Vec<_>, Guide) = (self.explored.entered().collect(), vec![None; estimates.len()]);
        // The two games differ in constant final weights alone, so they have the same nodes.
        let pairs = below.arena.nodes.iter().zip(&above.arena.nodes).zip(below.lower.iter().zip(&above.upper));
        for ((node, same), (lower, upper)) in pairs {
            let location = bounded.as_ref().map_or(node.location, |bounded| bounded.model_location(node.location));
            let blank = Verdict { least: Value::PositiveInfinity, greatest: Value::NegativeInfinity, is_decided: true };
            let Verdict { least, greatest, is_decided } = guide[entered[location.index()].index()].get_or_insert(blank);
            *least = at_vertices(lower).fold(least.clone(), Value::min);
            *greatest = at_vertices(upper).fold(greatest.clone(), Value::max);
            *is_decided &= node.entry.zone == same.entry.zone && !upper.exceeds(lower, &node.entry, self.budget)?;
        }
        Ok(guide)
    }

    /// With bounds on its clocks where it can have them.
    fn prepared(&self, game: Game) -> Result<(Arc<Game>, Option<Bounded>), Interrupted> {
        let game = Arc::new(game);
        let bounded = analysis::bounded(&game, Coverage::Reachable, self.budget)?.ok();
        Ok((bounded.as_ref().map_or(game, |bounded| bounded.game.clone()), bounded))
    }

    fn iterate<'g>(&self, game: &'g Game) -> Result<Solver<'g>, Interrupted> {
        let (question, gap) = (Question::default(), self.reporter.tracker.question.tolerance() / Rational::from(4));
        let (tracker, start) = (Tracker::new(&question, &|_: Progress| {}), Zone::point(&game.start.clocks));
        let demand = Demand { zones: &[(game.start.location, start)], gap: gap.clone(), keeps_log: false };
        Driver { game, tracker: &tracker, budget: self.budget }.functions(&demand, |solver| {
            Ok(solver.effort() >= PASSES_ON_A_PART || solver.start_interval().width() <= gap.clone().into())
        })
    }
}

fn at_vertices(function: &Function) -> impl Iterator<Item = Value> {
    function.pieces().iter().flat_map(|piece| {
        piece.cell.vertices().filter(|vertex| !vertex.is_direction()).map(|vertex| piece.cost.at(vertex))
    })
}

fn statistics(federations: &Federations) -> Statistics {
    vec![
        ("engine", "federations".to_owned()),
        ("updates", federations.updates.to_string()),
        ("winning zones", federations.sizes().sum::<usize>().to_string()),
        ("most winning zones", federations.sizes().max().unwrap_or(0).to_string()),
    ]
}
