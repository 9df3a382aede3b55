//! Enlarges a frame to sides that an encoder accepts.

use crate::scene::Size;

/// Repeats the last column and the last row. `samples` are as a PNG has them.
pub(super) fn pad(samples: &[u8], size: Size, padded: Size) -> Vec<u8> {
    let pixel = samples.len() / size.pixels();
    let rows: Vec<&[u8]> = samples.chunks(pixel * size.width as usize).collect();
    let mut out = Vec::with_capacity(pixel * padded.pixels());
    for row in (0..padded.height as usize).map(|y| rows[y.min(rows.len() - 1)]) {
        out.extend(row);
        (size.width..padded.width).for_each(|_| out.extend(&row[row.len() - pixel..]));
    }
    out
}
