//! The project that is being edited, the ways of changing it, and undo. Nothing here draws.

mod editor;
pub(super) mod flames;
pub(super) mod formulas;
mod history;
#[cfg(test)]
mod tests;

pub(super) use editor::{EditTarget, Editor};
