//! Affine functions and linear constraints, written as one would by hand.

use std::collections::BTreeMap;

use crate::game::Clock;
use crate::geometry::{ClockConstraint, ClockId, LinearConstraint, Rational, Relation, Value};

/// `x + 1`, `3 - 2x`, `x/2 - y`, `+inf`.
pub fn affine(clocks: &[Clock], coefficients: &[Rational], constant: &Value) -> String {
    let Some(constant) = constant.finite() else { return constant.to_string() };
    let products = coefficients.iter().zip(clocks).filter(|(coefficient, _)| !coefficient.is_zero());
    let mut terms: Vec<(bool, String)> =
        products.map(|(factor, clock)| (factor.is_negative(), product(&factor.abs(), &clock.name))).collect();
    if terms.is_empty() || !constant.is_zero() {
        terms.push((constant.is_negative(), constant.abs().to_string()));
    }
    if let Some(positive) = terms.iter().position(|(is_negative, _)| !is_negative) {
        terms[..=positive].rotate_right(1);
    }
    let signed = terms.iter().enumerate().flat_map(|(index, (is_negative, term))| {
        [[["", "-"], [" + ", " - "]][index.min(1)][usize::from(*is_negative)], term]
    });
    signed.collect()
}

fn product(factor: &Rational, name: &str) -> String {
    let denominator = factor.denominator();
    let numerator = factor * &denominator;
    let is_a_word = name.chars().filter(|character| character.is_alphabetic()).count() > 1;
    let times = if numerator == Rational::ONE {
        String::new()
    } else {
        format!("{numerator}{}", if is_a_word { " * " } else { "" })
    };
    if denominator == Rational::ONE { format!("{times}{name}") } else { format!("{times}{name}/{denominator}") }
}

pub fn linear(ClockConstraint { plus, minus, bound }: &ClockConstraint, clock_count: usize) -> LinearConstraint {
    let factor = |clock| (i64::from(*plus == Some(clock)) - i64::from(*minus == Some(clock))).into();
    let relation = if bound.strict { Relation::Less } else { Relation::AtMost };
    LinearConstraint {
        coefficients: ClockId::all(clock_count).map(factor).collect(),
        relation,
        constant: bound.limit.clone(),
    }
}

/// The floor and the ceiling of a linear form.
type Ends = [Option<(Rational, Relation)>; 2];

/// `1 <= x < 3 && x - y == 1`. It is empty if there is no constraint.
pub fn conjunction<'a>(clocks: &[Clock], constraints: impl IntoIterator<Item = &'a LinearConstraint>) -> String {
    // A form has whole coefficients, of which the first is positive.
    let mut forms: BTreeMap<_, Ends> = BTreeMap::new();
    for constraint in constraints {
        let used: Vec<usize> = (0..clocks.len()).filter(|&clock| !constraint.coefficients[clock].is_zero()).collect();
        let Some(&first) = used.first() else { continue };
        let is_floor = constraint.coefficients[first].is_negative();
        let size = constraint.coefficients.iter().fold(Rational::ONE, |scale, factor| scale.clearing(factor));
        let scale = if is_floor { -size } else { size };
        let form: Vec<Rational> = constraint.coefficients.iter().map(|factor| factor * &scale).collect();
        let (limit, relation) = (&constraint.constant * &scale, constraint.relation);
        let ends = forms.entry((used.len(), used, form)).or_default();
        let mut tighten = |end: usize, sign: i64| {
            let looseness = |(limit, relation): &(Rational, Relation)| (limit * Rational::from(sign), *relation);
            ends[end] = ends[end].take().into_iter().chain([(limit.clone(), relation)]).min_by_key(looseness);
        };
        if is_floor || relation == Relation::Equal {
            tighten(0, -1);
        }
        if !is_floor || relation == Relation::Equal {
            tighten(1, 1);
        }
    }
    let less = |relation| if relation == Relation::Less { "<" } else { "<=" };
    let is_equation = |ends: &Ends| matches!(ends, [Some((low, _)), Some((high, _))] if low == high);
    let fixed = forms.iter().filter(|((count, _, _), ends)| *count == 1 && is_equation(ends));
    let fixed: Vec<usize> = fixed.map(|((_, used, _), _)| used[0]).collect();
    forms.retain(|(count, used, _), _| *count == 1 || !used.iter().all(|clock| fixed.contains(clock)));
    let comparisons = forms.into_iter().filter_map(|((_, _, form), ends)| {
        let sum = |factors: &[Rational]| affine(clocks, factors, &Rational::ZERO.into());
        // `x < y` reads better than `x - y < 0`.
        let has_sides =
            form.iter().any(Rational::is_negative) && ends.iter().flatten().all(|(limit, _)| limit.is_zero());
        let side = |sign: i64| -> Vec<Rational> {
            form.iter().map(|factor| (factor * Rational::from(sign)).max(Rational::ZERO)).collect()
        };
        let ends = ends.map(|end| {
            end.map(|(limit, relation)| (if has_sides { sum(&side(-1)) } else { limit.to_string() }, relation))
        });
        let form = if has_sides { sum(&side(1)) } else { sum(&form) };
        Some(match ends {
            [Some((low, _)), Some((high, _))] if low == high => format!("{form} == {low}"),
            [Some((low, from)), Some((high, to))] => format!("{low} {} {form} {} {high}", less(from), less(to)),
            [Some((low, from)), None] => format!("{form} {} {low}", less(from).replace('<', ">")),
            [None, Some((high, to))] => format!("{form} {} {high}", less(to)),
            [None, None] => return None,
        })
    });
    comparisons.collect::<Vec<_>>().join(" && ")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn clocks() -> [Clock; 2] {
        ["x", "wait"].map(|name| Clock { name: name.into(), bound: None, span: Default::default(), automaton: None })
    }

    fn numbers(texts: [&str; 2]) -> Vec<Rational> {
        texts.iter().map(|text| text.parse().unwrap()).collect()
    }

    #[test]
    fn a_function_opens_with_a_positive_term() {
        for (factors, constant, text) in [
            (["1", "0"], 1, "x + 1"),
            (["-2", "0"], 3, "3 - 2x"),
            (["-3/2", "2"], -1, "2 * wait - 3x/2 - 1"),
            (["-1", "0"], 0, "-x"),
            (["0", "0"], 0, "0"),
        ] {
            assert_eq!(affine(&clocks(), &numbers(factors), &Rational::from(constant).into()), text);
        }
    }

    #[test]
    fn bounds_on_one_form_are_chained() {
        let constraints = [
            (["-1", "1/2"], Relation::Less, 1),
            (["1", "0"], Relation::Less, 3),
            (["-1", "0"], Relation::AtMost, -1),
            (["0", "1"], Relation::Equal, 2),
        ];
        let constraints = constraints.map(|(factors, relation, constant)| LinearConstraint {
            coefficients: numbers(factors),
            relation,
            constant: constant.into(),
        });
        assert_eq!(conjunction(&clocks(), &constraints), "1 <= x < 3 && wait == 2 && 2x - wait > -2");

        let at_zero =
            |factors, relation| LinearConstraint { coefficients: numbers(factors), relation, constant: 0.into() };
        assert_eq!(conjunction(&clocks(), &[at_zero(["-1", "2"], Relation::Less)]), "x > 2 * wait");
        let origin = [["1", "0"], ["0", "1"], ["1", "-1"]].map(|factors| at_zero(factors, Relation::Equal));
        assert_eq!(conjunction(&clocks(), &origin), "x == 0 && wait == 0");
    }
}
