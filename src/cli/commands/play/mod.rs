//! `wtgc play`: a strategy against the best reply, against chance, or against a person.

mod sitting;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::{ValueEnum, ValueHint};

use super::strategy::{Side, StrategyOptions, strategy};
use crate::cli::options::{ModelOptions, RunOptions};
use crate::cli::session::Session;
use crate::cli::{Exit, files, typed, watch};
use crate::diagnostic::{Code, Diagnostic};
use crate::game::product::{Extent, Product};
use crate::game::{Game, Player, Referee};
use crate::model::Network;
use crate::pipeline::Purpose;
use crate::report::strategy::dialogue::HELP;
use crate::report::strategy::{file, spreadsheet, table, timeline, transcript};
use crate::report::{json, plain};
use crate::solve::Question;
use crate::strategy::{Contest, Contestant, Strategy};
use sitting::Sitting;

const MOST_FILE_BYTES: usize = 1 << 30;
/// The work for each location that goes into another product, in search of the digest of a file of version 1.
/// It is many times what the release that wrote such files spent before it gave up pruning.
const WORK_FOR_A_DIGEST: u64 = 200_000;

#[derive(clap::Args)]
pub struct Arguments {
    /// Who plays against the strategy
    #[arg(long, value_name = "WHO", value_enum, default_value_t = Opponent::Best)]
    against: Opponent,
    /// Your side: the one that you type for [default: max], or else the one whose strategy is tested [default: min]
    #[arg(long, value_enum)]
    player: Option<Side>,
    /// Follow a strategy that `wtgc strategy -o` has saved
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    strategy: Option<PathBuf>,
    /// Fixes the random moves
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Stop after this many moves
    #[arg(long, value_name = "N", value_parser = typed::count, default_value = "1000", allow_hyphen_values = true)]
    max_moves: u64,
    /// Write a row for each move to this file, for a spreadsheet
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    csv: Option<PathBuf>,
    /// Draw the play into this file, with a lane for each automaton
    #[arg(long, value_name = "FILE.svg", value_hint = ValueHint::FilePath)]
    timeline: Option<PathBuf>,
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    question: StrategyOptions,
    #[command(flatten)]
    run: RunOptions,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Opponent {
    /// The other player's own strategy
    Best,
    /// Random legal moves
    Random,
    /// You, at the terminal
    Human,
}

pub fn run(arguments: Arguments) -> Exit {
    let Arguments { against, player, strategy: path, seed, max_moves, csv, timeline, model, question, run } = arguments;
    watch::run(model, run, move |session| {
        let usage = |why: &str| session.fail(Diagnostic::error(Code::WrongUsage, why));
        let (question, is_human) = (question.question(session)?, against == Opponent::Human);
        // Both players need close bounds, so deciding a threshold is not enough.
        let question = Question { precision: question.precision.clone().or(Some(question.tolerance())), ..question };
        let inputs = path.iter().chain([&session.model.path]).filter(|path| files::is_standard_stream(path));
        if inputs.count() + usize::from(is_human) > 1 {
            return Err(usage("standard input can carry only one of the model, the strategy and your moves"));
        }
        let records = Records { csv: csv.as_deref(), timeline: timeline.as_deref() };
        records.check(session, path.as_deref())?;
        let must_solve = path.is_none() || against == Opponent::Best;
        if must_solve {
            session.ask_for_value(&question);
        }
        let bytes = path.as_deref().map(|path| files::read(path, MOST_FILE_BYTES)).transpose();
        let prepared = match bytes.iter().flatten().any(|bytes| file::needs_product(bytes)) {
            true => Some(session.prepare()?.into()),
            false => must_solve.then(|| session.prepare_for(&question, Purpose::Strategy)).transpose()?,
        };
        let product = prepared.as_ref().and_then(|prepared| Some(&prepared.bounded.as_ref()?.model));
        let network = prepared.as_ref().map_or_else(|| translate(session), |prepared| Ok(prepared.network.clone()))?;
        let saved = bytes.map_err(|error| session.fail(*error))?.zip(path.as_deref());
        let saved = saved.map(|(bytes, path)| load(session, (&bytes, path), &network, product)).transpose()?;
        let wanted = player.map(Player::from).map(|player| if is_human { player.opponent() } else { player });
        let tested = saved.as_ref().map(|saved| saved.player).or(wanted).unwrap_or(Player::Min);
        if wanted.is_some_and(|wanted| wanted != tested) {
            return Err(usage(&format!("the saved strategy is {}'s, which does not fit `--player`", tested.name())));
        }

        let horizon = saved.as_ref().map_or(question.horizon, |saved| saved.horizon);
        if question.horizon.is_some_and(|asked| horizon != Some(asked)) {
            return Err(usage(
                "the saved strategy is not for this `--horizon`; leave it out, and the file's own counts",
            ));
        }
        let question = Question { horizon, ..question };
        let prepared = prepared.filter(|_| must_solve).map(|prepared| prepared.within(horizon));
        let needed = [saved.is_none().then_some(tested), (against == Opponent::Best).then_some(tested.opponent())];
        let players: Vec<Player> = needed.into_iter().flatten().collect();
        let solved = prepared.as_ref().map(|prepared| session.strategies(prepared, &question, &players)).transpose()?;
        let found = |player| solved.as_ref().map_or(Ok(None), |solved| strategy(session, solved, player));
        let own = if saved.is_some() { saved } else { found(tested)? };
        let other = if against == Opponent::Best { found(tested.opponent())? } else { None };
        let mut sides = [&own, &other].map(|side| side.as_ref().map_or(Contestant::Random, Contestant::Following));
        if is_human {
            sides[1] = Contestant::Outside;
        }
        let [min, max] = if tested == Player::Min { sides } else { [sides[1], sides[0]] };
        let contest = Contest::new(&network, min, max, seed);
        let mut sitting = Sitting { session, contest, tested, is_human, file: path.as_deref() };
        let gap = if must_solve { "\n" } else { "" };
        sitting.show(&format!("{gap}{}\n", introduction(tested, own.as_ref(), against, other.is_some(), seed)));
        session.pipeline.enter("playing");
        let end = sitting.play(max_moves, horizon)?;
        let referee = sitting.contest.referee();
        sitting.show(&format!("\n{}", transcript::ending(referee, end)));
        if session.options.output.json {
            let game = session.pipeline.within_limits(referee.trodden_game(&network, session.budget()))?;
            session.set_json("play", json::play(session.document(), &game, &referee.play_in(&game)));
            session.set_json("play_end", end.as_str().into());
            session.set_json("guarantee", own.as_ref().map(|own| own.guarantee().to_string()).into());
        }
        records.write(session, referee)?;
        own.iter().try_for_each(|own| sitting.check_guarantee(own, end))?;
        if solved.is_none_or(|solved| solved.is_answered) { Ok(()) } else { Err(Exit::NoAnswer) }
    })
}

/// The model alone. Its faults are found as the play meets them.
fn translate(session: &Session) -> Result<Arc<Network>, Exit> {
    let (network, warnings) = session.pipeline.translate(session.read()?, &session.model.for_compiler())?;
    session.pipeline.record(warnings)?;
    Ok(network)
}

fn load(
    session: &Session,
    (bytes, path): (&[u8], &Path),
    network: &Arc<Network>,
    product: Option<&Arc<Game>>,
) -> Result<Strategy, Exit> {
    session.pipeline.enter("loading the strategy");
    let work = WORK_FOR_A_DIGEST * (100 + product.map_or(0, |game| game.locations.len() as u64));
    let other = |extent| Some(Arc::new(Product::of(network, extent, &session.budget().with_work(work)).ok()?.game));
    let products = product.cloned().into_iter().chain([Extent::Untimed, Extent::Exact].into_iter().filter_map(other));
    let loaded = file::load((bytes, &files::display_name(path)), session.document(), network, products);
    session.budget().spend(0)?;
    loaded.map_err(|error| session.fail(*error))
}

/// The files in which the play is to be kept.
struct Records<'a> {
    csv: Option<&'a Path>,
    timeline: Option<&'a Path>,
}

impl Records<'_> {
    fn check(&self, session: &Session, strategy: Option<&Path>) -> Result<(), Exit> {
        for (option, path, other) in [("--csv", self.csv, self.timeline), ("--timeline", self.timeline, None)] {
            let Some(path) = path else { continue };
            let is_same = |other: &Path| other == path || files::is_same_file(path, other);
            let why = match path.extension() {
                _ if files::is_standard_stream(path) => "needs a file, as standard output carries the play",
                _ if strategy.is_some_and(is_same) => "names the strategy, which would be lost",
                _ if other.is_some_and(is_same) => "names the same file as `--timeline`",
                Some(ending) if option == "--timeline" && !ending.eq_ignore_ascii_case("svg") => {
                    "writes an SVG file, so its name must end in `.svg`"
                }
                _ => {
                    session.check_output(option, path)?;
                    continue;
                }
            };
            return Err(session.fail(Diagnostic::error(Code::WrongUsage, format!("`{option}` {why}"))));
        }
        Ok(())
    }

    fn write(&self, session: &Session, referee: &Referee) -> Result<(), Exit> {
        let document = session.document();
        let csv = self.csv.map(|path| ("moves are", path, spreadsheet::csv(document, referee)));
        let svg = self.timeline.map(|path| ("timeline is", path, timeline::svg(&document.name, referee).into_bytes()));
        for (what, path, bytes) in csv.into_iter().chain(svg) {
            session.write_file(path, &bytes)?;
            session.print(&format!("The {what} saved in {}.\n", plain(&files::display_name(path))));
        }
        Ok(())
    }
}

fn introduction(tested: Player, own: Option<&Strategy>, against: Opponent, has_reply: bool, seed: u64) -> String {
    let hopeless =
        |player: Player| format!("No strategy helps {0}, so {0} moves at random (seed {seed}).\n", player.name());
    let name = tested.opponent().name();
    own.map_or_else(|| hopeless(tested), table::guarantee)
        + &match against {
            Opponent::Best if has_reply => format!("{name} plays the best reply.\n"),
            Opponent::Best => hopeless(tested.opponent()),
            Opponent::Random => format!("{name} moves at random (seed {seed}).\n"),
            Opponent::Human => format!("You are {name}.\n{HELP}"),
        }
}
