//! Why a timeline cannot be as an edit or a file would have it.

use super::clips::ClipError;
use crate::formula::FormulaError;
use crate::scene::{GenomeError, Name, ValueError};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum TimelineError {
    #[error("a project needs at least one genome key")]
    NoKeys,
    #[error(transparent)]
    Genome(#[from] GenomeError),
    #[error("the length {0}")]
    Length(ValueError),
    #[error("a loop starts at frame 0, so it cannot have a `start`")]
    LoopStart,
    #[error(
        "the loop ends at {end}, and {what} has a key at {last}; raise `frames` or leave it out, so that the last key \
         has time to run into the first"
    )]
    LoopTooShort { end: f64, what: String, last: f64 },
    #[error("two keys would fall on each other")]
    KeysCollide,
    #[error("a formula names `beat`, so the project needs a tempo")]
    NoTempo,
    #[error("the project has no tempo")]
    NoBeats,
    #[error("there is no clip called `{0}`")]
    NoClip(Name),
    #[error("the name `{0}` is taken")]
    NameTaken(Name),
    #[error("a formula names the clip `{0}`")]
    NamedInFormula(Name),
    #[error("a clip cannot be split during its transition")]
    SplitInTransition,
    #[error("`{0}` links to a file of several clips, which is edited by opening that file")]
    LinkedPiece(Name),
    #[error(transparent)]
    Clip(#[from] ClipError),
    #[error("the flames' own variations clash: {}", .0.cause)]
    Clash(FormulaError),
}
