//! Renders a range of frames into files.

mod gif;
mod images;
mod job;
mod target;

pub(crate) use job::{ExportError, Job};
pub(crate) use target::{FrameRange, Target};
