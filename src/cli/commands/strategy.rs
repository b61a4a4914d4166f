//! `wtgc strategy`: a controller, as a table to read or a file to execute.

use std::path::{Path, PathBuf};

use clap::{ValueEnum, ValueHint};

use crate::analysis::Bounded;
use crate::cli::options::{ModelOptions, QuestionOptions, RunOptions};
use crate::cli::session::Session;
use crate::cli::{Exit, files, watch};
use crate::diagnostic::{Code, Diagnostic};
use crate::game::Player;
use crate::geometry::Value;
use crate::pipeline::Effort;
use crate::report::plain;
use crate::report::strategy::{file, table};
use crate::solve::{Method, Question};
use crate::strategy::{Refusal, Strategy, Synthesis};

#[derive(clap::Args)]
pub struct Arguments {
    /// Whose strategy [default: min, or max if the value is +inf]
    #[arg(long, value_enum)]
    player: Option<Side>,
    /// Write it to this file as JSON, in place of the table; - is standard output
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
        let is_unfit = ["horizon", "method", "granularity", "depth"].contains(&arg.get_id().as_str());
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
            Question { horizon: Some(_), .. } => Err(usage(
                "strategies are for the game without `--horizon`; to limit the moves, count them in a variable",
            )),
            Question { method: Method::Unfold, .. } => {
                Err(usage("strategies come from iteration, so `--method unfold` cannot be used"))
            }
            question => Ok(question),
        }
    }
}

pub fn run(Arguments { player, output, model, question, run }: Arguments) -> Exit {
    watch::run(model, run, move |session| {
        let question = question.question(session)?;
        if !output.as_deref().is_some_and(files::is_standard_stream) || session.options.output.json {
            session.ask_for_value(&question);
        }
        if output.as_deref().is_some_and(|path| is_same_file(path, &session.model.path)) {
            return Err(session.fail(Diagnostic::error(Code::WrongUsage, "`-o` names the model, which would be lost")));
        }
        let bounded = session.prepare()?;
        session.pipeline.require_bounds(&bounded)?;
        let synthesis = synthesise(session, &bounded, &question)?;
        let winner = if synthesis.interval.lower == Value::PositiveInfinity { Player::Max } else { Player::Min };
        let player = player.map_or(winner, Player::from);
        let strategy =
            strategy(session, &synthesis, player)?.ok_or_else(|| refuse(session, player, Refusal::Hopeless))?;
        session.pipeline.outcome().statistics.push(("rows", strategy.rows().count().to_string()));
        deliver(session, &bounded, &strategy, output.as_deref())?;
        match question.threshold.as_ref().and_then(|threshold| synthesis.interval.is_at_most(threshold)) {
            Some(false) => Err(Exit::DoesNotHold),
            _ => Ok(()),
        }
    })
}

fn is_same_file(first: &Path, second: &Path) -> bool {
    !files::is_standard_stream(first)
        && first.canonicalize().is_ok_and(|first| second.canonicalize().ok() == Some(first))
}

/// Records the class and the value, as `wtgc solve` does.
pub fn synthesise<'a>(session: &Session, bounded: &'a Bounded, question: &'a Question) -> Result<Synthesis<'a>, Exit> {
    let pipeline = &session.pipeline;
    pipeline.classify(bounded, Effort::Brief, None);
    pipeline.enter("solving");
    let synthesis = Synthesis::new(bounded, question, session.budget(), &|progress| pipeline.observe(progress))?;
    pipeline.explain_infinity(bounded, &synthesis.interval);
    pipeline.enter("finding the strategy");
    Ok(synthesis)
}

/// `None` if nothing that the player does makes a difference.
pub fn strategy(session: &Session, synthesis: &Synthesis, player: Player) -> Result<Option<Strategy>, Exit> {
    match synthesis.strategy(player, session.budget())? {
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
        (Refusal::NeedsMargin, _) => (
            "the strategy cannot be exactly optimal: a best delay lies on a border that it may only approach",
            "allow a small loss, as in `--approx 1e-6`",
        ),
    };
    session.print("");
    session.fail(Diagnostic::error(Code::NoStrategy, message).with_help(help));
    Exit::Usage
}

fn deliver(session: &Session, bounded: &Bounded, strategy: &Strategy, output: Option<&Path>) -> Result<(), Exit> {
    let (document, game, guarantee) = (session.document(), &*bounded.model, table::guarantee(strategy));
    if output.is_none() && !session.options.output.json {
        session.print(&format!("\n{guarantee}\n{}", table::text(document, game, strategy)));
        return Ok(());
    }
    let json = file::to_json(document, game, strategy);
    match output {
        Some(path) if files::is_standard_stream(path) => session.print(&format!("{json:#}\n")),
        Some(path) => {
            session.write_file(path, format!("{json:#}\n").as_bytes())?;
            session.print(&format!("\n{guarantee}It is saved in {}.\n", plain(&files::display_name(path))));
        }
        None => {}
    }
    session.set_json("guarantee", strategy.guarantee().to_string().into());
    session.set_json("strategy", json);
    Ok(())
}
