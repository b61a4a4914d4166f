//! From text to a network: names, types, constants, loops and variables. Nothing here knows about solving.

mod arguments;
mod check;
mod declarations;
mod limits;
mod outline;
mod scope;
mod start;
mod switches;
mod symbols;
mod table;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod translate;
mod unroll;

pub use symbols::{Definition, Reference, SymbolKind, Symbols};

use std::sync::Arc;

use crate::budget::{Budget, Interrupted};
use crate::diagnostic::{Diagnostic, suggest};
use crate::model::{Evaluated, Fault, Network};
use crate::syntax::{self, Parsed};
use arguments::Arguments;
use check::Resolved;
use outline::{Body, Outline};
use translate::Translator;

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Each name and expression, as typed after `-D`. The last one for a name counts.
    pub overrides: Vec<(String, String)>,
    /// `LOCATION:x=1,n=2` as typed after `--at`.
    pub start: Option<String>,
}

#[derive(Debug, Default)]
pub struct Compilation {
    /// The errors, or if there are none the warnings, in the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    /// `None` if there are errors. Faults that depend on where plays go are not found here.
    pub network: Option<Network>,
}

#[derive(Debug)]
pub struct Checked {
    /// As [`Compilation::diagnostics`].
    pub diagnostics: Vec<Diagnostic>,
    pub symbols: Symbols,
}

/// Stops after names, types and constants: no variable is explored.
pub fn check(text: &str, options: &Options, budget: &Budget) -> Result<Checked, Interrupted> {
    let (Parsed { tree, mut errors, is_garbled }, arguments) = read(text, options, budget)?;
    let syntax_errors = errors.len();
    let mut resolved = check::check(text, &tree, &arguments, true, budget)?;
    build(&mut resolved, &arguments, false, &mut errors, budget)?;
    if is_garbled {
        errors.truncate(syntax_errors);
    }
    Ok(Checked { diagnostics: conclude(errors, resolved.warnings, &arguments), symbols: resolved.symbols })
}

pub fn compile(text: &str, options: &Options, budget: &Budget) -> Result<Compilation, Interrupted> {
    let (Parsed { tree, mut errors, is_garbled }, arguments) = read(text, options, budget)?;
    if is_garbled {
        return Ok(Compilation { diagnostics: conclude(errors, Vec::new(), &arguments), network: None });
    }
    let mut resolved = check::check(text, &tree, &arguments, false, budget)?;
    build(&mut resolved, &arguments, true, &mut errors, budget)?;
    let network = errors.is_empty().then_some(resolved.network);
    Ok(Compilation { diagnostics: conclude(errors, resolved.warnings, &arguments), network })
}

fn read(text: &str, options: &Options, budget: &Budget) -> Result<(Parsed, Arguments), Interrupted> {
    let mut parsed = syntax::parse_within(text, budget)?;
    let mut arguments = Arguments::parse(&mut parsed.tree, text.len(), options);
    parsed.errors.append(&mut arguments.errors);
    Ok((parsed, arguments))
}

/// Runs the loops. If the network is wanted and there is no error, it is whole afterwards.
fn build(
    resolved: &mut Resolved,
    arguments: &Arguments,
    is_wanted: bool,
    errors: &mut Vec<Diagnostic>,
    budget: &Budget,
) -> Result<(), Interrupted> {
    errors.append(&mut resolved.errors);
    let Resolved { scope, outline, network, .. } = resolved;
    let start = arguments.start.as_ref().filter(|_| errors.is_empty()).map_or(&[][..], |start| &start.locations);
    let mut translator = Translator::new(scope, network, budget);
    let mut unrolled = unroll::unroll(&mut translator, outline, start, is_wanted && errors.is_empty())?;
    errors.append(&mut unrolled.errors);
    if !is_wanted || !errors.is_empty() {
        return Ok(());
    }
    let network = &mut *translator.network;
    network.link_edges();
    let mut declarations = declarations::declarations(scope, outline, &network.locations, &network.edges);
    declarations.switches = unrolled.switches;
    network.declarations = Arc::new(declarations);
    if let Err(fault) = place_start(&mut translator, arguments, outline) {
        errors.push(fault.diagnostic()?.expect("a model without errors has no unknown part"));
    }
    Ok(())
}

fn place_start(translator: &mut Translator, arguments: &Arguments, outline: &Outline) -> Evaluated<()> {
    let moved = arguments.start.as_ref();
    moved.map_or(Ok(()), |start| start::assign(translator, start))?;
    let span = moved.map(|start| start.span).unwrap_or_default();
    let mut result = translator.network.require_legal_start(span, moved.is_some(), translator.budget);
    // The start is shown at the `initial` of the automaton whose rule it breaks.
    if let Err(Fault::Error(error)) = &mut result
        && let ([start, rule, ..], None) = (&mut error.labels[..], moved)
        && start.span == span
    {
        let holds = |body: &&Body| translator.scope.block(body.block).span.range().contains(&rule.span.range().start);
        let initial = outline.bodies.iter().filter(holds).chain(&outline.bodies).find_map(|body| body.initial);
        start.span = initial.map_or(rule.span, |(_, item)| item);
    }
    result
}

/// Warnings wait until the errors are gone, since an error can cause them.
fn conclude(errors: Vec<Diagnostic>, warnings: Vec<Diagnostic>, arguments: &Arguments) -> Vec<Diagnostic> {
    let mut diagnostics = if errors.is_empty() { warnings } else { errors };
    diagnostics.sort_by_key(|diagnostic| diagnostic.labels.first().map(|label| label.span.start));
    diagnostics.dedup();
    diagnostics.iter_mut().for_each(|diagnostic| arguments.attribute(diagnostic));
    diagnostics
}
