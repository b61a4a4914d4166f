//! What `-D` and `--at` change.

use super::Lowering;
use super::scope::Meaning;
use super::storage::Data;
use super::value::{Type, Value};
use super::variables::admitted;
use crate::diagnostic::suggest::nearest;
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{Arithmetic, Evaluated, Evaluator, Expression, Fault};
use crate::uppaal::arguments::{about_override, about_start};
use crate::uppaal::syntax::tree::{self, ExpressionKind, Name, Operator, Prefixes};

fn reworded(fault: Fault, reword: impl FnOnce(Diagnostic) -> Diagnostic) -> Fault {
    match fault {
        Fault::Error(error) | Fault::Limit(error) => Fault::limit(reword(*error)),
        other => other,
    }
}

impl<'a> Lowering<'a> {
    /// The value that `-D` gives a global constant.
    pub fn overridden(&mut self, name: &Name, of: &Type, prefixes: Prefixes) -> Evaluated<Option<Data>> {
        let given = self.task.arguments.overrides.iter().rfind(|given| *given.name == *name.text);
        let Some(given) = given.filter(|_| self.view.process.is_none()) else { return Ok(None) };
        let data = match prefixes.is_constant {
            true => self.initial(&name.text, of, Some(&given.value), name.span),
            false => {
                Err(Diagnostic::error(Code::BadOverride, format!("`{}` is a variable, not a constant", name.text))
                    .into())
            }
        };
        data.map(Some).map_err(|fault| reworded(fault, |error| about_override(&given.typed, error)))
    }

    pub fn require_overrides_used(&self) -> Evaluated<()> {
        let is_constant =
            |meaning: &Meaning| matches!(meaning, Meaning::Value(Value { is_assignable: false, .. }) | Meaning::Broken);
        for given in &self.task.arguments.overrides {
            if !self.globals.get(given.name.as_str()).is_some_and(|entry| is_constant(&entry.2)) {
                let mut names: Vec<&str> =
                    self.globals.iter().filter(|(_, entry)| is_constant(&entry.2)).map(|(name, _)| &**name).collect();
                names.sort_unstable();
                let mut error =
                    Diagnostic::error(Code::BadOverride, format!("the model has no global constant `{}`", given.name));
                error.help = nearest(&given.name, names).map(|meant| format!("did you mean `{meant}`?"));
                return Err(about_override(&given.typed, error).into());
            }
        }
        Ok(())
    }

    pub fn move_start(&mut self) -> Evaluated<()> {
        let Some((typed, parts)) = &self.task.arguments.start else { return Ok(()) };
        parts
            .iter()
            .try_for_each(|part| self.start_part(part))
            .map_err(|fault| reworded(fault, |error| about_start(typed, error)))
    }

    fn start_part(&mut self, part: &'a tree::Expression) -> Evaluated<()> {
        let wrong = |message| Fault::from(Diagnostic::error(Code::BadStart, message));
        let ExpressionKind::Assign(None, sides) = &part.kind else {
            let id = self.expression(part)?.leaf();
            let Expression::At(automaton, location) = self.network.code[id] else {
                return Err(wrong("each part is a location, as in `P.idle`, or gives a value, as in `x=1`"));
            };
            self.network.start.locations[automaton.index()] = location;
            return Ok(());
        };
        let place = self.expression(&sides[0])?;
        if !place.is_assignable || !matches!(place.of, Type::Int(_) | Type::Bool | Type::Clock) {
            return Err(wrong("only a clock, or a single variable that the model assigns, can be given a value"));
        }
        let value = match (&place.of, &sides[1].kind) {
            // A clock may start at a fraction.
            (Type::Clock, ExpressionKind::Operation(Operator::Divide, terms)) => {
                let (above, below) = (self.integer_of(&terms[0])?, self.integer_of(&terms[1])?);
                self.emit(Expression::Arithmetic(above, Box::new([(Arithmetic::Divide, below)])), part.span)
            }
            (of, _) => {
                let value = self.expression(&sides[1])?;
                self.converted(value, if of.is_stored() { of } else { &Type::Double })?.leaf()
            }
        };
        let datum = admitted("it", &place.of, self.evaluate(value, "a value")?, part.span, part.span)?;
        let place = Evaluator::new(&self.network, self.budget).reference(place.leaf());
        self.start_at(
            &place.map_err(
                |fault| if matches!(fault, Fault::Unknown) { wrong("an index must be constant") } else { fault },
            )?,
            &datum,
        );
        Ok(())
    }
}
