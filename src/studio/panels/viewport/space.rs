//! The mouse on a 3D flame: orbiting it, and choosing what is in focus.

use emath::Vec2;
use imgui::{MouseButton, Ui};

use super::camera::{ZOOM_PER_NOTCH, change};
use super::frame_layout::{FrameLayout, point};
use crate::review::point_seen_at;
use crate::scene::Param;
use crate::studio::desk::Desk;
use crate::studio::document::Edit;
use crate::studio::widgets::mouse;

const DEGREES_PER_POINT: f64 = 0.4;
const PERSPECTIVE_PER_NOTCH: f64 = 0.02;
/// In points, how near to a part of the flame a click must be.
const REACH: f64 = 24.0;

/// The last control is the picture.
pub(super) fn take_mouse(ui: &Ui, desk: &mut Desk, layout: FrameLayout, is_flat: bool) {
    let moved = Vec2::from(ui.io().mouse_delta);
    let [across, down] = [moved.x, moved.y].map(|points| DEGREES_PER_POINT * f64::from(points));
    let drags = |button| ui.is_item_active() && ui.is_mouse_dragging_with_threshold(button, 3.0);
    let steps = if drags(MouseButton::Left) {
        vec![("camera.yaw", across), ("camera.pitch", -down)]
    } else if drags(MouseButton::Right) {
        vec![("camera.bank", across)]
    } else if ui.is_item_hovered() {
        let notches = desk.scroll.zoom(ZOOM_PER_NOTCH).log(ZOOM_PER_NOTCH);
        vec![("camera.perspective", PERSPECTIVE_PER_NOTCH * notches)]
    } else {
        Vec::new()
    };
    change(
        desk,
        "Orbit the camera",
        steps.into_iter().map(|(path, step)| (Param::of_genome(path), 1.0, step)),
    );
    let is_still = ui.mouse_drag_delta_with_threshold(MouseButton::Left, 3.0) == [0.0; 2];
    if ui.is_item_hovered() && ui.is_item_deactivated() && ui.is_mouse_released(MouseButton::Left) && is_still
    {
        match is_flat {
            true => focus(ui, desk, layout),
            false => desk.notices.say("Switch to Flat to click on what is in focus."),
        }
    }
}

fn focus(ui: &Ui, desk: &mut Desk, layout: FrameLayout) {
    let genome = desk.editor.seen();
    let world_from_screen = layout.screen_from_canvas().after(genome.camera.canvas_from_world()).inverse();
    let reach = REACH * world_from_screen.determinant().abs().sqrt();
    let Some([x, y, depth]) = point_seen_at(&genome, world_from_screen.apply(point(mouse(ui))), reach) else {
        return desk.notices.say("Click on a part of the flame to focus on it.");
    };
    let lens = genome.camera.lens;
    let values = [("camera.focus", depth), ("camera.focus_x", x), ("camera.focus_y", y)];
    let values = values.into_iter().take(if lens.focus_curve > 0.0 { 3 } else { 1 });
    desk.edit(Edit::Values(
        "Focus".to_owned(),
        values.map(|(path, value)| (Param::of_genome(path), (value * 1e4).round() / 1e4)).collect(),
    ));
    let hint = if lens.depth_of_field == 0.0 { " Raise Depth of field, under Flame, to see it." } else { "" };
    desk.notices.say(format!("The focus is at a depth of {depth:.2}.{hint}"));
}
