//! Numbers for people: the exact fraction, and a decimal beside it.

use crate::geometry::{Rational, Value};
use crate::solve::Interval;

const USUAL_PLACES: usize = 4;
const MOST_PLACES: usize = 40;
/// Longer bounds are shown as decimals alone.
const LONGEST_FRACTIONS: usize = 160;

#[derive(Clone, Copy)]
enum Rounding {
    Down,
    Nearest,
    Up,
}

/// `2`, `3/2 = 1.5`, `43/3 ≈ 14.3333` or `+inf`.
pub fn exact(value: &Value) -> String {
    let Some(number) = value.finite().filter(|number| !number.is_integer()) else { return value.to_string() };
    let places = places_to_show(&number.abs(), 100);
    let sign = if (number * power_of_ten(places)).is_integer() { '=' } else { '≈' };
    format!("{number} {sign} {}", decimal(number, places, Rounding::Nearest))
}

/// For a column: the fraction if it fits, or else a decimal, after `≈` unless it is exact. Whole numbers are never cut.
pub fn within(number: &Rational, width: usize) -> String {
    let (fraction, whole) = (number.to_string(), number.floor().to_string().len());
    let places = width.saturating_sub(whole + 1);
    if fraction.len() <= width || number.is_integer() {
        fraction
    } else if (number * power_of_ten(places)).is_integer() {
        decimal(number, places, Rounding::Nearest)
    } else {
        format!("≈{}", decimal(number, places.saturating_sub(1), Rounding::Nearest))
    }
}

/// A plain decimal, with about as many digits as a spreadsheet keeps.
pub fn for_spreadsheet(number: &Rational) -> String {
    decimal(number, if number.is_zero() { 0 } else { places_to_show(&number.abs(), 10_i64.pow(14)) }, Rounding::Nearest)
}

/// `[1/3, 2/3] ≈ [0.3333, 0.6667]`, where the second interval holds the first.
pub fn interval(bounds: &Interval) -> String {
    let (fractions, decimals) = (format!("[{}, {}]", bounds.lower, bounds.upper), rounded_interval(bounds));
    if fractions == decimals || fractions.len() > LONGEST_FRACTIONS.max(decimals.len()) {
        decimals
    } else {
        format!("{fractions} ≈ {decimals}")
    }
}

/// Decimals rounded outwards, with enough places that the rounding adds little to the width.
pub fn rounded_interval(bounds: &Interval) -> String {
    let width = bounds.width();
    let places = width.finite().filter(|width| width.is_positive()).map_or(USUAL_PLACES, |it| places_to_show(it, 10));
    let end = |value: &Value, rounding| value.finite().map_or(value.to_string(), |it| decimal(it, places, rounding));
    format!("[{}, {}]", end(&bounds.lower, Rounding::Down), end(&bounds.upper, Rounding::Up))
}

/// The places after which `size` counts at least `units` of the last one.
fn places_to_show(size: &Rational, units: i64) -> usize {
    (USUAL_PLACES..MOST_PLACES).find(|&places| size * power_of_ten(places) >= units.into()).unwrap_or(MOST_PLACES)
}

fn power_of_ten(exponent: usize) -> Rational {
    (0..exponent).fold(Rational::ONE, |power, _| power * Rational::from(10))
}

fn decimal(number: &Rational, places: usize, rounding: Rounding) -> String {
    let scaled = number * power_of_ten(places);
    let units = match rounding {
        Rounding::Down => scaled.floor(),
        Rounding::Nearest => (&scaled + Rational::new(1, 2)).floor(),
        Rounding::Up => scaled.ceil(),
    };
    let digits = format!("{:0>width$}", units.abs().to_string(), width = places + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let fraction = if units == scaled { fraction.trim_end_matches('0') } else { fraction };
    let sign = if units.is_negative() { "-" } else { "" };
    if fraction.is_empty() { format!("{sign}{whole}") } else { format!("{sign}{whole}.{fraction}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value(text: &str) -> Value {
        Value::Finite(text.parse().unwrap())
    }

    #[test]
    fn a_decimal_says_whether_it_is_exact() {
        for (number, shown) in [
            ("-7", "-7"),
            ("43/3", "43/3 ≈ 14.3333"),
            ("-2/3", "-2/3 ≈ -0.6667"),
            ("-19/2", "-19/2 = -9.5"),
            ("1/3000000", "1/3000000 ≈ 0.000000333"),
        ] {
            assert_eq!(exact(&value(number)), shown);
        }
        assert_eq!(exact(&Value::PositiveInfinity), "+inf");
    }

    #[test]
    fn bounds_are_rounded_outwards() {
        let shown = |lower, upper| interval(&Interval { lower, upper });
        assert_eq!(shown(value("-1/3"), value("1/3")), "[-1/3, 1/3] ≈ [-0.3334, 0.3334]");
        assert_eq!(shown(value("2/3"), Value::PositiveInfinity), "[2/3, +inf] ≈ [0.6666, +inf]");
        assert_eq!(shown(value("0"), value("1")), "[0, 1]");
        assert_eq!(shown(value("0.222222"), value("2/9")), "[111111/500000, 2/9] ≈ [0.222222, 0.22222223]");
    }
}
