//! A file to save a project in, of the kind that its name says.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::atomic::{WriteError, folder_of, write_atomically};
use super::{project, xml, yaml};
use crate::timeline::{Key, Project};

/// A file's name has none of the endings that say what to write.
#[derive(Debug, thiserror::Error)]
#[error("the name must end in {0}")]
pub(crate) struct UnknownEnding(pub &'static str);

#[derive(Clone)]
pub(crate) enum Destination {
    Project(PathBuf),
    Xml(PathBuf),
}

impl Destination {
    pub fn new(path: PathBuf) -> Result<Self, UnknownEnding> {
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("yaml" | "yml") => Ok(Self::Project(path)),
            Some("flam3" | "flame" | "xml") => Ok(Self::Xml(path)),
            _ => Err(UnknownEnding(".yaml, .flam3, .flame or .xml")),
        }
    }

    pub fn path(&self) -> &Path {
        let (Self::Project(path) | Self::Xml(path)) = self;
        path
    }

    /// What the file cannot hold of `project`.
    pub fn losses(&self, project: &Project) -> Vec<String> {
        let (Self::Xml(_), false) = (self, project.timeline.has_fractal()) else { return Vec::new() };
        let mut losses = xml::losses(project);
        if !project.timeline.is_still() && !xml::holds_keys(&project.timeline) {
            losses.push(
                "flam3 cannot make this motion from keys, so every frame is written as a flame".to_owned(),
            );
        }
        losses
    }

    /// What the file holds of `project`, but flam3 cannot draw.
    pub fn beyond_flam3(&self, project: &Project) -> Option<String> {
        let is_written = matches!(self, Self::Xml(_)) && !project.timeline.has_fractal();
        is_written.then(|| xml::beyond_flam3(&project.timeline))?
    }

    pub fn write(&self, project: &Project) -> Result<(), WriteError> {
        let (canvas, timeline) = (project.canvas, &project.timeline);
        let text = match self {
            Self::Project(_) => project::write_for(project, Some(folder_of(self.path()))),
            Self::Xml(path) if timeline.has_fractal() => {
                let cause = "flame XML cannot hold a formula fractal; save it as .yaml";
                return Err(WriteError::of(path)(std::io::Error::other(cause)));
            }
            Self::Xml(_) if timeline.is_still() => {
                xml::write(canvas, &[Key::new(0.0, project.animation().at(0.0))], None)
            }
            Self::Xml(_) if xml::holds_keys(timeline) => xml::write(canvas, &timeline.keys, project.poster),
            Self::Xml(_) => xml::write(canvas, &project.animation().baked(), project.poster),
        };
        if let Self::Project(path) = self
            && let Err(problem) = yaml::check_size(&text)
        {
            let cause =
                format!("it could not be opened again, since {}; flame XML can hold more", problem.cause);
            return Err(WriteError::of(path)(std::io::Error::other(cause)));
        }
        write_atomically(self.path(), |out| out.write_all(text.as_bytes()))
    }
}
