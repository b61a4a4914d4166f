//! Graphviz pictures of a game, its region game, its corner game and its semi-unfolding.
//!
//! Min's locations are circles, Max's are squares, and targets are double circles. Each stage fills in a [`Picture`],
//! which alone knows the DOT language.

mod game;
mod regions;
mod unfolding;
mod words;

use std::fmt;

pub use game::game;
pub use regions::{corners, regions};
pub use unfolding::unfolding;

use super::plain;
use crate::game::{Location, Player};

#[derive(Default)]
pub struct Picture {
    nodes: Vec<Node>,
    arrows: Vec<Arrow>,
    frames: Vec<Frame>,
    /// The nodes that an arrow from nowhere points to.
    starts: Vec<usize>,
    caption: String,
}

struct Node {
    shape: &'static str,
    lines: Vec<String>,
    frame: Option<usize>,
}

struct Arrow {
    from: usize,
    to: usize,
    lines: Vec<String>,
    is_wait: bool,
    mark: Mark,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Mark {
    kernel: bool,
    witness: bool,
}

struct Frame {
    kind: FrameKind,
    lines: Vec<String>,
}

#[derive(Clone, Copy)]
enum FrameKind {
    Component,
    Kernel,
}

/// Two colours that stay apart for colour-blind readers.
const KERNEL: &str = "#0072b2";
const WITNESS: &str = "#d55e00";

fn shape(location: &Location) -> &'static str {
    match location.owner() {
        Some(Player::Min) => "circle",
        Some(Player::Max) => "square",
        None if location.is_target() => "doublecircle",
        None => "diamond",
    }
}

/// A DOT string that shows exactly these lines. Graphviz reads both backslash escapes and HTML entities in labels.
fn quoted(lines: &[String]) -> String {
    let escape = |line: &String| plain(line).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", lines.iter().map(escape).collect::<Vec<_>>().join("\\n"))
}

impl Picture {
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn arrow_count(&self) -> usize {
        self.arrows.len()
    }

    fn add_frame(&mut self, kind: FrameKind, lines: Vec<String>) -> usize {
        self.frames.push(Frame { kind, lines });
        self.frames.len() - 1
    }

    fn legend(&self) -> Vec<String> {
        let any = |test: fn(&Arrow) -> bool| self.arrows.iter().any(test);
        let keys = [
            (true, "circle: Min, square: Max"),
            (any(|arrow| arrow.is_wait), "dashed: waiting"),
            (any(|arrow| arrow.mark.kernel), "blue: kernel"),
            (any(|arrow| arrow.mark.witness), "orange: witness"),
        ];
        let keys: Vec<&str> = keys.into_iter().filter_map(|(is_used, key)| is_used.then_some(key)).collect();
        vec![String::new(), self.caption.clone(), keys.join(", ")]
    }

    fn write_node(&self, out: &mut fmt::Formatter, index: usize, indent: &str) -> fmt::Result {
        let Node { shape, lines, .. } = &self.nodes[index];
        // A circle leaves room around its text anyway.
        let margin = if *shape == "square" { ", margin=0.08" } else { "" };
        writeln!(out, "{indent}n{index} [shape={shape}{margin}, label={}];", quoted(lines))
    }
}

impl fmt::Display for Picture {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "digraph {{")?;
        // Without `newrank`, Graphviz fails on some graphs with clusters.
        writeln!(out, "  graph [rankdir=LR, newrank=true, nodesep=0.4, fontname=Helvetica, fontsize=11];")?;
        writeln!(out, "  node [fontname=Helvetica, fontsize=11, margin=0.03, style=filled, fillcolor=white];")?;
        writeln!(out, "  edge [fontname=Helvetica, fontsize=10, arrowsize=0.8];")?;
        writeln!(out, "  label={};", quoted(&self.legend()))?;
        let mut members = vec![Vec::new(); self.frames.len()];
        for (index, node) in self.nodes.iter().enumerate() {
            match node.frame {
                Some(frame) => members[frame].push(index),
                None => self.write_node(out, index, "  ")?,
            }
        }
        for (index, (frame, members)) in self.frames.iter().zip(members).enumerate() {
            let (colour, fill) = match frame.kind {
                FrameKind::Component => ("#999999", "#f4f4f4"),
                FrameKind::Kernel => (KERNEL, "#e8f3fa"),
            };
            writeln!(out, "  subgraph cluster_{index} {{")?;
            writeln!(out, "    label={}; labelloc=t; labeljust=l;", quoted(&frame.lines))?;
            writeln!(out, "    style=\"rounded,filled\"; color=\"{colour}\"; fillcolor=\"{fill}\";")?;
            members.into_iter().try_for_each(|node| self.write_node(out, node, "    "))?;
            writeln!(out, "  }}")?;
        }
        for start in &self.starts {
            writeln!(out, "  start{start} [shape=point, style=invis];\n  start{start} -> n{start};")?;
        }
        for Arrow { from, to, lines, is_wait, mark } in &self.arrows {
            // A blank line lifts the text off a thick arrow.
            let gap = Vec::from_iter((!lines.is_empty() && *mark != Mark::default()).then(|| " ".to_owned()));
            write!(out, "  n{from} -> n{to} [label={}", quoted(&[&lines[..], &gap].concat()))?;
            if *is_wait {
                write!(out, ", style=dashed")?;
            }
            let colours: Vec<&str> =
                [mark.witness.then_some(WITNESS), mark.kernel.then_some(KERNEL)].into_iter().flatten().collect();
            if let Some(first) = colours.first() {
                write!(out, ", color=\"{}\", fontcolor=\"{first}\", penwidth=2", colours.join(":"))?;
            }
            writeln!(out, "];")?;
        }
        writeln!(out, "}}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_stay_text() {
        let lines = ["a\"];x[\"".to_owned(), "\\N &lt;\n".to_owned()];
        assert_eq!(quoted(&lines), r#""a\"];x[\"\n\\N &amp;lt;␊""#);
    }
}
