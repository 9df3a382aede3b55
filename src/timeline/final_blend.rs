//! A final xform on its way from one key to the next.

use super::curve::{Curve, Four};
use super::easing::smoothstep;
use super::key::{AffineBlend, Morph, Pairing};
use super::strand::Strand;
use crate::scene::{Side, Xform};

pub(super) enum FinalPath {
    /// With whether each of the two keys has a final xform of its own.
    Morph(Box<Strand>, [bool; 2]),
    /// The first key's fades out by its opacity, and then the second's fades in.
    Dissolve(Box<[Option<Xform>; 2]>),
}

/// Whether a morph between two lined-up final xforms would pass through a ruined picture.
///
/// Every point goes through the final xform, so mirroring it flattens the whole flame to a line, and a
/// whole-numbered power that passes through zero blows the flame up. Modes, dialects and layers have no
/// values in between.
pub(super) fn must_dissolve(from: &Xform, to: &Xform, morph: &Morph) -> bool {
    let mirrors =
        Side::ALL.into_iter().any(|side| side.of(from).determinant() * side.of(to).determinant() < 0.0);
    let crosses_zero =
        from.terms.iter().filter_map(|term| Some((term, to.term(&term.variation)?))).any(|(a, b)| {
            a.variation.params.iter().enumerate().any(|(index, param)| {
                param.whole && a.params[index] * b.params[index] < 0.0
                    || param.choice && a.params[index] != b.params[index]
            })
        });
    let leaps = (from.dialect, from.layer) != (to.dialect, to.layer);
    morph.pairing == Pairing::Auto && (leaps || crosses_zero || mirrors && morph.affine == AffineBlend::Polar)
}

impl FinalPath {
    /// `keys` are lined up, and `present` says which of the middle two are not stand-ins.
    pub fn new(keys: Four<Xform>, present: [bool; 2], morph: &Morph) -> Self {
        match keys {
            [_, from, to, _] if must_dissolve(&from, &to, morph) => {
                Self::Dissolve(Box::new([present[0].then_some(from), present[1].then_some(to)]))
            }
            keys => Self::Morph(Box::new(Strand::new(keys, [true; 2], 0.0, morph)), present),
        }
    }

    /// The xform, and how far the tracks and modulators of the final xform apply to it.
    pub fn at(&self, curve: Curve, progress: f64) -> Option<(Xform, f64)> {
        let (xform, presence) = match self {
            Self::Morph(strand, present) => {
                let [from, to] = present.map(f64::from);
                return Some((strand.blend(curve, progress), from + (to - from) * smoothstep(progress)));
            }
            Self::Dissolve(sides) => match &**sides {
                [Some(from), Some(to)] => {
                    (if progress < 0.5 { from } else { to }, (2.0 * progress - 1.0).abs())
                }
                [Some(from), None] => (from, 1.0 - progress),
                [None, to] => (to.as_ref()?, progress),
            },
        };
        let share = smoothstep(smoothstep(presence));
        Some((Xform { opacity: xform.opacity * share, ..xform.clone() }, share))
    }
}
