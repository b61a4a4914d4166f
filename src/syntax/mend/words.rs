//! Keywords that are misspelt or borrowed from other tools, and keywords used as names.

use super::slip::{Failure, Slip};
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::{CONTEXTUAL, KEYWORDS, Token};

const SYNONYMS: &[(&str, &str)] = &[
    ("assign", "set"),
    ("boolean", "bool"),
    ("commit", "committed"),
    ("constant", "const"),
    ("cost", "weight"),
    ("do", "set"),
    ("formula", "let"),
    ("function", "fn"),
    ("goal", "target"),
    ("guard", "when"),
    ("if", "when"),
    ("init", "="),
    ("init", "initial"),
    ("inv", "invariant"),
    ("price", "weight"),
    ("process", "automaton"),
    ("provided", "when"),
    ("start", "initial"),
    ("synchronisation", "sync"),
    ("synchronization", "sync"),
    ("template", "automaton"),
    ("to", ".."),
    ("update", "set"),
    ("variable", "var"),
    ("where", "when"),
];

pub fn slips(failure: &Failure) -> Vec<Slip> {
    let keywords = || KEYWORDS.iter().chain(CONTEXTUAL.iter().map(|(word, _)| word));
    let mut slips = Vec::new();
    for index in [failure.back(1), failure.at, failure.back(2)] {
        let Some(token) = failure.token(index).filter(|token| *token == Token::Name || token.is_keyword()) else {
            continue;
        };
        let (written, lower) = (failure.written(index), failure.written(index).to_lowercase());
        let replace = |keyword, message| failure.replace(index..index + 1, keyword, Code::ForeignSpelling, message);
        if token == Token::Name && keywords().any(|keyword| *keyword == lower) {
            if written == lower {
                continue;
            }
            slips.push(replace(&lower, format!("keywords are in lower case: `{lower}`, not `{written}`")));
            continue;
        }
        for (_, keyword) in SYNONYMS.iter().filter(|(synonym, _)| *synonym == lower) {
            slips.push(replace(keyword, format!("this is written `{keyword}` here, not `{written}`")).needing(3));
        }
        let is_near = |keyword: &&&str| {
            lower.len().abs_diff(keyword.len()) <= 2
                && strsim::osa_distance(&lower, keyword) <= keyword.len() / 4 + usize::from(keyword.len() == 3)
        };
        for keyword in keywords().filter(|_| token == Token::Name && lower.len() > 2).filter(is_near) {
            let mut slip = replace(keyword, format!("`{written}` is not a keyword")).needing(3);
            slip.error = slip.error.with_help(format!("did you mean `{keyword}`?"));
            slips.push(slip);
        }
    }
    slips.extend(declared_type(failure));
    slips.extend([failure.at, failure.back(1)].into_iter().filter_map(|index| keyword_as_name(failure, index)));
    slips
}

/// `const int N = 3;`
fn declared_type(failure: &Failure) -> Option<Slip> {
    let is_type = matches!(failure.written(1), "int" | "double" | "bool" | "float");
    (failure.is(0, Token::Const) && is_type && failure.is(2, Token::Name))
        .then(|| failure.keeping(1..3, ("", 2..3, ""), "a constant is declared without a type".to_owned()))
}

fn keyword_as_name(failure: &Failure, index: usize) -> Option<Slip> {
    failure.token(index).filter(|token| token.is_keyword())?;
    let (written, span) = (failure.written(index), failure.span(index..index + 1));
    let why = if failure.is(index, Token::Reserved) { "is reserved for later additions" } else { "is a keyword" };
    let error = Diagnostic::error(Code::KeywordAsName, format!("`{written}` {why}, and cannot be a name"))
        .with_label(span, "used as a name")
        .with_help(format!("choose another name, such as `{written}_`"))
        .with_fix(format!("write `{written}_`"), span, format!("{written}_"));
    Some(Slip { replaces: index..index + 1, tokens: vec![(Token::Name, span)], error, least_progress: 2 })
}
