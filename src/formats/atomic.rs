//! Writes a file whole or not at all.

use std::collections::HashMap;
use std::fs::{File, TryLockError};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::NamedTempFile;

/// A file that another program holds is tried this many more times, with this pause before each.
const RETRIES: u32 = 30;
const RETRY_PAUSE: Duration = Duration::from_millis(100);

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

/// Makes a draft the file, once it is safely on disk. If it cannot have that name, the error says where it is kept.
pub(crate) fn keep_draft(mut draft: NamedTempFile, path: &Path) -> io::Result<()> {
    sync(|| draft.as_file().sync_all(), || plain_sync(draft.as_file()))?;
    draft.disable_cleanup(true);
    let rename = || std::fs::rename(draft.path(), path);
    retry_while_held(rename, is_held_elsewhere, std::thread::sleep).map_err(|error| {
        let kept = keep_aside(draft.path(), path).unwrap_or_else(|_| draft.path().to_owned());
        // If the folder has gone, so has the draft.
        if !kept.exists() {
            return error;
        }
        io::Error::new(error.kind(), format!("{error}; the new file is kept as {}", kept.display()))
    })
}

/// A file system that cannot sync still saves. One that tries and fails may have lost the data.
fn sync(full: impl FnOnce() -> io::Result<()>, plain: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
    match full() {
        Err(error) if is_refusal(&error) => {
            plain().or_else(|error| if is_refusal(&error) { Ok(()) } else { Err(error) })
        }
        outcome => outcome,
    }
}

fn is_refusal(error: &io::Error) -> bool {
    // The codes that have no `ErrorKind`.
    let codes: &[i32] = if cfg!(windows) {
        // ERROR_INVALID_FUNCTION and ERROR_NOT_SUPPORTED
        &[1, 50]
    } else if cfg!(target_vendor = "apple") {
        // ENOTTY and ENOTSUP
        &[25, 45]
    } else {
        &[]
    };
    matches!(error.kind(), io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput)
        || error.raw_os_error().is_some_and(|code| codes.contains(&code))
}

/// On macOS both of the standard library's syncs are `F_FULLFSYNC`, which network shares refuse.
#[cfg(target_vendor = "apple")]
fn plain_sync(file: &File) -> io::Result<()> {
    // SAFETY: this is its signature in POSIX, and it touches no memory.
    unsafe extern "C" {
        safe fn fsync(descriptor: std::ffi::c_int) -> std::ffi::c_int;
    }
    if fsync(std::os::fd::AsRawFd::as_raw_fd(file)) == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}

#[cfg(not(target_vendor = "apple"))]
fn plain_sync(file: &File) -> io::Result<()> {
    file.sync_data()
}

/// Windows neither replaces nor renames a file that a player, a scanner or an indexer has open.
fn is_held_elsewhere(error: &io::Error) -> bool {
    // ERROR_ACCESS_DENIED, ERROR_SHARING_VIOLATION, ERROR_LOCK_VIOLATION and ERROR_USER_MAPPED_FILE
    cfg!(windows) && matches!(error.raw_os_error(), Some(5 | 32 | 33 | 1224))
}

fn retry_while_held(
    mut attempt: impl FnMut() -> io::Result<()>,
    is_held: impl Fn(&io::Error) -> bool,
    mut sleep: impl FnMut(Duration),
) -> io::Result<()> {
    for _ in 0..RETRIES {
        match attempt() {
            Err(error) if is_held(&error) => sleep(RETRY_PAUSE),
            outcome => return outcome,
        }
    }
    attempt()
}

/// Gives a draft the first free name of `x (new).mp4`, `x (new 2).mp4` and so on, which no sweep removes.
fn keep_aside(draft: &Path, path: &Path) -> io::Result<PathBuf> {
    let numbered = |number: u32| {
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(if number == 1 { " (new)".to_owned() } else { format!(" (new {number})") });
        path.with_file_name(name).with_added_extension(path.extension().unwrap_or_default())
    };
    let is_free = |name: &PathBuf| name.symlink_metadata().is_err();
    let aside = (1..=u32::MAX).map(numbered).find(is_free).ok_or(io::ErrorKind::AlreadyExists)?;
    // If it is the draft that is held, it can still be read.
    if std::fs::rename(draft, &aside).is_err() {
        std::fs::copy(draft, &aside).inspect_err(|_| _ = std::fs::remove_file(&aside))?;
        let _ = std::fs::remove_file(draft);
    }
    Ok(aside)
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

#[cfg(test)]
mod tests {
    use std::io::ErrorKind::{InvalidInput, NotFound, ResourceBusy, StorageFull, Unsupported};
    use std::io::{ErrorKind, Write};

    use super::*;

    #[test]
    fn a_sync_that_is_refused_is_no_failure_but_one_that_fails_is() {
        let outcome = |full: Result<(), ErrorKind>, plain: Result<(), ErrorKind>| {
            sync(|| Ok(full?), || Ok(plain?)).map_err(|error| error.kind())
        };
        assert_eq!(outcome(Ok(()), Err(StorageFull)), Ok(()));
        assert_eq!(outcome(Err(Unsupported), Ok(())), Ok(()));
        assert_eq!(outcome(Err(InvalidInput), Err(Unsupported)), Ok(()));
        assert_eq!(outcome(Err(Unsupported), Err(StorageFull)), Err(StorageFull));
        assert_eq!(outcome(Err(StorageFull), Ok(())), Err(StorageFull));
    }

    #[test]
    fn only_a_held_file_is_waited_for_and_not_for_ever() {
        let outcome = |kind: ErrorKind, failures: usize| {
            let (mut errors, mut waited) = (std::iter::repeat_n(kind, failures), Duration::ZERO);
            let attempt = || errors.next().map_or(Ok(()), |kind| Err(kind.into()));
            let renamed =
                retry_while_held(attempt, |error| error.kind() == ResourceBusy, |pause| waited += pause);
            (renamed.is_ok(), waited.as_millis())
        };
        assert_eq!(outcome(ResourceBusy, 4), (true, 400));
        assert_eq!(outcome(ResourceBusy, 1000), (false, 3000));
        assert_eq!(outcome(NotFound, 1), (false, 0));
    }

    #[test]
    fn a_finished_file_that_cannot_have_its_name_is_kept_under_another() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("take 1.5.mp4");
        for name in ["take 1.5 (new).mp4", "take 1.5 (new 2).mp4"] {
            let write = |out: &mut BufWriter<&File>| {
                std::fs::create_dir(&path)?;
                out.write_all(name.as_bytes())
            };
            let (error, kept) = (write_atomically(&path, write).unwrap_err(), folder.path().join(name));
            assert!(error.to_string().ends_with(&format!("kept as {}", kept.display())), "{error}");
            std::fs::remove_dir(&path).unwrap();
            make_way(&path).unwrap();
            assert_eq!(std::fs::read_to_string(kept).unwrap(), name);
        }
        assert_eq!(folder.path().read_dir().unwrap().count(), 2);
    }
}
