//! A project's rows of keys, all in the project's time, though a clip keeps its tracks in its own.

use super::clip::Clip;
use super::editing::{self, KeyRef, Lane};
use super::{Ease, Project, Timeline, Track, TrackCurve, TrackKey};
use crate::scene::{Name, Param};
use crate::sort::StableSort;

/// How the time of a track runs against the project's.
#[derive(Clone, Copy)]
pub(super) struct TrackClock {
    start: f64,
    offset: f64,
    speed: f64,
}

impl TrackClock {
    const PROJECT: Self = Self { start: 0.0, offset: 0.0, speed: 1.0 };

    fn of(clip: &Clip) -> Self {
        Self { start: clip.start, offset: clip.offset, speed: clip.speed }
    }

    fn is_plain(self) -> bool {
        self.speed == 1.0 && self.start == self.offset
    }

    pub fn own_from_project(self, time: f64) -> f64 {
        let own = Timeline::snapped(self.offset + self.speed * (time - self.start));
        Timeline::TIME.clamp(if self.is_plain() { time } else { own })
    }

    pub fn project_from_own(self, own: f64) -> f64 {
        if self.is_plain() { own } else { Timeline::snapped(self.start + (own - self.offset) / self.speed) }
    }

    pub fn own_key(self, key: TrackKey) -> TrackKey {
        retimed(key, self.own_from_project(key.time), self.speed)
    }

    pub fn project_key(self, key: TrackKey) -> TrackKey {
        retimed(key, self.project_from_own(key.time), self.speed.recip())
    }
}

/// Its handles are stretched, and change places if time runs backward.
pub(super) fn retimed(mut key: TrackKey, time: f64, stretch: f64) -> TrackKey {
    key.handles.iter_mut().flatten().for_each(|handle| handle.frames *= stretch);
    if stretch < 0.0 {
        key.handles.reverse();
    }
    TrackKey { time, ..key }
}

impl Project {
    /// The clip that keeps a parameter's track, so that the keys move with it, and the parameter as the clip names it.
    /// The project keeps any that it has already, and those that a clip's time could not hold.
    fn keeper<'a>(&self, param: &'a Param) -> Option<(&Clip, &'a Param)> {
        let Param::Clip(name, inner) = param else { return None };
        let clip = self.clips.named(name.as_str())?;
        let is_part_of_loop = inner.is_of_scene() && clip.source.project().is_none();
        (clip.speed != 0.0 && !is_part_of_loop && editing::track(&self.timeline, param).is_none())
            .then_some((clip, inner))
    }

    fn home<'a>(&'a self, param: &'a Param) -> (&'a Timeline, &'a Param, TrackClock) {
        match self.keeper(param) {
            Some((clip, inner)) => (&clip.motion, inner, TrackClock::of(clip)),
            None => (&self.timeline, param, TrackClock::PROJECT),
        }
    }

    /// Changes the timeline that has a parameter's track, or would have.
    pub(super) fn edit_home(&mut self, param: &Param, edit: impl FnOnce(&mut Timeline, &Param, TrackClock)) {
        match self.keeper(param).map(|(clip, inner)| (clip.name.clone(), inner, TrackClock::of(clip))) {
            Some((name, inner, clock)) => {
                self.clips.restyle_one(&name, |clip| edit(&mut clip.motion, inner, clock))
            }
            None => edit(&mut self.timeline, param, TrackClock::PROJECT),
        }
    }

    pub fn has_track(&self, param: &Param) -> bool {
        let (timeline, param, _) = self.home(param);
        editing::track(timeline, param).is_some()
    }

    pub fn has_track_key(&self, param: &Param, time: f64) -> bool {
        let (timeline, param, clock) = self.home(param);
        editing::track(timeline, param).is_some_and(|track| {
            !editing::near(&track.keys, clock.own_from_project(time), timeline).is_empty()
        })
    }

    pub fn track(&self, param: &Param) -> Option<Track> {
        let (timeline, inner, clock) = self.home(param);
        let mut keys: Vec<_> =
            editing::track(timeline, inner)?.keys.iter().map(|&key| clock.project_key(key)).collect();
        keys.stable_sort_by(|a, b| a.time.total_cmp(&b.time));
        Some(Track { param: param.clone(), keys })
    }

    /// A track's value at any time.
    pub fn curve(&self, param: &Param) -> Option<impl Fn(f64) -> f64 + use<>> {
        let (timeline, param, clock) = self.home(param);
        let curve = TrackCurve::new(editing::track(timeline, param)?, timeline);
        Some(move |time| curve.at(clock.own_from_project(time)))
    }

    /// Makes a key if there is none at `time`.
    pub fn set_track_value(&mut self, param: &Param, time: f64, value: f64) {
        self.edit_home(param, |timeline, param, clock| {
            editing::set_track_value(timeline, param, clock.own_from_project(time), value)
        });
    }

    pub fn remove_track_value(&mut self, param: &Param, time: f64) {
        self.edit_home(param, |timeline, param, clock| {
            editing::remove_track_value(timeline, param, clock.own_from_project(time))
        });
    }

    /// Changes the keys of a track that are at these rising times, in all but their times.
    pub fn edit_track_keys(&mut self, param: &Param, times: &[f64], mut edit: impl FnMut(&mut TrackKey)) {
        self.edit_home(param, |timeline, param, clock| {
            for key in editing::track_keys(timeline, param) {
                let mut seen = clock.project_key(*key);
                if editing::is_among(times, seen.time) {
                    edit(&mut seen);
                    *key = retimed(seen, key.time, clock.speed);
                }
            }
        });
    }

    /// Genome keys have no handles, so they are passed over for a Bézier ease.
    pub fn set_ease(&mut self, chosen: &[KeyRef], ease: Ease) {
        for (lane, times) in editing::by_lane(chosen) {
            match lane {
                Lane::Genome if ease == Ease::Bezier => {}
                Lane::Genome => {
                    for key in self.timeline.keys.iter_mut().filter(|key| editing::is_among(&times, key.time))
                    {
                        key.morph.ease = ease;
                    }
                }
                Lane::Track(param) => self.edit_track_keys(param, &times, |key| key.ease = ease),
            }
        }
    }

    /// Its own, with the tracks of some of its clips first.
    pub fn lanes(&self, clips: &[Name]) -> Vec<Lane> {
        let of_clips = clips.iter().filter_map(|name| self.clips.named(name.as_str())).flat_map(|clip| {
            let within = |track: &Track| track.param.clone().in_clip(&clip.name);
            clip.motion.tracks.iter().map(within).filter(|param| self.keeper(param).is_some())
        });
        let tracks = of_clips.chain(self.timeline.tracks.iter().map(|track| track.param.clone()));
        (!self.timeline.is_blank())
            .then_some(Lane::Genome)
            .into_iter()
            .chain(tracks.map(Lane::Track))
            .collect()
    }

    /// The rising times of a lane's keys, each with its ease.
    pub fn keys_of(&self, lane: &Lane) -> Vec<(f64, Ease)> {
        match lane {
            Lane::Genome => self.timeline.keys.iter().map(|key| (key.time, key.morph.ease)).collect(),
            Lane::Track(param) => self
                .track(param)
                .iter()
                .flat_map(|track| &track.keys)
                .map(|key| (key.time, key.ease))
                .collect(),
        }
    }

    /// Lane by lane.
    pub fn keys_in(&self, lanes: &[Lane]) -> Vec<KeyRef> {
        let of_lane = |lane: &Lane| {
            Vec::from_iter(self.keys_of(lane).iter().map(|&(time, _)| KeyRef { lane: lane.clone(), time }))
        };
        lanes.iter().flat_map(of_lane).collect()
    }
}
