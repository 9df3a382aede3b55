//! All that an export can write, and how a file's name says which.

use std::fmt;
use std::path::Path;

use super::encoding::Container;
use crate::scene::{Named, named};

named! {
    /// A kind of file that holds one frame. Its name is its usual ending.
    #[derive(PartialOrd, Ord)]
    ImageKind {
        Png = "png",
        Bmp = "bmp",
        Exr = "exr",
        Jpeg = "jpg",
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FileFormat {
    Movie(Container),
    Sequence(ImageKind),
    Image(ImageKind),
}

impl ImageKind {
    pub fn of(path: &Path) -> Option<Self> {
        Self::of_ending(path.extension()?.to_ascii_lowercase().to_str()?)
    }

    fn of_ending(ending: &str) -> Option<Self> {
        if ending == "jpeg" { Some(Self::Jpeg) } else { Self::named(ending) }
    }
}

impl FileFormat {
    const SEQUENCE: &str = "-sequence";

    pub fn all() -> impl Iterator<Item = Self> {
        let images = ImageKind::NAMES.iter().flat_map(|&(_, kind)| [Self::Sequence(kind), Self::Image(kind)]);
        Container::NAMES.iter().map(|&(_, container)| Self::Movie(container)).chain(images)
    }

    /// That of a file's name, in which `#` stands for a frame's number.
    pub fn of(path: &Path) -> Option<Self> {
        let is_numbered = path.file_name()?.as_encoded_bytes().contains(&b'#');
        match ImageKind::of(path) {
            Some(kind) if is_numbered => Some(Self::Sequence(kind)),
            Some(kind) => Some(Self::Image(kind)),
            None => Container::of(path).map(Self::Movie),
        }
    }

    /// As a preset names it, such as `gif` or `png-sequence`.
    pub fn named(name: &str) -> Option<Self> {
        match name.strip_suffix(Self::SEQUENCE) {
            Some(ending) => ImageKind::of_ending(ending).map(Self::Sequence),
            None => ImageKind::of_ending(name).map(Self::Image).or(Container::named(name).map(Self::Movie)),
        }
    }

    pub fn container(self) -> Option<Container> {
        if let Self::Movie(container) = self { Some(container) } else { None }
    }

    /// What its files' names usually end in.
    pub fn ending(self) -> String {
        match self {
            Self::Sequence(kind) => format!("/####.{}", kind.name()),
            single => format!(".{single}"),
        }
    }
}

/// Its name in a preset.
impl fmt::Display for FileFormat {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Movie(container) => out.write_str(container.name()),
            Self::Sequence(kind) => write!(out, "{}{}", kind.name(), Self::SEQUENCE),
            Self::Image(kind) => out.write_str(kind.name()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_format_is_found_by_its_name_and_by_its_ending() {
        for format in FileFormat::all() {
            assert_eq!(FileFormat::named(&format.to_string()), Some(format));
            assert_eq!(FileFormat::of(format!("x{}", format.ending()).as_ref()), Some(format));
        }
        assert_eq!(FileFormat::named("jpeg"), FileFormat::of("x.JPEG".as_ref()));
        assert_eq!(FileFormat::named("jpeg-sequence"), Some(FileFormat::Sequence(ImageKind::Jpeg)));
        assert_eq!(FileFormat::named("gif-sequence"), None);
    }
}
