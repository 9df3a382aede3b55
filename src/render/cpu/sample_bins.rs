//! Lets many threads share one histogram, when one for each would take too much memory.
//!
//! In each round every thread sorts its samples by the band of the histogram that they fall in. Then each band
//! takes its samples from one thread after another, so the sums do not depend on the threads' timing.

use rayon::prelude::*;

use super::histogram::{Cell, Histogram};
use crate::formula::lanes::prefetch;

/// What a thread tries before it reports, and before its bins are merged.
pub(super) const SAMPLES_PER_ROUND: u64 = 1 << 17;
/// At least half as many are used.
const MOST_BANDS: usize = 128;
const AHEAD: usize = 48;

type BinnedSample = (u32, Cell);

/// One thread's samples of one round.
pub(super) struct SampleBins {
    /// A band has two to this power of cells.
    shift: u32,
    bands: Vec<Vec<BinnedSample>>,
    pub to_bank: Vec<u32>,
}

impl SampleBins {
    /// About what one holds.
    pub const BYTES: usize = 2 * SAMPLES_PER_ROUND as usize * size_of::<BinnedSample>();

    pub fn new(cells: usize) -> Self {
        Self {
            shift: cells.div_ceil(MOST_BANDS).next_power_of_two().ilog2(),
            bands: vec![Vec::new(); MOST_BANDS],
            to_bank: Vec::new(),
        }
    }

    #[inline]
    pub fn push(&mut self, cell: u32, light: Cell) {
        self.bands[(cell >> self.shift) as usize].push((cell, light));
    }
}

/// Empties the bins into the histogram.
pub(super) fn merge(all_bins: &mut [SampleBins], histogram: &mut Histogram) {
    let shift = all_bins[0].shift;
    histogram.cells().par_chunks_mut(1 << shift).enumerate().for_each(|(band, cells)| {
        let within = |(cell, _): &BinnedSample| *cell as usize - (band << shift);
        for samples in all_bins.iter().map(|bins| &bins.bands[band]) {
            for (at, sample) in samples.iter().enumerate() {
                if let Some(later) = samples.get(at + AHEAD) {
                    prefetch(cells, within(later));
                }
                cells[within(sample)].iter_mut().zip(sample.1).for_each(|(sum, light)| *sum += light);
            }
        }
    });
    for bins in all_bins {
        bins.to_bank.drain(..).for_each(|cell| histogram.bank(cell));
        bins.bands.iter_mut().for_each(Vec::clear);
    }
}
