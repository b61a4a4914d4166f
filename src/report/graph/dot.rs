//! A picture in Graphviz's DOT language.

use std::fmt;

use super::{Arrow, ArrowKind, FrameKind, KERNEL, Mark, Node, Picture, Shape, WITNESS};
use crate::report::plain;

/// `{:#}` is for a pane of a page. It is tighter, has no legend, and gives nodes the ids `n0`, `n1`, … and arrows `a0`, ….
pub struct Dot<'a>(pub &'a Picture);

/// A DOT string that shows exactly these lines. Graphviz reads both backslash escapes and HTML entities in labels.
fn quoted(lines: &[String]) -> String {
    let escape = |line: &String| plain(line).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", lines.iter().map(escape).collect::<Vec<_>>().join("\\n"))
}

fn write_node(out: &mut fmt::Formatter, index: usize, node: &Node, indent: &str) -> fmt::Result {
    // A circle leaves room around its text anyway.
    let shape = match node.shape {
        Shape::Min if out.alternate() => "ellipse, width=0.5",
        Shape::Max if out.alternate() => "box, width=0.5, margin=0.07",
        Shape::Target if out.alternate() => "ellipse, width=0.5, peripheries=2",
        Shape::Min => "circle",
        Shape::Max => "square, margin=0.08",
        Shape::Shared => "octagon",
        Shape::Target => "doublecircle",
    };
    let id = if out.alternate() { format!(", id=n{index}") } else { String::new() };
    writeln!(out, "{indent}n{index} [shape={shape}, label={}{id}];", quoted(&node.lines))
}

fn write_arrow(
    out: &mut fmt::Formatter,
    index: usize,
    arrow: &Arrow,
    stroke_of_max: &str,
    margin: &str,
) -> fmt::Result {
    let Arrow { from, to, lines, kind, mark } = arrow;
    // A blank line lifts the text off a thick arrow.
    let gap = Vec::from_iter((!lines.is_empty() && *mark != Mark::default()).then(|| " ".to_owned()));
    let lines: Vec<String> = lines.iter().map(|line| format!("{margin}{line}{margin}")).chain(gap).collect();
    write!(out, "  n{from} -> n{to} [label={}", quoted(&lines))?;
    if out.alternate() {
        write!(out, ", id=a{index}")?;
    }
    match kind {
        ArrowKind::Plain => {}
        ArrowKind::Wait => write!(out, ", style=dashed")?,
        ArrowKind::Max => write!(out, ", style={stroke_of_max}")?,
    }
    let colours: Vec<&str> =
        [mark.witness.then_some(WITNESS), mark.kernel.then_some(KERNEL)].into_iter().flatten().collect();
    if let Some(first) = colours.first() {
        write!(out, ", color=\"#{}\", fontcolor=\"#{first}\", penwidth=2", colours.join(":#"))?;
    }
    writeln!(out, "];")
}

impl fmt::Display for Dot<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let picture = self.0;
        let direction = if picture.is_upright { "TB" } else { "LR" };
        writeln!(out, "digraph {{")?;
        // Without `newrank`, Graphviz fails on some graphs with clusters.
        writeln!(out, "  graph [rankdir={direction}, newrank=true, nodesep=0.4, fontname=Helvetica, fontsize=11];")?;
        writeln!(out, "  node [fontname=Helvetica, fontsize=11, margin=0.03, style=filled, fillcolor=white];")?;
        writeln!(out, "  edge [fontname=Helvetica, fontsize=10, arrowsize=0.8];")?;
        if out.alternate() {
            writeln!(out, "  graph [nodesep=0.2, ranksep=0.2, fontsize=12];")?;
            writeln!(out, "  node [fontsize=12];\n  edge [fontsize=11];")?;
        } else {
            let legend = [&[String::new()], &picture.caption[..], &[picture.key("octagon")]].concat();
            writeln!(out, "  label={};", quoted(&legend))?;
        }
        let mut members = vec![Vec::new(); picture.frames.len()];
        for (index, node) in picture.nodes.iter().enumerate() {
            match node.frame {
                Some(frame) => members[frame].push(index),
                None => write_node(out, index, node, "  ")?,
            }
        }
        for (index, (frame, members)) in picture.frames.iter().zip(members).enumerate() {
            let (colour, fill) = match frame.kind {
                FrameKind::Automaton | FrameKind::Component => ("999999", "f4f4f4"),
                FrameKind::Kernel => (KERNEL, "e8f3fa"),
            };
            writeln!(out, "  subgraph cluster_{index} {{")?;
            writeln!(out, "    label={}; labelloc=t; labeljust=l;", quoted(&frame.lines))?;
            writeln!(out, "    style=\"rounded,filled\"; color=\"#{colour}\"; fillcolor=\"#{fill}\";")?;
            for node in members {
                if frame.kind == FrameKind::Automaton && picture.starts.contains(&node) {
                    writeln!(out, "    start{node};")?;
                }
                write_node(out, node, &picture.nodes[node], "    ")?;
            }
            writeln!(out, "  }}")?;
        }
        for start in &picture.starts {
            writeln!(out, "  start{start} [shape=point, style=invis];\n  start{start} -> n{start};")?;
        }
        // Beside an upright arrow, a label would touch the line.
        let (stroke_of_max, margin) = (picture.stroke_of_max(), if picture.is_upright { "  " } else { "" });
        for (index, arrow) in picture.arrows.iter().enumerate() {
            write_arrow(out, index, arrow, stroke_of_max, margin)?;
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
