//! Completion. What may come next is read off the tokens of the item so far, since an item that is being typed has
//! no tree.

use lsp_types::{CompletionItem, CompletionItemKind as Icon, Documentation, Position};

use super::document::Document;
use super::vocabulary::{
    CHANNEL_CLAUSES, EDGE_CLAUSES, FUNCTIONS, Glossary, ITEMS, LOCATION_CLAUSES, Namespace, TARGET_CLAUSES, describe,
    namespace,
};
use crate::compile::{Definition, SymbolKind};
use crate::syntax::{Token, lex, normalized};

pub fn at(document: &Document, position: Position) -> Vec<CompletionItem> {
    use Token::*;
    let offset = document.text.offset(position) as u32;
    let Some(item) = item_before(document.text.as_str(), offset) else { return Vec::new() };
    let names = |is_wanted: &dyn std::ops::Fn(SymbolKind) -> bool| {
        let is_in_scope = |it: &Definition| it.scope.is_none_or(|scope| scope.range().contains(&(offset as usize)));
        let definitions = document.checked().symbols.definitions.iter();
        definitions.filter(|it| is_wanted(it.kind) && is_in_scope(it)).map(name).collect::<Vec<_>>()
    };
    // No edge leads to the target of a network.
    let is_network = document.checked().symbols.definitions.iter().any(|it| it.kind == SymbolKind::Automaton);
    let locations =
        || names(&|kind| namespace(kind) == Namespace::Locations && !(is_network && kind == SymbolKind::Target));
    let count = |wanted: &[Token]| item.iter().filter(|(token, _)| wanted.contains(token)).count();
    let is_outermost = count(&[OpenParenthesis, OpenBracket]) <= count(&[CloseParenthesis, CloseBracket]);
    let tokens: Vec<Token> = item.iter().map(|(token, _)| *token).collect();
    let clause = tokens.iter().rfind(|token| matches!(token, When | Reset | Set | Weight)).filter(|_| is_outermost);
    match (&tokens[..], clause) {
        ([], _) => [explained(ITEMS, Icon::KEYWORD), locations()].concat(),
        ([.., Dot], _) => members(document, &item[..item.len() - 1]),
        ([.., By], _) => keywords(&["min", "max"]),
        ([_, .., Sync], _) => names(&|kind| kind == SymbolKind::Channel),
        ([Enum, ..] | [Fn, _, OpenParenthesis, ..], _) if !tokens.contains(&Assign) => Vec::new(),
        ([Automaton, Name, OpenBracket] | [.., For], _) => Vec::new(),
        ([Initial] | [.., Arrow], _) => locations(),
        ([Name, .., Colon], None) if is_outermost => locations(),
        ([Clock | Const | Var | Let | Fn | Sync | Automaton | Min | Max | Target], _) => Vec::new(),
        ([Clock, .., Comma], _) if is_outermost => Vec::new(),
        ([.., For, Name] | [.., Name, OpenParenthesis, Name] | [Automaton, Name, OpenBracket, Name], _) => {
            keywords(&["in"])
        }
        ([.., Reset | Comma | Colon], Some(Reset)) => names(&|kind| kind == SymbolKind::Clock),
        ([.., Set | Comma | Colon], Some(Set)) => names(&|kind| kind == SymbolKind::Variable),
        ([.., last], _) if ends_clause(*last, &tokens) => match tokens[0] {
            _ if count(&[If]) > count(&[Then]) => keywords(&["then"]),
            _ if count(&[Then]) > count(&[Else]) => keywords(&["else"]),
            _ if !is_outermost => Vec::new(),
            Min | Max => unused_clauses(LOCATION_CLAUSES, &item),
            Target => unused_clauses(TARGET_CLAUSES, &item),
            Sync => unused_clauses(CHANNEL_CLAUSES, &item),
            Name if tokens.contains(&Arrow) => unused_clauses(EDGE_CLAUSES, &item),
            _ => Vec::new(),
        },
        ([Var, .., Colon], _) if is_outermost => {
            [keywords(&["bool"]), names(&|kind| matches!(kind, SymbolKind::Constant | SymbolKind::Enum))].concat()
        }
        _ => {
            let values = names(&|kind| {
                namespace(kind) == Namespace::Values && !matches!(kind, SymbolKind::Channel | SymbolKind::Enum)
            });
            [values, explained(FUNCTIONS, Icon::FUNCTION), keywords(&["if", "true", "false", "inf"])].concat()
        }
    }
}

fn ends_clause(last: Token, tokens: &[Token]) -> bool {
    match tokens {
        [.., before, Token::Not] => before.ends_operand(),
        [.., Token::By, Token::Min | Token::Max] => true,
        _ => {
            last.ends_operand() || matches!(last, Token::Urgent | Token::Committed | Token::Broadcast | Token::Question)
        }
    }
}

/// What can be read of the automaton that the tokens end with, as `Job[j + 1]`.
fn members(document: &Document, before: &[(Token, &str)]) -> Vec<CompletionItem> {
    let mut depth = 0;
    let written = before.iter().rfind(|(token, _)| {
        depth += i32::from(*token == Token::CloseBracket) - i32::from(*token == Token::OpenBracket);
        depth == 0 && *token != Token::OpenBracket
    });
    let definitions = &document.checked().symbols.definitions;
    let is_named = |it: &&Definition| {
        it.kind == SymbolKind::Automaton && written.is_some_and(|word| normalized(word.1) == it.name)
    };
    let Some(automaton) = definitions.iter().find(is_named) else { return Vec::new() };
    let is_member = |it: &&Definition| {
        it.parent == Some(automaton.span)
            && !matches!(it.kind, SymbolKind::Label | SymbolKind::Function | SymbolKind::LoopVariable)
    };
    definitions.iter().filter(is_member).map(name).collect()
}

/// The tokens of the current item, without the word that is being typed. `None` inside a comment or a number.
fn item_before(text: &str, offset: u32) -> Option<Vec<(Token, &str)>> {
    let is_name = |token| matches!(token, Token::Name | Token::By | Token::Committed | Token::Broadcast);
    let mut item = Vec::new();
    for (token, span) in lex(text).take_while(|(_, span)| span.start < offset) {
        let touches = offset <= span.end;
        match token {
            Token::BlockComment if offset >= span.end => {}
            _ if touches && (token.is_comment() || token == Token::Number) => return None,
            _ if token.is_comment() || touches && (token.is_keyword() || is_name(token)) => {}
            Token::OpenBrace if matches!(item[..], [(Token::Enum, _), _]) => {}
            Token::Semicolon | Token::OpenBrace | Token::CloseBrace => item.clear(),
            _ => item.push((token, &text[span.range()])),
        }
    }
    Some(item)
}

fn word(label: &str, icon: Icon) -> CompletionItem {
    CompletionItem { label: label.to_owned(), kind: Some(icon), ..Default::default() }
}

fn keywords(words: &[&str]) -> Vec<CompletionItem> {
    words.iter().map(|keyword| word(keyword, Icon::KEYWORD)).collect()
}

fn explained(glossary: Glossary, icon: Icon) -> Vec<CompletionItem> {
    let item = |&(label, meaning): &(&str, &str)| CompletionItem {
        documentation: Some(Documentation::String(meaning.to_owned())),
        ..word(label, icon)
    };
    glossary.iter().map(item).collect()
}

fn unused_clauses(clauses: Glossary, item: &[(Token, &str)]) -> Vec<CompletionItem> {
    let mut clauses = explained(clauses, Icon::KEYWORD);
    clauses.retain(|clause| item.iter().all(|(_, spelling)| *spelling != clause.label));
    clauses
}

fn name(definition: &Definition) -> CompletionItem {
    let icon = match definition.kind {
        SymbolKind::Clock => Icon::PROPERTY,
        SymbolKind::Constant => Icon::CONSTANT,
        SymbolKind::Let | SymbolKind::Function => Icon::FUNCTION,
        SymbolKind::Enum => Icon::ENUM,
        SymbolKind::EnumMember => Icon::ENUM_MEMBER,
        SymbolKind::Channel => Icon::EVENT,
        SymbolKind::Automaton => Icon::MODULE,
        kind if namespace(kind) == Namespace::Locations => Icon::CLASS,
        _ => Icon::VARIABLE,
    };
    CompletionItem { detail: Some(describe(definition)), ..word(&definition.name, icon) }
}
