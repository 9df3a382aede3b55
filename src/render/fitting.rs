//! Where the canvas lies in a frame of another shape.
//!
//! What the artist placed keeps its place and size on the canvas: scenes, layers, images and the reach of blurs. What
//! belongs to the edges goes by the frame: gradients, vignettes and other effects' coordinates.

use crate::scene::{Affine, Fit, Image, Placement, Size};

/// Lengths are in widths of the frame.
#[derive(Clone, Copy)]
pub(super) struct Fitting {
    /// The canvas's width and height.
    pub canvas: [f64; 2],
    frame_height: f64,
}

impl Fitting {
    /// With [`Fit::Width`] the canvas takes the frame's shape, as it does when a project is resized.
    pub fn new(canvas: Size, frame: Size, fit: Fit) -> Self {
        let [own, frame_height] = [canvas, frame].map(|size| f64::from(size.height) / f64::from(size.width));
        let width = fit.scale(1.0, frame_height / own);
        let is_reshaped = fit == Fit::Width || own == frame_height;
        Self { canvas: if is_reshaped { [1.0, frame_height] } else { [width, width * own] }, frame_height }
    }

    /// Whether the canvas and the frame are one.
    pub fn is_exact(self) -> bool {
        self.canvas == [1.0, self.frame_height]
    }

    pub fn frame_from_clip(self, placement: Placement) -> Affine {
        Placement { x: placement.x * self.canvas[0], ..placement }.frame_from_clip(self.canvas[1])
    }

    /// The width and height of what a clip shows, which holds both the canvas and the frame.
    pub fn bounds(self) -> [f64; 2] {
        [self.canvas[0].max(1.0), self.canvas[1].max(self.frame_height)]
    }

    /// Whether a clip in this place shows all that one in the usual place does.
    pub fn is_covered_by(self, frame_from_clip: Affine) -> bool {
        let [x, y] = self.bounds().map(|side| side / 2.0);
        let corners =
            [[x, y], [-x, y], [x, -y], [-x, -y]].map(|corner| frame_from_clip.inverse().apply(corner));
        corners.iter().all(|corner| corner[0].abs() <= x && corner[1].abs() <= y)
    }

    /// An image that fills the canvas grows until it fills the frame too.
    pub fn extent(self, image: &Image) -> [f64; 2] {
        let extent = image.extent(self.canvas[1] / self.canvas[0]).map(|side| side * self.canvas[0]);
        if image.fit == Fit::Fill { self.covering(extent) } else { extent }
    }

    /// The least enlargement of a rectangle that covers the frame.
    pub fn covering(self, [width, height]: [f64; 2]) -> [f64; 2] {
        let growth = Fit::Fill.scale(1.0 / width, self.frame_height / height);
        if growth > 1.0 + 1e-9 { [growth * width, growth * height] } else { [width, height] }
    }
}
