//! Colours each name by what it stands for, which a grammar cannot know.

use lsp_types::{
    Position, SemanticToken, SemanticTokenModifier, SemanticTokenType, SemanticTokens, SemanticTokensLegend,
};

use super::document::Document;
use crate::compile::SymbolKind;

/// A token's type is an index into this.
const TYPES: [(SemanticTokenType, &[SymbolKind]); 9] = [
    (SemanticTokenType::TYPE, &[SymbolKind::MinLocation, SymbolKind::MaxLocation, SymbolKind::Target]),
    (SemanticTokenType::PROPERTY, &[SymbolKind::Clock]),
    (SemanticTokenType::VARIABLE, &[SymbolKind::Variable, SymbolKind::Constant]),
    (SemanticTokenType::FUNCTION, &[SymbolKind::Let, SymbolKind::Function]),
    (SemanticTokenType::PARAMETER, &[SymbolKind::LoopVariable, SymbolKind::Parameter]),
    (SemanticTokenType::EVENT, &[SymbolKind::Label, SymbolKind::Channel]),
    (SemanticTokenType::NAMESPACE, &[SymbolKind::Automaton]),
    (SemanticTokenType::ENUM, &[SymbolKind::Enum]),
    (SemanticTokenType::ENUM_MEMBER, &[SymbolKind::EnumMember]),
];

pub fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TYPES.map(|(name, _)| name).into(),
        token_modifiers: vec![SemanticTokenModifier::DECLARATION, SemanticTokenModifier::READONLY],
    }
}

pub fn all(document: &Document) -> SemanticTokens {
    let symbols = &document.checked().symbols;
    let mut previous = Position::default();
    let tokens = symbols.references.iter().filter_map(|reference| {
        let (definition, range) = (&symbols.definitions[reference.definition], document.text.range(reference.span));
        let token_type = TYPES.iter().position(|(_, kinds)| kinds.contains(&definition.kind))? as u32;
        let before = std::mem::replace(&mut previous, range.start);
        let (declares, is_constant) = (reference.span == definition.span, definition.kind == SymbolKind::Constant);
        Some(SemanticToken {
            delta_line: range.start.line - before.line,
            delta_start: range.start.character - if range.start.line == before.line { before.character } else { 0 },
            length: range.end.character - range.start.character,
            token_type,
            token_modifiers_bitset: u32::from(declares) | u32::from(is_constant) << 1,
        })
    });
    SemanticTokens { result_id: None, data: tokens.collect() }
}
