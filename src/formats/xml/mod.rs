//! Flame XML, with the meaning that the program that wrote it gives it.

mod affine;
mod batch;
mod beyond_flam3;
mod editors;
mod element;
mod flame;
mod hex;
mod installed;
mod jwildfire;
mod keyframes;
mod looks;
mod motion;
mod names;
mod palette;
mod reader;
mod resources;
mod scan;
mod terms;
mod write;
mod xform;

pub(super) use beyond_flam3::beyond_flam3;
pub(super) use keyframes::{has_flame, read};
pub(crate) use write::{holds_keys, losses, write};
