//! Judges flames and animations by looking at small, quick renders of them.

mod advice;
mod blame;
mod check;
mod dimension;
mod finding;
mod flaws;
mod focus;
mod framing;
mod look;
mod plane;
mod swatch;
mod thumbnail;

pub(crate) use advice::stands_still;
pub(crate) use check::{check, has_jump};
pub(crate) use dimension::{Boxes, Dimension, DimensionError, dimension};
pub(crate) use finding::Finding;
pub(crate) use flaws::Standard;
pub(crate) use focus::point_seen_at;
#[cfg(feature = "training")]
pub(crate) use framing::share_in_view;
pub(crate) use framing::{Extent, frame};
pub(crate) use look::{Look, Traits};
pub(crate) use swatch::{SWATCH_CANVAS, effective_term, swatch};
pub(crate) use thumbnail::{Effort, Thumbnail, Thumbnailer};
