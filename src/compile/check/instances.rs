//! Evaluates the constants and the lengths: those of the top level, and then those of each copy of each automaton.

use rustc_hash::FxHashMap;

use super::Checker;
use crate::compile::limits::{MAX_ARRAY_LENGTH, MAX_AUTOMATA, too_large};
use crate::compile::scope::{BlockId, Declared, Meaning, TOP};
use crate::diagnostic::{Code, Diagnostic};
use crate::model::{Automaton, Datum};
use crate::syntax::{self, ExpressionId};

impl Checker<'_> {
    /// In `order`, each global comes after those that it reads.
    pub(super) fn instantiate(&mut self, order: &[usize]) {
        let mut by_home: FxHashMap<BlockId, Vec<usize>> = FxHashMap::default();
        order.iter().for_each(|&index| by_home.entry(self.scope.home(index)).or_default().push(index));
        self.evaluate_all(by_home.get(&TOP).map_or(&[], |globals| globals), 0);
        self.make_automata();
        let mut homes: Vec<_> = by_home.into_iter().filter(|(home, _)| *home != TOP).collect();
        homes.sort_unstable();
        for (home, globals) in homes {
            for (copy, index) in self.scope.copies(home) {
                self.copy = Some(copy);
                self.evaluate_all(&globals, index);
            }
        }
        self.copy = None;
    }

    fn evaluate_all(&mut self, globals: &[usize], copy_index: i64) {
        for &index in globals {
            let meaning = self.scope.globals[index].is_sound.then(|| self.meaning(index, copy_index)).flatten();
            self.scope.globals[index].meanings.push(meaning.unwrap_or(Meaning::Unknown));
        }
        // The network has its clocks and variables in the order of the text.
        let mut in_text_order = globals.to_vec();
        in_text_order.sort_unstable();
        in_text_order.into_iter().for_each(|index| self.give_storage(index));
    }

    fn meaning(&mut self, index: usize, copy_index: i64) -> Option<Meaning> {
        let number = |number: i64| Some(Meaning::Constant(Datum::Number(number.into())));
        match self.scope.globals[index].declared {
            Declared::Constant { value, replacement } => {
                self.evaluate(|translator| translator.value(replacement.unwrap_or(value))).map(Meaning::Constant)
            }
            Declared::EnumMember { position, .. } => number(position as i64),
            Declared::CopyIndex => number(copy_index),
            Declared::Automaton { item, .. } => self.copies(item),
            declared => self.shape(&self.tree[declared.lengths()?]).map(Meaning::Shaped),
        }
    }

    /// The copies are numbered from 0 here. [`Self::make_automata`] moves them to their places.
    fn copies(&mut self, item: &syntax::Automaton) -> Option<Meaning> {
        let (low, high) =
            item.copies.map_or(Some((0, 0)), |copies| self.evaluate(|translator| translator.range(copies.range)))?;
        let count = high.saturating_sub(low).saturating_add(1).clamp(0, u32::MAX.into());
        Some(Meaning::Automata { copies: 0..count as u32, low })
    }

    fn make_automata(&mut self) {
        let (errors, mut is_whole) = (self.errors.len(), !self.has_broken_item);
        for index in 0..self.scope.globals.len() {
            let Declared::Automaton { item, .. } = self.scope.globals[index].declared else { continue };
            let meaning = std::mem::replace(&mut self.scope.globals[index].meanings[0], Meaning::Unknown);
            let Meaning::Automata { copies, low } = meaning else {
                is_whole = false;
                continue;
            };
            let (first, name) = (self.network.automata.len(), self.tree.text(item.name));
            if first + copies.len() > MAX_AUTOMATA {
                let message = format!("a network may have at most {MAX_AUTOMATA} automata");
                self.limit_once(too_large(
                    message,
                    item.head,
                    "use fewer copies, or count identical ones in a variable",
                ));
                continue;
            }
            self.network.automata.extend(copies.clone().map(|offset| Automaton {
                name: if item.copies.is_some() {
                    format!("{name}[{}]", low + i64::from(offset))
                } else {
                    name.to_owned()
                },
                span: item.name.span,
                locations: 0..0,
            }));
            self.scope.ordinals.extend(copies);
            self.scope.globals[index].meanings[0] =
                Meaning::Automata { copies: first as u32..self.network.automata.len() as u32, low };
        }
        match self.outline.first_automaton {
            None => {
                self.network.automata.push(Automaton { name: String::new(), span: Default::default(), locations: 0..0 })
            }
            Some(head) if self.network.automata.is_empty() && is_whole && self.errors.len() == errors => {
                let help = "a range includes both its ends: give one at least an index";
                self.error(Code::OutOfRange, "the network has no automaton", head, "this range is empty", help);
            }
            Some(_) => {}
        }
    }

    /// The length of each dimension.
    fn shape(&mut self, lengths: &[ExpressionId]) -> Option<Box<[u32]>> {
        let mut size: i64 = 1;
        let length = |&id: &ExpressionId| {
            let length = self.evaluate(|translator| translator.integer(id, "the length of an array"))?;
            size = size.saturating_mul(length.max(1));
            if length < 0 {
                let error = Diagnostic::error(Code::OutOfRange, "the length of an array cannot be negative");
                self.fault(
                    error
                        .with_label(self.span(id), format!("this is {length}"))
                        .with_help("give the number of elements"),
                );
            } else if size > MAX_ARRAY_LENGTH {
                let message = format!("an array may have at most {MAX_ARRAY_LENGTH} elements, not {size}");
                self.fault(too_large(message, self.span(id), "use a shorter array"));
            }
            (length >= 0 && size <= MAX_ARRAY_LENGTH).then_some(length as u32)
        };
        lengths.iter().map(length).collect()
    }
}
