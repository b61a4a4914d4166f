//! `wtgc play`: a strategy against the best reply, against chance, or against a person.

use std::io::{self, BufRead, IsTerminal, Read};
use std::path::{Path, PathBuf};

use clap::{ValueEnum, ValueHint};

use super::strategy::{Side, StrategyOptions, strategy, synthesise};
use crate::cli::options::{ModelOptions, RunOptions};
use crate::cli::session::Session;
use crate::cli::{Exit, files, typed, watch};
use crate::diagnostic::{Code, Diagnostic};
use crate::game::{Game, Player, Turn};
use crate::geometry::Value;
use crate::report::strategy::dialogue::{HELP, Menu, Reply};
use crate::report::strategy::transcript::{self, Finish};
use crate::report::strategy::{file, table};
use crate::report::{json, names, plain};
use crate::solve::Question;
use crate::strategy::{Contest, Contestant, Fault, Strategy};

const MOST_FILE_BYTES: usize = 1 << 30;
const MOST_LINE_BYTES: u64 = 1 << 16;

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

pub fn run(Arguments { against, player, strategy: path, seed, max_moves, model, question, run }: Arguments) -> Exit {
    watch::run(model, run, move |session| {
        let usage = |why: &str| session.fail(Diagnostic::error(Code::WrongUsage, why));
        let (question, is_human) = (question.question(session)?, against == Opponent::Human);
        // Both players need close bounds, so deciding a threshold is not enough.
        let question = Question { precision: question.precision.clone().or(Some(question.tolerance())), ..question };
        let inputs = path.iter().chain([&session.model.path]).filter(|path| files::is_standard_stream(path));
        if inputs.count() + usize::from(is_human) > 1 {
            return Err(usage("standard input can carry only one of the model, the strategy and your moves"));
        }
        let must_solve = path.is_none() || against == Opponent::Best;
        if must_solve {
            session.ask_for_value(&question);
        }
        let bounded = session.prepare()?;
        session.pipeline.require_bounds(&bounded)?;
        let saved = path.as_deref().map(|path| load(session, path, &bounded.model)).transpose()?;
        let wanted = player.map(Player::from).map(|player| if is_human { player.opponent() } else { player });
        let tested = saved.as_ref().map(|saved| saved.player).or(wanted).unwrap_or(Player::Min);
        if wanted.is_some_and(|wanted| wanted != tested) {
            return Err(usage(&format!("the saved strategy is {}'s, which does not fit `--player`", tested.name())));
        }

        let synthesis = must_solve.then(|| synthesise(session, &bounded, &question)).transpose()?;
        let found = |player| synthesis.as_ref().map_or(Ok(None), |synthesis| strategy(session, synthesis, player));
        let own = if saved.is_some() { saved } else { found(tested)? };
        let other = if against == Opponent::Best { found(tested.opponent())? } else { None };
        let mut sides = [&own, &other].map(|side| side.as_ref().map_or(Contestant::Random, Contestant::Following));
        if is_human {
            sides[1] = Contestant::Outside;
        }
        let [min, max] = if tested == Player::Min { sides } else { [sides[1], sides[0]] };
        let contest = Contest::new(&bounded.model, min, max, seed);
        let mut sitting = Sitting { session, contest, tested, is_human, file: path.as_deref() };
        let gap = if must_solve { "\n" } else { "" };
        sitting.show(&format!("{gap}{}\n", introduction(tested, own.as_ref(), against, other.is_some(), seed)));
        session.pipeline.enter("playing");
        let end = sitting.play(max_moves)?;
        let referee = sitting.contest.referee();
        sitting.show(&format!("\n{}", transcript::ending(referee, end)));
        if session.options.output.json {
            session.set_json("play", json::play(session.document(), referee.game, &referee.play()));
            session.set_json("play_end", end.as_str().into());
            session.set_json("guarantee", own.as_ref().map(|own| own.guarantee().to_string()).into());
        }
        own.as_ref().map_or(Ok(()), |own| sitting.check_guarantee(own))
    })
}

fn load(session: &Session, path: &Path, game: &Game) -> Result<Strategy, Exit> {
    session.pipeline.enter("loading the strategy");
    let bytes = files::read(path, MOST_FILE_BYTES).map_err(|error| session.fail(*error))?;
    file::load(&bytes, &files::display_name(path), session.document(), game).map_err(|error| session.fail(*error))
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

/// One play, with its output.
struct Sitting<'a> {
    session: &'a Session,
    contest: Contest<'a>,
    tested: Player,
    is_human: bool,
    /// Where the tested strategy comes from, if not from the solver.
    file: Option<&'a Path>,
}

impl Sitting<'_> {
    /// A person must see the play even when standard output is kept for JSON.
    fn show(&self, text: &str) {
        self.session.print(text);
        if self.is_human && self.session.options.output.json {
            self.session.tell(text);
        }
    }

    fn show_step(&self) {
        let guarantee = Some(self.tested).zip(self.contest.guarantee(self.tested));
        self.show(&transcript::step(self.session.document(), self.contest.referee(), guarantee));
    }

    fn play(&mut self, max_moves: u64) -> Result<Finish, Exit> {
        // The number of moves before each of the person's own.
        let mut decisions = Vec::new();
        loop {
            self.session.budget().spend(1)?;
            self.show_step();
            let count = self.contest.referee().moves().len();
            let player = match self.contest.referee().turn() {
                Turn::Target(_) => return Ok(Finish::Target),
                Turn::DeadEnd => return Ok(Finish::DeadEnd),
                Turn::Of(_) if count as u64 >= max_moves => return Ok(Finish::MoveLimit),
                Turn::Of(player) => player,
            };
            if !matches!(self.contest.contestant(player), Contestant::Outside) {
                self.contest.advance(player).map_err(|fault| self.blame(player, &self.describe(&fault)))?;
                continue;
            }
            match self.ask(!decisions.is_empty()) {
                Reply::Move(step) => decisions.extend(self.contest.hand_in(step).ok().map(|()| count)),
                Reply::Undo => {
                    self.contest.rewind(decisions.pop().unwrap_or(count));
                    self.show("Your last move is taken back.\n");
                }
                Reply::Quit | Reply::Help => return Ok(Finish::Stopped),
            }
        }
    }

    /// Asks until the reply is a legal move, an undo that is possible, or the end.
    fn ask(&self, can_undo: bool) -> Reply {
        let (session, menu) = (self.session, Menu::new(self.contest.referee()));
        session.tell(&menu.text(session.document()));
        loop {
            session.tell("> ");
            let Some(line) = session.paused(read_line) else {
                session.tell("\n");
                return Reply::Quit;
            };
            if !io::stdin().is_terminal() {
                session.tell(&(plain(line.trim()) + "\n"));
            }
            match menu.read(&line, typed::number) {
                Ok(Reply::Help) => session.tell(&format!("{HELP}{}", menu.text(session.document()))),
                Ok(Reply::Undo) if !can_undo => session.tell("You have no move to take back.\n"),
                Ok(reply) => return reply,
                Err(why) => session.tell(&format!("Not played: {}.\n", plain(&why))),
            }
        }
    }

    fn describe(&self, fault: &Fault) -> String {
        let referee = self.contest.referee();
        let place = names::configuration(referee.game, &referee.now().at);
        match fault {
            Fault::NoRow => format!("has no move in {place}"),
            Fault::Illegal(step, why) => {
                format!("makes an illegal move in {place}: {}", transcript::objection(referee.game, step, why))
            }
        }
    }

    fn blame(&self, player: Player, failure: &str) -> Exit {
        let Some(path) = self.file.filter(|_| player == self.tested) else {
            self.session
                .fail(Diagnostic::error(Code::FaultyStrategy, format!("{}'s strategy {failure}", player.name())));
            return Exit::Bug;
        };
        let message = format!("the strategy `{}` {failure}", files::display_name(path));
        let help = "it may have been edited; make a new one with `wtgc strategy MODEL -o FILE`";
        self.session.fail(Diagnostic::error(Code::FaultyStrategy, message).with_help(help))
    }

    fn check_guarantee(&self, strategy: &Strategy) -> Result<(), Exit> {
        let (referee, promised) = (self.contest.referee(), strategy.guarantee());
        let weight = match referee.turn() {
            Turn::Target(last) => last.plus(&referee.now().weight),
            Turn::DeadEnd => Value::PositiveInfinity,
            Turn::Of(_) => return Ok(()),
        };
        let is_kept = if self.tested == Player::Min { weight <= promised } else { weight >= promised };
        if is_kept {
            Ok(())
        } else {
            Err(self.blame(self.tested, &format!("guarantees {promised}, but gets {weight}")))
        }
    }
}

/// `None` at the end of input. What a line has beyond a limit is dropped.
fn read_line() -> Option<String> {
    let (mut input, mut bytes) = (io::stdin().lock(), Vec::new());
    let length =
        input.by_ref().take(MOST_LINE_BYTES).read_until(b'\n', &mut bytes).ok().filter(|&length| length > 0)?;
    if length as u64 == MOST_LINE_BYTES && !bytes.ends_with(b"\n") {
        input.skip_until(b'\n').ok()?;
        return Some("…".to_owned());
    }
    Some(String::from_utf8_lossy(&bytes).into_owned())
}
