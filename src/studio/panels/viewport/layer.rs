//! Moves, scales and turns the chosen clip with the mouse.

use imgui::Ui;

use super::camera::{Motion, change};
use super::frame_layout::{FrameLayout, on_screen, point};
use crate::scene::{Affine, Name, Param, Placement};
use crate::studio::desk::Desk;
use crate::studio::theme;
use crate::studio::widgets::Pen;

/// The chosen clip as it lies at the playhead.
pub(super) struct Layer {
    name: Name,
    /// Both are in widths of the frame, from its middle.
    screen_from_frame: Affine,
    frame_from_clip: Affine,
    height: f64,
}

impl Layer {
    pub fn chosen(desk: &Desk, layout: FrameLayout) -> Option<Self> {
        let (clip, size) = (desk.chosen_clip()?, desk.editor.project().canvas.size);
        let (mut placement, height) = (clip.placement, f64::from(size.height) / f64::from(size.width));
        for field in Placement::FIELDS {
            field.set(&mut placement, desk.editor.value(&Param::Placement(field).in_clip(&clip.name))?);
        }
        let screen_from_frame =
            layout.screen_from_canvas().after(Affine::similarity(size.width.into(), 0.0, [0.0; 2]));
        Some(Self {
            name: clip.name.clone(),
            screen_from_frame,
            frame_from_clip: placement.frame_from_clip(height),
            height,
        })
    }

    fn on_screen(&self, point: [f64; 2]) -> emath::Pos2 {
        on_screen(self.screen_from_frame.after(self.frame_from_clip).apply(point))
    }

    /// The last control is the picture.
    pub fn take_mouse(&self, ui: &Ui, desk: &mut Desk) {
        let middle = self.on_screen([0.0; 2]);
        let Some(Motion { pan, zoom, degrees, .. }) = Motion::of_mouse(ui, desk.scroll, middle) else {
            return;
        };
        let [from, to] =
            [middle, middle + pan].map(|spot| self.screen_from_frame.inverse().apply(point(spot)));
        let changes = [
            ("position.x", 1.0, to[0] - from[0]),
            ("position.y", 1.0, (to[1] - from[1]) / self.height),
            ("scale", zoom, 0.0),
            ("rotate", 1.0, degrees),
        ];
        let param = |path| {
            Some(Param::Placement(crate::scene::Field::find(Placement::FIELDS, path)?).in_clip(&self.name))
        };
        change(
            desk,
            "Move a layer",
            changes.into_iter().filter_map(|(path, factor, step)| Some((param(path)?, factor, step))),
        );
    }

    pub fn draw(&self, pen: Pen) {
        let corners = [[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]]
            .map(|[x, y]| self.on_screen([x, y * self.height]));
        pen.outline(&corners, theme::KEY, 1.2);
        pen.ring(self.on_screen([0.0; 2]), 4.0, theme::KEY);
    }
}
