//! The class and the value of a run, as lines of text and as fields of JSON.

use serde_json::{Map, Value as Json, json};

use super::{json, number};
use crate::analysis::Class;
use crate::pipeline::Outcome;
use crate::solve::{Interval, Proof, Question};

/// What a command has been asked to say.
#[derive(Clone, Debug, Default)]
pub struct Summary {
    pub shows_class: bool,
    pub question: Option<Question>,
}

fn class_name(class: Option<Class>) -> &'static str {
    class.map_or("unknown", Class::as_str)
}

/// A solver may name its method before that has proved anything.
fn proof(outcome: &Outcome) -> Proof {
    if outcome.interval == Interval::UNKNOWN { Proof::Nothing } else { outcome.proof }
}

impl Summary {
    pub fn text(&self, outcome: &Outcome) -> String {
        let mut lines = Vec::new();
        if let Some(asked) = outcome.asked.as_ref().filter(|_| self.shows_class) {
            lines.push(format!("query: {}", super::plain(&asked.text)));
            lines.extend(asked.weighed.iter().map(|weighed| format!("weighed: {}", super::plain(weighed))));
        }
        if self.shows_class {
            let (class, per_cycle) = (class_name(outcome.class), class_name(outcome.per_cycle_class));
            lines.push(match outcome.class {
                None if self.question.is_some() => "class: unknown (`wtgc check` tries harder)".to_owned(),
                _ if class == per_cycle => format!("class: {class}"),
                _ => format!("class: {class} (per cycle: {per_cycle})"),
            });
        }
        if let Some(question) = &self.question {
            let bounds = &outcome.interval;
            let value = if bounds.is_exact() {
                number::exact(&bounds.upper)
            } else {
                format!("in {}", number::interval(bounds))
            };
            lines.push(match question.horizon {
                None => format!("value: {value}"),
                Some(1) => format!("value within 1 move: {value}"),
                Some(moves) => format!("value within {moves} moves: {value}"),
            });
            if let Some(threshold) = &question.threshold {
                let verdict =
                    bounds.is_at_most(threshold).map_or("undecided", |holds| if holds { "yes" } else { "no" });
                lines.push(format!("value <= {threshold}: {verdict}"));
            }
            if outcome.asked.is_some() {
                let verdict = self.is_satisfied(outcome).map_or("undecided", |holds| if holds { "yes" } else { "no" });
                lines.push(format!("satisfied: {verdict}"));
            }
            if proof(outcome) != Proof::Nothing {
                lines.push(format!("proved by: {}", outcome.proof.describe().1));
            }
        }
        lines.into_iter().map(|line| line + "\n").collect()
    }

    /// With a horizon, the value is only an upper bound on that of the query's game.
    fn is_satisfied(&self, outcome: &Outcome) -> Option<bool> {
        match self.question.as_ref()?.horizon {
            Some(_) => outcome.asked.as_ref()?.is_satisfied(&Interval::UNKNOWN.lower, &outcome.interval.upper),
            None => outcome.is_satisfied(),
        }
    }

    pub fn add_fields(&self, outcome: &Outcome, object: &mut Map<String, Json>) {
        if let Some(asked) = &outcome.asked {
            object.insert("query".into(), asked.text.clone().into());
            object.insert("weighed".into(), asked.weighed.clone().into());
            object.insert("satisfied".into(), self.is_satisfied(outcome).into());
        }
        object.insert("class".into(), class_name(outcome.class).into());
        object.insert("per_cycle_class".into(), class_name(outcome.per_cycle_class).into());
        let Some(question) = &self.question else { return };
        object.insert("value".into(), json::interval(&outcome.interval));
        if let Some(threshold) = &question.threshold {
            object.insert("at_most_threshold".into(), outcome.interval.is_at_most(threshold).into());
        }
        let (kind, description) = proof(outcome).describe();
        object.insert("proof".into(), json!({ "kind": kind, "description": description }));
    }
}

/// The size of the game, then the figures of each stage.
pub fn statistics(outcome: &Outcome) -> Vec<(&'static str, String)> {
    let sizes = outcome.game.iter().flat_map(|game| {
        [("clocks", game.clocks.len()), ("locations", game.locations.len()), ("edges", game.edges.len())]
    });
    sizes.map(|(name, count)| (name, count.to_string())).chain(outcome.statistics.iter().cloned()).collect()
}
