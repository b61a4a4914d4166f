//! What the grammar's actions call. Depth is limited here, so that later stages may recurse.

use lalrpop_util::ParseError;

use super::lexer::Dialect;
use super::token::{Keyword, Token};
use super::tree::*;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::uppaal::limits::{MAX_DEPTH, too_large};

pub type Failure = ParseError<u32, Token, Box<Diagnostic>>;
pub type Built<T> = Result<T, Failure>;

pub fn failure(diagnostic: Diagnostic) -> Failure {
    ParseError::User { error: Box::new(diagnostic) }
}

fn deeper(depth: u16, span: Span) -> Built<u16> {
    if depth >= MAX_DEPTH {
        return Err(failure(too_large(format!("this is nested more than {MAX_DEPTH} deep"), span)));
    }
    Ok(depth + 1)
}

pub fn node(kind: ExpressionKind, span: Span) -> Built<Expression> {
    use ExpressionKind::*;
    let deepest = |parts: &[Expression]| parts.iter().map(|part| part.depth).max().unwrap_or(0);
    let depth = match &kind {
        Integer(_) | Boolean(_) | Decimal(_) | Text | Name(_) => 0,
        Member(inner, _) | Rate(inner) | Negate(inner) | Not(inner) | Postfix(_, inner) => inner.depth,
        Quantified(_, binder, inner) => match &binder.domain.kind {
            TypeKind::Int(Some(ends)) => inner.depth.max(deepest(&**ends)),
            TypeKind::Scalar(size) => inner.depth.max(size.depth),
            // Nothing else that holds an expression can be a domain.
            TypeKind::Struct(_) => MAX_DEPTH,
            _ => inner.depth,
        },
        Index(array, index) => array.depth.max(index.depth),
        Call(function, arguments) => function.depth.max(deepest(arguments)),
        Operation(_, parts) => deepest(parts),
        Conditional(parts) => deepest(&**parts),
        Assign(_, parts) => deepest(&**parts),
    };
    Ok(Expression { kind, span, depth: deeper(depth, span)? })
}

pub fn statement(kind: StatementKind, span: Span) -> Built<Statement> {
    let depth = match &kind {
        StatementKind::Block(parts) => parts.iter().map(|part| part.depth).max().unwrap_or(0),
        StatementKind::If(_, then, otherwise) => then.depth.max(otherwise.as_ref().map_or(0, |it| it.depth)),
        StatementKind::Loop { body, .. } | StatementKind::Each(_, body) => body.depth,
        _ => 0,
    };
    Ok(Statement { kind, span, depth: deeper(depth, span)? })
}

pub fn pushed<T>(mut list: Vec<T>, item: T) -> Vec<T> {
    list.push(item);
    list
}

/// Adds to the highest level of a list of priorities.
pub fn beside<T>(mut levels: Vec<Vec<T>>, item: T) -> Vec<Vec<T>> {
    levels.last_mut().expect("a list starts with one level").push(item);
    levels
}

/// The type that `const` stands for in the old syntax.
pub fn old_constant(span: Span) -> Type {
    Type { prefixes: Prefixes { is_constant: true, ..Prefixes::default() }, kind: TypeKind::Int(None), span }
}

/// A group of parameters in the old syntax, where all but constants are references.
pub fn old_parameters(base: &Type, names: Vec<(Name, Vec<Dimension>)>) -> Vec<Parameter> {
    let is_reference = !base.prefixes.is_constant;
    names
        .into_iter()
        .map(|(name, dimensions)| Parameter { base: base.clone(), is_reference, name, dimensions })
        .collect()
}

/// Applies the `commit`, `urgent` and `branchpoint` lists of a process.
pub fn marked(mut locations: Vec<Location>, marks: Vec<(LocationKind, Vec<Name>)>) -> Built<Vec<Location>> {
    let mut indices: rustc_hash::FxHashMap<_, _> =
        locations.iter().enumerate().map(|(index, location)| (location.key.text.clone(), index)).collect();
    for (kind, name) in marks.into_iter().flat_map(|(kind, names)| names.into_iter().map(move |name| (kind, name))) {
        if kind == LocationKind::BranchPoint {
            indices.insert(name.text.clone(), locations.len());
            locations.push(Location { key: name, name: None, kind, invariant: Vec::new() });
            continue;
        }
        let error =
            |code, message: String| failure(Diagnostic::error(code, message).with_label(name.span, "listed here"));
        let Some(&index) = indices.get(&name.text) else {
            return Err(error(Code::UnknownName, format!("there is no location `{}`", name.text)));
        };
        if ![LocationKind::Plain, kind].contains(&locations[index].kind) {
            return Err(error(Code::BrokenDocument, format!("`{}` is listed as two kinds of location", name.text)));
        }
        locations[index].kind = kind;
    }
    Ok(locations)
}

/// Only the old syntax joins conditions with commas.
pub fn comma_for_and(dialect: Dialect, parts: &[Expression]) -> Option<Diagnostic> {
    let [first, second, ..] = parts else { return None };
    (dialect != Dialect::Old).then(|| {
        Diagnostic::error(Code::UnexpectedToken, "conditions are joined by `&&`, not by a comma")
            .with_label(Span { start: first.span.end, end: second.span.start }, "write `&&`")
            .with_note("a comma does that only in a file that is all in the syntax of UPPAAL 3.4")
    })
}

pub fn prefixed(prefix: Token, mut base: Type, start: u32) -> Type {
    let prefixes = &mut base.prefixes;
    match prefix {
        Token::Keyword(Keyword::Const) => prefixes.is_constant = true,
        Token::Keyword(Keyword::Meta) => prefixes.is_meta = true,
        Token::Keyword(Keyword::Urgent) => prefixes.is_urgent = true,
        Token::Keyword(Keyword::Broadcast) => prefixes.is_broadcast = true,
        _ => prefixes.is_hybrid = true,
    }
    Type { span: Span { start, ..base.span }, ..base }
}
