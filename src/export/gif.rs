//! Writes an endlessly looping GIF, with one palette for all of its frames so that colours do not flicker.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::Path;

use palette::{Oklab, Srgb};
use quantette::color_map::{IndexedColorMap, NearestNeighborColorMap};
use quantette::color_space::{oklab_to_srgb8, srgb8_to_oklab};
use quantette::{PaletteSize, Pipeline, QuantizeMethod};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

use crate::formats::{WriteError, folder_of, write_atomically};
use crate::render::Frame;
use crate::scene::Size;

/// The pixels, from all frames together, that the palette is chosen for.
const SAMPLED_PIXELS: u64 = 1 << 20;
/// Browsers slow anything faster than this to a crawl.
pub(super) const MAX_FPS: f64 = 50.0;
/// The index after the palette's colours, which lets the frame before show through.
const UNCHANGED: u8 = 255;
/// The spread of the dither, in levels.
const DITHER: f32 = 6.0;

/// Keeps the frames on disk until the last is in, since only then can the palette be chosen.
pub(super) struct GifWriter<'a> {
    path: &'a Path,
    spool: File,
    size: Size,
    frames: u64,
    sample: Vec<Srgb<u8>>,
    samples_per_frame: u64,
    random: Pcg64Mcg,
}

impl<'a> GifWriter<'a> {
    pub fn new(path: &'a Path, size: Size, frames: u64) -> Result<Self, WriteError> {
        let spool = tempfile::tempfile_in(folder_of(path)).map_err(WriteError::of(path))?;
        let samples_per_frame = SAMPLED_PIXELS.div_ceil(frames).min(4 * size.pixels() as u64);
        Ok(Self {
            path,
            spool,
            size,
            frames: 0,
            sample: Vec::new(),
            samples_per_frame,
            random: Pcg64Mcg::seed_from_u64(0),
        })
    }

    pub fn add(&mut self, frame: &Frame) -> Result<(), WriteError> {
        let pixels = frame.rgb8();
        let pick = |_| Srgb::from(pixels[self.random.random_range(0..pixels.len())]);
        self.sample.extend((0..self.samples_per_frame).map(pick));
        self.frames += 1;
        self.spool.write_all(pixels.as_flattened()).map_err(WriteError::of(self.path))
    }

    /// `fps` is at most [`MAX_FPS`].
    pub fn finish(mut self, fps: f64) -> Result<(), WriteError> {
        write_atomically(self.path, |out| {
            let pipeline = Pipeline::new()
                .palette_size(PaletteSize::from_u8_clamped(UNCHANGED))
                .quantize_method(QuantizeMethod::kmeans());
            let palette =
                pipeline.input_slice(&self.sample).map_err(io::Error::other)?.output_oklab_palette();
            let mut table: Vec<u8> = oklab_to_srgb8(&palette).into_iter().flat_map(<[u8; 3]>::from).collect();
            table.resize(3 * (usize::from(UNCHANGED) + 1), 0);
            let nearest: NearestNeighborColorMap<Oklab, f32, 3> = NearestNeighborColorMap::new(palette);

            let (width, height) = (self.size.width as u16, self.size.height as u16);
            let mut encoder = gif::Encoder::new(out, width, height, &table).map_err(unwrap_io)?;
            encoder.set_repeat(gif::Repeat::Infinite).map_err(unwrap_io)?;
            let mut pixels = vec![[0; 3]; self.size.pixels()];
            let mut shown = Vec::new();
            self.spool.rewind()?;
            for index in 0..self.frames {
                self.spool.read_exact(pixels.as_flattened_mut())?;
                let index_row = |(y, row)| nearest.map_to_indices(&srgb8_to_oklab(&dithered(row, y)));
                let indices: Vec<u8> =
                    pixels.par_chunks(width.into()).enumerate().flat_map_iter(index_row).collect();
                // Rounding the times, not the delays, keeps the whole length right.
                let centiseconds = |frame: u64| (frame as f64 * 100.0 / fps).round();
                let delay = (centiseconds(index + 1) - centiseconds(index)) as u16;
                let blank = gif::Frame {
                    width,
                    height,
                    delay,
                    dispose: gif::DisposalMethod::Keep,
                    ..gif::Frame::default()
                };
                encoder
                    .write_lzw_pre_encoded_frame(&compressed(blank, &indices, &shown))
                    .map_err(unwrap_io)?;
                shown = indices;
            }
            encoder.into_inner().map(drop).map_err(unwrap_io)
        })
    }
}

/// The whole picture, or only what differs from the one `shown` before it, whichever is smaller.
fn compressed(blank: gif::Frame<'static>, indices: &[u8], shown: &[u8]) -> gif::Frame<'static> {
    let compress = |buffer: Vec<u8>, transparent| {
        let mut frame = gif::Frame { buffer: buffer.into(), transparent, ..blank.clone() };
        frame.make_lzw_pre_encoded();
        frame
    };
    let whole = compress(indices.to_vec(), None);
    let changed = indices.iter().zip(shown).map(|(&new, &old)| if new == old { UNCHANGED } else { new });
    let changes = (!shown.is_empty()).then(|| compress(changed.collect(), Some(UNCHANGED)));
    changes.filter(|changes| changes.buffer.len() < whole.buffer.len()).unwrap_or(whole)
}

fn unwrap_io(error: gif::EncodingError) -> io::Error {
    if let gif::EncodingError::Io(error) = error { error } else { io::Error::other(error) }
}

/// Adds a pattern that is the same in every frame, and that fades out in the blacks to keep them clean.
fn dithered(row: &[[u8; 3]], y: usize) -> Vec<Srgb<u8>> {
    let dither = |(x, pixel): (usize, &[u8; 3])| {
        // Jimenez's interleaved gradient noise.
        let ramp = 0.067_110_56 * x as f32 + 0.005_837_15 * y as f32;
        let noise = (52.982_918 * ramp.fract()).fract() - 0.5;
        Srgb::from(pixel.map(f32::from).map(|level| (level + noise * DITHER.min(level)).round() as u8))
    };
    row.iter().enumerate().map(dither).collect()
}
