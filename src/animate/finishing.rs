//! Gives a morph's path its pace and its tone, and judges the frames that result.

use super::grading::{Grader, Stop};
use super::morph_search::{FAIR, Judge, Passage, overall};
use super::path::Path;
use super::search::FINE;
use crate::render::RenderError;
use crate::review::{Standard, Traits};
use crate::scene::Param;
use crate::sort::StableSort;
use crate::timeline::{Animation, Timeline};

/// Those in which a path is looked at all along, to retime it.
const STEPS: u32 = 32;
/// What is added to the cost of a morph whose light is left to rise and fall.
const UNEVEN_LIGHT: f32 = 0.15;

/// A path with its pace and its tone, judged by the frames that it really has.
pub(super) struct Finished {
    pub passage: Passage,
    pub cost: f32,
    pub worst: f32,
}

impl Judge<'_> {
    /// With an even pace and an even light.
    pub fn finished(&self, path: &Path) -> Result<Finished, RenderError> {
        let ((retiming, _), animation) = (self.surveyed(path, STEPS)?, self.animation(path));
        let stop = |(share, moment): (f64, f64)| {
            let time = (100.0 * path.time(moment, self.frames)).round() / 100.0;
            Stop { time, share, genome: animation.at(time) }
        };
        let mut stops: Vec<Stop> = retiming.even_steps().map(stop).collect();
        stops.stable_sort_by(|a, b| a.time.total_cmp(&b.time).then(b.is_end().cmp(&a.is_end())));
        stops.dedup_by_key(|stop| stop.time);
        let (mut timeline, brightness) = (animation.timeline().clone(), Param::of_genome("tone.brightness"));
        timeline.tracks.retain(|track| track.param != brightness);
        if self.ends[0].scene.is_flame() {
            let grader = Grader { search: self.search, ends: &self.ends, traits: self.standard(0.0).ends };
            timeline.tracks.extend(grader.tracks(&stops)?);
        }
        let remap = retiming.remap(self.frames, |moment| path.time(moment, self.frames));
        let jump = self.search.map(&[path], |viewer, path| self.jump(viewer, &animation, path))?[0];
        let ends = self.search.looks(&self.ends, FINE)?;
        let ends = [0, 1].map(|end| ends[end].traits);
        let judged = |timeline: Timeline, handicap: f32| {
            let costs = self.costs_along(&Animation::new(timeline.clone()), &stops, ends)?;
            let (worst, sum) = (costs.iter().copied().fold(jump, f32::max), costs.iter().sum::<f32>());
            let cost = handicap + self.handicap(path) + overall(worst, sum / costs.len() as f32);
            Ok::<_, RenderError>(Finished {
                passage: Passage { timeline, remap: remap.clone() },
                cost,
                worst,
            })
        };
        let graded = judged(timeline, 0.0)?;
        if graded.worst <= FAIR {
            return Ok(graded);
        }
        // An even light can cost the picture, most of all against a pale background.
        let plain = judged(animation.timeline().clone(), UNEVEN_LIGHT)?;
        Ok(if plain.cost < graded.cost { plain } else { graded })
    }

    /// At the stops, and half way between them, where keys that are far apart show.
    fn costs_along(
        &self,
        animation: &Animation,
        stops: &[Stop],
        ends: [Traits; 2],
    ) -> Result<Vec<f32>, RenderError> {
        let places = stops.windows(2).flat_map(|pair| {
            [0.0, 0.5].map(|part| {
                let between = |get: fn(&Stop) -> f64| get(&pair[0]) + part * (get(&pair[1]) - get(&pair[0]));
                (between(|stop| stop.time), between(|stop| stop.share))
            })
        });
        self.search.map(&Vec::from_iter(places), |viewer, &(time, share)| {
            Ok(Standard { ends, progress: share as f32 }
                .cost(&viewer.look(&animation.at(time), FINE)?.traits))
        })
    }
}
