//! The note on why a value is infinite: a play, drawn on the source.

use crate::diagnostic::{Code, Diagnostic, Label, Severity};
use crate::game::{FinalWeight, Finding, Game, Player, Referee, Situation};
use crate::geometry::Value;
use crate::model::Network;
use crate::source::Span;
use crate::strategy::{Cause, Demonstration, Fate};

pub fn note(game: &Game, &Demonstration { ref referee, fate, cause }: &Demonstration) -> Finding {
    let (code, sign) = match cause {
        Cause::Bottomless { .. } => (Code::NegativeInfinity, '-'),
        _ => (Code::PositiveInfinity, '+'),
    };
    let message = format!("the value is {sign}inf: {}", reason(game, cause, fate));
    let mut note = Note { referee, diagnostic: Diagnostic::new(Severity::Note, code, message) };
    note.label_fate(fate);
    let (remark, help) = match cause {
        Cause::Bottomless { way_out } => {
            way_out.into_iter().for_each(|way_out| note.label_move(way_out, "the way out: ", ""));
            let help = "`wtgc strategy --threshold T` gives a strategy that gets below any weight T";
            ("the play below goes round once, and then leaves", Some(help).filter(|_| fate != Fate::Target))
        }
        Cause::HeldOff { fatal } => {
            let consequence = "; from then on, no target of finite weight can be reached";
            fatal.into_iter().for_each(|fatal| note.label_move(fatal, "", consequence));
            (NO_BLAME, Some("try to get past him with `wtgc play --against human --player min`"))
        }
        Cause::Unreachable => (NO_BLAME, None),
    };
    note.diagnostic.notes.extend((fate != Fate::Target).then(|| remark.to_owned()));
    note.diagnostic.help = help.map(str::to_owned);
    Finding { trace: Some(referee.play_in(game)), ..note.diagnostic.into() }
}

const NO_BLAME: &str = "a play that reaches no target weighs +inf, whoever is to blame";

fn reason(game: &Game, cause: Cause, fate: Fate) -> &'static str {
    let infinite = FinalWeight::Constant(Value::PositiveInfinity);
    match (cause, fate) {
        (Cause::Bottomless { .. }, Fate::Cycle { .. }) => {
            "Min can repeat a cycle of negative weight as often as she likes, and then leave"
        }
        (Cause::Bottomless { .. }, _) => "Min can reach a target whose final weight is -inf",
        (_, Fate::Target) => "the play ends in a target whose final weight is +inf",
        (Cause::Unreachable, _) if game.locations.iter().any(|it| it.final_weight() == Some(&infinite)) => {
            "no target with a finite weight can be reached"
        }
        (Cause::Unreachable, _) => "no target can be reached",
        (_, Fate::DeadEnd) => "Max can steer the play into a dead end",
        (_, Fate::Cycle { .. }) => "Max can keep the play away from the targets for ever",
    }
}

struct Note<'a> {
    referee: &'a Referee<'a>,
    diagnostic: Diagnostic,
}

/// ` when n = 1, x = 2/3`, or nothing if there are no clocks and variables.
fn circumstances(network: &Network, at: &Situation) -> String {
    let variables = Some(network.variables_text(&at.state)).filter(|text| !text.is_empty());
    let clocks = network.clocks.iter().zip(&at.clocks).map(|(clock, value)| format!("{} = {value}", clock.name));
    let all = variables.into_iter().chain(clocks).collect::<Vec<_>>().join(", ");
    if all.is_empty() { all } else { format!(" when {all}") }
}

impl Note<'_> {
    /// Text that stands for many locations or edges gets one label, the first.
    fn label(&mut self, span: Span, message: String) {
        if self.diagnostic.labels.iter().all(|label| label.span != span) {
            self.diagnostic.labels.push(Label { span, message });
        }
    }

    fn label_move(&mut self, index: usize, before: &str, after: &str) {
        let (network, round) = (self.referee.network, &self.referee.rounds()[index]);
        let wait = if round.delay.is_zero() { String::new() } else { format!("waits {}, then ", round.delay) };
        let haste = if round.interrupts { ", ahead of Min's move" } else { "" };
        for (place, &edge) in round.transition.party.iter().enumerate() {
            let automaton = &network.automata[network.automaton_of(edge).index()].name;
            let whose = if automaton.is_empty() { String::new() } else { format!(" of `{automaton}`") };
            let message = match place {
                0 => format!("{before}{} {wait}takes this edge{whose}{haste}{after}", round.transition.owner.name()),
                _ => format!("{before}together with this edge{whose}"),
            };
            self.label(network.declarations.edges[network.edge(edge).declaration as usize].arrow, message);
        }
    }

    fn label_fate(&mut self, fate: Fate) {
        let (referee, network) = (self.referee, self.referee.network);
        let (at, declared) = (&referee.now().at, &network.declarations.locations);
        match (fate, &referee.prospect().ending) {
            (Fate::Cycle { first, end, is_exact }, _) => self.label_cycle(first, end, is_exact),
            (_, Some((_, target))) => {
                let target = &declared[*target as usize];
                self.label(target.final_weight.unwrap_or(target.name), "the play ends here".into());
            }
            (_, None) => {
                let is_idle = referee.options(Player::Max).next().is_some();
                let why = if is_idle { "Min has no move here, and Max owes none" } else { "no move is left here" };
                for (index, &id) in at.state.locations.iter().enumerate() {
                    let message = match index {
                        0 => format!("{why}{}", circumstances(network, at)),
                        _ => format!("with `{}`", network.location_name(id)),
                    };
                    self.label(declared[network.location(id).declaration as usize].name, message);
                }
            }
        }
    }

    fn label_cycle(&mut self, first: usize, end: usize, is_exact: bool) {
        for index in first..end {
            let number = if end - first > 1 { format!("move {} of ", index - first + 1) } else { String::new() };
            self.label_move(index, &format!("{number}the cycle: "), "");
        }
        let (network, last) = (self.referee.network, self.referee.after(end));
        let (weight, variables) =
            (&last.weight - &self.referee.after(first).weight, network.variables_text(&last.at.state));
        let with = if variables.is_empty() { "" } else { " with " };
        let name = format!("`{}`{with}{variables}", network.state_name(&last.at.state));
        self.diagnostic.notes.push(match is_exact {
            true => format!("a turn from {name} weighs {weight}, and the next one can be the same"),
            false => format!("the first turn from {name} weighs {weight}; later ones have other clock values"),
        });
    }
}
