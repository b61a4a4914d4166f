//! Keeps a model's text from steering the terminal.

/// A visible stand-in for a control character, a line separator, a change of writing direction, or what XML forbids.
pub(super) fn visible(character: char) -> char {
    match character {
        '\0'..='\x1f' => char::from_u32(0x2400 + character as u32).unwrap_or(char::REPLACEMENT_CHARACTER),
        '\x7f' => '␡',
        '\u{80}'..='\u{9f}'
        | '\u{61c}'
        | '\u{200e}'
        | '\u{200f}'
        | '\u{2028}'..='\u{202e}'
        | '\u{2066}'..='\u{2069}'
        | '\u{fffe}'
        | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

/// The text as one harmless line.
pub fn plain(text: &str) -> String {
    text.chars().map(visible).collect()
}

/// As [`plain`], without the middle of a text that would fill the screen.
pub(super) fn brief(text: &str) -> String {
    const END: usize = 300;
    let length = text.chars().count();
    if length <= 2 * END {
        return plain(text);
    }
    text.chars().take(END).chain(" … ".chars()).chain(text.chars().skip(length - END)).map(visible).collect()
}
