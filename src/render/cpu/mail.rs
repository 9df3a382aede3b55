//! Lets many threads share one histogram, when one for each would take too much memory.
//!
//! In each round every thread sorts its samples by the band of the histogram that they fall in. Then each band
//! takes its samples from one thread after another, so the sums do not depend on the threads' timing.

use rayon::prelude::*;

use super::histogram::{Cell, Histogram};
use super::player::SAMPLES_PER_ROUND;
use crate::formula::lanes::prefetch;

/// At least half as many are used.
const MOST_BANDS: usize = 128;
const AHEAD: usize = 48;

type Letter = (u32, Cell);

/// One thread's samples of one round.
pub(super) struct Mail {
    /// A band has two to this power of cells.
    shift: u32,
    bands: Vec<Vec<Letter>>,
    pub to_bank: Vec<u32>,
}

impl Mail {
    /// About what one holds.
    pub const BYTES: usize = 2 * SAMPLES_PER_ROUND as usize * size_of::<Letter>();

    pub fn new(cells: usize) -> Self {
        Self {
            shift: cells.div_ceil(MOST_BANDS).next_power_of_two().ilog2(),
            bands: vec![Vec::new(); MOST_BANDS],
            to_bank: Vec::new(),
        }
    }

    #[inline]
    pub fn post(&mut self, cell: u32, light: Cell) {
        self.bands[(cell >> self.shift) as usize].push((cell, light));
    }
}

/// Empties the mail into the histogram.
pub(super) fn deliver(mails: &mut [Mail], histogram: &mut Histogram) {
    let shift = mails[0].shift;
    histogram.cells().par_chunks_mut(1 << shift).enumerate().for_each(|(band, cells)| {
        let within = |(cell, _): &Letter| *cell as usize - (band << shift);
        for letters in mails.iter().map(|mail| &mail.bands[band]) {
            for (at, letter) in letters.iter().enumerate() {
                letters.get(at + AHEAD).into_iter().for_each(|later| prefetch(cells, within(later)));
                cells[within(letter)].iter_mut().zip(letter.1).for_each(|(sum, light)| *sum += light);
            }
        }
    });
    for mail in mails {
        mail.to_bank.drain(..).for_each(|cell| histogram.bank(cell));
        mail.bands.iter_mut().for_each(Vec::clear);
    }
}
