//! The list of a document's declarations.
#![allow(deprecated, reason = "the protocol's structs have a deprecated field that must still be filled in")]

use lsp_types::{DocumentSymbol, DocumentSymbolResponse, SymbolInformation, SymbolKind as Icon};

use super::capabilities::Client;
use super::document::Document;
use super::vocabulary::noun;
use crate::compile::{Definition, SymbolKind};

fn icon(kind: SymbolKind) -> Option<Icon> {
    Some(match kind {
        SymbolKind::Clock => Icon::PROPERTY,
        SymbolKind::Constant => Icon::CONSTANT,
        SymbolKind::Variable => Icon::VARIABLE,
        SymbolKind::Let | SymbolKind::Function => Icon::FUNCTION,
        SymbolKind::MinLocation | SymbolKind::MaxLocation | SymbolKind::Target => Icon::CLASS,
        SymbolKind::Label | SymbolKind::Channel => Icon::EVENT,
        SymbolKind::Enum => Icon::ENUM,
        SymbolKind::EnumMember => Icon::ENUM_MEMBER,
        SymbolKind::Automaton => Icon::MODULE,
        SymbolKind::LoopVariable | SymbolKind::Parameter => return None,
    })
}

pub fn symbols(document: &Document, client: &Client) -> DocumentSymbolResponse {
    let definitions = document.checked().symbols.definitions.iter();
    let listed = definitions.filter_map(|definition| Some((definition, client.symbol_kind(icon(definition.kind)?))));
    // The definitions are in the order of the text, so an automaton or an enum is followed by all that it holds.
    let mut container: Option<&Definition> = None;
    let listed = listed.map(|(definition, kind)| {
        let around = container.filter(|container| definition.span.end <= container.item.end);
        let holds = matches!(definition.kind, SymbolKind::Automaton | SymbolKind::Enum);
        container = around.or(holds.then_some(definition));
        (definition, kind, around)
    });
    let detailed = |definition: &Definition, kind: Icon| DocumentSymbol {
        name: definition.name.clone(),
        detail: Some(noun(definition.kind).to_owned()),
        kind,
        range: document.text.range(definition.item.to(definition.span)),
        selection_range: document.text.range(definition.span),
        children: None,
        tags: None,
        deprecated: None,
    };
    let plain = |(definition, kind, around): (&Definition, Icon, Option<&Definition>)| SymbolInformation {
        name: definition.name.clone(),
        kind,
        location: document.location(definition.item),
        container_name: around.map(|container| container.name.clone()),
        tags: None,
        deprecated: None,
    };
    if client.nests_symbols {
        let mut outermost: Vec<DocumentSymbol> = Vec::new();
        for (definition, kind, around) in listed {
            match outermost.last_mut().filter(|_| around.is_some()) {
                Some(container) => container.children.get_or_insert_default().push(detailed(definition, kind)),
                None => outermost.push(detailed(definition, kind)),
            }
        }
        DocumentSymbolResponse::Nested(outermost)
    } else {
        DocumentSymbolResponse::Flat(listed.map(plain).collect())
    }
}
