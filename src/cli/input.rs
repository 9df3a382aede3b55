//! The arguments that choose a project from a file, and the warnings that come with it.

use std::path::{Path, PathBuf};

use super::{ArgumentError, Failure, say, warn};
use crate::formats::{Document, Library, Time, Unsupported};
use crate::render::Orbit;
use crate::scene::Limits;
use crate::timeline::Project;

#[derive(clap::Args)]
pub(super) struct Input {
    /// A project (.yaml), flame XML (.flame, .flam3), or a PNG with a genome in it
    pub file: PathBuf,
    /// Use only this flame of a batch, or this key of an animation, counting from 0
    #[arg(long, value_name = "N")]
    pub flame: Option<usize>,
    /// Stop with an error, instead of a warning, if anything would be left out or changed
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

/// Parses an argument that is a place in a project's time, or a length of it.
pub(super) fn project_time(text: &str) -> Result<Time, ArgumentError> {
    match text.parse::<f64>() {
        Ok(_) => super::time(text).map(Time::Frames),
        Err(_) => text.parse().map_err(|_| ArgumentError::Expected(Time::EXAMPLES)),
    }
}

/// The frames that the argument of `flag` makes in a project.
pub(super) fn frames_in(project: &Project, flag: &str, time: Time, limits: Limits) -> Result<f64, Failure> {
    let frames = time
        .frames(project.fps, project.tempo)
        .map_err(|error| Failure::Failed(format!("{flag}: {error}")))?;
    limits.check(frames).map_err(|complaint| Failure::Usage(format!("{flag} in frames {complaint}")))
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
