//! Zones against a plain matrix of rationals that is closed anew after each step.

use fastrand::Rng;

use super::*;

const CLOCKS: usize = 4;

#[derive(Clone)]
struct Plain(Vec<Vec<Option<Bound>>>);

fn index(clock: Option<ClockId>) -> usize {
    clock.map_or(0, |clock| clock.index() + 1)
}

impl Plain {
    fn universe() -> Plain {
        Plain((0..=CLOCKS).map(|i| (0..=CLOCKS).map(|j| (i == 0 || i == j).then_some(Bound::ZERO)).collect()).collect())
    }

    fn tighten(&mut self, i: usize, j: usize, bound: Bound) {
        self.0[i][j] = Some(self.0[i][j].take().map_or(bound.clone(), |own| own.min(bound)));
    }

    fn with(mut self, constraints: impl IntoIterator<Item = ClockConstraint>) -> Option<Plain> {
        constraints.into_iter().for_each(|it| self.tighten(index(it.plus), index(it.minus), it.bound));
        for (k, i, j) in (0..=CLOCKS).flat_map(|k| (0..=CLOCKS).flat_map(move |i| (0..=CLOCKS).map(move |j| (k, i, j))))
        {
            if let (Some(head), Some(tail)) = (&self.0[i][k], &self.0[k][j]) {
                self.tighten(i, j, head.plus(tail));
            }
        }
        (0..=CLOCKS).all(|i| self.0[i][i] == Some(Bound::ZERO)).then_some(self)
    }

    /// Forgets the entries that `drops` names.
    fn without(mut self, drops: impl Fn(usize, usize) -> bool) -> Plain {
        for (i, j) in
            (0..=CLOCKS).flat_map(|i| (0..=CLOCKS).map(move |j| (i, j))).filter(|&(i, j)| i != j && drops(i, j))
        {
            self.0[i][j] = (i == 0).then_some(Bound::ZERO);
        }
        self.with([]).unwrap()
    }

    fn freed(self, clocks: ClockSet) -> Plain {
        let is_freed = |row: usize| row > 0 && clocks.contains(ClockId(row as u8 - 1));
        self.without(|i, j| is_freed(i) || is_freed(j))
    }

    fn agrees_with(&self, zone: &Zone) -> bool {
        sides(CLOCKS)
            .all(|plus| sides(CLOCKS).all(|minus| zone.bound(plus, minus) == self.0[index(plus)][index(minus)]))
    }
}

/// Seldom so large or so fine that machine words overflow.
fn number(random: &mut Rng) -> Rational {
    match random.u8(..30) {
        0 => Rational::from(Packed::SAFE - random.i64(0..3)),
        1 => Rational::new(random.i64(1..1 << 40), random.i64(1 << 38..1 << 39)),
        _ => Rational::new(random.i64(0..9), random.i64(1..4)),
    }
}

fn random_zone(random: &mut Rng) -> (Zone, Plain) {
    let (mut zone, mut plain) = (Zone::universe(CLOCKS), Plain::universe());
    for _ in 0..random.usize(..12) {
        let clocks: ClockSet = ClockId::all(CLOCKS).filter(|_| random.bool()).collect();
        (zone, plain) = match random.u8(..9) {
            0 => (zone.future(), plain.without(|_, j| j == 0)),
            1 => (zone.past(), plain.without(|i, _| i == 0)),
            2 => (zone.freed(clocks), plain.freed(clocks)),
            3 => (zone.future_without(clocks), plain.without(|_, j| j == 0).freed(clocks)),
            4 | 5 => {
                let mut resets = Resets::NONE;
                clocks
                    .iter()
                    .for_each(|it| resets.set(it, if random.u8(..4) == 0 { number(random) } else { 0.into() }));
                (zone.after_resets(&resets), plain.freed(clocks).with(resets.iter().flat_map(equations)).unwrap())
            }
            _ => {
                let mut side = || sides(CLOCKS).nth(random.usize(..=CLOCKS)).unwrap();
                let (plus, minus) = (side(), side());
                let limit = if random.bool() { number(random) } else { -number(random) };
                let constraint = ClockConstraint { plus, minus, bound: Bound { limit, strict: random.bool() } };
                let expected = plain.clone().with([constraint.clone()]);
                assert_eq!(zone.admits(&constraint), expected.is_some());
                assert_eq!(zone.clone().constrained(&constraint).is_some(), expected.is_some());
                zone.clone().constrained(&constraint).zip(expected).unwrap_or((zone, plain))
            }
        };
        assert!(plain.agrees_with(&zone));
    }
    (zone, plain)
}

#[test]
fn shared_rows_and_machine_words_change_no_bound() {
    let (mut random, mut wide) = (Rng::with_seed(1), 0);
    for _ in 0..1500 {
        let ((one, plain), (other, other_plain)) = (random_zone(&mut random), random_zone(&mut random));
        wide += usize::from(matches!(one.entries, Entries::Wide(_)));
        let both = plain.clone().with(other.constraints());
        assert_eq!(one.includes(&other), both.as_ref().is_some_and(|both| both.agrees_with(&other)));
        assert_eq!(one.intersection(&other).map(|zone| both.as_ref().unwrap().agrees_with(&zone)), both.map(|_| true));
        let looser = |i: usize, j: usize| Some(plain.0[i][j].clone()?.max(other_plain.0[i][j].clone()?));
        let hull = Plain((0..=CLOCKS).map(|i| (0..=CLOCKS).map(|j| looser(i, j)).collect()).collect());
        assert!(hull.agrees_with(&one.hull(&other)));
    }
    assert!(wide > 10);
}

#[test]
fn clocks_in_step_share_a_row() {
    let late: ClockSet = ClockId::all(10).collect();
    assert_eq!(Zone::point(&vec![Rational::ZERO; 20]).future().reset(late).future().stored_bounds(), 9);
}
