//! What a classification means for the modeller: diagnostics on the model's own lines, and ideas for repairs.

mod labels;
mod repairs;
mod too_many;

pub use repairs::{Repair, repairs};
pub use too_many::too_many_regions;

use super::classes::{Evidence, Flaw, Turn};
use super::{Bounded, Classification};
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::game::{Configuration, Finding, Game, LocationKind, Play, Witness};
use crate::geometry::Rational;

/// A sum of more terms than this is given by its total alone.
const MOST_TERMS: usize = 10;

/// Each piece of evidence whose plays pass a replay on the model, with its finding.
pub fn findings<'a>(bounded: &Bounded, classification: &'a Classification) -> Vec<(&'a Evidence, Finding)> {
    let mut findings: Vec<(&Evidence, Finding)> = Vec::new();
    for evidence in &classification.evidence {
        let found = finding(bounded, evidence);
        debug_assert!(found.is_some(), "not a play of the model: {evidence:?}");
        let Some(mut finding) = found else { continue };
        let meaning = |flaw| meaning(flaw, &bounded.game);
        if findings.iter().all(|(earlier, _)| meaning(earlier.flaw) != meaning(evidence.flaw)) {
            finding.diagnostic.notes.push(meaning(evidence.flaw).to_owned());
        }
        findings.push((evidence, finding));
    }
    if let Some((_, last)) = findings.last_mut().filter(|_| classification.unshown > 0) {
        last.diagnostic.notes.push(match classification.unshown {
            1 => "1 more group of edges was found to have such cycles".to_owned(),
            count => format!("{count} more groups of edges were found to have such cycles"),
        });
    }
    findings
}

fn heading(flaw: Flaw) -> (Severity, Code, &'static str) {
    match flaw {
        Flaw::NearZero => {
            (Severity::Warning, Code::NearZeroCycle, "this game is not almost-divergent: a cycle can weigh almost 0")
        }
        Flaw::MixedSigns => (
            Severity::Warning,
            Code::MixedSigns,
            "this game is not almost-divergent: a play can alternate between a negative and a positive cycle",
        ),
        Flaw::Zero => (Severity::Note, Code::ZeroCycle, "this game is not divergent: a cycle weighs exactly 0"),
        Flaw::Cancelling => {
            (Severity::Note, Code::NearZeroTurn, "this game is not divergent: a cycle weighs 0 in the long run")
        }
        Flaw::OneTurn => {
            (Severity::Note, Code::NearZeroTurn, "one turn of a cycle can weigh almost 0, though many turns cannot")
        }
    }
}

fn meaning(flaw: Flaw, game: &Game) -> &'static str {
    let has_clocks = !game.clocks.is_empty();
    let is_turn_based = game.locations.iter().all(|location| location.kind != LocationKind::Shared);
    match flaw {
        Flaw::Zero if !has_clocks => "without clocks this does no harm: the value is computed exactly",
        _ if !has_clocks => {
            "without clocks the value is still computed exactly, but the time may grow with the weights"
        }
        Flaw::NearZero | Flaw::MixedSigns => {
            "wtgc cannot promise an answer for such a game; any value or bounds that it prints are proved all the same"
        }
        Flaw::Zero | Flaw::Cancelling if !is_turn_based => {
            "an approximation is promised for turn-based games only, and this one is not;\n\
             any value or bounds that wtgc prints are proved all the same"
        }
        Flaw::Zero => "the value may be out of reach exactly, but can be approximated as closely as you ask",
        Flaw::Cancelling => {
            "these weights never add up, so the value can be approximated as closely as you ask;\n\
             only the per-cycle class, which weighs a single turn, is not-almost-divergent"
        }
        Flaw::OneTurn => {
            "this does not affect the answer;\n\
             only the per-cycle class, which weighs a single turn, is not-almost-divergent"
        }
    }
}

fn finding(bounded: &Bounded, evidence: &Evidence) -> Option<Finding> {
    let model = &*bounded.model;
    let in_model: Vec<(Play, Play)> =
        evidence.turns.iter().map(|turn| in_model(bounded, turn)).collect::<Option<_>>()?;
    let (severity, code, message) = heading(evidence.flaw);
    let mut diagnostic = Diagnostic::new(severity, code, message);
    let mut labels = labels::Labels::new(model);
    let names: &[_] = if evidence.flaw == Flaw::MixedSigns { &[Some("negative"), Some("positive")] } else { &[None] };
    for ((turn, (_, play)), name) in evidence.turns.iter().zip(&in_model).zip(names) {
        let weights = labels.add_cycle(play, *name)?;
        diagnostic.notes.push(describe_turn(model, turn, play, &weights, *name)?);
    }
    for (edges, towards) in evidence.joins.iter().zip(["positive", "negative"]) {
        edges.iter().for_each(|&edge| labels.add_join(bounded.model_edge(edge), towards));
    }
    labels.attach_to(&mut diagnostic);

    let trace = in_model.first().map(|(approach, _)| approach.clone());
    let witness = Witness { kind: evidence.flaw.kind(), plays: in_model.into_iter().map(|(_, play)| play).collect() };
    Some(Finding { diagnostic, trace, witness: Some(witness) })
}

/// The approach and the turn as plays of the model, if they are legal there and the turn keeps its weight.
fn in_model(bounded: &Bounded, turn: &Turn) -> Option<(Play, Play)> {
    let (approach, mut play) = (bounded.model_play(&turn.approach), bounded.model_play(&turn.play));
    let (arrival, _) = bounded.model.replay(&approach).ok()?;
    if bounded.game.replay(&turn.approach).ok()?.0 == turn.play.start {
        play.start = arrival;
    }
    (bounded.model.replay(&play).ok()?.1 == bounded.game.replay(&turn.play).ok()?.1).then_some((approach, play))
}

fn describe_turn(model: &Game, turn: &Turn, play: &Play, weights: &[Rational], name: Option<&str>) -> Option<String> {
    let (end, total) = model.replay(play).ok()?;
    let subject = name.map_or("this turn".to_owned(), |name| format!("the {name} cycle"));
    let location = model.describe_location(play.start.location);
    let course = match (model.clocks.is_empty(), end == play.start) {
        (true, _) => format!("starts and ends in {location}"),
        (false, true) => format!("starts and ends in {location} at {}", valuation(model, &end)),
        (false, false) => {
            format!("starts in {location} at {}, ends at {}", valuation(model, &play.start), valuation(model, &end))
        }
    };
    let is_worth_adding = weights.len() <= MOST_TERMS && weights.iter().filter(|weight| !weight.is_zero()).count() > 1;
    let terms = if is_worth_adding { format!("{} = ", sum(weights)) } else { String::new() };
    let ((least, greatest), (shortest, longest)) = (&turn.weights, &turn.first_delays);
    let range = match weights.len() {
        _ if model.clocks.is_empty() => String::new(),
        _ if least == greatest => ";\nso does every turn through the same clock regions".to_owned(),
        1 => {
            format!(";\nfor delays between {shortest} and {longest} it weighs anything between {least} and {greatest}")
        }
        _ => format!(";\nturns through the same clock regions weigh anything between {least} and {greatest}"),
    };
    Some(format!("{subject} {course}, and weighs {terms}{total}{range}"))
}

fn valuation(game: &Game, at: &Configuration) -> String {
    let values = game.clocks.iter().zip(&at.clocks).map(|(clock, value)| format!("{} = {value}", clock.name));
    values.collect::<Vec<_>>().join(", ")
}

/// `1 - 5/2 + 0`.
fn sum(terms: &[Rational]) -> String {
    let term = |(index, term): (usize, &Rational)| match (index, term.is_negative()) {
        (0, _) => term.to_string(),
        (_, true) => format!(" - {}", term.abs()),
        (_, false) => format!(" + {term}"),
    };
    terms.iter().enumerate().map(term).collect()
}
