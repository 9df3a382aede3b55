//! A file to save a project in, of the kind that its name says.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::atomic::{WriteError, folder_of, write_atomically};
use super::{project, xml, yaml};
use crate::scene::Scene;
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
        let (Self::Xml(_), false) = (self, beyond_xml(project).is_some()) else { return Vec::new() };
        let mut losses = xml::losses(project);
        let extras = [
            ("effects", !project.effects.is_empty()),
            ("markers", !project.markers.is_empty()),
            ("export presets", !project.presets.is_empty()),
            ("light above white", project.hdr),
        ];
        losses.extend(
            extras
                .iter()
                .filter(|(_, has)| *has)
                .map(|(what, _)| format!("flame XML has no place for {what}")),
        );
        if !project.timeline.is_still() && !xml::holds_keys(&project.timeline) {
            losses.push(
                "flam3 cannot make this motion from keys, so every frame is written as a flame".to_owned(),
            );
        }
        losses
    }

    /// What the file holds of `project`, but flam3 cannot draw.
    pub fn beyond_flam3(&self, project: &Project) -> Option<String> {
        let is_written = matches!(self, Self::Xml(_)) && beyond_xml(project).is_none();
        is_written.then(|| xml::beyond_flam3(&project.timeline))?
    }

    pub fn write(&self, project: &Project) -> Result<(), WriteError> {
        let (canvas, timeline) = (project.canvas, &project.timeline);
        let real = |path: &Path| dunce::canonicalize(path).ok();
        if let Some(own) = real(self.path())
            && project.linked_files().iter().any(|file| real(&file.path).as_ref() == Some(&own))
        {
            let cause = "the project links to that file, and needs it as it is; choose another name";
            return Err(WriteError::of(self.path())(std::io::Error::other(cause)));
        }
        let text = match self {
            Self::Project(_) => project::write_for(project, Some(folder_of(self.path()))),
            Self::Xml(path) if let Some(what) = beyond_xml(project) => {
                let cause = format!("flame XML cannot hold {what}; save it as .yaml");
                return Err(WriteError::of(path)(std::io::Error::other(cause)));
            }
            Self::Xml(_) if timeline.is_still() => {
                xml::write(canvas, &[Key::new(0.0, project.composition().genome(0.0))], None)
            }
            Self::Xml(_) if xml::holds_keys(timeline) => xml::write(canvas, &timeline.keys, project.poster),
            Self::Xml(_) => xml::write(canvas, &project.composition().baked(), project.poster),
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

/// What keeps a project from being written as flame XML at all.
fn beyond_xml(project: &Project) -> Option<&'static str> {
    if !project.clips.is_empty() {
        return Some("clips");
    }
    project.timeline.other_than_flame().map(Scene::noun)
}
