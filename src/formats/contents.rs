//! What a reader makes of a file.

use super::problem::{Problem, Unsupported};
use crate::timeline::Project;

/// In all of a file's flames or keys together.
pub(super) const MAX_XFORMS_IN_ALL: usize = 1_000_000;

/// A flame of a batch, or a key of an animation.
#[derive(Debug)]
pub(crate) struct Entry {
    pub name: String,
    pub unsupported: Vec<Unsupported>,
    /// The flame alone. A broken one does not spoil the rest of its batch.
    pub still: Result<Project, Problem>,
}

#[derive(Debug)]
pub(super) struct Contents {
    /// At least one.
    pub entries: Vec<Entry>,
    /// `None` for a batch.
    pub animation: Option<Project>,
    /// What is amiss with the file as a whole, but does not stop it being read.
    pub notes: Vec<Problem>,
}

impl Contents {
    /// An animation with an entry for each key. `unsupported` has a list for each.
    pub fn of_animation(project: Project, unsupported: Vec<Vec<Unsupported>>) -> Self {
        let entries = project.timeline.keys.iter().zip(unsupported).map(|(key, unsupported)| {
            let still = Ok(project.with_still(key.genome.clone()));
            Entry { name: key.genome.credit.name.clone(), unsupported, still }
        });
        Self { entries: entries.collect(), animation: Some(project), notes: Vec::new() }
    }
}
