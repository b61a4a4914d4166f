//! Games from text, for unit tests.

use std::sync::Arc;

use super::{Options, compile};
use crate::budget::Budget;
use crate::game::product::{Extent, Product};
use crate::game::{Finding, Game};

#[derive(Debug, Default)]
pub struct Compilation {
    /// The errors, or if there are none the warnings.
    pub findings: Vec<Finding>,
    /// `None` if there are errors.
    pub game: Option<Game>,
    /// If there are errors with a trace, the game that those plays belong to.
    pub traced: Option<Game>,
    pub listed: usize,
    pub every_valuation: bool,
}

/// Panics if the model has errors.
#[track_caller]
pub fn game(text: &str) -> Game {
    game_with(text, &[], None)
}

/// With the arguments of `-D` and of `--at`.
#[track_caller]
pub fn game_with(text: &str, overrides: &[&str], start: Option<&str>) -> Game {
    let compilation = compilation(text, overrides, start);
    let Some(game) = compilation.game else { panic!("the model has errors: {:#?}", compilation.findings) };
    game
}

pub fn compilation(text: &str, overrides: &[&str], start: Option<&str>) -> Compilation {
    let overrides = overrides.iter().map(|text| text.split_once('=').unwrap());
    let overrides = overrides.map(|(name, value)| (name.to_owned(), value.to_owned())).collect();
    compilation_of(text, &Options { overrides, start: start.map(str::to_owned) }, Extent::Reachable)
}

pub fn compilation_of(text: &str, options: &Options, extent: Extent) -> Compilation {
    let budget = Budget::unlimited();
    let compiled = compile(text, options, &budget).unwrap();
    let findings = compiled.diagnostics.into_iter().map(Finding::from).collect();
    match compiled.network.map(|network| Product::of(&Arc::new(network), extent, &budget)) {
        None => Compilation { findings, ..Compilation::default() },
        Some(Err(fault)) => {
            Compilation { findings: vec![fault.diagnostic().unwrap().unwrap().into()], ..Compilation::default() }
        }
        Some(Ok(Product { game, errors, listed, every_valuation })) if errors.is_empty() => {
            Compilation { findings, game: Some(game), traced: None, listed, every_valuation }
        }
        Some(Ok(Product { game, errors, .. })) => {
            Compilation { findings: errors, traced: Some(game), ..Compilation::default() }
        }
    }
}
