//! Records a performer's moves, and makes tracks of them.

use std::collections::BTreeMap;

use super::overrides::{Held, Overrides};
use super::scene::Place;
use crate::scene::{Limits, Param};
use crate::timeline::{Ease, Looping, Override, Project, Timeline, Track, TrackKey};

/// A track may miss what was played by this share of the parameter's usual range.
const TOLERANCE: f64 = 1e-3;

/// For each parameter, how it was held at each frame of the timeline.
#[derive(Clone, Default)]
pub(super) struct Recording {
    moves: Vec<(Param, BTreeMap<u32, Held>)>,
    last_frame: Option<u32>,
}

impl Recording {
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
            let (Limits(low, high), scale) = (param.description().usual, param.nature().1);
            let point = |frame: u32| {
                let held = frames.get(&frame).map(Override::from);
                Some([
                    frame.into(),
                    scale.straighten(unmodulated.value(param, frame.into(), held.as_slice())?),
                ])
            };
            let points: Vec<[f64; 2]> = (start..=end).filter_map(point).collect();
            let key = |&[time, value]: &[f64; 2]| TrackKey {
                time,
                value: param.nature().0.clamp(scale.restore(value)),
                ease: Ease::Linear,
                handles: [None; 2],
            };
            let keys: Vec<TrackKey> =
                corners(&points, TOLERANCE * (scale.straighten(high) - scale.straighten(low)))
                    .map(key)
                    .collect();
            project.timeline.tracks.retain(|track| track.param != *param);
            project.timeline.tracks.extend((!keys.is_empty()).then(|| Track { param: param.clone(), keys }));
        }
        project
    }
}

/// The points that straight lines must go through to pass within `tolerance` above or below the others.
fn corners(points: &[[f64; 2]], tolerance: f64) -> impl Iterator<Item = &[f64; 2]> {
    // The last corner, and the slopes from it that pass all of the points since.
    let (mut corner, mut slopes) = (0, Limits::ANY);
    points.iter().enumerate().filter_map(move |(index, point)| {
        let Some(&[time, value]) = points.get(index + 1) else { return Some(point) };
        let slope_to = |corner: usize, value: f64| (value - points[corner][1]) / (time - points[corner][0]);
        // A loop rounds off the segment after its first key, so that is kept short.
        let turns = index <= 1 || slopes.check(slope_to(corner, value)).is_err();
        if turns {
            corner = index;
            slopes = Limits::ANY;
        }
        slopes = Limits(
            slopes.0.max(slope_to(corner, value - tolerance)),
            slopes.1.min(slope_to(corner, value + tolerance)),
        );
        turns.then_some(point)
    })
}
