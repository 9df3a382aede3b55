//! Panning, zooming and rotating with the mouse.

use emath::{Pos2, Vec2};
use imgui::{MouseButton, Ui};

use super::stage::point;
use crate::scene::{Affine, Param};
use crate::studio::document::Editor;
use crate::studio::widgets::mouse;

const ZOOM_PER_NOTCH: f64 = 1.12;

/// What the mouse has done to the picture since the last drawing.
pub(super) struct Motion {
    pub pan: Vec2,
    pub zoom: f64,
    pub degrees: f64,
    /// The point that zooming and rotating leave where it is.
    pub pivot: Pos2,
}

impl Motion {
    /// The last control is the picture, and `middle` is that of the frame.
    pub fn of_mouse(ui: &Ui, middle: Pos2) -> Option<Self> {
        let still = Self { pan: Vec2::ZERO, zoom: 1.0, degrees: 0.0, pivot: middle };
        let (moved, wheel) = (Vec2::from(ui.io().mouse_delta), ui.io().mouse_wheel);
        if ui.is_item_active() && !ui.is_item_activated() && moved != Vec2::ZERO {
            let turned = (mouse(ui) - middle).angle() - (mouse(ui) - moved - middle).angle();
            let degrees = emath::normalized_angle(turned).to_degrees().into();
            return Some(if ui.is_mouse_down(MouseButton::Right) {
                Self { degrees, ..still }
            } else {
                Self { pan: moved, ..still }
            });
        }
        (ui.is_item_hovered() && wheel != 0.0).then(|| Self {
            zoom: ZOOM_PER_NOTCH.powf(wheel.into()),
            pivot: mouse(ui),
            ..still
        })
    }

    /// Makes the picture follow the mouse, while the frame stays.
    pub fn move_camera(&self, editor: &mut Editor, screen_from_canvas: Affine) {
        let before = editor.seen().camera;
        let mut after = before;
        (after.scale, after.rotate) = (before.scale * self.zoom, before.rotate + self.degrees);
        let held = screen_from_canvas.after(before.canvas_from_world()).inverse().apply(point(self.pivot));
        let found =
            screen_from_canvas.after(after.canvas_from_world()).inverse().apply(point(self.pivot + self.pan));
        let changes = [
            ("camera.x", 1.0, held[0] - found[0]),
            ("camera.y", 1.0, held[1] - found[1]),
            ("camera.scale", self.zoom, 0.0),
            ("camera.rotate", 1.0, self.degrees),
        ];
        // Rotating about the middle moves it only by rounding.
        let changes = changes.into_iter().skip(if self.degrees == 0.0 { 0 } else { 2 });
        let values = changes.filter(|&(_, factor, step)| (factor, step) != (1.0, 0.0)).filter_map(
            |(path, factor, step)| {
                let param = Param::of_genome(path);
                editor.value(&param).map(|value| (param, value * factor + step))
            },
        );
        editor.set("Move the camera", &values.collect::<Vec<_>>());
    }
}
