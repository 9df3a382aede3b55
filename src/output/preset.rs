//! An export that a project keeps under a name.

use std::path::{Path, PathBuf};

use super::choices::Choices;
use super::file_format::FileFormat;
use crate::scene::Name;

/// It names no file, so that someone else's project cannot choose where an export writes.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Preset {
    pub name: Name,
    pub format: FileFormat,
    pub choices: Choices,
}

impl Preset {
    /// Its choices for a file, which may be of another format.
    pub fn choices_for(&self, file: &Path) -> Choices {
        let mut choices = self.choices;
        if FileFormat::of(file) != Some(self.format) {
            // They mean something else in another format.
            choices.encoding.codec = None;
            choices.encoding.quality = None;
        }
        choices
    }

    /// Where it goes unless the user says, such as `ember-web.gif`. `stem` is the project's path without its ending.
    pub fn file(&self, stem: &Path) -> PathBuf {
        let mut path = stem.as_os_str().to_owned();
        path.push(format!("-{}{}", self.name, self.format.ending()));
        path.into()
    }
}
