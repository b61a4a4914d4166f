//! An order of the declarations in which each comes after those that it reads, and the error where there is none.

use super::Checker;
use super::names::Local;
use super::types::Type;
use crate::compile::scope::Declared;
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::{ExpressionId, ExpressionKind, Name};

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Waiting,
    Open,
    Done,
}

impl Checker<'_> {
    /// A depth-first search with its own stack, since a chain of constants may be of any length.
    pub(super) fn check_in_order(&mut self) -> Vec<usize> {
        let (mut order, mut is_circular) = (Vec::new(), vec![false; self.types.len()]);
        let mut progress = vec![Progress::Waiting; self.types.len()];
        for root in 0..progress.len() {
            let mut stack = Vec::new();
            let mut next = Some(root).filter(|&root| progress[root] == Progress::Waiting);
            loop {
                if let Some(index) = next.take() {
                    progress[index] = Progress::Open;
                    stack.push((index, self.dependencies(index).into_iter()));
                }
                let Some((index, dependencies)) = stack.last_mut() else { break };
                let index = *index;
                match dependencies.next() {
                    Some((other, _)) if progress[other] == Progress::Waiting => next = Some(other),
                    Some((other, name)) if progress[other] == Progress::Open => {
                        is_circular[index] = true;
                        self.circular(index, other, name);
                    }
                    Some(_) => {}
                    None => {
                        stack.pop();
                        self.scope.globals[index].is_sound = self
                            .within(self.scope.globals[index].block, |this| this.check_global(index))
                            && !is_circular[index];
                        order.push(index);
                        progress[index] = Progress::Done;
                    }
                }
            }
        }
        order
    }

    /// The globals that must be known before this one, each with its first mention. A variable or a clock can be read
    /// before it is: only its length makes a dependency.
    fn dependencies(&mut self, index: usize) -> Vec<(usize, Name)> {
        let (tree, global) = (self.tree, &self.scope.globals[index]);
        let (mut waiting, parameters) = match global.declared {
            Declared::Constant { value, replacement } => ([value].into_iter().chain(replacement).collect(), &[][..]),
            Declared::Let(body) => (vec![body], &[][..]),
            Declared::Function(function) => (vec![function.body], &function.parameters[..]),
            Declared::Automaton { item, .. } => {
                (item.copies.iter().flat_map(|it| [it.range.low, it.range.high]).collect(), &[][..])
            }
            declared => (declared.lengths().map_or(Vec::new(), |lengths| tree[lengths].to_vec()), &[][..]),
        };
        let mut found = Vec::new();
        self.within(global.block, |this| {
            this.locals.extend(parameters.iter().map(|&name| Local {
                name,
                found: Type::default(),
                is_parameter: true,
            }));
            while let Some(id) = waiting.pop() {
                tree.each_part(&tree[id].kind, |part| waiting.push(part));
                found.extend(this.dependency(id));
            }
        });
        found.sort_by_key(|&(other, name)| (other, name.span));
        found.dedup_by_key(|&mut (other, _)| other);
        found
    }

    fn dependency(&self, id: ExpressionId) -> Option<(usize, Name)> {
        let scope = &self.scope;
        let (index, name) = match self.tree[id].kind {
            ExpressionKind::Name(symbol) => {
                let name = Name { symbol, span: self.span(id) };
                (scope.lookup(self.block, symbol).filter(|_| self.local(name).is_none())?, name)
            }
            ExpressionKind::Member { automaton, member } => {
                let ExpressionKind::Name(symbol) = self.tree[scope.peeled(automaton).0].kind else { return None };
                let Declared::Automaton { block, .. } = scope.globals[scope.lookup(self.block, symbol)?].declared
                else {
                    return None;
                };
                (scope.own(block, member.symbol)?, member)
            }
            ExpressionKind::Call { function, arguments } => {
                return match scope.lookup(self.block, function.symbol) {
                    Some(index) if matches!(scope.globals[index].declared, Declared::Function(_)) => {
                        Some((index, function))
                    }
                    _ if self.tree.text(function) == "len" => {
                        self.measured(*self.tree[arguments].first()?).map(|(name, index, _)| (index, name))
                    }
                    _ => None,
                };
            }
            _ => return None,
        };
        matches!(scope.globals[index].declared, Declared::Constant { .. } | Declared::Let(_)).then_some((index, name))
    }

    fn circular(&mut self, reader: usize, read: usize, mention: Name) {
        let help = match self.scope.globals[read].declared {
            Declared::Function(_) => {
                "a function cannot call itself: repeat with `sum`, `forall`, `exists`, `min` or `max` over a range"
            }
            _ => "give one of them a value of its own; what changes during a play is a `var`",
        };
        let (reader, read) = (self.scope.globals[reader].name, self.scope.globals[read].name);
        let mut error = Diagnostic::error(
            Code::CircularDefinition,
            format!("`{}` is defined in terms of itself", self.tree.text(read)),
        )
        .with_label(mention.span, format!("`{}` reads `{}` here", self.tree.text(reader), self.tree.text(read)))
        .with_help(help);
        if reader != read {
            error = error.with_label(read.span, format!("and this depends on `{}`", self.tree.text(reader)));
        }
        self.errors.push(error);
    }
}
