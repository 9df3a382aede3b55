//! How a picture is scaled to a frame of another shape.

use super::field::named;

named! {
    Fit {
        /// It is as wide as the frame.
        Width = "width",
        /// It is as high as the frame.
        Height = "height",
        /// All of it is in the frame.
        Inside = "inside",
        /// It covers the frame, and the rest is cut off.
        Fill = "fill",
    }
}

impl Fit {
    /// The scale, given those at which the picture is as wide as the frame and as high.
    pub fn scale(self, across: f64, down: f64) -> f64 {
        match self {
            Self::Width => across,
            Self::Height => down,
            Self::Inside => across.min(down),
            Self::Fill => across.max(down),
        }
    }
}
