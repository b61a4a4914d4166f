//! Reads the XML format. Whatever is not known to be mere layout or commentary is read or refused.

use roxmltree::{Node, ParsingOptions};

use super::lexer::Dialect;
use super::parser::Parser;
use super::text::Text;
use super::token::Start;
use super::tree::*;
use super::{Document, Reading};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::uppaal::limits::unsupported;

/// Labels for people, for test generation and for statistical runs. None changes which plays there are.
const IDLE_LABELS: [&str; 7] =
    ["comments", "comment", "testcode", "testcodeEnter", "testcodeExit", "exponentialrate", "probability"];

/// The elements of a well-formed file.
pub struct Xml<'a> {
    file: &'a str,
    /// XML allows no space before its declaration, but a pasted file often has some.
    skipped: usize,
    tree: roxmltree::Document<'a>,
}

impl<'a> Xml<'a> {
    pub fn parse(file: &'a str) -> Result<Xml<'a>, Diagnostic> {
        let broken = |message: String, span| Diagnostic::error(Code::BrokenXml, message).with_label(span, "here");
        if let Some(at) = file.find("<!ENTITY") {
            return Err(broken("the file defines an XML entity".to_owned(), Span::new(at, at + "<!ENTITY".len()))
                .with_help("UPPAAL writes none, and they can expand without limit: put its text where it is used"));
        }
        let body = file.trim_start();
        let skipped = file.len() - body.len();
        let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
        let tree = roxmltree::Document::parse_with_options(body, options).map_err(|error| {
            use roxmltree::Error::{NoRootNode, UnclosedRootNode, UnexpectedEndOfStream};
            let end = file.trim_end().len();
            let position = error.pos();
            let line: usize = body.split_inclusive('\n').take(position.row as usize - 1).map(str::len).sum();
            let column: usize = body[line..].chars().take(position.col as usize - 1).map(char::len_utf8).sum();
            let at = skipped + line + column;
            if matches!(error, NoRootNode | UnclosedRootNode | UnexpectedEndOfStream) || !file[at..].contains('>') {
                return broken("the file ends in the middle of its XML".to_owned(), Span::new(end, end))
                    .with_help("it may have been cut off");
            }
            let reason = error.to_string().replace(&format!(" at {position}"), "");
            let error = broken(
                format!("this is not well-formed XML: {reason}"),
                Span::new(at, file.ceil_char_boundary(at + 1)),
            );
            match file[..file.ceil_char_boundary(at + 1)]
                .rsplit(['>', '\n'])
                .next()
                .is_some_and(|it| it.contains(['<', '&']))
            {
                true => error.with_help("in the text of a label, write `&lt;` for `<` and `&amp;` for `&`"),
                false => error,
            }
        })?;
        Ok(Xml { file, skipped, tree })
    }

    pub fn read(&self, dialect: Dialect) -> Reading<'a> {
        let mut reader = Reader { xml: self, parser: Parser::new(dialect), errors: Vec::new() };
        let document = reader.document(self.tree.root_element());
        Reading { document, errors: reader.errors, warnings: reader.parser.warnings }
    }
}

struct Reader<'x, 'a> {
    xml: &'x Xml<'a>,
    parser: Parser,
    errors: Vec<Diagnostic>,
}

fn elements<'x, 'a>(node: Node<'x, 'a>) -> impl Iterator<Item = (&'x str, Node<'x, 'a>)> {
    node.children().filter(Node::is_element).map(|child| (child.tag_name().name(), child))
}

impl<'a> Reader<'_, 'a> {
    fn span(&self, range: std::ops::Range<usize>) -> Span {
        Span::new(range.start + self.xml.skipped, range.end + self.xml.skipped)
    }

    /// The span of an element's start tag.
    fn tag(&self, node: Node) -> Span {
        let whole = self.span(node.range());
        let attributes = node.attributes().next_back().map_or(whole.start, |last| self.span(last.range()).end) as usize;
        let length = self.xml.file[attributes..].find('>').map_or(0, |at| at + 1);
        Span::new(whole.start as usize, attributes + length)
    }

    fn complain(&mut self, node: Node, message: String) {
        self.errors.push(Diagnostic::error(Code::BrokenDocument, message).with_label(self.tag(node), "here"));
    }

    fn stranger(&mut self, node: Node) {
        let parent = node.parent_element().map_or("", |parent| parent.tag_name().name());
        let message = match (node.tag_name().name(), node.attribute("kind")) {
            ("label", Some(kind)) => format!("a <{parent}> has no label of the kind `{kind}`"),
            (tag, _) => format!("<{tag}> has no meaning inside <{parent}>"),
        };
        self.complain(node, message);
    }

    fn text(&mut self, node: Node) -> Text<'a> {
        let (start, whole) = (self.tag(node).end as usize, self.span(node.range()).range());
        if let Some((_, child)) = elements(node).next() {
            self.stranger(child);
            return Text::verbatim("", start);
        }
        let raw = &self.xml.file[start..whole.end];
        Text::of_xml(&raw[..raw.rfind('<').unwrap_or(0)], start)
    }

    fn fragment(&mut self, start: Start, node: Node) -> Option<Fragment> {
        let text = self.text(node);
        self.parser.parse(start, &text).map_err(|error| self.errors.push(error)).ok()
    }

    fn declarations(&mut self, node: Node) -> Vec<Declaration> {
        match self.fragment(Start::Declarations, node) {
            Some(Fragment::Declarations(declarations)) => declarations,
            _ => Vec::new(),
        }
    }

    fn name(&mut self, node: Node) -> Option<Name> {
        let text = self.text(node);
        let (name, start) = (text.content.trim(), text.content.len() - text.content.trim_start().len());
        (!name.is_empty()).then(|| Name { text: name.into(), span: text.span(start..start + name.len()) })
    }

    fn attribute(&mut self, node: Node, name: &str) -> Option<Name> {
        let Some(attribute) = node.attribute_node(name) else {
            self.complain(node, format!("this <{}> lacks its `{name}`", node.tag_name().name()));
            return None;
        };
        Some(Name { text: attribute.value().into(), span: self.span(attribute.range()) })
    }

    /// Sets what an element may have only one of.
    fn once<T>(&mut self, slot: &mut Option<T>, node: Node, value: Option<T>) {
        if value.is_some() && std::mem::replace(slot, value).is_some() {
            let what = node.attribute("kind").unwrap_or(node.tag_name().name());
            self.complain(node, format!("this is a second `{what}`, where only one may be"));
        }
    }

    fn required<T>(&mut self, found: Option<T>, node: Node, tag: &str) -> Option<T> {
        if found.is_none() && (tag == "name" || !elements(node).any(|(other, _)| other == tag)) {
            self.complain(node, format!("this <{}> has no <{tag}>", node.tag_name().name()));
        }
        found
    }

    fn document(&mut self, root: Node) -> Document<'a> {
        let mut document = Document { declarations: Vec::new(), queries: Vec::new(), end: self.tag(root) };
        if !["nta", "project"].contains(&root.tag_name().name()) {
            self.complain(
                root,
                format!("this XML is no UPPAAL model: its root is <{}>, not <nta>", root.tag_name().name()),
            );
            return document;
        }
        // The order of the parts is fixed, wherever they stand.
        let (mut templates, mut system) = (Vec::new(), Vec::new());
        for (tag, node) in elements(root) {
            match tag {
                "declaration" => document.declarations.extend(self.declarations(node)),
                "template" => templates.extend(self.template(node).map(Declaration::Template)),
                "instantiation" | "system" => system.extend(self.declarations(node)),
                "imports" if self.text(node).content.trim().is_empty() => {}
                "imports" => self.errors.push(unsupported("imports", self.tag(node))),
                "queries" => {
                    let formulas = elements(node).flat_map(|(_, query)| elements(query)).filter(|it| it.0 == "formula");
                    document.queries.extend(formulas.map(|(_, formula)| self.text(formula)));
                }
                // A sequence chart is only ever the subject of a query.
                "lsc" | "option" => {}
                _ => self.stranger(node),
            }
        }
        document.declarations.extend(templates.into_iter().chain(system));
        document
    }

    fn template(&mut self, template: Node) -> Option<Template> {
        let (mut name, mut parameters, mut initial) = (None, None, None);
        let (mut declarations, mut locations, mut edges) = (Vec::new(), Vec::new(), Vec::new());
        for (tag, node) in elements(template) {
            match tag {
                "name" => {
                    let found = self.name(node);
                    self.once(&mut name, node, found);
                }
                "parameter" => {
                    let start =
                        if self.parser.dialect == Dialect::Old { Start::OldParameters } else { Start::Parameters };
                    if let Some(Fragment::Parameters(found)) = self.fragment(start, node) {
                        self.once(&mut parameters, node, Some(found));
                    }
                }
                "declaration" => declarations.extend(self.declarations(node)),
                "location" => locations.extend(self.location(node, LocationKind::Plain)),
                "branchpoint" => locations.extend(self.location(node, LocationKind::BranchPoint)),
                "init" => {
                    let found = self.attribute(node, "ref");
                    self.once(&mut initial, node, found);
                }
                "transition" => edges.extend(self.edge(node)),
                _ => self.stranger(node),
            }
        }
        let name = self.required(name, template, "name")?;
        // UPPAAL lets a template that is not in use stay unfinished.
        let initial = initial.unwrap_or_else(|| Name { text: "".into(), span: name.span });
        Some(Template { name, parameters: parameters.unwrap_or_default(), declarations, locations, initial, edges })
    }

    fn conjunction(&mut self, slot: &mut Option<Vec<Expression>>, node: Node) {
        if let Some(Fragment::Expressions(parts)) = self.fragment(Start::Expressions, node) {
            self.errors.extend(super::builder::comma_for_and(self.parser.dialect, &parts));
            self.once(slot, node, Some(parts).filter(|parts| !parts.is_empty()));
        }
    }

    fn location(&mut self, location: Node, mut kind: LocationKind) -> Option<Location> {
        let (mut name, mut invariant) = (None, None);
        for (tag, node) in elements(location) {
            match (tag, node.attribute("kind").unwrap_or_default()) {
                ("label", label) if IDLE_LABELS.contains(&label) => {}
                _ if kind == LocationKind::BranchPoint => self.stranger(node),
                ("name", _) => {
                    let found = self.name(node);
                    self.once(&mut name, node, found);
                }
                ("label", "invariant") => self.conjunction(&mut invariant, node),
                ("urgent", _) if kind == LocationKind::Plain => kind = LocationKind::Urgent,
                ("urgent", _) => {}
                ("committed", _) => kind = LocationKind::Committed,
                _ => self.stranger(node),
            }
        }
        Some(Location { key: self.attribute(location, "id")?, name, kind, invariant: invariant.unwrap_or_default() })
    }

    fn edge(&mut self, edge: Node) -> Option<Edge> {
        let (mut source, mut target) = (None, None);
        let (mut select, mut guard, mut synchronisation, mut updates) = (None, None, None, None);
        for (tag, node) in elements(edge) {
            match (tag, node.attribute("kind").unwrap_or_default()) {
                ("source" | "target", _) => {
                    let found = self.attribute(node, "ref");
                    self.once(if tag == "source" { &mut source } else { &mut target }, node, found);
                }
                ("label", "select") => {
                    if let Some(Fragment::Select(binders)) = self.fragment(Start::Select, node) {
                        self.once(&mut select, node, Some(binders).filter(|it| !it.is_empty()));
                    }
                }
                ("label", "guard") => self.conjunction(&mut guard, node),
                ("label", "synchronisation") => {
                    if let Some(Fragment::Synchronisation(found)) = self.fragment(Start::Synchronisation, node) {
                        self.once(&mut synchronisation, node, found);
                    }
                }
                ("label", "assignment") => {
                    if let Some(Fragment::Expressions(parts)) = self.fragment(Start::Expressions, node) {
                        self.once(&mut updates, node, Some(parts).filter(|it| !it.is_empty()));
                    }
                }
                ("label", label) if IDLE_LABELS.contains(&label) => {}
                ("nail", _) => {}
                _ => self.stranger(node),
            }
        }
        let is_controllable = match edge.attribute("controllable").map(str::trim) {
            None | Some("true") => true,
            Some("false") => false,
            Some(other) => {
                self.complain(edge, format!("`controllable` is `true` or `false`, not `{other}`"));
                return None;
            }
        };
        let (source, target) = (self.required(source, edge, "source"), self.required(target, edge, "target"));
        let [guard, updates] = [guard, updates].map(Option::unwrap_or_default);
        let labels = Labels { select: select.unwrap_or_default(), guard, synchronisation, updates };
        Some(Edge { source: source?, target: target?, is_controllable, labels, span: self.tag(edge) })
    }
}
