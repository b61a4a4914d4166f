//! The first configuration: that of `initial`, changed by `--at`.

use rustc_hash::FxHashSet;

use super::arguments::Start;
use super::scope::TOP;
use super::translate::Translator;
use crate::diagnostic::{Code, Diagnostic};
use crate::geometry::Rational;
use crate::model::{Datum, Evaluated, Evaluator, Fault};
use crate::source::Span;
use crate::syntax::Assignment;

/// Gives the network's start the values of `--at`.
pub fn assign(translator: &mut Translator, start: &Start) -> Evaluated<()> {
    let mut given = FxHashSet::default();
    for assignment in &start.assignments {
        let (span, mut pairs) = (assignment.place.span(), Vec::new());
        let Assignment { place, value, .. } = assignment;
        let (target, value) = (translator.changed(TOP, assignment), translator.value(*value)?);
        let target = Evaluator::new(translator.network, translator.budget).reference(target)?;
        pair(&target, &value, &mut pairs).map_err(|(wanted, found)| {
            let message = format!("`{}` has {wanted} elements, not {found}", translator.scope.tree.text(place.name));
            illegal(message, span, "give them all, or name single ones, as in `a[0]=1`")
        })?;
        let network = &mut *translator.network;
        for (target, number) in pairs {
            let name = match target {
                Datum::Clock(clock) => {
                    let name = network.clocks[clock.index()].name.clone();
                    if number.is_negative() {
                        return Err(illegal(
                            format!("the clock `{name}` cannot be negative"),
                            span,
                            "give it 0 or more",
                        ));
                    }
                    network.start_clocks[clock.index()] = number;
                    name
                }
                Datum::Element { slot, .. } => {
                    let slot = slot as usize;
                    network.start.variables[slot] = network.variable_at(slot).admit(slot, &number, span)?;
                    network.variable_at(slot).element_name(slot)
                }
                _ => return Err(Fault::Unknown),
            };
            if let Some(name) = given.replace(name) {
                return Err(illegal(format!("`{name}` is given twice"), span, "keep one of the values"));
            }
        }
    }
    Ok(())
}

fn illegal(message: String, span: Span, help: &str) -> Fault {
    Diagnostic::error(Code::IllegalStart, message).with_label(span, "the start").with_help(help).into()
}

/// Lists each clock or element with its number. The types agree, so it fails only with two lengths that differ.
fn pair(target: &Datum, value: &Datum, pairs: &mut Vec<(Datum, Rational)>) -> Result<(), (usize, usize)> {
    match (target, value) {
        (Datum::Array(targets), Datum::Array(values)) if targets.len() == values.len() => {
            return targets.iter().zip(values.iter()).try_for_each(|(target, value)| pair(target, value, pairs));
        }
        (Datum::Array(targets), Datum::Array(values)) => return Err((targets.len(), values.len())),
        (_, Datum::Number(number)) => pairs.push((target.clone(), number.clone())),
        (_, Datum::Bool(truth)) => pairs.push((target.clone(), i64::from(*truth).into())),
        _ => {}
    }
    Ok(())
}
