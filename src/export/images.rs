//! Writes a frame as a PNG or BMP file.

use std::io;
use std::path::Path;

use image::codecs::bmp::BmpEncoder;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{ExtendedColorType, ImageEncoder, ImageError, ImageFormat};

use crate::formats::{WriteError, write_atomically};
use crate::render::Frame;

pub(super) fn write(
    frame: &Frame,
    path: &Path,
    format: ImageFormat,
    transparent: bool,
) -> Result<(), WriteError> {
    let (bytes, color) = match transparent {
        true => (frame.rgba8().into_flattened(), ExtendedColorType::Rgba8),
        false => (frame.rgb8().into_flattened(), ExtendedColorType::Rgb8),
    };
    let (width, height) = (frame.size.width, frame.size.height);
    write_atomically(path, |out| {
        // Grain hardly compresses, so trying harder would cost a tenth of the frame's time for little.
        let written = match format {
            ImageFormat::Bmp => BmpEncoder::new(out).write_image(&bytes, width, height, color),
            _ => PngEncoder::new_with_quality(out, CompressionType::Fast, FilterType::Adaptive)
                .write_image(&bytes, width, height, color),
        };
        written.map_err(
            |error| if let ImageError::IoError(error) = error { error } else { io::Error::other(error) },
        )
    })
}
