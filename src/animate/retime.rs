//! Time remaps: for a morph, so that its picture changes at an even pace, and for a loop, so that it starts and ends at rest.

use crate::render::RenderError;
use crate::review::Look;
use crate::scene::Param;
use crate::sort::StableSort;
use crate::timeline::{Ease, Ends, Shape, Track, TrackKey};

/// The share of a clip over which it gathers speed, and over which it loses it.
const EASING: f64 = 0.18;
const KEYS: u32 = 16;
/// Those that the tone is keyed at.
const STOPS: u32 = 20;
/// How often the largest steps are halved.
const REFINEMENTS: usize = 3;
/// The share of the time that is spread evenly, whatever changes.
const EVEN_SHARE: f64 = 0.15;

/// Moments of a morph from 0 to 1, each with the share of the whole change that is done by then.
pub(super) struct Retiming(Vec<(f64, f64)>);

type Looks<'a> = &'a mut dyn FnMut(&[f64]) -> Result<Vec<Look>, RenderError>;

/// The share of the way that is done after a share of the time, at a steady speed between two even ramps.
fn eased(time: f64) -> f64 {
    let ramp = |time: f64| time.min(EASING).powi(2) / (2.0 * EASING) + (time - EASING).max(0.0);
    if time > 0.5 { 1.0 - eased(1.0 - time) } else { ramp(time) / (1.0 - EASING) }
}

fn tidy(frames: f64) -> f64 {
    (frames * 100.0).round() / 100.0
}

/// Plays so many frames once.
pub(super) fn from_rest_to_rest(frames: u32) -> Track {
    let eases = [
        Ease::Shaped(Shape::Quad, Ends::In),
        Ease::Linear,
        Ease::Shaped(Shape::Quad, Ends::Out),
        Ease::Linear,
    ];
    let key = |(time, ease): (f64, Ease)| {
        TrackKey::new(tidy(time * f64::from(frames)), tidy(eased(time) * f64::from(frames)), ease)
    };
    Track {
        param: Param::Time,
        keys: [0.0, EASING, 1.0 - EASING, 1.0].into_iter().zip(eases).map(key).collect(),
    }
}

impl Retiming {
    pub fn measure(steps: u32, looks: Looks) -> Result<Self, RenderError> {
        let moments: Vec<f64> = (0..=steps).map(|step| f64::from(step) / f64::from(steps)).collect();
        let mut seen: Vec<(f64, Look)> = moments.iter().copied().zip(looks(&moments)?).collect();
        let changes = |seen: &[(f64, Look)]| {
            let change = |from: &Look, to: &Look| {
                // The eye follows a dim picture as well as a bright one.
                to.change_from(from) / (from.traits.contrast + to.traits.contrast + 0.02).powf(0.7)
            };
            Vec::from_iter(seen.windows(2).map(|pair| f64::from(change(&pair[0].1, &pair[1].1))))
        };
        // Two pictures can differ only so much, so a large change may hide a larger one.
        for _ in 0..REFINEMENTS {
            let mut gaps: Vec<(f64, f64)> = changes(&seen)
                .into_iter()
                .zip(seen.windows(2))
                .map(|(change, pair)| (change, (pair[0].0 + pair[1].0) / 2.0))
                .collect();
            gaps.stable_sort_by(|a, b| b.0.total_cmp(&a.0));
            let middles: Vec<f64> = gaps.iter().take(steps as usize / 4).map(|&(_, middle)| middle).collect();
            seen.extend(middles.iter().copied().zip(looks(&middles)?));
            seen.stable_sort_by(|a, b| a.0.total_cmp(&b.0));
        }
        Ok(Self::of_changes(&Vec::from_iter(seen.iter().map(|(moment, _)| *moment)), &changes(&seen)))
    }

    /// There is a change between each two moments.
    pub fn of_changes(moments: &[f64], changes: &[f64]) -> Self {
        let (total, mut done) = (changes.iter().sum::<f64>(), 0.0);
        let share = |(&moment, change): (&f64, &f64)| {
            done += change;
            (
                moment,
                if total > 0.0 { EVEN_SHARE * moment + (1.0 - EVEN_SHARE) * done / total } else { moment },
            )
        };
        Self(moments.iter().zip([&0.0].into_iter().chain(changes)).map(share).collect())
    }

    pub fn moment(&self, share: f64) -> f64 {
        let after = self.0.partition_point(|&(_, done)| done < share).clamp(1, self.0.len() - 1);
        let [(from, before), (to, done)] = [self.0[after - 1], self.0[after]];
        if share >= 1.0 { 1.0 } else { from + (to - from) * (share - before) / (done - before) }
    }

    /// Shares of the change from 0 to 1, with their moments.
    pub fn even_steps(&self) -> impl Iterator<Item = (f64, f64)> {
        (0..=STOPS).map(|stop| f64::from(stop) / f64::from(STOPS)).map(|share| (share, self.moment(share)))
    }

    /// `time` gives the time of the scene at a moment.
    pub fn remap(&self, frames: u32, time: impl Fn(f64) -> f64) -> Track {
        let key = |share: f64| {
            TrackKey::new(share * f64::from(frames), tidy(time(self.moment(eased(share)))), Ease::Smooth)
        };
        Track {
            param: Param::Time,
            keys: (0..=KEYS).map(|step| key(f64::from(step) / f64::from(KEYS))).collect(),
        }
    }
}
