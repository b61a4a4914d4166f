//! Bounds the value of one kernel, given the weights of its exits. To stay in it for ever weighs `+inf`.
//!
//! The corner game, with the least or the greatest exit near each corner, brackets that value at any granularity, and
//! the bracket closes as the granularity grows. Exact sweeps from the coarsest upper bound often do better, sooner.

use rustc_hash::FxHashMap;

use super::choice::Choice;
use super::corner_game::{CornerValues, fits};
use super::exit::{Exit, level};
use super::graph::{Graph, Step};
use super::grid::Grid;
use super::interpolation::interpolate;
use super::side::Side;
use crate::budget::{Budget, Interrupted};
use crate::geometry::{Cost, Domain, Function, Rational, Value};

/// Exact sweeps stop once a function has outgrown the exits by this size for each sweep that is allowed.
const GROWTH_PER_SWEEP: u64 = 3;

/// Nodes that steps of the kernel join into one strongly connected part.
pub struct Kernel {
    pub members: Vec<Member>,
    places: FxHashMap<usize, usize>,
}

pub struct Member {
    pub choice: Choice,
    pub potential: Cost,
    /// Whether a play can get here other than by a step of this kernel.
    pub is_entry: bool,
    /// The members with a step of the kernel to this one.
    sources: Vec<usize>,
}

/// How hard to try.
#[derive(Clone, Copy, Debug)]
pub struct Precision {
    pub granularity: u64,
    /// With none, the corner game alone gives the bounds.
    pub sweeps: u64,
}

pub struct KernelBound {
    /// By member. Only those of the entries are worked out in full.
    pub functions: Vec<Function>,
    /// That of the corner game, or `None` if the functions are exact.
    pub granularity: Option<u64>,
}

impl Kernel {
    pub fn new(
        graph: &Graph,
        nodes: &[usize],
        is_entry: impl Fn(usize) -> bool,
        budget: &Budget,
    ) -> Result<Kernel, Interrupted> {
        let places = nodes.iter().enumerate().map(|(place, &node)| (node, place)).collect();
        let mut kernel = Kernel { members: Vec::with_capacity(nodes.len()), places };
        for &node in nodes {
            let (choice, corners) = (Choice::new(graph, node, budget)?, graph.potentials(node));
            let grid = Grid::new(graph.region(node), &choice.domain().frame, &graph.regions.units.time, 1);
            // Each corner rounds up one more coordinate, from the last to the first.
            let rises: Vec<Rational> = corners.windows(2).rev().map(|pair| &pair[1] - &pair[0]).collect();
            let potential = grid.affine(&grid.origin(), &corners[0], &rises);
            kernel.members.push(Member { choice, potential, is_entry: is_entry(node), sources: Vec::new() });
        }
        for (source, &node) in nodes.iter().enumerate() {
            let heads: Vec<usize> = graph.steps(node).filter_map(|step| kernel.place(step)).collect();
            heads.into_iter().for_each(|head| kernel.members[head].sources.push(source));
        }
        Ok(kernel)
    }

    pub fn nodes(&self) -> impl Iterator<Item = usize> + '_ {
        self.members.iter().map(|member| member.choice.node)
    }

    /// The member that a step of this kernel leads to. Every other step is an exit.
    pub fn place(&self, step: Step) -> Option<usize> {
        self.places.get(&step.head).copied().filter(|_| step.is_in_kernel)
    }

    /// By member, the best exit, where `after` gives the functions of the nodes that exits lead to.
    pub fn exits<'f>(
        &self,
        graph: &Graph,
        after: impl Fn(usize) -> &'f Function,
        budget: &Budget,
    ) -> Result<Vec<Function>, Interrupted> {
        let after = |step: Step| self.place(step).is_none().then(|| after(step.head));
        self.members.iter().map(|member| member.choice.best(graph, None, after, budget)).collect()
    }

    pub fn bound(
        &self,
        graph: &Graph,
        exits: &[Function],
        side: Side,
        precision: Precision,
        budget: &Budget,
    ) -> Result<KernelBound, Interrupted> {
        // Where every region is a point, the corner game is the kernel itself.
        let is_finite = self.members.iter().all(|member| member.dimension() == 0);
        let mut functions: Vec<Function> = if is_finite || precision.sweeps > 0 {
            self.bracket(graph, exits, Side::Upper, 1, |_| true, budget)?.into_iter().flatten().collect()
        } else {
            self.members.iter().map(|member| Function::uniform(member.domain(), side.trivial())).collect()
        };
        if is_finite {
            return Ok(KernelBound { functions, granularity: None });
        }
        if precision.sweeps > 0 {
            match self.descend(graph, exits, &mut functions, precision.sweeps, budget)? {
                None => return Ok(KernelBound { functions, granularity: None }),
                Some(level) if side == Side::Lower => self.cap(&mut functions, &level, budget)?,
                Some(_) => {}
            }
        }
        let granularity = self.affordable(graph, precision.granularity);
        let entries = self.bracket(graph, exits, side, granularity, |member| member.is_entry, budget)?;
        for ((member, function), interpolant) in self.members.iter().zip(&mut functions).zip(entries) {
            interpolant.map(|interpolant| side.tighten(function, interpolant, member.domain(), budget)).transpose()?;
        }
        Ok(KernelBound { functions, granularity: Some(granularity) })
    }

    /// The granularity, halved until the corner game is small enough.
    fn affordable(&self, graph: &Graph, granularity: u64) -> u64 {
        let mut halves = std::iter::successors(Some(granularity), |&finer| (finer > 1).then_some(finer / 2));
        halves.find(|&granularity| fits(graph, self.nodes(), granularity)).unwrap_or(1)
    }

    pub fn grids<'a>(&'a self, graph: &Graph<'a>, granularity: u64) -> Vec<Grid<'a>> {
        let grid = |member: &'a Member| {
            let region = graph.region(member.choice.node);
            Grid::new(region, &member.domain().frame, &graph.regions.units.time, granularity as i64)
        };
        self.members.iter().map(grid).collect()
    }

    /// A bound for each member that is wanted. A valuation and each corner of its 1/N-region can copy each other's
    /// steps, so its value is beyond that of every such corner, and hence beyond their interpolant.
    fn bracket(
        &self,
        graph: &Graph,
        exits: &[Function],
        side: Side,
        granularity: u64,
        is_wanted: impl Fn(&Member) -> bool,
        budget: &Budget,
    ) -> Result<Vec<Option<Function>>, Interrupted> {
        budget.spend(100 * self.members.len() as u64)?;
        let grids = self.grids(graph, granularity);
        let exit = |(place, member): (usize, &Member)| Exit::new(&exits[place], &member.potential, &grids[place], side);
        let exits: Vec<Exit> = self.members.iter().enumerate().map(exit).collect();
        let corners = CornerValues::solve(
            graph,
            &Vec::from_iter(self.nodes()),
            |step| self.place(step),
            &grids,
            |member, point| exits[member].near(point),
            budget,
        )?;
        let wanted = |place: usize| {
            is_wanted(&self.members[place]).then(|| self.interpolant(place, &grids[place], &corners, budget))
        };
        (0..self.members.len()).map(|place| wanted(place).transpose()).collect()
    }

    /// The values of the corner game on one member, with the potential put back.
    pub fn interpolant(
        &self,
        place: usize,
        grid: &Grid,
        corners: &CornerValues,
        budget: &Budget,
    ) -> Result<Function, Interrupted> {
        let member = &self.members[place];
        let value = |point: &[i64]| match member.potential.at(&grid.position(point)) {
            Value::Finite(potential) => corners.level(place, point).plus(&potential),
            infinite => infinite,
        };
        interpolate(grid, member.domain(), value, budget)
    }

    /// Lowers upper bounds by exact steps. Returns the least level to which one more step would lower some valuation.
    /// If there is none, the bounds are the value.
    fn descend(
        &self,
        graph: &Graph,
        exits: &[Function],
        bounds: &mut [Function],
        sweeps: u64,
        budget: &Budget,
    ) -> Result<Option<Value>, Interrupted> {
        let image = |place: usize, bounds: &[Function]| {
            let after = |step| self.place(step).map(|head| &bounds[head]);
            self.members[place].choice.best(graph, Some(&exits[place]), after, budget)
        };
        let mut is_stale = vec![true; self.members.len()];
        // Pieces and digits can double with each sweep, which must not keep the corner game from its turn.
        let given = self.members.iter().zip(exits).map(|(member, exit)| member.size(exit)).max().unwrap_or(0);
        let greatest_size = sweeps.saturating_mul(GROWTH_PER_SWEEP).saturating_add(given);
        'sweeps: for _ in 0..sweeps {
            for (place, member) in self.members.iter().enumerate() {
                if std::mem::take(&mut is_stale[place]) {
                    let image = image(place, bounds)?;
                    if Side::Upper.tighten(&mut bounds[place], image, member.domain(), budget)? {
                        member.sources.iter().for_each(|&source| is_stale[source] = true);
                    }
                    if member.size(&bounds[place]) > greatest_size {
                        break 'sweeps;
                    }
                }
            }
            if !is_stale.contains(&true) {
                return Ok(None);
            }
        }
        let mut levels = Vec::new();
        for (place, member) in self.members.iter().enumerate().filter(|(place, _)| is_stale[*place]) {
            for piece in bounds[place].excess_over(&image(place, bounds)?, member.domain(), budget)? {
                let level = level(&piece.cost, &member.potential, member.dimension());
                levels.extend(piece.cell.vertices().map(|vertex| level.at(vertex)));
            }
        }
        Ok(levels.into_iter().min())
    }

    /// Cuts the functions off at a level. No step of the kernel changes a level, so if no step lowers them below this
    /// one, they are then at most their image: a lower bound.
    fn cap(&self, functions: &mut [Function], level: &Value, budget: &Budget) -> Result<(), Interrupted> {
        for (member, function) in self.members.iter().zip(functions) {
            let ceiling = level.finite().map_or_else(|| Cost::constant(level), |level| member.potential.plus(level));
            Side::Upper.tighten(function, Function::uniform(member.domain(), ceiling), member.domain(), budget)?;
        }
        Ok(())
    }
}

impl Member {
    pub fn domain(&self) -> &Domain {
        self.choice.domain()
    }

    /// The number of pieces plus the bytes of the longest denominator.
    fn size(&self, function: &Function) -> u64 {
        let terms = function.pieces().iter().filter_map(|piece| piece.cost.terms(self.dimension())).flatten();
        let longest = terms.map(|term| term.denominator()).max().map_or(0, |most| most.to_big().numer().bits());
        function.pieces().len() as u64 + longest / 8
    }

    fn dimension(&self) -> usize {
        self.domain().frame.variables().len()
    }
}
