//! The windows that come and go.

mod browser;
mod canvas;
mod commands;
mod cut_on_beats;
mod effects;
mod export;
mod help;
mod places;
mod problems;
mod prompts;
mod question;
mod takes;
mod typed_path;
mod variations;

pub(super) use browser::{Browser, Purpose};
pub(super) use canvas::CanvasDialog;
pub(super) use export::Export;
pub(super) use help::help;
pub(super) use problems::problems;
pub(super) use prompts::Prompts;
pub(super) use question::{Answer, ask};
pub(super) use takes::takes;
