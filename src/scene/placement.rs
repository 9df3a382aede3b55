//! Where a clip lies in the frame, and how it is laid over what is beneath.

use super::affine::Affine;
use super::field::{Field, Limits, field, named};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Placement {
    pub opacity: f64,
    /// In widths of the frame, to the right.
    pub x: f64,
    /// In heights of the frame, downward.
    pub y: f64,
    pub scale: f64,
    /// Degrees clockwise.
    pub rotate: f64,
}

impl Placement {
    pub const USUAL: Self = Self { opacity: 1.0, x: 0.0, y: 0.0, scale: 1.0, rotate: 0.0 };

    #[rustfmt::skip]
    pub const FIELDS: &[Field<Self>] = &[
        field!("opacity", opacity, Limits::UNIT, Linear, [0.0, 1.0], "How much of the clip shows."),
        field!("position.x", x, Limits(-1000.0, 1000.0), Linear, [-0.5, 0.5], "Moves the clip to the right, in widths of the frame."),
        field!("position.y", y, Limits(-1000.0, 1000.0), Linear, [-0.5, 0.5], "Moves the clip down, in heights of the frame."),
        field!("scale", scale, Limits(0.0, 1000.0), Linear, [0.0, 2.0], "Enlarges the clip about its middle."),
        field!("rotate", rotate, Limits::ANY, Angle, [-180.0, 180.0], "Turns the clip clockwise, in degrees."),
    ];

    /// Both are in widths of a frame that is `height` of them high, from its middle.
    pub fn frame_from_clip(self, height: f64) -> Affine {
        Affine::similarity(self.scale, self.rotate, [self.x, self.y * height])
    }
}

named! {
    /// Each is an effect of that name in `shaders/compositing.formula`.
    Blend {
        Normal = "normal",
        Add = "add",
        Screen = "screen",
        Multiply = "multiply",
        Lighten = "lighten",
    }
}

named! {
    /// What of a mask lets the clip below it show.
    Mask {
        Brightness = "brightness",
        Alpha = "alpha",
        InverseBrightness = "inverse-brightness",
        InverseAlpha = "inverse-alpha",
    }
}
