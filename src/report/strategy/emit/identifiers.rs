//! C identifiers for the model's names. A prefix keeps them from being keywords.

use rustc_hash::FxHashSet;

#[derive(Default)]
pub struct Identifiers {
    taken: FxHashSet<String>,
}

impl Identifiers {
    /// `CTL_AT_Train_0_near` for `Train[0].near`. Other letters than ASCII's become their numbers, as in `u00e9`, and
    /// a name that comes out like an earlier one gets `__2`, `__3` and so on.
    pub fn add(&mut self, prefix: &str, name: &str) -> String {
        let mut spelt = String::new();
        for character in name.replace("[-", "[minus").chars() {
            match character {
                _ if character.is_ascii_alphanumeric() => spelt.push(character),
                _ if character.is_ascii() => spelt.push('_'),
                _ => spelt += &format!("u{:04x}", character as u32),
            }
        }
        let words = [prefix].into_iter().chain(spelt.split('_').filter(|word| !word.is_empty()));
        let plain = words.collect::<Vec<_>>().join("_");
        let mut spellings = std::iter::once(plain.clone()).chain((2..).map(|copy| format!("{plain}__{copy}")));
        spellings.find(|spelling| self.taken.insert(spelling.clone())).unwrap_or_default()
    }
}
