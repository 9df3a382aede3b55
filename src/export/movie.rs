//! A GIF or a video: one file with all of the frames.

use std::path::PathBuf;

use super::error::ExportError;
use super::farm::Receipt;
use super::footage::Footage;
use super::gif;
use super::images::Depth;
use super::range::FrameRange;
use super::video::Codec;
use super::watch::Watch;
use crate::formats::UnknownEnding;
use crate::render::RenderError;
use crate::scene::Size;
use crate::timeline::FrameRate;

/// Encoding holds a whole frame, in several forms.
const BYTES_PER_PIXEL: u64 = 32;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Movie {
    pub path: PathBuf,
    /// `None` for a GIF.
    codec: Option<Codec>,
}

impl Movie {
    pub fn new(path: PathBuf) -> Result<Self, UnknownEnding> {
        let codec = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("gif") => None,
            Some("mp4") => Some(Codec::H264),
            Some("mov") => Some(Codec::ProRes),
            Some("webm") => Some(Codec::Vp9),
            _ => return Err(UnknownEnding(".gif, .mp4, .mov or .webm")),
        };
        Ok(Self { path, codec })
    }

    pub fn holds_alpha(&self) -> bool {
        self.codec.is_some_and(Codec::holds_alpha)
    }

    /// The depth that its frames are worth having.
    pub(super) fn depth(&self) -> Depth {
        self.codec.map_or(Depth::Eight, Codec::depth)
    }

    /// Of `frames`, which pass at `rate`.
    pub fn frames_kept(&self, frames: FrameRange, rate: FrameRate) -> FrameRange {
        if self.codec.is_none() { gif::frames_kept(frames, rate) } else { frames }
    }

    /// Fails if such frames cannot be encoded, and warns of what the format cannot give.
    pub fn check(
        &self,
        size: Size,
        rate: FrameRate,
        transparent: bool,
        sounds: bool,
        memory: u64,
    ) -> Result<Vec<String>, ExportError> {
        let need = BYTES_PER_PIXEL * size.pixels() as u64;
        if need > memory {
            let cause = format!(
                "encoding {size} needs {} MiB, which is over the memory budget; images can be made in strips",
                need.div_ceil(1 << 20)
            );
            return Err(RenderError::TooLarge(cause).into());
        }
        let mut warnings =
            self.codec.map_or_else(|| Ok(gif::warnings(rate)), |codec| codec.check(size, sounds))?;
        if sounds && self.codec.is_none() {
            warnings.push("a GIF has no sound; .mp4, .mov and .webm have".to_owned());
        }
        if transparent && !self.holds_alpha() {
            warnings.push(
                "this format has no alpha channel, so the picture is opaque; .mov and .webm have one"
                    .to_owned(),
            );
        }
        Ok(warnings)
    }

    pub fn encode(&self, footage: &Footage, watch: &dyn Watch) -> Result<(), ExportError> {
        match self.codec {
            None => gif::write(&self.path, footage, watch)?,
            Some(codec) => codec.encode(&self.path, footage, watch)?,
        }
        Ok(Receipt::leave(footage, &self.path)?)
    }
}
