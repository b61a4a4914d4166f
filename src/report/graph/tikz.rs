//! A picture for LaTeX. It needs the package `tikz` alone, and has plain coordinates that can be edited.

use std::fmt;

use super::layout::{Layout, Link, Point, Room};
use super::tex::escaped;
use super::{Arrow, ArrowKind, FrameKind, KERNEL, Picture, Shape, WITNESS};
use crate::report::plain;

pub struct Tikz<'a>(pub &'a Picture);

/// In points, as are the other lengths. Generous for `\footnotesize` in an article of 10 or 11 points.
const LETTER_WIDTH: f64 = 4.6;
const LINE_HEIGHT: f64 = 11.0;
const PADDING: f64 = 8.0;
/// Of the arrow into a start, and of a loop beside its node.
const REACH: f64 = 18.0;
/// TeX cannot count to 16,384 points.
const LONGEST_SIDE: f64 = 15_000.0;
const POINTS_PER_CENTIMETRE: f64 = 28.45;

/// The width and the height.
fn extent(lines: &[String]) -> (f64, f64) {
    let widest = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
    (widest as f64 * LETTER_WIDTH, lines.len() as f64 * LINE_HEIGHT)
}

/// `\relax` keeps a `[` at the start of a line from being read as part of the line break.
fn text(lines: &[String]) -> String {
    let line = |line: &String| format!("{}{}", if line.starts_with('[') { r"\relax" } else { "" }, escaped(line));
    format!("{{{}}}", lines.iter().map(line).collect::<Vec<_>>().join(r"\\ "))
}

/// The nodes that are laid out together: those of an automaton, or all.
struct Part<'a> {
    title: &'a [String],
    nodes: std::ops::Range<usize>,
    links: Vec<&'a Arrow>,
    layout: Layout,
}

impl Tikz<'_> {
    fn loops(&self, node: usize) -> impl Iterator<Item = &Arrow> + Clone {
        self.0.arrows.iter().filter(move |arrow| arrow.from == node && arrow.to == node)
    }

    /// The frame of a component is shown by shading its nodes, with its text beside the first of them.
    fn remark(&self, node: usize) -> &[String] {
        let frame = self.0.nodes[node].frame.filter(|&frame| self.0.frames[frame].kind != FrameKind::Automaton);
        let frame = frame.filter(|_| self.0.nodes[..node].iter().all(|other| other.frame != frame));
        frame.map_or(&[], |frame| &self.0.frames[frame].lines)
    }

    /// Half the width and half the height.
    fn radii(&self, node: usize) -> (f64, f64) {
        let (width, height) = extent(&self.0.nodes[node].lines);
        let (width, height) = match self.0.nodes[node].shape {
            Shape::Min | Shape::Target => (width.hypot(height), width.hypot(height)),
            Shape::Max | Shape::Shared => (width, height),
        };
        (((width + PADDING) / 2.0).max(LINE_HEIGHT), ((height + PADDING) / 2.0).max(LINE_HEIGHT))
    }

    fn loop_height(arrow: &Arrow) -> f64 {
        extent(&arrow.lines).1.max(LINE_HEIGHT) + PADDING / 2.0
    }

    fn room(&self, node: usize) -> Room {
        let ((across, up), remark) = (self.radii(node), extent(self.remark(node)));
        let loops = self.loops(node).map(|arrow| REACH + PADDING + extent(&arrow.lines).0).fold(0.0, f64::max);
        let start = if self.0.starts.contains(&node) { REACH } else { 0.0 };
        let height = (2.0 * up).max(self.loops(node).map(Tikz::loop_height).sum()).max(remark.1);
        Room { left: across + start + remark.0, right: across + loops, height }
    }

    fn parts(&self) -> Vec<Part<'_>> {
        let picture = self.0;
        let automaton = |node: &super::Node| node.frame.filter(|&it| picture.frames[it].kind == FrameKind::Automaton);
        let mut next = 0;
        let part = |members: &[super::Node]| {
            let nodes = next..next + members.len();
            next = nodes.end;
            let is_link = |arrow: &&Arrow| nodes.contains(&arrow.from) && arrow.from != arrow.to;
            let arrows: Vec<&Arrow> = picture.arrows.iter().filter(is_link).collect();
            let link = |arrow: &&Arrow| {
                let (width, height) = extent(&arrow.lines);
                let label = Room { left: 0.0, right: width + PADDING / 2.0, height };
                Link { from: arrow.from - nodes.start, to: arrow.to - nodes.start, label }
            };
            let rooms: Vec<Room> = nodes.clone().map(|node| self.room(node)).collect();
            let starts = picture.starts.iter().filter(|start| nodes.contains(start)).map(|start| start - nodes.start);
            let layout = Layout::new(&rooms, &arrows.iter().map(link).collect::<Vec<_>>(), &starts.collect::<Vec<_>>());
            let title = automaton(&members[0]).map_or(&[][..], |frame| &picture.frames[frame].lines);
            Part { title, nodes, links: arrows, layout }
        };
        picture.nodes.chunk_by(|one, other| automaton(one) == automaton(other)).map(part).collect()
    }

    fn write_part(&self, out: &mut fmt::Formatter, part: &Part, left: f64) -> fmt::Result {
        let at = |(x, y): Point| {
            format!("({:.2},{:.2})", (left + x) / POINTS_PER_CENTIMETRE + 0.0, 0.0 - y / POINTS_PER_CENTIMETRE)
        };
        if !part.title.is_empty() {
            let corner = at((-PADDING, -2.0 * PADDING - extent(part.title).1));
            let opposite = at((part.width() + PADDING, part.layout.size.1 + PADDING));
            writeln!(out, r"  \draw[automaton] {corner} rectangle {opposite};")?;
            writeln!(out, r"  \node[below right, align=left] at {corner} {};", text(part.title))?;
        }
        for (index, &centre) in part.nodes.clone().zip(&part.layout.nodes) {
            let node = &self.0.nodes[index];
            let shape = match node.shape {
                Shape::Min => "min",
                Shape::Max => "max",
                Shape::Shared => "both",
                Shape::Target => "target",
            };
            let fill = match node.frame.map(|frame| self.0.frames[frame].kind) {
                Some(FrameKind::Component) => ", fill=black!7",
                Some(FrameKind::Kernel) => ", fill=wtgkernel!10",
                Some(FrameKind::Automaton) | None => "",
            };
            writeln!(out, r"  \node[{shape}{fill}] (n{index}) at {} {};", at(centre), text(&node.lines))?;
            let mut edge = centre.0 - self.radii(index).0;
            if self.0.starts.contains(&index) {
                edge -= REACH;
                writeln!(out, r"  \draw[edge] {} -- (n{index});", at((edge, centre.1)))?;
            }
            if !self.remark(index).is_empty() {
                writeln!(
                    out,
                    r"  \node[left, gray, align=right] at {} {};",
                    at((edge, centre.1)),
                    text(self.remark(index))
                )?;
            }
        }
        let stroke_of_max = self.0.stroke_of_max();
        let mut draw = |arrow: &Arrow, bends: &[Point], label: Point| {
            let stroke = match arrow.kind {
                ArrowKind::Plain => None,
                ArrowKind::Wait => Some("dashed"),
                ArrowKind::Max => Some(stroke_of_max),
            };
            let marks = [arrow.mark.kernel.then_some("kernel"), arrow.mark.witness.then_some("witness")];
            let style = [Some("edge"), stroke].into_iter().chain(marks).flatten().collect::<Vec<_>>().join(", ");
            let path: String = bends.iter().map(|&bend| format!("{} -- ", at(bend))).collect();
            write!(out, r"  \draw[{style}] (n{}) -- {path}(n{})", arrow.from, arrow.to)?;
            if !arrow.lines.is_empty() {
                write!(out, " node[text label] at {} {}", at(label), text(&arrow.lines))?;
            }
            writeln!(out, ";")
        };
        for (arrow, route) in part.links.iter().zip(&part.layout.routes) {
            draw(arrow, &route.bends, route.label)?;
        }
        for (node, &(x, y)) in part.nodes.clone().zip(&part.layout.nodes) {
            let x = x + self.radii(node).0 + REACH;
            let mut top = y - self.loops(node).map(Tikz::loop_height).sum::<f64>() / 2.0;
            for arrow in self.loops(node) {
                let middle = top + Tikz::loop_height(arrow) / 2.0;
                draw(arrow, &[(x, middle - LINE_HEIGHT / 2.0), (x, middle + LINE_HEIGHT / 2.0)], (x, middle))?;
                top += Tikz::loop_height(arrow);
            }
        }
        Ok(())
    }
}

impl Part<'_> {
    fn width(&self) -> f64 {
        self.layout.size.0.max(extent(self.title).0)
    }
}

impl fmt::Display for Tikz<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let parts = self.parts();
        let stride = |part: &Part| part.width() + 3.0 * PADDING;
        let longest = parts.iter().map(|part| part.layout.size.1).fold(parts.iter().map(stride).sum(), f64::max);
        writeln!(out, r"% For \input in a document that has \usepackage{{tikz}}.")?;
        // TeX reads `^^M` as the end of a line.
        for line in self.0.caption.iter().chain([&self.0.key("rounded box")]) {
            writeln!(out, "% {}", plain(line).replace("^^", "^ ^"))?;
        }
        writeln!(out, r"\definecolor{{wtgkernel}}{{HTML}}{{{}}}%", KERNEL.to_uppercase())?;
        writeln!(out, r"\definecolor{{wtgwitness}}{{HTML}}{{{}}}%", WITNESS.to_uppercase())?;
        write!(out, "{STYLES}")?;
        if longest > LONGEST_SIDE {
            let scale = LONGEST_SIDE / longest;
            write!(out, ",\n  x={scale:.4}cm, y={scale:.4}cm, every node/.append style={{scale={scale:.4}}}")?;
        }
        writeln!(out, "]")?;
        let mut left = 0.0;
        for part in &parts {
            self.write_part(out, part, left)?;
            left += stride(part);
        }
        writeln!(out, r"\end{{tikzpicture}}")
    }
}

const STYLES: &str = r"\begin{tikzpicture}[font=\footnotesize,
  location/.style={draw, fill=white, align=center, inner sep=2pt, minimum size=20pt},
  min/.style={location, circle, inner sep=1pt},
  max/.style={location, rectangle},
  both/.style={max, rounded corners=6pt},
  target/.style={min, double},
  edge/.style={-stealth, rounded corners=5pt},
  text label/.style={right, align=left, inner sep=2pt},
  kernel/.style={wtgkernel, thick},
  witness/.style={wtgwitness, thick},
  automaton/.style={draw=gray, fill=black!3, rounded corners}";
