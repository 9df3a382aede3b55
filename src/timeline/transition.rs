//! How a clip takes the place of the one before it.

use super::curve::{Curve, Tangent};
use super::easing::Ease;
use crate::scene::Rgb;

/// It takes the first part of the entering clip, while the clip before goes on beneath.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Transition {
    pub kind: TransitionKind,
    /// In the project's frames. 0 is a cut.
    pub length: f64,
    pub ease: Ease,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TransitionKind {
    Dissolve,
    /// Scenes with no pictures between them dissolve.
    Morph,
    /// Into the colour, and out of it.
    Dip(Rgb),
    /// The darkest parts of the picture go first, or the brightest if it is `inverse`.
    Wipe {
        softness: f64,
        inverse: bool,
    },
}

impl Transition {
    pub const CUT: Self = Self { kind: TransitionKind::Dissolve, length: 0.0, ease: Ease::Linear };
    pub const USUAL_SOFTNESS: f64 = 0.25;

    /// How far it has got, from 0 to 1, when `share` of its time has passed.
    pub fn progress(self, share: f64) -> f64 {
        let end = if self.ease == Ease::Smooth { Tangent::Flat } else { Tangent::Own };
        let curve = Curve { ease: self.ease, ends: [end; 2] };
        curve.at(share.clamp(0.0, 1.0)).mix([0.0, 0.0, 1.0, 1.0]).clamp(0.0, 1.0)
    }

    /// A cut becomes a second long.
    pub fn with_kind(self, kind: TransitionKind, fps: f64) -> Self {
        Self { kind, length: if self.length > 0.0 { self.length } else { fps.round() }, ..self }
    }
}

impl TransitionKind {
    /// Each kind, with its usual settings.
    pub const ALL: [Self; 4] = [
        Self::Dissolve,
        Self::Morph,
        Self::Dip(Rgb::new(0.0, 0.0, 0.0)),
        Self::Wipe { softness: Transition::USUAL_SOFTNESS, inverse: false },
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Dissolve => "dissolve",
            Self::Morph => "morph",
            Self::Dip(_) => "dip",
            Self::Wipe { .. } => "wipe",
        }
    }
}
