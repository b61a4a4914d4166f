//! The names that UPPAAL knows without a declaration. A model may declare any of them itself.

use super::emit::Dropped;
use super::scope::Meaning;
use super::value::{Integers, Type, Value};
use super::{Lowering, Weighed};
use crate::model::{Datum, Evaluated, Expression, Function};
use crate::source::Span;
use crate::uppaal::syntax::tree::{self, Prefixes};

const REAL_FUNCTIONS: &str = "acos acosh asin asinh atan atan2 atanh cbrt ceil copysign cos cosh erf erfc exp exp2 expm1 \
    fabs fdim fint floor fma fmax fmin fmod fpclassify hypot ilogb isfinite isinf isnan isnormal isunordered ldexp lgamma \
    ln log log10 log1p log2 logb nextafter pow random random_arcsine random_beta random_gamma random_normal \
    random_poisson random_tri random_weibull round signbit sin sinh sqrt tan tanh tgamma trunc";

const REAL_CONSTANTS: &str = "DBL_MAX DBL_MIN FLT_MAX FLT_MIN M_1_PI M_2_PI M_2_SQRTPI M_E M_LN10 M_LN2 M_LOG10E M_LOG2E \
    M_PI M_PI_2 M_PI_4 M_SQRT1_2 M_SQRT2";

/// The range of `int8_t`, given `int8`.
fn width(stem: &str) -> Option<Integers> {
    Some(match stem {
        "int8" => Integers::between(i8::MIN.into(), i8::MAX.into()),
        "uint8" => Integers::between(0, u8::MAX.into()),
        "int16" => Integers::SHORT,
        "uint16" => Integers::between(0, u16::MAX.into()),
        "int32" => Integers::LONG,
        _ => return None,
    })
}

impl<'a> Lowering<'a> {
    pub fn built_in(&mut self, name: &str, span: Span) -> Option<Meaning<'a>> {
        let of_type = |of| Some(Meaning::Type(of, Prefixes::default()));
        let (of, leaf) = match (name, name.rsplit_once('_')) {
            ("double", _) => return of_type(Type::Double),
            ("string", _) => return of_type(Type::Text),
            ("cost", _) => {
                self.weights.uses_cost = true;
                let leaf = self.datum(Datum::Bool(self.weights.weighed == Weighed::Cost), span);
                return Some(Meaning::Value(Value { is_assignable: true, ..Value::single(Type::Hybrid, leaf, span) }));
            }
            _ if REAL_CONSTANTS.split(' ').any(|it| it == name) => (Type::Double, self.dropped(Dropped::Double, span)),
            (_, Some((stem, "t"))) => return of_type(Type::Int(width(stem)?)),
            (_, Some((stem, end @ ("MIN" | "MAX")))) if !stem.contains(char::is_lowercase) => {
                let range = width(&stem.to_lowercase())?;
                (Type::Int(Integers::LONG), self.number(if end == "MIN" { range.low } else { range.high }, span))
            }
            _ => return None,
        };
        Some(Meaning::Value(Value::single(of, leaf, span)))
    }

    /// `None` if there is no such function.
    pub fn call_built_in(
        &mut self,
        name: &str,
        arguments: &'a [tree::Expression],
        span: Span,
    ) -> Evaluated<Option<Value>> {
        Ok(Some(match (name, arguments) {
            ("abs", [argument]) => {
                let number = self.integer_of(argument)?;
                Value::single(
                    Type::Int(Integers::ANY),
                    self.emit(Expression::Apply(Function::Abs, Box::new([number])), span),
                    span,
                )
            }
            ("assert", [condition]) => Value::single(Type::Void, self.assertion(condition)?, span),
            _ if REAL_FUNCTIONS.split(' ').any(|it| it == name) => {
                let values =
                    arguments.iter().map(|argument| self.expression(argument)).collect::<Evaluated<Vec<_>>>()?;
                Value::single(Type::Double, self.dropping(Dropped::Double, &values, span), span)
            }
            _ => return Ok(None),
        }))
    }
}
