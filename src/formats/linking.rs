//! Reads one file for a project that is about to link to it.

use std::path::Path;
use std::sync::Arc;

use super::library::Library;
use super::links::Links;
use super::problem::FileError;
use super::project;
use crate::formula::SlotKind;
use crate::scene::{Bitmap, Lut, Resource};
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

/// An image or a sub-flame, with a warning for each thing in it that is not supported.
pub(crate) fn resource(
    path: &Path,
    kind: &SlotKind,
    library: &Library,
) -> Result<(Resource, Vec<String>), String> {
    let found = match kind {
        SlotKind::Flame => links(library)
            .sub_flame_of_file(path)
            .map(|(flame, unsupported)| (Resource::Flame(flame), unsupported)),
        _ => links(library).texture(path).map(|texture| (Resource::Image(texture), Vec::new())),
    };
    let (resource, unsupported) = found.map_err(|problem| problem.cause)?;
    Ok((resource, unsupported.into_iter().map(|item| item.problem.cause).collect()))
}
