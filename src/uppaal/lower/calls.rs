//! Calls of functions.
//!
//! A function that only returns a formula is written out where it is called, so that the solvers see through it. Any
//! other is compiled once for each combination of references, and of constant arguments while that stays small.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Lowering;
use super::emit::Dropped;
use super::scope::{Meaning, View};
use super::value::{Type, Value};
use super::written::Names;
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{Datum, Evaluated, Evaluator, Expression, ExpressionId, Fault};
use crate::source::Span;
use crate::uppaal::syntax::tree::{self, ExpressionKind, Name, StatementKind};

/// The operands up to which a function gets a copy for each constant argument. More tell the solvers more of what it
/// touches, and take more memory.
const ROOM_FOR_COPIES: usize = 20_000;

pub struct Parameter {
    pub of: Type,
    pub is_reference: bool,
    pub is_constant: bool,
}

pub struct Signature<'a> {
    pub tree: &'a tree::Function,
    pub view: View,
    pub parameters: Vec<Parameter>,
    pub result: Type,
    pub written: Rc<Names>,
}

/// A leaf that is known when the call is compiled.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Known {
    Number(crate::geometry::Rational),
    Bool(bool),
    Slot(u32),
    Clock(usize),
    /// The address of its elements, which the network keeps alive.
    Array(usize),
    /// The argument is passed when the call is made, or is dropped.
    Passed,
}

/// One compiled body.
#[derive(Clone)]
pub struct Body {
    pub program: ExpressionId,
    /// Where the arguments go that are not bound in the body.
    pub places: Vec<Option<Value>>,
    pub result: Option<Value>,
}

pub struct Function<'a> {
    signature: Rc<Signature<'a>>,
    bodies: FxHashMap<Vec<Known>, Body>,
    size: usize,
    /// Working a call out ahead of time has failed once, perhaps after a long loop.
    is_faulty: bool,
}

impl<'a> Function<'a> {
    pub fn new(signature: Signature<'a>) -> Function<'a> {
        Function { signature: Rc::new(signature), bodies: FxHashMap::default(), size: 0, is_faulty: false }
    }

    pub fn forget_bodies(&mut self) {
        self.bodies.clear();
    }

    pub fn signature(&self) -> Rc<Signature<'a>> {
        self.signature.clone()
    }
}

pub fn count_arguments(name: &Name, wanted: usize, given: usize, span: Span) -> Evaluated<()> {
    if wanted == given {
        return Ok(());
    }
    let message = format!("`{}` takes {wanted} argument{}, not {given}", name.text, if wanted == 1 { "" } else { "s" });
    Err(Diagnostic::error(Code::TypeMismatch, message)
        .with_label(span, "given here")
        .with_label(name.span, "declared here")
        .into())
}

impl<'a> Lowering<'a> {
    pub fn call(
        &mut self,
        function: &'a tree::Expression,
        arguments: &'a [tree::Expression],
        span: Span,
    ) -> Evaluated<Value> {
        let found = match &function.kind {
            ExpressionKind::Name(name) => {
                if self.find(name).is_none()
                    && let Some(value) = self.call_built_in(name, arguments, span)?
                {
                    return Ok(value);
                }
                let meaning = self.meaning(name, function.span)?;
                Some(self.call_meaning(meaning, name, arguments, span)?)
            }
            ExpressionKind::Member(process, member) => {
                self.member_of_process(process, member, Some(arguments), span)?
            }
            _ => None,
        };
        found.map_or_else(|| Err(self.expression(function)?.mismatch("a function")), Ok)
    }

    pub fn call_meaning(
        &mut self,
        meaning: Meaning,
        name: &str,
        arguments: &'a [tree::Expression],
        span: Span,
    ) -> Evaluated<Value> {
        let Meaning::Function(index) = meaning else { return Err(meaning.misused(name, span, "a function")) };
        let signature = self.functions[index].signature();
        count_arguments(&signature.tree.name, signature.parameters.len(), arguments.len(), span)?;
        let mut values = Vec::new();
        for (parameter, argument) in signature.parameters.iter().zip(arguments) {
            let value = self.expression(argument)?;
            values.push(self.argument(parameter, value)?);
        }
        let value = match self.written_out(&signature, &values, span)? {
            Some(value) => value,
            None => self.run(index, values, span)?,
        };
        Ok(Value { span, is_assignable: false, ..value })
    }

    /// A reference keeps the type of what it refers to, whose range is the one that counts.
    pub fn argument(&mut self, parameter: &Parameter, value: Value) -> Evaluated<Value> {
        let is_place = parameter.is_reference && !parameter.is_constant || !parameter.of.is_data();
        if !is_place {
            let mut value = self.converted(value, &parameter.of)?;
            value.leaves[0] = self.discrete(value.leaf());
            return Ok(Value { is_assignable: false, ..value });
        }
        if !parameter.of.accepts(&value.of, true) {
            return Err(value.mismatch(&parameter.of));
        }
        if !value.is_assignable && parameter.of.is_data() {
            let error = Diagnostic::error(Code::TypeMismatch, "a reference parameter needs a variable");
            return Err(error
                .with_label(value.span, "this is constant, or a result")
                .with_help("declare the parameter `const`, or without `&`")
                .into());
        }
        Ok(value)
    }

    /// The formula that the function returns, if it is no more than that and no range has to be checked.
    fn written_out(&mut self, signature: &Signature<'a>, values: &[Value], span: Span) -> Evaluated<Option<Value>> {
        let [tree::Statement { kind: StatementKind::Return(Some(formula)), .. }] = &signature.tree.body[..] else {
            return Ok(None);
        };
        let is_plain = |(value, parameter): (&Value, &Parameter)| {
            value.prelude.is_none()
                && !self.facts_of(value).writes
                && (value.is_assignable || self.fits(value, &parameter.of))
        };
        if !signature.written.is_empty()
            || signature.result.is_composite()
            || !values.iter().zip(&signature.parameters).all(is_plain)
        {
            return Ok(None);
        }
        let result = self.seen_from(signature.view, |this| {
            for (value, parameter) in values.iter().zip(&signature.tree.parameters) {
                this.bind(&parameter.name, Meaning::Value(value.clone()));
            }
            let value = this.expression(formula)?;
            this.converted(value, &signature.result)
        })?;
        let is_plain = !self.facts(result.leaf()).writes && self.fits(&result, &signature.result);
        Ok(is_plain.then(|| Value::single(result.of.clone(), self.emit(Expression::Alias(result.leaf()), span), span)))
    }

    fn known(&self, leaf: ExpressionId) -> Option<Known> {
        Some(match &self.network.code[leaf] {
            Expression::Variable { slot, .. } => Known::Slot(*slot),
            Expression::Constant(Datum::Number(number)) => Known::Number(number.clone()),
            Expression::Constant(Datum::Bool(truth)) => Known::Bool(*truth),
            Expression::Constant(Datum::Clock(clock)) => Known::Clock(clock.index()),
            Expression::Constant(Datum::Array(elements)) => Known::Array(elements.as_ptr() as usize),
            Expression::Unknown => Known::Passed,
            _ => return None,
        })
    }

    fn run(&mut self, index: usize, values: Vec<Value>, span: Span) -> Evaluated<Value> {
        let signature = self.functions[index].signature();
        let is_local = values.iter().any(|value| self.facts_of(value).is_local);
        // A later argument may call this very function, or change what an earlier one reads.
        let is_entangled = values.iter().skip(1).any(|value| self.facts_of(value).calls || self.facts_of(value).writes);
        let (mut steps, mut bindings, mut passed, mut key) = (Vec::new(), Vec::new(), Vec::new(), Some(Vec::new()));
        let mut writes_a_local = false;
        for ((mut value, parameter), declared) in
            values.into_iter().zip(&signature.parameters).zip(&signature.tree.parameters)
        {
            let is_written = signature.written.contains(&declared.name.text);
            let code = &self.network.code;
            let is_constant = value.prelude.is_none()
                && value.leaves.iter().all(|&it| code.constant(it).is_some() && code.first_slot(it).is_none());
            let mut is_place = true;
            value
                .leaves
                .iter()
                .for_each(|&leaf| code.each_root(leaf, &mut |root| is_place &= code.first_slot(root).is_some()));
            let is_bound = value.is_assignable
                || !parameter.of.is_data()
                || (parameter.is_reference && is_place && parameter.of.accepts(&value.of, true))
                || (is_constant
                    && !is_written
                    && self.functions[index].size < ROOM_FOR_COPIES
                    && self.fits(&value, &parameter.of));
            if is_bound {
                writes_a_local |= is_written && self.facts_of(&value).is_local;
                value = self.frozen(value, &mut steps)?;
                let known: Option<Vec<_>> = value.leaves.iter().map(|&leaf| self.known(leaf)).collect();
                key = key.zip(known).map(|(key, known)| [key, known].concat());
            } else {
                key.iter_mut().for_each(|key| key.extend(value.leaves.iter().map(|_| Known::Passed)));
                if is_entangled {
                    let memory = self.allocate(&declared.name.text, &parameter.of, true, declared.name.span)?;
                    steps.push(self.assign(memory.clone(), value, span)?);
                    value = memory;
                }
                passed.push(value.clone());
            }
            bindings.push(is_bound.then_some(value));
        }
        let body = match key.as_ref().and_then(|key| self.functions[index].bodies.get(key)) {
            Some(body) => body.clone(),
            None => {
                let before = self.facts.len();
                let body = self.function_body(&signature, bindings)?;
                self.functions[index].size += self.facts.len() - before;
                self.functions[index].bodies.extend(key.map(|key| (key, body.clone())));
                body
            }
        };
        for (place, value) in body.places.iter().flatten().zip(passed) {
            steps.push(self.assign(place.clone(), value, span)?);
        }
        steps.push(body.program);
        let mut result = body.result;
        match &mut result {
            // The next call would overwrite it.
            Some(result) if result.of.is_composite() => {
                let copy = self.allocate("the result", &result.of, true, span)?;
                steps.push(self.assign(copy.clone(), std::mem::replace(result, copy), span)?);
            }
            Some(result) => steps.extend(result.of.is_stored().then(|| result.leaf())),
            None => {}
        }
        let steps = self.sequence(steps, span);
        let steps = self.emit(Expression::Alias(steps), span);
        let call = self.enclose(steps);
        self.facts_mut(call).is_local = is_local;
        self.facts_mut(call).writes |= writes_a_local;
        Ok(match result {
            Some(result) if result.of.is_composite() => Value { prelude: Some(call), ..result },
            Some(result) if result.of.is_stored() => Value::single(result.of, self.worked_out(index, call)?, span),
            Some(result) => Value::single(
                result.of,
                self.dropping(Dropped::Double, &[Value::single(Type::Void, call, span)], span),
                span,
            ),
            None => Value::single(Type::Void, call, span),
        })
    }

    /// The result of a call that reads no variable. A fault is left for the play that meets it.
    fn worked_out(&mut self, index: usize, call: ExpressionId) -> Evaluated<ExpressionId> {
        let facts = self.facts(call);
        if facts.writes
            || facts.is_local
            || facts.dropped.is_some()
            || self.functions[index].is_faulty
            || !self.network.code.program(call).inputs.is_empty()
        {
            return Ok(call);
        }
        match Evaluator::new(&self.network, self.budget).value(call) {
            Ok(datum) => return Ok(self.datum(datum, self.network.code.span(call))),
            Err(interrupted @ Fault::Interrupted(_)) => return Err(interrupted),
            Err(_) => self.functions[index].is_faulty = true,
        }
        Ok(call)
    }
}
