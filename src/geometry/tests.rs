//! Each operation against a direct computation, at random points. Half of them lie on borders.

use fastrand::Rng;

use super::*;
use crate::budget::Budget;

fn constraint(random: &mut Rng, clocks: usize) -> ClockConstraint {
    let mut clock = || random.u8(..=clocks as u8).checked_sub(1).map(ClockId);
    let (plus, minus) = (clock(), clock());
    ClockConstraint { plus, minus, bound: Bound { limit: Rational::new(random.i64(-6..=8), 2), strict: random.bool() } }
}

fn cube(clocks: usize) -> Zone {
    let bounds: Vec<_> = ClockId::all(clocks).map(|x| ClockConstraint::upper(x, Bound::at_most(4.into()))).collect();
    Zone::universe(clocks).constrained_by(&bounds).unwrap()
}

fn zone(random: &mut Rng, clocks: usize) -> Zone {
    let zone = cube(clocks).reset(ClockId::all(clocks).filter(|_| random.u8(..6) == 0).collect());
    (0..random.usize(..4)).fold(zone, |zone, _| zone.clone().constrained(&constraint(random, clocks)).unwrap_or(zone))
}

fn valuation(random: &mut Rng, clocks: usize) -> Vec<Rational> {
    let steps = [1, 2, 6][random.usize(..3)];
    (0..clocks).map(|_| Rational::new(random.i64(0..=4 * steps), steps)).collect()
}

/// One case in eight has entries near or past the edge of machine integers.
fn terms(random: &mut Rng, dimension: usize, huge: bool) -> Vec<Rational> {
    let nudge = |random: &mut Rng| {
        if huge { Rational::new(random.i64(-1..=1), 1 << random.u32(28..63)) } else { Rational::ZERO }
    };
    (0..=dimension)
        .map(|i| Rational::from(if i == 0 { random.i64(-4..=4) } else { random.i64(-2..=2) }) + nudge(random))
        .collect()
}

struct Case {
    random: Rng,
    domain: Domain,
    huge: bool,
}

impl Case {
    fn all(count: u64) -> impl Iterator<Item = Case> {
        (0..count).map(|seed| {
            let mut random = Rng::with_seed(seed);
            let clocks =
                if seed % 25 == 24 { 5 + seed as usize / 25 % 2 } else { [1, 2, 2, 3, 2, 3, 4][seed as usize % 7] };
            let zone = zone(&mut random, clocks);
            let endless = || ClockId::all(clocks).filter(|clock| seed >> (3 + clock.0) & 1 == 1).collect();
            let domain = Domain::new(match seed % 9 {
                1 => zone.future(),
                5 => zone.freed(endless()),
                _ => zone,
            });
            Case { random, domain, huge: seed % 8 == 7 && (clocks < 4 || seed == 199) }
        })
    }

    fn halfspace(&mut self, domain: &Domain) -> Halfspace {
        let terms = terms(&mut self.random, domain.frame.variables().len(), self.huge);
        Halfspace { form: Row::from_rationals(&[vec![Rational::ZERO], terms].concat()), strict: self.random.bool() }
    }

    fn piece(&mut self, domain: &Domain) -> Piece {
        let mut cell = domain.cell.clone();
        for _ in 0..self.random.usize(..4) {
            let border = self.halfspace(domain);
            let mut borders = vec![border.clone()];
            if self.random.u8(..8) == 0 {
                borders = vec![Halfspace::closed(border.form.negated()), Halfspace::closed(border.form)];
            }
            cell = cell.clone().cut_by(&borders).unwrap_or(cell);
        }
        let cost = match self.random.u8(..12) {
            0 => Cost::NegativeInfinity,
            1..4 => Cost::constant(&Rational::ZERO.into()),
            _ => Cost::from_terms(terms(&mut self.random, domain.frame.variables().len(), self.huge)),
        };
        Piece { cell, cost }
    }

    fn pieces(&mut self, domain: &Domain) -> Vec<Piece> {
        let most = if domain.frame.variables().len() > 3 { 3 } else { 7 };
        (0..self.random.usize(1..most)).map(|_| self.piece(domain)).collect()
    }

    fn function(&mut self) -> Function {
        let pieces = self.pieces(&self.domain.clone());
        Function::lower_envelope(&self.domain, pieces, &Budget::unlimited()).unwrap()
    }

    /// Points of the domain: mixtures of one to three vertices of a piece, and so often on its faces.
    fn points(&mut self, pieces: &[Piece]) -> Vec<Row> {
        let mut points = Vec::new();
        for _ in 0..40 {
            let cell = self.random.choice(pieces).map_or(&self.domain.cell, |piece| &piece.cell);
            let vertices: Vec<&Row> = cell.vertices().collect();
            let mut point = vertices[self.random.usize(..vertices.len())].clone();
            for _ in 0..self.random.usize(..4) {
                let (share, other) = (self.random.i64(1..4).into(), vertices[self.random.usize(..vertices.len())]);
                point = Row::combination(&Rational::ONE, &point, &share, other);
            }
            points.push(point);
        }
        points.retain(|point| self.domain.cell.contains(point));
        points
    }
}

fn least(pieces: &[Piece], point: &Row) -> Value {
    let holding = pieces.iter().filter(|piece| piece.cell.contains(point));
    holding.map(|piece| piece.cost.at(point)).min().unwrap_or(Value::PositiveInfinity)
}

/// Also checks that some piece holds the point, and that all which do agree.
#[track_caller]
fn assert_value(function: &Function, point: &Row, expected: &Value) {
    assert_eq!(function.at(point), *expected);
    for piece in function.pieces().iter().filter(|piece| piece.cell.contains(point)) {
        assert_eq!(piece.cost.at(point), *expected);
    }
}

#[test]
fn zone_operations_match_their_definitions() {
    for seed in 0..400 {
        let (mut random, clocks) = (Rng::with_seed(seed), 1 + seed as usize % 3);
        let (first, second) = (zone(&mut random, clocks), zone(&mut random, clocks));
        let resets: ClockSet = ClockId::all(clocks).filter(|_| random.bool()).collect();
        let (both, outside, hull) = (first.intersection(&second), first.difference(&second), first.hull(&second));
        let (future, past) = (first.clone().future(), first.clone().past());
        let (after, before) = (first.clone().reset(resets), first.clone().before_resets(&resets.into()));
        assert_eq!(first.includes(&second), second.difference(&first).is_empty());
        for _ in 0..12 {
            let at = valuation(&mut random, clocks);
            let (in_first, in_second) = (first.contains(&at), second.contains(&at));
            assert_eq!(both.as_ref().is_some_and(|both| both.contains(&at)), in_first && in_second);
            assert_eq!(outside.iter().filter(|part| part.contains(&at)).count(), usize::from(in_first && !in_second));
            assert!(hull.contains(&at) || !(in_first || in_second));
            let shifted = |by: i64| at.iter().map(|x| x + Rational::new(by, 12)).collect::<Vec<_>>();
            assert_eq!(past.contains(&at), (0..=48).any(|by| first.contains(&shifted(by))));
            assert_eq!(future.contains(&at), (-48..=0).any(|by| first.contains(&shifted(by))));
            let mut reset = at.clone();
            resets.iter().for_each(|clock| reset[clock.index()] = Rational::ZERO);
            assert_eq!(before.as_ref().is_some_and(|before| before.contains(&at)), first.contains(&reset));
            assert_eq!(after.contains(&reset), first.intersection(&Zone::point(&reset).freed(resets)).is_some());
        }
    }
}

#[test]
fn a_domain_holds_the_valuations_of_its_zone() {
    for Case { mut random, domain, .. } in Case::all(300) {
        for _ in 0..20 {
            let point = domain.frame.point(&valuation(&mut random, domain.zone.clock_count()));
            assert_eq!(domain.cell.contains(&point), domain.zone.contains(&domain.frame.valuation(&point)));
        }
    }
}

#[test]
fn cutting_and_subtracting_keep_the_right_points() {
    for mut case in Case::all(600) {
        let domain = case.domain.clone();
        let (pieces, border) = ([case.piece(&domain), case.piece(&domain)], case.halfspace(&domain));
        let [first, second] = [&pieces[0].cell, &pieces[1].cell];
        let (cut, both, mut outside) = (first.clone().cut(&border), first.intersection(second), Vec::new());
        match &both {
            Some(both) => first.clone().subtract(both, &mut outside),
            None => outside.push(first.clone()),
        }
        assert_eq!(first.lies_in(&border), first.clone().cut(&border.complement()).is_none());
        assert_eq!(second.includes(first), outside.is_empty());
        for point in case.points(&pieces) {
            let holds = |cell: &Option<Cell>| cell.as_ref().is_some_and(|cell| cell.contains(&point));
            let (in_first, in_second) = (first.contains(&point), second.contains(&point));
            assert_eq!(holds(&cut), in_first && border.contains(&point));
            assert_eq!(holds(&both), in_first && in_second);
            assert_eq!(
                outside.iter().filter(|part| part.contains(&point)).count(),
                usize::from(in_first && !in_second)
            );
        }
    }
}

#[test]
fn rows_of_any_length_and_size_agree_with_rationals() {
    let mut random = Rng::with_seed(0);
    for _ in 0..3000 {
        let (length, bits) = (random.usize(2..12), [3, 29, 31, 58, 59, 61, 62][random.usize(..7)]);
        let mut number = || Rational::from(random.i64(-1..=1) * (1 << bits) + random.i64(-2..=2) * random.i64(0..=1));
        let [left, right]: [Vec<Rational>; 2] = [(); 2].map(|()| (0..length).map(|_| number()).collect());
        let (a, b, rows) = (number(), number(), [&left, &right].map(|entries| Row::from_rationals(entries)));
        let entries = |row: usize| (0..length).map(|index| rows[row].entry(index)).collect::<Vec<_>>();
        let pairs = || entries(0).into_iter().zip(entries(1));
        let dot: Rational = pairs().map(|(left, right)| left * right).sum();
        assert_eq!((rows[0].sign_at(&rows[1]), rows[0].dot(&rows[1])), (dot.sign(), dot));
        let sum: Vec<Rational> = pairs().map(|(left, right)| &a * left + &b * right).collect();
        assert_eq!(Row::combination(&a, &rows[0], &b, &rows[1]), Row::from_rationals(&sum));
        // A row keeps the direction of its entries.
        let scale = left.iter().position(|entry| !entry.is_zero()).map_or(Rational::ONE, |i| &left[i] / &entries(0)[i]);
        assert!(scale.is_positive() && entries(0).iter().zip(&left).all(|(entry, given)| entry * &scale == *given));
    }
}

#[test]
fn a_box_of_ten_clocks_has_its_corners_in_machine_words() {
    let cell = Domain::new(cube(10)).cell;
    assert_eq!((cell.halfspaces().len(), cell.vertices().count()), (20, 1 << 10));
    assert!(cell.vertices().all(|vertex| vertex.words().is_some()));
}

#[test]
fn a_cell_may_have_more_borders_than_a_word_has_bits() {
    let tangent = |k: i64| Halfspace::closed(Row::from_rationals(&[0, k * k, -200 * k, 10_000].map(Rational::from)));
    let tangents: Vec<Halfspace> = (1..=150).map(tangent).collect();
    let cell = Domain::new(cube(2)).cell.cut_by(&tangents).unwrap();
    // The tangents of y = x², the bottom, the left side and the top.
    assert_eq!((cell.halfspaces().len(), cell.vertices().count()), (153, 153));
}

#[test]
fn the_envelope_is_the_least_piece() {
    for mut case in Case::all(600) {
        let pieces = case.pieces(&case.domain.clone());
        let envelope = Function::lower_envelope(&case.domain, pieces.clone(), &Budget::unlimited()).unwrap();
        for point in [case.points(&pieces), case.points(envelope.pieces())].concat() {
            assert_value(&envelope, &point, &least(&pieces, &point));
        }
    }
}

#[test]
fn min_max_sum_and_comparison_are_pointwise() {
    let budget = Budget::unlimited();
    for mut case in Case::all(250) {
        let (f, g, domain) = (case.function(), case.function().negated(), case.domain.clone());
        let (min, max) = (f.min(&g, &domain, &budget).unwrap(), f.max(&g, &domain, &budget).unwrap());
        let finite = |f: &Function| {
            let [low, high] = [-3, 3].map(|c| Function::uniform(&domain, Cost::constant(&Rational::from(c).into())));
            f.min(&high, &domain, &budget).unwrap().max(&low, &domain, &budget).unwrap()
        };
        let (left, right) = (finite(&f), finite(&g).plus(&Rational::new(1, 3)));
        let (sum, excess) = (left.sum(&right, &domain, &budget).unwrap(), f.excess_over(&g, &domain, &budget).unwrap());
        assert_eq!(f.exceeds(&g, &domain, &budget), Ok(!excess.is_empty()));
        assert_eq!(min.exceeds(&max, &domain, &budget), Ok(false));
        for point in case.points(&[f.pieces(), g.pieces(), min.pieces(), max.pieces()].concat()) {
            let (a, b) = (f.at(&point), g.at(&point));
            assert_value(&min, &point, (&a).min(&b));
            assert_value(&max, &point, (&a).max(&b));
            assert_value(&sum, &point, &left.at(&point).plus(right.at(&point).finite().unwrap()));
            assert_eq!(excess.iter().any(|piece| piece.cell.contains(&point)), a > b);
        }
    }
}

/// The infimum over the delays from `from` into one piece, by the interval of those delays.
fn best_delay_into(piece: &Piece, frame: &Frame, from: &[Rational], rate: &Rational) -> Option<Value> {
    let after = |delay: &Rational| frame.point(&from.iter().map(|x| x + delay).collect::<Vec<_>>());
    let mut ends = vec![Rational::ZERO];
    for border in piece.cell.halfspaces().iter().filter(|border| !border.form.slope().is_zero()) {
        let start = after(&Rational::ZERO);
        ends.push(-border.form.dot(&start) / start.entry(row::CONSTANT) / border.form.slope());
    }
    ends.retain(|end| !end.is_negative());
    ends.sort();
    let total = |delay: &Rational| piece.cost.at(&after(delay)).plus(&(delay * rate));
    let between =
        ends.windows(2).filter(|pair| piece.cell.contains(&after(&((&pair[0] + &pair[1]) / Rational::from(2)))));
    let beyond = ends.last()? + Rational::ONE;
    if piece.cell.contains(&after(&beyond)) && total(&beyond) < total(ends.last()?) {
        return Some(Value::NegativeInfinity);
    }
    let last = ends.last().filter(|_| piece.cell.contains(&after(&beyond)));
    between.flatten().chain(last).chain(ends.iter().filter(|end| piece.cell.contains(&after(end)))).map(total).min()
}

#[test]
fn the_best_delay_is_the_infimum_along_the_ray() {
    for mut case in Case::all(900) {
        let entry = case.domain.clone();
        let (future, cube) = (entry.zone.clone().future(), cube(entry.zone.clock_count()));
        let future = Domain::new(if cube.includes(&entry.zone) { future.intersection(&cube).unwrap() } else { future });
        if future.frame.fixes_a_clock() {
            continue;
        }
        let mut pieces = case.pieces(&future);
        if case.random.u8(..3) == 0 {
            // A continuous function, whose pieces share whole faces.
            let dimension = future.frame.variables().len();
            let cost = |case: &mut Case| Cost::from_terms(terms(&mut case.random, dimension, case.huge));
            pieces = (0..5).map(|_| Piece { cell: future.cell.clone(), cost: cost(&mut case) }).collect();
        }
        if case.random.u8(..3) > 0 {
            pieces = Function::lower_envelope(&future, pieces, &Budget::unlimited()).unwrap().pieces().to_vec();
        }
        let (to_entry, mut found) = (entry.frame.pull_back(&Resets::NONE, &future.frame), Vec::new());
        let rate = Rational::new(case.random.i64(-4..=4), 2);
        Waiting { entry: &entry, to_entry: &to_entry, rate: rate.clone() }.candidates(&pieces, &mut found);
        for point in [case.points(&found), case.points(&[])].concat() {
            let from = entry.frame.valuation(&point);
            let best = pieces.iter().filter_map(|piece| best_delay_into(piece, &future.frame, &from, &rate)).min();
            assert_eq!(least(&found, &point), best.unwrap_or(Value::PositiveInfinity));
        }
    }
}

#[test]
fn pulling_back_across_resets_reads_the_reset_valuation() {
    for mut case in Case::all(300) {
        let (before, clocks) = (case.domain.clone(), case.domain.zone.clock_count());
        let resets: ClockSet = ClockId::all(clocks).filter(|_| case.random.bool()).collect();
        let after = Domain::new(before.zone.clone().reset(resets).hull(&zone(&mut case.random, clocks)));
        let (piece, back) = (case.piece(&after), before.frame.pull_back(&resets.into(), &after.frame));
        for point in case.points(&[]) {
            let mut reset = before.frame.valuation(&point);
            resets.iter().for_each(|clock| reset[clock.index()] = Rational::ZERO);
            let image = after.frame.point(&reset);
            assert_eq!(piece.cost.substituted(&back).at(&point), piece.cost.at(&image));
            let inside = piece.cell.halfspaces().iter().all(|border| border.substituted(&back).contains(&point));
            assert_eq!(inside, piece.cell.contains(&image));
        }
    }
}

#[test]
fn functions_of_one_clock_agree_with_cells() {
    let (domain, budget) = (Domain::new(cube(1)), Budget::unlimited());
    let as_line =
        |f: &Function| LineFunction::from_pieces(f.pieces().iter().map(|piece| ClockPiece::new(piece, &domain.frame)));
    for seed in 0..500 {
        let mut case = Case { random: Rng::with_seed(seed), domain: domain.clone(), huge: false };
        let (f, g, rate) = (case.function(), case.function().negated(), Rational::from(case.random.i64(-2..=2)));
        let guard = constraint(&mut case.random, 1);
        let stretch = Stretch::new(&Bound::at_most(4.into()), [guard.clone()].into_iter());
        let (least, delayed) = (as_line(&f).min(&as_line(&g)), as_line(&g).best_delay(&rate));
        let part = stretch.map(|stretch| as_line(&f).weighed_on(&stretch, &rate)).unwrap_or_default();
        assert_eq!(Ok(as_line(&f).exceeds(&as_line(&g))), f.exceeds(&g, &domain, &budget));
        for point in case.points(&[f.pieces(), g.pieces()].concat()) {
            let at = domain.frame.valuation(&point);
            assert_eq!(least.at(&at[0]), f.at(&point).min(g.at(&point)));
            let best = g.pieces().iter().filter_map(|piece| best_delay_into(piece, &domain.frame, &at, &rate)).min();
            assert_eq!(Some(delayed.at(&at[0])), best);
            assert_eq!(
                part.at(&at[0]),
                if guard.holds(&at) { f.at(&point).plus(&rate) } else { Value::PositiveInfinity }
            );
        }
    }
}

#[test]
fn an_envelope_of_many_pieces_is_right_across_the_cuts_that_halve_it() {
    for (seed, clocks) in [(0, 2), (1, 2), (2, 3)] {
        let mut case = Case { random: Rng::with_seed(seed), domain: Domain::new(cube(clocks)), huge: false };
        let mut pieces = Vec::new();
        while pieces.len() < 700 {
            let corner = valuation(&mut case.random, clocks);
            let cell = Cell::simplex(&corner, Some(&Rational::ONE)).intersection(&case.domain.cell);
            let cost = Cost::from_terms(terms(&mut case.random, clocks, false));
            pieces.extend(cell.and_then(|cell| Piece { cell, cost }.within(&case.halfspace(&case.domain.clone()))));
        }
        let envelope = Function::lower_envelope(&case.domain, pieces.clone(), &Budget::unlimited()).unwrap();
        for point in (0..10).flat_map(|_| [case.points(&pieces), case.points(envelope.pieces())].concat()) {
            assert_value(&envelope, &point, &least(&pieces, &point));
        }
    }
}
