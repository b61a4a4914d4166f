//! A function of one clock, as lines. A full dot is a point of the function, and a hollow one is an open end.

use super::canvas::{
    Canvas, FAINT, Frame, GREY, HPos, INK, Pixel, Rgb, Scale, Title, WHITE, infinity, label, shortened,
};
use super::section::{Axis, Shape};
use crate::geometry::{Rational, Value};

pub const SIZE: (u32, u32) = (440, 300);

/// Keeps finite values clear of the infinite ones, which lie on the frame's edges.
const PADDING: i32 = 24;
/// More breakpoints than this would hide the lines.
const MOST_DOTS: usize = 60;

const UPPER: Rgb = Rgb(0, 100, 170);
const LOWER: Rgb = Rgb(240, 160, 60);
const INFINITE: Rgb = Rgb(240, 240, 246);

fn frame(canvas: &Canvas) -> Frame {
    let (width, height) = canvas.size();
    Frame { left: 76, top: 52, right: width - 30, bottom: height - 52 }
}

/// A function of no clock, whose value is between `bounds`.
pub fn draw_constant(canvas: &Canvas, title: &Title, bounds: [&Value; 2]) {
    let frame = frame(canvas);
    canvas.title(title, frame.left, frame.right);
    let Frame { left, top, right, bottom } = frame;
    canvas.line(&[(left, top), (right, top), (right, bottom), (left, bottom), (left, top)], FAINT, 1);
    let [lower, upper] = bounds.map(|bound| bound.finite().map_or(infinity(bound).to_owned(), label));
    let text = if bounds[0] == bounds[1] { upper } else { format!("from {lower} to {upper}") };
    canvas.text(&text, ((left + right) / 2, (top + bottom) / 2), HPos::Center, INK);
}

/// `lower` is empty if `upper` is exact.
pub fn draw(canvas: &Canvas, title: &Title, clock: &str, axis: &Axis, lower: &[Shape], upper: &[Shape]) {
    let frame = frame(canvas);
    canvas.title(title, frame.left, frame.right - if lower.is_empty() { 0 } else { 130 });
    canvas.text(&shortened(clock, 40), ((frame.left + frame.right) / 2, frame.bottom + 36), HPos::Center, GREY);
    let corners = || upper.iter().chain(lower).flat_map(|shape| shape.corners.iter().map(move |at| (shape, at)));
    let is_shown_end = |x: &Rational| !axis.is_endless || *x != axis.end;
    let breakpoints = corners().map(|(_, at)| at[axis.clock].clone()).filter(is_shown_end);
    let heights: Vec<Rational> = corners().filter_map(|(shape, at)| shape.piece.at(at).finite().cloned()).collect();
    let range = [heights.iter().min(), heights.iter().max()].map(|end| end.cloned().unwrap_or_default());
    let across = Scale::of(axis, [frame.left, frame.right]);
    let up = Scale { numbers: range, pixels: [frame.bottom - PADDING, frame.top + PADDING] };
    let pixel = |shape: &Shape, at: &[Rational]| -> Pixel {
        let y = match shape.piece.at(at) {
            Value::NegativeInfinity => frame.bottom - 7,
            Value::Finite(number) => up.pixel(&number),
            Value::PositiveInfinity => frame.top,
        };
        (across.pixel(&at[axis.clock]), y)
    };
    let points = |shape: &Shape| shape.corners.iter().map(|at| pixel(shape, at)).collect::<Vec<Pixel>>();

    let infinite = || upper.iter().chain(lower).filter(|shape| shape.piece.constant.finite().is_none());
    for ends in infinite().map(points) {
        canvas.rectangle((ends[0].0, frame.top), (ends[ends.len() - 1].0, frame.bottom), INFINITE);
    }
    frame.draw_axes(canvas, (&across, breakpoints.collect()), (&up, heights));
    for value in [Value::NegativeInfinity, Value::PositiveInfinity] {
        if let Some(shape) = infinite().find(|shape| shape.piece.constant == value) {
            canvas.text(infinity(&value), (frame.left - 9, points(shape)[0].1), HPos::Right, INK);
        }
    }

    for (shapes, color, width) in [(lower, LOWER, 6), (upper, UPPER, 2)] {
        shapes.iter().for_each(|shape| canvas.line(&points(shape), color, width));
        let ends = shapes.iter().flat_map(|shape| shape.corners.iter().map(move |at| (shape, at)));
        let ends = ends.filter(|(_, at)| is_shown_end(&at[axis.clock]));
        let mut dots: Vec<(bool, Pixel)> =
            ends.map(|(shape, at)| (shape.piece.contains(at), pixel(shape, at))).collect();
        // Where a full dot and a hollow one meet, the function has that point.
        dots.sort_unstable();
        for &(is_full, centre) in dots.iter().filter(|_| shapes.len() <= MOST_DOTS) {
            canvas.dot(centre, color, if is_full { color } else { WHITE });
        }
        let last = shapes.iter().flat_map(|shape| shape.corners.iter().map(move |at| (shape, at)));
        for (x, y) in last.filter(|(_, at)| !is_shown_end(&at[axis.clock])).map(|(shape, at)| pixel(shape, at)) {
            canvas.polygon(&[(x + 9, y), (x - 1, y - 5), (x - 1, y + 5)], color);
        }
    }
    if !lower.is_empty() {
        for (name, color, width, x) in [("lower", LOWER, 6, frame.right - 120), ("upper", UPPER, 2, frame.right - 46)] {
            canvas.line(&[(x, 16), (x + 16, 16)], color, width);
            canvas.text(name, (x + 21, 16), HPos::Left, INK);
        }
    }
}
