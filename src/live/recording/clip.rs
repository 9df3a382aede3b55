//! Makes a clip of the frames that showed one scene or morph, with the same parameters held.

use std::sync::Arc;

use super::tracks::{corners, track};
use crate::live::show::Shot;
use crate::scene::{Name, Param};
use crate::timeline::{Clip, Composition, Ease, Link, Looping, Project, Source, Track, TrackKey};

/// In frames, as are the next two: how far a clip may be from the time that was shown.
const TOLERANCE: f64 = 0.01;
/// A scene that is further than this from where its speed would have taken it has jumped.
const JUMP: f64 = 1.0;
/// Times are rounded to this, and keys are at least so far apart.
const STEP: f64 = 1e-3;

/// Its times are in the frames of the recording.
pub(super) struct Segment {
    name: Name,
    link: Link,
    played: Arc<Project>,
    start: f64,
    fps: f64,
    /// Each run of frames ends in a jump.
    runs: Vec<Vec<Position>>,
    /// For each parameter that is held, its straightened value at each time.
    held: Vec<(Param, Vec<[f64; 2]>)>,
    /// Modulators add to a track as they did to a held value, so they are left out of the values.
    unmodulated: Option<Composition>,
}

#[derive(Clone, Copy)]
struct Position {
    time: f64,
    /// It goes on counting when a loop comes round.
    scene_time: f64,
    speed: f64,
}

impl Position {
    fn scene_time_at(self, time: f64) -> f64 {
        self.scene_time + self.speed * (time - self.time)
    }
}

fn rounded(time: f64) -> f64 {
    (time / STEP).round() / STEP.recip() + 0.0
}

impl Segment {
    pub fn new(name: Name, link: Link, shot: &Shot, start: f64, fps: f64) -> Self {
        let held = Vec::from_iter(shot.held.iter().map(|own| (own.param.clone(), Vec::new())));
        let unmodulated = (!held.is_empty()).then(|| shot.project.without_modulators().composition());
        Self { name, link, played: shot.project.clone(), start, fps, runs: Vec::new(), held, unmodulated }
    }

    pub fn goes_on_with(&self, shot: &Shot) -> bool {
        Arc::ptr_eq(&self.played, &shot.project)
            && self.held.iter().map(|(param, _)| param).eq(shot.held.iter().map(|own| &own.param))
    }

    pub fn note(&mut self, time: f64, shot: &Shot) {
        let (timeline, scale) = (&self.played.timeline, self.fps / self.played.fps);
        let scene_time = scale * (shot.frame - f64::from(timeline.start));
        let mut position = Position { time, scene_time, speed: shot.speed };
        let last = self.runs.last().and_then(|run| run.last()).copied();
        if last.is_some_and(|last| time < last.time + 10.0 * STEP) {
            return;
        }
        let expected = last.map(|last| last.scene_time + shot.speed * (time - last.time));
        if let Some(expected) = expected.filter(|_| timeline.looping != Looping::Once) {
            let period = scale * f64::from(timeline.frames().end() + 1);
            position.scene_time += period * ((expected - scene_time) / period).round();
        }
        // A morph may be hurried, but never jumps.
        let goes_on =
            expected.is_some_and(|expected| shot.is_morph || (position.scene_time - expected).abs() < JUMP);
        match self.runs.last_mut().filter(|_| goes_on) {
            Some(run) => run.push(position),
            None => self.runs.push(vec![position]),
        }
        for ((param, points), held) in self.held.iter_mut().zip(&shot.held) {
            let value = self
                .unmodulated
                .as_ref()
                .and_then(|own| own.value(param, shot.frame, std::slice::from_ref(held)));
            points.extend(value.map(|value| [rounded(time), param.nature().1.straighten(value)]));
        }
    }

    /// With the project's tracks for it. `None` if it has no whole frame before `end`.
    pub fn clip(&self, end: f64) -> Option<(Clip, Vec<Track>)> {
        let first = *self.runs.first()?.first().filter(|_| end > self.start)?;
        let mut clip =
            Clip::new(self.name.clone(), Source::Linked(self.link.clone()), self.start, end - self.start);
        let is_even = |own: &Position| (own.scene_time - first.scene_time_at(own.time)).abs() < TOLERANCE;
        if self.runs.iter().flatten().all(is_even) && Clip::SPEED.check(first.speed).is_ok() {
            clip.speed = first.speed;
            clip.offset = rounded(first.scene_time_at(self.start));
            clip.fit_motion();
        } else {
            clip.motion.tracks.push(self.remap(end));
        }
        let known = self.held.iter().filter(|(param, _)| self.played.find(&param.to_string()).is_some());
        let tracks = known.filter_map(|(param, points)| track(param.clone().in_clip(&self.name), points));
        Some((clip, tracks.collect()))
    }

    /// A jump is a held key, so that no shutter crosses it.
    fn remap(&self, end: f64) -> Track {
        let (mut keys, mut from) = (Vec::new(), self.start);
        for (index, run) in self.runs.iter().enumerate() {
            let (first, last) = (run[0], run[run.len() - 1]);
            let jump =
                |next: &Vec<Position>| rounded(next[0].time - (next[0].time - last.time).min(1.0) / 2.0);
            let to = self.runs.get(index + 1).map_or(end + STEP, jump).min(end + STEP);
            if to < from + 3.0 * STEP {
                continue;
            }
            let within = run.iter().filter(|own| (from + STEP..to - 2.0 * STEP).contains(&own.time));
            let mut points = vec![[from, first.scene_time_at(from)]];
            points.extend(within.map(|own| [own.time, own.scene_time]));
            points.push([to - STEP, last.scene_time_at(to - STEP)]);
            keys.extend(corners(&points, TOLERANCE).map(|&[time, value]| {
                let ease = if time == to - STEP { Ease::Hold } else { Ease::Linear };
                TrackKey::new(rounded(time - self.start), rounded(value), ease)
            }));
            from = to;
        }
        Track { param: Param::Time, keys }
    }
}
