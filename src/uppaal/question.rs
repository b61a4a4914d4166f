//! Which query is asked, and what the value of its game says about it.

use std::cmp::Ordering;

use super::syntax::query::{self, Kind, Query};
use super::syntax::{Document, Text};
use crate::diagnostic::{Code, Diagnostic};
use crate::geometry::{Rational, Value};

/// A text beside the model. Its spans start at `origin`, past the end of the model and of any other.
#[derive(Clone, Debug)]
pub struct Appendix {
    pub text: String,
    pub origin: usize,
}

#[derive(Clone, Debug, Default)]
pub enum Choice {
    /// The first game that we answer, or else the first query that we answer.
    #[default]
    Usual,
    /// Counted from 1.
    Number(usize),
    Given(Appendix),
}

#[derive(Clone, Debug, Default)]
pub struct Request {
    pub choice: Choice,
    /// A `.q` file, which takes the place of the model's own queries.
    pub queries: Option<Appendix>,
    pub minimize: Option<String>,
    /// Asks whether the goal of a `control_t*` can be reached by its time limit.
    pub is_within_limit: bool,
}

impl Request {
    pub(super) fn all(&self, document: &Document) -> Vec<Query> {
        match &self.queries {
            Some(file) => query::lines(&file.text, file.origin),
            None => document.queries.iter().filter_map(query::parse).collect(),
        }
    }

    /// The queries to try, best first. There is at least one.
    pub(super) fn candidates(&self, document: &Document) -> Result<Vec<Query>, Diagnostic> {
        let usage = |message: String| Diagnostic::error(Code::WrongUsage, message);
        if let Choice::Given(given) = &self.choice {
            let query = query::parse(&Text::verbatim(&given.text, given.origin));
            return query.map(|query| vec![query]).ok_or_else(|| usage("`--query` is empty".to_owned()));
        }
        let mut all = self.all(document);
        match self.choice {
            _ if all.is_empty() => Err(no_query()),
            Choice::Number(number) if (1..=all.len()).contains(&number) => Ok(vec![all.swap_remove(number - 1)]),
            Choice::Number(number) => {
                Err(usage(format!("there is no query {number}: they go from 1 to {}", all.len()))
                    .with_help("`wtgc queries` lists them"))
            }
            _ => {
                all.sort_by_key(|query| match &query.formula {
                    Ok(formula) => u8::from(!matches!(formula.kind, Kind::Control | Kind::Fastest)),
                    Err(error) => 2 + u8::from(error.code == Code::UnansweredQuery),
                });
                Ok(all)
            }
        }
    }
}

pub fn no_query() -> Diagnostic {
    Diagnostic::error(Code::UnansweredQuery, "the model comes with no query")
        .with_help("give one with `--query 'E<> P.done'`, or a file of them with `--queries FILE.q`")
}

/// The query that a network was made for.
#[derive(Clone, Debug)]
pub struct Asked {
    pub text: String,
    pub(super) kind: Kind,
    /// `time`, `cost` or the name of a clock.
    pub weighed: Option<String>,
    pub(super) time_limit: Option<Rational>,
    /// Whether the goal can be reached by the time limit, if that has been found out apart from the value.
    pub is_in_time: Option<bool>,
}

impl Asked {
    /// What bounds on the value prove.
    pub fn is_satisfied(&self, lower: &Value, upper: &Value) -> Option<bool> {
        let (is_won, is_lost) = (*upper < Value::PositiveInfinity, *lower == Value::PositiveInfinity);
        let Some(limit) = self.time_limit.clone().map(Value::Finite).filter(|_| !is_lost) else {
            return (is_won || is_lost).then_some(is_won != (self.kind == Kind::Always));
        };
        match (lower.cmp(&limit), upper.cmp(&limit)) {
            _ if self.weighed.as_deref() != Some("time") => self.is_in_time,
            (_, Ordering::Less) => Some(true),
            (Ordering::Greater, _) => Some(false),
            _ => self.is_in_time,
        }
    }

    pub fn has_time_limit(&self) -> bool {
        self.time_limit.is_some()
    }
}
