//! A task as a tree without names or order, whose leaves are its facts and clocks.
//!
//! A permutation of those leaves that leaves the tree as it was maps plays to plays, with the same weights.

use indexmap::IndexSet;

use crate::budget::{Budget, Interrupted};
use crate::geometry::{ClockConstraint, ClockId};
use crate::model::{
    Arithmetic, Comparison, Connective, Datum, Edge, Evaluator, Expression, ExpressionId, Fault, Function,
    LocalLocationId, Network, Player, UNSET, Urgency,
};
use crate::search::task::{Clause, Fact, Ground, Operator, Variable, conjuncts, missed, read, write};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shape {
    Label(usize),
    Point(usize),
    List(Vec<Shape>),
    /// Its order means nothing.
    Set(Vec<Shape>),
}

impl Shape {
    /// With the points moved, and each set sorted.
    pub fn image(&self, moved: &impl Fn(usize) -> usize) -> Shape {
        let images = |parts: &[Shape]| parts.iter().map(|part| part.image(moved)).collect::<Vec<_>>();
        match self {
            Shape::Label(label) => Shape::Label(*label),
            Shape::Point(point) => Shape::Point(moved(*point)),
            Shape::List(parts) => Shape::List(images(parts)),
            Shape::Set(parts) => {
                let mut parts = images(parts);
                parts.sort_unstable();
                Shape::Set(parts)
            }
        }
    }

    pub fn size(&self) -> usize {
        match self {
            Shape::Label(_) | Shape::Point(_) => 1,
            Shape::List(parts) | Shape::Set(parts) => 1 + parts.iter().map(Shape::size).sum::<usize>(),
        }
    }
}

/// The facts, sorted, and then the clocks.
pub struct Points {
    pub facts: Vec<Fact>,
    pub count: usize,
}

struct Shaper<'a> {
    ground: &'a Ground,
    points: &'a Points,
    evaluator: Evaluator<'a>,
    labels: IndexSet<String>,
    /// Whether Max has moves.
    is_contested: bool,
    /// Whether an expression has been met that may have a fault, so that the order around it counts.
    may_fail: bool,
}

/// `None` if an expression has no shape.
pub fn shape(network: &Network, ground: &Ground, budget: &Budget) -> Result<Option<(Shape, Points)>, Interrupted> {
    let facts: Vec<Fact> =
        ground.values.iter().enumerate().flat_map(|(it, all)| all.iter().map(move |&value| (it, value))).collect();
    let points = Points { count: facts.len() + network.clocks.len(), facts };
    let mut evaluator = Evaluator::new(network, budget);
    evaluator.forget_state();
    let is_contested = network.edges.iter().any(|edge| edge.owner == Player::Max);
    match (Shaper { ground, points: &points, evaluator, labels: IndexSet::new(), is_contested, may_fail: false })
        .whole()
    {
        Ok(shape) => Ok(Some((shape.image(&|point| point), points))),
        Err(Fault::Interrupted(reason)) => Err(reason),
        Err(_) => Ok(None),
    }
}

impl Shaper<'_> {
    fn whole(&mut self) -> Result<Shape, Fault> {
        let (network, ground, mut items) = (self.evaluator.network, self.ground, Vec::new());
        for (variable, values) in ground.values.iter().enumerate() {
            let facts: Vec<Fact> = values.iter().map(|&value| (variable, value)).collect();
            items.push(self.facts(&facts));
            for &fact in facts.iter().filter(|_| variable < network.automata.len()) {
                let location = network.location(LocalLocationId(fact.1 as u32));
                let kind = self.label((location.urgency, location.owner));
                items.push(Shape::List(vec![kind, self.fact(fact), self.expressions(&[fact], location.final_weight)?]));
            }
        }
        items.extend(network.bounds().map(|bound| self.constraints(&[bound])));
        for operator in &ground.operators {
            items.push(self.operator(operator)?);
        }
        if self.is_contested {
            items.extend(self.roles()?);
        }
        for (facts, clause) in &ground.clauses {
            let content = if let Clause::Invariant(all) = clause { self.constraints(all) } else { self.label(clause) };
            items.push(Shape::List(vec![self.label("clause"), self.facts(facts), content]));
        }
        for goal in &network.goals {
            let parts = [self.expressions(&[], [goal.condition])?, self.expressions(&[], goal.final_weight)?];
            items.push(Shape::List([self.label("goal")].into_iter().chain(parts).collect()));
        }
        Ok(Shape::Set(items))
    }

    /// What else counts for two players: whose deadlines decide that a move is owed, and the faults, which Max may
    /// seek. The start counts too, so that each image of a reachable state is one, as the estimates require.
    fn roles(&mut self) -> Result<Vec<Shape>, Fault> {
        let (network, ground) = (self.evaluator.network, self.ground);
        let start: Vec<Fact> = (0..ground.values.len()).map(|it| (it, read(&network.start, it))).collect();
        let mut items = vec![Shape::List(vec![self.label("start"), self.facts(&start)])];
        let own_clocks = ClockId::all(network.clocks.len()).zip(&network.clocks).filter(|it| it.1.bound.is_some());
        for (clock, owner) in own_clocks.filter_map(|(id, clock)| Some((id, clock.automaton?))) {
            items.push(Shape::List(vec![
                self.label("bound"),
                self.clock(Some(clock)),
                self.fact(start[owner.index()]),
            ]));
        }
        items.extend(
            network
                .observer
                .map(|it| Shape::List(vec![self.label("observer"), self.fact(start[it.automaton.index()])])),
        );
        for (facts, clause) in &ground.clauses {
            let Clause::Invariant(all) = clause else { continue };
            items.push(Shape::List(vec![
                self.label("deadline"),
                self.fact(facts[0]),
                self.facts(facts),
                self.constraints(all),
            ]));
        }
        for operator in &ground.faulty {
            items.push(Shape::List(vec![self.label("fault"), self.operator(operator)?]));
        }
        Ok(items)
    }

    fn operator(&mut self, operator: &Operator) -> Result<Shape, Fault> {
        let network = self.evaluator.network;
        let passes_committed =
            operator.party.iter().map(|&edge| network.location(network.edge(edge).source)).any(|source| {
                source.urgency == Urgency::Committed
                    || network.observer.is_some_and(|it| it.automaton == source.automaton)
            });
        let resets =
            operator.resets.iter().map(|(clock, value)| Shape::List(vec![self.clock(Some(clock)), self.label(value)]));
        let resets = Shape::Set(resets.collect());
        let edges =
            operator.party.iter().map(|&edge| network.edge(edge)).filter(|_| self.is_contested).collect::<Vec<_>>();
        let owner = |edge: &Edge| {
            let source = (network.location(edge.source).automaton.index(), edge.source.0.into());
            Shape::List(vec![self.label(edge.owner), self.fact(source)])
        };
        Ok(Shape::List(vec![
            resets,
            Shape::Set(edges.into_iter().map(owner).collect()),
            self.label((operator.is_urgent, passes_committed, &operator.weight)),
            self.facts(&operator.facts),
            self.expressions(&operator.facts, operator.tests.iter().copied())?,
            self.constraints(&operator.guard),
            self.facts(&operator.effects),
        ]))
    }

    fn label(&mut self, content: impl std::fmt::Debug) -> Shape {
        Shape::Label(self.labels.insert_full(format!("{content:?}")).0)
    }

    fn fact(&self, fact: Fact) -> Shape {
        Shape::Point(self.points.facts.partition_point(|&other| other < fact))
    }

    fn facts(&self, facts: &[Fact]) -> Shape {
        Shape::Set(facts.iter().map(|&fact| self.fact(fact)).collect())
    }

    fn clock(&self, clock: Option<ClockId>) -> Shape {
        clock.map_or(Shape::List(Vec::new()), |clock| Shape::Point(self.points.facts.len() + clock.index()))
    }

    fn constraints(&mut self, all: &[ClockConstraint]) -> Shape {
        Shape::Set(
            all.iter()
                .map(|it| Shape::List(vec![self.clock(it.plus), self.clock(it.minus), self.label(&it.bound)]))
                .collect(),
        )
    }

    fn expressions(&mut self, facts: &[Fact], all: impl IntoIterator<Item = ExpressionId>) -> Result<Shape, Fault> {
        facts.iter().for_each(|&fact| write(&mut self.evaluator.state, fact));
        let shapes = all.into_iter().map(|id| self.expression(id)).collect::<Result<_, _>>();
        facts.iter().for_each(|fact| write(&mut self.evaluator.state, (fact.0, UNSET)));
        shapes.map(Shape::Set)
    }

    /// Its value, or the variable that it waits for.
    fn value(&mut self, id: ExpressionId) -> Result<Result<Shape, Variable>, Fault> {
        self.evaluator.budget.spend(5)?;
        self.evaluator.missed.set(None);
        match self.evaluator.value(id) {
            Ok(datum @ (Datum::Number(_) | Datum::Bool(_) | Datum::Term(_))) => Ok(Ok(self.label(datum))),
            Ok(_) => Err(Fault::Unknown),
            Err(Fault::Unknown) => missed(&self.evaluator).map(Err).ok_or(Fault::Unknown),
            Err(Fault::Error(_)) => {
                self.may_fail = true;
                Ok(Ok(self.label("fault")))
            }
            Err(other) => Err(other),
        }
    }

    /// A table where one variable decides it, and otherwise its operation on its parts.
    fn expression(&mut self, id: ExpressionId) -> Result<Shape, Fault> {
        let variable = match self.value(id)? {
            Ok(value) => return Ok(value),
            Err(variable) => variable,
        };
        let table = self.cases(variable, |this| this.value(id)?.map_err(|_| Fault::Unknown));
        let fallback = |shape: Result<Shape, Fault>| matches!(shape, Err(Fault::Unknown)).then_some(()).ok_or(shape);
        if let Err(shape) = fallback(table).and_then(|()| fallback(self.operation(id))) {
            return shape;
        }
        self.cases(variable, |this| this.expression(id))
    }

    fn cases(
        &mut self,
        variable: Variable,
        mut of: impl FnMut(&mut Self) -> Result<Shape, Fault>,
    ) -> Result<Shape, Fault> {
        let values = &self.ground.values[variable];
        let case = |&value: &i64| {
            write(&mut self.evaluator.state, (variable, value));
            of(self)
        };
        let shapes = values.iter().map(case).collect::<Result<Vec<_>, _>>();
        write(&mut self.evaluator.state, (variable, UNSET));
        let mut shapes = shapes?;
        if shapes.iter().all(|shape| *shape == shapes[0]) {
            return Ok(shapes.swap_remove(0));
        }
        Ok(Shape::Set(
            values.iter().zip(shapes).map(|(&it, shape)| Shape::List(vec![self.fact((variable, it)), shape])).collect(),
        ))
    }

    fn operation(&mut self, id: ExpressionId) -> Result<Shape, Fault> {
        let expression = self.evaluator.network.code.unwrapped(id);
        let (name, commutes, may_fail) = match expression {
            Expression::Not(_) => (self.label("not"), false, false),
            Expression::Negate(_) => (self.label("negate"), false, false),
            Expression::If(..) => (self.label("if"), false, false),
            Expression::Connective(connective, _) => {
                (self.label(connective), *connective != Connective::Implies, false)
            }
            Expression::Apply(function @ (Function::Min | Function::Max | Function::Abs), _) => {
                (self.label(function), true, false)
            }
            Expression::Comparison(_, links) => {
                let kinds: Vec<_> = links.iter().map(|link| link.0).collect();
                (self.label(&kinds), matches!(kinds[..], [Comparison::Equal | Comparison::Unequal]), false)
            }
            Expression::Arithmetic(_, links) => {
                let kinds: Vec<_> = links.iter().map(|link| link.0).collect();
                let is_sum = kinds.iter().all(|&kind| kind == Arithmetic::Plus);
                (self.label(&kinds), is_sum, !is_sum)
            }
            _ => return Err(Fault::Unknown),
        };
        let (mut operands, failed_before) = (Vec::new(), std::mem::take(&mut self.may_fail));
        expression.each_part(|part| operands.push(part));
        // `a && (b && c)` is one conjunction.
        if let Expression::Connective(Connective::And, _) = expression {
            operands = conjuncts(self.evaluator.network, id);
        }
        let parts = operands.into_iter().map(|part| self.expression(part)).collect::<Result<Vec<_>, _>>();
        let commutes = commutes && !self.may_fail;
        self.may_fail |= may_fail || failed_before;
        Ok(Shape::List(vec![name, if commutes { Shape::Set(parts?) } else { Shape::List(parts?) }]))
    }
}
