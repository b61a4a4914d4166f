//! Guesses a permutation that swaps two sets of points, by colour refinement. The caller must check the guess.

use rustc_hash::FxHashMap;

use super::shape::Shape;
use crate::budget::{Budget, Interrupted};

/// The finaliser of SplitMix64, on a combination of two numbers.
fn mix(one: u64, other: u64) -> u64 {
    let mut bits = one.rotate_left(23).wrapping_add(other).wrapping_add(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ bits >> 31
}

fn colour_of(shape: &Shape, colours: &[u64]) -> u64 {
    match shape {
        Shape::Label(label) => mix(1, *label as u64),
        Shape::Point(point) => mix(2, colours[*point]),
        Shape::List(parts) => parts.iter().fold(3, |all, part| mix(all, colour_of(part, colours))),
        Shape::Set(parts) => mix(4, parts.iter().fold(0, |all, part| colour_of(part, colours).wrapping_add(all))),
    }
}

/// Adds to each point of the shape the colour of all that stands around it.
fn spread(shape: &Shape, around: u64, colours: &[u64], next: &mut [u64]) {
    let around = mix(around, colour_of(shape, colours));
    match shape {
        Shape::Label(_) => {}
        Shape::Point(point) => next[*point] = next[*point].wrapping_add(around),
        Shape::List(parts) => {
            (0..).zip(parts).for_each(|(place, part)| spread(part, mix(around, place), colours, next))
        }
        Shape::Set(parts) => parts.iter().for_each(|part| spread(part, around, colours, next)),
    }
}

/// Tells points apart by their surroundings, until that tells no more.
pub fn refined(shape: &Shape, mut colours: Vec<u64>, budget: &Budget) -> Result<Vec<u64>, Interrupted> {
    let (size, mut count) = (shape.size() as u64, 0);
    loop {
        budget.spend(1 + size / 4)?;
        let mut next: Vec<u64> = colours.iter().map(|&colour| mix(5, colour)).collect();
        spread(shape, 0, &colours, &mut next);
        colours = next;
        if std::mem::replace(&mut count, classes(&colours).len()) >= count {
            return Ok(colours);
        }
    }
}

fn classes(colours: &[u64]) -> FxHashMap<u64, Vec<usize>> {
    let mut classes: FxHashMap<u64, Vec<usize>> = FxHashMap::default();
    colours.iter().enumerate().for_each(|(point, &colour)| classes.entry(colour).or_default().push(point));
    classes
}

/// A permutation of the points, under which the two sets would change places.
pub fn swap(
    shape: &Shape,
    colours: &[u64],
    sets: [&[usize]; 2],
    budget: &Budget,
) -> Result<Option<Vec<usize>>, Interrupted> {
    let marked = |marks: [u64; 2]| {
        let mut colours = colours.to_vec();
        sets.iter().zip(marks).for_each(|(set, mark)| set.iter().for_each(|&it| colours[it] = mix(colours[it], mark)));
        refined(shape, colours, budget).map(|colours| classes(&colours))
    };
    let (before, after, mut moved) = (marked([6, 7])?, marked([7, 6])?, vec![0; colours.len()]);
    for (colour, points) in before {
        let Some(images) = after.get(&colour).filter(|images| images.len() == points.len()) else { return Ok(None) };
        points.into_iter().zip(images).for_each(|(point, &image)| moved[point] = image);
    }
    Ok(Some(moved))
}
