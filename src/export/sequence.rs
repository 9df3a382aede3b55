//! Numbered image files in a folder.

use std::collections::BTreeSet;
use std::ffi::{OsStr, OsString};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::error::ExportError;
use super::images::ImageKind;
use crate::formats::folder_of;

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
        let mut all = BTreeSet::new();
        for name in names(folder)?.iter().filter(|name| !name.as_encoded_bytes().starts_with(b".")) {
            let Some([head, run, tail]) = split_last_run(name, u8::is_ascii_digit) else { continue };
            all.extend(Self::of_pattern(
                &folder.join([head, "#".repeat(run.len()).as_ref(), tail].join(OsStr::new(""))),
            ));
        }
        // Numbers outgrow their padding, so only the shortest of a kind is a sequence.
        let outgrown = |one: &Self| {
            all.iter().any(|other| {
                (&other.head, &other.tail) == (&one.head, &one.tail) && other.digits < one.digits
            })
        };
        Ok(all.iter().filter(|each| !outgrown(each)).cloned().collect())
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

    /// The frames that have files. One that is cut short, as a farm manager's placeholder is, does not count.
    pub(super) fn present(&self, wanted: impl Fn(u32) -> bool) -> Result<BTreeSet<u32>, ExportError> {
        let number = |name: &OsString| {
            let digits = name
                .as_encoded_bytes()
                .strip_prefix(self.head.as_encoded_bytes())?
                .strip_suffix(self.tail.as_encoded_bytes())?;
            str::from_utf8(digits).ok()?.parse().ok().filter(|&frame| self.name(frame) == *name)
        };
        Ok(names(self.folder())?
            .iter()
            .filter_map(number)
            .filter(|&frame| wanted(frame) && self.kind.is_whole(&self.file(frame)))
            .collect())
    }
}

/// A folder that is not there has none.
fn names(folder: &Path) -> Result<Vec<OsString>, ExportError> {
    match folder.read_dir().and_then(|listing| listing.map(|entry| Ok(entry?.file_name())).collect()) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(Vec::new()),
        names => names.map_err(|error| ExportError::read(folder, format!("cannot list the folder: {error}"))),
    }
}
