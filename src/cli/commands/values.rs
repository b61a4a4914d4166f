//! `wtgc values`: the value of every configuration, as formulas or as a picture.

use std::path::{Path, PathBuf};

use clap::ValueHint;

use crate::cli::options::{ModelOptions, RunOptions};
use crate::cli::session::Session;
use crate::cli::state_filter::StateFilter;
use crate::cli::{Exit, typed, watch};
use crate::diagnostic::{Code, Diagnostic};
use crate::game::{Game, LocationId};
use crate::geometry::Rational;
use crate::pipeline::Effort;
use crate::report::{plot, values};
use crate::solve::{self, LocationValues, ModelValues, Progress, Question};

#[derive(clap::Args)]
pub struct Arguments {
    /// Only these states, as in 'idle', 'idle:n=3' or 'Job[0].running,Gate.open'. May be repeated
    #[arg(long = "location", value_name = "STATES")]
    locations: Vec<String>,
    /// Draw the functions into this file; where three clocks or more matter, a slice through --at
    #[arg(long, value_name = "FILE.svg", value_hint = ValueHint::FilePath)]
    plot: Option<PathBuf>,
    /// Bounds this close are enough [default: exact where iteration settles, otherwise 1e-6]
    #[arg(long, value_name = "EPS", value_parser = typed::precision, allow_hyphen_values = true)]
    approx: Option<Rational>,
    /// Min must reach a target within this many moves
    #[arg(long, value_name = "K", value_parser = typed::count, allow_hyphen_values = true)]
    horizon: Option<u64>,
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    run: RunOptions,
}

pub fn run(Arguments { locations, plot, approx, horizon, model, run }: Arguments) -> Exit {
    watch::run(model, run, move |session| {
        let question = Question { precision: approx, horizon, ..Question::default() };
        session.ask_for_value(&question);
        if let Some(path) = &plot {
            unfit_name(path).map_or(Ok(()), |error| Err(session.fail(error)))?;
            session.check_output("--plot", path)?;
        }
        let reachable = session.prepare()?;
        let text = session.document().source.text();
        let (bounded, listed) = session.pipeline.prepare_everywhere(text, &session.model.for_compiler())?;
        let game = &bounded.model;
        let filters = locations.iter().map(|typed| StateFilter::new(typed, game, listed));
        let filters = filters.collect::<Result<Vec<_>, _>>().map_err(|error| session.fail(*error))?;
        if plot.is_some() && game.clocks.is_empty() {
            return Err(session.fail(usage("`--plot` draws values against clocks, and this model has none")));
        }
        session.pipeline.classify(&reachable, Effort::Brief, None);

        session.pipeline.enter(PHASE);
        let is_wanted = |id: LocationId| {
            id.index() < listed && (filters.is_empty() || filters.iter().any(|filter| filter.admits(game.location(id))))
        };
        let observer = |values: ModelValues| publish(session, game, &values);
        let values = solve::model_values(&bounded, is_wanted, &question, session.budget(), &observer)?;
        publish(session, game, &values);
        session.pipeline.outcome().statistics.extend(values.statistics.iter().cloned());
        plot.map_or(Ok(()), |path| draw(session, game, &values, &path))
    })
}

const PHASE: &str = "computing the value functions";

/// Makes these bounds the result, unless better ones come before the run ends.
fn publish(session: &Session, game: &Game, found: &ModelValues) {
    session.pipeline.observe(Progress { phase: PHASE, interval: found.start.clone(), proof: found.proof });
    if session.options.output.json {
        session.set_json("coverage", values::coverage_name(found.coverage).into());
        session.set_json("locations", values::to_json(game, found));
    } else {
        session.set_text(values::text(game, found));
    }
}

fn draw(session: &Session, game: &Game, values: &ModelValues, path: &Path) -> Result<(), Exit> {
    let mut entries: Vec<&LocationValues> = values.locations.iter().collect();
    if entries.is_empty() {
        return Err(session.fail(usage("there is nothing to draw: no valuation of these locations is covered")));
    }
    if entries.len() > plot::MOST_LOCATIONS {
        entries.sort_by_key(|entry| entry.location != game.start.location);
    }
    session.write_file(path, plot::svg(game, &entries).as_bytes())
}

fn usage(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(Code::WrongUsage, message)
}

fn unfit_name(path: &Path) -> Option<Diagnostic> {
    if path.extension().is_some_and(|extension| !extension.eq_ignore_ascii_case("svg")) || path == "-" {
        let help =
            format!("name it `{}`", if path == "-" { "plot.svg".into() } else { path.with_extension("svg") }.display());
        return Some(usage(format!("`--plot` writes an SVG file, which `{}` is not", path.display())).with_help(help));
    }
    None
}
