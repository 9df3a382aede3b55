//! How a canvas shows what is round the viewer, for domes and 360° video.

use std::f64::consts::{PI, TAU};

use super::canvas::Size;
use super::field::{Limits, named};
use super::genome::Genome;

named! {
    ProjectionKind {
        Flat = "flat",
        Fisheye = "fisheye",
        Equirectangular = "equirectangular",
    }
}

impl ProjectionKind {
    /// The usual frame for it that is as high as `size`: square for a fisheye, and 2:1 for 360°.
    pub fn usual_size(self, size: Size) -> Size {
        let height = f64::from(size.height);
        match self {
            Self::Flat => size,
            Self::Fisheye => Size::nearest(height, height),
            Self::Equirectangular => {
                let height = height.min((Size::SIDE.1 / 2.0).floor());
                Size::nearest(2.0 * height, height)
            }
        }
    }
}

/// The circle that fits in the flat canvas becomes the half of the sphere that is ahead.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Projection {
    pub kind: ProjectionKind,
    /// Degrees across a fisheye's circle.
    pub field_of_view: f64,
    /// Degrees by which the middle of the flat picture is moved down.
    pub tilt: f64,
    /// Whether a flame with a perspective is seen at its true angles. Otherwise it is magnified as its flat picture is.
    pub true_angles: bool,
}

impl Projection {
    pub const FLAT: Self =
        Self { kind: ProjectionKind::Flat, field_of_view: 180.0, tilt: 0.0, true_angles: false };
    pub const FIELD_OF_VIEW: Limits = Limits(30.0, 270.0);
    pub const TILT: Limits = Limits(-180.0, 180.0);

    pub fn is_flat(self) -> bool {
        self.kind == ProjectionKind::Flat
    }

    /// Across and down, in the middle of a picture of this size. `None` if it is flat.
    pub fn pixels_per_radian(self, size: Size) -> Option<[f64; 2]> {
        let [width, height] = [size.width, size.height].map(f64::from);
        match self.kind {
            ProjectionKind::Flat => None,
            ProjectionKind::Fisheye => Some([width.min(height) / self.field_of_view.to_radians(); 2]),
            ProjectionKind::Equirectangular => Some([width / TAU, height / PI]),
        }
    }

    /// How many times larger the middle of the genome's picture is than on the flat canvas.
    pub fn magnification(self, genome: &Genome, canvas: Size) -> f64 {
        let hemisphere = f64::from(canvas.width.min(canvas.height));
        self.pixels_per_radian(canvas).map_or(1.0, |[across, down]| {
            4.0 * (across * down).sqrt() / hemisphere * self.camera_scale(genome, hemisphere)
                / genome.camera.scale
        })
    }

    /// Whether the genome is seen at its true angles, whatever its camera's scale.
    pub fn has_true_angles(self, genome: &Genome) -> bool {
        !self.is_flat()
            && self.true_angles
            && genome.scene.is_flame()
            && genome.camera.lens.perspective != 0.0
    }

    /// The scale of the genome's camera in effect, where the half that is ahead is so many pixels across the canvas.
    pub fn camera_scale(self, genome: &Genome, hemisphere: f64) -> f64 {
        match self.has_true_angles(genome) {
            // The lens puts what is at right angles to the line of sight 2 / perspective from the middle.
            true => hemisphere * genome.camera.lens.perspective.abs() / 4.0,
            false => genome.camera.scale,
        }
    }
}
