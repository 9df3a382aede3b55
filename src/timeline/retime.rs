//! Keeps a project's times in seconds when its frame rate changes.

use super::editing;
use super::error::TimelineError;
use super::{Looping, Project, Rate, Timeline, Wave};
use crate::sound::Follower;

impl Project {
    /// Moves all that is counted in frames to the second that it had at `old_fps`. A loop has a whole number of
    /// frames, so its times may be out by up to half of one.
    pub fn keep_times(&mut self, old_fps: f64) -> Result<(), TimelineError> {
        let Self { timeline, poster, fps, .. } = self;
        let old_length = f64::from(timeline.length);
        let length = (old_length * *fps / old_fps).round().max(1.0);
        Timeline::TIME.check(length).map_err(TimelineError::Length)?;
        let [new, old] =
            if timeline.looping == Looping::Once { [*fps, old_fps] } else { [length, old_length] };
        let moved = |time: f64| Timeline::TIME.clamp(time * new / old);
        let loops = timeline.looping == Looping::Loop;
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
        move_keys(timeline.keys.iter_mut().map(|key| &mut key.time).collect());
        for track in &mut timeline.tracks {
            move_keys(track.keys.iter_mut().map(|key| &mut key.time).collect());
            for handle in track.keys.iter_mut().flat_map(|key| key.handles.iter_mut().flatten()) {
                handle.frames *= new / old;
            }
        }
        for modulator in &mut timeline.modulators {
            if let Rate::Period(frames) = &mut modulator.rate {
                *frames = moved(*frames);
            }
            if modulator.wave == Wave::Sound {
                let Follower { attack, release, .. } = &mut modulator.follower;
                *attack = Follower::FRAMES.clamp(moved(*attack));
                *release = Follower::FRAMES.clamp(moved(*release));
            }
        }
        timeline.length = length as u32;
        timeline.start = moved(timeline.start.into()).round() as u32;
        *poster = poster.map(|frame| moved(frame.into()).round() as u32);
        match editing::all(timeline).windows(2).any(|pair| pair[0] == pair[1]) {
            true => Err(TimelineError::KeysCollide),
            false => Ok(()),
        }
    }
}
