//! Modulators: waves, spins, drifts and sounds that are added on top of keys and tracks.

use std::f64::consts::TAU;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::curve::{Curve, Tangent};
use super::easing::Ease;
use super::key::Looping;
use super::scene_timeline::Timeline;
use crate::scene::{Param, XformParam, named};
use crate::sound::Follower;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Modulator {
    /// For a drift, the first coefficient of an affine stands for all six if `whole_affine` is set.
    pub param: Param,
    pub whole_affine: bool,
    pub wave: Wave,
    /// The wave's height: in doublings for a parameter that moves geometrically, and in turns for a spin.
    pub amount: f64,
    pub rate: Rate,
    /// In cycles.
    pub phase: f64,
    /// Chooses the path of a drift.
    pub seed: u32,
    /// What a modulator of sound listens for.
    pub follower: Follower,
}

named! {
    /// All start from zero.
    Wave {
        Sine = "sine",
        Triangle = "triangle",
        /// Rises, and drops halfway through each cycle.
        Saw = "saw",
        /// Rises to 1 and comes back.
        Hill = "hill",
        /// Turns an angle steadily.
        Spin = "spin",
        /// Wanders smoothly at random.
        Drift = "drift",
        /// Follows what is heard, from 0 to 1. It has no rate or phase.
        Sound = "sound",
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Rate {
    /// In the whole timeline.
    Cycles(f64),
    /// In frames.
    Period(f64),
}

/// The random values that a drift passes through in each cycle.
const KNOTS_PER_CYCLE: f64 = 4.0;

impl Modulator {
    pub fn new(param: Param, wave: Wave, amount: f64) -> Self {
        Self {
            param,
            whole_affine: false,
            wave,
            amount,
            rate: Rate::Cycles(1.0),
            phase: 0.0,
            seed: 0,
            follower: Follower::default(),
        }
    }

    /// The cycles, or a spin's turns, that it asks for in a timeline of this length.
    pub fn cycles_asked(&self, length: u32) -> f64 {
        let cycles = match self.rate {
            Rate::Cycles(cycles) => cycles,
            Rate::Period(frames) => f64::from(length) / frames,
        };
        if self.wave == Wave::Spin { cycles * self.amount } else { cycles }
    }

    /// In a loop, the nearest whole number to what it asks for, so that it closes.
    pub fn cycles(&self, timeline: &Timeline) -> f64 {
        match self.cycles_asked(timeline.length) {
            cycles if timeline.looping == Looping::Loop && cycles != 0.0 => {
                cycles.abs().round().max(1.0).copysign(cycles)
            }
            cycles => cycles,
        }
    }

    /// One oscillator for each number that it moves.
    pub(super) fn oscillators(&self, timeline: &Timeline) -> Vec<(Param, Oscillator)> {
        let cycles = self.cycles(timeline);
        let oscillator = |stream: u64| Oscillator {
            wave: self.wave,
            amount: self.amount,
            cycles_per_frame: cycles / f64::from(timeline.length),
            phase: self.phase,
            seed: u64::from(self.seed) << 32 | stream << 29,
            ring: if timeline.looping == Looping::Loop {
                (cycles.abs() * KNOTS_PER_CYCLE) as i64
            } else {
                1 << 29
            }
            .max(1),
        };
        match &self.param {
            Param::Xform(id, XformParam::Coefficient(side, _)) if self.whole_affine => {
                let coefficient = |index| Param::Xform(id.clone(), XformParam::Coefficient(*side, index));
                (0..6).map(|index| (coefficient(index), oscillator(index as u64))).collect()
            }
            param => vec![(param.clone(), oscillator(0))],
        }
    }
}

pub(super) struct Oscillator {
    wave: Wave,
    amount: f64,
    cycles_per_frame: f64,
    phase: f64,
    seed: u64,
    /// How many knots a drift has before it repeats.
    ring: i64,
}

impl Oscillator {
    pub fn at(&self, time: f64) -> f64 {
        let cycles = time * self.cycles_per_frame + self.phase;
        let saw = |cycles: f64| 2.0 * (cycles + 0.5).rem_euclid(1.0) - 1.0;
        let height = match self.wave {
            Wave::Sine => (TAU * cycles).sin(),
            Wave::Triangle => 1.0 - 2.0 * saw(cycles - 0.25).abs(),
            Wave::Saw => saw(cycles),
            Wave::Hill => (1.0 - (TAU * cycles).cos()) / 2.0,
            Wave::Spin => return 360.0 * cycles,
            Wave::Drift => self.wander(cycles * KNOTS_PER_CYCLE),
            Wave::Sound => 0.0,
        };
        self.amount * height
    }

    /// How often a saw has dropped.
    pub fn drops(&self, time: f64) -> f64 {
        (time * self.cycles_per_frame + self.phase + 0.5).floor()
    }

    /// A spline through knots from -1 to 1, the first of which is 0.
    fn wander(&self, place: f64) -> f64 {
        let knot = |offset: i64| match (place.floor() as i64).wrapping_add(offset).rem_euclid(self.ring) {
            0 => 0.0,
            index => Pcg64Mcg::seed_from_u64(self.seed ^ index as u64).random_range(-1.0..1.0),
        };
        Curve { ease: Ease::CatmullRom, ends: [Tangent::Own; 2] }
            .at(place - place.floor())
            .mix([-1, 0, 1, 2].map(knot))
    }
}
