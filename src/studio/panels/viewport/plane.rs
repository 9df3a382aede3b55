//! Where a scene's plane lies on the screen, and the figures that scripts draw on it.

use emath::{Align2, Pos2, vec2};

use super::frame_layout::{FrameLayout, on_screen, point};
use crate::scene::{Affine, Exact, Genome};
use crate::script::Figure;
use crate::studio::theme;
use crate::studio::widgets::Pen;

/// Points go by their offsets from the centre, which stay exact in a deep zoom.
pub(super) struct Plane<'a> {
    pub genome: &'a Genome,
    offset_from_screen: Affine,
    screen_from_offset: Affine,
}

impl<'a> Plane<'a> {
    pub fn new(genome: &'a Genome, layout: FrameLayout) -> Self {
        let offset_from_screen = genome.offset_from_canvas().after(layout.screen_from_canvas().inverse());
        Self { genome, offset_from_screen, screen_from_offset: offset_from_screen.inverse() }
    }

    pub fn offset(&self, spot: Pos2) -> [f64; 2] {
        self.offset_from_screen.apply(point(spot))
    }

    pub fn under(&self, spot: Pos2) -> [Exact; 2] {
        self.genome.point_at(self.offset(spot))
    }

    pub fn spot(&self, point: &[Exact; 2]) -> Pos2 {
        on_screen(self.screen_from_offset.apply(self.genome.offset_of(point)))
    }

    pub fn rough_spot(&self, [x, y]: [f64; 2]) -> Pos2 {
        on_screen(self.screen_from_offset.apply([x - self.genome.camera.x, y - self.genome.camera.y]))
    }

    pub fn draw(&self, pen: Pen, figure: &Figure) {
        match figure {
            Figure::Circle(centre, radius) => {
                let radius = (radius * self.screen_from_offset.determinant().abs().sqrt()).min(1e6) as f32;
                let (centre, turns) =
                    (self.spot(centre), (0..=96).map(|step| step as f32 / 96.0 * std::f32::consts::TAU));
                stroke(
                    pen,
                    turns.map(|angle| centre + radius * vec2(angle.cos(), angle.sin())).collect(),
                    theme::TEXT,
                );
            }
            Figure::Line(ends) => stroke(pen, ends.iter().map(|end| self.spot(end)).collect(), theme::TEXT),
            Figure::Label(at, text) => pen.caption(self.spot(at), Align2::LEFT_BOTTOM, text),
        }
    }
}

/// With a dark edge, so that it shows on any picture.
pub(super) fn stroke(pen: Pen, points: Vec<Pos2>, color: theme::Color) {
    for (color, thickness) in [(theme::faded(theme::VOID, 0.55), 3.4), (color, 1.4)] {
        points.windows(2).for_each(|ends| pen.line(ends[0], ends[1], color, thickness));
    }
}
