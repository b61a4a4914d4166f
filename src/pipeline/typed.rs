//! Values typed beside a model. They may be pasted from a paper, so they are read as leniently as a model is.

use crate::geometry::Rational;

/// Without invisible characters or spaces at its ends, and with a plain minus sign.
pub fn tidy(text: &str) -> String {
    let visible =
        text.chars().filter(|character| !matches!(character, '\u{200b}'..='\u{200d}' | '\u{2060}' | '\u{feff}'));
    let plain = visible.map(|character| match character {
        '\u{2010}'..='\u{2015}' | '−' | '﹣' | '－' => '-',
        '⁄' | '∕' => '/',
        _ if character.is_whitespace() => ' ',
        _ => character,
    });
    plain.collect::<String>().trim().to_owned()
}

pub fn number(text: &str) -> Result<Rational, String> {
    let text = tidy(text);
    text.parse().map_err(|error| match text.replace(',', ".") {
        mended if mended.parse::<Rational>().is_ok() => {
            format!("a number has no comma; for a decimal, write {mended}")
        }
        _ => format!("{error}"),
    })
}

pub fn precision(text: &str) -> Result<Rational, String> {
    let number = number(text)?;
    if number.is_negative() { Err("a precision cannot be negative".to_owned()) } else { Ok(number) }
}

/// `NAME=expr`. The compiler reads both halves.
pub fn definition(text: &str) -> Result<(String, String), String> {
    match text.split_once('=') {
        Some((name, value)) if !tidy(name).is_empty() && !tidy(value).is_empty() => Ok((tidy(name), value.to_owned())),
        _ => Err("expected NAME=VALUE, such as -D TOLL=1/2".to_owned()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_as_pasted() {
        for text in ["-0.01", "−1/100", "\u{a0}–1e−2\u{200b}", "-1 / 100", "-.01"] {
            assert_eq!(number(text), Ok(Rational::new(-1, 100)), "{text}");
        }
        assert!(number("0,01").unwrap_err().contains("0.01"));
        assert!(number("1/0").is_err() && number("").is_err() && precision("-1").is_err());
    }
}
