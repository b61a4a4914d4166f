//! Numbers for the parts of a network, which are equal only if the parts are, up to the order of operands that commute.

use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::geometry::{ClockConstraint, ClockId};
use crate::model::{
    Arithmetic, AutomatonId, Connective, Datum, Edge, Expression, ExpressionId, Formula, Function, LocalLocationId,
    Network, Update,
};

/// An automaton with what it owns, in the order of the declarations.
#[derive(Clone, Debug)]
pub struct Member {
    pub automaton: AutomatonId,
    pub first_location: u32,
    pub clocks: Vec<ClockId>,
    pub slots: Vec<usize>,
}

/// Two members that are read as each other.
#[derive(Clone, Copy)]
pub struct Trade<'a>(pub &'a Member, pub &'a Member);

impl Trade<'_> {
    fn swapped<T: Copy + PartialEq>(self, item: T, owned: impl Fn(&Member) -> &[T]) -> T {
        let pairs = owned(self.0).iter().zip(owned(self.1));
        pairs
            .flat_map(|(one, other)| [(one, other), (other, one)])
            .find(|pair| *pair.0 == item)
            .map_or(item, |pair| *pair.1)
    }
}

pub struct Shapes<'a> {
    network: &'a Network,
    budget: &'a Budget,
    numbers: FxHashMap<(String, Vec<u32>), u32>,
}

/// One reading of the network. It gives up on programs, whose insides it cannot see, and when the budget ends.
struct Reading<'a, 'n> {
    shapes: &'a mut Shapes<'n>,
    trade: Option<Trade<'a>>,
    of_expression: FxHashMap<ExpressionId, u32>,
}

impl<'a> Shapes<'a> {
    pub fn new(network: &'a Network, budget: &'a Budget) -> Shapes<'a> {
        Shapes { network, budget, numbers: FxHashMap::default() }
    }

    /// Of all but the start.
    pub fn of_network(&mut self, trade: Option<Trade>) -> Option<u32> {
        let network = self.network;
        let mut reading = Reading { shapes: self, trade, of_expression: FxHashMap::default() };
        let mut parts = Vec::new();
        for (id, location) in (0..).map(LocalLocationId).zip(&network.locations) {
            let own = reading.options(&[location.rate, location.invariant, location.final_weight])?;
            parts.push(reading.number(format!("{:?}", (reading.place(id), location.owner, location.urgency)), own)?);
        }
        for edge in &network.edges {
            parts.push(reading.edge(edge)?);
        }
        let goals = network.goals.iter().map(|goal| ("goal", [Some(goal.condition), goal.final_weight]));
        for (kind, clauses) in goals.chain(network.rates.iter().map(|&rate| ("rate", [Some(rate), None]))) {
            let clauses = reading.options(&clauses)?;
            parts.push(reading.number(kind.into(), clauses)?);
        }
        parts.sort_unstable();
        reading.number("network".into(), parts)
    }
}

impl Reading<'_, '_> {
    fn number(&mut self, kind: String, parts: Vec<u32>) -> Option<u32> {
        self.shapes.budget.spend(4).ok()?;
        let next = self.shapes.numbers.len() as u32;
        Some(*self.shapes.numbers.entry((kind, parts)).or_insert(next))
    }

    fn clock(&self, clock: ClockId) -> ClockId {
        self.trade.map_or(clock, |trade| trade.swapped(clock, |member| &member.clocks))
    }

    fn slot(&self, slot: u32) -> usize {
        self.trade.map_or(slot as usize, |trade| trade.swapped(slot as usize, |member| &member.slots))
    }

    /// Its automaton, and its number there.
    fn place(&self, location: LocalLocationId) -> (AutomatonId, u32) {
        let (network, own) = (self.shapes.network, self.shapes.network.location(location).automaton);
        let read = self.trade.map_or(own, |trade| trade.swapped(own, |member| std::slice::from_ref(&member.automaton)));
        (read, location.0 - network.automata[own.index()].locations.start)
    }

    fn options(&mut self, parts: &[Option<ExpressionId>]) -> Option<Vec<u32>> {
        parts.iter().map(|part| part.map_or(Some(u32::MAX), |id| self.expression(id))).collect()
    }

    fn edge(&mut self, edge: &Edge) -> Option<u32> {
        let mut parts = self.options(&[edge.guard, edge.synchronisation.map(|sync| sync.channel)])?;
        for update in &edge.updates {
            let (kind, operands) = match *update {
                Update::Reset { clock, value } => ("reset", [Some(clock), value]),
                Update::Set { element, value } => ("set", [Some(element), Some(value)]),
                Update::Pay(weight) => ("pay", [Some(weight), None]),
                Update::Run(_) => return None,
            };
            let operands = self.options(&operands)?;
            parts.push(self.number(kind.into(), operands)?);
        }
        let sends = edge.synchronisation.map(|sync| sync.sends);
        self.number(format!("{:?}", (self.place(edge.source), self.place(edge.target), edge.owner, sends)), parts)
    }

    fn expression(&mut self, id: ExpressionId) -> Option<u32> {
        if let Some(&known) = self.of_expression.get(&id) {
            return Some(known);
        }
        let (expression, mut operands) = (self.shapes.network.code.unwrapped(id), Vec::new());
        let (kind, commutes) = match expression {
            Expression::Constant(datum) => return self.datum(datum),
            Expression::Variable { slot, .. } => (format!("slot {}", self.slot(*slot)), false),
            Expression::At(_, location) => (format!("at {:?}", self.place(*location)), false),
            Expression::Bound(binder) => (format!("bound {binder}"), false),
            Expression::Array(_) => ("array".into(), false),
            Expression::Index { first, .. } => (format!("index {first}"), false),
            Expression::Select { cases, .. } => (format!("select {:?}", firsts(cases)), false),
            Expression::Negate(_) => ("negate".into(), false),
            Expression::Not(_) => ("not".into(), false),
            Expression::Arithmetic(_, rest) => {
                (format!("{:?}", firsts(rest)), rest.iter().all(|link| link.0 == Arithmetic::Plus))
            }
            Expression::Comparison(_, rest) => (format!("{:?}", firsts(rest)), false),
            Expression::Connective(connective, _) => (format!("{connective:?}"), *connective != Connective::Implies),
            Expression::If(..) => ("if".into(), false),
            Expression::Apply(function, _) => {
                let commutes = !function.takes_a_list() || matches!(function, Function::Min | Function::Max);
                (format!("{function:?}"), commutes)
            }
            Expression::Quantifier(it) => (format!("{:?} over {}", it.function, it.binder), false),
            _ => return None,
        };
        expression.each_part(|part| operands.push(Some(part)));
        let mut parts = self.options(&operands)?;
        if commutes {
            parts.sort_unstable();
        }
        self.number(kind, parts).inspect(|&number| _ = self.of_expression.insert(id, number))
    }

    fn datum(&mut self, datum: &Datum) -> Option<u32> {
        let kind = match datum {
            Datum::Array(parts) => {
                let parts = parts.iter().map(|part| self.datum(part)).collect::<Option<_>>()?;
                return self.number("array".into(), parts);
            }
            Datum::Constraint(formula) => return self.formula(formula),
            Datum::Element { slot, .. } => format!("slot {}", self.slot(*slot)),
            Datum::Clock(clock) => format!("{:?}", self.clock(*clock)),
            Datum::Term(term) if term.clocks().iter().any(|clock| self.clock(clock) != clock) => return None,
            Datum::Number(_) | Datum::Bool(_) | Datum::Term(_) => format!("{datum:?}"),
        };
        self.number(kind, Vec::new())
    }

    fn formula(&mut self, formula: &Formula) -> Option<u32> {
        let (kind, operands) = match formula {
            Formula::Constant(truth) => (truth.to_string(), &[][..]),
            Formula::Atom(ClockConstraint { plus, minus, bound }) => {
                let sides = [plus, minus].map(|side| side.map(|clock| self.clock(clock)));
                (format!("{sides:?} {bound:?}"), &[][..])
            }
            Formula::Not(inner) => ("not".into(), std::slice::from_ref(&**inner)),
            Formula::All(parts) => ("all".into(), &parts[..]),
        };
        let mut parts: Vec<u32> = operands.iter().map(|part| self.formula(part)).collect::<Option<_>>()?;
        parts.sort_unstable();
        self.number(kind, parts)
    }
}

fn firsts<T: Copy>(links: &[(T, ExpressionId)]) -> Vec<T> {
    links.iter().map(|link| link.0).collect()
}
