//! The kernels of density estimation, chosen by how many samples a cell has. They are flam3's.

use super::error::RenderError;
use crate::scene::Estimator;

/// Up to this many samples, each count has a kernel of its own.
pub(super) const EXACT_COUNTS: usize = 100;
/// In cells.
const MAX_RADIUS: f64 = 200.0;

/// A Gaussian cut off at three standard deviations.
#[derive(Clone, Copy, Debug)]
pub(super) struct Kernel {
    pub radius: f64,
    /// The weight of the middle cell.
    pub peak: f64,
}

impl Kernel {
    /// The farthest cell that it touches, along a row or a column.
    pub fn reach(self) -> usize {
        self.radius.ceil() as usize - 1
    }

    pub fn weight(self, dx: isize, dy: isize) -> f64 {
        let distance = (dx * dx + dy * dy) as f64 / self.radius.powi(2);
        if distance <= 1.0 { self.peak * (-4.5 * distance).exp() } else { 0.0 }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Kernels {
    /// Widest first.
    pub list: Vec<Kernel>,
    pub curve: f32,
    /// A cell's count is that of the cells this far around it, times `count_scale`: about a pixel's.
    pub count_reach: usize,
    pub count_scale: f32,
}

impl Kernels {
    /// `None` if the settings turn estimation off.
    pub fn new(estimator: Estimator, supersample: usize) -> Result<Option<Self>, RenderError> {
        let Estimator { radius, minimum, curve } = estimator;
        if radius <= minimum || curve < 1e-3 {
            return Ok(None);
        }
        let [widest, narrowest] = [radius, minimum].map(|pixels| pixels * supersample as f64 + 1.0);
        if widest - 1.0 > MAX_RADIUS {
            let cause = format!("the estimator's radius times the supersample is over {MAX_RADIUS}");
            return Err(RenderError::TooLarge(cause));
        }
        let farthest = widest.ceil() as isize - 1;
        let mut list = Vec::new();
        for index in 0_usize.. {
            let shrink = match index.checked_sub(EXACT_COUNTS).map(|beyond| beyond as f64) {
                None => (index as f64 + 1.0).powf(curve),
                // A slow curve overflows the count itself, which then dwarfs the exact ones.
                Some(beyond) if beyond.powf(1.0 / curve).is_infinite() => beyond,
                Some(beyond) => (beyond.powf(1.0 / curve) + EXACT_COUNTS as f64 + 1.0).powf(curve),
            };
            let unit = Kernel { radius: (widest / shrink).max(narrowest), peak: 1.0 };
            // Cells exactly on the rim count here but get no light, so dense areas dim by 4%, as in flam3.
            let span = || -farthest.min(unit.radius as isize)..=farthest.min(unit.radius as isize);
            let total: f64 = span().flat_map(|dy| span().map(move |dx| unit.weight(dx, dy))).sum();
            list.push(Kernel { peak: 1.0 / total, ..unit });
            if unit.radius <= narrowest {
                break;
            }
        }
        let count_reach = supersample / 2;
        let count_scale = (supersample as f32 / (2 * count_reach + 1) as f32).powi(2);
        Ok(Some(Self { list, curve: curve as f32, count_reach, count_scale }))
    }

    pub fn reach(&self) -> usize {
        self.list[0].reach()
    }

    /// The kernel for a cell whose neighbourhood has `hits` samples.
    #[inline]
    pub fn index(&self, hits: f32) -> usize {
        let (count, last) = (hits * self.count_scale, self.list.len() - 1);
        let index = if count <= EXACT_COUNTS as f32 || last <= EXACT_COUNTS {
            // Rounds up and takes one off, without the slow `ceil` of older processors.
            f32::from_bits(count.to_bits().saturating_sub(1))
        } else {
            EXACT_COUNTS as f32 + (count - EXACT_COUNTS as f32).powf(self.curve)
        };
        (index as u32 as usize).min(last)
    }
}
