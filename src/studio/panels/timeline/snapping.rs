//! Where a dragged time lands: on a beat, an onset, a marker or a key that is near, or else on the ruler's grid.

use imgui::Ui;

use super::axis::Axis;
use crate::scene::Name;
use crate::sound::{Feature, HOP, Soundtrack};
use crate::studio::desk::Desk;
use crate::studio::settings::{SnapTimes, Unit};
use crate::studio::widgets::command_held;
use crate::timeline::editing::Lane;
use crate::timeline::{Beats, Project};

/// In points, how near a time must come.
const REACH: f64 = 7.0;

/// What is being dragged, and so is nothing to snap to.
#[derive(Clone, Copy)]
pub(super) enum Held<'a> {
    Nothing,
    Lanes(&'a [Lane]),
    Clips(&'a [Name]),
    Marker(&'a Name),
    /// The cut at this time, or the end of a clip.
    Edge(f64),
}

#[derive(Clone)]
pub(super) struct Snapper {
    times: Vec<f64>,
    beats: Option<Beats>,
    /// With the frames a second.
    sound: Option<(Soundtrack, f64)>,
    /// In frames.
    reach: f64,
    is_on: bool,
    /// Whole frames, or for keys on a ruler of beats quarters of a beat.
    pub grid: Beats,
}

impl Snapper {
    pub fn new(desk: &Desk, axis: Axis, held: Held) -> Self {
        let (project, SnapTimes { markers, keys, .. }) = (desk.editor.project(), desk.settings.snap_times);
        let mut times = Vec::new();
        let is_marker = |name: &Name| matches!(held, Held::Marker(own) if own == name);
        times.extend(
            project
                .markers
                .iter()
                .filter(|marker| markers && !is_marker(&marker.name))
                .map(|marker| marker.time),
        );
        if keys {
            let moves = |lane: &Lane| match (held, lane) {
                (Held::Lanes(lanes), _) => lanes.contains(lane),
                (Held::Clips(_), Lane::Track(param)) => matches!(param, crate::scene::Param::Clip(..)),
                _ => false,
            };
            times.extend(
                desk.lanes()
                    .iter()
                    .filter(|lane| !moves(lane))
                    .flat_map(|lane| project.keys_of(lane))
                    .map(|key| key.0),
            );
            let still = project
                .clips
                .iter()
                .filter(|clip| !matches!(held, Held::Clips(names) if names.contains(&clip.name)));
            times.extend(still.flat_map(|clip| [clip.start, clip.end()]).chain([desk.editor.frame().into()]));
            times.retain(|time| !matches!(held, Held::Edge(own) if own == *time));
        }
        let is_on_beats = super::unit(desk) == Unit::Beats && matches!(held, Held::Lanes(_));
        Self::of(project, desk.settings.snap_times, times, REACH * axis.frames_per_point, is_on_beats)
    }

    fn of(project: &Project, to: SnapTimes, times: Vec<f64>, reach: f64, is_on_beats: bool) -> Self {
        // Beats that are too close to drag between give way to bars.
        let spaced = |beats: Beats| Beats {
            period: beats.period * 4_f64.powf((2.0 * reach / beats.period).log(4.0).ceil().max(0.0)),
            ..beats
        };
        let quarters = project
            .beats()
            .filter(|_| is_on_beats)
            .map(|beats| Beats { period: beats.period / 4.0, ..beats });
        Self {
            times,
            beats: project.beats().filter(|_| to.beats).map(spaced),
            sound: project.audio.clone().filter(|_| to.onsets).map(|audio| (audio, project.fps)),
            reach,
            is_on: to.on,
            grid: quarters.unwrap_or(Beats { first: 0.0, period: 1.0 }),
        }
    }

    /// Holding Ctrl switches snapping off, or on.
    pub fn time(&self, ui: &Ui, time: f64) -> f64 {
        self.span(ui, time, 0.0)
    }

    pub fn near(&self, time: f64) -> f64 {
        self.landing(self.is_on, time, 0.0)
    }

    /// The start of a span of which either end may snap.
    pub fn span(&self, ui: &Ui, start: f64, length: f64) -> f64 {
        self.landing(self.is_on != command_held(ui), start, length)
    }

    fn landing(&self, snaps: bool, start: f64, length: f64) -> f64 {
        let ends = |target: fn(&Self, f64) -> Option<f64>| {
            nearest(
                start,
                [0.0, length].into_iter().filter_map(|offset| Some(target(self, start + offset)? - offset)),
            )
        };
        let snapped = snaps.then(|| ends(Self::landmark).or_else(|| ends(Self::onset))).flatten();
        snapped.unwrap_or_else(|| self.on_grid(start)).max(0.0)
    }

    fn on_grid(&self, time: f64) -> f64 {
        self.grid.time_of(self.grid.beat_at(time).round())
    }

    fn landmark(&self, time: f64) -> Option<f64> {
        let beat = self.beats.map(|beats| self.on_grid(beats.time_of(beats.beat_at(time).round())));
        nearest(time, self.times.iter().copied().chain(beat))
            .filter(|target| (target - time).abs() <= self.reach)
    }

    fn onset(&self, time: f64) -> Option<f64> {
        let (audio, fps) = self.sound.as_ref()?;
        let [first, last] =
            [time - self.reach, time + self.reach].map(|frame| (audio.second(frame, *fps) / HOP) as usize);
        let hops = audio.analysis.as_ref()?.levels.iter().enumerate().take(last + 1).skip(first);
        let onsets = hops.filter(|(_, levels)| levels[Feature::Onset as usize] > 0.0);
        nearest(time, onsets.map(|(hop, _)| ((hop as f64 * HOP - audio.start) * fps).round()))
    }
}

fn nearest(time: f64, targets: impl Iterator<Item = f64>) -> Option<f64> {
    targets.min_by(|a, b| (a - time).abs().total_cmp(&(b - time).abs()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::Example;
    use crate::sound::{Analysis, Levels};

    #[test]
    fn times_are_drawn_to_beats_markers_and_onsets() {
        let mut levels = vec![Levels::default(); 1000];
        levels[300][Feature::Onset as usize] = 1.0;
        let analysis = Some(Analysis::new(levels, 5.0, 0).into());
        let audio = Some(Soundtrack {
            file: "a.wav".into(),
            start: 0.0,
            first_beat: Some(0.2),
            fade_out: 0.0,
            analysis,
        });
        let project = Project { tempo: Some(60.0), fps: 30.0, audio, ..Example::ALL[0].project() };
        let snapper = Snapper::of(&project, SnapTimes::default(), vec![20.5], 3.0, false);
        let landings = [34.2, 22.0, 47.0, 55.4].map(|time| snapper.landing(true, time, 0.0));
        assert_eq!(landings, [36.0, 20.5, 45.0, 55.0]);
        assert_eq!((snapper.landing(true, 54.2, 10.0), snapper.landing(false, 34.2, 0.0)), (56.0, 34.0));
    }
}
