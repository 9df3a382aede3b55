//! Runs the network that [`crate::render::denoise`] describes. Each thread takes a band of the picture's rows.

mod band;
mod convolution;
mod resampling;
mod rows;
#[cfg(test)]
mod tests;

use fearless_simd::Level;
use rayon::prelude::*;

use self::band::{Band, Convolutions};
use super::histogram::Cell;
use super::pages::Pages;
use crate::render::denoise::{NETWORK, Noise};
use crate::scene::Size;

/// A band works out some forty rows of its neighbours' again, so a lower one is not worth a thread.
const LEAST_BAND: usize = 96;
/// About what a band holds for each pixel of the width, and what it holds besides.
const BYTES_PER_COLUMN: usize = 20_000;
const BYTES_PER_BAND: usize = 2 << 20;

/// What the denoiser is given: the filtered picture before the tone curve, and how many samples each pixel rests on.
pub(crate) struct Noisy {
    pub size: Size,
    pub light: Pages<Cell>,
    pub counts: Pages<f32>,
    pub noise: Noise,
}

fn band_count(size: Size, threads: usize) -> usize {
    (size.height as usize / LEAST_BAND).clamp(1, threads)
}

/// The bytes that it takes beside its result.
pub(super) fn footprint(size: Size, threads: usize) -> usize {
    let noisy = size.pixels() * (size_of::<Cell>() + size_of::<f32>());
    noisy
        + band_count(size, threads) * (rows::stride(size.width as usize) * BYTES_PER_COLUMN + BYTES_PER_BAND)
}

impl Noisy {
    #[cfg(test)]
    pub fn of(size: Size, light: &[Cell], counts: &[f32], noise: Noise) -> Self {
        Self { size, light: Pages::of(light), counts: Pages::of(counts), noise }
    }

    pub fn denoised(&self, level: Level) -> Vec<Cell> {
        let (width, height) = (self.size.width as usize, self.size.height as usize);
        let band = height.div_ceil(band_count(self.size, rayon::current_num_threads()));
        let layers = NETWORK.scales.each_ref().map(|scale| Convolutions::new(scale, &self.noise));
        let mut pixels = bytemuck::zeroed_vec(width * height);
        pixels.par_chunks_mut(band * width).enumerate().for_each(|(index, pixels)| {
            let mut own = Band::new(level, self, &layers);
            for (pixels, y) in pixels.chunks_mut(width).zip(index * band..) {
                own.finish(y, pixels);
            }
        });
        pixels
    }
}
