//! Writes an endlessly looping GIF, with one palette for all of its frames so that colours do not flicker.
//!
//! The frames are read twice, one at a time: for the palette, and then for their pixels.

mod dither;
mod lossy;
mod lzw;
mod palette;
mod picture;

use std::fs::File;
use std::io;

use gif::{DisposalMethod, Encoder, EncodingError, Frame, Repeat};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use self::dither::Ditherer;
use self::lossy::Lossy;
use self::palette::Palette;
use self::picture::{Picture, Rectangle};
use super::error::ExportError;
use super::input::Input;
use super::watch::Watch;
use crate::formats::WriteError;
use crate::output::Encoding;

/// The palette is chosen for one pixel in eight, but for no fewer and no more than these in all.
const SAMPLED_PIXELS: [u64; 2] = [1 << 14, 1 << 18];
/// The index after the palette's colours. It lets the frame before show through, or with alpha the page.
const TRANSPARENT: u8 = 255;

type Color = [u8; 3];

pub(super) fn write(file: &File, input: &Input, quality: f64, watch: &dyn Watch) -> Result<(), ExportError> {
    let (palette, size) = (choose_palette(input, watch)?, input.size);
    let mut table: Vec<u8> = palette
        .palette()
        .iter()
        .flat_map(|&color| <[f32; 3]>::from(color))
        .map(|level| level as u8)
        .collect();
    table.resize(3 * (usize::from(TRANSPARENT) + 1), 0);
    let width = size.width as usize;
    let mut compress: Box<dyn FnMut(Picture) -> Frame<'static>> = if quality < Encoding::BEST {
        let mut lossy = Lossy::new(palette, width, quality);
        Box::new(move |picture| lossy.frame(picture))
    } else {
        let mut ditherer = Ditherer::new(palette, width);
        Box::new(move |picture| exact_frame(&mut ditherer, picture, width))
    };

    let failed = |error| ExportError::from(WriteError::of(input.destination)(error));
    let garbled =
        |error| failed(if let EncodingError::Io(error) = error { error } else { io::Error::other(error) });
    let mut encoder = Encoder::new(io::BufWriter::new(file), size.width as u16, size.height as u16, &table)
        .map_err(garbled)?;
    encoder.set_repeat(Repeat::Infinite).map_err(garbled)?;
    let dispose = if input.alpha { DisposalMethod::Background } else { DisposalMethod::Keep };
    let mut delays = input.timing.delays();
    input.for_each(watch, |samples| {
        let delay = delays.next().unwrap_or_default() as u16;
        let frame = Frame { delay, dispose, ..compress(Picture::new(&samples, input.layout())) };
        encoder.write_lzw_pre_encoded_frame(&frame).map_err(garbled)
    })?;
    encoder.into_inner().map_err(garbled)?.into_inner().map(drop).map_err(|error| failed(error.into()))
}

fn choose_palette(input: &Input, watch: &dyn Watch) -> Result<Palette, ExportError> {
    let (mut random, mut sample) = (Pcg64Mcg::seed_from_u64(0), Vec::new());
    let ([least, most], all) = (SAMPLED_PIXELS, input.timing.kept().count() * input.size.pixels() as u64);
    let sampled = (all / 8).clamp(least, most);
    for (&frame, count) in input.frames.iter().zip(1..) {
        watch.advance(0.0)?;
        let colors = Picture::new(&input.read(frame)?, input.layout()).into_opaque_colors();
        if !colors.is_empty() {
            let due = (sampled * count / input.frames.len() as u64) as usize;
            sample.resize_with(due, || colors[random.random_range(0..colors.len())]);
        }
    }
    Ok(palette::choose(sample, TRANSPARENT))
}

/// The rectangle in which a picture differs from the one before. Unchanged pixels within that are transparent,
/// unless they are so scattered that the frame would be larger for it.
fn exact_frame(
    ditherer: &mut Ditherer,
    Picture { mut colors, clear }: Picture,
    width: usize,
) -> Frame<'static> {
    let shown = ditherer.indices.clone();
    let clear_places = || clear.iter().flatten().enumerate().filter(|(_, clear)| **clear).map(|(at, _)| at);
    // The background passes no error on.
    clear_places().for_each(|at| colors[at] = ditherer.background());
    ditherer.advance(colors);
    let indices = &ditherer.indices;
    let is_drawn = |at: usize| clear.as_ref().map_or(shown.get(at) != Some(&indices[at]), |clear| !clear[at]);
    let rectangle = Rectangle::around(indices.len(), width, is_drawn);
    let compressed = |transparent: Option<u8>| {
        let index = |at: usize| transparent.filter(|_| !is_drawn(at)).unwrap_or(indices[at]);
        let mut frame = Frame { transparent, ..rectangle.frame(rectangle.places().map(index).collect()) };
        frame.make_lzw_pre_encoded();
        frame
    };
    if clear.is_some() {
        return compressed(Some(TRANSPARENT));
    }
    let (whole, sparse) = rayon::join(|| compressed(None), || compressed(Some(TRANSPARENT)));
    if sparse.buffer.len() < whole.buffer.len() { sparse } else { whole }
}
