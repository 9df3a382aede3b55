//! Adds a genome key in the middle of a morph.

use super::animation::Animation;
use super::key::{Key, Looping};
use super::scene_timeline::Timeline;
use crate::scene::{Limits, Xform, XformId};

impl Timeline {
    /// Adds a key with the genome that there is at `time`, where there is no key yet, and gives its index.
    /// The spins are shared between the two parts of the morph, so that the xforms go on turning as they did.
    pub fn insert_key(&mut self, time: f64) -> usize {
        let old = Animation::new(self.keys_alone());
        let index = self.keys.partition_point(|key| key.time < time);
        let last = self.keys.len() - 1;
        let before = index.checked_sub(1).or((self.looping == Looping::Loop).then_some(last));
        let mut key = Key::new(time, old.at(time));
        key.morph = self.keys[before.unwrap_or(0)].morph.clone();
        // Pairs that were asked for name xforms of the next key, which stays next to the new one.
        if let Some(before) = before {
            self.keys[before].morph.pairs.clear();
        }
        key.morph.pairs.retain(|_| before.is_some());
        self.keys.insert(index, key);
        self.make_room();

        let before = before.map(|_| (index + last + 1) % (last + 2));
        for key in before.into_iter().chain([index]) {
            self.keys[key].genome.all_xforms_mut().for_each(|xform| xform.spin = 0);
        }
        let plain = Animation::new(self.keys_alone());
        for key in before.into_iter().chain([index]) {
            let span = [self.keys[key].time, self.end_of_morph(key)];
            for xform in self.keys[key].genome.all_xforms_mut() {
                let missing = turns(&old, &xform.id, span) - turns(&plain, &xform.id, span);
                xform.spin = Xform::SPIN.clamp(missing.round()) as i32;
            }
        }
        index
    }

    /// Lengthens it, if it has to be, for a loop to get back from its last key to its first.
    pub fn make_room(&mut self) {
        if self.looping != Looping::Once {
            self.start = 0;
        }
        if self.check_loop().is_err() {
            self.length = self.natural_length().max(self.length + 1);
        }
    }

    /// When the morph that starts at a key ends.
    pub fn end_of_morph(&self, key: usize) -> f64 {
        let end =
            f64::from(self.length) + if self.looping == Looping::Loop { self.keys[0].time } else { 0.0 };
        self.keys.get(key + 1).map_or(end.max(self.keys[key].time), |next| next.time)
    }
}

/// How far an xform's affine turns between two times. At the very end it may have another id.
fn turns(animation: &Animation, id: &XformId, [start, end]: [f64; 2]) -> f64 {
    let spins = animation.timeline().keys.iter().filter_map(|key| Some(key.genome.xform(id)?.spin.abs()));
    let steps = Limits(8.0, 4096.0).clamp(16.0 * f64::from(spins.max().unwrap_or(0)));
    let angle = |step: u32| {
        let genome = animation.at(start + (end - start) * f64::from(step) / (steps + 1e-3));
        Some(genome.xform(id)?.affine.parts().rotate / 360.0)
    };
    let angles: Vec<f64> = (0..=steps as u32).filter_map(angle).collect();
    angles.windows(2).map(|pair| pair[1] - pair[0]).map(|turn| turn - turn.round()).sum()
}
