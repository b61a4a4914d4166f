//! Types, and expressions that have one.
//!
//! The model has arrays but no structs. So a value is a list of *leaves*, one for each field that is no struct, and an
//! array of structs is a struct of arrays.

use std::fmt;
use std::rc::Rc;
use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use crate::diagnostic::{Code, Diagnostic};
use crate::model::{ExpressionId, Fault};
use crate::source::Span;

/// A range of integers, or the members of a scalar set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Integers {
    pub low: i64,
    pub high: i64,
    /// Where the scalar set is declared.
    pub set: Option<Span>,
}

impl Integers {
    /// Of a variable that is declared `int`.
    pub const SHORT: Integers = Integers::between(i16::MIN as i64, i16::MAX as i64);
    /// Of a constant that is.
    pub const LONG: Integers = Integers::between(i32::MIN as i64, i32::MAX as i64);
    /// Of what is computed.
    pub const ANY: Integers = Integers::between(i64::MIN, i64::MAX);

    pub const fn between(low: i64, high: i64) -> Integers {
        Integers { low, high, set: None }
    }

    pub fn count(self) -> u64 {
        self.high.abs_diff(self.low).saturating_add(1)
    }

    pub fn includes(self, other: Integers) -> bool {
        self.low <= other.low && other.high <= self.high
    }
}

#[derive(Clone, Debug)]
pub enum Type {
    Int(Integers),
    Bool,
    Clock,
    /// A sum of a number and of clocks, with how many are added and how many subtracted.
    Term(u8, u8),
    /// A hybrid clock, or Cora's `cost`. Its leaf tells whether it is what the game weighs.
    Hybrid,
    /// Its leaf is the exact value where that is known, and otherwise unknown.
    Double,
    /// Its leaf is an index into the network's channels.
    Channel {
        is_urgent: bool,
        is_broadcast: bool,
    },
    Text,
    Void,
    Array(Integers, Rc<Type>),
    Struct(Rc<Fields>),
}

#[derive(Debug)]
pub struct Fields {
    pub fields: Vec<(Arc<str>, Type)>,
    pub size: u64,
    pub depth: i32,
}

impl Type {
    /// How many single values it holds.
    pub fn size(&self) -> u64 {
        match self {
            Type::Array(indices, element) => indices.count().saturating_mul(element.size()),
            Type::Struct(record) => record.size,
            _ => 1,
        }
    }

    pub fn depth(&self) -> i32 {
        match self {
            Type::Array(_, element) => 1 + element.depth(),
            Type::Struct(record) => record.depth,
            _ => 0,
        }
    }

    pub fn is_composite(&self) -> bool {
        matches!(self, Type::Array(..) | Type::Struct(_))
    }

    /// What each leaf is, or is an array of.
    pub fn leaves(&self) -> SmallVec<[&Type; 1]> {
        match self {
            Type::Array(_, element) => element.leaves(),
            Type::Struct(record) => record.fields.iter().flat_map(|(_, field)| field.leaves()).collect(),
            single => smallvec![single],
        }
    }

    pub fn with_ranges(&self, change: &impl Fn(Integers) -> Integers) -> Type {
        match self {
            Type::Int(range) => Type::Int(change(*range)),
            Type::Array(indices, element) => Type::Array(*indices, Rc::new(element.with_ranges(change))),
            Type::Struct(record) => {
                let fields = record.fields.iter().map(|(name, field)| (name.clone(), field.with_ranges(change)));
                Type::Struct(Rc::new(Fields { fields: fields.collect(), ..**record }))
            }
            other => other.clone(),
        }
    }

    /// Whether it is all values that can be copied: no clock and no channel.
    pub fn is_data(&self) -> bool {
        self.leaves().iter().all(|leaf| matches!(leaf, Type::Int(_) | Type::Bool | Type::Double | Type::Text))
    }

    pub fn is_stored(&self) -> bool {
        matches!(self, Type::Int(_) | Type::Bool)
    }

    /// Whether a value of the other type can stand for one of this, ranges apart. A reference needs the same kind.
    pub fn accepts(&self, other: &Type, is_reference: bool) -> bool {
        match (self, other) {
            (Type::Int(own), Type::Int(other)) => own.set == other.set,
            (Type::Int(Integers { set: None, .. }), Type::Bool)
            | (Type::Bool, Type::Int(Integers { set: None, .. })) => !is_reference,
            (Type::Clock | Type::Hybrid, Type::Clock | Type::Hybrid) => true,
            (Type::Array(own, element), Type::Array(indices, other)) => {
                own == indices && element.accepts(other, is_reference)
            }
            (Type::Struct(own), Type::Struct(other)) => {
                let mut pairs = own.fields.iter().zip(&other.fields);
                own.fields.len() == other.fields.len()
                    && pairs.all(|(own, other)| own.0 == other.0 && own.1.accepts(&other.1, is_reference))
            }
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Type::Int(Integers { set: Some(_), .. }) => "a member of a scalar set",
            Type::Int(_) => "an integer",
            Type::Bool => "a bool",
            Type::Clock => "a clock",
            Type::Term(..) => "a sum with clocks",
            Type::Hybrid => "a hybrid clock",
            Type::Double => "a double",
            Type::Channel { .. } => "a channel",
            Type::Text => "a string",
            Type::Void => "a call that returns nothing",
            Type::Array(Integers { low, high, .. }, element) => {
                return write!(formatter, "an array with {element} at each of {low}..{high}");
            }
            Type::Struct(record) => {
                let names: Vec<&str> = record.fields.iter().take(8).map(|(name, _)| &**name).collect();
                return write!(formatter, "a struct of `{}`", names.join("`, `"));
            }
        })
    }
}

#[derive(Clone, Debug)]
pub struct Value {
    pub of: Type,
    pub leaves: SmallVec<[ExpressionId; 1]>,
    /// What must run before the leaves of an array or a struct are read, as the call that makes them.
    pub prelude: Option<ExpressionId>,
    pub is_assignable: bool,
    pub span: Span,
}

impl Value {
    pub fn single(of: Type, leaf: ExpressionId, span: Span) -> Value {
        Value { of, leaves: smallvec![leaf], prelude: None, is_assignable: false, span }
    }

    pub fn leaf(&self) -> ExpressionId {
        self.leaves[0]
    }

    pub fn mismatch(&self, expected: impl fmt::Display) -> Fault {
        let (expected, found) = (expected.to_string(), self.of.to_string());
        let message = match expected == found {
            true => format!("expected {expected}, found one of another type"),
            false => format!("expected {expected}, found {found}"),
        };
        Diagnostic::error(Code::TypeMismatch, message).with_label(self.span, format!("this is {found}")).into()
    }
}
