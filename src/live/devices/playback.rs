//! Plays a sound at any speed, following a clock that is not the sound card's.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use crate::formats::audio::{self, Sample};

/// In seconds. Further from the cue than this, it jumps. Nearer, it runs a little faster or slower.
const JUMP: f64 = 0.08;
const MOST_BEND: f64 = 0.002;
/// Running faster or slower would take too long to make up more than this. After so many seconds of it, it jumps too.
const LAG: f64 = 0.02;
const LAG_SECONDS: f64 = 0.25;
/// The seconds of a fade, which keeps a jump from clicking.
const FADE: f64 = 0.004;

/// A whole sound in memory.
#[derive(Default)]
pub(super) struct Record {
    rate: u32,
    samples: Vec<[i16; 2]>,
}

impl Record {
    /// A thread fills it in. The file has been read once already, and whatever still can be is played.
    pub fn load(file: PathBuf) -> Arc<OnceLock<Self>> {
        let place = Arc::new(OnceLock::new());
        let filled = place.clone();
        std::thread::spawn(move || {
            let mut record = Self::default();
            let _ = audio::decode(&file, |rate, samples| {
                record.rate = rate;
                record
                    .samples
                    .extend(samples.iter().map(|sample| sample.map(|side| (side * 32_768.0).round() as i16)));
                ControlFlow::Continue(())
            });
            filled.set(record).ok()
        });
        place
    }

    /// By Catmull and Rom's cubic. It is silent outside the sound.
    fn at(&self, second: f64) -> Sample {
        let place = second * f64::from(self.rate);
        let t = (place - place.floor()) as f32;
        let near = [-1, 0, 1, 2]
            .map(|offset| self.samples.get((place.floor() as isize).wrapping_add(offset) as usize));
        [0, 1].map(|side| {
            let [a, b, c, d] =
                near.map(|sample| sample.map_or(0.0, |sample| f32::from(sample[side]) / 32_768.0));
            b + 0.5 * t * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)))
        })
    }
}

/// What should be heard at a moment.
#[derive(Clone)]
pub(super) struct Cue {
    pub record: Arc<OnceLock<Record>>,
    pub at: Instant,
    pub second: f64,
    pub speed: f64,
}

#[derive(Default)]
pub(super) struct PlaybackPosition {
    record: Arc<OnceLock<Record>>,
    second: f64,
    speed: f64,
    gain: f32,
    /// The seconds for which it has been more than [`LAG`] from the cue.
    lagging: f64,
}

impl PlaybackPosition {
    /// Fills `out`, whose first sample will be heard at `heard_at`.
    pub fn play(&mut self, cue: Option<Cue>, out: &mut [Sample], rate: u32, heard_at: Instant) {
        let step = 1.0 / f64::from(rate);
        let mut cue = cue.filter(|cue| cue.speed != 0.0);
        if let Some(cue) = &mut cue {
            cue.second += cue.speed * ((heard_at - cue.at).as_secs_f64() - (cue.at - heard_at).as_secs_f64());
        }
        let apart =
            cue.as_ref().map_or(0.0, |cue| (cue.second - self.second).abs() / cue.speed.abs().max(1.0));
        self.lagging = if apart > LAG { self.lagging + step * out.len() as f64 } else { 0.0 };
        let near =
            |cue: &&Cue| Arc::ptr_eq(&cue.record, &self.record) && apart < JUMP && self.lagging < LAG_SECONDS;
        let followed = cue.as_ref().filter(near).filter(|_| self.gain > 0.0);
        let mut audible = followed.is_some();
        self.speed = followed.map_or(self.speed, |cue| {
            cue.speed + (0.2 * (cue.second - self.second)).clamp(-MOST_BEND, MOST_BEND)
        });
        for (index, sample) in out.iter_mut().enumerate() {
            if let Some(cue) = cue.as_ref().filter(|_| self.gain == 0.0 && !audible) {
                self.record = cue.record.clone();
                self.speed = cue.speed;
                audible = true;
                self.second = cue.second + cue.speed * step * index as f64;
            }
            self.gain = (self.gain + (step / FADE) as f32 * if audible { 1.0 } else { -1.0 }).clamp(0.0, 1.0);
            *sample = self
                .record
                .get()
                .map_or([0.0; 2], |record| record.at(self.second).map(|side| side * self.gain));
            self.second += self.speed * step;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;
    use std::time::Duration;

    use super::*;

    #[test]
    fn it_rides_out_jitter_but_does_not_stay_behind_after_a_dropout() {
        let (record, start) = (Arc::new(OnceLock::from(Record::default())), Instant::now());
        let cue = Cue { record, at: start + Duration::from_secs(5), second: 5.0, speed: 1.0 };
        let mut playback = PlaybackPosition::default();
        let mut play = |milliseconds: u64| {
            let heard_at = start + Duration::from_millis(milliseconds);
            playback.play(Some(cue.clone()), &mut [[0.0; 2]; 480], 48_000, heard_at);
            playback.second - 0.01
        };
        for buffer in 0..100 {
            let second = play(10 * buffer + if buffer % 10 == 5 { 40 } else { 0 });
            assert!((second - 0.01 * buffer as f64).abs() < 1e-3, "{buffer}: {second}");
        }
        let last = (106..=140).map(|buffer| play(10 * buffer)).fold(0.0, f64::max);
        assert!((last - 1.4).abs() < 1e-3, "{last}");
    }

    #[test]
    fn it_plays_at_the_cues_pitch_and_place_and_jumps_without_a_click() {
        let tone = |second: f64| 0.5 * (TAU * 440.0 * second).sin();
        let samples = (0..88_200).map(|at| [(32_768.0 * tone(f64::from(at) / 44_100.0)) as i16; 2]).collect();
        let (record, start) = (Arc::new(OnceLock::from(Record { rate: 44_100, samples })), Instant::now());
        let (mut playback, mut last) = (PlaybackPosition::default(), 0.0);
        for (second, speed) in [(0.3, 1.0), (1.2345, 0.5), (0.9, -1.0), (0.1, 0.0)] {
            let cue = Cue { record: record.clone(), at: start, second, speed };
            for buffer in 0..10 {
                let mut out = [[0.0; 2]; 480];
                playback.play(
                    Some(cue.clone()),
                    &mut out,
                    48_000,
                    start + Duration::from_millis(10) * buffer,
                );
                for ([left, _], at) in out.into_iter().zip(480 * buffer..) {
                    let expected = f64::from(speed != 0.0) * tone(second + speed * f64::from(at) / 48_000.0);
                    assert!(buffer == 0 || (f64::from(left) - expected).abs() < 1e-3, "{speed} {at}: {left}");
                    assert!((left - std::mem::replace(&mut last, left)).abs() < 0.035, "{speed} {at}");
                }
            }
        }
    }
}
