//! Density estimation: spreads each cell's light over a disc that narrows as its samples grow.

use std::ops::Range;

use fearless_simd::{Level, f32x4, f32x16, prelude::*};
use rayon::prelude::*;

use super::histogram::Cell;
use super::wide_blur::{self, Sources, WideBlur};
use crate::formula::lanes::Block;
use crate::render::estimator::{Kernel, Kernels};

/// Marks a cell with no samples.
const EMPTY: u16 = u16::MAX;

/// A narrow kernel laid out for adding four cells at a time.
struct Stamp {
    reach: usize,
    peak: f32,
    /// From the top. Each weight stands four times over.
    rows: Vec<[Block; wide_blur::RADIUS / 2]>,
}

impl Stamp {
    fn new(kernel: Kernel) -> Self {
        let reach = kernel.reach() as isize;
        let row = |dy: isize| {
            let weight = |dx: isize| if dx <= reach { kernel.weight(dx, dy) as f32 } else { 0.0 };
            bytemuck::cast::<[Cell; 2 * wide_blur::RADIUS], _>(std::array::from_fn(|at| {
                [weight(at as isize - reach); 4]
            }))
        };
        Self { reach: kernel.reach(), peak: kernel.peak as f32, rows: (-reach..=reach).map(row).collect() }
    }
}

/// The number of each cell's kernel, from cells that still hold plain counts.
pub(super) fn choose(kernels: &Kernels, cells: &[Cell], width: usize) -> Vec<u16> {
    let (reach, height) = (kernels.count_reach, cells.len() / width);
    let mut choices = vec![EMPTY; cells.len()];
    choices.par_chunks_mut(width).enumerate().for_each_init(Vec::new, |columns, (y, row)| {
        columns.clear();
        columns.resize(width + 2 * reach, 0.0);
        for cells in cells[y.saturating_sub(reach) * width..(y + reach + 1).min(height) * width].chunks(width)
        {
            columns[reach..].iter_mut().zip(cells).for_each(|(sum, cell)| *sum += cell[3]);
        }
        for ((choice, cell), around) in
            row.iter_mut().zip(&cells[y * width..]).zip(columns.windows(2 * reach + 1))
        {
            let index = kernels.index(around.iter().sum()) as u16;
            *choice = if cell[3] > 0.0 { index } else { EMPTY };
        }
    });
    choices
}

pub(super) struct Blur<'a> {
    sources: Sources<'a>,
    wide_blur: Option<WideBlur>,
    /// How many kernels are the wide blur's. The stamps are of the others.
    wide: usize,
    stamps: Vec<Stamp>,
}

impl<'a> Blur<'a> {
    /// Spare cells at each end of a blurred row, so that no stamp needs clipping.
    pub const MARGIN: usize = wide_blur::RADIUS;

    pub fn new(level: Level, kernels: &Kernels, sources: Sources<'a>) -> Self {
        let wide = kernels.list.partition_point(|&kernel| wide_blur::halvings(kernel) > 0);
        let stamps = kernels.list[wide..].iter().copied().map(Stamp::new).collect();
        Self { sources, wide_blur: WideBlur::new(level, &kernels.list, sources), wide, stamps }
    }

    /// Fills `band` with the blurred `rows`, each with its margins.
    #[inline(always)]
    pub fn spread<S: Simd>(&self, simd: S, rows: Range<usize>, band: &mut Vec<Cell>) {
        let Sources { cells, choices, width } = self.sources;
        let (stride, widest) = (width + 2 * Self::MARGIN, self.stamps.first().map_or(0, |stamp| stamp.reach));
        // The last block of a stamp may reach a little further, with no weight.
        band.resize(rows.len() * stride + Self::MARGIN, [0.0; 4]);
        for (row, y) in band.chunks_mut(stride).zip(rows.clone()) {
            match &self.wide_blur {
                Some(wide_blur) => wide_blur.enlarge(simd, y + wide_blur::RADIUS, row),
                None => row.fill([0.0; 4]),
            }
        }
        for y in rows.start.saturating_sub(widest)..(rows.end + widest).min(cells.len() / width) {
            for (x, (cell, &choice)) in
                cells[y * width..][..width].iter().zip(&choices[y * width..]).enumerate()
            {
                let Some(stamp) = self.stamps.get(usize::from(choice).wrapping_sub(self.wide)) else {
                    continue;
                };
                let (light, reach) = (f32x4::load_array_ref(simd, cell), stamp.reach);
                let targets = y.saturating_sub(reach).max(rows.start)..(y + reach + 1).min(rows.end);
                if targets.is_empty() {
                    continue;
                }
                let sums = &mut band[(targets.start - rows.start) * stride + Self::MARGIN + x - reach..];
                let weights = &stamp.rows[targets.start + reach - y..][..targets.len()];
                match reach {
                    0 => {
                        light.mul_add(stamp.peak, f32x4::load_array(simd, sums[0])).store_array(&mut sums[0])
                    }
                    1 => press::<S, 1>(light, weights, sums, stride),
                    2 | 3 => press::<S, 2>(light, weights, sums, stride),
                    _ => press::<S, 3>(light, weights, sums, stride),
                }
            }
        }
    }
}

/// Adds the first `BLOCKS` blocks of each row of a stamp.
#[inline(always)]
fn press<S: Simd, const BLOCKS: usize>(
    light: f32x4<S>,
    rows: &[[Block; 3]],
    sums: &mut [Cell],
    stride: usize,
) {
    let (simd, light) = (light.simd, f32x16::block_splat(light));
    for (row, weights) in rows.iter().enumerate() {
        let sums = sums[row * stride..][..4 * BLOCKS].as_flattened_mut();
        for (sums, weights) in sums.as_chunks_mut().0.iter_mut().zip(weights) {
            light.mul_add(weights.load(simd), f32x16::load_array_ref(simd, sums)).store_array(sums);
        }
    }
}
