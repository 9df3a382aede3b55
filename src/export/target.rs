//! Where an export goes, as its name says.

use std::path::{Path, PathBuf};

use indicatif::DecimalBytes;

use super::images::ImageKind;
use super::movie::Movie;
use super::sequence::Sequence;
use crate::formats::UnknownEnding;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Target {
    Image(PathBuf, ImageKind),
    Sequence(Sequence),
    Movie(Movie),
}

impl Target {
    pub fn new(path: PathBuf) -> Result<Self, UnknownEnding> {
        match (Sequence::of_pattern(&path), ImageKind::of(&path), Movie::new(path.clone())) {
            (Some(sequence), ..) => Ok(Self::Sequence(sequence)),
            (_, Some(kind), _) => Ok(Self::Image(path, kind)),
            (.., Ok(movie)) => Ok(Self::Movie(movie)),
            _ => Err(UnknownEnding(".png, .bmp, .exr, .gif, .mp4, .mov or .webm")),
        }
    }

    /// The name as it was given.
    pub fn path(&self) -> &Path {
        match self {
            Self::Image(path, _) | Self::Movie(Movie { path, .. }) => path,
            Self::Sequence(sequence) => &sequence.pattern,
        }
    }

    /// Those of the file that has been written, unless it is a sequence.
    pub fn bytes(&self) -> Option<u64> {
        self.path().metadata().ok().map(|about| about.len())
    }

    /// Its name, with the size of the file that has been written.
    pub fn describe(&self) -> String {
        let size = self.bytes().map(|bytes| format!(" ({})", DecimalBytes(bytes))).unwrap_or_default();
        format!("{}{size}", self.path().display())
    }

    pub fn holds_alpha(&self) -> bool {
        !matches!(self, Self::Movie(movie) if !movie.holds_alpha())
    }

    /// Whether it can have 16 bits a channel instead of 8.
    pub fn has_depths(&self) -> bool {
        matches!(self, Self::Image(_, ImageKind::Png) | Self::Sequence(Sequence { kind: ImageKind::Png, .. }))
    }

    /// Whether it holds linear light, and not sRGB.
    pub(super) fn is_linear(&self) -> bool {
        matches!(self, Self::Image(_, ImageKind::Exr) | Self::Sequence(Sequence { kind: ImageKind::Exr, .. }))
    }

    /// Where its frames are rendered to, unless it is one image.
    pub(super) fn sequence(&self) -> Option<Sequence> {
        match self {
            Self::Image(..) => None,
            Self::Sequence(sequence) => Some(sequence.clone()),
            Self::Movie(movie) => {
                Sequence::of_pattern(&movie.path.with_added_extension("frames").join("######.png"))
            }
        }
    }
}
