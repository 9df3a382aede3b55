//! Judges flames and animations by looking at small, quick renders of them.

mod check;
mod dimension;
mod framing;
mod thumbnail;

pub(crate) use check::{Finding, check};
pub(crate) use dimension::{Boxes, Dimension, DimensionError, dimension};
pub(crate) use framing::frame;
pub(crate) use thumbnail::{Thumbnail, Thumbnailer};
