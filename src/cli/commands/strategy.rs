//! `wtgc strategy`: a controller, as a table to read, a file to execute, or source code.

use std::path::{Path, PathBuf};

use clap::{ValueEnum, ValueHint};

use crate::cli::options::{ModelOptions, QuestionOptions, RunOptions};
use crate::cli::session::Session;
use crate::cli::{Exit, files, watch};
use crate::diagnostic::{Code, Diagnostic};
use crate::game::{Game, Player};
use crate::model::Network;
use crate::pipeline::{Purpose, Strategies};
use crate::report::plain;
use crate::report::strategy::emit::Program;
use crate::report::strategy::{file, refusal, table};
use crate::solve::{Method, Question};
use crate::strategy::{self as strategies, Refusal, Strategy};

#[derive(clap::Args)]
pub struct Arguments {
    /// Whose strategy [default: min, or max if the value is +inf]
    #[arg(long, value_enum)]
    player: Option<Side>,
    /// Write it as source code, in place of the table or the JSON
    #[arg(long, value_name = "LANGUAGE", value_enum)]
    emit: Option<Language>,
    /// Write it to this file, as JSON or as what --emit names; - is standard output
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    question: StrategyOptions,
    #[command(flatten)]
    run: RunOptions,
}

#[derive(Clone, Copy, ValueEnum)]
enum Language {
    /// One C99 file, with no allocation and no floating point
    C,
    /// One Python module, in exact fractions
    Python,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Side {
    Min,
    Max,
}

impl From<Side> for Player {
    fn from(side: Side) -> Player {
        match side {
            Side::Min => Player::Min,
            Side::Max => Player::Max,
        }
    }
}

/// The options of a question, with the meaning that they have for a strategy.
#[derive(clap::Args)]
#[command(
    mut_arg("approx", |arg| arg.help("The strategy may miss the value by this much [default: 1e-6]")),
    mut_arg("threshold", |arg| arg.help("It is enough to settle `value <= T`; at a value of -inf, Min gets below T")),
    mut_args(|arg| {
        let is_unfit = ["granularity", "depth"].contains(&arg.get_id().as_str());
        if is_unfit { arg.hide(true) } else { arg }
    }),
)]
pub struct StrategyOptions {
    #[command(flatten)]
    question: QuestionOptions,
}

impl StrategyOptions {
    pub fn question(&self, session: &Session) -> Result<Question, Exit> {
        let usage = |why| session.fail(Diagnostic::error(Code::WrongUsage, why));
        match self.question.question().map_err(usage)? {
            Question { method: Method::Unfold, .. } => {
                Err(usage("strategies come from iteration or search, so `--method unfold` cannot be used"))
            }
            question => Ok(question),
        }
    }
}

pub fn run(Arguments { player, emit, output, model, question, run }: Arguments) -> Exit {
    watch::run(model, run, move |session| {
        let question = question.question(session)?;
        let output = output.or(emit.map(|_| "-".into()));
        if !output.as_deref().is_some_and(files::is_standard_stream) || session.options.output.json {
            session.ask_for_value(&question);
        }
        output.iter().try_for_each(|path| session.check_output("-o", path))?;
        let prepared = session.prepare_for(&question, Purpose::Strategy)?;
        let player = player.map(Player::from);
        let found = session.strategies(&prepared, &question, player.as_slice())?;
        let player = player.unwrap_or_else(|| found.winner());
        let strategy = strategy(session, &found, player)?.ok_or_else(|| refuse(session, player, Refusal::Hopeless))?;
        session.pipeline.outcome().statistics.push(("rows", strategy.rows().count().to_string()));
        let delivery = Delivery { session, network: &prepared.network, emit, output: output.as_deref() };
        delivery.make(&strategy, prepared.bounded.as_ref().map(|bounded| &*bounded.model))?;
        match question.threshold.as_ref().and_then(|threshold| found.interval().is_at_most(threshold)) {
            _ if !found.is_answered => Err(Exit::NoAnswer),
            Some(false) => Err(Exit::DoesNotHold),
            _ => Ok(()),
        }
    })
}

/// `None` if nothing that the player does makes a difference.
pub fn strategy(session: &Session, found: &Strategies, player: Player) -> Result<Option<Strategy>, Exit> {
    match found.of(player, session.budget())? {
        Ok(strategy) => Ok(Some(strategy)),
        Err(Refusal::Hopeless) => Ok(None),
        Err(refusal) => Err(refuse(session, player, refusal)),
    }
}

fn refuse(session: &Session, player: Player, refusal: Refusal) -> Exit {
    session.print("");
    session.fail(refusal::diagnostic(refusal, player));
    Exit::Usage
}

/// Where a strategy is to go, and in what form.
#[derive(Clone, Copy)]
struct Delivery<'a> {
    session: &'a Session,
    network: &'a Network,
    emit: Option<Language>,
    output: Option<&'a Path>,
}

impl Delivery<'_> {
    fn make(&self, strategy: &Strategy, product: Option<&Game>) -> Result<(), Exit> {
        let (Delivery { session, network, .. }, guarantee) = (*self, table::guarantee(strategy));
        let (document, is_json) = (session.document(), session.options.output.json);
        let rules = || {
            let rules = strategies::rules(network, strategy, session.budget())?;
            session.pipeline.outcome().statistics.push(("rules", rules.len().to_string()));
            Ok::<_, Exit>(rules)
        };
        if self.output.is_none() && !is_json {
            session.print(&format!("\n{guarantee}\n{}", table::text(document, network, strategy, &rules()?)));
            return Ok(());
        }
        let json = (is_json || self.emit.is_none()).then(|| file::to_json(document, network, product, strategy));
        let text = match self.emit {
            Some(language) => self.code(language, &Program::new(document, network, strategy, &rules()?))?,
            None => json.as_ref().filter(|_| self.output.is_some()).map(file::to_text).unwrap_or_default(),
        };
        match self.output {
            Some(path) if !files::is_standard_stream(path) => {
                session.write_file(path, text.as_bytes())?;
                session.print(&format!("\n{guarantee}It is saved in {}.\n", plain(&files::display_name(path))));
            }
            Some(_) if is_json && self.emit.is_some() => session.set_json("code", text.into()),
            _ => session.print(&text),
        }
        session.set_json("guarantee", strategy.guarantee().to_string().into());
        session.set_json("strategy", json.into());
        Ok(())
    }

    fn code(&self, language: Language, program: &Program) -> Result<String, Exit> {
        let Language::C = language else { return Ok(program.in_python()) };
        program.in_c().map_err(|error| self.session.fail(error.into()))
    }
}
