//! Why a render stops, and how it is told to.

use crate::formula::FormulaError;

/// Is told each further share of a frame that is done, and may stop the work. The shares add up to about 1.
pub(crate) type Progress<'a> = &'a (dyn Fn(f64) -> Result<(), Stopped> + Sync);

/// For a render that nobody follows or stops.
pub(crate) const UNWATCHED: Progress = &|_| Ok(());

/// The work was called off.
#[derive(Debug, thiserror::Error)]
#[error("stopped")]
pub(crate) struct Stopped;

#[derive(Debug, thiserror::Error)]
pub(crate) enum RenderError {
    #[error(transparent)]
    Stopped(#[from] Stopped),
    #[error("the frame is too large: {0}")]
    TooLarge(String),
    #[error("cannot get {} MiB of memory for the histogram: {source}", bytes >> 20)]
    Memory { bytes: usize, source: std::io::Error },
    #[error("cannot start the render threads: {0}")]
    Threads(#[from] rayon::ThreadPoolBuildError),
    #[error("OpenGL 4.3 is not available: {0}; `--backend cpu` needs no OpenGL")]
    NoGl(String),
    #[error("{0}; `flamereel devices` lists the graphics cards")]
    NoCard(String),
    #[error("the fractal's script failed at {0}")]
    Script(FormulaError),
    #[error("the graphics card {0}")]
    Gl(#[from] GlError),
    /// From a renderer that never waits: the card is compiling a shader, or has failed and the user has been told.
    #[error("the graphics card is not ready")]
    NotOnCard,
    #[error("cannot keep a part of the frame on disk: {0}")]
    Disk(#[from] std::io::Error),
    #[error("cannot decode {}: {source}", path.display())]
    Image { path: std::path::PathBuf, source: image::ImageError },
}

/// Each reads as what the card did.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum GlError {
    #[error("ran out of memory")]
    OutOfMemory,
    #[error("rejected a shader ({0})")]
    Rejected(String),
    #[error("has no room for the flame's tables and images")]
    LargeTables,
    #[error("was reset by its driver")]
    Lost,
    #[error("failed: {0}")]
    Other(String),
}

impl GlError {
    /// Whether other scenes may still render on the card.
    pub(super) fn is_of_one_scene(&self) -> bool {
        matches!(self, Self::Rejected(_) | Self::LargeTables)
    }
}
