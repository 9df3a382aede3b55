//! The histogram that samples are added to.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::pages::Pages;
use crate::render::error::RenderError;

/// The sums of red, green and blue in levels of 255, and the number of samples.
pub(super) type Cell = [f32; 4];

#[derive(Default)]
pub(super) struct Histogram {
    memory: Option<Pages<Cell>>,
    /// What has been moved out of cells, in double precision.
    banked: BTreeMap<u32, [f64; 4]>,
}

impl Histogram {
    /// Makes it `cells` empty cells, in the same memory if the size is unchanged.
    pub fn reset(&mut self, cells: usize) -> Result<(), RenderError> {
        self.banked.clear();
        if let Some(memory) = self.memory.as_mut().filter(|memory| memory.len() == cells) {
            memory.fill([0.0; 4]);
            return Ok(());
        }
        self.memory = None;
        self.memory = Some(Pages::try_zeroed(cells)?);
        Ok(())
    }

    pub fn cells(&mut self) -> &mut [Cell] {
        self.memory.as_deref_mut().unwrap_or_default()
    }

    /// Moves a cell's sums to double precision.
    ///
    /// A single-precision sum stalls at 2²⁴ times what is added to it. Banking the cell of one random
    /// sample in some thousands keeps every cell far below that, at no cost to the other samples.
    pub fn bank(&mut self, cell: u32) {
        let sums = std::mem::take(&mut self.cells()[cell as usize]);
        let banked = self.banked.entry(cell).or_default();
        (0..4).for_each(|channel| banked[channel] += f64::from(sums[channel]));
    }

    /// The cells with all that was banked put back.
    pub fn finish(&mut self) -> &mut [Cell] {
        let banked = std::mem::take(&mut self.banked);
        let cells = self.cells();
        for (cell, sums) in banked {
            (0..4).for_each(|channel| cells[cell as usize][channel] += sums[channel] as f32);
        }
        cells
    }
}

/// Adds the others to the first, in order.
pub(super) fn sum<'a>(mut histograms: impl Iterator<Item = &'a mut [Cell]>) -> &'a mut [Cell] {
    const CHUNK: usize = 1 << 14;
    let total = histograms.next().unwrap_or_default();
    for other in histograms {
        total.par_chunks_mut(CHUNK).zip(other.par_chunks(CHUNK)).for_each(|(total, other)| {
            total
                .as_flattened_mut()
                .iter_mut()
                .zip(other.as_flattened())
                .for_each(|(total, other)| *total += other);
        });
    }
    total
}
