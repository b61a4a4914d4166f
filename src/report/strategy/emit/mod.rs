//! A strategy as source code. Each language has a fixed runtime, which follows docs/strategies.md, and the rules as data.

mod c;
mod identifiers;
mod python;
#[cfg(test)]
mod tests;

use indexmap::IndexSet;

use super::table;
use super::words::Words;
use crate::diagnostic::{Code, Diagnostic};
use crate::geometry::{LinearConstraint, Rational};
use crate::model::{Network, Party};
use crate::report::{Document, plain};
use crate::strategy::{Affine, Rule, Strategy};

/// A number of the strategy that does not fit in C's 64 bits.
#[derive(Debug)]
pub struct TooLarge(pub Rational);

impl From<TooLarge> for Diagnostic {
    fn from(TooLarge(number): TooLarge) -> Diagnostic {
        let message = format!("the controller needs the number {number}, which does not fit in C's 64 bits");
        let help = "`--emit python` has no such limit; a coarser `--approx` or smaller constants may help too";
        Diagnostic::error(Code::TooLargeForC, message).with_help(help)
    }
}

pub struct Program<'a> {
    words: Words<'a>,
    strategy: &'a Strategy,
    rules: &'a [Rule],
    /// Those that the rules make, in the order of the model.
    moves: IndexSet<&'a Party>,
}

impl<'a> Program<'a> {
    pub fn new(document: &'a Document, network: &'a Network, strategy: &'a Strategy, rules: &'a [Rule]) -> Program<'a> {
        let mut moves: IndexSet<_> = rules.iter().filter_map(|rule| Some(&rule.row.action.as_ref()?.party)).collect();
        moves.sort();
        Program { words: Words { document, network }, strategy, rules, moves }
    }

    /// The lines that say what the program is for, and what it guarantees.
    fn heading(&self) -> Vec<String> {
        let origin = format!("A controller for {}, written by wtgc.", plain(&self.words.document.name));
        let caveat = "That holds for the plays that begin at the model's start and follow the controller.";
        let mut lines = vec![origin, table::guarantee(self.strategy).trim_end().to_owned(), caveat.to_owned()];
        if self.strategy.lingers {
            lines.extend(["Where it gives no legal move, let Min's happen.", table::LINGERING].map(str::to_owned));
        }
        lines
    }

    fn comment(&self, rule: &Rule) -> String {
        plain(&table::phrases(self.words, self.strategy.player, rule, false).concat().join(" "))
    }

    fn move_name(&self, party: &Party) -> String {
        self.words.party(party).join(" ")
    }

    /// Where Min's allowance starts. It is read only if a rule needs an allowance, and is then finite.
    fn aim(&self) -> Rational {
        self.strategy.aim.finite().filter(|_| self.strategy.needs_allowance()).cloned().unwrap_or_default()
    }

    /// The name of each element of each variable.
    fn slots(&self) -> impl Iterator<Item = String> {
        let variables = self.words.network.variables.iter();
        variables.flat_map(|variable| variable.slots().map(|slot| variable.element_name(slot)))
    }
}

/// The function that the constraint compares with 0.
fn left_side(constraint: &LinearConstraint) -> Affine {
    Affine { coefficients: constraint.coefficients.clone(), constant: -&constraint.constant }
}

/// Each clock that the function reads, with its coefficient.
fn terms(function: &Affine) -> impl Iterator<Item = (usize, &Rational)> {
    function.coefficients.iter().enumerate().filter(|(_, coefficient)| !coefficient.is_zero())
}
