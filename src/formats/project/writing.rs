//! What the writers of a project's parts share.

use std::path::{Component, Path};

use super::time::Units;
use super::version::Version;
use crate::formats::yaml::Value;
use crate::formula::Catalog;

#[derive(Clone, Copy)]
pub(super) struct Writing<'a> {
    pub version: Version,
    pub units: Units<'a>,
    pub catalog: &'a Catalog,
    /// That of the file, with no symbolic links in it.
    pub folder: Option<&'a Path>,
}

impl Writing<'_> {
    /// The name goes from the folder, if there is one and the two have a folder in common.
    pub fn path(self, file: &Path) -> Value {
        fn top(path: &Path) -> Option<Component<'_>> {
            path.components().find(|part| matches!(part, Component::Normal(_)))
        }
        let folder = self.folder.filter(|folder| top(folder) == top(file));
        let name =
            folder.and_then(|folder| pathdiff::diff_paths(file, folder)).unwrap_or_else(|| file.to_owned());
        Value::Text(name.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/"))
    }
}
