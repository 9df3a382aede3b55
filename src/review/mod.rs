//! Judges flames and animations by looking at small, quick renders of them.

mod check;
mod framing;
mod glance;

pub(crate) use check::check;
pub(crate) use framing::frame;
pub(crate) use glance::{Eye, Glance};
