//! The arguments that choose a project from a file, and the warnings that come with it.

use std::path::{Path, PathBuf};

use super::{Failure, say, warn};
use crate::formats::{Document, Library, Unsupported};
use crate::render::Orbit;
use crate::timeline::Project;

#[derive(clap::Args)]
pub(super) struct Input {
    /// A project, flame XML, or a PNG with a genome in it
    pub file: PathBuf,
    /// Take this flame of a batch, or this key of an animation, counting from 0
    #[arg(long, value_name = "N")]
    pub flame: Option<usize>,
    /// Fail on anything that cannot be honoured, instead of warning
    #[arg(long)]
    pub strict: bool,
}

impl Input {
    pub fn open(&self) -> Result<Project, Failure> {
        let document = open(&self.file)?;
        let (project, unsupported) = document.project(self.flame)?;
        report(&self.file, unsupported, self.strict)?;
        if project.timeline.keys.iter().any(|key| key.genome.fractal().is_some()) {
            let hint = Orbit::flat_hint(&project.composition().genome(project.poster_frame().into()));
            warn(hint.map(|hint| format!("{}: {hint}", self.file.display())), false)?;
        }
        if let count @ 2.. = document.entries().len()
            && document.is_batch()
            && self.flame.is_none()
        {
            say(&format!(
                "{} is a batch of {count} flames; taking the first (--flame picks another)",
                self.file.display()
            ));
        }
        Ok(project.clone())
    }

    /// The genome that `project` shows at a time. Of clips, that is the lowest flame or fractal.
    pub fn still(&self, project: &Project, time: f64) -> Result<Project, Failure> {
        let (still, file) = (project.composition().still(time), self.file.display());
        if !project.clips.is_empty() {
            if !still.timeline.keys[0].genome.scene.has_camera() {
                return Err(Failure::Failed(format!("{file} shows no flame or fractal at frame {time}")));
            }
            warn(
                [format!("{file} has clips; only the lowest flame or fractal at frame {time} is taken")],
                self.strict,
            )?;
        }
        Ok(still)
    }
}

pub(super) fn open(file: &Path) -> Result<Document, Failure> {
    let document = Document::open(file, &Library::load())?;
    warn(document.warnings.clone(), false)?;
    Ok(document)
}

/// Warns of each thing once, however many flames have it.
pub(super) fn report<'a>(
    file: &Path,
    unsupported: impl IntoIterator<Item = &'a Unsupported>,
    strict: bool,
) -> Result<(), Failure> {
    warn(Unsupported::warnings(unsupported, file), strict)
}
