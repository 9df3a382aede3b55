//! Why an export stopped.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use crate::formats::WriteError;
use crate::output::WrongCodec;
use crate::render::{RenderError, Stopped};
use crate::timeline::TimelineError;

#[derive(Debug, thiserror::Error)]
pub(crate) enum ExportError {
    #[error(transparent)]
    Render(#[from] RenderError),
    #[error(transparent)]
    Write(#[from] WriteError),
    #[error("{}: {cause}", path.display())]
    Read { path: PathBuf, cause: String },
    /// Starting over would get past it, and lose those frames.
    #[error("{} holds frames of another render: {difference}", folder.display())]
    OtherRender { folder: PathBuf, difference: String },
    #[error("{0}")]
    Encoder(String),
    /// The movie is over its size limit, even at the lowest settings.
    #[error("{0}. The frames are kept, so another limit takes no rendering")]
    OverSizeLimit(String),
    #[error("{0}")]
    Slurm(String),
    #[error(transparent)]
    Timeline(#[from] TimelineError),
    #[error(transparent)]
    WrongCodec(#[from] WrongCodec),
    #[error("{}", if .0.kind() == ErrorKind::BrokenPipe {
        "the program that reads the frames has stopped before the last one".to_owned()
    } else {
        format!("cannot write the frames to standard output: {}", .0)
    })]
    Pipe(std::io::Error),
}

impl ExportError {
    pub(super) fn read(path: &Path, cause: impl ToString) -> Self {
        Self::Read { path: path.to_owned(), cause: cause.to_string() }
    }

    pub fn is_stop(&self) -> bool {
        matches!(self, Self::Render(RenderError::Stopped(_)))
    }
}

impl From<Stopped> for ExportError {
    fn from(stopped: Stopped) -> Self {
        Self::Render(stopped.into())
    }
}
