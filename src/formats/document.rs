//! A file that has been opened: one animation, or a batch of flames to choose from.

use std::path::{Path, PathBuf};

use super::atomic::folder_of;
use super::contents::{Contents, Entry};
use super::library::Library;
use super::links::Links;
use super::problem::{FileError, Unsupported};
use super::{project, text};
use crate::timeline::{Project, Timeline};

#[derive(Debug)]
pub(crate) struct Document {
    path: PathBuf,
    contents: Contents,
    /// What to warn of, whichever flame is used.
    pub warnings: Vec<String>,
}

impl Document {
    /// `library` has the variations that the file may use and need not define.
    pub fn open(path: &Path, library: &Library) -> Result<Self, FileError> {
        let text = text::read(path).map_err(|problem| FileError { path: path.to_owned(), problem })?;
        let mut document = Self::parse(path, &text.text, library)?;
        document.warnings.extend(text.guess.map(|guess| guess.in_file(path)));
        Ok(document)
    }

    /// `path` is for messages, and for finding the files that it links to.
    pub fn parse(path: &Path, text: &str, library: &Library) -> Result<Self, FileError> {
        match project::read_any(text, folder_of(path), &Links::new(path, library, project::read_any)) {
            Ok(contents) => {
                // A broken file of the user's variations may be why a name is not known.
                let is_whole = contents.entries.iter().all(|entry| entry.unsupported.is_empty());
                let notes = contents.notes.iter().map(|note| note.in_file(path));
                let warnings = notes.chain(library.problems.iter().filter(|_| !is_whole).cloned()).collect();
                Ok(Self { path: path.to_owned(), contents, warnings })
            }
            Err(mut problem) => {
                problem.cause.extend(library.problems.iter().map(|problem| format!("\nalso, {problem}")));
                Err(FileError { path: path.to_owned(), problem })
            }
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn entries(&self) -> &[Entry] {
        &self.contents.entries
    }

    /// Each flame as a still, if none is broken. The only flame of a project keeps its modulators.
    pub fn stills(&self) -> Result<Vec<Project>, FileError> {
        let mut stills = (0..self.entries().len())
            .map(|index| Ok(self.project(Some(index))?.0.clone()))
            .collect::<Result<Vec<_>, _>>()?;
        // A flame of a batch may be a clip.
        for still in stills.iter_mut().filter(|still| !still.timeline.tracks.is_empty()) {
            *still = still.with_still(still.timeline.keys[0].genome.clone());
        }
        if let ([still], Some(animation)) = (&mut stills[..], &self.contents.animation)
            && animation.clips.is_empty()
        {
            still.timeline = Timeline { tracks: Vec::new(), ..animation.timeline.clone() };
        }
        Ok(stills)
    }

    pub fn is_batch(&self) -> bool {
        self.contents.animation.is_none()
    }

    /// The chosen flame as a still, or else the animation or the batch's first flame.
    pub fn project(&self, flame: Option<usize>) -> Result<(&Project, Vec<&Unsupported>), FileError> {
        self.contents.project(flame).map_err(|problem| FileError { path: self.path.clone(), problem })
    }
}
