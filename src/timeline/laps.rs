//! Writes a loop out several times over, so that each lap can differ.

use super::key::Looping;
use super::modulator::{Rate, Wave};
use super::scene_timeline::Timeline;
use super::span::degrees_per_lap;
use crate::scene::{Genome, Xform};

const MOST_LAPS: u32 = 1000;

impl Timeline {
    /// Makes it last at least `frames`, or as near as it can. A loop moves as before, but for the path of a drift.
    pub fn stretch_to(&mut self, frames: u32) {
        if self.looping == Looping::Once {
            self.length = self.length.max(frames);
        }
        let most =
            MOST_LAPS.min(Self::TIME.1 as u32 / self.length).min((Self::MAX_KEYS / self.keys.len()) as u32);
        let (laps, length) = (frames.div_ceil(self.length).min(most), f64::from(self.length));
        if self.looping != Looping::Loop || laps <= 1 {
            return;
        }
        let cycles: Vec<f64> = self.modulators.iter().map(|modulator| modulator.cycles(self)).collect();
        for (modulator, cycles) in
            self.modulators.iter_mut().zip(cycles).filter(|(own, _)| own.wave != Wave::Sound)
        {
            modulator.rate = Rate::Cycles(cycles * f64::from(laps));
            modulator.amount = if modulator.wave == Wave::Spin { 1.0 } else { modulator.amount };
        }
        for track in self.tracks.iter_mut().filter(|track| track.keys.len() > 1) {
            let turns = degrees_per_lap(
                track.param.nature().1,
                track.keys[0].value,
                track.keys[track.keys.len() - 1].value,
            );
            track.keys =
                repeated(&track.keys, laps, length, |key| &mut key.time, |key, lap| key.value += lap * turns);
        }
        if let [only] = &mut self.keys[..] {
            let spin = |xform: &mut Xform| {
                xform.spin = Xform::SPIN.clamp(f64::from(xform.spin) * f64::from(laps)) as i32
            };
            only.genome.all_xforms_mut().for_each(spin);
        } else {
            let [first, last] = [0, self.keys.len() - 1].map(|key| &self.keys[key].genome);
            self.keys = repeated(
                &self.keys,
                laps,
                length,
                |key| &mut key.time,
                |key, lap| {
                    for field in Genome::FIELDS {
                        *(field.slot)(&mut key.genome) +=
                            lap * degrees_per_lap(field.scale, (field.get)(first), (field.get)(last));
                    }
                },
            );
        }
        self.length *= laps;
    }
}

/// A closing key gives way to the first key of the next lap.
fn repeated<K: Clone>(
    keys: &[K],
    laps: u32,
    length: f64,
    time: fn(&mut K) -> &mut f64,
    turn: impl Fn(&mut K, f64),
) -> Vec<K> {
    let mut all: Vec<K> = Vec::new();
    for (lap, mut key) in (0..laps).flat_map(|lap| keys.iter().map(move |key| (f64::from(lap), key.clone())))
    {
        *time(&mut key) += lap * length;
        turn(&mut key, lap);
        all.pop_if(|last| *time(last) >= *time(&mut key) - 1e-6);
        all.push(key);
    }
    all
}
