//! JPEG, with colour at full resolution. Its encoder takes the whole picture, at three bytes a pixel.

use std::io::{self, Write};

use image::codecs::jpeg::JpegEncoder;
use image::{ExtendedColorType, ImageError};

use super::{Layout, Strips};

pub(super) fn write(out: impl Write, layout: Layout, strips: Strips, quality: u8) -> io::Result<()> {
    let (mut samples, mut bytes) = (Vec::with_capacity(3 * layout.size.pixels()), Vec::new());
    for strip in strips {
        for row in strip?.rows() {
            layout.pack(row, &mut bytes);
            samples.extend(&bytes);
        }
    }
    JpegEncoder::new_with_quality(out, quality)
        .encode(&samples, layout.size.width, layout.size.height, ExtendedColorType::Rgb8)
        .map_err(|error| if let ImageError::IoError(error) = error { error } else { io::Error::other(error) })
}

/// Whether the mark of its end follows the start of its last scan. Some programs put more after that.
pub(super) fn is_whole(mut file: std::fs::File) -> io::Result<bool> {
    const END: [u8; 2] = [0xff, 0xd9];
    const SCAN: [u8; 2] = [0xff, 0xda];
    let mut bytes = Vec::new();
    io::Read::read_to_end(&mut file, &mut bytes)?;
    Ok(bytes.windows(2).rfind(|mark| *mark == END || *mark == SCAN).is_some_and(|mark| mark == END))
}
