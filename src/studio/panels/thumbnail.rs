//! What the pictures of the gallery and the breeder have in common: they are dragged, and they have a menu.

use imgui::{DragDropFlags, MouseButton, Ui};

use super::gallery::ASPECT;
use crate::scene::Size;
use crate::studio::desk::{Desk, Leave};
use crate::studio::document::Landing;
use crate::studio::pictures::Picture;
use crate::studio::placing::Thumbnail;
use crate::studio::widgets::{Tiles, item, last};

/// The last control is the thumbnail.
pub(super) fn drag_source(ui: &Ui, thumbnail: Thumbnail, picture: impl FnOnce(Size) -> Option<Picture>) {
    if ui.is_mouse_down(MouseButton::Left)
        && let Some(_dragging) = ui.drag_drop_source_config(Thumbnail::PAYLOAD).begin_payload(thumbnail)
    {
        ui.dummy([96.0, 96.0 * ASPECT]);
        Tiles::draw(ui, last(ui), picture);
    }
}

/// One that is over the last control, and whether it has been let go.
pub(super) fn dropped_thumbnail(ui: &Ui) -> Option<(Thumbnail, bool)> {
    let flags = DragDropFlags::ACCEPT_BEFORE_DELIVERY | DragDropFlags::ACCEPT_NO_DRAW_DEFAULT_RECT;
    let payload = ui.drag_drop_target()?.accept_payload::<Thumbnail, _>(Thumbnail::PAYLOAD, flags)?.ok()?;
    Some((payload.data, payload.delivery))
}

pub(super) fn add_to_loop(desk: &mut Desk, thumbnail: Thumbnail) {
    let stills = desk.scenes(thumbnail).into_iter().map(|(_, scene)| scene.first_picture()).collect();
    desk.add_to_loop(stills);
}

pub(super) fn menu(ui: &Ui, desk: &mut Desk, thumbnail: Thumbnail) {
    if item(ui, "Add to loop") {
        add_to_loop(desk, thumbnail);
    }
    for (name, landing) in [("Add as a clip", Landing::End), ("Add as a layer", Landing::Layer)] {
        if item(ui, name) {
            let sources = desk.clip_sources(thumbnail);
            desk.add_clips(sources, landing);
        }
    }
    if !desk.editor.timeline().is_blank() && item(ui, "Key here") {
        desk.put_key(thumbnail, desk.editor.time());
    }
    ui.separator();
    if item(ui, "Copy")
        && let Some((_, scene)) = desk.scenes(thumbnail).pop()
    {
        desk.copy_still(ui, &scene.first_picture());
    }
    if item(ui, "Open by itself") {
        desk.leaving = Some(match thumbnail {
            Thumbnail::Candidate(number) => Leave::Candidate(number),
            Thumbnail::Example(example) => Leave::Example(example),
        });
    }
}
