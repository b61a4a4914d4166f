//! From types as they are written to what they mean.

use std::rc::Rc;

use super::Lowering;
use super::scope::{Meaning, duplicate};
use super::value::{Fields, Integers, Type, Value};
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{Datum, Evaluated, Fault};
use crate::source::Span;
use crate::uppaal::limits::{MAX_CHOICES, MAX_ELEMENTS, MAX_NESTING, too_large};
use crate::uppaal::syntax::tree::{self, Binder, Dimension, ExpressionKind, Name, Prefixes, TypeKind};

fn wrong(message: &str, span: Span) -> Fault {
    Diagnostic::error(Code::TypeMismatch, message).with_label(span, "declared here").into()
}

impl<'a> Lowering<'a> {
    pub fn constant_integer(&mut self, expression: &'a tree::Expression, role: &str) -> Evaluated<i64> {
        let id = self.integer_of(expression)?;
        let number = match self.evaluate(id, role)? {
            Datum::Number(number) => number.to_i64().filter(|number| number.abs_diff(0) <= u32::MAX.into()),
            _ => None,
        };
        let error = || {
            Diagnostic::error(Code::OutOfRange, format!("{role} does not fit in 32 bits"))
                .with_label(expression.span, "too large")
        };
        number.ok_or_else(|| error().into())
    }

    /// The type, and its prefixes together with those of the typedef that it names.
    pub fn base_type(&mut self, written: &'a tree::Type) -> Evaluated<(Type, Prefixes)> {
        let mut prefixes = written.prefixes;
        let Prefixes { is_urgent, is_broadcast, .. } = prefixes;
        let of = match &written.kind {
            TypeKind::Named(name) => match self.meaning(&name.text, name.span)? {
                Meaning::Type(of, own) => {
                    prefixes.is_constant |= own.is_constant;
                    prefixes.is_meta |= own.is_meta;
                    match of {
                        Type::Channel { is_urgent: urgent, is_broadcast: broadcast } => {
                            Type::Channel { is_urgent: is_urgent || urgent, is_broadcast: is_broadcast || broadcast }
                        }
                        other => other,
                    }
                }
                other => return Err(other.misused(&name.text, name.span, "a type")),
            },
            TypeKind::Int(None) => Type::Int(if prefixes.is_constant { Integers::LONG } else { Integers::SHORT }),
            TypeKind::Int(Some(ends)) => {
                let low = self.constant_integer(&ends[0], "the start of a range")?;
                let high = self.constant_integer(&ends[1], "the end of a range")?;
                Type::Int(range(low, high, written.span)?)
            }
            TypeKind::Scalar(size) => {
                let size = self.constant_integer(size, "the size of a scalar set")?;
                Type::Int(Integers { set: Some(written.span), ..range(0, size - 1, written.span)? })
            }
            TypeKind::Bool => Type::Bool,
            TypeKind::Clock if prefixes.is_hybrid => Type::Hybrid,
            TypeKind::Clock => Type::Clock,
            TypeKind::Channel => Type::Channel { is_urgent, is_broadcast },
            TypeKind::Void => Type::Void,
            TypeKind::Struct(groups) => self.struct_type(groups, written.span)?,
        };
        match of {
            Type::Channel { .. } => {}
            _ if is_urgent || is_broadcast => {
                return Err(wrong("only a channel can be `urgent` or `broadcast`", written.span));
            }
            _ => {}
        }
        if prefixes.is_hybrid && !matches!(of, Type::Hybrid) {
            return Err(wrong("only a clock can be `hybrid`", written.span));
        }
        Ok((of, prefixes))
    }

    fn struct_type(&mut self, groups: &'a [tree::Variables], span: Span) -> Evaluated<Type> {
        let (mut fields, mut spans) = (Vec::new(), rustc_hash::FxHashMap::default());
        for group in groups {
            let base = self.base_type(&group.base)?.0;
            for tree::Declarator { name, dimensions, initialiser } in &group.declarators {
                if let Some(first) = spans.insert(&name.text, name.span) {
                    return Err(duplicate(name, first));
                }
                if initialiser.is_some() {
                    return Err(wrong("a field cannot have an initialiser", name.span));
                }
                fields.push((name.text.clone(), self.with_dimensions(base.clone(), dimensions, name)?));
            }
        }
        let Some(depth) = fields.iter().map(|(_, field)| 1 + field.depth()).max() else {
            return Err(wrong("a struct needs a field", span));
        };
        let size = fields.iter().map(|(_, field)| field.size()).sum();
        limited(Type::Struct(Rc::new(Fields { fields, size, depth })), span)
    }

    /// The type of what `name` declares.
    pub fn with_dimensions(&mut self, mut of: Type, dimensions: &'a [Dimension], name: &Name) -> Evaluated<Type> {
        if matches!(of, Type::Void) {
            return Err(wrong("only a function can be `void`", name.span));
        }
        for dimension in dimensions.iter().rev() {
            let (indices, span) = match dimension {
                Dimension::Indices(written) => (self.domain(written)?, written.span),
                Dimension::Length(length) => (self.length(length)?, length.span),
            };
            of = limited(Type::Array(indices, Rc::new(of)), span)?;
        }
        Ok(of)
    }

    fn length(&mut self, length: &'a tree::Expression) -> Evaluated<Integers> {
        if let ExpressionKind::Name(name) = &length.kind
            && let Meaning::Type(of, _) = self.meaning(name, length.span)?
        {
            return enumerable(&of, length.span);
        }
        match self.constant_integer(length, "the length of an array")? {
            count @ 1.. => Ok(Integers::between(0, count - 1)),
            count => Err(Diagnostic::error(Code::OutOfRange, "an array needs an element")
                .with_label(length.span, format!("this is {count}"))
                .into()),
        }
    }

    /// The values that a `select`, a quantifier or a loop runs through.
    pub fn domain(&mut self, written: &'a tree::Type) -> Evaluated<Integers> {
        enumerable(&self.base_type(written)?.0, written.span)
    }

    /// Runs `lower` for each combination of values of the binders. The range of one may read those before it.
    pub fn for_each_choice(
        &mut self,
        binders: &'a [Binder],
        chosen: &mut Vec<i64>,
        combinations: u64,
        lower: &mut dyn FnMut(&mut Self, &[i64]) -> Evaluated<()>,
    ) -> Evaluated<()> {
        let Some((binder, others)) = binders.split_first() else { return lower(self, chosen) };
        let domain = self.domain(&binder.domain)?;
        let combinations = combinations.saturating_mul(domain.count());
        if combinations > MAX_CHOICES || chosen.len() >= MAX_NESTING as usize {
            let error =
                too_large(format!("this has more than {MAX_CHOICES} combinations of values"), binder.domain.span);
            return Err(Fault::limit(error.with_help("give it a range, as in `int[0,9]`")));
        }
        (domain.low..=domain.high).try_for_each(|number| {
            self.limit(None, binder.domain.span)?;
            let value = Value::single(Type::Int(domain), self.number(number, binder.name.span), binder.name.span);
            chosen.push(number);
            let result = self.scoped(|this| {
                this.bind(&binder.name, Meaning::Value(value));
                this.for_each_choice(others, chosen, combinations, lower)
            });
            chosen.pop();
            result
        })
    }
}

fn range(low: i64, high: i64, span: Span) -> Evaluated<Integers> {
    if low > high {
        return Err(Diagnostic::error(Code::OutOfRange, "this range is empty")
            .with_label(span, format!("from {low} to {high}"))
            .into());
    }
    Ok(Integers::between(low, high))
}

pub fn enumerable(of: &Type, span: Span) -> Evaluated<Integers> {
    match of {
        Type::Int(range) => Ok(*range),
        Type::Bool => Ok(Integers::between(0, 1)),
        other => Err(Diagnostic::error(Code::TypeMismatch, "expected a range of integers or a scalar set")
            .with_label(span, format!("this is the type of {other}"))
            .into()),
    }
}

fn limited(of: Type, span: Span) -> Evaluated<Type> {
    let message = match () {
        _ if of.size() > MAX_ELEMENTS => format!("this has more than {MAX_ELEMENTS} elements"),
        _ if of.depth() > MAX_NESTING => format!("this type is nested more than {MAX_NESTING} deep"),
        _ => return Ok(of),
    };
    Err(Fault::limit(too_large(message, span)))
}
