//! Resets to other values than 0, against a game whose locations remember by how much each clock is behind.

use indexmap::IndexSet;

use super::*;
use crate::analysis::Classification;
use crate::analysis::regions::Units;
use crate::game::{Edge, Location, LocationId};
use crate::solve::testing::with_high_resets;

fn shift(constraints: &mut [ClockConstraint], offsets: &[Rational]) {
    constraints.iter_mut().for_each(|constraint| constraint.bound.limit -= &constraint.difference(offsets));
}

fn shift_weight(last: &mut FinalWeight, offsets: &[Rational]) {
    match last {
        FinalWeight::Constant(_) => {}
        FinalWeight::Affine { coefficients, constant } => {
            coefficients.iter().zip(offsets).for_each(|(coefficient, offset)| *constant += &(coefficient * offset));
        }
        FinalWeight::Sum(terms) | FinalWeight::Min(terms) | FinalWeight::Max(terms) => {
            terms.iter_mut().for_each(|term| shift_weight(term, offsets));
        }
        FinalWeight::If { guard, then, otherwise } => {
            guard.iter_mut().for_each(|all| shift(all, offsets));
            [then, otherwise].into_iter().for_each(|branch| shift_weight(branch, offsets));
        }
    }
}

fn with_offsets(game: &Game) -> Game {
    let mut places = IndexSet::<_>::from_iter([(game.start.location, vec![Rational::ZERO; game.clocks.len()])]);
    let (mut locations, mut edges) = (Vec::new(), Vec::new());
    while let Some((id, offsets)) = places.get_index(locations.len()).cloned() {
        let mut location = Location { invariant: game.invariant(id).collect(), ..game.location(id).clone() };
        shift(&mut location.invariant, &offsets);
        if let LocationKind::Target(last) = &mut location.kind {
            shift_weight(last, &offsets);
        }
        for mut edge in game.outgoing(id).map(|edge| game.edge(edge).clone()) {
            let mut next = offsets.clone();
            edge.resets.apply(&mut next);
            shift(&mut edge.guard, &offsets);
            let target = LocationId(places.insert_full((edge.target, next)).0 as u32);
            edges.push(Edge {
                source: LocationId(locations.len() as u32),
                target,
                resets: edge.resets.clocks().into(),
                ..edge
            });
        }
        locations.push(location);
    }
    let start = crate::game::Configuration { location: LocationId(0), ..game.start.clone() };
    Game::new(game.clocks.clone(), locations, edges, start, game.network.clone())
}

#[test]
fn a_reset_to_a_constant_is_a_reset_to_zero_with_an_offset() {
    let mut exact = 0;
    for seed in (0..200).filter(|seed| seed % 5 > 0) {
        let direct = with_high_resets(game(&tiny_model(seed)), seed);
        let encoded = with_offsets(&direct);
        let method = if seed % 3 == 0 { Method::Unfold } else { Method::Iterate };
        let found = ask(&direct, &Question { precision: Some(Rational::new(1, 10)), method, ..Question::default() });
        let expected = bounds(&encoded);
        assert!(found.lower <= expected.upper && expected.lower <= found.upper, "seed {seed}");
        exact += u32::from(found.is_exact() && expected.is_exact());

        let classes = |game: &Game| {
            let found = Classification::of(game, &Units::of(&direct), |_| true, &Budget::unlimited());
            (found.class, found.per_cycle_class)
        };
        assert_eq!(classes(&direct), classes(&encoded), "seed {seed}");
    }
    assert!(exact > 110, "{exact}");
}
