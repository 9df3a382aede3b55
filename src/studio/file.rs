//! The file that a project came from or was saved in.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::formats::{Destination, WriteError, folder_of, write_atomically};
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
}

impl File {
    pub fn untitled(name: &str, saved: Option<Arc<Project>>) -> Self {
        Self { name: name.to_owned(), path: None, folder: std::env::current_dir().unwrap_or_default(), saved }
    }

    pub fn at(path: &Path, saved: Option<Arc<Project>>) -> Self {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        Self {
            name: path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            folder: folder_of(&path).to_owned(),
            path: matches!(Destination::new(path.clone()), Ok(Destination::Project(_))).then_some(path),
            saved,
        }
    }

    pub fn holds(&self, project: &Arc<Project>) -> bool {
        self.saved.as_ref().is_some_and(|saved| Arc::ptr_eq(saved, project) || saved == project)
    }
}

/// Saving writes no comments, so a project that has some is first copied. Gives the copy's name.
pub(super) fn back_up_comments(path: &Path) -> Result<Option<PathBuf>, WriteError> {
    let old = std::fs::read(path).unwrap_or_default();
    let has_comment = |line: &str| line.trim_start().starts_with('#') || line.contains(" #");
    if !String::from_utf8_lossy(&old).lines().any(has_comment) {
        return Ok(None);
    }
    back_up(path, &old).map(Some)
}

/// Writes what a file held beside it, under a name that is free, and gives that.
pub(super) fn back_up(path: &Path, old: &[u8]) -> Result<PathBuf, WriteError> {
    let names = (0..).map(|number| {
        path.with_added_extension(if number == 0 { "bak".to_owned() } else { format!("{number}.bak") })
    });
    let copy = names.into_iter().find(|name| !name.exists()).unwrap_or_default();
    write_atomically(&copy, |out| out.write_all(old))?;
    Ok(copy)
}
