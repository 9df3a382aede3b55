//! Menus, and those that a right click opens.

use imgui::{MouseButton, Ui};

use super::controls::{last, mark};
use crate::studio::probe;

/// Whether the right button has come up on the last control, and was not dragged.
pub(crate) fn is_right_clicked(ui: &Ui) -> bool {
    ui.is_item_hovered()
        && ui.is_mouse_released(MouseButton::Right)
        && ui.mouse_drag_delta_with_threshold(MouseButton::Right, 4.0) == [0.0; 2]
}

/// For the last control.
pub(crate) fn context_menu(ui: &Ui, name: &str, contents: impl FnOnce()) {
    if is_right_clicked(ui) {
        ui.open_popup(name);
    }
    ui.popup(name, contents);
}

pub(crate) fn submenu(ui: &Ui, name: &str, enabled: bool, contents: impl FnOnce()) {
    match ui.begin_menu_with_enabled(name, enabled) {
        Some(_menu) => contents(),
        None => probe::mark(format_args!("Menu {name}"), last(ui)),
    }
}

pub(crate) fn item(ui: &Ui, name: &str) -> bool {
    choice(ui, name, false)
}

/// An item that may be ticked.
pub(crate) fn choice(ui: &Ui, name: &str, is_ticked: bool) -> bool {
    let clicked = ui.menu_item_config(name).selected(is_ticked).build();
    mark(ui, format_args!("Item {name}"));
    clicked
}
