//! The camera: how space is flattened, and which part of the plane is shown.

use super::affine::Affine;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Camera {
    /// The point in the middle of the picture. y grows downward.
    pub x: f64,
    pub y: f64,
    /// Pixels for each unit, at the canvas's own size.
    pub scale: f64,
    /// A magnification on top of `scale` that also raises the sample count, to keep the grain.
    pub zoom: f64,
    /// Degrees by which the picture turns clockwise.
    pub rotate: f64,
    pub lens: Lens,
}

/// What takes space to the plane. `shaders/lens.formula` gives the meaning of each number.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Lens {
    pub pitch: f64,
    pub yaw: f64,
    pub bank: f64,
    pub roll: f64,
    pub perspective: f64,
    pub height: f64,
    pub shift_x: f64,
    pub shift_y: f64,
    pub shift_z: f64,
    pub depth_of_field: f64,
    pub focus: f64,
    pub focus_near: f64,
    pub focus_x: f64,
    pub focus_y: f64,
    pub focus_radius: f64,
    pub focus_curve: f64,
    pub blur_middle: f64,
    pub blur_x: f64,
    pub blur_y: f64,
    pub depth_fade: f64,
    pub fade_start: f64,
    pub fade_red: f64,
    pub fade_green: f64,
    pub fade_blue: f64,
}

impl Camera {
    /// Pixels for each unit.
    pub fn magnification(self) -> f64 {
        self.scale * self.zoom
    }

    /// To pixels from the middle of the canvas, at its own size.
    pub fn canvas_from_world(self) -> Affine {
        let to_middle = Affine::similarity(1.0, 0.0, [-self.x, -self.y]);
        Affine::similarity(self.magnification(), self.rotate, [0.0; 2]).after(to_middle)
    }
}

impl Lens {
    /// Whether it only drops z.
    pub fn is_flat(&self) -> bool {
        let Self { pitch, yaw, bank, roll, perspective, shift_x, shift_y, shift_z, .. } = *self;
        [pitch, yaw, bank, roll, perspective, shift_x, shift_y, shift_z, self.depth_of_field, self.depth_fade]
            == [0.0; 10]
    }
}
