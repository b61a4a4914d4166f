//! One panel of a picture: the few marks that plots are made of, and axes whose labels do not collide.

use std::cell::RefCell;
use std::rc::Rc;

use num_traits::ToPrimitive;
pub use plotters_backend::text_anchor::HPos;
use plotters_backend::{DrawingBackend, FontStyle};
use plotters_svg::SVGBackend;

pub use super::pens::Rgb;
use super::pens::{Font, Stroke};
use super::section::Axis;
use crate::geometry::{Rational, Value};
use crate::report::plain;

pub type Pixel = (i32, i32);

pub const WHITE: Rgb = Rgb(255, 255, 255);
pub const INK: Rgb = Rgb(40, 40, 40);
pub const FAINT: Rgb = Rgb(225, 225, 225);
pub const GREY: Rgb = Rgb(120, 120, 120);

/// Generous for digits at the size of the labels.
pub const LETTER_WIDTH: i32 = 8;
pub const LINE_HEIGHT: i32 = 18;

/// The lengths of a dash and of the gap after it, in pixels.
const DASH: [f64; 2] = [5.0, 4.0];

pub struct Title {
    pub name: String,
    /// The variables, and the clocks that are held fixed.
    pub details: String,
}

/// Drawing into a string cannot fail, so the results of plotters are dropped here, once.
pub struct Canvas<'a> {
    writer: Rc<RefCell<SVGBackend<'a>>>,
    origin: Pixel,
    size: Pixel,
}

impl<'a> Canvas<'a> {
    /// A white picture. Its text is complete once all its panels are dropped.
    pub fn new(text: &'a mut String, (width, height): (u32, u32)) -> Canvas<'a> {
        let (mut writer, size) = (SVGBackend::with_string(text, (width, height)), (width as i32, height as i32));
        let _ = writer.draw_rect((0, 0), size, &WHITE, true);
        Canvas { writer: Rc::new(RefCell::new(writer)), origin: (0, 0), size }
    }

    /// The panel in this column and row of a grid whose cells have this size.
    pub fn panel(&self, (column, row): (u32, u32), (width, height): (u32, u32)) -> Canvas<'a> {
        let origin = self.place(((column * width) as i32, (row * height) as i32));
        Canvas { writer: self.writer.clone(), origin, size: (width as i32, height as i32) }
    }

    /// What lies beyond the panel goes to its border.
    fn place(&self, (x, y): Pixel) -> Pixel {
        (self.origin.0 + x.clamp(0, self.size.0), self.origin.1 + y.clamp(0, self.size.1))
    }

    pub fn line(&self, points: &[Pixel], color: Rgb, width: u32) {
        let _ = self.writer.borrow_mut().draw_path(points.iter().map(|&it| self.place(it)), &Stroke(color, width));
    }

    pub fn dashed(&self, &[start, end]: &[Pixel; 2], color: Rgb) {
        let (across, down) = (f64::from(end.0 - start.0), f64::from(end.1 - start.1));
        let length = across.hypot(down);
        let after = |distance: f64| {
            let share = (distance / length).min(1.0);
            (start.0 + (share * across).round() as i32, start.1 + (share * down).round() as i32)
        };
        for from in (0..).map(|count| f64::from(count) * (DASH[0] + DASH[1])).take_while(|&from| from < length) {
            self.line(&[after(from), after(from + DASH[0])], color, 2);
        }
    }

    pub fn size(&self) -> Pixel {
        self.size
    }

    pub fn polygon(&self, corners: &[Pixel], color: Rgb) {
        let _ = self.writer.borrow_mut().fill_polygon(corners.iter().map(|&it| self.place(it)), &color);
    }

    pub fn rectangle(&self, (left, top): Pixel, (right, bottom): Pixel, color: Rgb) {
        self.polygon(&[(left, top), (right, top), (right, bottom), (left, bottom)], color);
    }

    pub fn dot(&self, centre: Pixel, color: Rgb, fill: Rgb) {
        for (radius, color) in [(5, color), (3, fill)] {
            let _ = self.writer.borrow_mut().draw_circle(self.place(centre), radius, &color, true);
        }
    }

    pub fn text(&self, text: &str, at: Pixel, side: HPos, color: Rgb) {
        self.write(text, at, Font { size: 15, style: FontStyle::Normal, color, side });
    }

    pub fn small_text(&self, text: &str, centre: Pixel, color: Rgb) {
        self.write(text, centre, Font { size: 13, style: FontStyle::Normal, color, side: HPos::Center });
    }

    /// Two lines, from the left edge of the frame to `right`.
    pub fn title(&self, title: &Title, left: i32, right: i32) {
        let font = |size, style| Font { size, style, color: INK, side: HPos::Left };
        self.write(&shortened(&title.name, (right - left) as usize / 9), (left, 16), font(16, FontStyle::Bold));
        let room = (self.size.0 - left) as usize / 6;
        self.write(&shortened(&title.details, room), (left, 33), font(13, FontStyle::Normal));
    }

    fn write(&self, text: &str, at: Pixel, font: Font) {
        if !text.is_empty() {
            let _ = self.writer.borrow_mut().draw_text(&plain(text), &font, self.place(at));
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
