//! A strategy as a table to read.

use super::words::{Words, close, promise, wrapped};
use crate::geometry::Value;
use crate::model::{Domain, LocalLocationId, Network, Player, Rules, Urgency};
use crate::report::{Document, formula};
use crate::strategy::{Action, Affine, Check, Feature, Need, Row, Rule, Strategy, Test};

/// What Max does beyond his rows, if his strategy lingers.
pub(super) const LINGERING: &str = "If she passes, take an owed move as late as it is legal.";

fn affine(network: &Network, function: &Affine) -> String {
    formula::affine(&network.clocks, &function.coefficients, &function.constant.clone().into())
}

/// One sentence on what the strategy achieves.
pub fn guarantee(strategy: &Strategy) -> String {
    let mut weight = promise(strategy.player, &strategy.aim, ToString::to_string);
    if strategy.margin.is_positive() && strategy.aim.finite().is_some() {
        weight += &format!(" {} {}", if strategy.player == Player::Min { '+' } else { '-' }, strategy.margin);
    }
    let within = strategy.horizon.map_or(String::new(), |most| match most {
        1 => " within 1 move".to_owned(),
        _ => format!(" within {most} moves"),
    });
    let claim = match (strategy.player, &strategy.aim) {
        (Player::Min, _) => format!("every play ends in a target{within} and weighs {weight}"),
        (Player::Max, Value::PositiveInfinity) => format!("no play ends{within} with a finite weight"),
        (Player::Max, _) if within.is_empty() => format!("every play weighs {weight}"),
        (Player::Max, _) => format!("every play that ends{within} weighs {weight}"),
    };
    format!("{}'s strategy: {claim}.\n", strategy.player.name())
}

/// The rules of the strategy, and how to read them.
pub fn text(document: &Document, network: &Network, strategy: &Strategy, rules: &[Rule]) -> String {
    let player = strategy.player;
    if rules.is_empty() && strategy.lingers {
        return wrapped("", &[format!("Let each move of Min's happen. {LINGERING}")], 0);
    }
    if rules.is_empty() {
        return format!("{} never has a move to make.\n", player.name());
    }
    let mut text = String::new();
    for [condition, action] in rows(document, network, player, rules) {
        let line = wrapped("", &[&condition[..], &action].concat(), 4);
        text += &match line.lines().count() {
            1 => line,
            _ => wrapped("", &condition, 5) + &wrapped("    ", &action, 8),
        };
    }
    let notes = notes(network, strategy);
    if notes.is_empty() { text } else { format!("{text}\n{notes}") }
}

/// The two phrases of each rule.
pub fn rows(document: &Document, network: &Network, player: Player, rules: &[Rule]) -> Vec<[Vec<String>; 2]> {
    let mut rows = Vec::new();
    for group in rules.chunk_by(|first, second| first.tests == second.tests) {
        for (index, rule) in group.iter().enumerate() {
            let follows_a_need = group[..index].iter().any(|it| it.row.needs.is_some() || it.row.moves_left > 0);
            rows.push(phrases(Words { document, network }, player, rule, follows_a_need));
        }
    }
    rows
}

/// When the rule applies, and what it says to do.
pub(super) fn phrases(words: Words, player: Player, rule: &Rule, follows_a_need: bool) -> [Vec<String>; 2] {
    let mut parts = circumstances(words.network, &rule.tests);
    for clause in clauses(words.network, &rule.row, follows_a_need) {
        close(&mut parts, ',');
        parts.push(clause);
    }
    close(&mut parts, ':');
    let leave = || vec![format!("leave the move to {}", player.opponent().name())];
    [parts, rule.row.action.as_ref().map_or_else(leave, |it| action(words, it))]
}

/// `when Train[0].near and n >= 2`, or for a lone automaton `in run with n >= 2`.
fn circumstances(network: &Network, tests: &[Test]) -> Vec<String> {
    let is_lone = network.automata.len() == 1 && network.automata[0].name.is_empty();
    let names_the_place = |test: &Test| matches!((test.feature, test.check), (Feature::Automaton(_), Check::Is));
    let first = if is_lone && tests.first().is_some_and(names_the_place) { ["in", "with"] } else { ["when", "and"] };
    let joints = first.into_iter().chain(std::iter::repeat("and"));
    let parts: Vec<_> = joints.zip(tests).map(|(joint, it)| format!("{joint} {}", test(network, it))).collect();
    if parts.is_empty() { vec!["anywhere".to_owned()] } else { parts }
}

fn test(network: &Network, &Test { feature, check, value }: &Test) -> String {
    let unless = |is_negated: bool, name: &str| format!("{}{name}", if is_negated { "not " } else { "" });
    let Feature::Slot(slot) = feature else {
        return unless(check == Check::IsNot, &network.location_name(LocalLocationId(value as u32)));
    };
    let (variable, name) = (network.variable_at(slot), network.variable_at(slot).element_name(slot));
    let operator = match check {
        _ if variable.domain == Domain::Bool => return unless((check == Check::Is) == (value == 0), &name),
        Check::Is => "==",
        Check::AtLeast => ">=",
        Check::AtMost => "<=",
        Check::IsNot => "!=",
    };
    format!("{name} {operator} {}", variable.domain.show(value))
}

fn clauses(network: &Network, row: &Row, follows_a_need: bool) -> Vec<String> {
    let clocks = Some(formula::conjunction(&network.clocks, &row.condition)).filter(|text| !text.is_empty());
    let otherwise = (follows_a_need && row.needs.is_none() && row.moves_left == 0).then(|| "otherwise".to_owned());
    let moves = (row.moves_left > 0).then(|| format!("with {} or more moves left", row.moves_left));
    let needs = row.needs.as_ref().map(|Need { allowance, lap }| {
        let least = affine(network, allowance);
        let Some(lap) = lap else { return format!("if allowance >= {least}") };
        let rank = format!("on lap {} of gain {}", lap.number, lap.gain);
        match lap.is_bottomless {
            true => format!("{rank} with level {least}"),
            false => format!("if allowance >= {least}, {rank} with that level"),
        }
    });
    [otherwise, moves, clocks.map(|text| format!("while {text}")), needs].into_iter().flatten().collect()
}

fn action(words: Words, action: &Action) -> Vec<String> {
    let (network, delay) = (words.network, affine(words.network, &action.delay));
    let is_urgent = |&edge| network.location(network.edge(edge).source).urgency != Urgency::None;
    let (before, after) = match &action.approach {
        None if action.delay.is_zero() => (None, !network.clocks.is_empty() && !action.party.iter().any(is_urgent)),
        None => (Some(format!("wait {delay}, then")), false),
        Some(approach) if approach.is_later => (Some(format!("wait just over {delay}, then")), false),
        Some(_) => (Some(format!("wait just under {delay}, then")), false),
    };
    let mut edges = words.party(&action.party);
    edges[0].insert_str(0, "take ");
    before.into_iter().chain(edges).chain(after.then(|| "at once".to_owned())).collect()
}

/// Whether both players may have moves in one state.
fn is_contested(network: &Network) -> bool {
    let has_edges = |player| network.edges.iter().any(|edge| edge.owner == player);
    network.rules != Rules::Core && has_edges(Player::Min) && has_edges(Player::Max)
}

pub fn notes(network: &Network, strategy: &Strategy) -> String {
    let mut notes = Vec::new();
    let has_order = network.automata.len() > 1 || !network.variables.is_empty() || strategy.horizon.is_some();
    if strategy.needs_allowance() {
        let aim = &strategy.aim;
        notes.push(format!("The allowance is {aim} minus the weight so far. Follow the first row that applies."));
    } else if has_order {
        notes.push("Follow the first row that applies.".to_owned());
    }
    if is_contested(network) {
        notes.extend(match strategy.player {
            Player::Min => [
                "Each row holds unless Max moves first; then look again.".to_owned(),
                "Where no row applies, leave the move to Max.".to_owned(),
            ],
            Player::Max => [
                "Each row holds unless Min proposes an earlier move; then let hers happen.".to_owned(),
                "Where no row applies, let her move happen too.".to_owned(),
            ],
        });
    }
    if strategy.lingers {
        notes.extend(["Where no row gives a legal move, let hers happen.", LINGERING].map(str::to_owned));
    }
    if strategy.rows().any(|row| row.lap().is_some()) {
        notes.push(
            "Among the rows of one lap, follow the first with the most whole gains from its level to the allowance."
                .to_owned(),
        );
    }
    if strategy.loses_on_delays() {
        let margin = &strategy.margin;
        notes
            .push(String::from("\"Just over\" and \"just under\" mean so close that the n-th such move loses at most"));
        notes.push(format!("    {margin} / (n (n + 1))."));
        notes.extend(strategy.needs_allowance().then(|| "That share is added to the allowance.".to_owned()));
    } else if strategy.rows().any(|row| row.approach().is_some()) {
        notes.push("\"Just over\" and \"just under\" lose nothing here: any delay close enough will do.".to_owned());
    }
    notes.into_iter().map(|note| wrapped("", &[note], 0)).collect()
}
