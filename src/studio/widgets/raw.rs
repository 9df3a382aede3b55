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

/// Whether a dialog is waiting for an answer.
pub(crate) fn is_asking(_: &Ui) -> bool {
    // SAFETY: a frame is open, and the pointer is not followed.
    unsafe { !sys::igGetTopMostPopupModal().is_null() }
}

/// Takes the keyboard or the mouse from the control that has it.
pub(crate) fn leave_field(_: &Ui) {
    // SAFETY: a frame is open.
    unsafe { sys::igClearActiveID() }
}

/// The text that a dragged number had when it was clicked to be typed in, for as long as that lasts.
pub(super) fn text_before_typing(_: &Ui, label: &str) -> Option<String> {
    let text = label.as_bytes().as_ptr_range();
    // SAFETY: a frame is open, and the label is read between its ends. A field that is being typed in has a
    // state, whose first text ends in a zero.
    unsafe {
        let id = sys::igGetID_StrStr(text.start.cast(), text.end.cast());
        let state = sys::igGetInputTextState(id).as_ref().filter(|_| sys::igTempInputIsActive(id))?;
        Some(std::ffi::CStr::from_ptr(state.InitialTextA.Data).to_string_lossy().into_owned())
    }
}

/// The fields that `show` shows keep the keyboard when Enter is pressed.
pub(crate) fn keeping_keyboard<T>(_: &Ui, show: impl FnOnce() -> T) -> T {
    // SAFETY: a context exists, and no reference to its settings is held across either write.
    let set = |keep| unsafe { (*sys::igGetIO()).ConfigInputTextEnterKeepActive = keep };
    set(true);
    let outcome = show();
    set(false);
    outcome
}
