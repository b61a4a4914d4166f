//! Checks the editors' grammars against the lexer.

use std::collections::BTreeSet;

use super::{CONTEXTUAL, KEYWORDS, RESERVED};

fn read(file: &str) -> String {
    std::fs::read_to_string(format!("{}/editors/{file}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn assert_has_the_keywords<'a>(rules: impl Iterator<Item = &'a str>) {
    let words: BTreeSet<&str> = rules.flat_map(|rule| rule.split(|letter: char| !letter.is_alphabetic())).collect();
    let missing: Vec<_> = KEYWORDS
        .iter()
        .chain(RESERVED)
        .chain(CONTEXTUAL.iter().map(|(word, _)| word))
        .filter(|keyword| !words.contains(**keyword))
        .collect();
    assert!(missing.is_empty(), "the grammar lacks {missing:?}");
}

#[test]
fn the_textmate_grammar_has_every_keyword() {
    let grammar: serde_json::Value = serde_json::from_str(&read("vscode/syntaxes/wtg.tmLanguage.json")).unwrap();
    let rules = grammar["repository"]["keywords"]["patterns"].as_array().unwrap();
    let rules = rules.iter().chain([&grammar["repository"]["owners"]]).map(|rule| rule["match"].as_str().unwrap());
    assert_has_the_keywords(rules.flat_map(|rule| rule.split("\\b")));
}

#[test]
fn the_vim_syntax_has_every_keyword() {
    let syntax = read("vim/syntax/wtg.vim");
    let rules = syntax
        .lines()
        .filter_map(|line| line.strip_prefix("syntax keyword ").or_else(|| line.strip_prefix("syntax match ")));
    assert_has_the_keywords(rules);
}
