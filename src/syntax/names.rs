//! Interned names. Two spellings that look the same are one name.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use crate::source::Span;

/// Symbols are numbered from 0, in the order of first appearance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(u32);

impl Symbol {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, Default)]
pub struct Names {
    /// All the names, end to end.
    letters: String,
    spans: Vec<Span>,
    /// A short name is its own key, padded with zeros, which saves two cache misses in each look-up.
    short: FxHashMap<[u8; SHORT], Symbol>,
    long: FxHashMap<Box<str>, Symbol>,
}

const SHORT: usize = 12;

impl Names {
    pub fn intern(&mut self, written: &str) -> Symbol {
        let (name, next) = (normalized(written), Symbol(self.spans.len() as u32));
        let symbol = if name.len() <= SHORT {
            let mut key = [0; SHORT];
            key.iter_mut().zip(name.bytes()).for_each(|(slot, byte)| *slot = byte);
            *self.short.entry(key).or_insert(next)
        } else {
            self.long.get(&*name).copied().unwrap_or_else(|| *self.long.entry((*name).into()).or_insert(next))
        };
        if symbol == next {
            self.spans.push(Span::new(self.letters.len(), self.letters.len() + name.len()));
            self.letters.push_str(&name);
        }
        symbol
    }

    pub fn text(&self, symbol: Symbol) -> &str {
        &self.letters[self.spans[symbol.index()].range()]
    }

    pub fn count(&self) -> usize {
        self.spans.len()
    }
}

/// White space, and the characters of no width that come with pasted text.
pub fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
}

/// The name composed (NFC), without invisible characters, and with the ligatures of typeset text spelled out.
pub fn normalized(name: &str) -> Cow<'_, str> {
    if name.is_ascii() {
        return name.into();
    }
    let mut letters = String::new();
    for letter in name.chars().filter(|&letter| !is_space(letter)) {
        if ('ﬀ'..='ﬆ').contains(&letter) {
            letters.extend([letter].into_iter().nfkd())
        } else {
            letters.push(letter)
        }
    }
    letters.nfc().collect::<String>().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn composed_and_decomposed_accents_are_one_name() {
        let mut names = Names::default();
        let symbol = names.intern("cafe\u{301}");
        assert_eq!(names.intern("caf\u{e9}"), symbol);
        assert_eq!(names.text(symbol), "caf\u{e9}");
        assert_ne!(names.intern("cafe"), symbol);
        assert_eq!(names.intern("a_long_cafe\u{301}_name"), names.intern("a_long_caf\u{e9}_name"));
        assert_ne!(names.intern("twelve_bytes1"), names.intern("twelve_bytes"));
    }
}
