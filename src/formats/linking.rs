//! Reads one file for a project that is about to link to it.

use std::path::Path;
use std::sync::Arc;

use super::library::Library;
use super::links::Links;
use super::problem::FileError;
use super::project;
use crate::scene::{Bitmap, Lut};
use crate::timeline::Link;

fn links(library: &Library) -> Links<'_> {
    Links::new(Path::new(""), library, project::read_any)
}

/// A PNG that has a flame in it is not one.
pub(crate) fn is_plain_image(path: &Path) -> bool {
    super::has_ending(path, IMAGE_ENDINGS) && super::Document::open(path, &Library::load()).is_err()
}

pub(crate) const IMAGE_ENDINGS: &[&str] = &["png", "jpg", "jpeg", "bmp", "exr"];

pub(crate) fn bitmap(path: &Path) -> Result<Arc<Bitmap>, FileError> {
    links(&Library::default()).bitmap(path)
}

pub(crate) fn lut(path: &Path) -> Result<Arc<Lut>, FileError> {
    links(&Library::default()).lut(path)
}

pub(crate) fn project(path: &Path, library: &Library) -> Result<Link, FileError> {
    Ok(links(library).project(path, None)?.0)
}
