//! All that takes time. It runs on other threads, and wakes the window when there is something to show.

mod checker;
mod preview;
mod task;
mod thumbnails;

pub(super) use checker::Checker;
pub(super) use preview::{Preview, Shot};
pub(super) use task::{Link, Task, Waker};
pub(super) use thumbnails::Thumbnails;
