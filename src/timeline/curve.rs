//! How one number moves between two keys, given the keys on either side as well.

use crate::scene::named;

named! {
    /// The pace of a segment.
    Ease {
        Linear = "linear",
        /// A spline through the keys that never overshoots them.
        Smooth = "smooth",
        /// What flam3 calls smooth. It ignores the spacing of the keys, and overshoots.
        CatmullRom = "catmull-rom",
    }
}

/// The values at the key before a segment, at its two ends, and at the key after it.
pub(super) type Four<T> = [T; 4];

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
    /// How far through the segment the moment is, from 0 to 1.
    pub progress: f64,
}

impl Curve {
    pub fn at(self, progress: f64) -> Mixer {
        Mixer { curve: self, progress }
    }

    /// Whether the keys beyond the segment's own two make any difference.
    pub fn looks_around(self) -> bool {
        self.ease == Ease::CatmullRom || self.ends.iter().any(|end| matches!(end, Tangent::Shared(_)))
    }
}

impl Mixer {
    /// Exactly the common value if all four are the same.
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
}
