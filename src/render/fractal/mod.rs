//! Formula fractals: what both back ends need of them, and the CPU's way of painting them.
//!
//! A frame is a number of passes. Each takes one point in every cell, at its own moment and its own place within
//! the cell, which gives both motion blur and smooth edges. A plot's passes add up the hits of orbits instead.

mod cache;
mod code;
mod orbit;
mod paint;
mod pass;
mod plan;
mod quadratic;
mod reference;
mod sample;
mod walker;

pub(super) use cache::Cache;
pub(super) use code::{Code, INPUTS, Precision, SLOTS, STEPS};
pub(crate) use orbit::{Fate, Orbit};
pub(super) use paint::{MOST_HITS, paint};
pub(super) use pass::Pass;
pub(super) use plan::Plan;
