//! The controls that the panels are made of.

mod controls;
mod entry;
mod menus;
mod number;
mod pen;
mod raw;
mod tiles;

pub(super) use controls::*;
pub(super) use entry::{TimeUnits, is_typing_number, take_refusal};
pub(super) use menus::{choice, context_menu, is_right_clicked, item, submenu};
pub(super) use number::Number;
pub(super) use pen::Pen;
pub(super) use raw::{
    any_popup_open, centre_next_window, close_menus, has_queued_input, is_asking, keeping_keyboard,
    leave_field,
};
pub(super) use tiles::Tiles;
