//! The studio: a window in which a project is edited, previewed and exported.
//!
//! Panels read and change the [`desk::Desk`], and know nothing of each other. They change the project
//! only by a [`document::Edit`]. Whatever takes time is in `work`, on other threads.

mod action;
mod alone;
mod animating;
mod app;
mod autosave;
mod clipboard;
mod desk;
mod dialogs;
mod document;
mod file;
mod input;
mod isolation;
mod layout;
mod listening;
mod notices;
mod opening;
mod panels;
mod pictures;
mod placing;
mod probe;
mod resources;
mod scripting;
mod scroll;
mod settings;
mod takes;
mod theme;
mod transport;
mod tray;
mod widgets;
mod window;
mod work;

use std::path::PathBuf;

pub(crate) use settings::Settings;
pub(crate) use window::run;

use crate::render::Backend;

pub(crate) struct Options {
    pub file: Option<PathBuf>,
    pub backend: Backend,
    pub threads: Option<usize>,
    /// Takes the place of the system's display scale, and of the one in the settings.
    pub scale: Option<f64>,
}
