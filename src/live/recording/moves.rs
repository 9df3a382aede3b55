//! Records a performer's moves within one scene, and makes tracks of them.

use std::collections::BTreeMap;

use super::tracks::track;
use crate::live::overrides::{Held, Overrides};
use crate::live::scene::Place;
use crate::scene::Param;
use crate::timeline::{Looping, Override, Project, Timeline};

/// For each parameter, how it was held at each frame of the timeline.
#[derive(Default)]
pub(in crate::live) struct Moves {
    moves: Vec<(Param, BTreeMap<u32, Held>)>,
    last_frame: Option<u32>,
}

impl Moves {
    /// When the scene comes round again, only what is being moved records over the earlier pass.
    /// Gives whether anything was noted.
    pub fn note(&mut self, Place { scene, frame }: &Place, overrides: &Overrides) -> bool {
        let (frame, mut noted) = (scene.wrapped(frame.round()) as u32, false);
        // Frames that were skipped get the same.
        let first = self
            .last_frame
            .replace(frame)
            .filter(|&last| last < frame && frame - last < 30)
            .map_or(frame, |last| last + 1);
        let Timeline { looping, length, .. } = scene.project.timeline;
        for (held, moving) in overrides.each() {
            let index = self.moves.iter().position(|(param, _)| *param == held.param).unwrap_or_else(|| {
                self.moves.push((held.param.clone(), BTreeMap::new()));
                self.moves.len() - 1
            });
            let frames = &mut self.moves[index].1;
            for frame in first..=frame {
                let time = if looping == Looping::PingPong { frame.min(2 * length - frame) } else { frame };
                if moving || !frames.contains_key(&time) {
                    frames.insert(time, held.clone());
                    noted = true;
                }
            }
        }
        noted
    }

    /// With a track for each parameter that was moved, which elsewhere does what the parameter did before.
    pub fn applied_to(&self, project: &Project) -> Project {
        let (mut project, &Timeline { start, length, looping, .. }) = (project.clone(), &project.timeline);
        let unmodulated = project.without_modulators().composition();
        let end = if looping == Looping::PingPong { length } else { length - 1 };
        for (param, frames) in &self.moves {
            let scale = param.nature().1;
            let point = |frame: u32| {
                let held = frames.get(&frame).map(Override::from);
                Some([
                    frame.into(),
                    scale.straighten(unmodulated.value(param, frame.into(), held.as_slice())?),
                ])
            };
            let points: Vec<[f64; 2]> = (start..=end).filter_map(point).collect();
            project.timeline.tracks.retain(|track| track.param != *param);
            project.timeline.tracks.extend(track(param.clone(), &points));
        }
        project
    }
}
