//! Renders frames into files, and frames into GIFs and videos, on one machine or on a cluster.
//!
//! Every animation is first a sequence of images with a manifest. That is what a render resumes from, what
//! the tasks of a farm share, and what a movie is encoded from.

mod error;
pub(crate) mod farm;
mod footage;
mod frames;
mod gif;
mod images;
mod job;
mod manifest;
mod memory;
mod movie;
mod range;
mod sequence;
mod sound;
mod target;
mod video;
mod watch;
#[allow(dead_code)]
mod y4m;

pub(crate) use error::ExportError;
pub(crate) use footage::Footage;
pub(crate) use images::Depth;
pub(crate) use job::{Job, Options};
pub(crate) use memory::usual_budget;
pub(crate) use movie::Movie;
pub(crate) use range::FrameRange;
pub(crate) use target::Target;
pub(crate) use watch::{ExportStage, Watch};
#[allow(unused_imports)]
pub(crate) use {video::ffmpeg, y4m::Y4m};
