//! One panel of a picture: the few marks that plots are made of, and axes whose labels do not collide.

use num_traits::ToPrimitive;
use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::section::Axis;
use crate::geometry::{Rational, Value};
use crate::report::plain;

pub type Pixel = (i32, i32);

pub const INK: RGBColor = RGBColor(40, 40, 40);
pub const FAINT: RGBColor = RGBColor(225, 225, 225);
pub const GREY: RGBColor = RGBColor(120, 120, 120);

/// Generous for digits at the size of the labels.
pub const LETTER_WIDTH: i32 = 8;
pub const LINE_HEIGHT: i32 = 18;

pub struct Title {
    pub name: String,
    /// The variables, and the clocks that are held fixed.
    pub details: String,
}

/// Drawing into a string cannot fail, so the results of plotters are dropped here, once.
pub struct Canvas<'a>(pub DrawingArea<SVGBackend<'a>, Shift>);

impl Canvas<'_> {
    pub fn line(&self, points: &[Pixel], color: RGBColor, width: u32) {
        let _ = self.0.draw(&PathElement::new(points, color.stroke_width(width)));
    }

    pub fn dashed(&self, points: &[Pixel], color: RGBColor) {
        let _ = self.0.draw(&DashedPathElement::new(points.to_vec(), 5, 4, color.stroke_width(2)));
    }

    pub fn size(&self) -> Pixel {
        let (width, height) = self.0.dim_in_pixel();
        (width as i32, height as i32)
    }

    pub fn polygon(&self, corners: &[Pixel], color: RGBColor) {
        let _ = self.0.draw(&Polygon::new(corners, color.filled()));
    }

    pub fn rectangle(&self, (left, top): Pixel, (right, bottom): Pixel, color: RGBColor) {
        self.polygon(&[(left, top), (right, top), (right, bottom), (left, bottom)], color);
    }

    pub fn dot(&self, centre: Pixel, color: RGBColor, fill: RGBColor) {
        let _ = self.0.draw(&Circle::new(centre, 5, color.filled()));
        let _ = self.0.draw(&Circle::new(centre, 3, fill.filled()));
    }

    pub fn text(&self, text: &str, at: Pixel, side: HPos, color: RGBColor) {
        self.write(text, at, side, ("sans-serif", 15).into_font().color(&color));
    }

    pub fn small_text(&self, text: &str, centre: Pixel, color: RGBColor) {
        self.write(text, centre, HPos::Center, ("sans-serif", 13).into_font().color(&color));
    }

    /// Two lines, from the left edge of the frame to `right`.
    pub fn title(&self, title: &Title, left: i32, right: i32) {
        let bold = ("sans-serif", 16, FontStyle::Bold).into_font().color(&INK);
        self.write(&shortened(&title.name, (right - left) as usize / 9), (left, 16), HPos::Left, bold);
        let room = (self.0.dim_in_pixel().0 as i32 - left) as usize / 6;
        self.write(
            &shortened(&title.details, room),
            (left, 33),
            HPos::Left,
            ("sans-serif", 13).into_font().color(&INK),
        );
    }

    fn write(&self, text: &str, at: Pixel, side: HPos, style: TextStyle) {
        if !text.is_empty() {
            let _ = self.0.draw(&Text::new(plain(text), at, style.pos(Pos::new(side, VPos::Center))));
        }
    }
}

pub fn approximately(number: &Rational) -> f64 {
    number.to_big().to_f64().unwrap_or(0.0)
}

/// A short fraction, or else a short decimal.
pub fn label(number: &Rational) -> String {
    Some(number.to_string()).filter(|exact| exact.len() <= 7).unwrap_or_else(|| decimal_label(number))
}

pub fn decimal_label(number: &Rational) -> String {
    let size = approximately(&number.abs());
    match approximately(number) {
        _ if number.is_integer() && size < 1e6 => number.to_string(),
        decimal if (0.01..100.0).contains(&size) => format!("≈{decimal:.3}"),
        decimal if (100.0..1e5).contains(&size) => format!("≈{decimal:.0}"),
        decimal => format!("≈{decimal:.1e}"),
    }
}

pub fn infinity(value: &Value) -> &'static str {
    if *value == Value::NegativeInfinity { "−∞" } else { "+∞" }
}

/// The text, cut to at most `length` characters.
pub fn shortened(text: &str, length: usize) -> String {
    if text.chars().count() <= length {
        text.to_owned()
    } else {
        text.chars().take(length - 1).chain(['…']).collect()
    }
}

/// Takes numbers to pixels.
pub struct Scale {
    pub numbers: [Rational; 2],
    pub pixels: [i32; 2],
}

impl Scale {
    pub fn of(axis: &Axis, pixels: [i32; 2]) -> Scale {
        Scale { numbers: [Rational::ZERO, axis.end.clone()], pixels }
    }

    pub fn pixel(&self, number: &Rational) -> i32 {
        let ([low, high], [first, last]) = (&self.numbers, self.pixels);
        let share = if low == high { 0.5 } else { approximately(&((number - low) / (high - low))) };
        first + (share * f64::from(last - first)).round() as i32
    }

    /// Labels for as many of the numbers as fit: simple ones first, and of those the two ends. `room` is a label's extent.
    pub fn ticks(&self, mut numbers: Vec<Rational>, room: impl Fn(&str) -> i32) -> Vec<(i32, String)> {
        numbers.sort();
        numbers.dedup();
        let ends = [numbers.first().cloned(), numbers.last().cloned()].map(Option::unwrap_or_default);
        numbers.sort_by_cached_key(|number| {
            (number.denominator() > 1000.into(), !ends.contains(number), number.denominator())
        });
        let mut ticks: Vec<(i32, String)> = Vec::new();
        for number in &numbers {
            let (at, text) = (self.pixel(number), label(number));
            if ticks.iter().all(|(other, beside)| 2 * (at - other).abs() >= room(&text) + room(beside)) {
                ticks.push((at, text));
            }
        }
        ticks
    }
}

/// The rectangle of a panel in which the function is drawn.
pub struct Frame {
    pub left: i32,
    pub top: i32,
    pub right: i32,
    pub bottom: i32,
}

impl Frame {
    /// Draws the two axes, with labels and faint rules at the numbers that fit.
    pub fn draw_axes(&self, canvas: &Canvas, across: (&Scale, Vec<Rational>), up: (&Scale, Vec<Rational>)) {
        for (x, text) in across.0.ticks(across.1, |text| (text.chars().count() as i32 + 1) * LETTER_WIDTH) {
            canvas.line(&[(x, self.top), (x, self.bottom)], FAINT, 1);
            canvas.line(&[(x, self.bottom), (x, self.bottom + 5)], GREY, 1);
            canvas.text(&text, (x, self.bottom + 16), HPos::Center, INK);
        }
        for (y, text) in up.0.ticks(up.1, |_| LINE_HEIGHT) {
            canvas.line(&[(self.left, y), (self.right, y)], FAINT, 1);
            canvas.line(&[(self.left - 5, y), (self.left, y)], GREY, 1);
            canvas.text(&text, (self.left - 9, y), HPos::Right, INK);
        }
        canvas.line(&[(self.left, self.top), (self.left, self.bottom), (self.right, self.bottom)], GREY, 1);
    }
}
