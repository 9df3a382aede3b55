//! The project that is being edited, the ways of changing it, and undo. Nothing here draws.
//!
//! The rest of the studio can change it only by handing an [`Edit`] to [`Editor::apply`].

mod editor;
mod edits;
pub(super) mod flames;
pub(super) mod formulas;
mod history;
mod patch;
mod playhead;
#[cfg(test)]
mod tests;

pub(super) use editor::Editor;
pub(super) use edits::*;
pub(super) use playhead::EditTarget;
