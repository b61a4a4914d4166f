//! A location or target that no play reaches.

use super::survey::Survey;
use crate::diagnostic::{Code, Diagnostic};
use crate::game::{FinalWeight, Finding, Game};
use crate::geometry::Value;
use crate::model::{Datum, LocalLocationId};

const NO_WAY_IN: &str = "no edge that can be taken leads here";
const ADD_AN_EDGE: &str = "add or mend an edge into it, or remove it";

pub fn findings(game: &Game, survey: &Survey) -> Vec<Finding> {
    let declarations = &game.declarations.locations;
    let is_unused = |index: usize| !survey.visited[index] && !game.omissions.is_location_off[index];
    if !survey.is_complete || !(0..declarations.len()).any(is_unused) {
        return Vec::new();
    }
    // For each declaration: an instance, and whether it has others.
    let mut instances = vec![(None, false); declarations.len()];
    for location in &game.locations {
        let (first, has_others) = &mut instances[location.declaration as usize];
        *has_others |= first.get_or_insert(location).name != location.name;
    }
    let finding = |index: usize| {
        if let Some(finding) = in_network(game, index) {
            return finding;
        }
        let (instance, has_others) = instances[index];
        let is_target = instance.is_some_and(|location| location.is_target());
        let kind = if is_target { "target" } else { "location" };
        let message = match instance {
            Some(_) if has_others => format!("no play reaches this {kind}, in any iteration"),
            Some(location) => format!("no play reaches the {kind} `{}`", location.name),
            None => "no play reaches this location".to_string(),
        };
        let diagnostic = Diagnostic::warning(Code::UnreachableLocation, message)
            .with_label(declarations[index].name, NO_WAY_IN)
            .with_help(ADD_AN_EDGE);
        Some(Finding::from(diagnostic))
    };
    (0..declarations.len()).filter(|&index| is_unused(index)).filter_map(finding).collect()
}

/// What to say of a goal or of a named automaton's location, if the declaration is one.
fn in_network(game: &Game, index: usize) -> Option<Option<Finding>> {
    let (network, span) = (&game.network, game.declarations.locations[index].name);
    let warning = |message: String| Diagnostic::warning(Code::UnreachableLocation, message);
    if let Some(goal) = network.goals.iter().find(|goal| goal.declaration as usize == index) {
        let weight = goal.final_weight.and_then(|weight| network.code.constant(weight));
        let is_loss =
            matches!(weight, Some(Datum::Term(term)) if **term == FinalWeight::Constant(Value::PositiveInfinity));
        let diagnostic = warning(format!("no play ends in the target `{}`", goal.name))
            .with_label(span, "never the end of a play")
            .with_label(network.code.span(goal.condition), "false wherever plays get, or outweighed by another target")
            .with_help("check the condition, and the edges that should make it true");
        // That no play can crash is no mistake.
        return Some((!is_loss).then(|| diagnostic.into()));
    }
    network.has_named_automata().then(|| {
        let mut instances = (0..network.locations.len() as u32)
            .map(LocalLocationId)
            .filter(|&id| network.location(id).declaration as usize == index);
        let message = match (instances.next(), instances.next()) {
            (Some(only), None) => format!("no play reaches the location `{}`", network.location_name(only)),
            _ => "no play reaches this location, in any copy or iteration".to_owned(),
        };
        Some(warning(message).with_label(span, NO_WAY_IN).with_help(ADD_AN_EDGE).into())
    })
}
