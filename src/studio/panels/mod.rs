//! The bars and the panels that dock, one to a file or folder.

mod breeder;
mod console;
mod dimension;
mod formulas;
mod gallery;
mod inspector;
mod menu;
mod status;
mod thumbnail;
mod timeline;
mod viewport;

pub(super) use breeder::breeder;
pub(super) use console::Console;
pub(super) use dimension::Measurer;
pub(super) use formulas::Formulas;
pub(super) use gallery::Gallery;
pub(super) use inspector::{
    Effects, FractalPanel, Inspector, Palette, clip, effect_preview, flame, motion, named_row, number_row,
    way_in,
};
use menu::action_button;
pub(super) use menu::menu;
pub(super) use status::status;
pub(super) use timeline::Timeline;
pub(super) use viewport::Viewport;
