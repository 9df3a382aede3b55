//! Renders a range of frames into files.

mod gif;
mod images;
mod job;
mod target;

pub(crate) use job::Job;
pub(crate) use target::{FrameRange, Target};
