//! A projection as it lies on a grid of pixels or cells.
//!
//! Scenes, layers and effects are laid out on a plane, as they are in a flat picture. `shaders/projection.formula` takes
//! that plane to the grid: a flame's samples go forward through it, and all that is drawn pixel by pixel goes back.

use std::f64::consts::{PI, TAU};

use crate::formula::{Graph, Mapping, Tape};
use crate::scene::{Affine, Genome, Projection, ProjectionKind, Size};

/// A sample round a flame's eye may count for this many times more than others. Past that, the picture fades.
const MOST_SPREAD: f64 = 8.0;

#[derive(Clone, Copy)]
pub(super) struct Warp {
    pub mapping: Mapping,
    pub projection: Projection,
    /// Pixels for each radian, across and down.
    per_radian: [f64; 2],
    pub middle: [f64; 2],
    /// The frame's shorter side in its widths, which is what covers the half of the sphere that is ahead.
    pub hemisphere: f64,
}

impl Warp {
    /// For a picture of a canvas. `None` if the projection is flat.
    pub fn new(projection: Projection, canvas: Size, picture: Size) -> Option<Self> {
        let [width, height] = [picture.width, picture.height].map(f64::from);
        let per_radian = projection.pixels_per_radian(picture)?;
        let is_fisheye = projection.kind == ProjectionKind::Fisheye;
        let mapping = if is_fisheye { Mapping::Fisheye } else { Mapping::Equirectangular };
        let hemisphere = (f64::from(canvas.height) / f64::from(canvas.width)).min(1.0);
        Some(Self { mapping, projection, per_radian, middle: [width / 2.0, height / 2.0], hemisphere })
    }

    /// Whether the left and right edges join.
    pub fn wraps(self) -> bool {
        self.mapping == Mapping::Equirectangular
    }

    /// The pixels of the plane across the frame.
    pub fn frame_width(self) -> f64 {
        2.0 * self.diameter() / self.hemisphere
    }

    /// Of the sphere, in pixels.
    fn diameter(self) -> f64 {
        2.0 * (self.per_radian[0] * self.per_radian[1]).sqrt()
    }

    /// The columns and rows of the whole sphere, if it wraps.
    pub fn sphere(self) -> [usize; 2] {
        [TAU * self.per_radian[0], PI * self.per_radian[1]].map(|side| side.round() as usize)
    }

    /// On a grid with so many cells along each side of a pixel.
    pub fn on_cells(self, supersample: usize, middle: [f64; 2]) -> Self {
        Self { per_radian: self.per_radian.map(|pixels| pixels * supersample as f64), middle, ..self }
    }

    pub fn shifted(self, [right, down]: [f64; 2]) -> Self {
        Self { middle: [self.middle[0] + right, self.middle[1] + down], ..self }
    }

    /// In the order of [`Mapping::NUMBERS`].
    pub fn numbers(self) -> [f64; 5] {
        let ([across, down], [x, y]) = (self.per_radian, self.middle);
        [across, down, x, y, self.projection.tilt.to_radians()]
    }

    /// The most that one of a flame's samples counts for.
    pub fn most_weight(self, genome: &Genome, plane_from_world: Affine) -> f64 {
        // A little past the rim, where filters still reach.
        let rim = 0.525 * self.projection.field_of_view.to_radians();
        let stretch = if self.wraps() { 1.0 } else { rim / rim.sin() };
        let true_scale = self.diameter() * genome.camera.lens.perspective / 2.0;
        let spread = (true_scale.powi(2) / plane_from_world.determinant()).powi(2);
        // A layer that is off the middle spreads one side further.
        stretch * (2.0 * spread).clamp(1.0, MOST_SPREAD)
    }

    /// From a column and row to the place in the plane. Its uniforms are the [`Self::numbers`].
    pub fn inverse(self) -> Tape {
        let mut graph = Graph::default();
        let pixel = [graph.input(), graph.input()];
        let numbers = Mapping::NUMBERS.map(|name| (name, graph.uniform()));
        let place = self.mapping.lower("unprojected", &pixel, &mut graph, &numbers);
        Tape::new(graph, &place[..2])
    }
}
