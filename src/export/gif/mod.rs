//! Writes an endlessly looping GIF, with one palette for all of its frames so that colours do not flicker.
//!
//! The frames are read twice, one at a time: for the palette, and then for their pixels.

mod dither;
mod palette;
mod timing;

use std::io;
use std::path::Path;

use gif::{DisposalMethod, Encoder, EncodingError, Frame, Repeat};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use self::dither::Ditherer;
pub(super) use self::timing::{frames_kept, warnings};
use super::error::ExportError;
use super::footage::Footage;
use super::images::{Depth, Layout};
use super::watch::{ExportStage, Watch};
use crate::formats::{WriteError, draft, keep_draft};

/// The pixels, from all frames together, that the palette is chosen for.
const SAMPLED_PIXELS: u64 = 1 << 18;
/// The index after the palette's colours, which lets the frame before show through.
const UNCHANGED: u8 = 255;

type Color = [u8; 3];

pub(super) fn write(path: &Path, footage: &Footage, watch: &dyn Watch) -> Result<(), ExportError> {
    let (frames, size) = (frames_kept(footage.frames, footage.rate), footage.size);
    let layout = Layout { size, depth: Depth::Eight, alpha: false };
    let read = |frame| -> Result<Vec<Color>, ExportError> {
        watch.advance(0.0)?;
        footage.read(frame, layout).map(|bytes| bytes.as_chunks().0.to_vec())
    };
    watch.begin(ExportStage::Encoding, frames.count());
    let (mut random, mut sample) = (Pcg64Mcg::seed_from_u64(0), Vec::new());
    for (frame, count) in frames.iter().zip(1..) {
        let (pixels, due) = (read(frame)?, SAMPLED_PIXELS * count / frames.count());
        sample.resize_with(due as usize, || pixels[random.random_range(0..pixels.len())]);
    }
    let palette = palette::choose(sample, UNCHANGED);
    let mut table: Vec<u8> = palette
        .palette()
        .iter()
        .flat_map(|&color| <[f32; 3]>::from(color))
        .map(|level| level as u8)
        .collect();
    table.resize(3 * (usize::from(UNCHANGED) + 1), 0);
    let mut ditherer = Ditherer::new(palette, size.width as usize);

    let failed = |error| ExportError::from(WriteError::of(path)(error));
    let garbled =
        |error| failed(if let EncodingError::Io(error) = error { error } else { io::Error::other(error) });
    let draft = draft(path).map_err(failed)?;
    let mut encoder =
        Encoder::new(io::BufWriter::new(draft.as_file()), size.width as u16, size.height as u16, &table)
            .map_err(garbled)?;
    encoder.set_repeat(Repeat::Infinite).map_err(garbled)?;
    for ((frame, delay), count) in frames.iter().zip(timing::delays(footage.frames, footage.rate)).zip(1..) {
        let shown = ditherer.indices.clone();
        ditherer.advance(read(frame)?);
        let frame = Frame {
            delay,
            dispose: DisposalMethod::Keep,
            ..changes(&ditherer.indices, &shown, size.width as usize)
        };
        encoder.write_lzw_pre_encoded_frame(&frame).map_err(garbled)?;
        watch.finished(count);
    }
    encoder.into_inner().map_err(garbled)?.into_inner().map_err(|error| failed(error.into()))?;
    keep_draft(draft, path).map_err(failed)
}

/// The rectangle in which a picture differs from the one `shown` before it. Unchanged pixels within that are
/// transparent, unless they are so scattered that the frame would be larger for it.
fn changes(indices: &[u8], shown: &[u8], width: usize) -> Frame<'static> {
    let differs = |at: usize| shown.get(at) != Some(&indices[at]);
    let changed = (0..indices.len()).filter(|&at| differs(at)).map(|at| [at % width, at / width]);
    let corners = changed.map(|at| [at, at]).reduce(|[low, high], [at, _]| {
        [[0, 1].map(|axis| low[axis].min(at[axis])), [0, 1].map(|axis| high[axis].max(at[axis]))]
    });
    let [[left, top], [right, bottom]] = corners.unwrap_or_default();
    let compressed = |transparent: Option<u8>| {
        let places = (top..=bottom).flat_map(|y| y * width + left..=y * width + right);
        let buffer = places.map(|at| transparent.filter(|_| !differs(at)).unwrap_or(indices[at])).collect();
        let [left, top, width, height] =
            [left, top, right + 1 - left, bottom + 1 - top].map(|length| length as u16);
        let mut frame = Frame { left, top, width, height, buffer, transparent, ..Frame::default() };
        frame.make_lzw_pre_encoded();
        frame
    };
    let (whole, sparse) = rayon::join(|| compressed(None), || compressed(Some(UNCHANGED)));
    if sparse.buffer.len() < whole.buffer.len() { sparse } else { whole }
}
