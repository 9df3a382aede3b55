//! Writes a file whole or not at all.

use std::collections::HashMap;
use std::fs::{File, TryLockError};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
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

/// The start of the names of a file's drafts.
fn draft_prefix(path: &Path) -> String {
    format!(".flamereel-{:016x}-", BuildHasherDefault::<DefaultHasher>::default().hash_one(path.file_name()))
}

/// A new hidden file beside `path`, which goes away unless it is kept.
pub(crate) fn draft(path: &Path) -> io::Result<NamedTempFile> {
    let folder = folder_of(path);
    if !folder.is_dir() {
        return Err(io::Error::other(format!("there is no folder {}", folder.display())));
    }
    if path.is_dir() {
        return Err(io::Error::other("it is a folder"));
    }
    // Opening it here gives it the user's usual permissions, and keeps its name out of errors.
    let draft = tempfile::Builder::new()
        .prefix(&draft_prefix(path))
        .make_in(folder, |path| File::create_new(path))?;
    // The lock marks it as in use, where locks work. On Windows it would shut ffmpeg out.
    if cfg!(unix) {
        let _ = draft.as_file().try_lock();
    }
    Ok(draft)
}

/// Removes the drafts of these files, all in one folder, that a program left when it was killed.
/// Those of other files may belong to a render that is going on.
pub(crate) fn sweep_drafts(folder: &Path, files: impl Iterator<Item = PathBuf>) {
    let mut drafts: HashMap<String, Vec<PathBuf>> = HashMap::new();
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        if let Some((prefix, _)) = name.rsplit_once('-').filter(|_| name.starts_with(".flamereel-")) {
            drafts.entry(format!("{prefix}-")).or_default().push(entry.path());
        }
    }
    let left = files
        .take_while(|_| !drafts.is_empty())
        .filter_map(|file| drafts.get(&draft_prefix(&file)))
        .flatten();
    // One that cannot be removed does no harm.
    let is_held = |draft: &Path| {
        File::options()
            .write(true)
            .open(draft)
            .is_ok_and(|file| matches!(file.try_lock(), Err(TryLockError::WouldBlock)))
    };
    left.filter(|draft| !is_held(draft)).for_each(|draft| _ = std::fs::remove_file(draft));
}

/// Makes a draft the file, once it is safely on disk.
pub(crate) fn keep_draft(draft: NamedTempFile, path: &Path) -> io::Result<()> {
    draft.as_file().sync_all()?;
    Ok(draft.persist(path).map(drop)?)
}

/// Fails now if [`write_atomically`] would be refused later, and removes the file's old drafts.
pub(crate) fn make_way(path: &Path) -> Result<(), WriteError> {
    sweep_drafts(folder_of(path), [path.to_owned()].into_iter());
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
        out.into_inner()?;
        keep_draft(draft, path)
    };
    attempt().map_err(WriteError::of(path))
}
