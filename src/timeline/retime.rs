//! Changes a project's frame rate, and keeps either its times in seconds or its frames.

use super::clip::{Clip, Source};
use super::editing;
use super::error::TimelineError;
use super::key::Looping;
use super::modulator::{Rate, Wave};
use super::project::Project;
use super::scene_timeline::Timeline;
use crate::scene::Param;
use crate::sound::Follower;

impl Project {
    /// Moves all that is counted in frames to the second that it had at `old_fps`. A loop has a whole number of
    /// frames, so its times may be out by up to half of one.
    pub fn keep_times(&mut self, old_fps: f64) -> Result<(), TimelineError> {
        let [new, old] = self.timeline.stretch([self.fps, old_fps])?;
        let moved = |time: f64| Timeline::snapped(Timeline::TIME.clamp(time * new / old));
        self.poster = self.poster.map(|frame| moved(frame.into()).round() as u32);
        self.markers.iter_mut().for_each(|marker| marker.time = moved(marker.time));
        let mut outcome = Ok(());
        self.clips.edit(|clip| {
            clip.start = moved(clip.start);
            clip.length = moved(clip.length);
            clip.enter.length = moved(clip.enter.length);
            let mut stretched = clip.stretch_own_time([new, old]);
            if let Source::Own(timeline) = &mut clip.source {
                stretched = stretched.and(timeline.stretch([new, old]).map(drop));
            }
            if stretched.is_err() {
                outcome = stretched;
            }
        })?;
        outcome
    }

    /// Plays the same frames at another rate. A linked file keeps its seconds, so its clip's speed changes.
    pub fn play_at(&mut self, fps: f64) -> Result<(), TimelineError> {
        let (rates, mut outcome) = ([fps, self.fps], Ok(()));
        self.fps = fps;
        if rates[0] == rates[1] {
            return Ok(());
        }
        for track in &mut self.timeline.tracks {
            if let Param::Clip(name, inner) = &track.param
                && **inner == Param::Time
                && self.clips.named(name.as_str()).is_some_and(|clip| clip.source.project().is_some())
            {
                track.keys.iter_mut().for_each(|key| key.value *= rates[0] / rates[1]);
            }
        }
        self.clips.edit(|clip| {
            if clip.source.project().is_some() {
                clip.speed = Clip::SPEED.clamp(clip.speed * rates[0] / rates[1]);
                outcome = outcome.clone().and(clip.stretch_own_time(rates));
            }
        })?;
        outcome
    }
}

impl Clip {
    fn stretch_own_time(&mut self, [new, old]: [f64; 2]) -> Result<(), TimelineError> {
        self.offset *= new / old;
        self.motion.stretch([new, old]).map(drop)
    }
}

impl Timeline {
    /// Multiplies its times by the first number and divides them by the second. Gives the two that it has gone by.
    fn stretch(&mut self, [new, old]: [f64; 2]) -> Result<[f64; 2], TimelineError> {
        let old_length = f64::from(self.length);
        let length = (old_length * new / old).round().max(1.0);
        Self::TIME.check(length).map_err(TimelineError::Length)?;
        let [new, old] = if self.looping == Looping::Once { [new, old] } else { [length, old_length] };
        let moved = |time: f64| Self::TIME.clamp(time * new / old);
        let loops = self.looping == Looping::Loop;
        let move_keys = |mut times: Vec<&mut f64>| {
            let last = times.len() - 1;
            let is_closed = loops && *times[last] - *times[0] == old_length;
            times.iter_mut().for_each(|time| **time = moved(**time));
            if is_closed {
                // With few binary places the sum is exact, so the closing key stays one length from the first.
                *times[0] = (*times[0] * 1024.0).floor() / 1024.0;
                *times[last] = *times[0] + length;
            }
        };
        move_keys(self.keys.iter_mut().map(|key| &mut key.time).collect());
        // A time remap's values are times too.
        let growth = |param: &Param| if *param.innermost() == Param::Time { new / old } else { 1.0 };
        for track in &mut self.tracks {
            move_keys(track.keys.iter_mut().map(|key| &mut key.time).collect());
            for key in &mut track.keys {
                key.value *= growth(&track.param);
                for handle in key.handles.iter_mut().flatten() {
                    handle.frames *= new / old;
                    handle.value *= growth(&track.param);
                }
            }
        }
        let slow = |Follower { attack, release, .. }: &mut Follower| {
            *attack = Follower::FRAMES.clamp(moved(*attack));
            *release = Follower::FRAMES.clamp(moved(*release));
        };
        for modulator in &mut self.modulators {
            modulator.amount *= growth(&modulator.param);
            if let Rate::Period(frames) = &mut modulator.rate {
                *frames = moved(*frames);
            }
            if modulator.wave == Wave::Sound {
                slow(&mut modulator.follower);
            }
        }
        for modulator in &mut self.formulas {
            modulator.amount *= growth(&modulator.param);
            slow(&mut modulator.follower);
        }
        self.length = length as u32;
        self.start = moved(self.start.into()).round() as u32;
        match editing::all(self).windows(2).any(|pair| pair[0] == pair[1]) {
            true => Err(TimelineError::KeysCollide),
            false => Ok([new, old]),
        }
    }
}
