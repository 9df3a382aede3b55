//! The weights by which a row or a column of pixels becomes another, for blurs and for changes of size.

/// Each new pixel is a weighted sum of `taps` old ones. Beyond its ends the old line goes on, so that a blur keeps
/// all of the light and leaves an even picture even.
#[derive(Clone)]
pub(super) struct Weights {
    pub taps: usize,
    /// For each new pixel.
    pub firsts: Vec<u32>,
    weights: Vec<f32>,
    pub ends: Ends,
}

/// How a line goes on beyond its ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ends {
    Mirrored,
    /// Only for rows. Taps that run past the end go on at the start.
    Joined,
}

impl Weights {
    /// `height` is by the distance in old pixels, and is 0 past `reach`.
    fn new(old: u32, new: u32, ends: Ends, reach: f64, height: impl Fn(f64) -> f64) -> Self {
        let (count, ratio) = (i64::from(old), f64::from(old) / f64::from(new));
        let taps = ((2.0 * reach).ceil() as i64 + 1).min(count);
        let mut own = Self { taps: taps as usize, firsts: Vec::new(), weights: Vec::new(), ends };
        let mut sums = vec![0.0; own.taps];
        for middle in (0..new).map(|index| (f64::from(index) + 0.5) * ratio - 0.5) {
            let nearest = (middle - reach).ceil() as i64;
            let first = match ends {
                Ends::Mirrored => nearest.clamp(0, count - taps),
                Ends::Joined => nearest.rem_euclid(count),
            };
            sums.fill(0.0);
            for index in nearest..=(middle + reach).floor() as i64 {
                let folded = index.rem_euclid(2 * count);
                let tap = match ends {
                    Ends::Mirrored => folded.min(2 * count - 1 - folded) - first,
                    Ends::Joined => (index - first).rem_euclid(count),
                };
                sums[tap.clamp(0, taps - 1) as usize] += height(index as f64 - middle);
            }
            let total: f64 = sums.iter().sum();
            own.firsts.push(first as u32);
            own.weights.extend(sums.iter().map(|sum| (sum / total) as f32));
        }
        own
    }

    /// With this variance, in pixels.
    pub fn gaussian(count: u32, ends: Ends, variance: f64) -> Self {
        match variance {
            // So narrow a Gaussian would fall between the pixels.
            ..0.4 => Self::new(count, count, ends, 1.0, |distance| {
                if distance == 0.0 { 1.0 - variance } else { variance / 2.0 }
            }),
            _ => {
                let reach = (4.0 * variance.sqrt()).ceil();
                Self::new(count, count, ends, reach, |distance| {
                    (-distance * distance / (2.0 * variance)).exp()
                })
            }
        }
    }

    /// To or from a coarser line by a quadratic B-spline, which blurs by [`Self::SPLINE_VARIANCE`] of the coarser pixels.
    pub fn spline(old: u32, new: u32, ends: Ends) -> Self {
        let width = (f64::from(old) / f64::from(new)).max(1.0);
        Self::new(old, new, ends, 1.5 * width, |distance| match distance.abs() / width {
            near @ ..0.5 => 0.75 - near * near,
            far => (1.5 - far).powi(2) / 2.0,
        })
    }

    pub const SPLINE_VARIANCE: f64 = 0.25;

    /// Each new pixel is the mean of what it covers. There are no more new ones than old.
    pub fn area(old: u32, new: u32) -> Self {
        let reach = (f64::from(old) / f64::from(new) + 1.0) / 2.0;
        Self::new(old, new, Ends::Mirrored, reach, |distance| (reach - distance.abs()).min(1.0))
    }

    /// Keeps the middle of a line as it is.
    pub fn middle(old: u32, new: u32) -> Self {
        let firsts = Vec::from_iter((0..new).map(|index| index + (old - new) / 2));
        Self { taps: 1, weights: vec![1.0; firsts.len()], firsts, ends: Ends::Mirrored }
    }

    /// For each new pixel: the first old one, and the weights from there on.
    pub fn each(&self) -> impl Iterator<Item = (usize, &[f32])> {
        self.firsts.iter().map(|&first| first as usize).zip(self.weights.chunks(self.taps))
    }

    pub fn of(&self, index: usize) -> (usize, &[f32]) {
        (self.firsts[index] as usize, &self.weights[index * self.taps..][..self.taps])
    }
}
