//! An animated image or a video: one file with all of the frames.

use std::path::{Path, PathBuf};

use crate::formats::UnknownEnding;
use crate::output::Container;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Movie {
    pub path: PathBuf,
    pub container: Container,
}

impl Movie {
    /// The name that stands for standard output.
    const PIPE: &str = "-";

    pub fn new(path: PathBuf) -> Result<Self, UnknownEnding> {
        let container =
            if path == Path::new(Self::PIPE) { Some(Container::Y4m) } else { Container::of(&path) };
        let unknown = UnknownEnding(".gif, .webp, .apng, .avif, .mp4, .mov, .webm or .y4m");
        Ok(Self { path, container: container.ok_or(unknown)? })
    }

    /// Whether it goes to standard output.
    pub fn is_piped(&self) -> bool {
        self.path == Path::new(Self::PIPE)
    }
}
