//! A finished picture.

use fearless_simd::{Level, dispatch, f32x4, f32x16, i32x16, prelude::*};

use crate::scene::Size;

pub(crate) struct Frame {
    pub size: Size,
    /// Rows from the top, premultiplied by alpha. They are sRGB from 0 to 1, unless linear light was asked for.
    pub pixels: Vec<[f32; 4]>,
    /// For colour by density, the samples at which the ramp ended.
    pub(super) peak: f32,
}

/// Opaque RGBA with eight bits a channel.
#[derive(Clone)]
pub(crate) struct ScreenPixels {
    pub size: Size,
    pub rgba: Vec<u8>,
}

impl Frame {
    pub fn screen_pixels(&self) -> ScreenPixels {
        let mut bytes = vec![0; 4 * self.pixels.len()];
        dispatch!(Level::new(), simd => {
            let (whole, rest) = self.pixels.as_flattened().as_chunks::<16>();
            let (out, spare) = bytes.as_chunks_mut::<16>();
            let least = f32x16::block_splat(f32x4::load_array(simd, [0.0, 0.0, 0.0, 255.0]));
            for (out, values) in out.iter_mut().zip(whole) {
                let levels = (f32x16::load_array_ref(simd, values) * 256.0).max(least).min(255.0).to_int::<i32x16<_>>();
                *out = <[i32; 16]>::from(levels).map(|level| level as u8);
            }
            spare.iter_mut().zip(rest).enumerate().for_each(|(at, (out, &value))| *out = if at % 4 == 3 { 255 } else { level(value, 255) as u8 });
        });
        ScreenPixels { size: self.size, rgba: bytes }
    }

    pub fn rows(&self) -> impl DoubleEndedIterator<Item = &[[f32; 4]]> {
        self.pixels.chunks(self.size.width as usize)
    }
}

/// A value as a whole number from 0 to `top`. Each level takes an equal share of the range, as in flam3.
pub(crate) fn level(value: f32, top: u16) -> u16 {
    ((value * (f32::from(top) + 1.0)) as u16).min(top)
}
