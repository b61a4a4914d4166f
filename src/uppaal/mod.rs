//! The front end for UPPAAL's files: from a model and a query to a network. Nothing here knows about solving.

mod arguments;
mod limits;
mod lower;
mod question;
mod syntax;
#[cfg(test)]
mod tests;

pub use question::{Appendix, Asked, Choice, Request, no_query};
#[cfg(feature = "playground")]
pub use syntax::{colours::Colour, colours::colours, is_xml};
pub use syntax::{is_uppaal, unescaped};

use crate::budget::{Budget, Interrupted};
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::model::Network;
use arguments::Arguments;
use lower::{Lowered, Task, Weighed};
use syntax::query::{Formula, Kind, Query};
use syntax::tree::{Declaration, TypeKind};
use syntax::{Document, Reading};

#[derive(Clone, Copy)]
pub struct Options<'a> {
    /// Each name and value, as typed after `-D`. The last one for a name counts.
    pub overrides: &'a [(String, String)],
    /// As typed after `--at`.
    pub start: Option<&'a str>,
    pub request: &'a Request,
}

#[derive(Debug, Default)]
pub struct Compilation {
    /// The errors, or if there are none the warnings, in the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    /// `None` if there are errors. Faults that depend on where plays go are not found here.
    pub network: Option<Network>,
    pub asked: Option<Asked>,
}

/// The text of each query of the model or of the request's file.
pub fn queries(text: &str, request: &Request) -> Vec<String> {
    request.all(&syntax::read(text).document).into_iter().map(|query| query.text).collect()
}

/// The errors of syntax, names and types. A query is checked only if the request names one.
pub fn check(text: &str, options: Options, budget: &Budget) -> Result<Vec<Diagnostic>, Interrupted> {
    Ok(translate(text, options, !matches!(options.request.choice, Choice::Usual), budget)?.diagnostics)
}

pub fn compile(text: &str, options: Options, budget: &Budget) -> Result<Compilation, Interrupted> {
    translate(text, options, true, budget)
}

/// The automata as they are written, without all that a query makes of them. It is not fit to be solved.
pub fn without_query(text: &str, options: Options, budget: &Budget) -> Result<Option<Network>, Interrupted> {
    Ok(translate(text, options, false, budget)?.network)
}

fn translate(text: &str, options: Options, needs_query: bool, budget: &Budget) -> Result<Compilation, Interrupted> {
    let Reading { document, errors, mut warnings } = syntax::read(text);
    let failed = |diagnostics| Ok(Compilation { diagnostics, ..Compilation::default() });
    let arguments = match Arguments::read(options.overrides, options.start) {
        _ if !errors.is_empty() => return failed(errors),
        Ok(arguments) => arguments,
        Err(error) => return failed(vec![error]),
    };
    let translator = Translator { document: &document, arguments: &arguments, request: options.request, budget };
    let mut compilation = match options.request.candidates(&document) {
        _ if !needs_query => translator.game(None)?,
        Ok(candidates) => translator.first_game(&candidates)?,
        Err(error) => translator.refusal(error)?,
    };
    let diagnostics = &mut compilation.diagnostics;
    diagnostics.append(&mut warnings);
    diagnostics.retain(|it| compilation.network.is_some() || it.severity == Severity::Error);
    diagnostics.sort_by_key(|it| it.labels.first().map_or(u32::MAX, |label| label.span.start));
    Ok(compilation)
}

struct Translator<'a> {
    document: &'a Document<'a>,
    arguments: &'a Arguments,
    request: &'a Request,
    budget: &'a Budget,
}

impl Translator<'_> {
    /// Some queries turn out not to be ours only with the model at hand.
    fn first_game(&self, candidates: &[Query]) -> Result<Compilation, Interrupted> {
        let mut refused = None;
        for query in candidates.iter().take(limits::MAX_ERRORS) {
            let compilation = match &query.formula {
                Ok(formula) => self.game(Some((query, formula)))?,
                Err(error) => return refused.map_or_else(|| self.refusal(error.clone()), Ok),
            };
            if !compilation.diagnostics.iter().any(|error| error.code == Code::UnansweredQuery) {
                return Ok(compilation);
            }
            refused.get_or_insert(compilation);
        }
        Ok(refused.unwrap_or_default())
    }

    /// What is wrong with the model comes before what is wrong with the query.
    fn refusal(&self, error: Diagnostic) -> Result<Compilation, Interrupted> {
        let checked = self.game(None)?;
        Ok(if checked.network.is_some() {
            Compilation { diagnostics: vec![error], ..Compilation::default() }
        } else {
            checked
        })
    }

    fn game(&self, query: Option<(&Query, &Formula)>) -> Result<Compilation, Interrupted> {
        let is_timed = query.is_some_and(|(_, formula)| formula.kind == Kind::Fastest);
        let named = self.request.minimize.as_deref();
        let name = named.unwrap_or(if is_timed { "time" } else { "cost" });
        let weighed = match name {
            _ if self.request.is_within_limit => Weighed::Nothing,
            "nothing" => Weighed::Nothing,
            "time" => Weighed::Time,
            "cost" if !self.declares_cost() => Weighed::Cost,
            _ => Weighed::Clock(name.to_owned()),
        };
        let lower = |weighed| {
            let formula = query.map(|(query, formula)| (formula, query.span));
            let task =
                Task { formula, weighed, is_within_limit: self.request.is_within_limit, arguments: self.arguments };
            lower::lower(self.document, &task, self.budget)
        };
        let mut lowered = lower(weighed.clone())?;
        // A clock that merely is called `cost` need not be fit to be minimised.
        if lowered.network.is_none() && named.is_none() && matches!(weighed, Weighed::Clock(_)) {
            lowered = Lowered { has_weights: false, ..lower(Weighed::Nothing)? };
        }
        let Lowered { network, mut diagnostics, has_weights, time_limit } = lowered;
        if network.is_some() && named.is_some() && !has_weights {
            let error = Diagnostic::error(Code::WrongUsage, format!("the model has no `{name}` to minimise"));
            let help = "`--minimize` takes `time`, `cost`, `nothing`, or the name of a hybrid clock, as in `P.energy`";
            return Ok(Compilation { diagnostics: vec![error.with_help(help)], ..Compilation::default() });
        }
        diagnostics.extend(query.into_iter().flat_map(|(query, _)| query.warnings.clone()));
        let weighed = (has_weights && weighed != Weighed::Nothing).then(|| name.to_owned());
        let time_limit = time_limit.filter(|_| !self.request.is_within_limit);
        let asked = query.map(|(query, formula)| Asked {
            text: query.text.clone(),
            kind: formula.kind,
            weighed,
            time_limit,
            is_in_time: None,
        });
        Ok(Compilation { diagnostics, network, asked })
    }

    fn declares_cost(&self) -> bool {
        self.document.declarations.iter().any(|declaration| {
            matches!(declaration, Declaration::Variables(group)
                if matches!(group.base.kind, TypeKind::Clock) && group.declarators.iter().any(|it| &*it.name.text == "cost"))
        })
    }
}
