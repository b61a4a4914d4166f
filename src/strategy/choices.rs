//! The decisions in one node that keep a player to a bound `f`. Max's weights are negated, so either one minimises.
//!
//! A move is *good* if its total is at most `f`, and a move of the opponent's is a *threat* if its total is above `f`.
//! A decision keeps to `f` if its move is good and no threat comes first, where Max wins a tie. The earliest good move
//! is the safest, so trying it, as well as the best delay into each piece, misses nothing.

use super::ray::{End, Ray, Window};
use super::table::{Action, Affine, Approach};
use crate::budget::{Budget, Interrupted};
use crate::game::{Game, Player};
use crate::geometry::cells::{meeting, take, where_at_most};
use crate::geometry::{Cell, Cost, Function, Halfspace, Piece, Rational};
use crate::solve::operator::Node;

#[derive(Clone)]
pub struct Choice {
    /// In the node's frame.
    pub cell: Cell,
    /// `None` leaves the move to the opponent.
    pub action: Option<Action>,
    /// The index of the goal that the move waits for.
    pub goal: usize,
}

/// A piece of the future in which the player can take one of the node's transitions, with what is then left to pay.
pub struct Goal {
    pub transition: usize,
    pub piece: Piece,
}

pub struct Chooser<'a> {
    game: &'a Game,
    node: &'a Node,
    player: Player,
    pub ray: Ray<'a>,
    pub goals: Vec<Goal>,
    /// The best delays into each goal, with their totals.
    best: Vec<(Choice, Cost)>,
    /// The opponent's moves as he or she sees them, and his or her waiting.
    threats: Vec<Piece>,
    opposite: Ray<'a>,
    is_contested: bool,
}

impl<'a> Chooser<'a> {
    /// `after` gives the function that each transition leads into. `split` may cut a goal into parts.
    pub fn new<'f>(
        (game, node, player): (&'a Game, &'a Node, Player),
        after: impl Fn(usize) -> &'f Function,
        mut split: impl FnMut(Goal, &mut Vec<Goal>),
        budget: &Budget,
    ) -> Result<Chooser<'a>, Interrupted> {
        let (entry, future) = (&node.entry.frame, &node.after_delay().frame);
        let [ray, opposite] =
            [player, player.opponent()].map(|it| Ray { waiting: node.waiting(game, it), entry, future });
        let (goals, best, threats) = Default::default();
        let mut chooser = Chooser { game, node, player, ray, goals, best, threats, opposite, is_contested: false };
        for (index, transition) in node.transitions.iter().enumerate() {
            let pieces = node.on_taking(game, transition, after(index));
            if game.edge(transition.edge).owner == player {
                pieces.into_iter().for_each(|piece| split(Goal { transition: index, piece }, &mut chooser.goals));
            } else {
                chooser.threats.extend(pieces);
                chooser.is_contested = true;
            }
        }
        for goal in 0..chooser.goals.len() {
            budget.spend(30)?;
            chooser.best.extend(chooser.best_delays(goal));
        }
        Ok(chooser)
    }

    fn choice(&self, goal: usize, cell: Cell, delay: Affine, approach: Option<Approach>) -> Choice {
        let party = self.game.edge(self.node.transitions[self.goals[goal].transition].edge).party.clone();
        Choice { cell, action: Some(Action { party, delay, approach }), goal }
    }

    fn approach(&self, border: &Affine, is_later: bool, limits: Vec<Affine>, loss: Rational, cell: &Cell) -> Approach {
        let mut approach = Approach { is_later, limits: Vec::new(), loss };
        limits.into_iter().for_each(|limit| self.ray.add_limit(&mut approach, limit, cell));
        if approach.limits.is_empty() {
            approach.limits.push(Affine { constant: &border.constant + Rational::from(2), ..border.clone() });
        }
        approach
    }

    fn best_delays(&self, goal: usize) -> Vec<(Choice, Cost)> {
        let (ray, piece) = (&self.ray, &self.goals[goal].piece);
        let at_once = |Piece { cell, cost }| (self.choice(goal, cell, ray.no_delay(), None), cost);
        let Some(waiting) = &ray.waiting else { return vec![at_once(piece.clone())] };
        let until = |index: usize| {
            let (Piece { cell, cost }, border) = (waiting.until(piece, index)?, &piece.cell.halfspaces()[index]);
            let (delay, is_later) = (ray.delay_to(border)?, border.form.slope().is_positive());
            let approach = border.strict.then(|| {
                let facing =
                    piece.cell.halfspaces().iter().filter(|other| other.form.slope().is_negative() == is_later);
                let limits = (!is_later).then(|| ray.no_delay()).into_iter();
                let limits = limits.chain(facing.filter_map(|other| ray.delay_to(other))).collect();
                self.approach(&delay, is_later, limits, ray.slope(&piece.cost).abs(), &cell)
            });
            Some((self.choice(goal, cell, delay, approach), cost))
        };
        let now = waiting.trend(&piece.cost).is_ge().then(|| waiting.at_once(piece)).flatten();
        now.map(at_once).into_iter().chain(waiting.stopping_borders(piece).filter_map(until)).collect()
    }

    /// The decisions that keep to `bound` in parts of its cell, the plainest first. Among equals, moves with a lower
    /// `distance` of their transition come first.
    pub fn choices(
        &self,
        bound: &Piece,
        distance: impl Fn(usize) -> u32,
        budget: &Budget,
    ) -> Result<Vec<Choice>, Interrupted> {
        budget.spend(2 * self.best.len() as u64)?;
        let good = |(choice, total): &(Choice, Cost)| {
            let cell = where_at_most(meeting(&choice.cell, &bound.cell)?, total, &bound.cost)?;
            // A flat candidate goes after those with a body, which mostly take its points too.
            Some((Choice { cell, action: choice.action.clone(), goal: choice.goal }, choice.cell.is_flat()))
        };
        let mut found: Vec<(Choice, bool)> = self.best.iter().filter_map(good).collect();
        let mut threats = Vec::new();
        if self.is_contested {
            budget.spend(30 * (self.goals.len() + self.threats.len()) as u64)?;
            let earliest = (0..self.goals.len()).flat_map(|goal| self.earliest(goal, bound));
            found.extend(earliest.map(|choice| (choice.cell.is_flat(), choice)).map(|(is_flat, it)| (it, is_flat)));
            for piece in &self.threats {
                let windows = self.opposite.windows(piece, &bound.cost.negated(), true, bound.cell.clone());
                threats.extend(windows.into_iter().flatten().map(|it| (it, -self.opposite.slope(&piece.cost))));
            }
            let mut idle = self.where_may_leave(&bound.cell);
            threats.iter().for_each(|(threat, _)| _ = take(&mut idle, &threat.cell));
            found.extend(idle.into_iter().map(|cell| (Choice { cell, action: None, goal: 0 }, false)));
        }
        found.sort_by_key(|(choice, is_flat)| {
            // Min moves at once if she can, and Max lets her move if he can.
            let Some(Action { delay, approach, .. }) = &choice.action else {
                return (false, false, false, u8::from(self.player == Player::Min) * 2, 0);
            };
            let loses = approach.as_ref().is_some_and(|approach| approach.loss.is_positive());
            let wait = if delay.is_zero() { 1 } else { 3 };
            (loses, *is_flat, approach.is_some(), wait, distance(self.goals[choice.goal].transition))
        });
        let mut choices: Vec<Choice> = found.into_iter().map(|(choice, _)| choice).collect();
        for (threat, slope) in &threats {
            budget.spend(10 * choices.len() as u64)?;
            choices = choices.into_iter().flat_map(|choice| self.ahead_of(choice, threat, slope)).collect();
        }
        choices.sort_by_key(|choice| choice.action.as_ref().is_some_and(Action::loses));
        Ok(choices)
    }

    /// The first good delay into a goal. Where the total falls to the bound, Min may also stop just short of that,
    /// as she would lose a tie.
    fn earliest(&self, goal: usize, bound: &Piece) -> Vec<Choice> {
        let (piece, mut found) = (&self.goals[goal].piece, Vec::new());
        let delays = |ends: Vec<End>| ends.into_iter().map(|end| end.delay).collect();
        for window in self.ray.windows(piece, &bound.cost, false, bound.cell.clone()).into_iter().flatten() {
            let Window { cell, start, starts_at_limit, floors, ends } = window;
            let room: Vec<_> =
                floors.iter().map(|floor| floor.delay.up_to(&start.delay, true, self.ray.entry)).collect();
            if starts_at_limit
                && self.player == Player::Min
                && let Some(cell) = cell.clone().cut_by(&room)
            {
                let approach = self.approach(&start.delay, false, delays(floors), -self.ray.slope(&piece.cost), &cell);
                found.push(self.choice(goal, cell, start.delay.clone(), Some(approach)));
            }
            let approach =
                start.is_open.then(|| self.approach(&start.delay, true, delays(ends), Rational::ZERO, &cell));
            found.push(self.choice(goal, cell, start.delay, approach));
        }
        found
    }

    /// Whether some total falls without end as the wait gets longer.
    pub fn has_endless_wait(&self) -> bool {
        let is_endless =
            |piece: &Piece| piece.cell.halfspaces().iter().all(|border| !border.form.slope().is_negative());
        self.goals.iter().any(|goal| self.ray.slope(&goal.piece.cost).is_negative() && is_endless(&goal.piece))
    }

    /// Min may leave the move to Max where she may pass, and he can rely on hers where she may not.
    fn where_may_leave(&self, cell: &Cell) -> Vec<Cell> {
        let mut may_pass = vec![cell.clone()];
        let barred = self.node.no_passing.iter().filter_map(|zone| self.node.entry.part(zone));
        let may_not: Vec<Cell> = barred.flat_map(|barred| take(&mut may_pass, &barred)).collect();
        if self.player == Player::Min { may_pass } else { may_not }
    }

    /// The parts of a choice in which its move comes before a threat whose total grows at `slope`.
    fn ahead_of(&self, choice: Choice, threat: &Window, slope: &Rational) -> Vec<Choice> {
        let Some(action) = choice.action.as_ref().filter(|_| meeting(&choice.cell, &threat.cell).is_some()) else {
            return vec![choice];
        };
        let (frame, start) = (self.ray.entry, &threat.start);
        let side = action.approach.as_ref().map(|approach| approach.is_later);
        // Whether the opponent can move at the border of the delay, and just after it.
        let (at_border, past_border) = match self.player {
            Player::Min => (side != Some(false), side == Some(true)),
            Player::Max => (side == Some(true), false),
        };
        let loses_tie = past_border || at_border && !start.is_open;
        let in_time: Halfspace = action.delay.up_to(&start.delay, loses_tie, frame);
        let part = |cell: Cell, action: &Action| Choice { cell, action: Some(action.clone()), goal: choice.goal };
        let (mut careful, mut unthreatened) = (action.clone(), vec![choice.cell.clone()]);
        let is_always_in_time = choice.cell.lies_in(&in_time);
        let exposed = if is_always_in_time { unthreatened.split_off(0) } else { take(&mut unthreatened, &threat.cell) };
        let mut parts: Vec<Choice> = unthreatened.into_iter().map(|cell| part(cell, action)).collect();
        for cell in exposed {
            if let Some(cell) = cell.clone().cut(&in_time) {
                let limited = careful.approach.iter_mut().filter(|_| past_border);
                limited.for_each(|approach| self.ray.add_limit(approach, start.delay.clone(), &cell));
                parts.push(part(cell, &careful));
            }
            // A threat that grows from nothing at the border costs no more than the margin allows.
            if past_border && start.is_open && threat.starts_at_limit {
                let mut losing = action.clone();
                losing.approach.iter_mut().for_each(|approach| approach.loss = slope.max(&approach.loss).clone());
                let tie = [&in_time.complement(), &action.delay.up_to(&start.delay, false, frame)];
                parts.extend(cell.cut_by(tie).map(|cell| part(cell, &losing)));
            }
        }
        parts
    }
}
