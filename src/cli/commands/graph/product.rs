//! The stages that need the product.

use super::{FORCE, SIDE_WORK, Stage, refuse, too_large};
use crate::analysis::regions::{Decomposition, RegionError, RegionGame, Units};
use crate::analysis::{Bounded, Class, Classification, witness};
use crate::budget::{Budget, Interrupted};
use crate::cli::Exit;
use crate::cli::session::Session;
use crate::diagnostic::{Code, Diagnostic};
use crate::game::EdgeId;
use crate::pipeline::Effort;
use crate::report::graph::{self, Picture};

const DEFAULT_DEPTH: u64 = 4;

pub struct Drawing<'a> {
    session: &'a Session,
    bounded: Bounded,
    units: Units,
    force: bool,
}

impl Drawing<'_> {
    pub fn new(session: &Session, bounded: Bounded, force: bool) -> Drawing<'_> {
        Drawing { session, units: Units::of(&bounded.model), bounded, force }
    }

    fn classify(&self, budget: &Budget) -> Classification {
        Classification::of(&self.bounded.game, &self.units, |_| true, budget)
    }

    pub fn game(&self) -> Picture {
        let found = self.classify(&self.session.budget().with_work(SIDE_WORK));
        let has_kernel = found.class.is_some_and(|class| class != Class::Divergent);
        let kernel = has_kernel.then(|| self.kernel_edges().ok()).flatten().unwrap_or_default();
        graph::game(&self.bounded, self.session.document().source.text(), &kernel, found.evidence.first())
    }

    fn kernel_edges(&self) -> Result<Vec<EdgeId>, RegionError> {
        let budget = self.session.budget().with_work(SIDE_WORK);
        let regions = RegionGame::build(&self.bounded.game, self.units.clone(), &budget)?;
        let transitions = Decomposition::of(&regions, &budget)?.kernel_transitions(&regions, &budget)?;
        Ok(transitions.into_iter().map(|transition| transition.edge).collect())
    }

    pub fn regions(&self, stage: Stage, depth: Option<u64>) -> Result<Picture, Exit> {
        let budget = self.session.budget();
        let regions =
            RegionGame::build(&self.bounded.game, self.units.clone(), budget).map_err(|error| match error {
                RegionError::TooMany => {
                    refuse(self.session, witness::too_many_regions(&self.bounded, &self.units, "to draw").diagnostic)
                }
                RegionError::Interrupted(reason) => reason.into(),
            })?;
        let budget = if self.force { budget.clone() } else { budget.with_work(SIDE_WORK) };
        self.draw(&regions, stage, depth.unwrap_or(DEFAULT_DEPTH), &budget).unwrap_or_else(|reason| match reason {
            Interrupted::OutOfWork => {
                Err(too_large(self.session, &format!("{} region states behind it", regions.state_count()), FORCE))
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
                return Ok(Err(refuse(self.session, Diagnostic::error(Code::NoUnfolding, message).with_help(help))));
            }
            Stage::Unfolding => {
                graph::unfolding(regions, &parts, &parts.unfolding(regions, depth, budget)?, depth, witness)
            }
            Stage::Corners => graph::corners(regions, &parts, witness, budget)?,
            Stage::Automata | Stage::Game | Stage::Regions => graph::regions(regions, &parts, witness, budget)?,
        }))
    }
}
