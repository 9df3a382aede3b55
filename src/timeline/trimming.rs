//! Moves the ends of one clip.

use super::clip::{Clip, Edge};
use super::editing;
use super::key::Looping;
use super::modulator::Rate;
use super::scene_timeline::Timeline;
use crate::scene::Param;

/// The most that a loop is sped up or slowed down, as a factor, to fit whole laps into a clip.
const MOST_FITTING: f64 = 1.5;

impl Clip {
    /// Whether a remap takes its scene from one picture to another over just its length, as in what `animate` makes.
    pub fn is_remapped_whole(&self) -> bool {
        editing::track(&self.motion, &Param::Time).is_some_and(|track| {
            let ends = [(track.keys.first(), self.start), (track.keys.last(), self.end())];
            self.speed > 0.0
                && ends
                    .iter()
                    .all(|(key, end)| key.is_some_and(|key| (key.time - self.own_time(*end)).abs() < 1e-3))
        })
    }

    /// Whether it is the way from one picture to another, as a morph that `animate` has found is.
    pub fn is_passage(&self) -> bool {
        let scene = self.source.timeline();
        self.is_remapped_whole() && scene.looping == Looping::Once && scene.keys.len() > 1
    }

    /// Whether it is under way at its first and last frames, and does not start from rest.
    pub fn is_moving_at_ends(&self) -> bool {
        self.speed != 0.0 && !self.source.timeline().is_still() && !self.is_remapped_whole()
    }

    /// One that is remapped whole changes its speed, so that it still meets its neighbours. Any other is cut.
    pub(super) fn trim(&mut self, edge: Edge, time: f64, fps: f64) {
        if self.is_remapped_whole() {
            let own_length = self.speed * self.length;
            self.set_edge(edge, time);
            self.speed = Self::SPEED.clamp(own_length / self.length);
            return;
        }
        let old_end = self.end();
        self.cut(edge, time);
        if edge == Edge::End {
            self.move_fade(old_end);
        }
        // Keys cannot come before time 0, so a scene that repeats is entered some laps later.
        let scene = self.source.timeline();
        if self.offset < 0.0 && (scene.looping != Looping::Once || scene.is_still()) {
            let lap = if scene.is_still() { 1.0 } else { self.source.frames(fps) };
            let later = lap * (-self.offset / lap).ceil();
            self.offset += later;
            self.motion.tracks.iter_mut().flat_map(|track| &mut track.keys).for_each(|key| key.time += later);
        }
    }

    /// Sets the speed of a scene that repeats so that it ends as it starts, unless that would change its pace too much.
    pub fn fit_whole_laps(&mut self, fps: f64) {
        let (scene, laps) = (self.source.timeline(), self.length / self.source.frames(fps));
        let speed = laps.round().max(1.0) / laps;
        if scene.looping != Looping::Once && !scene.is_still() && speed.max(speed.recip()) <= MOST_FITTING {
            self.speed = speed;
        }
    }

    /// What it shows at any time stays as it was.
    pub fn cut(&mut self, edge: Edge, time: f64) {
        // Cycles are counted over the clip, so their pace would change with its length.
        if !self.motion.modulators.is_empty() {
            let frames = f64::from(self.motion.length);
            for modulator in &mut self.motion.modulators {
                if let Rate::Cycles(cycles) = modulator.rate
                    && cycles > 0.0
                {
                    modulator.rate = Rate::Period(frames / cycles);
                }
            }
        }
        if edge == Edge::Start {
            self.offset = Timeline::snapped(self.own_time(time));
        }
        self.set_edge(edge, time);
    }

    fn set_edge(&mut self, edge: Edge, time: f64) {
        let [start, end] = if edge == Edge::Start { [time, self.end()] } else { [self.start, time] };
        self.start = start;
        self.length = Timeline::snapped(end - start);
    }
}
