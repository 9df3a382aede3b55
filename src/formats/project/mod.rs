//! The project format, which `docs/projects.md` describes. Each part's reader and writer stand together.

mod amend;
mod audio;
mod clip;
mod color;
mod effect;
mod formula_modulator;
mod fractal;
mod genome;
mod inherit;
mod key;
mod looks;
mod motion;
mod numbers;
mod open;
mod paths;
mod presets;
mod projection;
mod reading;
mod resources;
mod root;
mod time;
mod transition;
mod variations;
mod version;
mod writing;
mod xform;

use std::path::Path;

pub(crate) use self::amend::{amend, look_up};
pub(super) use self::open::read_any;
use super::yaml::{self, Map};
use crate::scene::Gradient;
use crate::timeline::Project;

/// The text reads the same wherever it is put.
pub(crate) fn write(project: &Project) -> String {
    write_for(project, None)
}

/// For a file in `folder`, which can then be moved together with its sound and the files that it links to.
pub(crate) fn write_for(project: &Project, folder: Option<&Path>) -> String {
    yaml::emit(&root::write(project, folder))
}

/// A palette as the line of a key that gives it.
pub(crate) fn write_palette(gradient: &Gradient) -> String {
    yaml::emit(&Map(vec![("palette".to_owned(), color::write_gradient(gradient))]))
}
