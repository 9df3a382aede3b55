//! flam3's XML, with the meaning that flam3-render and flam3-animate give it.

mod dialect;
mod element;
mod flame;
mod installed;
mod keyframes;
mod motion;
mod palette;
mod write;
mod xform;

pub(super) use keyframes::read;
pub(crate) use write::{holds_keys, losses, write};
