//! `wtgc strategy`: a controller, as a table to read, a file to execute, or source code.

use std::path::{Path, PathBuf};

use clap::{ValueEnum, ValueHint};

use crate::cli::options::{ModelOptions, QuestionOptions, RunOptions};
use crate::cli::session::Session;
use crate::cli::{Exit, files, watch};
use crate::diagnostic::{Code, Diagnostic};
use crate::game::{Game, Player};
use crate::geometry::Value;
use crate::model::Network;
use crate::pipeline::{Purpose, Route, Strategies};
use crate::report::plain;
use crate::report::strategy::emit::{Program, TooLarge};
use crate::report::strategy::{file, table};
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
        let mut player = player.map(Player::from);
        let mut found = session.strategies(&prepared, &question, &[player.unwrap_or(Player::Min)])?;
        if player.is_none() && found.interval().lower == Value::PositiveInfinity {
            player = Some(Player::Max);
            if prepared.route == Route::TwoPlayers {
                found = session.strategies(&prepared, &question, &[Player::Max])?;
            }
        }
        let player = player.unwrap_or(Player::Min);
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
    let (message, help) = match (refusal, player) {
        (Refusal::Hopeless, Player::Min) => (
            "no strategy of Min is known to reach a target with a finite weight",
            "`--player max` shows how Max keeps her from it",
        ),
        (Refusal::Hopeless, Player::Max) => (
            "no strategy of Max is known to hold the weight above any number",
            "`--player min --threshold T` shows how Min gets below T",
        ),
        (Refusal::NeedsThreshold, _) => (
            "the value is -inf, so no strategy of Min is the best: she can always gain more",
            "say how low is enough, as in `--threshold -100`",
        ),
        (Refusal::EndlessWait, _) => (
            "no strategy is the best: a play can get to where each longer wait is better, without a limit",
            "bound that wait with an invariant or a guard",
        ),
        (Refusal::NeedsMargin, _) => (
            "the strategy cannot be exactly optimal: a best delay lies on a border that it may only approach",
            "allow a small loss, as in `--approx 1e-6`",
        ),
    };
    session.print("");
    session.fail(Diagnostic::error(Code::NoStrategy, message).with_help(help));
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
        program.in_c().map_err(|TooLarge(number)| {
            let message = format!("the controller needs the number {number}, which does not fit in C's 64 bits");
            let help = "`--emit python` has no such limit; a coarser `--approx` or smaller constants may help too";
            self.session.fail(Diagnostic::error(Code::TooLargeForC, message).with_help(help))
        })
    }
}
