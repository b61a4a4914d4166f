//! `wtgc graph`: the game, or a stage of its analysis, in Graphviz's DOT language.

use clap::ValueEnum;

use crate::analysis::regions::{Decomposition, RegionError, RegionGame, Units};
use crate::analysis::{Bounded, Class, Classification, witness};
use crate::budget::{Budget, Interrupted};
use crate::cli::options::{ModelOptions, RunOptions};
use crate::cli::session::Session;
use crate::cli::{Exit, typed, watch};
use crate::diagnostic::{Code, Diagnostic};
use crate::game::EdgeId;
use crate::pipeline::Effort;
use crate::report::dot::{self, Picture};

/// Graphviz's layouts of larger graphs are slow, and too dense to follow.
const MOST_NODES: usize = 250;
const MOST_ARROWS: usize = 600;

/// The work that may go into the marks of a picture of the game, and into counting what will not be drawn.
const SIDE_WORK: u64 = 2_000_000;

const DEFAULT_DEPTH: u64 = 4;

#[derive(clap::Args)]
pub struct Arguments {
    /// What to draw
    #[arg(long, value_enum, default_value_t = Stage::Game)]
    stage: Stage,
    /// With --stage unfolding: stop after K moves of a component outside its kernel [default: 4]
    #[arg(long, value_name = "K", value_parser = typed::positive_count, allow_hyphen_values = true)]
    depth: Option<u64>,
    /// Print the graph even if it is too large to read
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    run: RunOptions,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Stage {
    /// Locations and edges
    Game,
    /// The region game that is reachable from the start
    Regions,
    /// Its corner-point abstraction
    Corners,
    /// Its semi-unfolding, for an almost-divergent game
    Unfolding,
}

pub fn run(Arguments { stage, depth, force, model, run }: Arguments) -> Exit {
    watch::run(model, run, move |session| {
        if depth.is_some() && stage != Stage::Unfolding {
            return Err(session.fail(Diagnostic::error(Code::WrongUsage, "`--depth` needs `--stage unfolding`")));
        }
        let bounded = session.prepare()?.for_classes().clone();
        session.pipeline.enter("drawing");
        let drawing = Drawing { session, units: Units::of(&bounded.model), bounded, force };
        let picture = if stage == Stage::Game { drawing.game()? } else { drawing.regions(stage, depth)? };
        drawing.check_size(picture.node_count(), picture.arrow_count())?;
        let text = picture.to_string();
        session.print(&text);
        session.set_json("dot", text.into());
        Ok(())
    })
}

struct Drawing<'a> {
    session: &'a Session,
    bounded: Bounded,
    units: Units,
    force: bool,
}

impl Drawing<'_> {
    fn refuse(&self, error: Diagnostic) -> Exit {
        self.session.fail(error);
        Exit::NoAnswer
    }

    fn too_large(&self, size: &str) -> Exit {
        let error = Diagnostic::error(Code::GraphTooLarge, format!("this graph is too large to read: it has {size}"))
            .with_note(format!("the limits are {MOST_NODES} nodes and {MOST_ARROWS} arrows"))
            .with_help("print it all the same with `--force`");
        self.refuse(error)
    }

    fn check_size(&self, nodes: usize, arrows: usize) -> Result<(), Exit> {
        let fits = self.force || (nodes <= MOST_NODES && arrows <= MOST_ARROWS);
        if fits { Ok(()) } else { Err(self.too_large(&format!("{nodes} nodes and {arrows} arrows"))) }
    }

    fn classify(&self, budget: &Budget) -> Classification {
        Classification::of(&self.bounded.game, &self.units, |_| true, budget)
    }

    fn game(&self) -> Result<Picture, Exit> {
        let model = &self.bounded.model;
        self.check_size(model.locations.len(), model.edges.len())?;
        let found = self.classify(&self.session.budget().with_work(SIDE_WORK));
        let has_kernel = found.class.is_some_and(|class| class != Class::Divergent);
        let kernel = has_kernel.then(|| self.kernel_edges().ok()).flatten().unwrap_or_default();
        Ok(dot::game(&self.bounded, self.session.document().source.text(), &kernel, found.evidence.first()))
    }

    fn kernel_edges(&self) -> Result<Vec<EdgeId>, RegionError> {
        let budget = self.session.budget().with_work(SIDE_WORK);
        let regions = RegionGame::build(&self.bounded.game, self.units.clone(), &budget)?;
        let transitions = Decomposition::of(&regions, &budget)?.kernel_transitions(&regions, &budget)?;
        Ok(transitions.into_iter().map(|transition| transition.edge).collect())
    }

    fn regions(&self, stage: Stage, depth: Option<u64>) -> Result<Picture, Exit> {
        let budget = self.session.budget();
        let regions =
            RegionGame::build(&self.bounded.game, self.units.clone(), budget).map_err(|error| match error {
                RegionError::TooMany => {
                    self.refuse(witness::too_many_regions(&self.bounded, &self.units, "to draw").diagnostic)
                }
                RegionError::Interrupted(reason) => reason.into(),
            })?;
        let budget = if self.force { budget.clone() } else { budget.with_work(SIDE_WORK) };
        self.draw(&regions, stage, depth.unwrap_or(DEFAULT_DEPTH), &budget).unwrap_or_else(|reason| match reason {
            Interrupted::OutOfWork => {
                Err(self.too_large(&format!("{} region states behind it", regions.state_count())))
            }
            Interrupted::Cancelled => Err(reason.into()),
        })
    }

    fn draw(
        &self,
        regions: &RegionGame,
        stage: Stage,
        depth: u64,
        budget: &Budget,
    ) -> Result<Result<Picture, Exit>, Interrupted> {
        let (parts, found) = (Decomposition::of(regions, budget)?, self.classify(budget));
        let witness = found.evidence.first();
        Ok(Ok(match stage {
            Stage::Unfolding if parts.class() == Class::NotAlmostDivergent => {
                self.session.pipeline.classify(&self.bounded, Effort::Full, None);
                let message = "only an almost-divergent game has a semi-unfolding, and this one is not";
                let help = "`--stage regions` draws its components and the witness";
                return Ok(Err(self.refuse(Diagnostic::error(Code::NoUnfolding, message).with_help(help))));
            }
            Stage::Unfolding => {
                dot::unfolding(regions, &parts, &parts.unfolding(regions, depth, budget)?, depth, witness)
            }
            Stage::Corners => dot::corners(regions, &parts, witness, budget)?,
            Stage::Game | Stage::Regions => dot::regions(regions, &parts, witness, budget)?,
        }))
    }
}
