//! Density estimation: spreads each cell's light over a disc that narrows as its samples grow.

use std::ops::Range;

use fearless_simd::{f32x4, f32x16, prelude::*};
use rayon::prelude::*;

use super::histogram::Cell;
use crate::formula::lanes::Block;
use crate::render::estimator::{Kernel, Kernels};

/// Marks a cell with no samples.
const EMPTY: u16 = u16::MAX;

/// A kernel laid out for adding four cells at a time.
struct Stamp {
    reach: usize,
    peak: f32,
    /// For each distance from the middle row: how far left it starts, and its weights, each four times over.
    rows: Vec<(usize, Vec<Block>)>,
}

impl Stamp {
    fn new(kernel: Kernel) -> Self {
        let reach = kernel.reach() as isize;
        let row = |dy: isize| {
            let half = (0..=reach).rfind(|&dx| kernel.weight(dx, dy) > 0.0).unwrap_or(0);
            let weight = |dx: isize| if dx <= half { kernel.weight(dx, dy) as f32 } else { 0.0 };
            let block =
                |first: isize| Block(bytemuck::cast([0, 1, 2, 3].map(|cell| [weight(first + cell); 4])));
            (half as usize, (-half..=half).step_by(4).map(block).collect())
        };
        Self { reach: kernel.reach(), peak: kernel.peak as f32, rows: (0..=reach).map(row).collect() }
    }
}

pub(super) struct Blur {
    stamps: Vec<Stamp>,
    /// Each cell's stamp.
    choices: Vec<u16>,
    width: usize,
    /// Spare cells at each end of a blurred row, so that no stamp needs clipping.
    pub margin: usize,
}

impl Blur {
    /// Chooses the stamps, from cells that still hold plain counts.
    pub fn new(kernels: &Kernels, cells: &[Cell], width: usize) -> Self {
        let (reach, height) = (kernels.count_reach, cells.len() / width);
        let mut choices = vec![EMPTY; cells.len()];
        choices.par_chunks_mut(width).enumerate().for_each(|(y, row)| {
            let rows = y.saturating_sub(reach)..(y + reach + 1).min(height);
            for (x, (choice, cell)) in row.iter_mut().zip(&cells[y * width..]).enumerate() {
                if cell[3] > 0.0 {
                    let columns = x.saturating_sub(reach)..(x + reach + 1).min(width);
                    let around = || rows.clone().flat_map(|y| &cells[y * width..][columns.clone()]);
                    let hits = if reach == 0 { cell[3] } else { around().map(|cell| cell[3]).sum() };
                    *choice = kernels.index(hits) as u16;
                }
            }
        });
        let stamps = kernels.list.iter().copied().map(Stamp::new).collect();
        Self { stamps, choices, width, margin: kernels.reach() + 4 }
    }

    /// Fills `band` with the blurred `rows` of `cells`, each with its margins.
    #[inline(always)]
    pub fn spread<S: Simd>(&self, simd: S, cells: &[Cell], rows: Range<usize>, band: &mut Vec<Cell>) {
        let (width, stride, widest) = (self.width, self.width + 2 * self.margin, self.stamps[0].reach);
        band.clear();
        band.resize(rows.len() * stride, [0.0; 4]);
        for y in rows.start.saturating_sub(widest)..(rows.end + widest).min(cells.len() / width) {
            let sources = cells[y * width..][..width].iter().zip(&self.choices[y * width..]);
            for (x, (cell, &choice)) in sources.enumerate() {
                let Some(stamp) = self.stamps.get(usize::from(choice)) else { continue };
                let light = f32x4::load_array_ref(simd, cell);
                for target in
                    y.saturating_sub(stamp.reach).max(rows.start)..(y + stamp.reach + 1).min(rows.end)
                {
                    let middle = (target - rows.start) * stride + self.margin + x;
                    if stamp.reach == 0 {
                        light
                            .mul_add(stamp.peak, f32x4::load_array(simd, band[middle]))
                            .store_array(&mut band[middle]);
                        continue;
                    }
                    let (half, weights) = &stamp.rows[target.abs_diff(y)];
                    let light = f32x16::block_splat(light);
                    for (sums, weights) in
                        band[middle - half..].as_flattened_mut().as_chunks_mut().0.iter_mut().zip(weights)
                    {
                        light
                            .mul_add(weights.load(simd), f32x16::load_array_ref(simd, sums))
                            .store_array(sums);
                    }
                }
            }
        }
    }
}
