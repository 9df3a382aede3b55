//! The file that a project came from or was saved in.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::formats::{Destination, WriteError, back_up, checksum, folder_of};
use crate::timeline::Project;

pub(super) struct File {
    /// Without an extension.
    pub name: String,
    /// Where Save writes. Flame XML cannot hold a whole project, so such a file is never written over unasked.
    pub path: Option<PathBuf>,
    /// Where its exports and copies go at first.
    pub folder: PathBuf,
    /// The project as it is on disk.
    pub saved: Option<Arc<Project>>,
    /// What it was read from, in any format.
    pub source: Option<PathBuf>,
    /// Of the file as this studio last read or wrote it.
    pub checksum: Option<u32>,
}

impl File {
    pub fn untitled(name: &str, saved: Option<Arc<Project>>) -> Self {
        let folder = std::env::current_dir().unwrap_or_default();
        Self { name: name.to_owned(), path: None, folder, saved, source: None, checksum: None }
    }

    pub fn at(path: &Path, saved: Option<Arc<Project>>) -> Self {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        Self {
            name: path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            folder: folder_of(&path).to_owned(),
            checksum: checksum(&path).ok(),
            source: Some(path.clone()),
            path: matches!(Destination::new(path.clone()), Ok(Destination::Project(_))).then_some(path),
            saved,
        }
    }

    pub fn holds(&self, project: &Arc<Project>) -> bool {
        self.saved.as_ref().is_some_and(|saved| Arc::ptr_eq(saved, project) || saved == project)
    }

    /// Whether something else has written the file since. One that is gone has nothing to lose.
    pub fn has_changed_outside(&self) -> bool {
        self.path.as_ref().and_then(|path| checksum(path).ok()).is_some_and(|now| Some(now) != self.checksum)
    }

    /// Copies a file that is about to be saved over, if something in it would be lost. Gives what to tell the user.
    pub fn back_up_before(&self, destination: &Destination) -> Result<Option<String>, WriteError> {
        let path = destination.path();
        let real = |path: &Path| dunce::canonicalize(path).ok();
        let is_source = real(path).is_some() && real(path) == self.source.as_deref().and_then(real);
        let reason = match destination {
            Destination::Project(_) if is_source && self.has_changed_outside() => "was changed outside",
            Destination::Project(_) if has_comments(path) => "had comments",
            Destination::Xml(_) if is_source => "is what you opened",
            _ => return Ok(None),
        };
        Ok(Some(format!("The old file {reason}, and is kept as {}", back_up(path)?.display())))
    }
}

/// Saving writes none.
fn has_comments(path: &Path) -> bool {
    let has_comment = |line: &str| line.trim_start().starts_with('#') || line.contains(" #");
    String::from_utf8_lossy(&std::fs::read(path).unwrap_or_default()).lines().any(has_comment)
}
