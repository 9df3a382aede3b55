//! Numbered image files in a folder.

use std::collections::BTreeSet;
use std::ffi::{OsStr, OsString};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::error::ExportError;
use crate::formats::folder_of;
use crate::output::ImageKind;
use crate::sort::StableSort;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Sequence {
    /// The last run of `#` in the file's name stands for the frame's number.
    pub(super) pattern: PathBuf,
    pub(super) kind: ImageKind,
    /// What stands before and after that run, and its length.
    head: OsString,
    tail: OsString,
    digits: usize,
}

/// What stands before the last run of some ASCII characters, the run, and what stands after it.
fn split_last_run(name: &OsStr, belongs: impl Fn(&u8) -> bool) -> Option<[&OsStr; 3]> {
    let bytes = name.as_encoded_bytes();
    let end = bytes.iter().rposition(|byte| byte.is_ascii() && belongs(byte))? + 1;
    let start = bytes[..end]
        .iter()
        .rposition(|byte| !byte.is_ascii() || !belongs(byte))
        .map_or(0, |before| before + 1);
    // SAFETY: the bytes are those of an `OsStr`, and are cut only next to ASCII characters.
    Some(
        [&bytes[..start], &bytes[start..end], &bytes[end..]]
            .map(|part| unsafe { OsStr::from_encoded_bytes_unchecked(part) }),
    )
}

impl Sequence {
    pub(super) fn of_pattern(pattern: &Path) -> Option<Self> {
        let [head, run, tail] = split_last_run(pattern.file_name()?, |&byte| byte == b'#')?;
        Some(Self {
            pattern: pattern.to_owned(),
            kind: ImageKind::of(pattern)?,
            head: head.into(),
            tail: tail.into(),
            digits: run.len(),
        })
    }

    /// The sequences in a folder that have a companion with this ending.
    pub(super) fn accompanied_in(folder: &Path, ending: &str) -> Result<Vec<Self>, ExportError> {
        let of_companion = |name: &OsString| {
            Self::of_pattern(&folder.join(name.to_str()?.strip_prefix('.')?.strip_suffix(ending)?))
        };
        Ok(names(folder)?.iter().filter_map(of_companion).collect())
    }

    /// The sequences that a folder's images belong to, going by the last number in each name.
    pub(super) fn all_in(folder: &Path) -> Result<Vec<Self>, ExportError> {
        let mut names = numbered_images(folder)?;
        // Numbers outgrow their padding, so the shortest name of a kind shows it.
        names.stable_sort_by_key(|name| name.len());
        let mut all: BTreeSet<Self> = BTreeSet::new();
        for name in &names {
            let Some([head, run, tail]) = split_last_run(name, u8::is_ascii_digit) else { continue };
            let pattern = |digits| {
                Self::of_pattern(&folder.join([head, "#".repeat(digits).as_ref(), tail].join(OsStr::new(""))))
            };
            let mut shorter = (1..run.len()).filter_map(pattern);
            if !shorter.any(|known| all.contains(&known) && known.number(name).is_some()) {
                all.extend(pattern(run.len()));
            }
        }
        Ok(all.into_iter().collect())
    }

    /// The numbered images beside its frames that it has no place for. With `only_alike`, those that differ from
    /// its own names in nothing but the way their number or their extension is written.
    pub(super) fn strays(&self, only_alike: bool) -> Result<Vec<OsString>, ExportError> {
        let stem = |name: &OsStr| {
            let name = name.to_string_lossy().to_lowercase();
            name.rsplit_once('.').map(|(stem, _)| stem.to_owned())
        };
        let is_alike = |name: &OsStr| {
            split_last_run(name, u8::is_ascii_digit).is_some_and(|[head, _, tail]| {
                head.to_string_lossy().trim_end_matches('-')
                    == self.head.to_string_lossy().trim_end_matches('-')
                    && stem(tail) == stem(&self.tail)
            })
        };
        let mut names = numbered_images(self.folder())?;
        names.retain(|name| self.number(name).is_none() && (!only_alike || is_alike(name)));
        names.sort();
        Ok(names)
    }

    pub(super) fn folder(&self) -> &Path {
        folder_of(&self.pattern)
    }

    pub(super) fn file(&self, frame: u32) -> PathBuf {
        self.pattern.with_file_name(self.name(frame))
    }

    fn name(&self, frame: u32) -> OsString {
        [&*self.head, format!("{frame:0digits$}", digits = self.digits).as_ref(), &self.tail]
            .join(OsStr::new(""))
    }

    /// A hidden file beside the frames, which belongs to them.
    pub(super) fn companion(&self, ending: &str) -> PathBuf {
        self.pattern.with_file_name(
            [".".as_ref(), &*self.head, "#".repeat(self.digits).as_ref(), &self.tail, ending.as_ref()]
                .join(OsStr::new("")),
        )
    }

    /// The frame that a file of this name is.
    fn number(&self, name: &OsStr) -> Option<u32> {
        let digits = name
            .as_encoded_bytes()
            .strip_prefix(self.head.as_encoded_bytes())?
            .strip_suffix(self.tail.as_encoded_bytes())?;
        str::from_utf8(digits).ok()?.parse().ok().filter(|&frame| self.name(frame) == *name)
    }

    /// The file of the frame that has the same name as `path`, if one has.
    pub(super) fn namesake(&self, path: &Path) -> Option<PathBuf> {
        Some(self.file(self.number(path.file_name()?)?))
    }

    /// The frames that have files, whole or not.
    pub(super) fn named(&self) -> Result<BTreeSet<u32>, ExportError> {
        Ok(names(self.folder())?.iter().filter_map(|name| self.number(name)).collect())
    }

    /// The frames that have files. One that is cut short, as a farm manager's placeholder is, does not count.
    pub(super) fn present(&self, wanted: impl Fn(u32) -> bool) -> Result<BTreeSet<u32>, ExportError> {
        let mut frames = self.named()?;
        frames.retain(|&frame| wanted(frame) && self.kind.is_whole(&self.file(frame)));
        Ok(frames)
    }
}

/// The names in a folder that another program may have meant as frames, also in formats that we do not read.
fn numbered_images(folder: &Path) -> Result<Vec<OsString>, ExportError> {
    let mut names = names(folder)?;
    names.retain(|name| {
        !name.as_encoded_bytes().starts_with(b".")
            && image::ImageFormat::from_path(name).is_ok_and(|format| format != image::ImageFormat::Gif)
            && name.as_encoded_bytes().iter().any(u8::is_ascii_digit)
    });
    Ok(names)
}

/// A folder that is not there has none.
fn names(folder: &Path) -> Result<Vec<OsString>, ExportError> {
    match folder.read_dir().and_then(|listing| listing.map(|entry| Ok(entry?.file_name())).collect()) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(Vec::new()),
        names => names.map_err(|error| ExportError::read(folder, format!("cannot list the folder: {error}"))),
    }
}
