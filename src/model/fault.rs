//! Why an expression has no value.

use super::limits::{MAX_DEPTH, too_large};
use crate::budget::Interrupted;
use crate::diagnostic::{Code, Diagnostic};
use crate::geometry::Rational;
use crate::source::Span;

pub type Evaluated<T> = Result<T, Fault>;

#[derive(Clone, Debug)]
pub enum Fault {
    /// A mistake, if a play gets there.
    Error(Box<Diagnostic>),
    /// It reads what is not known: a variable without a value, or a name whose error has been reported.
    Unknown,
    /// The model is too large, wherever plays go.
    Limit(Box<Diagnostic>),
    /// The product is too large to write out. That is no mistake in the model.
    TooManyStates(Box<Diagnostic>),
    Interrupted(Interrupted),
}

impl From<Diagnostic> for Fault {
    fn from(diagnostic: Diagnostic) -> Fault {
        Fault::Error(Box::new(diagnostic))
    }
}

impl From<Interrupted> for Fault {
    fn from(reason: Interrupted) -> Fault {
        Fault::Interrupted(reason)
    }
}

impl Fault {
    pub fn limit(diagnostic: Diagnostic) -> Fault {
        Fault::Limit(Box::new(diagnostic))
    }

    pub fn noting(mut self, note: impl FnOnce() -> String) -> Fault {
        if let Fault::Error(diagnostic) = &mut self {
            diagnostic.notes.push(note());
        }
        self
    }

    /// What to tell the user, if anything.
    pub fn diagnostic(self) -> Result<Option<Diagnostic>, Interrupted> {
        match self {
            Fault::Error(diagnostic) | Fault::Limit(diagnostic) | Fault::TooManyStates(diagnostic) => {
                Ok(Some(*diagnostic))
            }
            Fault::Unknown => Ok(None),
            Fault::Interrupted(reason) => Err(reason),
        }
    }

    /// A value that a variable with this domain cannot hold.
    #[cold]
    pub fn outside_domain(element: &str, value: &Rational, (low, high): (i64, i64), at: Span, declared: Span) -> Fault {
        let diagnostic = if value.is_integer() {
            Diagnostic::error(
                Code::OutOfRange,
                format!("`{element}` is set to {value}, outside its range {low}..{high}"),
            )
            .with_help("widen the range, or keep the value inside it")
        } else {
            Diagnostic::error(Code::NotAnInteger, format!("`{element}` is set to {value}, which is not an integer"))
                .with_help(ROUND)
        };
        let diagnostic = diagnostic.with_label(at, format!("this is {value}"));
        diagnostic.with_label(declared, format!("declared with the range {low}..{high}")).into()
    }
}

const ROUND: &str = "`/` is exact: round with `floor(..)` or `ceil(..)`";

/// The checker finds these first, but for the elements of an array that mixes types.
#[cold]
pub fn mismatch(expected: &str, found: &str, span: Span) -> Fault {
    Diagnostic::error(Code::TypeMismatch, format!("expected {expected}, found {found}"))
        .with_label(span, format!("this is {found}"))
        .with_help("it comes from an array whose elements differ in type: check the index")
        .into()
}

#[cold]
pub fn not_an_integer(number: &Rational, role: &str, span: Span) -> Fault {
    if number.is_integer() {
        return Fault::limit(too_large(format!("{role} must be less than 2^63 in size"), span, "use a smaller number"));
    }
    Diagnostic::error(Code::NotAnInteger, format!("{role} must be an integer, but is {number}"))
        .with_label(span, format!("this is {number}"))
        .with_help(ROUND)
        .into()
}

#[cold]
pub fn bad_index(index: &Rational, span: Span, first: i64, length: usize, array: Span) -> Fault {
    if !index.is_integer() {
        return not_an_integer(index, "an index", span);
    }
    let (extent, help) = match length {
        0 => ("this array is empty".to_owned(), "give the array an element".to_owned()),
        _ if first != 0 => {
            let range = format!("{first}..{}", first + length as i64 - 1);
            (format!("this has the indices {range}"), format!("keep the index within {range}"))
        }
        1 => ("this array has 1 element".to_owned(), "arrays start at 0, so the only index is 0".to_owned()),
        _ => (
            format!("this array has {length} elements"),
            format!("arrays start at 0, so keep the index within 0..{}", length - 1),
        ),
    };
    Diagnostic::error(Code::BadIndex, format!("the index {index} is out of range"))
        .with_label(span, format!("this is {index}"))
        .with_label(array, extent)
        .with_help(help)
        .into()
}

#[cold]
pub fn no_such_case(index: &Rational, span: Span, of: Span) -> Fault {
    Diagnostic::error(Code::BadIndex, format!("the index {index} is out of range"))
        .with_label(span, format!("this is {index}"))
        .with_label(of, "none of these is declared with that index")
        .with_help("keep the index within those that are declared")
        .into()
}

#[cold]
pub fn empty_range(span: Span) -> Fault {
    Diagnostic::error(Code::OutOfRange, "an empty range has no least or greatest value")
        .with_label(span, "this range is empty")
        .with_help("rule this case out first, with `if`")
        .into()
}

#[cold]
pub fn bad_shift(count: i64, span: Span) -> Fault {
    Diagnostic::error(Code::OutOfRange, format!("a number cannot be shifted by {count} bits"))
        .with_label(span, format!("this is {count}"))
        .with_help("keep the count within 0..63")
        .into()
}

#[cold]
pub fn division_by_zero(divisor: Span) -> Fault {
    Diagnostic::error(Code::DivisionByZero, "division by zero")
        .with_label(divisor, "this is 0")
        .with_help("rule this case out first, with a guard or with `if`")
        .into()
}

#[cold]
pub fn too_deep(span: Span) -> Fault {
    let message = format!("this choice on clocks is nested more than {MAX_DEPTH} deep");
    Fault::limit(too_large(message, span, "use `min` and `max`, or several locations"))
}
