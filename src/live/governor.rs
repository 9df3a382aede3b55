//! Chooses the samples and the inner size that fit in a frame's time.
//!
//! Samples change a little at every frame, which does not show. A change of size does, so it is rare.

use crate::render::FrameCost;
use crate::scene::Size;

/// The share of a frame's time that is planned for. The rest is for the unforeseen.
const LOAD: f64 = 0.86;
/// Each inner size has this much of the width of the one before. Four steps halve it.
const SHRINK: f64 = 0.840_896_415_253_714_5;
const SMALLEST: u32 = 12;
/// No inner size has fewer pixels than this, unless the window has. A slower machine shows fewer frames instead.
const LEAST_PIXELS: usize = 480 * 270;
/// A frame of the least size has samples for this share of its time, however late that makes it.
const LEAST_SAMPLING: f64 = 0.3;
/// The size goes down after so many seconds with fewer samples a pixel than this, and up after so many in which
/// the larger size would have had more than that.
const STARVED: (f64, f64) = (1.0, 1.5);
const AMPLE: (f64, f64) = (5.0, 3.5);
const LEAST_SAMPLES: f64 = 2e4;

pub(super) struct Governor {
    /// The seconds that a frame's work may take.
    period: f64,
    /// How often the window's size is shrunk.
    step: u32,
    samples: f64,
    /// Recent averages of the seconds for a sample, and for all but the samples.
    costs: Option<[f64; 2]>,
    /// The seconds for which the size has been too large, or if negative too small.
    strain: f64,
}

impl Governor {
    /// It starts with no more pixels than this.
    pub fn new(period: f64, window: Size, pixels: f64) -> Self {
        let step = ((pixels / window.pixels() as f64).sqrt().log(SHRINK).ceil().max(0.0) as u32)
            .min(last_step(window));
        Self { period, step, samples: 10.0 * LEAST_SAMPLES, costs: None, strain: 0.0 }
    }

    pub fn set_period(&mut self, period: f64) {
        self.period = period;
    }

    pub fn plan(&self, window: Size) -> (Size, u64) {
        (inner_size(window, self.step.min(last_step(window))), self.samples as u64)
    }

    /// The seconds after which a frame should take no more samples, to be late by no more than a little.
    pub fn patience(&self) -> f64 {
        (1.15 * self.period - self.costs.map_or(0.0, |[_, rest]| rest)).max(LEAST_SAMPLING * self.period)
    }

    /// A frame took `seconds` in all. While nobody is watching, it can be `abrupt`.
    pub fn learn(&mut self, cost: FrameCost, seconds: f64, window: Size, abrupt: bool) {
        let playing = cost.playing.as_secs_f64();
        let new = [playing / (cost.samples as f64).max(LEAST_SAMPLES), (seconds - playing).max(0.0)];
        let old = self.costs.filter(|_| !abrupt).unwrap_or(new);
        // One slow frame says little, but samples that have become dearer must be believed soon.
        let follow = |at: usize, haste: f64| old[at] + haste * (new[at].min(3.0 * old[at]) - old[at]);
        let [sample, rest] = [follow(0, if new[0] > old[0] { 0.25 } else { 0.08 }), follow(1, 0.08)];
        let affordable = |area: f64| (LOAD * self.period - area * rest) / sample.max(1e-12);
        let pixels = self.plan(window).0.pixels() as f64;
        self.step = self.step.min(last_step(window));
        let can_shrink = self.step < last_step(window);
        let least = (LEAST_SAMPLING * self.period / sample.max(1e-12)).min(STARVED.1 * pixels);
        let wanted = if can_shrink { affordable(1.0) } else { affordable(1.0).max(least) };
        self.samples = wanted.min(self.samples * if abrupt { 4.0 } else { 1.05 }).max(LEAST_SAMPLES);

        let larger = SHRINK.powi(-2);
        self.strain = if affordable(1.0) < STARVED.1 * pixels && can_shrink {
            // With no time left for samples, it cannot wait.
            self.strain.max(0.0)
                + seconds.max(self.period) * if affordable(1.0) < 0.2 * pixels { 5.0 } else { 1.0 }
        } else if affordable(larger) > AMPLE.1 * larger * pixels && self.step > 0 {
            self.strain.min(0.0) - self.period
        } else {
            0.0
        };
        self.costs = Some([sample, rest]);
        if self.strain > STARVED.0 || self.strain < -AMPLE.0 || abrupt && self.strain != 0.0 {
            let (step, area) =
                if self.strain > 0.0 { (self.step + 1, 1.0 / larger) } else { (self.step - 1, larger) };
            self.step = step;
            self.costs = Some([sample, rest * area]);
            self.strain = 0.0;
            self.samples = self.samples.min(affordable(area)).max(LEAST_SAMPLES);
        }
    }
}

fn inner_size(window: Size, step: u32) -> Size {
    window.scaled(SHRINK.powi(step as i32))
}

fn last_step(window: Size) -> u32 {
    (1..=SMALLEST).take_while(|&step| inner_size(window, step).pixels() >= LEAST_PIXELS).count() as u32
}
