//! The few calls of Dear ImGui that its bindings leave out.

use imgui::{Ui, sys};

pub(crate) fn centre_next_window(ui: &Ui) {
    let [x, y] = ui.io().display_size.map(|side| side / 2.0);
    // SAFETY: a frame is open.
    unsafe { sys::igSetNextWindowPos(sys::ImVec2 { x, y }, 0, sys::ImVec2 { x: 0.5, y: 0.5 }) }
}

/// Cuts off what `draw` draws outside these corners.
pub(crate) fn clipped<T>(_: &Ui, [min, max]: [[f32; 2]; 2], draw: impl FnOnce() -> T) -> T {
    // SAFETY: a frame is open, and the rectangle that is pushed is popped.
    unsafe {
        sys::igPushClipRect(min.into(), max.into(), true);
        let outcome = draw();
        sys::igPopClipRect();
        outcome
    }
}

/// Whether a menu, a list of choices or a dialog is open.
pub(crate) fn any_popup_open(_: &Ui) -> bool {
    // SAFETY: a frame is open, and with this flag the name is not read.
    unsafe { sys::igIsPopupOpen_Str(c"".as_ptr(), sys::ImGuiPopupFlags_AnyPopup as i32) }
}

/// Whether there is input that it has been given and has not acted on yet.
pub(crate) fn has_queued_input(_: &imgui::Context) -> bool {
    // SAFETY: a context exists, and is the current one for as long as it does.
    unsafe { (*sys::igGetCurrentContext()).InputEventsQueue.Size > 0 }
}

/// Closes menus and lists of choices, but no dialog that waits for an answer.
pub(crate) fn close_menus(_: &Ui) {
    // SAFETY: a frame is open.
    unsafe { sys::igClosePopupsExceptModals() }
}

/// Draws over the text of the multi-line field that was just shown. It is a window, which this opens again.
pub(crate) fn within_field(_: &Ui, name: &std::ffi::CStr, contents: impl FnOnce()) {
    // SAFETY: `Ui` shows that a frame is open, and the window that is begun is ended whether or not it shows.
    unsafe {
        if sys::igBeginChild_Str(name.as_ptr(), sys::ImVec2::zero(), false, 0) {
            contents();
        }
        sys::igEndChild();
    }
}
