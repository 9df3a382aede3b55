//! What the readers of palette files have in common.

use crate::formats::problem::{Problem, not_a_number};
use crate::scene::{Gradient, Limits};

#[derive(Debug, Default)]
pub(crate) struct PaletteFile {
    /// At least one, each with its name.
    pub palettes: Vec<(String, Gradient)>,
    pub warnings: Vec<Problem>,
}

/// `what` names it in a complaint.
pub(super) fn number(word: &str, limits: Limits, what: &str, line: usize) -> Result<f64, Problem> {
    let number = word.parse().map_err(|_| Problem::at(line, format!("{what} {}", not_a_number(word))))?;
    limits.check(number).map_err(|complaint| Problem::at(line, format!("{what} {complaint}")))
}
