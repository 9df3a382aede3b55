//! Makes still flames into loops, and pairs of them into morphs, by trying motions and judging their thumbnails.
//!
//! What it finds is ordinary keys, tracks and modulators. Rendering never searches.

mod endless_zoom;
mod exposure;
mod finishing;
mod grading;
mod loop_search;
mod morph_search;
mod motion;
mod motions;
mod order;
mod path;
mod paths;
mod piece;
mod retime;
mod search;
mod takes;
#[cfg(test)]
mod tests;

pub(crate) use morph_search::{NoMorph, Passage};
pub(crate) use piece::{AnimateError, Brief, Report, animate, extend};
pub(crate) use search::{Search, Workers};
pub(crate) use takes::{Likeness, Proposal, Shoot};

/// Which of the many good results is wanted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Take {
    pub seed: u64,
    /// From 0, a calm drift, to 1.
    pub energy: f64,
}

impl Take {
    pub const USUAL: Self = Self { seed: 0, energy: 0.5 };
}
