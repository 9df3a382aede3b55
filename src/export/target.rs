//! Where an export goes, as its name says.

use std::path::{Path, PathBuf};

use super::movie::Movie;
use super::sequence::Sequence;
use crate::formats::UnknownEnding;
use crate::output::{Codec, Container, FileFormat, FileSize, ImageKind};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Target {
    Image(PathBuf, ImageKind),
    Sequence(Sequence),
    Movie(Movie),
}

impl Target {
    pub fn new(path: PathBuf) -> Result<Self, UnknownEnding> {
        let target = match FileFormat::of(&path) {
            Some(FileFormat::Image(kind)) => Some(Self::Image(path, kind)),
            Some(FileFormat::Sequence(_)) => Sequence::of_pattern(&path).map(Self::Sequence),
            // A pipe has no ending.
            Some(FileFormat::Movie(_)) | None => Movie::new(path).ok().map(Self::Movie),
        };
        target.ok_or(UnknownEnding(
            ".png, .jpg, .bmp, .exr, .gif, .webp, .apng, .avif, .mp4, .mov, .webm or .y4m",
        ))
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
        self.path().metadata().ok().filter(|_| !self.is_piped()).map(|about| about.len())
    }

    /// Its name, with the size of the file that has been written.
    pub fn describe(&self) -> String {
        if self.is_piped() {
            return "standard output".to_owned();
        }
        let size = self.bytes().map(|bytes| format!(" ({})", FileSize(bytes))).unwrap_or_default();
        format!("{}{size}", self.path().display())
    }

    pub fn is_piped(&self) -> bool {
        matches!(self, Self::Movie(movie) if movie.is_piped())
    }

    pub fn container(&self) -> Option<Container> {
        if let Self::Movie(movie) = self { Some(movie.container) } else { None }
    }

    /// That of its files, unless it is a movie.
    pub(super) fn image_kind(&self) -> Option<ImageKind> {
        match self {
            Self::Image(_, kind) | Self::Sequence(Sequence { kind, .. }) => Some(*kind),
            Self::Movie(_) => None,
        }
    }

    /// With this codec, or its usual one.
    pub fn holds_alpha(&self, codec: Option<Codec>) -> bool {
        let codec = self.container().and_then(|container| container.codec(codec).ok()?);
        self.image_kind() != Some(ImageKind::Jpeg) && codec.is_none_or(Codec::holds_alpha)
    }

    /// The file quality that it has when none is given, unless it has no such choice.
    pub fn usual_quality(&self, codec: Option<Codec>) -> Option<f64> {
        match self.container() {
            Some(container) => container.usual_quality(codec),
            None => (self.image_kind() == Some(ImageKind::Jpeg)).then_some(ImageKind::USUAL_JPEG_QUALITY),
        }
    }

    /// Whether it can have more bits a channel than 8.
    pub fn has_depths(&self) -> bool {
        self.image_kind() == Some(ImageKind::Png) || self.container() == Some(Container::Y4m)
    }

    /// Whether it holds linear light, and not sRGB.
    pub(super) fn is_linear(&self) -> bool {
        self.image_kind() == Some(ImageKind::Exr)
    }

    /// Where its frames are rendered to, unless it is one image or a pipe.
    pub(super) fn sequence(&self) -> Option<Sequence> {
        match self {
            Self::Image(..) => None,
            Self::Movie(movie) if movie.is_piped() => None,
            Self::Sequence(sequence) => Some(sequence.clone()),
            Self::Movie(movie) => {
                Sequence::of_pattern(&movie.path.with_added_extension("frames").join("######.png"))
            }
        }
    }
}
