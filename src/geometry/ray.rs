//! Waiting from one point: when it is in a convex set, and which other points fare the same.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::row::CONSTANT;
use super::{ClockId, Domain, Extent, Frame, Halfspace, Rational, Row, Value};

/// A place between delays: just before one, or just after it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Instant {
    pub delay: Value,
    pub is_after: bool,
}

impl Instant {
    pub const FIRST: Instant = Instant { delay: Value::Finite(Rational::ZERO), is_after: false };
    pub const NEVER: Instant = Instant { delay: Value::PositiveInfinity, is_after: false };
}

/// The delays between two instants. There is at least one.
#[derive(Clone, Debug)]
pub struct Span {
    pub start: Instant,
    pub end: Instant,
}

/// The points, with heights, that delays of 0 and more lead to.
pub struct Ray {
    origin: Row,
    direction: Row,
    /// The delay after which `direction` has been added to `origin` once.
    unit: Rational,
}

pub struct Segment {
    ray: Ray,
    pub span: Span,
    /// Unless it goes on for ever.
    ends: Option<[Row; 2]>,
    pub extent: Extent,
}

impl Segment {
    /// When the whole ray is in all the halfspaces, if some of that is during the segment.
    pub fn meeting(&self, halfspaces: &[Halfspace]) -> Option<Span> {
        let misses = |ends: &[Row; 2]| halfspaces.iter().any(|it| ends.iter().all(|end| it.form.sign_at(end).is_lt()));
        if self.ends.as_ref().is_some_and(misses) {
            return None;
        }
        self.ray.span(halfspaces).filter(|span| span.start < self.span.end && self.span.start < span.end)
    }
}

/// An [`Instant`] whose delay is not in lowest terms, as most are only compared.
struct Crossing {
    distance: Rational,
    speed: Rational,
    is_after: bool,
}

impl Crossing {
    #[inline]
    fn is_before(&self, other: &Crossing) -> bool {
        let order = match [&self.distance, &other.speed, &other.distance, &self.speed].map(Rational::to_i64) {
            [Some(a), Some(b), Some(c), Some(d)] => {
                (i128::from(a) * i128::from(b)).cmp(&(i128::from(c) * i128::from(d)))
            }
            _ => (&self.distance * &other.speed).cmp(&(&other.distance * &self.speed)),
        };
        order.then(self.is_after.cmp(&other.is_after)).is_lt()
    }
}

impl Ray {
    /// In each unit of time the clocks grow by their `speeds`, and the height by `climb`.
    pub fn new(
        frame: &Frame,
        valuation: &[Rational],
        height: &Rational,
        speeds: impl Fn(ClockId) -> Rational,
        climb: &Rational,
    ) -> Ray {
        let entries = |first: [Rational; 2], entry: &dyn Fn(ClockId) -> Rational| -> SmallVec<[Rational; 10]> {
            first.into_iter().chain(frame.variables().iter().map(|&clock| entry(clock))).collect()
        };
        let origin = entries([height.clone(), Rational::ONE], &|clock| valuation[clock.index()].clone());
        let velocity = entries([climb.clone(), Rational::ZERO], &speeds);
        let (origin, direction) = (Row::from_rationals(&origin), Row::from_rationals(&velocity));
        let moving = velocity.iter().position(|speed| !speed.is_zero());
        let scale = moving.map_or(Rational::ONE, |index| direction.entry(index) / &velocity[index]);
        Ray { unit: scale / origin.entry(CONSTANT), origin, direction }
    }

    pub fn direction(&self) -> &Row {
        &self.direction
    }

    /// The part of the ray during a span, which must lie in the domain.
    pub fn during(self, span: Span, domain: &Domain) -> Segment {
        let point = |instant: &Instant| {
            let times = instant.delay.finite()? / &self.unit;
            let denominator = times.denominator();
            Some(Row::combination(&denominator, &self.origin, &(times * &denominator), &self.direction))
        };
        let ends = point(&span.start).zip(point(&span.end)).map(<[Row; 2]>::from);
        let extent = ends.as_ref().map_or(Extent::EVERYTHING, |ends| domain.extent_of(ends.iter()));
        Segment { ray: self, span, ends, extent }
    }

    /// When the ray is in all the halfspaces.
    pub fn span(&self, halfspaces: &[Halfspace]) -> Option<Span> {
        let mut start = Crossing { distance: Rational::ZERO, speed: Rational::ONE, is_after: false };
        let mut end = Crossing { distance: Rational::ONE, speed: Rational::ZERO, is_after: false };
        for &Halfspace { ref form, strict } in halfspaces {
            let (level, speed) = (form.dot(&self.origin), form.dot(&self.direction));
            let is_inside = level.is_positive() || level.is_zero() && !strict;
            match (is_inside, speed.sign()) {
                (true, Ordering::Greater | Ordering::Equal) => continue,
                (false, Ordering::Less | Ordering::Equal) => return None,
                (false, Ordering::Greater) => {
                    let way_in = Crossing { distance: -level, speed, is_after: strict };
                    if start.is_before(&way_in) {
                        start = way_in;
                    }
                }
                (true, Ordering::Less) => {
                    let way_out = Crossing { distance: level, speed: -speed, is_after: !strict };
                    if way_out.is_before(&end) {
                        end = way_out;
                    }
                }
            }
            if !start.is_before(&end) {
                return None;
            }
        }
        let instant = |Crossing { distance, speed, is_after }| match speed.is_zero() {
            true => Instant::NEVER,
            false => Instant { delay: Value::Finite(distance * &self.unit / speed), is_after },
        };
        Some(Span { start: instant(start), end: instant(end) })
    }
}

/// A convex set's halfspaces, by what waiting does to them. Each comes with the speed at which its form changes.
#[derive(Default)]
pub struct Passage {
    ways_in: Vec<(Halfspace, Rational)>,
    sides: Vec<Halfspace>,
    ways_out: Vec<(Halfspace, Rational)>,
}

impl Passage {
    pub fn new(halfspaces: impl IntoIterator<Item = Halfspace>, direction: &Row) -> Passage {
        let mut passage = Passage::default();
        for halfspace in halfspaces {
            let speed = halfspace.form.dot(direction);
            match speed.sign() {
                Ordering::Greater => passage.ways_in.push((halfspace, speed)),
                Ordering::Equal => passage.sides.push(halfspace),
                Ordering::Less => passage.ways_out.push((halfspace, -speed)),
            }
        }
        passage
    }

    /// Adds halfspaces that say that a ray crosses each way in of `next` by the time it crosses a way out of this.
    /// `is_strict` tells from the strictness of those two whether it must do so earlier.
    fn precede(&self, next: &Passage, is_strict: fn(bool, bool) -> bool, found: &mut Vec<Halfspace>) {
        for (way_out, leaving) in &self.ways_out {
            found.extend(next.ways_in.iter().map(|(way_in, entering)| Halfspace {
                form: Row::combination(leaving, &way_in.form, entering, &way_out.form),
                strict: is_strict(way_out.strict, way_in.strict),
            }));
        }
    }

    /// Halfspaces that cut out the points whose ray meets the set: Fourier-Motzkin elimination of the delay.
    pub fn meeting(&self) -> Vec<Halfspace> {
        let mut found = self.sides.iter().chain(self.ways_out.iter().map(|(way_out, _)| way_out)).cloned().collect();
        self.precede(self, |out, into| out || into, &mut found);
        found
    }

    /// Adds halfspaces that cut out the points whose ray starts in the first set, and has entered each other one when
    /// it leaves the one before. If the last has no way out, the sets then cover the ray.
    pub fn covering(chain: &[Passage], found: &mut Vec<Halfspace>) {
        found.extend(chain.iter().take(1).flat_map(|first| &first.ways_in).map(|(way_in, _)| way_in.clone()));
        found.extend(chain.iter().flat_map(|passage| &passage.sides).cloned());
        chain.windows(2).for_each(|pair| pair[0].precede(&pair[1], |out, into| out && into, found));
    }
}
