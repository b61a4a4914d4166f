//! `-D` and `--at`. They are parsed into the model's tree, with spans past the end of its text.

use super::Options;
use super::outline::Clauses;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::{self, Assignment, ClauseKind, ExpressionId, ItemKind, Name, Place, Token, Tree, abridged};

pub struct Start {
    /// An automaton that has none starts at its `initial`.
    pub locations: Vec<StartLocation>,
    pub assignments: Vec<Assignment>,
    /// Of the whole argument.
    pub span: Span,
}

pub struct StartLocation {
    pub automaton: Option<ExpressionId>,
    pub place: Place,
}

pub struct Override {
    /// The `Job` of `-D Job.LIMIT=3`.
    pub automaton: Option<Name>,
    pub name: Name,
    pub value: ExpressionId,
}

#[derive(Default)]
pub struct Arguments {
    pub overrides: Vec<Override>,
    pub start: Option<Start>,
    pub errors: Vec<Diagnostic>,
    /// Where each argument begins, its code, and how it was typed.
    typed: Vec<(u32, Code, String)>,
}

/// With this, the offsets of all arguments stay within 32 bits.
const MAX_BYTES: usize = 1 << 30;

impl Arguments {
    pub fn parse(tree: &mut Tree, text_length: usize, options: &Options) -> Arguments {
        let (mut arguments, mut origin) = (Arguments::default(), text_length + 1);
        let is_network = tree.items.iter().any(|item| matches!(item.kind, ItemKind::Automaton(_)));
        let overrides =
            options.overrides.iter().map(|(name, value)| (Code::BadOverride, "-D", format!("{name}={value}")));
        for (code, flag, text) in
            overrides.chain(options.start.iter().map(|text| (Code::BadStart, "--at", text.clone())))
        {
            let text = &text;
            let typed = format!("{flag} {}", abridged(text));
            if origin + text.len() > MAX_BYTES {
                arguments.errors.push(Diagnostic::error(code, format!("`{typed}` is too long")));
                break;
            }
            let span = Span::new(origin, origin + text.len());
            arguments.typed.push((span.start, code, typed));
            let result = match code {
                Code::BadOverride => parse_override(tree, text, span).map(|pair| arguments.overrides.push(pair)),
                _ if is_network => parse_network_start(tree, text, span).map(|start| arguments.start = Some(start)),
                _ => parse_start(tree, text, span).map(|start| arguments.start = Some(start)),
            };
            arguments.errors.extend(result.err().map(|error| *error));
            origin += text.len() + 1;
        }
        arguments
    }

    /// Turns an error that lies in an argument into one of usage, and drops the labels that are not in the model.
    pub fn attribute(&self, error: &mut Diagnostic) {
        let argument = |span: Span| self.typed.iter().rev().find(|(origin, ..)| *origin <= span.start);
        if let Some((_, code, typed)) = error.labels.first().and_then(|label| argument(label.span)) {
            error.code = *code;
            error.message = format!("in `{typed}`: {}", error.message);
            error.fixes.clear();
        }
        error.labels.retain(|label| argument(label.span).is_none());
    }
}

type Tokens = Vec<(Token, Span)>;

fn parse_item(
    tree: &mut Tree,
    text: &str,
    span: Span,
    tokens: Tokens,
    form: &str,
) -> Result<ItemKind, Box<Diagnostic>> {
    syntax::parse_fragment(tree, text, span.start, tokens).map_err(|problem| {
        let has_decimal_comma =
            text.as_bytes().windows(3).any(|three| matches!(three, [b'0'..=b'9', b',', b'0'..=b'9']));
        let hint = if has_decimal_comma && !text.contains('[') { "; a decimal takes a point, as in `0.5`" } else { "" };
        Box::new(
            Diagnostic::error(Code::UnexpectedToken, problem).with_label(span, "").with_help(format!("{form}{hint}")),
        )
    })
}

fn parse_override(tree: &mut Tree, text: &str, span: Span) -> Result<Override, Box<Diagnostic>> {
    let (mut tokens, mut automaton): (Tokens, _) = (syntax::lex(text).collect(), None);
    if let [(Token::Name, name), (Token::Dot, _), ..] = tokens[..] {
        let symbol = tree.names.intern(&text[name.range()]);
        automaton = Some(Name { symbol, span: Span { start: span.start + name.start, end: span.start + name.end } });
        tokens.drain(..2);
    }
    tokens.insert(0, (Token::Const, Span::default()));
    match parse_item(tree, text, span, tokens, "write one `-D NAME=VALUE` for each constant, as in `-D N=3`")? {
        ItemKind::Constant { name, value } => Ok(Override { automaton, name, value }),
        _ => unreachable!("an item that starts with `const` is a constant"),
    }
}

/// The tokens of `--at`, which has no clause but the one that is put in for it, and no loop.
fn start_tokens(text: &str) -> Tokens {
    let is_foreign = |token: Token| token.starts_clause() || token == Token::For;
    syntax::lex(text).map(|(token, span)| (if is_foreign(token) { Token::Unknown } else { token }, span)).collect()
}

/// `P.run, Q.idle: P.x=1` is read as the item `min _ reset P.run, Q.idle, P.x=1;`, so a state may be pasted as it is shown.
fn parse_network_start(tree: &mut Tree, text: &str, span: Span) -> Result<Start, Box<Diagnostic>> {
    let (mut tokens, mut depth) = (start_tokens(text), 0);
    tokens.pop_if(|last| last.0 == Token::Colon);
    for (token, _) in &mut tokens {
        depth += i32::from(*token == Token::OpenParenthesis) - i32::from(*token == Token::CloseParenthesis);
        if *token == Token::Colon && depth == 0 {
            *token = Token::Comma;
        }
    }
    tokens.splice(0..0, [Token::Min, Token::Name, Token::Reset].map(|token| (token, Span::default())));
    let form = "list any locations, clocks and variables, as in `--at 'Job[0].run,Job[0].x=2/3,n=1'`";
    let item = parse_item(tree, text, span, tokens, form)?;
    let ItemKind::Location(location) = item else { unreachable!("an item that starts with `min` is a location") };
    let mut start = Start { locations: Vec::new(), assignments: Vec::new(), span };
    for &Assignment { loops, automaton, place, value, span } in Clauses::of(&tree[location.clauses]).resets {
        match value {
            Some(value) => start.assignments.push(Assignment { loops, automaton, place, value, span }),
            None => start.locations.push(StartLocation { automaton, place }),
        }
    }
    Ok(start)
}

/// `run:x=1` is read as the item `min run set x=1;`, and a bare `x=1` likewise, with an empty name.
fn parse_start(tree: &mut Tree, text: &str, span: Span) -> Result<Start, Box<Diagnostic>> {
    let mut tokens = start_tokens(text);
    let position = |tokens: &Tokens, wanted| tokens.iter().position(|&(token, _)| token == wanted);
    let (colon, assign) = (position(&tokens, Token::Colon), position(&tokens, Token::Assign));
    let is_bare = assign.is_some_and(|assign| colon.is_none_or(|colon| assign < colon));
    match colon {
        _ if is_bare => tokens.insert(0, (Token::Set, Span::default())),
        Some(colon) if colon + 1 == tokens.len() => tokens.truncate(colon),
        Some(colon) => tokens[colon].0 = Token::Set,
        None => {}
    }
    let has_location = tokens.first().is_none_or(|&(token, _)| token != Token::Set);
    let opening = if has_location { &[Token::Min][..] } else { &[Token::Min, Token::Name] };
    tokens.splice(0..0, opening.iter().map(|&token| (token, Span::default())));
    let form = "write a location, then any clocks and variables, as in `--at 'run:x=2/3,n=1'`";
    let ItemKind::Location(location) = parse_item(tree, text, span, tokens, form)? else {
        unreachable!("an item that starts with `min` is a location")
    };
    let assignments = match tree[location.clauses].first().map(|clause| &clause.kind) {
        Some(ClauseKind::Set(assignments)) => assignments.to_vec(),
        _ => Vec::new(),
    };
    let locations = has_location.then_some(StartLocation { automaton: None, place: location.place });
    Ok(Start { locations: locations.into_iter().collect(), assignments, span })
}
