//! A finished picture.

use crate::scene::Size;

pub(crate) struct Frame {
    pub size: Size,
    /// Rows from the top. sRGB premultiplied by alpha, from 0 to 1.
    pub pixels: Vec<[f32; 4]>,
    /// For colour by density, the samples at which the ramp ended.
    pub(super) peak: f32,
}

impl Frame {
    pub fn rows(&self) -> impl DoubleEndedIterator<Item = &[[f32; 4]]> {
        self.pixels.chunks(self.size.width as usize)
    }
}

/// A value as a whole number from 0 to `top`. Each level takes an equal share of the range, as in flam3.
pub(crate) fn level(value: f32, top: u16) -> u16 {
    ((value * (f32::from(top) + 1.0)) as u16).min(top)
}
