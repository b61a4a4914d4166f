//! One play at the terminal: it is shown move by move, and a person is asked for his or her decisions.

use std::io::{self, BufRead, IsTerminal, Read};
use std::path::Path;

use crate::cli::session::Session;
use crate::cli::{Exit, files, typed};
use crate::diagnostic::{Code, Diagnostic};
use crate::game::{Player, Turn};
use crate::geometry::Value;
use crate::report::plain;
use crate::report::strategy::dialogue::{HELP, Menu, Reply};
use crate::report::strategy::transcript::{self, Finish};
use crate::strategy::{Contest, Contestant, Fault, Strategy};

const MOST_LINE_BYTES: u64 = 1 << 16;

pub struct Sitting<'a> {
    pub session: &'a Session,
    pub contest: Contest<'a, 'a>,
    pub tested: Player,
    pub is_human: bool,
    /// Where the tested strategy comes from, if not from the solver.
    pub file: Option<&'a Path>,
}

impl Sitting<'_> {
    /// A person must see the play even when standard output is kept for JSON.
    pub fn show(&self, text: &str) {
        self.session.print(text);
        if self.is_human && self.session.options.output.json {
            self.session.tell(text);
        }
    }

    /// `promised` is the guarantee that was last shown.
    fn show_step(&self, promised: &mut Option<Value>) {
        let (guarantee, referee) = (self.contest.guarantee(self.tested), self.contest.referee());
        let is_news = std::mem::replace(promised, guarantee.clone()) != guarantee || referee.rounds().is_empty();
        let news = Some(self.tested).zip(guarantee).filter(|_| is_news);
        self.show(&transcript::step(self.session.document(), referee, news));
    }

    pub fn play(&mut self, max_moves: u64, horizon: Option<u64>) -> Result<Finish, Exit> {
        // The number of moves before each of the person's decisions.
        let (mut decisions, mut shown, mut promised) = (Vec::new(), None, None);
        loop {
            self.session.budget().spend(1)?;
            let count = self.contest.referee().rounds().len();
            if shown.replace(count) != Some(count) {
                self.show_step(&mut promised);
            }
            if let Some(fault) = &self.contest.referee().prospect().trouble {
                return Err(self.session.fail(fault.clone().with_note("the play above gets there")));
            }
            let player = match self.contest.referee().turn() {
                Turn::Target(_) => return Ok(Finish::Target),
                Turn::DeadEnd => return Ok(Finish::DeadEnd),
                Turn::Of(_) if horizon == Some(count as u64) => return Ok(Finish::Horizon),
                Turn::Of(_) if count as u64 >= max_moves => return Ok(Finish::MoveLimit),
                Turn::Of(player) => player,
            };
            if !matches!(self.contest.contestant(player), Contestant::Outside) {
                self.contest.advance(player).map_err(|fault| self.blame(player, &self.describe(&fault)))?;
                continue;
            }
            match self.ask(player, !decisions.is_empty()) {
                Reply::Decide(decision) => decisions.extend(self.contest.hand_in(decision).ok().map(|()| count)),
                Reply::Undo => {
                    self.contest.rewind(decisions.pop().unwrap_or(count));
                    self.show("Your last move is taken back.\n");
                    shown = None;
                }
                Reply::Quit | Reply::Help => return Ok(Finish::Stopped),
            }
        }
    }

    /// Asks until the reply is a legal move, an undo that is possible, or the end.
    fn ask(&self, player: Player, can_undo: bool) -> Reply {
        let (session, menu) = (self.session, Menu::new(self.contest.referee(), player));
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
        let place = transcript::situation(referee);
        match fault {
            Fault::NoRow => format!("has no move in {place}"),
            Fault::Illegal(step, why) => {
                format!("makes an illegal move in {place}: {}", transcript::objection(referee, step, why))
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

    pub fn check_guarantee(&self, strategy: &Strategy, end: Finish) -> Result<(), Exit> {
        let (referee, promised) = (self.contest.referee(), strategy.guarantee());
        let Some(weight) = referee.total().or((end == Finish::Horizon).then_some(Value::PositiveInfinity)) else {
            return Ok(());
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
