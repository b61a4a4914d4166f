//! Declarations and bodies of functions.

use std::rc::Rc;

use super::Lowering;
use super::calls::{Body, Function, Parameter, Signature};
use super::scope::Meaning;
use super::value::{Integers, Type, Value};
use super::variables::parts_of;
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{Arithmetic, Comparison, Evaluated, Expression, ExpressionId, Fault, Jump, Step};
use crate::source::Span;
use crate::uppaal::syntax::tree::{
    self, Binder, ExpressionKind, Initialiser, Name, Prefixes, Statement, StatementKind,
};

/// The function whose body is being read.
pub struct Frame {
    result: Option<Value>,
    /// Where the names of the innermost block begin.
    pub block: usize,
    is_in_loop: bool,
}

impl<'a> Lowering<'a> {
    pub fn parameter(&mut self, parameter: &'a tree::Parameter) -> Evaluated<Parameter> {
        let (base, prefixes) = self.base_type(&parameter.base)?;
        let of = self.with_dimensions(base, &parameter.dimensions, &parameter.name)?;
        Ok(Parameter { of, is_reference: parameter.is_reference, is_constant: prefixes.is_constant })
    }

    /// The body is checked at its first declaration too, so that an error in it is found even if nothing calls it.
    pub fn function(&mut self, tree: &'a tree::Function) -> Evaluated<Meaning<'a>> {
        let parameters =
            tree.parameters.iter().map(|parameter| self.parameter(parameter)).collect::<Evaluated<Vec<_>>>()?;
        let result = self.base_type(&tree.result)?.0;
        if !result.is_data() && !matches!(result, Type::Void) {
            return Err(Diagnostic::error(Code::TypeMismatch, format!("a function cannot return {result}"))
                .with_label(tree.result.span, "here")
                .into());
        }
        let is_new = !self.written_by.contains_key(&tree.name.span);
        let written = self
            .written_by
            .entry(tree.name.span)
            .or_insert_with(|| Rc::new(self.references.written(|it| it.statements(&tree.body))))
            .clone();
        let function = Function::new(Signature { tree, view: self.here(), parameters, result, written });
        let signature = function.signature();
        self.functions.push(function);
        if is_new && signature.parameters.iter().all(|parameter| parameter.of.is_data()) {
            // What the body would mean for the clocks counts only where it is called.
            let before = (self.read_clocks, self.irregular.len());
            let checked = self.function_body(&signature, vec![None; signature.parameters.len()]);
            if before.1 < self.irregular.len() {
                self.functions.iter_mut().for_each(Function::forget_bodies);
            }
            self.irregular.truncate(before.1);
            self.read_clocks = before.0;
            match checked {
                Err(Fault::Error(error)) if [Code::UnsupportedFeature, Code::NotConstant].contains(&error.code) => {}
                checked => drop(checked?),
            }
        }
        Ok(Meaning::Function(self.functions.len() - 1))
    }

    /// A parameter without a binding becomes a local variable.
    pub fn function_body(&mut self, signature: &Signature<'a>, bindings: Vec<Option<Value>>) -> Evaluated<Body> {
        let name = &signature.tree.name;
        let result = match signature.result {
            Type::Void => None,
            ref of => Some(self.allocate(&format!("{}()", name.text), of, true, signature.tree.result.span)?),
        };
        let outer = self.frame.replace(Frame { result: result.clone(), block: self.bound.len(), is_in_loop: false });
        let mut places = Vec::new();
        let body = self.seen_from(signature.view, |this| {
            for ((binding, parameter), declared) in
                bindings.into_iter().zip(&signature.parameters).zip(&signature.tree.parameters)
            {
                let name = &declared.name;
                let place =
                    binding.is_none().then(|| this.allocate(&name.text, &parameter.of, true, name.span)).transpose()?;
                let mut value = binding.or(place.clone()).expect("one of the two is there");
                value.is_assignable &= !parameter.is_constant;
                this.declare(name, Meaning::Value(value))?;
                places.push(place);
            }
            let mut steps = vec![this.block(&signature.tree.body)?];
            if result.is_some() {
                let never = this.datum(crate::model::Datum::Bool(false), name.span);
                steps.push(this.step(Step::Assert(never, "this function ends without returning a value"), name.span));
            }
            Evaluated::Ok(this.sequence(steps, name.span))
        });
        self.frame = outer;
        let body = self.step(Step::Function(name.text.clone(), name.span, body?), name.span);
        let program = self.enclose(body);
        let effects = self.network.code.program(program);
        self.facts_mut(program).writes = !effects.outputs.is_empty() || !effects.resets.is_empty() || effects.pays;
        Ok(Body { program, places, result })
    }

    fn in_frame(&mut self) -> &mut Frame {
        self.frame.as_mut().expect("statements are in functions")
    }

    fn block(&mut self, statements: &'a [Statement]) -> Evaluated<ExpressionId> {
        let start = self.bound.len();
        let outer = std::mem::replace(&mut self.in_frame().block, start);
        let steps = self
            .scoped(|this| statements.iter().map(|statement| this.statement(statement)).collect::<Evaluated<Vec<_>>>());
        self.in_frame().block = outer;
        Ok(self.steps(steps?, statements.first().map(|first| first.span).unwrap_or_default()))
    }

    /// A sequence without a value.
    fn steps(&mut self, mut steps: Vec<ExpressionId>, span: Span) -> ExpressionId {
        steps.retain(|&step| !self.is_idle(step));
        self.sequence(steps, span)
    }

    fn statement(&mut self, statement: &'a Statement) -> Evaluated<ExpressionId> {
        let step = self.deeper(statement.span, |this| this.any_statement(statement))?;
        self.limit(Some(step), statement.span)?;
        Ok(step)
    }

    fn any_statement(&mut self, Statement { kind, span, .. }: &'a Statement) -> Evaluated<ExpressionId> {
        let (span, mut steps) = (*span, Vec::new());
        match kind {
            StatementKind::Variables(group) => self.declare_variables(group, &mut steps)?,
            StatementKind::Types(group) => self.declare_types(group)?,
            StatementKind::Block(statements) => return self.block(statements),
            StatementKind::Expression(expression) => {
                let jump = match &expression.kind {
                    ExpressionKind::Name(word) if &**word == "break" => Jump::Break,
                    ExpressionKind::Name(word) if &**word == "continue" => Jump::Continue,
                    _ => return self.effect(expression),
                };
                if !self.in_frame().is_in_loop {
                    return Err(Diagnostic::error(Code::MisplacedItem, "this is not in a loop")
                        .with_label(span, "here")
                        .into());
                }
                steps.push(self.step(Step::Jump(jump), span));
            }
            StatementKind::Assert(condition) => return self.assertion(condition),
            StatementKind::If(condition, then, otherwise) => {
                let (test, then) = (self.condition(condition, span)?, self.statement(then)?);
                let otherwise =
                    otherwise.as_ref().map_or(Ok(self.skip(span)), |otherwise| self.statement(otherwise))?;
                steps.push(self.branch(test, then, otherwise, true, span));
            }
            StatementKind::Loop { start, condition, step, body, tests_first } => {
                steps = self.each_effect(start)?;
                let (condition, step) = (self.condition(condition, span)?, self.each_effect(step)?);
                let (step, body) = (self.steps(step, span), self.loop_body(body)?);
                steps.push(self.step(Step::Loop { condition, body, step, tests_first: *tests_first }, span));
            }
            StatementKind::Each(binder, body) => return self.each(binder, body, span),
            StatementKind::Return(given) => {
                match (self.in_frame().result.clone(), given) {
                    (Some(result), Some(given)) => {
                        let value = self.expression(given)?;
                        steps.push(self.assign(result, value, span)?);
                    }
                    (None, None) => {}
                    (result, _) => {
                        let message = if result.is_some() {
                            "this function must return a value"
                        } else {
                            "a `void` function returns no value"
                        };
                        return Err(Diagnostic::error(Code::TypeMismatch, message).with_label(span, "here").into());
                    }
                }
                steps.push(self.step(Step::Jump(Jump::Return), span));
            }
        }
        Ok(self.steps(steps, span))
    }

    pub fn each_effect(&mut self, expressions: &'a [tree::Expression]) -> Evaluated<Vec<ExpressionId>> {
        expressions.iter().map(|expression| self.effect(expression)).collect()
    }

    fn condition(&mut self, parts: &'a [tree::Expression], span: Span) -> Evaluated<ExpressionId> {
        let Some((last, before)) = parts.split_last() else { return Ok(self.skip(span)) };
        let (mut steps, test) = (self.each_effect(before)?, self.truth_of(last)?);
        steps.push(self.discrete(test));
        Ok(self.sequence(steps, last.span))
    }

    pub fn assertion(&mut self, condition: &'a tree::Expression) -> Evaluated<ExpressionId> {
        let test = self.condition(std::slice::from_ref(condition), condition.span)?;
        Ok(self.step(Step::Assert(test, "this assertion fails"), condition.span))
    }

    fn loop_body(&mut self, body: &'a Statement) -> Evaluated<ExpressionId> {
        let outer = std::mem::replace(&mut self.in_frame().is_in_loop, true);
        let body = self.statement(body);
        self.in_frame().is_in_loop = outer;
        body
    }

    /// `for (i : T)`. The counter goes one past the end of the range, where the body never sees it.
    fn each(&mut self, binder: &'a Binder, body: &'a Statement, span: Span) -> Evaluated<ExpressionId> {
        let (range, at) = (self.domain(&binder.domain)?, binder.name.span);
        let counter =
            self.allocate(&binder.name.text, &Type::Int(Integers { high: range.high + 1, ..range }), true, at)?.leaf();
        let body = self.scoped(|this| {
            this.bind(&binder.name, Meaning::Value(Value::single(Type::Int(range), counter, at)));
            this.loop_body(body)
        })?;
        let [low, high, one] = [range.low, range.high, 1].map(|number| self.number(number, at));
        let next = self.emit(Expression::Arithmetic(counter, Box::new([(Arithmetic::Plus, one)])), at);
        let (start, step) = (self.store(counter, low, at), self.store(counter, next, at));
        let condition = self.compare(Comparison::AtMost, counter, high, at);
        let repetition = self.step(Step::Loop { condition, body, step, tests_first: true }, span);
        Ok(self.sequence(vec![start, repetition], span))
    }

    pub fn local_variable(
        &mut self,
        name: &Name,
        of: &Type,
        prefixes: Prefixes,
        initialiser: Option<&'a Initialiser>,
        steps: &mut Vec<ExpressionId>,
    ) -> Evaluated<Value> {
        if !of.is_data() {
            return Err(Diagnostic::error(Code::MisplacedItem, "a function cannot declare a clock or a channel")
                .with_label(name.span, "here")
                .into());
        }
        if prefixes.is_constant
            && let Ok(data) = self.initial(&name.text, of, initialiser, name.span)
        {
            return Ok(self.value_of(of, data, name.span));
        }
        let place = self.allocate(&name.text, of, true, name.span)?;
        match initialiser {
            Some(initialiser) => self.initialise(place.clone(), initialiser, steps)?,
            None => {
                let zero = self.initial(&name.text, of, None, name.span)?;
                let zero = self.value_of(of, zero, name.span);
                steps.push(self.assign(place.clone(), zero, name.span)?);
            }
        }
        Ok(Value { is_assignable: !prefixes.is_constant, ..place })
    }

    fn initialise(
        &mut self,
        place: Value,
        initialiser: &'a Initialiser,
        steps: &mut Vec<ExpressionId>,
    ) -> Evaluated<()> {
        match initialiser {
            Initialiser::Value(expression) => {
                let value = self.expression(expression)?;
                steps.push(self.assign(place, value, expression.span)?);
            }
            Initialiser::List(parts, span) => {
                for (position, (_, part)) in parts_of(&place.of, parts, *span)?.into_iter().enumerate() {
                    let place = self.part_at(&place, position)?;
                    self.initialise(place, part, steps)?;
                }
            }
        }
        Ok(())
    }
}
