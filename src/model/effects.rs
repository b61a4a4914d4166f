//! What expressions, updates and programs may read and write, in any state.

use rustc_hash::FxHashSet;

use super::datum::Datum;
use super::expression::{Code, Expression};
use super::ids::ExpressionId;
use super::network::Network;
use super::program::{FIRST_LOCAL, Program, Step, Update};
use crate::geometry::ClockSet;

impl Code {
    /// The program of an [`Update::Run`].
    pub fn program(&self, id: ExpressionId) -> &Program {
        let Expression::Program(program) = &self[id] else { unreachable!("only a program is run") };
        program
    }

    /// Calls `visit` on each slot that the update may write.
    pub fn each_written(&self, update: &Update, visit: &mut impl FnMut(usize)) {
        match *update {
            Update::Set { element, .. } => self.each_target(element, visit),
            Update::Run(id) => self.program(id).outputs.iter().for_each(|&output| self.each_slot(output, visit)),
            Update::Reset { .. } | Update::Pay(_) => {}
        }
    }

    /// Calls `visit` on the variables, clocks and arrays that an expression may name, or name a part of.
    pub fn each_root(&self, id: ExpressionId, visit: &mut impl FnMut(ExpressionId)) {
        match &self[id] {
            Expression::Alias(whole) | Expression::Index { array: whole, .. } => self.each_root(*whole, visit),
            Expression::Select { cases, .. } => cases.iter().for_each(|case| self.each_root(case.1, visit)),
            _ => visit(id),
        }
    }

    /// The slot of a variable, or the first one of an array of variables.
    pub fn first_slot(&self, id: ExpressionId) -> Option<u32> {
        let mut datum = match &self[id] {
            Expression::Variable { slot, .. } => return Some(*slot),
            _ => self.constant(id)?,
        };
        while let Datum::Array(elements) = datum {
            datum = elements.first()?;
        }
        if let Datum::Element { slot, .. } = datum { Some(*slot) } else { None }
    }

    /// The clocks that an expression of the type of a clock may name.
    pub fn named_clocks(&self, id: ExpressionId) -> ClockSet {
        fn add(datum: &Datum, clocks: &mut ClockSet) {
            match datum {
                Datum::Clock(clock) => clocks.insert(*clock),
                Datum::Array(elements) => elements.iter().for_each(|element| add(element, clocks)),
                _ => {}
            }
        }
        let mut clocks = ClockSet::EMPTY;
        self.each_root(id, &mut |root| self.constant(root).into_iter().for_each(|datum| add(datum, &mut clocks)));
        clocks
    }
}

impl Network {
    /// Finds out what a body may do, in any state.
    pub fn program(&self, body: ExpressionId) -> Program {
        let code = &self.code;
        let (mut inputs, mut outputs, mut resets, mut pays) = (Vec::new(), Vec::new(), ClockSet::EMPTY, false);
        let (mut seen, mut open) = (FxHashSet::default(), vec![body]);
        while let Some(id) = open.pop() {
            match &code[id] {
                _ if !seen.insert(id) => {}
                Expression::Program(inner) => {
                    inputs.extend(&inner.inputs);
                    outputs.extend(&inner.outputs);
                    (resets, pays) = (resets.union(inner.resets), pays || inner.pays);
                }
                Expression::Step(step) => {
                    match **step {
                        Step::Update(Update::Set { element, .. }) => {
                            code.each_root(element, &mut |it| outputs.push(it))
                        }
                        Step::Update(Update::Reset { clock, .. }) => resets = resets.union(code.named_clocks(clock)),
                        Step::Update(Update::Pay(_)) => pays = true,
                        _ => {}
                    }
                    step.each_part(|part| open.push(part));
                }
                Expression::Variable { .. } | Expression::Constant(_) | Expression::At(..) => inputs.push(id),
                other => other.each_part(|part| open.push(part)),
            }
        }
        // Each mention of a variable is an expression of its own, but those of an array share its elements.
        let identity = |id: ExpressionId| match (&code[id], code.first_slot(id).filter(|&slot| slot < FIRST_LOCAL)) {
            (Expression::At(_, location), _) => Some((FIRST_LOCAL, location.index())),
            (Expression::Constant(Datum::Array(elements)), slot) => Some((slot?, elements.as_ptr() as usize)),
            (_, slot) => Some((slot?, 0)),
        };
        let distinct = |ids: Vec<ExpressionId>| {
            let mut known = FxHashSet::default();
            ids.into_iter().filter(|&id| identity(id).is_some_and(|identity| known.insert(identity))).collect()
        };
        Program { body, inputs: distinct(inputs), outputs: distinct(outputs), resets, pays }
    }
}
