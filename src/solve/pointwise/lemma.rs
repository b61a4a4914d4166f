//! What is known of a node: convex sets of valuations with a height, which bounds the value there.

use crate::game::Player;
use crate::geometry::{Cell, Cost, Domain, Extent, Halfspace, Piece, Row, Value};

/// The lemmas of one player at one node. Min's hold heights that are at least the value, and Max's heights that are at
/// most the value. So no border limits the height from the other side, and those that limit it are closed.
#[derive(Default)]
pub struct Lemmas {
    /// Each list cuts a lemma out of the node's domain.
    borders: Vec<Box<[Halfspace]>>,
    extents: Vec<Extent>,
}

impl Lemmas {
    pub fn count(&self) -> usize {
        self.borders.len()
    }

    pub fn borders(&self, lemma: usize) -> &[Halfspace] {
        &self.borders[lemma]
    }

    /// The lemmas from `first` on that may meet an extent, newest first.
    pub fn near(&self, first: usize, extent: &Extent) -> impl Iterator<Item = usize> {
        (first..self.count()).rev().filter(|&lemma| self.extents[lemma].meets(extent))
    }

    /// Keeps only the halfspaces that matter. They must hold `point` at some height. Returns the work done.
    pub fn add(&mut self, domain: &Domain, halfspaces: Vec<Halfspace>, point: &Row) -> u64 {
        let count = halfspaces.len();
        let (mut limits, sides): (Vec<_>, Vec<_>) = halfspaces.into_iter().partition(|it| it.form.limits_height());
        let base = domain.cell.roomy_copy().cut_by(&sides).expect("the lemma holds the point");
        let mut borders: Vec<Halfspace> =
            base.halfspaces().iter().filter(|side| !domain.cell.halfspaces().contains(side)).cloned().collect();
        self.extents.push(domain.extent(&base));
        let mut vertices = base.vertices().count();
        limits.iter_mut().for_each(|limit| limit.strict = false);
        // With the limits that are tight at the point first, most others cut nothing.
        limits.sort_by_cached_key(|limit| limit.form.dot(point) / limit.form.steepness().abs());
        match &limits[..] {
            [first, others @ ..] if !others.is_empty() => {
                let lemma: Cell = base.prism(first.clone()).cut_by(others).expect("some height is past all limits");
                borders.extend(lemma.halfspaces().iter().filter(|border| border.form.limits_height()).cloned());
                vertices = lemma.vertices().count();
            }
            _ => borders.append(&mut limits),
        }
        let work = 2 * count + vertices * (count + borders.len() * (8 + vertices / 8)) / 16;
        self.borders.push(borders.into());
        work as u64
    }

    /// Adds what a piece of the exact value says for a player, if anything.
    pub fn add_piece(&mut self, domain: &Domain, piece: &Piece, player: Player) {
        let limit = match (&piece.cost, player) {
            (Cost::Affine(row), Player::Min) => Some(row.with_negated_numerator()),
            (Cost::Affine(row), Player::Max) => Some(row.with_negated_numerator().negated()),
            (Cost::NegativeInfinity, Player::Min) | (Cost::PositiveInfinity, Player::Max) => None,
            _ => return,
        };
        let halfspaces = piece.cell.halfspaces().iter().cloned().chain(limit.map(Halfspace::closed));
        self.add(domain, halfspaces.collect(), &piece.cell.inner_point());
    }

    /// The best bound that the lemmas of this player give at a point without height.
    pub fn bound(&self, point: &Row, player: Player) -> Value {
        let holds = |border: &Halfspace| border.form.limits_height() || border.contains(point);
        let limits = self.borders.iter().filter(|borders| borders.iter().all(holds)).map(|borders| {
            let limits = borders.iter().filter(|border| border.form.limits_height());
            limits.map(|limit| Value::Finite(limit.form.height_at(point)))
        });
        let (low, high) = (|| Value::NegativeInfinity, || Value::PositiveInfinity);
        match player {
            Player::Min => limits.map(|heights| heights.fold(low(), Value::max)).fold(high(), Value::min),
            Player::Max => limits.map(|heights| heights.fold(high(), Value::min)).fold(low(), Value::max),
        }
    }
}

/// By node, and then by player.
pub type Knowledge = [[Lemmas; 2]];
