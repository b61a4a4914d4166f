//! Locations, configurations and plays in the user's own names.

use crate::game::{Configuration, Edge, Game, LocationId, Play, Player};

/// A longer play is shown by its two ends.
const MOST_STEPS: usize = 12;

fn with_clocks(game: &Game, id: LocationId, clocks: impl Iterator<Item = String>) -> String {
    let (name, variables) = (&game.location(id).name, Some(game.variables_text(id)).filter(|text| !text.is_empty()));
    let details = variables.into_iter().chain(clocks).collect::<Vec<_>>().join(", ");
    let link = if game.network.has_named_automata() { "," } else { " with" };
    if details.is_empty() { name.to_string() } else { format!("{name}{link} {details}") }
}

/// `run`, or `run with task = [3, 1, 0]`.
pub fn location(game: &Game, id: LocationId) -> String {
    with_clocks(game, id, std::iter::empty())
}

/// `run with n = 1, x = 2/3`.
pub fn configuration(game: &Game, at: &Configuration) -> String {
    let clocks = game.clocks.iter().zip(&at.clocks).map(|(clock, value)| format!("{} = {value}", clock.name));
    with_clocks(game, at.location, clocks)
}

/// `Max: Job[1].running[0] -> waiting[1] (line 9) with Machine[2].busy -> idle (line 4), setting n = 1`.
fn joint_move(game: &Game, edge: &Edge, line_of: &impl Fn(u32) -> usize) -> String {
    let (network, [before, after]) =
        (&game.network, [edge.source, edge.target].map(|id| &game.location(id).state.variables));
    let part = |&part: &_| {
        format!("{} (line {})", network.edge_text(part), line_of(network.edge_declaration(part).arrow.start))
    };
    let changes = (0..after.len()).filter(|&slot| before[slot] != after[slot]).map(|slot| {
        let variable = network.variable_at(slot);
        format!("{} = {}", variable.element_name(slot), variable.domain.show(after[slot]))
    });
    let (parts, changes): (Vec<_>, Vec<_>) = (edge.party.iter().map(part).collect(), changes.collect());
    let setting = if changes.is_empty() { "" } else { ", setting " };
    format!(
        "{}{}{setting}{}",
        if edge.owner == Player::Max { "Max: " } else { "" },
        parts.join(" with "),
        changes.join(", ")
    )
}

/// One line for the start and one for each move. `line_of` gives the line of an offset in the model's text.
pub fn play(game: &Game, play: &Play, line_of: impl Fn(u32) -> usize) -> Vec<String> {
    let mut lines = vec![format!("start in {}", configuration(game, &play.start))];
    let skipped = MOST_STEPS / 2..play.moves.len().saturating_sub(MOST_STEPS / 2);
    let mut at = play.start.clone();
    for (index, step) in play.moves.iter().enumerate() {
        let Ok((next, _)) = game.step(&at, step) else { break };
        at = next;
        if skipped.len() > 1 && skipped.contains(&index) {
            lines.extend((index == skipped.start).then(|| format!("... {} more moves ...", skipped.len())));
            continue;
        }
        let edge = game.edge(step.edge);
        let wait = if step.delay.is_zero() { String::new() } else { format!("wait {}, then ", step.delay) };
        if game.network.has_named_automata() {
            lines.push(wait + &joint_move(game, edge, &line_of));
            continue;
        }
        let declaration = &game.declarations.edges[edge.declaration as usize];
        let indices: String = game.loop_indices(step.edge).map(|(name, index)| format!(", {name} = {index}")).collect();
        let line = line_of(declaration.arrow.start);
        lines.push(format!("{wait}go to {} (line {line}{indices})", configuration(game, &at)));
    }
    lines
}
