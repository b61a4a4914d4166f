//! The stage that prepares a model for the values of all its configurations.

use std::sync::Arc;

use super::{Options, Pipeline, Stop};
use crate::analysis::{Bounded, Coverage};
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::game::product::{Extent, Product};

impl Pipeline {
    /// Compiles a model that [`Pipeline::prepare`] has accepted again, with the moves of unreachable valuations too.
    /// Also returns how many of its locations are to be listed: the later ones only serve such valuations.
    pub fn prepare_everywhere(&self, text: &str, options: &Options) -> Result<(Bounded, usize), Stop> {
        let (network, _) = self.translate(text, options)?;
        let product = self.within_limits(Product::of(&network, Extent::EveryValuation, &self.budget))?;
        let coverage = if product.every_valuation { Coverage::Everywhere } else { Coverage::Reachable };
        let bounded = self.bound(&Arc::new(product.game), coverage)?;
        if bounded.coverage == Coverage::Reachable {
            self.record([only_reachable()])?;
        }
        Ok((bounded, product.listed))
    }
}

fn only_reachable() -> Diagnostic {
    Diagnostic::new(Severity::Note, Code::ReachableOnly, "these values cover only the valuations that plays reach")
        .with_note("from some of the others, a move would be faulty or a clock would have no limit")
        .with_help("for one of the others, ask with `--at`")
}
