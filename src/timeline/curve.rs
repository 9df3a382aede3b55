//! How one number moves between two keys, given the keys on either side as well.

use super::easing::Ease;
use crate::scene::Field;

/// The values at the key before a segment, at its two ends, and at the key after it.
pub(super) type Four<T> = [T; 4];

/// For each of the four keys, all four from itself to the farthest.
pub(super) const NEAREST: Four<Four<usize>> = [[0, 1, 2, 3], [1, 2, 0, 3], [2, 1, 3, 0], [3, 2, 1, 0]];

/// The slope at one end of a segment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Tangent {
    /// Whatever the ease gives.
    Own,
    Flat,
    /// Agreed with the neighbouring segment, which lasts this many times as long.
    Shared(f64),
}

impl Tangent {
    /// The slope, in change for each segment, from this segment's change and its neighbour's.
    fn slope(self, own: f64, neighbour: f64) -> f64 {
        match self {
            Self::Own => own,
            // Fritsch and Butland's harmonic mean is under three times either slope, so neither overshoots.
            Self::Shared(length) if own * neighbour > 0.0 => {
                3.0 * (1.0 + length) / ((1.0 + 2.0 * length) / own + (2.0 + length) * length / neighbour)
            }
            Self::Shared(_) | Self::Flat => 0.0,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Curve {
    pub ease: Ease,
    pub ends: [Tangent; 2],
}

/// A [`Curve`] at one moment, ready to be applied to any number of values.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mixer {
    curve: Curve,
    progress: f64,
}

impl Curve {
    pub fn at(self, progress: f64) -> Mixer {
        let progress = match self.ease {
            Ease::Hold => 0.0,
            Ease::Shaped(shape, ends) => {
                // A shape cannot bend, so where it must be flat and is not, it is played by a clock that stops there.
                // The fourth power keeps the acceleration finite for `circ`, which ends like a square root.
                let stopping = |t: f64| 1.0 - (1.0 - t).powi(4) * (1.0 + 3.0 * t);
                let rises = [shape.share(ends, 1e-6), 1.0 - shape.share(ends, 1.0 - 1e-6)];
                let stops = [0, 1].map(|end| self.ends[end] == Tangent::Flat && rises[end].abs() > 1e-10);
                let t = if stops[1] { stopping(progress) } else { progress };
                shape.share(ends, if stops[0] { 1.0 - stopping(1.0 - t) } else { t })
            }
            _ => return Mixer { curve: self, progress },
        };
        Mixer { curve: Self { ease: Ease::Linear, ends: [Tangent::Own; 2] }, progress }
    }

    /// Whether the keys beyond the segment's own two make any difference.
    pub fn looks_around(self) -> bool {
        self.ease == Ease::CatmullRom || self.ends.iter().any(|end| matches!(end, Tangent::Shared(_)))
    }
}

impl Mixer {
    /// Exactly the common value if all four are the same.
    #[inline(always)]
    pub fn mix(self, [before, from, to, after]: Four<f64>) -> f64 {
        let change = to - from;
        let slope = |end: usize, neighbour: f64| match self.curve.ends[end] {
            Tangent::Own if self.curve.ease == Ease::CatmullRom => (change + neighbour) / 2.0,
            tangent => tangent.slope(change, neighbour),
        };
        let (leaving, arriving) = (slope(0, from - before), slope(1, after - to));
        let t = self.progress;
        from + t * (change + (1.0 - t) * ((leaving - change) * (1.0 - t) - (arriving - change) * t))
    }

    pub fn mix_by<T>(self, owners: Four<T>, get: impl FnMut(T) -> f64) -> f64 {
        self.mix(owners.map(get))
    }

    pub fn mix_fields<T>(self, result: &mut T, fields: &[Field<T>], keys: Four<&T>) {
        for field in fields {
            let values = keys.map(field.get);
            if values.iter().any(|&value| value != values[0]) {
                field.set(
                    result,
                    field.scale.restore(self.mix_by(values, |value| field.scale.straighten(value))),
                );
            }
        }
    }
}
