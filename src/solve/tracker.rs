//! Gathers the bounds on the start that the methods prove, and passes them on.

use std::sync::{Mutex, PoisonError};

use super::{Answer, Interval, Observer, Progress, Proof, Question, Statistics};
use crate::geometry::{Rational, Value};

/// An end of an interval may keep a denominator up to this, or up to `STEPS_PER_TOLERANCE / tolerance`. More is
/// harder to read, and less gives away more of what was proved.
const SHORT_DENOMINATOR: i64 = 1_000_000;
const STEPS_PER_TOLERANCE: i64 = 1000;

pub struct Tracker<'a> {
    pub question: &'a Question,
    observer: Observer<'a>,
    best: Mutex<(Interval, Proof)>,
}

impl<'a> Tracker<'a> {
    pub fn new(question: &'a Question, observer: Observer<'a>) -> Tracker<'a> {
        Tracker { question, observer, best: Mutex::new((Interval::UNKNOWN, Proof::Nothing)) }
    }

    /// Takes in proved bounds. Returns whether the question is answered now.
    pub fn report(&self, progress: Progress) -> bool {
        let mut best = self.best.lock().unwrap_or_else(PoisonError::into_inner);
        let interval = best.0.clone().intersection(progress.interval.clone());
        assert!(interval.lower <= interval.upper, "two proved bounds contradict each other");
        if interval != best.0 || interval == progress.interval {
            let is_one_sided = progress.proof == Proof::Bounds && interval.lower == Value::NegativeInfinity;
            *best = (interval, if is_one_sided { Proof::UpperBound } else { progress.proof });
        }
        (self.observer)(Progress { interval: self.shortened(&best.0), proof: best.1, ..progress });
        self.question.is_answered_by(&best.0)
    }

    pub fn is_answered(&self) -> bool {
        self.question.is_answered_by(&self.best.lock().unwrap_or_else(PoisonError::into_inner).0)
    }

    /// The best bounds so far.
    pub fn interval(&self) -> Interval {
        self.best.lock().unwrap_or_else(PoisonError::into_inner).0.clone()
    }

    pub fn enter(&self, phase: &'static str) {
        self.report(Progress { phase, interval: Interval::UNKNOWN, proof: Proof::Nothing });
    }

    pub fn answer(&self, statistics: Statistics) -> Answer {
        let best = self.best.lock().unwrap_or_else(PoisonError::into_inner);
        Answer { interval: self.shortened(&best.0), proof: best.1, statistics, obstacle: None }
    }

    /// Iterates can have hundreds of digits. Their ends are rounded outwards, far below the tolerance, unless that
    /// would lose the answer.
    fn shortened(&self, interval: &Interval) -> Interval {
        let (mut scale, ten) = (Rational::from(SHORT_DENOMINATOR), Rational::from(10));
        while &scale * self.question.tolerance() < Rational::from(STEPS_PER_TOLERANCE) {
            scale = scale * &ten;
        }
        let round = |end: &Value, to_integer: fn(&Rational) -> Rational| match end {
            Value::Finite(end) if end.denominator() > scale => Value::Finite(to_integer(&(end * &scale)) / &scale),
            short => short.clone(),
        };
        let short =
            Interval { lower: round(&interval.lower, Rational::floor), upper: round(&interval.upper, Rational::ceil) };
        let loses =
            interval.is_exact() || self.question.is_answered_by(interval) != self.question.is_answered_by(&short);
        if loses { interval.clone() } else { short }
    }
}
