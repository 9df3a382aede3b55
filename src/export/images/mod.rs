//! Writes a frame as an image file, a strip at a time, so that the whole of it is never in memory.

mod bmp;
mod exr;
mod jpeg;
pub(super) mod png;

use std::fs::File;
use std::io;
use std::path::Path;

pub(super) use self::exr::from_linear;
use super::error::ExportError;
use crate::formats::write_atomically;
use crate::output::{Depth, ImageKind};
use crate::render::{Frame, RenderError, level};
use crate::scene::Size;
use crate::timeline::Project;

#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub size: Size,
    pub depth: Depth,
    pub alpha: bool,
}

/// A frame's strips from the top.
type Strips<'a> = &'a mut dyn Iterator<Item = io::Result<Frame>>;

impl ImageKind {
    pub(super) const USUAL_JPEG_QUALITY: f64 = 92.0;

    /// `genome` gives the frame as a still, for a format that carries one.
    pub(super) fn write(
        self,
        path: &Path,
        layout: Layout,
        jpeg_quality: Option<u8>,
        strips: &mut dyn Iterator<Item = Result<Frame, RenderError>>,
        genome: &dyn Fn() -> Option<Project>,
    ) -> Result<(), ExportError> {
        // The writers know only of errors of input and output, so the renderer's is kept aside.
        let mut failure = None;
        let mut strips =
            strips.map(|strip| strip.map_err(|error| io::Error::other(failure.insert(error).to_string())));
        let written = write_atomically(path, |out| match self {
            Self::Png => png::write(out, layout, &mut strips, genome().as_ref()),
            Self::Bmp => bmp::write(out, layout, &mut strips),
            Self::Exr => exr::write(out, layout, &mut strips),
            Self::Jpeg => {
                jpeg::write(out, layout, &mut strips, jpeg_quality.unwrap_or(Self::USUAL_JPEG_QUALITY as u8))
            }
        });
        failure.map_or(written.map_err(Into::into), |error| Err(error.into()))
    }

    /// Whether the file has all that its own structure promises.
    pub(super) fn is_whole(self, path: &Path) -> bool {
        let check = match self {
            Self::Png => png::is_whole,
            Self::Bmp => bmp::is_whole,
            Self::Exr => exr::is_whole,
            Self::Jpeg => jpeg::is_whole,
        };
        File::open(path).and_then(check).unwrap_or(false)
    }
}

impl Layout {
    /// Replaces `bytes` with the pixels as a PNG has them: with straight alpha, and the high byte first.
    pub fn pack(self, pixels: &[[f32; 4]], bytes: &mut Vec<u8>) {
        match (self.depth, self.alpha) {
            (Depth::Eight, false) => fill(bytes, pixels, |[red, green, blue, _]| {
                [red, green, blue].map(|value| level(value, 255) as u8)
            }),
            (Depth::Eight, true) => {
                fill(bytes, pixels, |pixel| straight(pixel, 255).map(|level| level as u8))
            }
            (Depth::Sixteen, false) => fill(bytes, pixels, |[red, green, blue, _]| {
                [red, green, blue].map(|value| level(value, u16::MAX).to_be())
            }),
            (Depth::Sixteen, true) => fill(bytes, pixels, |pixel| straight(pixel, u16::MAX).map(u16::to_be)),
        }
    }

    /// Gives each pixel of such bytes, with straight alpha and from 0 to 1.
    pub fn unpack(self, bytes: &[u8], mut take: impl FnMut([f32; 4])) {
        let narrow = |level: u8| f32::from(level) * (1.0 / 255.0);
        let wide = |level: [u8; 2]| f32::from(u16::from_be_bytes(level)) * (1.0 / 65_535.0);
        let opaque = |[red, green, blue]: [f32; 3]| [red, green, blue, 1.0];
        let pairs = bytes.as_chunks().0;
        match (self.depth, self.alpha) {
            (Depth::Eight, false) => bytes.as_chunks().0.iter().for_each(|own| take(opaque(own.map(narrow)))),
            (Depth::Eight, true) => bytes.as_chunks().0.iter().for_each(|own| take(own.map(narrow))),
            (Depth::Sixteen, false) => pairs.as_chunks().0.iter().for_each(|own| take(opaque(own.map(wide)))),
            (Depth::Sixteen, true) => pairs.as_chunks().0.iter().for_each(|own| take(own.map(wide))),
        }
    }
}

fn fill<T: bytemuck::Pod>(bytes: &mut Vec<u8>, pixels: &[[f32; 4]], pack: impl Fn([f32; 4]) -> T) {
    bytes.resize(pixels.len() * size_of::<T>(), 0);
    for (place, &pixel) in bytes.chunks_exact_mut(size_of::<T>()).zip(pixels) {
        place.copy_from_slice(bytemuck::bytes_of(&pack(pixel)));
    }
}

/// The levels are divided, not the values, so that laying the pixel over black gives the opaque one's levels.
fn straight(pixel: [f32; 4], top: u16) -> [u16; 4] {
    let [red, green, blue, alpha] = pixel.map(|value| u32::from(level(value, top)));
    let divided =
        |level: u32| (level.min(alpha) * u32::from(top) + alpha / 2).checked_div(alpha).unwrap_or(0) as u16;
    [divided(red), divided(green), divided(blue), alpha as u16]
}

/// A pixel of a PNG or BMP as a frame has it.
pub(super) fn from_straight([red, green, blue, alpha]: [f32; 4]) -> [f32; 4] {
    [red * alpha, green * alpha, blue * alpha, alpha]
}
