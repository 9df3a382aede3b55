//! All that can be chosen for an export, apart from its file.

use super::encoding::{Depth, Encoding};
use super::range::FrameRange;
use crate::scene::{Canvas, Fit, Limits, ProjectionKind, Size};

/// What is not given is as the project has it, or the format's usual.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Choices {
    pub frames: Option<FrameRange>,
    /// Another rate for the same frames.
    pub fps: Option<f64>,
    pub size: Option<Size>,
    pub fit: Option<Fit>,
    pub projection: Option<ProjectionKind>,
    pub quality: Option<f64>,
    pub denoise: Option<bool>,
    pub seed: Option<u64>,
    pub transparent: bool,
    pub depth: Option<Depth>,
    pub encoding: Encoding,
}

impl Choices {
    /// The seeds that a float holds exactly, as in a project or a script.
    pub const SEED: Limits = Limits(0.0, 9e15);

    /// The width and the height of a size that is written as `1280x720`.
    pub fn sides(text: &str) -> Option<[f64; 2]> {
        let (width, height) = text.split_once(['x', 'X', '×'])?;
        Some([width.trim().parse().ok()?, height.trim().parse().ok()?])
    }

    /// Another projection than the canvas's has its own usual shape.
    pub fn size_for(self, canvas: Canvas) -> Size {
        let other = self.projection.filter(|&kind| kind != canvas.projection.kind);
        self.size.unwrap_or(other.map_or(canvas.size, |kind| kind.usual_size(canvas.size)))
    }

    /// With those of `base` where it has none.
    pub fn or(self, base: Self) -> Self {
        Self {
            frames: self.frames.or(base.frames),
            fps: self.fps.or(base.fps),
            size: self.size.or(base.size),
            fit: self.fit.or(base.fit),
            projection: self.projection.or(base.projection),
            quality: self.quality.or(base.quality),
            denoise: self.denoise.or(base.denoise),
            seed: self.seed.or(base.seed),
            transparent: self.transparent || base.transparent,
            depth: self.depth.or(base.depth),
            encoding: Encoding {
                codec: self.encoding.codec.or(base.encoding.codec),
                quality: self.encoding.quality.or(base.encoding.quality),
                max_size: self.encoding.max_size.or(base.encoding.max_size),
            },
        }
    }
}
