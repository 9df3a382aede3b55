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
    #[error("OpenGL 4.3 is not available through EGL: {0}; `--backend cpu` needs no OpenGL")]
    NoGl(String),
    #[error("the fractal's script failed at {0}")]
    Script(FormulaError),
    #[error("OpenGL failed: {0}")]
    Gl(String),
    #[error("cannot keep a part of the frame on disk: {0}")]
    Disk(#[from] std::io::Error),
    #[error("cannot decode {}: {source}", path.display())]
    Image { path: std::path::PathBuf, source: image::ImageError },
}
