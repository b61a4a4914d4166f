//! Finds the parts of guards that read a named constant, by which a model may turn an edge off on purpose.

use rustc_hash::FxHashMap;

use super::scope::{Declared, Scope};
use super::translate::Translator;
use crate::model::{Datum, Switch};
use crate::syntax::{Domain, ExpressionId, ExpressionKind, Level, UnaryOperator};

/// A part of a guard, with the truth that goes against the guard.
type Part = (ExpressionId, bool);

pub struct Switches {
    pub found: Vec<Switch>,
    has_constants: bool,
    /// By declaration. It is emptied once an instance is seen to stay on.
    parts: FxHashMap<u32, Vec<Part>>,
}

impl Switches {
    pub fn new(scope: &Scope) -> Switches {
        let has_constants = scope.globals.iter().any(|global| global.declared.is_constant());
        Switches { found: Vec::new(), has_constants, parts: FxHashMap::default() }
    }

    /// Looks at the guard of a declared edge in the iteration that the translator is in.
    pub fn add(&mut self, translator: &mut Translator, declaration: u32, guard: ExpressionId) {
        if !self.has_constants {
            return;
        }
        let written = self.parts.entry(declaration).or_insert_with(|| {
            let mut parts = Vec::new();
            collect(translator.scope, (guard, false), &mut parts);
            parts
        });
        let may_be_off = |&(part, unwelcome): &Part| {
            let part = translator.expression(part);
            let is_off = |datum: &Datum| matches!(datum, Datum::Bool(truth) if *truth == unwelcome);
            translator.network.code.constant(part).is_none_or(is_off).then_some((part, unwelcome))
        };
        let parts: Box<[_]> = written.iter().filter_map(may_be_off).collect();
        if parts.is_empty() { written.clear() } else { self.found.push(Switch { declaration, parts }) }
    }
}

fn collect(scope: &Scope, (condition, unwelcome): Part, parts: &mut Vec<Part>) {
    let tree = scope.tree;
    match tree[scope.unwrapped(condition)].kind {
        ExpressionKind::Unary { operator: UnaryOperator::Not, operand } => collect(scope, (operand, !unwelcome), parts),
        ExpressionKind::Chain { level, first, rest } if level < Level::Comparison => {
            let operands = [first].into_iter().chain(tree[rest].iter().map(|operand| operand.value));
            for (index, operand) in operands.enumerate() {
                let is_premise = level == Level::Implication && index < tree[rest].len();
                collect(scope, (operand, unwelcome != is_premise), parts);
            }
        }
        _ => {
            parts.extend(scope.find(condition, |declared| is_setting(scope, declared)).map(|_| (condition, unwelcome)))
        }
    }
}

/// Whether a name is a constant, or a variable whose range or first value a constant gives.
fn is_setting(scope: &Scope, declared: &Declared) -> bool {
    let Declared::Variable(variable) = declared else { return declared.is_constant() };
    let ends = if let Domain::Range(range) = variable.domain { Some([range.low, range.high]) } else { None };
    ends.into_iter()
        .flatten()
        .chain([variable.initial])
        .any(|id| scope.find(id, |declared| declared.is_constant()).is_some())
}
