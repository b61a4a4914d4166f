//! Draws a play on the source, for the notes on infinite values.

use crate::diagnostic::{Code, Diagnostic, Label, Severity};
use crate::game::{Configuration, Finding, Game, Referee};
use crate::source::Span;

/// How a play ends, or goes on.
pub enum Fate {
    Target,
    DeadEnd,
    /// The moves from `first` on are a cycle. It is exact if the clocks that still matter come back too.
    Cycle {
        first: usize,
        is_exact: bool,
    },
}

pub struct Note<'a> {
    pub referee: &'a Referee<'a>,
    pub diagnostic: Diagnostic,
}

/// ` when n = 1, x = 2/3`, or nothing if there are no clocks and variables.
fn circumstances(game: &Game, at: &Configuration) -> String {
    let variables = Some(game.variables_text(at.location)).filter(|text| !text.is_empty());
    let clocks = game.clocks.iter().zip(&at.clocks).map(|(clock, value)| format!("{} = {value}", clock.name));
    let all = variables.into_iter().chain(clocks).collect::<Vec<_>>().join(", ");
    if all.is_empty() { all } else { format!(" when {all}") }
}

impl<'a> Note<'a> {
    pub fn new(referee: &'a Referee<'a>, code: Code, message: String) -> Note<'a> {
        Note { referee, diagnostic: Diagnostic::new(Severity::Note, code, message) }
    }

    /// Text that stands for many locations or edges gets one label, the first.
    fn label(&mut self, span: Span, message: String) {
        if self.diagnostic.labels.iter().all(|label| label.span != span) {
            self.diagnostic.labels.push(Label { span, message });
        }
    }

    pub fn label_move(&mut self, index: usize, before: &str, after: &str) {
        let (game, step) = (self.referee.game, &self.referee.moves()[index]);
        let edge = game.edge(step.edge);
        let owner = game.location(edge.source).owner().map_or("", |owner| owner.name());
        let wait = if step.delay.is_zero() { String::new() } else { format!("waits {}, then ", step.delay) };
        let span = game.declarations.edges[edge.declaration as usize].arrow;
        self.label(span, format!("{before}{owner} {wait}takes this edge{after}"));
    }

    pub fn label_fate(&mut self, fate: &Fate) {
        let (referee, game) = (self.referee, self.referee.game);
        let at = &referee.now().at;
        let place = &game.declarations.locations[game.location(at.location).declaration as usize];
        match *fate {
            Fate::Target => self.label(place.final_weight.unwrap_or(place.name), "the play ends here".into()),
            Fate::DeadEnd => self.label(place.name, format!("no move is left here{}", circumstances(game, at))),
            Fate::Cycle { first, is_exact } => {
                let length = referee.moves().len() - first;
                for turn in 0..length {
                    let place =
                        if length > 1 { format!("move {} of the cycle: ", turn + 1) } else { "the cycle: ".into() };
                    self.label_move(first + turn, &place, "");
                }
                let weight = &referee.now().weight - &referee.after(first).weight;
                let name = game.describe_location(at.location);
                self.diagnostic.notes.push(match is_exact {
                    true => format!("a turn from {name} weighs {weight}, and the next one can be the same"),
                    false => format!("the first turn from {name} weighs {weight}; later ones have other clock values"),
                });
            }
        }
    }

    pub fn finish(self) -> Finding {
        Finding { trace: Some(self.referee.play()), ..self.diagnostic.into() }
    }
}
