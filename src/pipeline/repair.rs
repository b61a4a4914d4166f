//! Turns the analysis' ideas for repairs into edits, and offers those that are seen to work on the edited text.

use std::cmp::Ordering;

use super::{Effort, Options, Pipeline};
use crate::analysis::classes::{Evidence, Flaw};
use crate::analysis::regions::Units;
use crate::analysis::witness::{Repair, repairs};
use crate::analysis::{Bounded, Class, Classification};
use crate::budget::Budget;
use crate::diagnostic::{Diagnostic, Edit, Fix, Severity};
use crate::game::{Edge, EdgeId};
use crate::geometry::Rational;
use crate::source::Span;
use crate::syntax::{Token, lex};

/// The work for all the repairs of a run. Each try compiles the model again, and is charged for the length of its text.
const BRIEF_WORK: u64 = 20_000;
const FULL_WORK: u64 = 5_000_000;

/// What a pipeline compiled, kept where it is short enough to be compiled several times more.
#[derive(Debug)]
pub(super) struct Input {
    text: String,
    options: Options,
}

impl Input {
    pub(super) fn worth_keeping(text: &str, options: &Options) -> Option<Input> {
        // Repairs are written in the `.wtg` language.
        (text.len() as u64 <= FULL_WORK / 8 && !crate::uppaal::is_uppaal(text))
            .then(|| Input { text: text.to_owned(), options: options.clone() })
    }
}

pub(super) struct Mender<'a> {
    input: &'a Input,
    bounded: &'a Bounded,
    units: &'a Units,
    classes: (Class, Option<Class>),
    /// How many warnings the model has, its witnesses aside.
    warnings: usize,
    budget: Budget,
}

impl Pipeline {
    pub(super) fn mender<'a>(
        &'a self,
        bounded: &'a Bounded,
        units: &'a Units,
        found: &Classification,
        effort: Effort,
    ) -> Option<Mender<'a>> {
        Some(Mender {
            input: self.input.get()?.as_ref()?,
            bounded,
            units,
            classes: (found.class?, found.per_cycle_class),
            warnings: self.outcome().count(Severity::Warning),
            budget: self.budget.with_work(if effort == Effort::Brief { BRIEF_WORK } else { FULL_WORK }),
        })
    }
}

impl Mender<'_> {
    /// Offers a guard and a weight, or only the one of them that does more for the class.
    pub(super) fn offer_repairs(&self, evidence: &Evidence, diagnostic: &mut Diagnostic) {
        let mut offers = Vec::new();
        for ideas in repairs(self.bounded, self.units, evidence, &self.budget) {
            let mut best = None;
            for fix in ideas.iter().filter_map(|idea| self.fix(idea)) {
                let Some(classes) = self.classes_after(&fix.edits[0], evidence) else { continue };
                if best.is_none() || self.improves(classes) {
                    best = Some((fix, classes));
                }
                if self.improves(classes) {
                    break;
                }
            }
            offers.extend(best);
        }
        let Some(best) = offers.iter().map(|(_, classes)| *classes).min() else { return };
        diagnostic.fixes.extend(offers.into_iter().filter(|(_, classes)| *classes == best).map(|(fix, _)| fix));
        let titles: Vec<&str> = diagnostic.fixes.iter().map(|fix| fix.title.as_str()).collect();
        let effect = match best.0.cmp(&self.classes.0) {
            Ordering::Less => format!("the game is then {}", best.0.as_str()),
            _ if self.improves(best) => format!("the per-cycle class is then {} too", best.1.as_str()),
            _ => format!("that mends these edges, but other cycles keep the game {}", best.0.as_str()),
        };
        diagnostic.help = Some(format!("{};\n{effect}", titles.join(",\nor ")));
    }

    fn improves(&self, (class, per_cycle_class): (Class, Class)) -> bool {
        class < self.classes.0 || Some(per_cycle_class) < self.classes.1
    }

    /// The classes of the edited model, if it has no new warning, no worse class, and not the flaw on the same edges.
    fn classes_after(&self, edit: &Edit, evidence: &Evidence) -> Option<(Class, Class)> {
        self.budget.spend((self.input.text.len() + 8 * self.bounded.game.edges.len()) as u64).ok()?;
        let mut text = self.input.text.clone();
        text.replace_range(edit.span.range(), &edit.replacement);
        let pipeline = Pipeline::new(self.budget.clone());
        let edited = pipeline.prepare(&text, &self.input.options).ok()?;
        if pipeline.outcome().count(Severity::Warning) > self.warnings {
            return None;
        }
        let (units, lines) = (Units::of(&edited.model), evidence.declarations(&self.bounded.game));
        let classes = |is_whole: bool| {
            let included = |edge: &Edge| is_whole || lines.binary_search(&edge.declaration).is_ok();
            let found = Classification::of(&edited.for_classes().game, &units, included, &self.budget);
            found.class.zip(found.per_cycle_class)
        };
        let (local, flawed) = (classes(false)?, evidence.flaw.classes());
        let is_mended = if evidence.flaw == Flaw::OneTurn { local.1 < flawed.1 } else { local.0 < flawed.0 };
        is_mended.then(|| classes(true))?.filter(|whole| whole.0 <= self.classes.0)
    }

    fn fix(&self, repair: &Repair) -> Option<Fix> {
        let (model, text) = (&*self.bounded.model, &self.input.text);
        let declared = |edge: EdgeId| &model.declarations.edges[model.edge(edge).declaration as usize];
        let clause = |span: Option<Span>| span.and_then(|span| Some((span, text.get(span.range())?)));
        // A new clause goes before the item's `;`.
        let end_of = |edge: EdgeId| {
            let item = declared(edge).span;
            let end = item.start as usize + text.get(item.range())?.strip_suffix(';')?.len();
            Some(Span::new(end, end))
        };
        let (title, span, replacement) = match repair {
            Repair::AddToWeight { edge, change } => {
                let (verb, arrow) =
                    (if change.is_positive() { "raise" } else { "lower" }, self.arrow(declared(*edge).arrow)?);
                let (span, keyword, weight) = match clause(declared(*edge).weight) {
                    Some((span, old)) => (span, "", sum(old, change)),
                    None => (end_of(*edge)?, " weight ", change.to_string()),
                };
                (
                    format!("{verb} the weight of `{arrow}` to `{}`", one_line(&weight)),
                    span,
                    format!("{keyword}{weight}"),
                )
            }
            Repair::AddToGuard { edge, constraint } => {
                let (arrow, limit) = (self.arrow(declared(*edge).arrow)?, model.constraint_text(constraint));
                let (span, replacement) = match clause(declared(*edge).guard) {
                    Some((span, old)) => (span, format!("{} && {limit}", as_operand(old))),
                    None => (end_of(*edge)?, format!(" when {limit}")),
                };
                (format!("require `{limit}` on `{arrow}`"), span, replacement)
            }
        };
        Some(Fix { title, edits: vec![Edit { span, replacement }] })
    }

    fn arrow(&self, span: Span) -> Option<String> {
        self.input.text.get(span.range()).map(one_line)
    }
}

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// A plain number is replaced. Any other expression is kept, since it may name a constant or differ between instances.
fn sum(expression: &str, change: &Rational) -> String {
    match expression.parse::<Rational>() {
        Ok(number) => (number + change).to_string(),
        Err(_) => {
            format!("{} {} {}", as_operand(expression), if change.is_negative() { '-' } else { '+' }, change.abs())
        }
    }
}

/// In brackets, if it has an operator that binds more loosely than `&&`.
fn as_operand(expression: &str) -> String {
    let is_loose = lex(expression).any(|(token, _)| matches!(token, Token::If | Token::Or | Token::Implies));
    if is_loose { format!("({expression})") } else { expression.to_owned() }
}
