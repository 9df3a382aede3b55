//! The paces at which a segment can run.

use std::f64::consts::{FRAC_PI_2, TAU};

use crate::scene::Named;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Ease {
    #[default]
    Linear,
    /// Keeps its value until the next key.
    Hold,
    /// A spline through the keys that never overshoots them.
    Smooth,
    /// What flam3 calls smooth. It ignores the spacing of the keys, and overshoots.
    CatmullRom,
    /// Follows the handles of a track's keys.
    Bezier,
    Shaped(Shape, Ends),
}

/// Robert Penner's set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Sine,
    Quad,
    Cubic,
    Quart,
    Quint,
    Expo,
    Circ,
    Back,
    Elastic,
    Bounce,
}

/// Where a shape is applied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ends {
    In,
    Out,
    InOut,
}

macro_rules! names {
    ($($shape:ident $name:literal)+) => {
        &[
            ("linear", Ease::Linear),
            ("hold", Ease::Hold),
            ("smooth", Ease::Smooth),
            ("catmull-rom", Ease::CatmullRom),
            ("bezier", Ease::Bezier),
            $(
                (concat!($name, "-in"), Ease::Shaped(Shape::$shape, Ends::In)),
                (concat!($name, "-out"), Ease::Shaped(Shape::$shape, Ends::Out)),
                (concat!($name, "-in-out"), Ease::Shaped(Shape::$shape, Ends::InOut)),
            )+
        ]
    };
}

impl Named for Ease {
    const NAMES: &'static [(&'static str, Self)] = names! {
        Sine "sine" Quad "quad" Cubic "cubic" Quart "quart" Quint "quint"
        Expo "expo" Circ "circ" Back "back" Elastic "elastic" Bounce "bounce"
    };
}

impl Ease {
    /// Whether it can take on any slope at its ends.
    pub(super) fn bends(self) -> bool {
        matches!(self, Self::Linear | Self::Smooth | Self::CatmullRom)
    }
}

impl Shape {
    /// The share of the change that is done at `t`. It is exactly 0 at 0 and 1 at 1.
    pub(super) fn share(self, ends: Ends, t: f64) -> f64 {
        match ends {
            Ends::In => self.ease_in(t),
            Ends::Out => 1.0 - self.ease_in(1.0 - t),
            Ends::InOut if t < 0.5 => self.ease_in(2.0 * t) / 2.0,
            Ends::InOut => 1.0 - self.ease_in(2.0 - 2.0 * t) / 2.0,
        }
    }

    fn ease_in(self, t: f64) -> f64 {
        match self {
            Self::Sine => 1.0 - (t * FRAC_PI_2).cos(),
            Self::Quad => t.powi(2),
            Self::Cubic => t.powi(3),
            Self::Quart => t.powi(4),
            Self::Quint => t.powi(5),
            // Shifted to start from zero, where the usual formula starts with a step of a thousandth.
            Self::Expo => ((10.0 * t).exp2() - 1.0) / 1023.0,
            Self::Circ => 1.0 - (1.0 - t * t).max(0.0).sqrt(),
            Self::Back => t * t * (t + 1.70158 * (t - 1.0)),
            Self::Elastic => Self::Expo.ease_in(t) * (TAU * (1.0 - t) / 0.3).cos(),
            Self::Bounce => {
                // Parabolic arcs, each half as long and a quarter as high as the next.
                let arcs = [(0.0, 1.0), (1.5, 0.5), (2.25, 0.25), (2.625, 0.125_f64)];
                arcs.into_iter()
                    .map(|(top, half)| half * half - (2.75 * (1.0 - t) - top).powi(2))
                    .fold(0.0, f64::max)
            }
        }
    }
}

/// From 0 to 1, at rest at both ends.
pub(super) fn smoothstep(t: f64) -> f64 {
    let t = t.clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}
