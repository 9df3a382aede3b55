//! Blends affines, by turning them or coefficient by coefficient.

use std::f64::consts::{PI, TAU};

use super::curve::{Four, Mixer};
use super::easing::Ease;
use super::key::{AffineBlend, Morph};
use crate::scene::Affine;

/// Below this length flam3 blends an axis linearly, since its logarithm would pin it near zero.
const SHORTEST_LOG_AXIS: f64 = 4.54e-5;

pub(super) enum AffinePath {
    Fixed(Affine),
    Linear(Four<Affine>),
    /// Two vectors that swing round, and an origin that moves straight.
    Swinging {
        blend: AffineBlend,
        arms: [Arm; 2],
        origins: Four<[f64; 2]>,
    },
}

/// Whole turns on top of the blend: their pace, and the angles that they come to at the keys.
pub(super) type Spin = Option<(Mixer, Four<f64>)>;

pub(super) struct Arm {
    angles: Four<f64>,
    lengths: Four<f64>,
    geometric: bool,
}

impl AffinePath {
    pub fn new(keys: Four<Affine>, morph: &Morph) -> Self {
        if keys.iter().all(|key| *key == keys[0]) {
            return Self::Fixed(keys[0]);
        }
        let arms = match morph.affine {
            AffineBlend::Linear => return Self::Linear(keys),
            AffineBlend::Log => [0, 1].map(|axis| Arm::of_axis(keys, axis, morph.ease)),
            AffineBlend::Polar => [0, 1].map(|part| Arm::of_part(keys.map(|key| conformal_parts(key)[part]))),
        };
        Self::Swinging { blend: morph.affine, arms, origins: keys.map(|key| key.columns()[2]) }
    }

    /// One that does not swing has none.
    pub fn arms_mut(&mut self) -> [Option<&mut Arm>; 2] {
        if let Self::Swinging { arms, .. } = self { arms.each_mut().map(Some) } else { [None, None] }
    }

    pub fn at(&self, mixer: Mixer, spin: Spin) -> Affine {
        let unspun = match self {
            Self::Fixed(affine) => *affine,
            Self::Linear(keys) => {
                Affine(std::array::from_fn(|index| mixer.mix_by(*keys, |key| key.0[index])))
            }
            Self::Swinging { blend, arms, origins } => {
                let [[a, b], [c, d]] = arms.each_ref().map(|arm| arm.at(mixer, spin));
                let origin = [0, 1].map(|part| mixer.mix_by(*origins, |at| at[part]));
                Affine::from_columns(match blend {
                    AffineBlend::Polar => [[a + c, b + d], [d - b, a - c], origin],
                    _ => [[a, b], [c, d], origin],
                })
            }
        };
        spin.map_or(unspun, |(pace, angles)| unspun.rotated(pace.mix(angles)))
    }
}

/// The complex numbers α and β of the map `z → αz + βz̄`: a plain rotation and a mirrored one.
///
/// The determinant is |α|² - |β|². Moving the two lengths in step keeps its sign if the keys agree in
/// it, and no affine is a special case, however flat.
fn conformal_parts(Affine([a, b, _, d, e, _]): Affine) -> [[f64; 2]; 2] {
    [[(a + e) / 2.0, (d - b) / 2.0], [(a - e) / 2.0, (d + b) / 2.0]]
}

impl Arm {
    /// In radians, from the one key to the other.
    pub fn turn(&self) -> f64 {
        self.angles[2] - self.angles[1]
    }

    pub fn turn_further(&mut self, radians: f64) {
        self.angles[2..].iter_mut().for_each(|angle| *angle += radians);
    }

    fn of_axis(keys: Four<Affine>, axis: usize, ease: Ease) -> Self {
        let columns = keys.map(Affine::columns);
        // An axis of no length has no direction, and borrows the other's.
        let directions =
            columns.map(|columns| if columns[axis] == [0.0; 2] { columns[1 - axis] } else { columns[axis] });
        // flam3 corrects an angle by one turn at most, which is too little late in a smooth segment.
        let angles = unwrapped(directions, if ease == Ease::CatmullRom { TAU } else { f64::INFINITY });
        let lengths = columns.map(|columns| columns[axis][0].hypot(columns[axis][1]));
        let geometric = lengths.iter().all(|&length| length >= SHORTEST_LOG_AXIS);
        Self { angles, lengths: if geometric { lengths.map(f64::ln) } else { lengths }, geometric }
    }

    fn of_part(mut parts: Four<[f64; 2]>) -> Self {
        let lengths = parts.map(|[x, y]| x.hypot(y));
        // A part of no length grows straight into its neighbour.
        for (key, neighbour) in [(1, 2), (2, 1), (0, 1), (3, 2)] {
            if lengths[key] < 1e-9 {
                parts[key] = parts[neighbour];
            }
        }
        Self { angles: unwrapped(parts, f64::INFINITY), lengths, geometric: false }
    }

    /// What to add so that the swing and the spin pass through a key at the speed of their sum. Each by itself
    /// may come to rest there, as when a turn is made of 90° forward, then a spin and 90° back. Next to a
    /// segment with no swing they are left apart, so that its spin is rigid.
    fn joint_easing(&self, pace: Mixer, mut spun: Four<f64>) -> f64 {
        let mut swung = self.angles;
        for [outer, near, far] in [[0, 1, 2], [3, 2, 1]] {
            if [outer, far].iter().any(|&key| (swung[key] - swung[near]).abs() < 1e-9) {
                [&mut spun, &mut swung]
                    .into_iter()
                    .for_each(|angles| angles[outer] = 2.0 * angles[near] - angles[far]);
            }
        }
        pace.mix(std::array::from_fn(|key| swung[key] + spun[key])) - pace.mix(swung) - pace.mix(spun)
    }

    fn at(&self, mixer: Mixer, spin: Spin) -> [f64; 2] {
        let easing = spin.map_or(0.0, |(pace, spun)| self.joint_easing(pace, spun));
        let (sin, cos) = (mixer.mix(self.angles) + easing).sin_cos();
        let length = mixer.mix(self.lengths);
        let length = if self.geometric { length.exp() } else { length };
        [length * cos, length * sin]
    }
}

/// The angles of `directions`, each moved by at most `most` to lie the short way from the one before.
fn unwrapped(directions: Four<[f64; 2]>, most: f64) -> Four<f64> {
    let mut angles = directions.map(|[x, y]| y.atan2(x));
    for key in 1..4 {
        let turn = angles[key] - angles[key - 1];
        angles[key] += (short_way(turn) - turn).clamp(-most, most);
    }
    angles
}

/// The smallest turn that equals `turn`. Half a turn is always taken in the positive direction.
fn short_way(turn: f64) -> f64 {
    turn - TAU * ((turn - PI - 1e-10) / TAU).ceil()
}
