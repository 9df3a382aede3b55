//! A frame as a GIF can show it: each pixel has a colour, or is clear.

use gif::Frame;

use super::Color;
use crate::export::images::Layout;

/// Below the first alpha a pixel is clear, and from the second it is opaque. Between them a fixed pattern makes
/// that share of the pixels opaque, which keeps a flame's veils on a page of any colour.
const DITHERED_ALPHA: [f32; 2] = [8.0, 224.0];

pub(super) struct Picture {
    pub colors: Vec<Color>,
    /// For each pixel, if the picture has alpha.
    pub clear: Option<Vec<bool>>,
}

impl Picture {
    pub fn new(samples: &[u8], layout: Layout) -> Self {
        if !layout.alpha {
            return Self { colors: samples.as_chunks().0.to_vec(), clear: None };
        }
        let (width, [low, high]) = (layout.size.width as usize, DITHERED_ALPHA);
        let pixels = samples.as_chunks().0.iter().enumerate().map(|(at, &[red, green, blue, alpha])| {
            ([red, green, blue], f32::from(alpha) < low + (high - low) * threshold(at % width, at / width))
        });
        let (colors, clear) = pixels.unzip();
        Self { colors, clear: Some(clear) }
    }

    pub fn into_opaque_colors(self) -> Vec<Color> {
        match self.clear {
            None => self.colors,
            Some(clear) => {
                self.colors.into_iter().zip(clear).filter(|(_, clear)| !clear).map(|(own, _)| own).collect()
            }
        }
    }
}

/// Bayer's matrix of 8×8, from 0 to 1.
fn threshold(x: usize, y: usize) -> f32 {
    let rank = (0..3).fold(0, |rank, bit| rank << 2 | ((x ^ y) >> bit & 1) << 1 | y >> bit & 1);
    (rank as f32 + 0.5) / 64.0
}

/// A part of a picture.
#[derive(Clone, Copy)]
pub(super) struct Rectangle {
    pub left: usize,
    pub top: usize,
    pub width: usize,
    pub height: usize,
    /// The width of the whole.
    stride: usize,
}

impl Rectangle {
    /// The least that has the wanted ones among so many pixels. With none, it is the first pixel.
    pub fn around(pixels: usize, stride: usize, is_wanted: impl Fn(usize) -> bool) -> Self {
        let spans = (0..pixels / stride).filter_map(|y| {
            let is_wanted = |x: &usize| is_wanted(y * stride + x);
            Some([(0..stride).find(is_wanted)?, (0..stride).rfind(is_wanted)?, y, y])
        });
        let bounds = spans
            .reduce(|[left, right, top, _], [first, last, y, _]| [left.min(first), right.max(last), top, y]);
        let [left, right, top, bottom] = bounds.unwrap_or_default();
        Self { left, top, width: right + 1 - left, height: bottom + 1 - top, stride }
    }

    /// Those of its pixels in the whole, row by row.
    pub fn places(self) -> impl Iterator<Item = usize> {
        (self.top..self.top + self.height).flat_map(move |y| (y * self.stride + self.left..).take(self.width))
    }

    pub fn frame(self, buffer: Vec<u8>) -> Frame<'static> {
        let [left, top, width, height] =
            [self.left, self.top, self.width, self.height].map(|length| length as u16);
        Frame { left, top, width, height, buffer: buffer.into(), ..Frame::default() }
    }
}
