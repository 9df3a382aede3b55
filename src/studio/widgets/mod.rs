//! The controls that the panels are made of.

mod controls;
mod number;
mod pen;
mod raw;
mod tiles;

pub(super) use controls::*;
pub(super) use number::{Number, is_typing_number};
pub(super) use pen::Pen;
pub(super) use raw::{any_popup_open, centre_next_window, close_menus, has_queued_input};
pub(super) use tiles::Tiles;
