//! Holds the library to the layers of docs/architecture.md: imports point down, and never run in a circle.

mod imports;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use imports::{Crate, Path};

/// Lowest first. Modules of one layer may use each other, though not in a circle.
const LAYERS: &[&[&str]] = &[
    &["budget", "source", "diagnostic"],
    &["geometry", "digraph"],
    &["model"],
    &["syntax", "compile", "uppaal"],
    &["explore"],
    &["game"],
    &["analysis"],
    &["solve", "search"],
    &["strategy"],
    &["pipeline"],
    &["report"],
    &["library"],
    &["cli", "lsp", "playground"],
];

type Imports = BTreeSet<(Path, Path)>;

fn library() -> Imports {
    let text_of = |module: &[String]| {
        let stem = if module.is_empty() { "lib".to_owned() } else { module.join("/") };
        let text = fs::read_to_string(format!("src/{stem}.rs"));
        text.or_else(|_| fs::read_to_string(format!("src/{stem}/mod.rs"))).expect(&stem)
    };
    Crate::read(&text_of).imports()
}

fn upward(imports: &Imports) -> BTreeSet<String> {
    let layer = |module: &Path| {
        let Some(top) = module.first() else { return LAYERS.len() };
        LAYERS.iter().position(|layer| layer.contains(&top.as_str())).unwrap_or_else(|| panic!("`{top}` has no layer"))
    };
    let wrong = imports.iter().filter(|(user, used)| layer(user) < layer(used));
    wrong.map(|(user, used)| format!("{} uses {}", user[0], used.first().map_or("the root", String::as_str))).collect()
}

/// The circles among the children of each module. A child stands for all that is inside it, and may use what its
/// parent's own file defines.
fn circles(imports: &Imports) -> BTreeSet<String> {
    let mut siblings: BTreeMap<Path, BTreeSet<&[String]>> = BTreeMap::new();
    for (user, used) in imports {
        if let Some(fork) = user.iter().zip(used).position(|(one, other)| one != other) {
            siblings.entry(user[..=fork].to_vec()).or_default().insert(&used[..=fork]);
        }
    }
    let reached = |start: &[String]| {
        let (mut seen, mut waiting) = (BTreeSet::new(), Vec::from_iter(siblings.get(start)));
        while let Some(modules) = waiting.pop() {
            waiting.extend(modules.iter().filter(|&&next| seen.insert(next)).filter_map(|next| siblings.get(*next)));
        }
        seen
    };
    let circle = |module: &Path| {
        let members = reached(module).into_iter().filter(|other| reached(other).contains(&module[..]));
        members.map(|member| member.join("::")).reduce(|list, member| format!("{list}, {member}"))
    };
    siblings.keys().filter_map(circle).map(|members| format!("a circle of {members}")).collect()
}

fn faults(imports: &Imports) -> Vec<String> {
    upward(imports).into_iter().chain(circles(imports)).collect()
}

#[test]
fn imports_point_down_and_never_run_in_a_circle() {
    let faults = faults(&library());
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_fault_is_found_however_the_import_is_written() {
    let text_of = |module: &[String]| {
        match module.join("::").as_str() {
            "" => "mod geometry; mod game; mod solve; mod report; pub use geometry::Zone;",
            "geometry" => "mod cell; mod zone; pub use {cell::Cell, zone::Zone}; #[cfg(test)] mod tests;",
            "geometry::cell" => "use super::{self as parent}; fn f(_: parent::Zone) {} // crate::report::x",
            "geometry::zone" => "pub struct Zone(Box<crate::geometry::Cell>); #[cfg(test)] use crate::report::x;",
            "game" => "use crate::{geometry::*, solve::{Interval as Bounds}}; use std::fmt;",
            "solve" => "fn f() { println!(\"crate::game::x {}\", super::report::text(crate::Zone::new())); }",
            _ => "",
        }
        .to_owned()
    };
    let expected = ["game uses solve", "solve uses report", "a circle of geometry::cell, geometry::zone"];
    assert_eq!(faults(&Crate::read(&text_of).imports()), expected);
}
