//! Seeded changes to a file, by bytes and by tokens.

use fastrand::Rng;

use crate::syntax::{KEYWORDS, Token, lex};

const NUMBERS: &[&str] = &[
    "0",
    "1",
    "2",
    "3",
    "-1",
    "-2",
    "1/2",
    "1/3",
    "0.25",
    "7",
    "64",
    "1000",
    "(1/0)",
    "4294967296",
    "9223372036854775807",
    "-9223372036854775808",
    "(1/9223372036854775807)",
    "340282366920938463463374607431768211456",
];
const COMPARISONS: &[&str] = &["<", "<=", "==", "!=", ">=", ">"];
const ODDITIES: &[&str] = &[
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    ";",
    ",",
    ":",
    "->",
    "..",
    "=",
    "=>",
    "&&",
    "||",
    "!",
    "+",
    "-",
    "*",
    "/",
    "%",
    "/*",
    "//",
    "\"",
    "\r",
    "\n",
    "\t",
    "\0",
    "\x1b",
    "≤",
    "−",
    "∞",
    "é",
    "e\u{301}",
    "\u{200b}",
    "\u{feff}",
    "\u{2028}",
    "𝑥",
    "null",
    "// allow(W0201)\n",
];
#[rustfmt::skip]
const UPPAAL_WORDS: &[&str] = &[
    "clock", "hybrid", "chan", "broadcast", "urgent", "const", "meta", "typedef", "struct", "scalar", "double", "bool", "void",
    "return", "while (true)", "forall", "sum", "imply", "priority", "default", "deadlock", "cost", "'", "?", "++", ":=", "<<",
    "&amp;", "&lt;", "&#0;", "&x;", "<![CDATA[", "<!--", "<urgent/>", "<committed/>", " controllable=\"false\"",
];

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

pub fn by_bytes(random: &mut Rng, bytes: &mut Vec<u8>) {
    let start = random.usize(..=bytes.len());
    let range = start..bytes.len().min(start + random.usize(..12));
    let replacement = match random.u8(..5) {
        0 => Vec::new(),
        1 => vec![random.u8(..)],
        2 => bytes[range.clone()].repeat(random.usize(2..200)),
        3 => return bytes.truncate(start),
        _ => pick(random, ODDITIES).into(),
    };
    bytes.splice(range, replacement);
}

/// Changes one token. If `gently`, the new one is of the same kind, so that the file is likely to stay well formed.
pub fn by_tokens(random: &mut Rng, text: &str, gently: bool) -> String {
    let tokens: Vec<(Token, std::ops::Range<usize>)> = lex(text).map(|(token, span)| (token, span.range())).collect();
    for _ in 0..tokens.len() {
        let (token, range) = tokens[random.usize(..tokens.len())].clone();
        let mut other = |like: Option<Token>| {
            let others: Vec<_> = tokens.iter().filter(|(token, _)| like.is_none_or(|like| *token == like)).collect();
            &text[others[random.usize(..others.len())].1.clone()]
        };
        let replacement = match &text[range.clone()] {
            _ if !gently => [other(None), "", pick(random, ODDITIES), pick(random, KEYWORDS)][random.usize(..4)],
            _ if token == Token::Name => other(Some(token)),
            "min" => "max",
            "max" => "min",
            "&&" => "||",
            "rate" => "urgent rate",
            "when" => "when !",
            word if COMPARISONS.contains(&word) => pick(random, COMPARISONS),
            word if word.starts_with(|first: char| first.is_ascii_digit()) => {
                let choices = if random.bool() { &NUMBERS[..8] } else { NUMBERS };
                pick(random, choices)
            }
            _ => continue,
        };
        return [&text[..range.start], replacement, &text[range.end..]].concat();
    }
    text.to_owned()
}

/// Changes one word of a UPPAAL file, inside its XML or as a part of it. If `gently`, a name or a number becomes another.
fn by_words(random: &mut Rng, text: &str, gently: bool) -> String {
    let is_in_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii();
    let chunks = text.as_bytes().chunk_by(|one, next| is_in_word(one) && is_in_word(next));
    let mut words: Vec<&str> = chunks.map(|chunk| str::from_utf8(chunk).expect("whole characters")).collect();
    let mut is_in_tag = false;
    let mut is_open = |word: &str| {
        is_in_tag = text.starts_with('<') && (word == "<" || is_in_tag && word != ">");
        if gently { !is_in_tag && is_in_word(&word.as_bytes()[0]) } else { !word.trim().is_empty() }
    };
    let places: Vec<usize> = (0..words.len()).filter(|&index| is_open(words[index])).collect();
    let Some([place, other]) = random.choice(&places).zip(random.choice(&places)).map(|(one, two)| [*one, *two]) else {
        return text.to_owned();
    };
    words[place] = match words[place].as_bytes()[0].is_ascii_digit() {
        true if gently => pick(random, &["0", "1", "2", "3", "7", "-1", "1000", "32768", "2147483647", "0.5"]),
        _ if gently => words[other],
        _ => [words[other], "", pick(random, ODDITIES), pick(random, UPPAAL_WORDS)][random.usize(..4)],
    };
    words.concat()
}

/// A few changes of one sort.
pub fn mutant(random: &mut Rng, original: &str) -> Vec<u8> {
    let (sort, changes) = (random.u8(..5), random.usize(1..5));
    if sort == 0 {
        let mut bytes = original.as_bytes().to_vec();
        (0..changes).for_each(|_| by_bytes(random, &mut bytes));
        return bytes;
    }
    let change = if crate::uppaal::is_uppaal(original) { by_words } else { by_tokens };
    (0..changes).fold(original.to_owned(), |text, _| change(random, &text, sort > 1)).into_bytes()
}
