//! Where times lie along the timeline, and the ruler's ticks.

use crate::studio::settings::Unit;
use crate::timeline::Project;

/// Labels are at least this many points apart.
const LABEL_GAP: f64 = 56.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Axis {
    /// The x of the left end, and the time there.
    pub left: f32,
    pub start: f64,
    pub frames_per_point: f64,
}

pub(super) struct Tick {
    pub time: f64,
    pub label: Option<String>,
}

impl Axis {
    /// Shows the times from `first` to `last`, with a margin before them and room for a thumbnail after.
    pub fn fitting([first, last]: [f64; 2], left: f32, width: f32) -> Self {
        let frames_per_point = (last - first).max(1.0) / f64::from((width - 80.0).max(20.0));
        Self { left, start: first - 14.0 * frames_per_point, frames_per_point }
    }

    pub fn x_from_time(self, time: f64) -> f32 {
        self.left + ((time - self.start) / self.frames_per_point).clamp(-1e6, 1e6) as f32
    }

    pub fn time_from_x(self, x: f32) -> f64 {
        self.start + f64::from(x - self.left) * self.frames_per_point
    }

    /// Keeps the time at `x` where it is.
    pub fn zoomed(self, x: f32, factor: f64) -> Self {
        let frames_per_point = (self.frames_per_point / factor).clamp(0.01, 2e5);
        Self {
            start: self.time_from_x(x) - f64::from(x - self.left) * frames_per_point,
            frames_per_point,
            ..self
        }
    }

    pub fn panned(self, points: f32) -> Self {
        Self {
            start: (self.start - f64::from(points) * self.frames_per_point)
                .max(-200.0 * self.frames_per_point),
            ..self
        }
    }

    pub fn ticks(self, width: f32, unit: Unit, project: &Project) -> Vec<Tick> {
        let frames = frames_per(unit, project);
        let least = LABEL_GAP * self.frames_per_point / frames;
        // Labels come at round numbers of the unit, with plain ticks between them.
        let (step, parts) = match unit {
            Unit::Beats => (least.log2().ceil().exp2(), 4),
            _ => {
                let decade = 10_f64.powf(least.log10().floor());
                let (times, parts) = [(1.0, 5), (2.0, 4), (5.0, 5)]
                    .into_iter()
                    .find(|(times, _)| times * decade >= least)
                    .unwrap_or((10.0, 5));
                if unit == Unit::Frames && times * decade < 5.0 {
                    ((times * decade).max(1.0), (times * decade).max(1.0) as i64)
                } else {
                    (times * decade, parts)
                }
            }
        };
        let gap = step * frames / parts as f64;
        let origin = project.beats().filter(|_| unit == Unit::Beats).map_or(0.0, |beats| beats.first);
        let [first, last] = [self.start.max(0.0), self.time_from_x(self.left + width)]
            .map(|time| ((time - origin) / gap).floor() as i64);
        let label = |index: i64| {
            let count = ((index / parts) as f64 * step * 1e4).round() / 1e4;
            if unit == Unit::Seconds { format!("{count} s") } else { count.to_string() }
        };
        (first..=last)
            .map(|index| Tick {
                time: origin + index as f64 * gap,
                label: (index % parts == 0).then(|| label(index)),
            })
            .filter(|tick| tick.time >= 0.0)
            .collect()
    }

    /// The numbers and times of those in view, or of the bars alone, or of none, as there is room.
    pub fn beats(self, width: f32, project: &Project) -> Vec<(i64, f64)> {
        let Some(beats) = project.beats() else { return Vec::new() };
        let Some(step) =
            [1, 4, 16].into_iter().find(|&step| step as f64 * beats.period >= 9.0 * self.frames_per_point)
        else {
            return Vec::new();
        };
        let [first, last] = [self.start.max(0.0), self.time_from_x(self.left + width)]
            .map(|time| (beats.beat_at(time) / step as f64).ceil() as i64);
        (first..last).map(|index| (index * step, beats.time_of((index * step) as f64))).collect()
    }
}

fn frames_per(unit: Unit, project: &Project) -> f64 {
    match unit {
        Unit::Frames => 1.0,
        Unit::Seconds => project.fps,
        Unit::Beats => project.frames_per_beat().unwrap_or(1.0),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::Example;

    #[test]
    fn the_ruler_counts_frames_seconds_and_beats() {
        let project = Project { tempo: Some(90.0), ..Example::ALL[0].project() };
        let axis = Axis { left: 100.0, start: 0.0, frames_per_point: 0.3 };
        let second = |unit| {
            let mut labelled = axis
                .ticks(400.0, unit, &project)
                .into_iter()
                .filter_map(|tick| Some((tick.time, tick.label?)));
            labelled.nth(1).unwrap()
        };
        assert_eq!(second(Unit::Frames), (20.0, "20".to_owned()));
        assert_eq!(second(Unit::Seconds), (30.0, "1 s".to_owned()));
        assert_eq!(second(Unit::Beats), (20.0, "1".to_owned()));
        assert!((axis.zoomed(300.0, 3.0).time_from_x(300.0) - 60.0).abs() < 1e-9);
    }
}
