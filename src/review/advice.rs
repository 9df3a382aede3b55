//! Finds what is no fault, but is seldom wanted: fog, glare, an uneven pace and a loop that does not move.

use super::finding::{Fault, Finding};
use super::flaws::{Flaws, Standard};
use super::look::{Look, Traits};
use super::thumbnail::{Effort, Thumbnailer};
use crate::render::RenderError;
use crate::timeline::Project;

/// As [`Flaws`] measures them.
const FOG: f32 = 0.55;
const GLARE: f32 = 0.4;
/// A loop stands still if it never gets this far from its first frame, as [`Look::distance_from`] measures it.
pub(super) const STILL: f32 = 0.25;
/// A morph's pace is uneven if a tenth of its frames make this share of its change. A smooth ease gives 15%.
const BURST: f32 = 0.35;
const LEAST_FRAMES: usize = 20;
/// In levels, over the whole burst.
const LEAST_BURST: f32 = 10.0;

/// A frame that has been looked at closely.
pub(super) struct Sighting {
    pub frame: u32,
    pub traits: Traits,
}

/// The sightings run from one key to the next, both included.
pub(super) fn fog_and_glare(sightings: &[&Sighting]) -> Vec<Finding> {
    let [first, inner @ .., last] = sightings else { return Vec::new() };
    let standard = Standard { ends: [first.traits, last.traits], progress: 0.5 };
    let fault = |sighting: &Sighting| match standard.flaws(&sighting.traits) {
        Flaws { glare, .. } if glare > GLARE => Some(Fault::Glare),
        // What is only darker has lost no detail.
        Flaws { fog, dark, .. } if fog - 0.75 * dark > FOG => Some(Fault::Fog),
        _ => None,
    };
    let runs = inner.chunk_by(|a, b| fault(a) == fault(b));
    runs.filter_map(|run| {
        Some(Finding { frames: [run[0].frame, run[run.len() - 1].frame], fault: fault(run[0])?, cause: None })
    })
    .collect()
}

/// `changes` are those from each frame of a morph to the next, from the frame `first` on.
pub(super) fn uneven_pace(first: u32, changes: &[f32]) -> Option<Finding> {
    let tenth = (changes.len() >= LEAST_FRAMES).then_some((changes.len() + 5) / 10)?;
    let bursts = changes.windows(tenth).map(|window| window.iter().sum::<f32>());
    let (start, burst) = (first..).zip(bursts).max_by(|a, b| a.1.total_cmp(&b.1))?;
    let share = burst / changes.iter().sum::<f32>();
    (share > BURST && burst > LEAST_BURST).then_some(Finding {
        frames: [start, start + tenth as u32],
        fault: Fault::UnevenPace { share },
        cause: None,
    })
}

/// Whether a project's own scene stays much as it is for so many frames from `start`.
pub(crate) fn stands_still(project: &Project, start: f64, frames: f64) -> Result<bool, RenderError> {
    const EFFORT: Effort = Effort { pixels: 64.0 * 48.0, quality: 16.0 };
    let (composition, mut thumbnailer) = (project.composition(), Thumbnailer::new()?);
    let mut look =
        |share: f64| thumbnailer.look(project.canvas, &composition.genome(start + share * frames), EFFORT);
    let first: Look = look(0.0)?;
    // Uneven, so that a symmetry cannot hide the motion.
    for share in [0.27, 0.46, 0.11, 0.73] {
        if look(share)?.distance_from(&first)[0] > STILL {
            return Ok(false);
        }
    }
    Ok(true)
}
