//! The studio: a window in which a project is edited, previewed and exported.
//!
//! Panels read and change the [`desk::Desk`], and know nothing of each other. Every change to the project
//! goes through the [`document::Editor`]. Whatever takes time is in `work`, on other threads.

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
mod layout;
mod notices;
mod panels;
mod pictures;
mod probe;
mod scripting;
mod settings;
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
