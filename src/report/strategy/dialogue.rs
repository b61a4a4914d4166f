//! What a person at the terminal is offered, and what the reply means.

use super::transcript::objection;
use super::words::{Words, close, situation, wrapped};
use crate::game::{Decision, DelayInterval, Referee, Step};
use crate::geometry::Rational;
use crate::model::{LocalEdgeId, Player, Transition};
use crate::report::Document;
#[cfg(feature = "playground")]
use crate::report::plain;

pub const HELP: &str = "\
Type the number of a move and then a delay, as in `1 3/2`. If only one delay is allowed, the number
is enough. The label of an edge, or the location that it leads to, does as well as the number.
`undo` takes back your last move, and `quit` or the end of input stops the play.
";

pub enum Reply {
    /// It is legal.
    Decide(Decision),
    Undo,
    Help,
    Quit,
}

/// A move that can be made now, with the delays of each case of its guard.
struct Choice<'a> {
    transition: &'a Transition,
    delays: Vec<DelayInterval>,
}

pub struct Menu<'a> {
    referee: &'a Referee<'a>,
    player: Player,
    choices: Vec<Choice<'a>>,
}

/// A line of the menu, for a page to lay out.
#[cfg(feature = "playground")]
pub struct Offer<'a> {
    /// What to reply, before any delay.
    pub word: String,
    pub text: String,
    pub party: &'a [LocalEdgeId],
    /// Where there is a choice of them: the delays that are allowed, and one of them.
    pub delays: Option<(String, Rational)>,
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

impl Choice<'_> {
    fn is_forced(&self) -> bool {
        self.delays.iter().all(|other| only_delay(other) == Some(&self.delays[0].earliest))
    }

    fn delays_text(&self) -> String {
        self.delays.iter().map(delays_text).collect::<Vec<_>>().join(" or ")
    }
}

impl<'a> Menu<'a> {
    /// It must be the player's turn.
    pub fn new(referee: &'a Referee<'a>, player: Player) -> Menu<'a> {
        let options: Vec<_> = referee.options(player).collect();
        let choices = options.chunk_by(|first, second| first.0.party == second.0.party);
        let choices = choices.map(|cases| Choice {
            transition: cases[0].0,
            delays: cases.iter().map(|(_, delays)| delays.clone()).collect(),
        });
        Menu { referee, player, choices: choices.collect() }
    }

    pub fn text(&self, document: &Document) -> String {
        let (referee, network) = (self.referee, self.referee.network);
        let (words, prospect) = (Words { document, network }, referee.prospect());
        let mut heading = situation(network, &referee.now().at);
        if prospect.lets_time_pass {
            close(&mut heading, ';');
            heading.push(format!("waiting weighs {} per time unit", prospect.rate));
        }
        close(&mut heading, ':');
        let mut text = wrapped(&format!("Your move, as {}, in ", self.player.name()), &heading, 4);
        for (number, choice) in (1..).zip(&self.choices) {
            text += &wrapped(&format!("  [{number}] "), &self.describe(words, choice), 6);
        }
        if let Some((head, parts)) = self.leaving(words) {
            text += &wrapped(&format!("  [pass] {head}"), &parts, 6);
        }
        text
    }

    #[cfg(feature = "playground")]
    pub fn offers(&self, document: &Document) -> Vec<Offer<'a>> {
        let words = Words { document, network: self.referee.network };
        let moves = (1..).zip(&self.choices).map(|(number, choice): (usize, _)| Offer {
            word: number.to_string(),
            text: plain(&self.describe(words, choice).join(" ")),
            party: &choice.transition.party,
            delays: (!choice.is_forced()).then(|| (choice.delays_text(), choice.delays[0].pick())),
        });
        let pass = self.leaving(words).map(|(head, parts)| Offer {
            word: "pass".to_owned(),
            text: plain(&(head + &parts.join(" "))),
            party: self.referee.proposal().map_or(&[], |step| &step.party[..]),
            delays: None,
        });
        moves.chain(pass).collect()
    }

    fn describe(&self, words: Words, choice: &Choice) -> Vec<String> {
        let Transition { party, weight, resets, .. } = choice.transition;
        let resets = resets.iter().map(|(clock, value)| {
            let name = &words.network.clocks[clock.index()].name;
            if value.is_zero() { name.clone() } else { format!("{name} = {value}") }
        });
        let resets = Some(resets.collect::<Vec<_>>().join(" and ")).filter(|text| !text.is_empty());
        let delay = self.referee.prospect().lets_time_pass.then(|| format!("delay {}", choice.delays_text()));
        let weight = (!weight.is_zero()).then(|| format!("weight {weight}"));
        let mut parts = words.party(party);
        for detail in [delay, weight, resets.map(|names| format!("reset {names}"))].into_iter().flatten() {
            close(&mut parts, ',');
            parts.push(detail);
        }
        parts
    }

    /// What passing means, if it is allowed: the first words, and the move that it lets happen.
    fn leaving(&self, words: Words) -> Option<(String, Vec<String>)> {
        let Some(Step { delay, party }) = self.referee.proposal() else {
            return self.referee.may_leave().then(|| ("leave the move to Max".to_owned(), Vec::new()));
        };
        let wait = if self.referee.prospect().lets_time_pass { format!("wait {delay}, then ") } else { String::new() };
        Some((format!("let Min {wait}take "), words.party(party)))
    }

    /// The error is a sentence for the person. `number` reads a delay.
    pub fn read(&self, line: &str, number: impl Fn(&str) -> Result<Rational, String>) -> Result<Reply, String> {
        let (word, delay) = line.trim().split_once(char::is_whitespace).unwrap_or((line.trim(), ""));
        let checked = |decision| match self.referee.check(&decision) {
            Ok(()) => Ok(Reply::Decide(decision)),
            Err(why) => Err(objection(self.referee, &decision, &why)),
        };
        match word.to_lowercase().as_str() {
            _ if !delay.is_empty() => {}
            "undo" => return Ok(Reply::Undo),
            "quit" => return Ok(Reply::Quit),
            "help" | "?" | "" => return Ok(Reply::Help),
            "pass" | "[pass]" if self.referee.may_leave() || self.choice(word).is_err() => {
                return checked(Decision::Leave);
            }
            _ => {}
        }
        let choice = self.choice(word)?;
        let (first, delays) = (&choice.delays[0], choice.delays_text());
        let is_forced = choice.is_forced();
        let allowed = format!("the delay must be {}{delays}", if is_forced { "" } else { "in " });
        let delay = match delay {
            "" if is_forced => first.earliest.clone(),
            "" => return Err(format!("add a delay, as in `{word} {}`; {allowed}", first.pick())),
            _ => number(delay).map_err(|why| format!("`{}` is no delay: {why}", delay.trim()))?,
        };
        let step = Step { delay, party: choice.transition.party.clone() };
        checked(Decision::Move(step)).map_err(|why| format!("{why}; {allowed}"))
    }

    fn choice(&self, word: &str) -> Result<&Choice<'a>, String> {
        let (network, count) = (self.referee.network, self.choices.len());
        let numbers = if count == 1 { "1".to_owned() } else { format!("a number from 1 to {count}") };
        if let Ok(number) = word.trim_matches(['[', ']']).parse::<usize>() {
            let choice = number.checked_sub(1).and_then(|index| self.choices.get(index));
            return choice.ok_or_else(|| format!("there is no edge {number}; begin with {numbers}"));
        }
        let fits = |&id: &LocalEdgeId| {
            let edge = network.edge(id);
            let places = [network.location(edge.target).name.clone(), network.location_name(edge.target)];
            edge.label.as_deref() == Some(word) || places.iter().any(|name| **name == *word)
        };
        let is_named = |transition: &Transition| transition.party.iter().any(fits);
        match self.choices.iter().filter(|choice| is_named(choice.transition)).collect::<Vec<_>>()[..] {
            [only] => Ok(only),
            [] if self.referee.prospect().openings.iter().any(|opening| is_named(&opening.transition)) => {
                Err(format!("`{word}` is not open to you now, at any delay; begin with {numbers}"))
            }
            [] => Err(format!("`{word}` is no edge from here; begin with {numbers}, or type `undo`, `quit` or `help`")),
            _ => Err(format!("several edges fit `{word}`; begin with {numbers}")),
        }
    }
}
