//! Colours, strokes and fonts, in the form that plotters' SVG writer takes.

use std::convert::Infallible;

use plotters_backend::text_anchor::{HPos, Pos, VPos};
use plotters_backend::{BackendColor, BackendStyle, BackendTextStyle, FontFamily, FontStyle};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Rgb(pub u8, pub u8, pub u8);

impl BackendStyle for Rgb {
    fn color(&self) -> BackendColor {
        BackendColor { alpha: 1.0, rgb: (self.0, self.1, self.2) }
    }
}

/// With its width.
pub struct Stroke(pub Rgb, pub u32);

impl BackendStyle for Stroke {
    fn color(&self) -> BackendColor {
        self.0.color()
    }

    fn stroke_width(&self) -> u32 {
        self.1
    }
}

pub struct Font {
    pub size: u8,
    pub style: FontStyle,
    pub color: Rgb,
    pub side: HPos,
}

/// SVG leaves it to the viewer to measure and draw the letters, so the last two methods are never called.
impl BackendTextStyle for Font {
    type FontError = Infallible;

    fn color(&self) -> BackendColor {
        self.color.color()
    }

    fn size(&self) -> f64 {
        self.size.into()
    }

    fn style(&self) -> FontStyle {
        self.style
    }

    fn anchor(&self) -> Pos {
        Pos::new(self.side, VPos::Center)
    }

    fn family(&self) -> FontFamily<'_> {
        FontFamily::SansSerif
    }

    fn layout_box(&self, _: &str) -> Result<((i32, i32), (i32, i32)), Infallible> {
        Ok(Default::default())
    }

    fn draw<E, F>(&self, _: &str, _: (i32, i32), _: F) -> Result<Result<(), E>, Infallible> {
        Ok(Ok(()))
    }
}
