//! Reads an image that a project shows.

use std::path::Path;

use image::ImageDecoder;

use super::problem::Problem;
use super::text;
use crate::scene::{Bitmap, LinkedFile, Size};

pub(super) fn read(path: &Path) -> Result<Bitmap, Problem> {
    decode(text::read_bytes(path)?, path)
}

/// `path` is empty for one that a flame holds in itself.
pub(super) fn decode(bytes: Vec<u8>, path: &Path) -> Result<Bitmap, Problem> {
    let damaged = |error| Problem::new(format!("this is not a whole PNG, JPEG, BMP or EXR image: {error}"));
    let (width, height) = Bitmap::decoder(&bytes).map_err(damaged)?.dimensions();
    let pixels = u64::from(width) * u64::from(height);
    if width.max(height) > Bitmap::LONGEST_SIDE || !(1..=Bitmap::MOST_PIXELS).contains(&pixels) {
        return Err(Problem::new(format!(
            "the image is {width}x{height}, and may have {} pixels a side and {} million in all",
            Bitmap::LONGEST_SIDE,
            Bitmap::MOST_PIXELS / 1_000_000
        )));
    }
    if is_cut_jpeg(&bytes) {
        return Err(Problem::new("this JPEG is cut short"));
    }
    let image = Bitmap::decode(&bytes).map_err(damaged)?;
    let file = LinkedFile { path: path.to_owned(), checksum: crc32fast::hash(&bytes) };
    Ok(Bitmap { file, bytes, size: Size { width: image.width(), height: image.height() } })
}

/// The decoder would fill in what is missing with grey.
fn is_cut_jpeg(bytes: &[u8]) -> bool {
    const SCAN: u8 = 0xda;
    const END: [u8; 2] = [0xff, 0xd9];
    let Some(mut rest) = bytes.strip_prefix(&[0xff, 0xd8]) else { return false };
    // The segments before the first scan may hold a thumbnail, with an end of its own.
    while let &[0xff, marker, high, low, ..] = rest
        && marker != SCAN
    {
        let length = if marker == 0xff { 1 } else { 2 + usize::from(u16::from_be_bytes([high, low])) };
        rest = rest.get(length..).unwrap_or_default();
    }
    !rest.windows(2).any(|pair| pair == END)
}
