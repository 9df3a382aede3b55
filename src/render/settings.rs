//! What a render may choose, apart from the project.

use crate::scene::{Affine, Fit, Size};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Settings {
    /// Another size than the canvas's.
    pub size: Option<Size>,
    /// How the canvas lies in a size of another shape. A `view` says so for itself.
    pub fit: Fit,
    pub quality: Option<f64>,
    /// The denoiser at full strength or off, whatever the genome has.
    pub denoise: Option<bool>,
    pub seed: u64,
    pub transparent: bool,
    /// Whether the frame is left in linear light, and not encoded as sRGB.
    pub linear: bool,
    /// For a thumbnail: no motion blur, supersampling or denoising, flowing grain, and blurs that shrink with the size.
    pub draft: bool,
    /// Another part of the plane than the canvas's own.
    pub view: Option<View>,
}

/// Where the canvas lies in a picture that shows more or less than it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct View {
    /// Pixels of the picture for each of the canvas's.
    pub scale: f64,
    /// Degrees clockwise.
    pub rotate: f64,
    /// Pixels from the picture's middle to the canvas's.
    pub offset: [f64; 2],
    /// Whether it shows the plane as it is, even if the canvas has a projection.
    pub is_flat: bool,
}

impl View {
    /// Both are measured from their middles.
    pub fn picture_from_canvas(self) -> Affine {
        Affine::similarity(self.scale, self.rotate, self.offset)
    }
}
