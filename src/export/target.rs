//! What to export, and where: the frames, and the file or files that they go to.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use image::ImageFormat;

/// `first`, `first + step` and so on, up to and including `last`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FrameRange {
    pub first: u32,
    pub last: u32,
    pub step: u32,
}

impl FrameRange {
    pub fn iter(self) -> impl Iterator<Item = u32> {
        (self.first..=self.last).step_by(self.step as usize)
    }

    pub fn count(self) -> u64 {
        u64::from((self.last - self.first) / self.step) + 1
    }
}

impl FromStr for FrameRange {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (range, step) = text.split_once(':').unwrap_or((text, "1"));
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        match [first, last, step].map(|number| number.trim().parse()) {
            [Ok(first), Ok(last), _] if last < first => Err("the range ends before it starts".into()),
            [Ok(first), Ok(last), Ok(step @ 1..)] => Ok(Self { first, last, step }),
            _ => Err("expected N, A-B or A-B:STEP, in whole frames from 0".into()),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Target {
    Image(PathBuf, ImageFormat),
    /// The last run of `#` in the file's name stands for the frame's number.
    Sequence(PathBuf, ImageFormat),
    Gif(PathBuf),
}

impl Target {
    pub fn new(path: PathBuf) -> Result<Self, String> {
        let numbered = path.file_name().and_then(|name| name.to_str()).is_some_and(|name| name.contains('#'));
        let format = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("png") => ImageFormat::Png,
            Some("bmp") => ImageFormat::Bmp,
            Some("gif") => return Ok(Self::Gif(path)),
            _ => return Err("the name must end in .png, .bmp or .gif".into()),
        };
        Ok(if numbered { Self::Sequence(path, format) } else { Self::Image(path, format) })
    }

    /// The name as it was given.
    pub fn path(&self) -> &Path {
        let (Self::Image(path, _) | Self::Sequence(path, _) | Self::Gif(path)) = self;
        path
    }

    /// The file that holds `frame`.
    pub fn file(&self, frame: u32) -> PathBuf {
        let name = self.path().file_name().unwrap_or_default().to_string_lossy();
        match (self, name.rsplit_once('#')) {
            (Self::Sequence(path, _), Some((head, tail))) => {
                let stem = head.trim_end_matches('#');
                path.with_file_name(format!(
                    "{stem}{frame:0digits$}{tail}",
                    digits = head.len() - stem.len() + 1
                ))
            }
            _ => self.path().to_owned(),
        }
    }
}
