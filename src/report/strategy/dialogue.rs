//! What a person at the terminal is offered, and what the reply means.

use super::edge_text;
use super::transcript::objection;
use crate::game::{DelayInterval, EdgeId, Move, Referee};
use crate::geometry::Rational;
use crate::report::{Document, plain};

pub const HELP: &str = "\
Type the number of an edge and then a delay, as in `1 3/2`. Where only one delay is allowed, the number is enough.
The label of an edge, or the location that it leads to, does as well as its number.
`undo` takes back your last move, and `quit` or the end of input stops the play.
";

pub enum Reply {
    /// It is legal.
    Move(Move),
    Undo,
    Help,
    Quit,
}

/// A declared edge that can be taken now, with the delays of each disjunct of its guard.
struct Choice(Vec<(EdgeId, DelayInterval)>);

pub struct Menu<'a> {
    referee: &'a Referee<'a>,
    choices: Vec<Choice>,
}

fn only_delay(delays: &DelayInterval) -> Option<&Rational> {
    delays.latest.as_ref().map(|latest| &latest.limit).filter(|&latest| *latest == delays.earliest)
}

fn delays_text(delays: &DelayInterval) -> String {
    let open = if delays.excludes_earliest { '(' } else { '[' };
    match (only_delay(delays), &delays.latest) {
        (Some(only), _) => only.to_string(),
        (_, Some(end)) => format!("{open}{}, {}{}", delays.earliest, end.limit, if end.strict { ')' } else { ']' }),
        (_, None) => format!("{open}{}, inf)", delays.earliest),
    }
}

impl Choice {
    fn edge(&self) -> EdgeId {
        self.0[0].0
    }

    fn delays_text(&self) -> String {
        self.0.iter().map(|(_, delays)| delays_text(delays)).collect::<Vec<_>>().join(" or ")
    }
}

impl<'a> Menu<'a> {
    pub fn new(referee: &'a Referee<'a>) -> Menu<'a> {
        let (game, options) = (referee.game, referee.options().collect::<Vec<_>>());
        let origin = |id: EdgeId| &game.edge(id).party;
        let choices = options.chunk_by(|first, second| origin(first.0) == origin(second.0));
        Menu { referee, choices: choices.map(|choice| Choice(choice.to_vec())).collect() }
    }

    pub fn text(&self, document: &Document) -> String {
        let (game, here) = (self.referee.game, self.referee.now().at.location);
        let (location, is_timed) = (game.location(here), game.lets_time_pass(here));
        let owner = location.owner().map_or("", |owner| owner.name());
        let pace = if is_timed { format!("; waiting weighs {} per time unit", location.rate) } else { String::new() };
        let mut text = format!("Your move, as {owner}{pace}:\n");
        for (number, choice) in (1..).zip(&self.choices) {
            let edge = game.edge(choice.edge());
            let mut line = format!("  [{number}] {}", edge_text(document, game, choice.edge()));
            if is_timed {
                line += &format!(", delay {}", choice.delays_text());
            }
            if !edge.weight.is_zero() {
                line += &format!(", weight {}", edge.weight);
            }
            let resets: Vec<&str> =
                edge.resets.clocks().iter().map(|clock| game.clocks[clock.index()].name.as_str()).collect();
            if !resets.is_empty() {
                line += &format!(", reset {}", resets.join(" and "));
            }
            text += &(plain(&line) + "\n");
        }
        text
    }

    /// The error is a sentence for the person. `number` reads a delay.
    pub fn read(&self, line: &str, number: impl Fn(&str) -> Result<Rational, String>) -> Result<Reply, String> {
        let (word, delay) = line.trim().split_once(char::is_whitespace).unwrap_or((line.trim(), ""));
        match word.to_lowercase().as_str() {
            _ if !delay.is_empty() => {}
            "undo" => return Ok(Reply::Undo),
            "quit" => return Ok(Reply::Quit),
            "help" | "?" | "" => return Ok(Reply::Help),
            _ => {}
        }
        let (choice, game) = (self.choice(word)?, self.referee.game);
        let allowed = format!(
            "the delay must be {}",
            match choice.0[..] {
                [(_, ref delays)] if only_delay(delays).is_some() => choice.delays_text(),
                _ => format!("in {}", choice.delays_text()),
            }
        );
        let delay = match &choice.0[..] {
            _ if !delay.is_empty() => number(delay).map_err(|why| format!("`{}` is no delay: {why}", delay.trim()))?,
            [(_, delays), ..] if choice.0.iter().all(|(_, other)| only_delay(other) == Some(&delays.earliest)) => {
                delays.earliest.clone()
            }
            all => return Err(format!("add a delay, as in `{word} {}`; {allowed}", all[0].1.pick())),
        };
        let mut objections = Vec::new();
        for (edge, _) in &choice.0 {
            let step = Move { delay: delay.clone(), edge: *edge };
            match game.step(&self.referee.now().at, &step) {
                Ok(_) => return Ok(Reply::Move(step)),
                Err(why) => objections.push(objection(game, &step, &why)),
            }
        }
        Err(format!("{}; {allowed}", objections[0]))
    }

    fn choice(&self, word: &str) -> Result<&Choice, String> {
        let (game, count) = (self.referee.game, self.choices.len());
        let numbers = if count == 1 { "1".to_owned() } else { format!("a number from 1 to {count}") };
        if let Ok(number) = word.trim_matches(['[', ']']).parse::<usize>() {
            let choice = number.checked_sub(1).and_then(|index| self.choices.get(index));
            return choice.ok_or_else(|| format!("there is no edge {number}; begin with {numbers}"));
        }
        let is_named = |id: EdgeId| game.label(id) == Some(word) || *game.location(game.edge(id).target).name == *word;
        match self.choices.iter().filter(|choice| is_named(choice.edge())).collect::<Vec<_>>()[..] {
            [only] => Ok(only),
            [] if game.outgoing(self.referee.now().at.location).any(is_named) => {
                Err(format!("no delay makes `{word}` possible now; begin with {numbers}"))
            }
            [] => Err(format!("`{word}` is no edge from here; begin with {numbers}, or type `undo`, `quit` or `help`")),
            _ => Err(format!("several edges fit `{word}`; begin with {numbers}")),
        }
    }
}
