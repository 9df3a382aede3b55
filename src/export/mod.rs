//! Renders frames into files, and frames into animated images and videos, on one machine or on a cluster.
//!
//! Every animation is first a sequence of images with a manifest. That is what a render resumes from, what
//! the tasks of a farm share, and what a movie is encoded from. Only frames for a pipe go straight out.

mod apng;
mod coarsening;
mod encoder;
mod error;
mod estimate;
pub(crate) mod farm;
mod ffmpeg;
mod footage;
mod frames;
mod gif;
mod images;
mod input;
mod job;
mod manifest;
mod memory;
mod movie;
mod padding;
mod queue;
mod sequence;
mod size_limit;
mod sound;
mod stream;
mod target;
mod timing;
mod video;
mod watch;
mod webp;
mod y4m;

pub(crate) use encoder::{Encoder, MovieSpec};
pub(crate) use error::ExportError;
pub(crate) use estimate::Estimate;
#[cfg(windows)]
pub(crate) use ffmpeg::creation_flags;
pub(crate) use ffmpeg::ffmpeg;
pub(crate) use footage::Footage;
pub(crate) use job::{Job, Options};
pub(crate) use memory::usual_budget;
pub(crate) use movie::Movie;
pub(crate) use size_limit::Reductions;
pub(crate) use target::Target;
pub(crate) use watch::{ExportStage, Watch};
pub(crate) use y4m::Y4m;
