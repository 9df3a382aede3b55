//! Blends affines, coefficient by coefficient or in log-polar form.

use std::f64::consts::{PI, TAU};

use super::curve::{Ease, Four, Mixer};
use super::key::{AffineBlend, Morph};
use crate::scene::Affine;

/// Below this length flam3 blends an axis linearly, since its logarithm would pin it near zero.
const SHORTEST_LOG_AXIS: f64 = 4.54e-5;

pub(super) enum AffinePath {
    Fixed(Affine),
    Linear(Four<Affine>),
    Polar { axes: [Axis; 2], origins: Four<[f64; 2]> },
}

pub(super) struct Axis {
    angles: Four<f64>,
    lengths: Four<f64>,
    geometric: bool,
}

impl AffinePath {
    pub fn new(keys: Four<Affine>, morph: &Morph) -> Self {
        if keys.iter().all(|key| *key == keys[0]) {
            return Self::Fixed(keys[0]);
        }
        if morph.affine == AffineBlend::Linear {
            return Self::Linear(keys);
        }
        let columns = keys.map(Affine::columns);
        let axes = [0, 1].map(|axis| {
            // An axis of no length has no direction, and borrows the other's.
            let mut angles = columns.map(|columns| {
                let [x, y] = if columns[axis] == [0.0; 2] { columns[1 - axis] } else { columns[axis] };
                y.atan2(x)
            });
            for key in 1..4 {
                let turn = angles[key] - angles[key - 1];
                // flam3 corrects an angle by one turn at most, which is too little late in a smooth segment.
                let most = if morph.ease == Ease::CatmullRom { TAU } else { f64::INFINITY };
                angles[key] += (short_way(turn) - turn).clamp(-most, most);
            }
            let lengths = columns.map(|columns| columns[axis][0].hypot(columns[axis][1]));
            let geometric = lengths.iter().all(|&length| length >= SHORTEST_LOG_AXIS);
            Axis { angles, lengths: if geometric { lengths.map(f64::ln) } else { lengths }, geometric }
        });
        Self::Polar { axes, origins: columns.map(|columns| columns[2]) }
    }

    pub fn at(&self, mixer: Mixer) -> Affine {
        match self {
            Self::Fixed(affine) => *affine,
            Self::Linear(keys) => {
                Affine(std::array::from_fn(|index| mixer.mix_by(*keys, |key| key.0[index])))
            }
            Self::Polar { axes, origins } => {
                let [x_axis, y_axis] = axes.each_ref().map(|axis| {
                    let (sin, cos) = mixer.mix(axis.angles).sin_cos();
                    let length = mixer.mix(axis.lengths);
                    let length = if axis.geometric { length.exp() } else { length };
                    [length * cos, length * sin]
                });
                Affine::from_columns([
                    x_axis,
                    y_axis,
                    [0, 1].map(|part| mixer.mix_by(*origins, |at| at[part])),
                ])
            }
        }
    }
}

/// The smallest turn that equals `turn`. Half a turn is always taken in the positive direction.
fn short_way(turn: f64) -> f64 {
    turn - TAU * ((turn - PI - 1e-10) / TAU).ceil()
}
