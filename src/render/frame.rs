//! A finished picture.

use crate::scene::Size;

pub(crate) struct Frame {
    pub size: Size,
    /// Rows from the top. sRGB premultiplied by alpha, from 0 to 1.
    pub pixels: Vec<[f32; 4]>,
}

impl Frame {
    /// Eight bits a channel, over black.
    pub fn rgb8(&self) -> Vec<[u8; 3]> {
        self.pixels.iter().map(|&[red, green, blue, _]| [level(red), level(green), level(blue)]).collect()
    }

    /// Eight bits a channel, not premultiplied.
    pub fn rgba8(&self) -> Vec<[u8; 4]> {
        let straight = |&[red, green, blue, alpha]: &[f32; 4]| match level(alpha) {
            0 => [0; 4],
            opacity => [level(red / alpha), level(green / alpha), level(blue / alpha), opacity],
        };
        self.pixels.iter().map(straight).collect()
    }
}

/// Each of the 256 levels takes an equal share of the range, as in flam3.
fn level(value: f32) -> u8 {
    (value * 256.0) as u8
}
