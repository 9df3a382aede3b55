//! An export that a project keeps under a name.

use std::path::{Path, PathBuf};

use super::choices::Choices;
use super::encoding::Container;
use crate::scene::{Name, Named, named};

named! {
    /// All that an export can write.
    FileFormat {
        Gif = "gif",
        Webp = "webp",
        Apng = "apng",
        Avif = "avif",
        Mp4 = "mp4",
        Mov = "mov",
        Webm = "webm",
        Y4m = "y4m",
        PngSequence = "png-sequence",
        JpegSequence = "jpg-sequence",
        ExrSequence = "exr-sequence",
        BmpSequence = "bmp-sequence",
        Png = "png",
        Jpeg = "jpg",
        Exr = "exr",
        Bmp = "bmp",
    }
}

/// It names no file, so that someone else's project cannot choose where an export writes.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Preset {
    pub name: Name,
    pub format: FileFormat,
    pub choices: Choices,
}

impl FileFormat {
    /// That of a file's name, in which `#` stands for a frame's number.
    pub fn of(path: &Path) -> Option<Self> {
        let ending = path.extension()?.to_str()?.to_ascii_lowercase().replace("jpeg", "jpg");
        let is_numbered = path.file_name()?.as_encoded_bytes().contains(&b'#');
        Self::named(&format!("{ending}-sequence")).filter(|_| is_numbered).or(Self::named(&ending))
    }

    pub fn container(self) -> Option<Container> {
        Container::named(self.name())
    }

    /// What its name usually ends in.
    pub fn ending(self) -> String {
        match self.name().strip_suffix("-sequence") {
            Some(kind) => format!("/####.{kind}"),
            None => format!(".{}", self.name()),
        }
    }
}

impl Preset {
    /// Where it goes unless the user says, such as `ember-web.gif`. `stem` is the project's path without its ending.
    pub fn file(&self, stem: &Path) -> PathBuf {
        let mut path = stem.as_os_str().to_owned();
        path.push(format!("-{}{}", self.name, self.format.ending()));
        path.into()
    }
}
