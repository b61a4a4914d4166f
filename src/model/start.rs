//! Whether a play can begin where the network says.

use super::fault::Evaluated;
use super::moves::Semantics;
use super::network::Network;
use crate::budget::Budget;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

impl Network {
    /// Fails if the start breaks a bound or an invariant. `span` is where it is given, and `is_moved` tells whether
    /// the user has chosen its values.
    pub fn require_legal_start(&self, span: Span, is_moved: bool, budget: &Budget) -> Evaluated<()> {
        let help = match is_moved {
            true => "choose values that satisfy it",
            false => "clocks start at 0: loosen it, or start somewhere else",
        };
        let error = |message, rule, label: String| {
            let error = Diagnostic::error(Code::IllegalStart, message).with_label(span, "the start");
            Err(error.with_label(rule, label).with_help(help).into())
        };
        for (clock, value) in self.clocks.iter().zip(&self.start_clocks) {
            if clock.bound.as_ref().is_some_and(|bound| !bound.admits(value)) {
                let message = format!("the start breaks the bound of the clock `{}`", clock.name);
                return error(message, clock.span, format!("this does not hold for {} = {value}", clock.name));
            }
        }
        for &location in &self.start.locations {
            let invariant = Semantics::new(self, budget).invariant_of(location, &self.start)?;
            let Some(broken) = invariant.iter().find(|constraint| !constraint.holds(&self.start_clocks)) else {
                continue;
            };
            let value = |clock: usize| format!("{} = {}", self.clocks[clock].name, self.start_clocks[clock]);
            let label = match broken.clocks().map(|clock| value(clock.index())).collect::<Vec<_>>().join(", ") {
                values if values.is_empty() => "this does not hold there".to_owned(),
                values => format!("this does not hold for {values}"),
            };
            let declared = &self.declarations.locations[self.location(location).declaration as usize];
            let message = format!("the start breaks the invariant of `{}`", self.location_name(location));
            return error(message, declared.invariant.unwrap_or(declared.name), label);
        }
        Ok(())
    }
}
