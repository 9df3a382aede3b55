//! Finds the step of a ladder at which a file just fits, in few tries. It is the secant method on the logarithm of the bytes.

/// The share of the limit that it aims for, and the least that it is content with.
const AIM: f64 = 0.96;
const ENOUGH: f64 = 0.88;
/// After the first number of tries this share will do, and after the second any file that fits.
const TOLERABLE: f64 = 0.8;
const MANY_TRIES: usize = 6;
const MOST_TRIES: usize = 14;

#[derive(Clone, Copy)]
pub(super) struct Search {
    limit: f64,
    pub step: f64,
    /// How fast the logarithm of the bytes falls there.
    slope: f64,
}

impl Search {
    pub fn new(limit: u64) -> Self {
        Self { limit: limit as f64, step: 0.0, slope: 1.0 }
    }

    /// For files whose bytes have this added to their logarithm.
    pub fn moved_by(self, change: f64) -> Self {
        Self { step: (self.step + change / self.slope).max(0.0), ..self }
    }

    /// Tries steps from 0 to `length`. It ends at the least of them that fitted, or at `length` if none did.
    pub fn run<E>(mut self, length: f64, mut bytes: impl FnMut(f64) -> Result<u64, E>) -> Result<Self, E> {
        // Steps, each with the logarithm of its bytes over the aim.
        let [mut over, mut under, mut last] = [None::<(f64, f64)>; 3];
        for tries in 1.. {
            let step = self.step.min(length);
            let share = bytes(step)?.max(1) as f64 / self.limit;
            let (excess, fits) = ((share / AIM).ln(), share <= 1.0);
            if let Some((before, own)) = last.replace((step, excess)).filter(|(before, _)| *before != step) {
                self.slope = ((own - excess) / (step - before)).clamp(0.2, 5.0);
            }
            *if fits { &mut under } else { &mut over } = last;
            let is_settled = if fits { step == 0.0 || share >= ENOUGH } else { step == length };
            let is_tolerable =
                tries >= MANY_TRIES && under.is_some_and(|(_, own)| AIM * own.exp() >= TOLERABLE);
            if is_settled || is_tolerable || tries >= MOST_TRIES && under.is_some() {
                break;
            }
            self.step = match (over, under) {
                (Some((low, above)), Some((high, below))) => {
                    low + (high - low) * (above / (above - below)).clamp(0.1, 0.9)
                }
                _ if tries >= MOST_TRIES && !fits => length,
                _ => (step + excess / self.slope).max(0.0),
            };
        }
        Ok(Self { step: under.map_or(length, |(step, _)| step), ..self })
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn it_fits_closely_on_any_falling_curve_or_ends_at_an_end() {
        let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(3);
        let mut all_tries = 0;
        for case in 0..2000 {
            let slopes: [f64; 5] = std::array::from_fn(|_| random.random_range(0.2..3.0));
            let fall =
                |step: f64| (0..5).map(|at| slopes[at] * (step - at as f64).clamp(0.0, 1.0)).sum::<f64>();
            let bytes = |step: f64| (1e9 * (-fall(step)).exp()) as u64;
            let (limit, mut tries) = ((1e9 * random.random_range(-10.0..1.0_f64).exp()) as u64, 0);
            let found = Search::new(limit).run(5.0, |step| {
                tries += 1;
                Ok::<_, ()>(bytes(step))
            });
            let step = found.unwrap().step;
            match (bytes(0.0) <= limit, bytes(5.0) > limit) {
                (true, _) => assert_eq!((step, tries), (0.0, 1)),
                (_, true) => assert_eq!(step, 5.0),
                _ => assert!((limit * 8 / 10..=limit).contains(&bytes(step)), "case {case}"),
            }
            all_tries += tries;
        }
        assert!(all_tries < 5 * 2000, "{all_tries}");
    }
}
