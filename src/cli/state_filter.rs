//! What `--location` picks: the states with some locations and some values, as in `Job[1].running:n=3`.

use super::typed;
use crate::diagnostic::{Code, Diagnostic};
use crate::game::{Game, Location};
use crate::model::{Domain, LocalLocationId, Network, Variable};
use crate::syntax;

/// A state must meet all of these.
pub struct StateFilter(Vec<Condition>);

enum Condition {
    /// Some automaton is in one of the locations, which are sorted, or one of the goals ends the play.
    At { locations: Vec<LocalLocationId>, goals: Vec<u32> },
    /// Each slot with its value.
    Holds(Vec<(usize, i64)>),
}

/// The message and the help.
type Problem = (String, Option<String>);

impl StateFilter {
    /// Fails unless it picks one of the first `listed` locations of the game.
    pub fn new(typed: &str, game: &Game, listed: usize) -> Result<StateFilter, Box<Diagnostic>> {
        let error = |(message, help): Problem| Diagnostic {
            help,
            ..Diagnostic::error(Code::WrongUsage, format!("`--location` {message}"))
        };
        // A heading of the output can be pasted as it is.
        let text = syntax::plain(typed).replace(" with ", ":").replace(' ', "");
        let conditions = parts(&text).map(|part| match part.split_once('=') {
            Some((name, value)) => values(&game.network, name, value.trim_start_matches('=')),
            None => place(&game.network, part),
        });
        let filter = StateFilter(conditions.collect::<Result<_, _>>().map_err(error)?);
        if filter.0.is_empty() {
            return Err(error(("names nothing".to_owned(), Some("write it as in `idle` or `idle:n=3`".into()))).into());
        }
        if !game.locations[..listed].iter().any(|location| filter.admits(location)) {
            let help = "only what plays reach is listed; to start elsewhere, add `--at`".to_owned();
            return Err(error((format!("names `{text}`, which no play reaches"), Some(help))).into());
        }
        Ok(filter)
    }

    pub fn admits(&self, location: &Location) -> bool {
        self.0.iter().all(|condition| match condition {
            Condition::At { locations, goals } => {
                location.state.locations.iter().any(|local| locations.binary_search(local).is_ok())
                    || location.is_target() && goals.contains(&location.declaration)
            }
            Condition::Holds(values) => {
                values.iter().all(|(slot, value)| location.state.variables.get(*slot) == Some(value))
            }
        })
    }
}

/// What commas and colons separate, outside brackets.
fn parts(text: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    let is_separator = move |character| {
        depth += i32::from(matches!(character, '[' | '(')) - i32::from(matches!(character, ']' | ')'));
        depth == 0 && matches!(character, ',' | ':')
    };
    text.split(is_separator).filter(|part| !part.is_empty())
}

/// Whether `typed` is the name, or the name without its last indices: `stage` stands for every `stage[i]`.
pub fn stands_for(typed: &str, name: &str) -> bool {
    name.replace(' ', "").strip_prefix(typed).is_some_and(|rest| rest.is_empty() || rest.starts_with(['[', '(']))
}

/// The help for a name that is a slip for one of `names`.
pub fn suggestion(typed: &str, names: impl Iterator<Item = String>) -> Option<String> {
    let (distance, name) = names.map(|name| (strsim::osa_distance(&name, typed), name)).min()?;
    (distance <= typed.len().div_ceil(3)).then(|| format!("did you mean `{name}`?"))
}

fn place(network: &Network, typed: &str) -> Result<Condition, Problem> {
    let (automaton, name) = typed.rsplit_once('.').map_or((None, typed), |(automaton, name)| (Some(automaton), name));
    let all = || (0..network.locations.len() as u32).map(LocalLocationId);
    let is_meant = |&id: &LocalLocationId| {
        let location = network.location(id);
        let owner = &network.automata[location.automaton.index()].name;
        stands_for(name, &location.name) && automaton.is_none_or(|automaton| stands_for(automaton, owner))
    };
    let locations: Vec<_> = all().filter(is_meant).collect();
    let goals = network.goals.iter().filter(|goal| stands_for(typed, &goal.name));
    let goals: Vec<_> = goals.map(|goal| goal.declaration).collect();
    if locations.is_empty() && goals.is_empty() {
        let known = all().flat_map(|id| [network.location_name(id), network.location(id).name.clone()]);
        let known = known.chain(network.goals.iter().map(|goal| goal.name.clone())).map(|name| name.to_string());
        return Err((format!("names `{typed}`, but the model has no such location"), suggestion(typed, known)));
    }
    Ok(Condition::At { locations, goals })
}

fn values(network: &Network, name: &str, typed: &str) -> Result<Condition, Problem> {
    let variable = network.variables.iter().find(|variable| stands_for(&variable.name.replace(' ', ""), name));
    let Some(variable) = variable else {
        if network.clocks.iter().any(|clock| clock.name == name) {
            let help = format!("the functions cover all its values; `--at {name}={typed}` sets it for a plot's slice");
            return Err((format!("takes variables, and `{name}` is a clock"), Some(help)));
        }
        let known = network.variables.iter().map(|variable| variable.name.clone());
        return Err((format!("names `{name}`, but the model has no such variable"), suggestion(name, known)));
    };
    let slots: Vec<usize> = variable.slots().filter(|&slot| stands_for(name, &variable.element_name(slot))).collect();
    let words: Vec<&str> = typed.split(['[', ']', ',']).filter(|word| !word.is_empty()).collect();
    if slots.is_empty() {
        return Err((format!("names `{name}`, but `{}` has no such element", variable.name), None));
    }
    if words.len() != slots.len() {
        let count = if slots.len() == 1 { "one value".to_owned() } else { format!("{} values", slots.len()) };
        return Err((format!("needs {count} for `{name}`, and has {}", words.len()), None));
    }
    let elements = slots.into_iter().zip(words).map(|(slot, word)| Ok((slot, element(variable, word)?)));
    elements.collect::<Result<_, _>>().map(Condition::Holds)
}

fn element(variable: &Variable, word: &str) -> Result<i64, Problem> {
    let (low, high) = variable.domain.ends();
    let (found, choice) = if let Domain::Range(..) = variable.domain {
        let number = typed::number(word).ok().and_then(|number| number.to_i64());
        (number.filter(|number| (low..=high).contains(number)), format!("a whole number from {low} to {high}"))
    } else {
        let names: Vec<String> = (low..=high).map(|element| variable.domain.show(element)).collect();
        (names.iter().position(|name| name == word).map(|index| index as i64), format!("one of {}", names.join(", ")))
    };
    found.ok_or_else(|| (format!("gives `{}` the value `{word}`", variable.name), Some(format!("write {choice}"))))
}
