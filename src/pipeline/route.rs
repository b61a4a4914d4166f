//! Which solver takes a model, and how much of the product is written out for it.

use std::sync::Arc;

use super::repair::Input;
use super::{Options, Pipeline, Stop};
use crate::analysis::{self, Bounded, Coverage};
use crate::budget::Interrupted;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::game::product::{Extent, Product};
use crate::geometry::Rational;
use crate::model::{Fault, Network, Rules};
use crate::search::{self, Decline};
use crate::solve::{Interval, Method, Obstacle, Progress, Proof, Question};

/// For bounding the clocks of a product that only the class needs. More gives the class of larger models, and holds up
/// their first bounds.
const WORK_FOR_BOUNDS: u64 = 300_000;
/// For each stage on the product of a model in the core language whose strategy is wanted, since a file of version 1
/// needs that product. It covers what the release that wrote only those solved in a second; more holds up the search.
pub(super) const WORK_FOR_VERSION_1: u64 = 3_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Route {
    /// The paper's algorithms, on the whole product.
    Product,
    OnePlayer,
    TwoPlayers,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Value,
    Strategy,
}

/// A model that is ready for its solver.
#[derive(Clone, Debug)]
pub struct Prepared {
    pub network: Arc<Network>,
    /// The product, if it is small or the route needs it.
    pub bounded: Option<Bounded>,
    pub route: Route,
}

impl From<Bounded> for Prepared {
    fn from(bounded: Bounded) -> Prepared {
        Prepared { network: bounded.model.network.clone(), bounded: Some(bounded), route: Route::Product }
    }
}

impl Prepared {
    /// The same model, for a horizon that was not known when it was prepared.
    pub fn within(self, horizon: Option<u64>) -> Prepared {
        if horizon.is_some() { Prepared { route: Route::Product, ..self } } else { self }
    }

    /// The same model, for a question that was not known when it was prepared.
    pub fn for_question(&self, question: &Question) -> Prepared {
        let route = match Route::of(&self.network, question).0 {
            Route::TwoPlayers if self.network.rules == Rules::Core && self.bounded.is_some() => Route::Product,
            route => route,
        };
        Prepared { route, ..self.clone() }
    }
}

impl Route {
    /// The route for a model of any size, and the reason for it.
    fn of(network: &Network, question: &Question) -> (Route, &'static str) {
        match question.method {
            _ if question.horizon.is_some() => (Route::Product, "there is a horizon"),
            Method::Iterate | Method::Unfold => (Route::Product, "it was asked for"),
            Method::Auto | Method::Search => match search::suits(network) {
                Ok(()) => (Route::OnePlayer, "Max has no move and no weight is negative"),
                Err(Decline::NegativeWeight) => (Route::Product, Decline::NegativeWeight.reason()),
                Err(decline) => match search::games::suits(network) {
                    Ok(()) => (Route::TwoPlayers, decline.reason()),
                    Err(decline) => (Route::Product, decline.reason()),
                },
            },
        }
    }

    fn name(self) -> &'static str {
        match self {
            Route::Product => "the whole product",
            Route::OnePlayer => "search for one player",
            Route::TwoPlayers => "search for two players",
        }
    }
}

impl Pipeline {
    /// All that comes before the value of the start. For a search, faults and warnings get a fixed count of work.
    pub fn prepare_for(
        &self,
        text: &str,
        options: &Options,
        question: &Question,
        purpose: Purpose,
    ) -> Result<Prepared, Stop> {
        self.input.get_or_init(|| Input::worth_keeping(text, options));
        let (network, warnings) = self.translate(text, options)?;
        let (route, reason) = self.route(&network, question)?;
        if route == Route::Product {
            self.note_route(route, reason);
            let product = self.within_limits(Product::of(&network, Extent::Reachable, &self.budget))?;
            return Ok(self.bound(&self.inspect(product, warnings, options, false)?, Coverage::Reachable)?.into());
        }
        let is_plain = network.rules == Rules::Core && question.method == Method::Auto;
        let brief = Product::of(&network, Extent::Brief, &self.budget);
        let is_small = !matches!(brief, Err(Fault::TooManyStates(_)));
        let product = match is_small || !is_plain || purpose == Purpose::Value {
            true => brief,
            false => Product::of(&network, Extent::Reachable, &self.budget.with_work(WORK_FOR_VERSION_1)),
        };
        if matches!(product, Err(Fault::TooManyStates(_)))
            || !is_small && matches!(product, Err(Fault::Interrupted(Interrupted::OutOfWork)))
        {
            self.record(warnings.into_iter().chain([unchecked()]))?;
            self.note_route(route, reason);
            return Ok(Prepared { network, bounded: None, route });
        }
        let product = self.within_limits(product)?;
        let game = self.inspect(product, warnings, options, network.rules != Rules::Core)?;
        // A table for the whole product covers every state, and only bounding finds the waits that these rules forbid.
        if is_small && is_plain && (route == Route::TwoPlayers || purpose == Purpose::Strategy) {
            self.note_route(Route::Product, "it is small");
            return Ok(self.bound(&game, Coverage::Reachable)?.into());
        }
        self.note_route(route, reason);
        let work = if is_small { WORK_FOR_BOUNDS } else { WORK_FOR_VERSION_1 };
        let bounded = match analysis::bounded(&game, Coverage::Reachable, &self.budget.with_work(work)) {
            Err(Interrupted::OutOfWork) => None,
            bounded => Some(self.admit(bounded?)?),
        };
        Ok(Prepared { network, bounded, route })
    }

    /// Also reports the bound that needs no solver, so that a run that meets a limit has it.
    fn route(&self, network: &Network, question: &Question) -> Result<(Route, &'static str), Stop> {
        let (route, reason) = Route::of(network, question);
        if route != Route::Product || search::games::suits(network).is_ok() {
            let interval = Interval { lower: Rational::ZERO.into(), ..Interval::UNKNOWN };
            self.observe(Progress { phase: "compiling", interval, proof: Proof::NoNegativeWeight });
        } else if question.method == Method::Search {
            self.outcome().obstacle = Some(Obstacle::NegativeWeight);
            return Err(Stop::NoAnswer);
        }
        Ok((route, reason))
    }

    pub(super) fn note_route(&self, route: Route, reason: &str) {
        let statistics = &mut self.outcome().statistics;
        statistics.retain(|(name, _)| *name != "method");
        statistics.insert(0, ("method", format!("{}, as {reason}", route.name())));
    }

    /// The whole product, which is written out now if it has not been.
    pub fn complete<'a>(&'a self, prepared: &'a Prepared) -> Result<&'a Bounded, Stop> {
        if let Some(bounded) = prepared.bounded.as_ref().or(self.completed.get()) {
            return Ok(bounded);
        }
        let product = self.within_limits(Product::of(&prepared.network, Extent::Reachable, &self.budget))?;
        let bounded = self.bound(&self.admit_product(product)?, Coverage::Reachable)?;
        Ok(self.completed.get_or_init(|| bounded))
    }
}

fn unchecked() -> Diagnostic {
    Diagnostic::new(
        Severity::Note,
        Code::Unchecked,
        "the model is large, so only a part of it was checked for faults and warnings",
    )
    .with_note("a fault that the search meets is still reported; any other counts as a move that loses for Min")
    .with_help("`wtgc check` looks at all that plays reach")
}
