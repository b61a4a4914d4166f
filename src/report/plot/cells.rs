//! A function of two clocks, as coloured cells with a legend. A dashed line inside a cell marks a side that the cell
//! lacks, and a hollow dot a corner.

use super::canvas::{
    Canvas, Frame, GREY, HPos, INK, LETTER_WIDTH, LINE_HEIGHT, Pixel, Rgb, Scale, Title, WHITE, approximately,
    decimal_label, infinity, shortened,
};
use super::section::{Axis, Shape};
use crate::game::Clock;
use crate::geometry::{Rational, Value};
use crate::report::formula;

pub const SIZE: (u32, u32) = (600, 400);

const FRAME: Frame = Frame { left: 76, top: 68, right: 356, bottom: 348 };
const LEGEND_LEFT: i32 = FRAME.right + 22;
const LEGEND_LETTERS: usize = 26;
/// How far inside its cell a strict side is marked, in pixels: clear of a segment on the border, yet plainly beside it.
const INSET: f64 = 6.0;

/// Pale enough to write on. With more functions than colours, a cell's colour stands for its mean value.
const PALETTE: [(u8, u8, u8); 12] = [
    (158, 202, 235),
    (250, 200, 130),
    (160, 215, 170),
    (240, 165, 165),
    (200, 180, 230),
    (245, 235, 140),
    (140, 215, 215),
    (240, 190, 225),
    (205, 175, 145),
    (200, 220, 120),
    (150, 165, 225),
    (245, 160, 110),
];
const LOW: [f64; 3] = [255.0, 245.0, 190.0];
const HIGH: [f64; 3] = [35.0, 110.0, 175.0];

pub fn draw(canvas: &Canvas, title: &Title, clocks: &[Clock], [first, second]: [&Axis; 2], shapes: &[Shape]) {
    canvas.title(title, FRAME.left, SIZE.0 as i32);
    let name = |axis: &Axis, arrow| shortened(&clocks[axis.clock].name, 30) + if axis.is_endless { arrow } else { "" };
    canvas.text(&name(first, " → ∞"), ((FRAME.left + FRAME.right) / 2, FRAME.bottom + 36), HPos::Center, GREY);
    canvas.text(&name(second, " → ∞"), (FRAME.left, FRAME.top - 14), HPos::Left, GREY);
    let across = Scale::of(first, [FRAME.left, FRAME.right]);
    let up = Scale::of(second, [FRAME.bottom, FRAME.top]);
    let marks = |axis: &Axis| {
        let coordinates = shapes.iter().flat_map(|shape| &shape.corners).map(|corner| corner[axis.clock].clone());
        coordinates.filter(|x| !axis.is_endless || *x != axis.end).chain([Rational::ZERO]).collect()
    };
    FRAME.draw_axes(canvas, (&across, marks(first)), (&up, marks(second)));

    let legend = Legend::new(clocks, shapes);
    let pixel = |at: &Vec<Rational>| (across.pixel(&at[first.clock]), up.pixel(&at[second.clock]));
    let mut order: Vec<&Shape> = shapes.iter().collect();
    // Segments and points lie on the borders of cells, so they are drawn last.
    order.sort_by_key(|shape| std::cmp::Reverse(shape.corners.len().min(3)));
    for shape in order {
        let (corners, (color, mark)) = (shape.corners.iter().map(pixel).collect::<Vec<Pixel>>(), legend.style(shape));
        let ink = if shape.piece.constant == Value::PositiveInfinity { WHITE } else { INK };
        match corners[..] {
            [point] => canvas.dot(point, INK, color),
            [_, _] => [(INK, 7), (color, 5)].into_iter().for_each(|(color, width)| canvas.line(&corners, color, width)),
            _ => {
                canvas.polygon(&corners, color);
                canvas.line(&[&corners[..], &corners[..1]].concat(), GREY, 1);
                for (ends, _) in shape.sides().filter(|(_, is_closed)| !is_closed) {
                    canvas.dashed(&inset(ends.map(pixel), &corners), ink);
                }
                if let Some(centre) = roomy_centre(&corners) {
                    canvas.text(&mark, centre, HPos::Center, ink);
                }
            }
        }
    }
    // A corner that has a dot of its own shows whose it is.
    let has_dot = |at: &Vec<Rational>| shapes.iter().any(|shape| shape.corners == std::slice::from_ref(at));
    for corner in shapes.iter().flat_map(Shape::open_corners).filter(|corner| !has_dot(corner)) {
        canvas.dot(pixel(corner), INK, WHITE);
    }
    legend.draw(canvas);
    if shapes.iter().flat_map(Shape::sides).any(|(_, is_closed)| !is_closed) {
        let y = FRAME.bottom + 36;
        canvas.dashed(&[(LEGEND_LEFT, y), (LEGEND_LEFT + LINE_HEIGHT + 5, y)], INK);
        canvas.text("cell without this border", (LEGEND_LEFT + LINE_HEIGHT + 12, y), HPos::Left, INK);
    }
}

fn centre(corners: &[Pixel]) -> Pixel {
    let mean = |coordinate: fn(&Pixel) -> i32| corners.iter().map(coordinate).sum::<i32>() / corners.len() as i32;
    (mean(|corner| corner.0), mean(|corner| corner.1))
}

/// How far a point is from the line through a side.
fn distance((x, y): Pixel, [from, to]: [Pixel; 2]) -> f64 {
    let (dx, dy) = (f64::from(to.0 - from.0), f64::from(to.1 - from.1));
    (dx * f64::from(y - from.1) - dy * f64::from(x - from.0)).abs() / dx.hypot(dy)
}

/// A side of a convex polygon, shrunk towards the middle, so that it stays parallel and inside.
fn inset(side: [Pixel; 2], corners: &[Pixel]) -> [Pixel; 2] {
    let middle = centre(corners);
    let share = (INSET / distance(middle, side)).min(0.5);
    let moved = |from: i32, to: i32| from + (share * f64::from(to - from)).round() as i32;
    side.map(|(x, y)| (moved(x, middle.0), moved(y, middle.1)))
}

/// The middle of a convex polygon, if a mark there stays inside.
fn roomy_centre(corners: &[Pixel]) -> Option<Pixel> {
    let middle = centre(corners);
    let is_far = |(&from, &to): (&Pixel, &Pixel)| from == to || distance(middle, [from, to]) >= f64::from(LETTER_WIDTH);
    corners.iter().zip(corners.iter().cycle().skip(1)).all(is_far).then_some(middle)
}

struct Legend<'a> {
    clocks: &'a [Clock],
    /// The finite functions, unless there are more of them than colours.
    formulas: Vec<String>,
    infinities: Vec<Value>,
    /// The least and the greatest finite value, where colours stand for values.
    range: Option<[Rational; 2]>,
}

fn heights<'a>(shape: &'a Shape) -> impl Iterator<Item = Rational> + 'a {
    shape.corners.iter().filter_map(|corner| shape.piece.at(corner).finite().cloned())
}

fn shade(share: f64) -> Rgb {
    let [red, green, blue] = [0, 1, 2].map(|channel| (LOW[channel] + share * (HIGH[channel] - LOW[channel])) as u8);
    Rgb(red, green, blue)
}

fn infinite_color(value: &Value) -> Rgb {
    if *value == Value::PositiveInfinity { Rgb(95, 95, 105) } else { Rgb(232, 232, 236) }
}

impl Legend<'_> {
    fn new<'a>(clocks: &'a [Clock], shapes: &[Shape]) -> Legend<'a> {
        let mut infinities = vec![Value::PositiveInfinity, Value::NegativeInfinity];
        infinities.retain(|value| shapes.iter().any(|shape| shape.piece.constant == *value));
        let mut legend = Legend { clocks, formulas: Vec::new(), infinities, range: None };
        for shape in shapes.iter().filter(|shape| shape.piece.constant.finite().is_some()) {
            let formula = legend.formula(shape);
            if !legend.formulas.contains(&formula) {
                legend.formulas.push(formula);
            }
            if legend.formulas.len() > PALETTE.len() {
                let all = || shapes.iter().flat_map(heights);
                legend.range = all().min().zip(all().max()).map(Into::into);
                legend.formulas.clear();
                break;
            }
        }
        legend
    }

    fn formula(&self, shape: &Shape) -> String {
        formula::affine(self.clocks, &shape.piece.coefficients, &shape.piece.constant)
    }

    fn entry(index: usize) -> (Rgb, String) {
        let (red, green, blue) = PALETTE[index];
        (Rgb(red, green, blue), char::from(b'A' + index as u8).to_string())
    }

    /// A cell's colour, and the mark that finds it in the legend without the colour.
    fn style(&self, shape: &Shape) -> (Rgb, String) {
        match (&shape.piece.constant, &self.range) {
            (Value::Finite(_), None) => {
                let formula = self.formula(shape);
                Legend::entry(self.formulas.iter().position(|other| *other == formula).unwrap_or_default())
            }
            (Value::Finite(_), Some([low, high])) => {
                let mean = heights(shape).sum::<Rational>() / Rational::from(shape.corners.len() as i64);
                (shade(if low == high { 0.5 } else { approximately(&((mean - low) / (high - low))) }), String::new())
            }
            (value, _) => (infinite_color(value), infinity(value).to_owned()),
        }
    }

    fn draw(&self, canvas: &Canvas) {
        let mut top = FRAME.top;
        let mut row = |color, mark: &str, text: &str| {
            canvas.rectangle((LEGEND_LEFT, top), (LEGEND_LEFT + LINE_HEIGHT, top + LINE_HEIGHT), color);
            let middle = top + LINE_HEIGHT / 2;
            canvas.text(mark, (LEGEND_LEFT + LINE_HEIGHT / 2, middle), HPos::Center, INK);
            canvas.text(text, (LEGEND_LEFT + LINE_HEIGHT + 8, middle), HPos::Left, INK);
            top += LINE_HEIGHT + 3;
        };
        for (index, formula) in self.formulas.iter().enumerate() {
            let (color, mark) = Legend::entry(index);
            row(color, &mark, &shortened(formula, LEGEND_LETTERS));
        }
        if let Some([low, high]) = &self.range {
            for step in (0..=4).rev() {
                let value = low + (high - low) * Rational::new(step, 4);
                row(shade(step as f64 / 4.0), "", &format!("mean value {}", decimal_label(&value)));
            }
        }
        self.infinities.iter().for_each(|value| row(infinite_color(value), "", infinity(value)));
    }
}
