//! The user's own variations, which every project may use: the `.formula` files in one folder.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::problem::Problem;
use super::text;
use crate::formula::{Catalog, Variation};

/// The folder for what a user keeps: `FLAMEREEL_HOME`, or else the system's usual one.
pub(crate) fn home() -> Option<PathBuf> {
    let usual = || Some(directories::ProjectDirs::from("", "", "flamereel")?.data_local_dir().to_owned());
    std::env::var_os("FLAMEREEL_HOME").map(PathBuf::from).or_else(usual)
}

/// Those with an extension, by name. A folder that is not there has none.
pub(crate) fn files_in(folder: Option<PathBuf>, extension: &str) -> Vec<PathBuf> {
    let entries = folder.and_then(|folder| folder.read_dir().ok()).into_iter().flatten().flatten();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
    paths.retain(|path| {
        path.is_file() && path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
    });
    paths.sort();
    paths
}

#[derive(Default)]
pub(crate) struct Library {
    /// One for each valid file, in the order of their names.
    pub files: Vec<Catalog>,
    /// What is wrong with the others.
    pub problems: Vec<String>,
}

impl Library {
    pub const EXTENSION: &str = "formula";

    pub fn folder() -> Option<PathBuf> {
        Some(home()?.join("variations"))
    }

    pub fn load() -> Self {
        let paths = files_in(Self::folder(), Self::EXTENSION);
        let mut library = Self::default();
        for path in paths {
            match read(&path) {
                Ok(catalog) => library.files.push(catalog),
                Err(problem) => library.problems.push(problem.in_file(&path)),
            }
        }
        library
    }

    /// Copies into `catalog` the file that has a variation `name`, unless the project has one of its own.
    /// `find` is the way in which the name is looked up.
    pub(super) fn lend(
        &self,
        name: &str,
        catalog: &mut Catalog,
        find: fn(&Catalog, &str) -> Option<Arc<Variation>>,
    ) {
        if !self.files.is_empty() && find(catalog, name).is_none() {
            // A file that clashes with the project's own lends nothing.
            self.files.iter().any(|file| find(file, name).is_some() && catalog.merge(file).is_ok());
        }
    }
}

fn read(path: &Path) -> Result<Catalog, Problem> {
    let mut catalog = Catalog::default();
    let added = catalog.add(&text::read(path)?.text);
    added.map_err(|error| {
        Problem::at(error.at.line as usize, format!("column {}: {}", error.at.column, error.cause))
    })?;
    Ok(catalog)
}
