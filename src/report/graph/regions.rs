//! The region game and its corner-point abstraction.
//!
//! Waits are drawn as arrows of their own, since an arrow for each pair of a region and a later one would hide all
//! else. A state that is only waited through, with no edge enabled, is left out.

use rustc_hash::FxHashMap;

use super::{Arrow, ArrowKind, FrameKind, Mark, Node, Picture, Shape, arrow_kind, shape, words};
use crate::analysis::classes::Evidence;
use crate::analysis::regions::{Decomposition, RegionGame, StateId, Transition};
use crate::budget::{Budget, Interrupted};
use crate::game::EdgeId;
use crate::geometry::Rational;

/// What both pictures draw.
struct Layout<'a> {
    regions: &'a RegionGame<'a>,
    /// Sorted, each with the frame of its component.
    states: Vec<(StateId, Option<usize>)>,
    /// By state, and by the edge of a move or `None` for the wait.
    marks: FxHashMap<(StateId, Option<EdgeId>), Mark>,
}

impl<'a> Layout<'a> {
    fn new(
        regions: &'a RegionGame<'a>,
        parts: &Decomposition,
        witness: Option<&Evidence>,
        picture: &mut Picture,
        budget: &Budget,
    ) -> Result<Layout<'a>, Interrupted> {
        let mut layout = Layout { regions, states: Vec::new(), marks: FxHashMap::default() };
        let mut is_shown: Vec<bool> = regions.state_ids().map(|state| regions.moves(state).next().is_some()).collect();
        is_shown[StateId::START.index()] = true;
        regions
            .state_ids()
            .flat_map(|state| regions.moves(state))
            .for_each(|(_, target)| is_shown[target.index()] = true);

        let mut frames = FxHashMap::default();
        for state in regions.state_ids().filter(|state| is_shown[state.index()]) {
            let frame = parts.component_of(state).map(|component| {
                let new_frame = || picture.add_frame(FrameKind::Component, words::component(component));
                *frames.entry(parts.partition.of(state.index())).or_insert_with(new_frame)
            });
            layout.states.push((state, frame));
        }
        for transition in parts.kernel_transitions(regions, budget)? {
            layout.mark(transition, |mark| mark.kernel = true);
        }
        for transition in witness.iter().flat_map(|witness| witness.transitions(regions)) {
            layout.mark(transition, |mark| mark.witness = true);
        }
        Ok(layout)
    }

    fn mark(&mut self, transition: Transition, set: impl Fn(&mut Mark)) {
        let waits = std::iter::successors(Some(transition.source), |&state| self.regions.later(state));
        let waits = waits.take_while(|&state| state != transition.firing).map(|state| (state, None));
        for step in waits.chain([(transition.firing, Some(transition.edge))]) {
            set(self.marks.entry(step).or_default());
        }
    }

    fn index(&self, state: StateId) -> Option<usize> {
        self.states.binary_search_by_key(&state, |&(state, _)| state).ok()
    }

    /// The steps of a state that is shown, each with the state that it leads to and that state's index.
    fn steps(&self, state: StateId) -> impl Iterator<Item = (Option<EdgeId>, StateId, usize, Mark)> {
        let mut later = std::iter::successors(self.regions.later(state), |&state| self.regions.later(state));
        let wait = later.find(|&later| self.index(later).is_some()).map(|later| (None, later));
        let moves = self.regions.moves(state).map(|(edge, target)| (Some(edge), target));
        wait.into_iter().chain(moves).filter_map(move |(edge, target)| {
            Some((edge, target, self.index(target)?, self.marks.get(&(state, edge)).copied().unwrap_or_default()))
        })
    }

    fn shape(&self, state: StateId) -> Shape {
        shape(self.regions.game.location(self.regions.state(state).location))
    }
}

pub fn regions(
    regions: &RegionGame,
    parts: &Decomposition,
    witness: Option<&Evidence>,
    budget: &Budget,
) -> Result<Picture, Interrupted> {
    let mut picture = Picture { caption: vec!["the region game".to_owned()], starts: vec![0], ..Picture::default() };
    let layout = Layout::new(regions, parts, witness, &mut picture, budget)?;
    for (from, &(state, frame)) in layout.states.iter().enumerate() {
        budget.spend(10)?;
        picture.nodes.push(Node { shape: layout.shape(state), lines: words::state(regions, state), frame });
        for (edge, _, to, mark) in layout.steps(state) {
            let lines = edge.map_or(Vec::new(), |edge| words::edge(regions.game, edge));
            let kind = edge.map_or(ArrowKind::Wait, |edge| arrow_kind(regions.game, edge));
            picture.arrows.push(Arrow { from, to, lines, kind, mark });
        }
    }
    Ok(picture)
}

pub fn corners(
    regions: &RegionGame,
    parts: &Decomposition,
    witness: Option<&Evidence>,
    budget: &Budget,
) -> Result<Picture, Interrupted> {
    let (game, units) = (regions.game, &regions.units);
    let caption = "the corner game: each node is a region at one of its corners, and arrows show their weight";
    let mut picture = Picture { caption: vec![caption.to_owned()], ..Picture::default() };
    let layout = Layout::new(regions, parts, witness, &mut picture, budget)?;
    picture.starts.extend(0..=regions.region(StateId::START).dimension());

    let mut first_node = Vec::new();
    for &(state, frame) in &layout.states {
        budget.spend(10)?;
        first_node.push(picture.nodes.len());
        for corner in 0..=regions.region(state).dimension() {
            picture.nodes.push(Node {
                shape: layout.shape(state),
                lines: words::corner(regions, state, corner),
                frame,
            });
        }
    }
    for (&(state, _), &first) in layout.states.iter().zip(&first_node) {
        let mut add = |from: usize, to: usize, weight: &Rational, kind: ArrowKind, mark: Mark| {
            let lines = Vec::from_iter((!weight.is_zero()).then(|| weight.to_string()));
            picture.arrows.push(Arrow { from: first + from, to, lines, kind, mark });
        };
        let crossing = regions.corner_waits(state, state).find(|wait| wait.from != wait.to);
        let is_target = game.location(regions.state(state).location).is_target();
        let mut any_mark = Mark::default();
        for (edge, target, index, mark) in layout.steps(state) {
            any_mark = Mark { kernel: any_mark.kernel || mark.kernel, witness: any_mark.witness || mark.witness };
            for corner in 0..=regions.region(state).dimension() {
                if let Some(edge) = edge {
                    let landing = regions.region(state).landing(corner, regions.region(target));
                    add(corner, first_node[index] + landing, &game.edge(edge).weight, arrow_kind(game, edge), mark);
                } else if let Some(wait) = regions.corner_waits(state, target).find(|wait| wait.from == corner)
                    && crossing.as_ref().is_none_or(|crossing| crossing.from != corner)
                {
                    add(corner, first_node[index] + wait.to, &(wait.weight / &units.weight), ArrowKind::Wait, mark);
                }
            }
        }
        if let Some(wait) = crossing.filter(|_| !is_target) {
            add(wait.from, first + wait.to, &(wait.weight / &units.weight), ArrowKind::Wait, any_mark);
        }
    }
    Ok(picture)
}
