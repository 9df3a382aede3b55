//! Panning, zooming and rotating with the mouse.

use emath::{Pos2, Vec2};
use imgui::{MouseButton, Ui};

use super::frame_layout::{on_screen, point};
use crate::scene::{Affine, Param, Projection};
use crate::studio::desk::Desk;
use crate::studio::document::{Edit, GenomeEdit};
use crate::studio::scroll::Scroll;
use crate::studio::widgets::mouse;

pub(super) const ZOOM_PER_NOTCH: f64 = 1.12;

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
    pub fn of_mouse(ui: &Ui, scroll: Scroll, middle: Pos2) -> Option<Self> {
        let still = Self { pan: Vec2::ZERO, zoom: 1.0, degrees: 0.0, pivot: middle };
        let moved = Vec2::from(ui.io().mouse_delta);
        if ui.is_item_active() && !ui.is_item_activated() && moved != Vec2::ZERO {
            let turned = (mouse(ui) - middle).angle() - (mouse(ui) - moved - middle).angle();
            let degrees = emath::normalized_angle(turned).to_degrees().into();
            return Some(if ui.is_mouse_down(MouseButton::Right) {
                Self { degrees, ..still }
            } else {
                Self { pan: moved, ..still }
            });
        }
        (ui.is_item_hovered() && !scroll.is_still()).then(|| Self {
            pan: Vec2::new(scroll.pan, 0.0),
            zoom: scroll.zoom(ZOOM_PER_NOTCH),
            pivot: mouse(ui),
            ..still
        })
    }

    /// Makes the picture follow the mouse, while the frame stays.
    /// In a projection, only the middle of the picture does.
    pub fn move_camera(mut self, desk: &mut Desk, mut screen_from_canvas: Affine, projection: Projection) {
        let seen = desk.editor.seen();
        if !projection.is_flat() {
            let magnification = projection.magnification(&seen, desk.editor.project().canvas.size);
            screen_from_canvas = screen_from_canvas.after(Affine::similarity(magnification, 0.0, [0.0; 2]));
            self.pivot = on_screen(screen_from_canvas.apply([0.0; 2]));
        }
        if seen.fractal().is_some() {
            let mut after = seen.clone();
            after.camera.zoom = seen.camera.zoom * self.zoom;
            after.camera.rotate = seen.camera.rotate + self.degrees;
            let [held, found] =
                [(&seen, self.pivot), (&after, self.pivot + self.pan)].map(|(genome, spot)| {
                    genome.offset_from_canvas().after(screen_from_canvas.inverse()).apply(point(spot))
                });
            return aim(
                desk,
                "Move the camera",
                [held[0] - found[0], held[1] - found[1]],
                self.zoom,
                self.degrees,
            );
        }
        let before = seen.camera;
        let mut after = before;
        after.scale = before.scale * self.zoom;
        after.rotate = before.rotate + self.degrees;
        let held = screen_from_canvas.after(before.canvas_from_world()).inverse().apply(point(self.pivot));
        let found =
            screen_from_canvas.after(after.canvas_from_world()).inverse().apply(point(self.pivot + self.pan));
        let changes = [
            ("camera.x", 1.0, held[0] - found[0]),
            ("camera.y", 1.0, held[1] - found[1]),
            (if projection.has_true_angles(&seen) { "camera.zoom" } else { "camera.scale" }, self.zoom, 0.0),
            ("camera.rotate", 1.0, self.degrees),
        ];
        // Rotating about the middle moves it only by rounding.
        let changes = changes.into_iter().skip(if self.degrees == 0.0 { 0 } else { 2 });
        change(
            desk,
            "Move the camera",
            changes.map(|(path, factor, step)| (Param::of_genome(path), factor, step)),
        );
    }
}

/// Multiplies each parameter by a factor, and adds a step to it.
pub(super) fn change(desk: &mut Desk, label: &str, changes: impl Iterator<Item = (Param, f64, f64)>) {
    let changes = changes.filter(|&(_, factor, step)| (factor, step) != (1.0, 0.0));
    let values: Vec<_> = changes
        .filter_map(|(param, factor, step)| {
            desk.editor.value(&param).map(|value| (param, value * factor + step))
        })
        .collect();
    if !values.is_empty() {
        desk.edit(Edit::Values(label.to_owned(), values));
    }
}

/// Moves a formula fractal's camera by an offset that may be far too small for its x and y alone.
pub(super) fn aim(desk: &mut Desk, label: &'static str, offset: [f64; 2], zoom: f64, degrees: f64) {
    let [x, y, magnify, rotate] =
        ["camera.x", "camera.y", "camera.zoom", "camera.rotate"].map(Param::of_genome);
    let is_tracked = [&x, &y].iter().any(|param| desk.editor.project().has_track(param));
    let changes = [(magnify, zoom, 0.0), (rotate, 1.0, degrees), (x, 1.0, offset[0]), (y, 1.0, offset[1])];
    change(desk, label, changes.into_iter().take(if is_tracked { 4 } else { 2 }));
    if !is_tracked && offset != [0.0; 2] {
        let mut genome = desk.editor.genome().clone();
        genome.camera.zoom = desk.editor.seen().camera.zoom;
        desk.edit(GenomeEdit::Centre(label, genome.point_at(offset)));
    }
}
