//! A location or target that no play reaches.

use super::survey::Survey;
use crate::diagnostic::{Code, Diagnostic};
use crate::game::{Finding, Game};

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
        let (instance, has_others) = instances[index];
        let is_target = instance.is_some_and(|location| location.is_target());
        let kind = if is_target { "target" } else { "location" };
        let message = match instance {
            Some(_) if has_others => format!("no play reaches this {kind}, in any iteration"),
            Some(location) => format!("no play reaches the {kind} `{}`", location.name),
            None => "no play reaches this location".to_string(),
        };
        let diagnostic = Diagnostic::warning(Code::UnreachableLocation, message)
            .with_label(declarations[index].name, "no edge that can be taken leads here")
            .with_help("add or mend an edge into it, or remove it");
        Finding::from(diagnostic)
    };
    (0..declarations.len()).filter(|&index| is_unused(index)).map(finding).collect()
}
