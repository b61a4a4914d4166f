//! A network for one player that keeps every play of one strategy of Max's, so that its value is a lower bound.
//!
//! He never interrupts, and when Min passes he takes an owed move as late as one is legal. An owed move is that of an
//! automaton whose deadline comes first. If nothing but that deadline can end the time in which it is legal, he takes
//! it just then, and its guard may say so. Any other move that may be owed keeps its guard, and Min picks its delay.

use crate::budget::{Budget, Interrupted};
use crate::explore::{Atoms, ClockReads};
use crate::geometry::{Bound, ClockConstraint, ClockSet, Value};
use crate::model::{
    Connective, Datum, Edge, Evaluator, Expression, ExpressionId, Formula, Network, Player, Rules, Update, Urgency,
};

/// Its locations and edges have the numbers that they have in the given one.
pub fn late_network(network: &Network, budget: &Budget) -> Result<Network, Interrupted> {
    let (mut late, mut reads) = (network.clone(), ClockReads::new(Evaluator::new(network, budget)));
    let invariants: Option<Vec<_>> = network.locations.iter().map(|at| plain_bounds(network, at.invariant)).collect();
    let lasts: Option<Vec<bool>> = invariants.as_ref().map(|invariants| {
        network.edges.iter().map(|edge| stays_legal(network, edge, invariants, &mut reads)).collect()
    });
    for (index, edge) in network.edges.iter().enumerate() {
        budget.spend(4)?;
        late.edges[index].owner = Player::Min;
        let condition = match (&invariants, &lasts) {
            // Under UPPAAL's rule any move of Max's may be owed, at any automaton's deadline.
            _ if edge.owner == Player::Min || network.rules == Rules::Uppaal => None,
            _ if !binds(network, edge) => edge.synchronisation.is_none().then_some(Formula::Constant(false)),
            (Some(invariants), Some(lasts)) if lasts[index] && has_patient_partners(network, edge, lasts, budget)? => {
                deadline(network, edge, &invariants[edge.source.index()])
            }
            _ => None,
        };
        let Some(condition) = condition else { continue };
        let span = network.declarations.edges[edge.declaration as usize].arrow;
        let condition = late.add(Expression::Constant(condition.into()), span, budget);
        let both = Expression::Connective(Connective::And, edge.guard.into_iter().chain([condition]).collect());
        late.edges[index].guard = Some(late.add(both, span, budget));
    }
    late.locations.iter_mut().for_each(|location| location.owner = location.owner.and(Some(Player::Min)));
    Ok(late)
}

/// Whether a move with this edge may be owed on its account.
fn binds(network: &Network, edge: &Edge) -> bool {
    edge.owner == Player::Max && network.location(edge.source).owner == Some(Player::Max)
}

/// The constraints of an invariant that reads no variable and no difference of clocks.
fn plain_bounds(network: &Network, invariant: Option<ExpressionId>) -> Option<Vec<ClockConstraint>> {
    let (mut found, mut open) = (Vec::new(), Vec::new());
    match invariant.map(|id| network.code.unwrapped(id)) {
        None | Some(Expression::Constant(Datum::Bool(_))) => {}
        Some(Expression::Constant(Datum::Constraint(formula))) => open.push(formula),
        Some(_) => return None,
    }
    while let Some(formula) = open.pop() {
        match formula {
            Formula::Atom(constraint) if constraint.clocks().count() == 1 => found.push(constraint.clone()),
            Formula::All(parts) if found.len() + open.len() < 4 * ClockSet::CAPACITY => open.extend(parts.iter()),
            _ => return None,
        }
    }
    Some(found)
}

/// Whether waiting longer never breaks the edge's guard, or its target's invariant.
fn stays_legal(network: &Network, edge: &Edge, invariants: &[Vec<ClockConstraint>], reads: &mut ClockReads) -> bool {
    let mut atoms = Atoms::default();
    edge.guard.into_iter().for_each(|guard| reads.add_condition(guard, true, &mut atoms));
    let reset = edge.updates.iter().filter_map(|update| match *update {
        Update::Reset { clock, .. } => match network.code.constant(clock) {
            Some(&Datum::Clock(clock)) => Some(clock),
            _ => None,
        },
        _ => None,
    });
    let reset: ClockSet = reset.collect();
    let is_kept = |limit: &ClockConstraint| {
        limit.plus.is_none_or(|clock| reset.contains(clock)) || invariants[edge.source.index()].contains(limit)
    };
    atoms.bounds.iter().all(|ahead| ahead.upper == Value::NegativeInfinity)
        && invariants[edge.target.index()].iter().all(is_kept)
}

/// The channels that an edge may use.
fn channels(network: &Network, edge: &Edge) -> std::ops::Range<usize> {
    match edge.synchronisation.map(|sync| network.code.constant(sync.channel)) {
        None => 0..0,
        Some(Some(Datum::Number(index))) if let Some(index) = index.to_i64() => index as usize..index as usize + 1,
        Some(_) => 0..network.channels.len(),
    }
}

/// Whether each edge that may move with this one stays legal too, and has no deadline of its own to wait for.
fn has_patient_partners(network: &Network, edge: &Edge, lasts: &[bool], budget: &Budget) -> Result<bool, Interrupted> {
    let (Some(sync), own) = (edge.synchronisation, channels(network, edge)) else { return Ok(true) };
    budget.spend(network.edges.len() as u64 / 8)?;
    let is_partner = |other: &Edge| {
        let theirs = channels(network, other);
        other.synchronisation.is_some_and(|it| it.sends != sync.sends)
            && theirs.start < own.end
            && own.start < theirs.end
    };
    let mut partners = network.edges.iter().zip(lasts).filter(|(other, _)| is_partner(other));
    Ok(network.channels[own.clone()].iter().all(|channel| !channel.is_broadcast)
        && partners.all(|(other, &lasts)| lasts && !binds(network, other)))
}

/// Where the edge's automaton has run out of time, if that is always at a bound that its clocks can reach.
fn deadline(network: &Network, edge: &Edge, invariant: &[ClockConstraint]) -> Option<Formula> {
    let source = network.location(edge.source);
    let mut own_channels = network.outgoing(edge.source).flat_map(|other| channels(network, network.edge(other)));
    let may_be_hurried = source.urgency != Urgency::None || own_channels.any(|at| network.channels[at].is_urgent);
    let is_own = |bound: &ClockConstraint| {
        bound.clocks().all(|clock| network.clocks[clock.index()].automaton.is_none_or(|it| it == source.automaton))
    };
    let limits = invariant.iter().filter(|limit| limit.plus.is_some()).cloned().chain(network.bounds().filter(is_own));
    let limits: Vec<ClockConstraint> = limits.collect();
    let reached = |limit: &ClockConstraint| {
        Formula::Atom(ClockConstraint { bound: Bound::below(limit.bound.limit.clone()), ..*limit }.negated())
    };
    let is_reached = !may_be_hurried && !limits.is_empty() && limits.iter().all(|limit| !limit.bound.strict);
    is_reached.then(|| Formula::any(limits.iter().map(reached)))
}
