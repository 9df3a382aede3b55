//! Writes a file whole or not at all.

use std::fs::File;
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {source}", path.display())]
pub(crate) struct WriteError {
    pub path: PathBuf,
    pub source: io::Error,
}

impl WriteError {
    pub fn of(path: &Path) -> impl FnOnce(io::Error) -> Self {
        |source| Self { path: path.to_owned(), source }
    }
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A new hidden file beside `path`, which goes away unless it is kept.
fn draft(path: &Path) -> io::Result<NamedTempFile> {
    let folder = folder_of(path);
    if !folder.is_dir() {
        return Err(io::Error::other(format!("there is no folder {}", folder.display())));
    }
    if path.is_dir() {
        return Err(io::Error::other("it is a folder"));
    }
    // Opening it here gives it the user's usual permissions, and keeps its name out of errors.
    tempfile::Builder::new().prefix(".flamereel-").make_in(folder, |path| File::create_new(path))
}

/// Fails now if [`write_atomically`] would be refused later.
pub(crate) fn check_writable(path: &Path) -> Result<(), WriteError> {
    draft(path).map(drop).map_err(WriteError::of(path))
}

pub(crate) fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
) -> Result<(), WriteError> {
    let attempt = || {
        let draft = draft(path)?;
        let mut out = BufWriter::new(draft.as_file());
        write(&mut out)?;
        out.into_inner()?.sync_all()?;
        draft.persist(path)?;
        Ok(())
    };
    attempt().map_err(WriteError::of(path))
}
