//! Fades, which are ordinary keys at an end of the piece or of a clip, and which stay at that end.

use super::clip::{Clip, Edge};
use super::project::Project;
use super::track::{Track, TrackKey};
use super::{Timeline, editing};
use crate::scene::{Name, Param};

/// The tracks of a project's fade effects, and its last frame, before an edit.
pub(crate) struct Ending {
    tracks: Vec<Track>,
    last: f64,
}

impl Project {
    /// A second, or less in a short span of frames.
    pub fn fade_length(&self, [first, last]: [f64; 2]) -> f64 {
        self.fps.round().min(((last - first) / 3.0).floor()).max(1.0)
    }

    /// Keys the amount of a fade effect. Both ends get a key, so that in a loop one fade does not run on into the other end.
    pub fn key_fade(&mut self, amount: &Param, edge: Edge, [first, last]: [f64; 2]) {
        let length = self.fade_length([first, last]);
        let (black, clear, other) = match edge {
            Edge::Start => (first, first + length, last),
            Edge::End => (last, (last - length).max(0.0), first),
        };
        if !self.has_track_key(amount, other) {
            self.set_track_value(amount, other, 0.0);
        }
        self.set_track_value(amount, clear, 0.0);
        self.set_track_value(amount, black, 1.0);
    }

    /// Keys a clip's opacity down to nothing at its last frame.
    pub fn fade_clip_out(&mut self, name: &Name) {
        let Some(clip) = self.clips.named(name.as_str()).filter(|clip| clip.length >= 2.0) else { return };
        let (opacity, last) = (Param::opacity().in_clip(name), clip.end() - 1.0);
        let start = last - self.fade_length([clip.start, last]);
        let value = self.curve(&opacity).map_or(clip.placement.opacity, |curve| curve(start));
        self.set_track_value(&opacity, start, value);
        self.set_track_value(&opacity, last, 0.0);
    }

    pub fn ending(&self) -> Ending {
        let fades = self.effects.iter().filter(|effect| effect.is_fade());
        let tracks = fades.filter_map(|fade| editing::track(&self.timeline, &fade.param(0)).cloned());
        Ending { tracks: tracks.collect(), last: (*self.timeline.frames().end()).into() }
    }

    /// Takes the fades that were at the old end to the new one, unless the edit has changed their keys itself.
    pub fn move_fades(&mut self, old: &Ending) {
        let last = (*self.timeline.frames().end()).into();
        for track in self.timeline.tracks.iter_mut().filter(|track| old.tracks.contains(track)) {
            move_ending(&mut track.keys, old.last, last);
        }
    }
}

impl Clip {
    /// After a trim of its end, which was at `old_end`.
    pub(super) fn move_fade(&mut self, old_end: f64) {
        let [old, new] = [old_end, self.end()].map(|end| Timeline::snapped(self.own_time(end - 1.0)));
        let is_fade = |track: &Track| {
            track.param == Param::opacity() && track.keys.last().is_some_and(|key| key.value == 0.0)
        };
        if let Some(index) = self.motion.tracks.iter().position(is_fade) {
            move_ending(&mut self.motion.tracks[index].keys, old, new);
        }
    }
}

/// If the last key is at `old`, it goes to `new`, with the key that starts its ramp. They stay after the other keys.
fn move_ending(keys: &mut [TrackKey], old: f64, new: f64) {
    let (others, ramp, last) = match keys {
        [others @ .., ramp, last] if ramp.value != last.value => (others, Some(ramp), last),
        [others @ .., last] => (others, None, last),
        [] => return,
    };
    let earliest = others.last().map_or(0.0, |key| key.time + 1.0);
    if (last.time - old).abs() <= Timeline::ROUNDING && new >= earliest + 1.0 {
        if let Some(ramp) = ramp {
            ramp.time = Timeline::snapped(ramp.time + new - old).max(earliest);
        }
        last.time = new;
    }
}
