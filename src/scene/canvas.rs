//! The grid of pixels that a flame is shown on. It stays the same throughout an animation.

use std::fmt;

use super::error::ValueError;
use super::field::{Limits, named};
use super::projection::Projection;
use crate::formula::Dialect;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Canvas {
    pub size: Size,
    /// Histogram cells along each side of a pixel.
    pub supersample: u32,
    pub filter: Filter,
    pub projection: Projection,
}

impl Canvas {
    pub const SUPERSAMPLE: Limits = Limits(1.0, 16.0);
}

impl Default for Canvas {
    fn default() -> Self {
        let filter = Filter::new(FilterShape::default(), 0.5);
        Self { size: Size { width: 1280, height: 720 }, supersample: 1, filter, projection: Projection::FLAT }
    }
}

/// In pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Size {
    pub width: u32,
    pub height: u32,
}

impl Size {
    /// Up to the most that a GIF can hold.
    pub const SIDE: Limits = Limits(1.0, 65_535.0);

    pub fn new(width: f64, height: f64) -> Result<Self, ValueError> {
        let side = |length| Self::SIDE.check_whole(length).map(|length| length as u32);
        match (side(width), side(height)) {
            (Ok(width), Ok(height)) => Ok(Self { width, height }),
            _ => Err(ValueError::Size { longest: Self::SIDE.1, width, height }),
        }
    }

    /// The nearest size that there can be.
    pub fn nearest(width: f64, height: f64) -> Self {
        let [width, height] = [width, height].map(|side| (side.round() as u32).clamp(1, Self::SIDE.1 as u32));
        Self { width, height }
    }

    pub fn scaled(self, factor: f64) -> Self {
        Self::nearest(f64::from(self.width) * factor, f64::from(self.height) * factor)
    }

    pub fn pixels(self) -> usize {
        self.width as usize * self.height as usize
    }
}

impl fmt::Display for Size {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}x{}", self.width, self.height)
    }
}

/// The spatial filter, which gathers histogram cells into pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Filter {
    pub shape: FilterShape,
    /// In pixels.
    pub radius: f64,
    /// The program whose way of laying the shape over the cells is followed.
    pub dialect: Dialect,
}

impl Filter {
    pub const RADIUS: Limits = Limits(0.0, 20.0);

    pub const fn new(shape: FilterShape, radius: f64) -> Self {
        Self { shape, radius, dialect: Dialect::Flam3 }
    }
}

named! {
    FilterShape {
        Gaussian = "gaussian",
        Hermite = "hermite",
        Box = "box",
        Triangle = "triangle",
        Bell = "bell",
        BSpline = "b-spline",
        Mitchell = "mitchell",
        Blackman = "blackman",
        CatmullRom = "catmull-rom",
        Hann = "hann",
        Hamming = "hamming",
        Lanczos3 = "lanczos3",
        Lanczos2 = "lanczos2",
        Quadratic = "quadratic",
        MitchellSmooth = "mitchell-smooth",
        SinePower5 = "sine-power-5",
        SinePower10 = "sine-power-10",
        SinePower15 = "sine-power-15",
    }
}
