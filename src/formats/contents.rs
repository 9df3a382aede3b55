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
    /// What is wrong with the file as a whole, but does not stop it being read.
    pub notes: Vec<Problem>,
}

impl Contents {
    /// An animation with an entry for each key, and for each clip that is a flame or a fractal. `unsupported` has a list
    /// for each of the first entries.
    pub fn of_animation(project: Project, unsupported: Vec<Vec<Unsupported>>) -> Self {
        let entry = |name: String, still| Entry { name, unsupported: Vec::new(), still: Ok(still) };
        let of_clips = project.clips.iter().filter_map(|clip| {
            let genome =
                Some(&clip.source.timeline().keys[0].genome).filter(|genome| genome.scene.has_camera())?;
            let owner = clip.source.project().map_or(&project, |linked| linked);
            Some(entry(clip.name.to_string(), owner.with_still(genome.clone())))
        });
        let of_clips: Vec<Entry> = of_clips.collect();
        let keys =
            project.timeline.keys.iter().filter(|key| key.genome.scene.has_camera() || of_clips.is_empty());
        let mut entries: Vec<Entry> = keys
            .map(|key| entry(key.genome.credit.name.clone(), project.with_still(key.genome.clone())))
            .collect();
        entries.extend(of_clips);
        for (entry, unsupported) in entries.iter_mut().zip(unsupported) {
            entry.unsupported = unsupported;
        }
        Self { entries, animation: Some(project), notes: Vec::new() }
    }

    /// The chosen flame as a still, or else the animation or the batch's first flame.
    pub fn project(&self, flame: Option<usize>) -> Result<(&Project, Vec<&Unsupported>), Problem> {
        let Self { entries, animation, .. } = self;
        if let (None, Some(animation)) = (flame, animation) {
            return Ok((animation, entries.iter().flat_map(|entry| &entry.unsupported).collect()));
        }
        let index = flame.unwrap_or(0);
        let missing = || {
            Problem::new(format!("there is no flame {index}: they are numbered 0 to {}", entries.len() - 1))
        };
        let entry = entries.get(index).ok_or_else(missing)?;
        Ok((entry.still.as_ref().map_err(Problem::clone)?, entry.unsupported.iter().collect()))
    }
}
