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
        SymbolKind::Let => Icon::FUNCTION,
        SymbolKind::MinLocation | SymbolKind::MaxLocation | SymbolKind::Target => Icon::CLASS,
        SymbolKind::Label => Icon::EVENT,
        SymbolKind::LoopVariable => return None,
    })
}

pub fn symbols(document: &Document, client: &Client) -> DocumentSymbolResponse {
    let definitions = document.checked().symbols.definitions.iter();
    let listed = definitions.filter_map(|definition| Some((definition, client.symbol_kind(icon(definition.kind)?))));
    let detailed = |(definition, kind): (&Definition, Icon)| DocumentSymbol {
        name: definition.name.clone(),
        detail: Some(noun(definition.kind).to_owned()),
        kind,
        range: document.text.range(definition.item.to(definition.span)),
        selection_range: document.text.range(definition.span),
        children: None,
        tags: None,
        deprecated: None,
    };
    let plain = |(definition, kind): (&Definition, Icon)| SymbolInformation {
        name: definition.name.clone(),
        kind,
        location: document.location(definition.item),
        container_name: None,
        tags: None,
        deprecated: None,
    };
    if client.nests_symbols {
        DocumentSymbolResponse::Nested(listed.map(detailed).collect())
    } else {
        DocumentSymbolResponse::Flat(listed.map(plain).collect())
    }
}
