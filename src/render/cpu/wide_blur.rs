//! The wide kernels of density estimation, which are spread on coarser grids and then enlarged. However wide a
//! kernel is, it covers about as many cells there.

use std::ops::Range;

use fearless_simd::{Level, dispatch, f32x4, f32x16, prelude::*};
use rayon::prelude::*;

use super::histogram::Cell;
use crate::formula::lanes::Block;
use crate::render::estimator::Kernel;

/// The largest radius on any grid, in its cells. A coarse grid has as many spare cells on each side.
pub(super) const RADIUS: usize = 6;
const SPAN: usize = 2 * RADIUS;
/// Rows of a coarse grid that a thread takes at a time.
const BAND: usize = 48;

/// How often the grid is halved for a kernel.
pub(super) fn halvings(kernel: Kernel) -> u32 {
    (kernel.radius / RADIUS as f64).log2().ceil().max(0.0) as u32
}

/// A kernel's weights along one axis, for one place of a fine cell within a coarse one.
struct Profile {
    weights: [f32; SPAN],
    /// The same, each four times over.
    blocks: [Block; SPAN / 4],
    lit: Range<usize>,
}

impl Profile {
    fn new(kernel: Kernel, scale: usize, place: usize) -> Self {
        let scale = scale as f64;
        // Enlarging blurs too.
        let variance = (kernel.radius / 3.0).powi(2) - (scale * scale - 1.0) / 4.0;
        let weights: [f64; SPAN] = std::array::from_fn(|tap| {
            let distance = (tap as f64 + 1.0 - RADIUS as f64) * scale - (place as f64 + 0.5);
            if distance.abs() < kernel.radius { (-distance * distance / (2.0 * variance)).exp() } else { 0.0 }
        });
        let weights = weights.map(|weight| (weight / (scale * weights.iter().sum::<f64>())) as f32);
        let first = weights.iter().take_while(|&&weight| weight == 0.0).count();
        let lit = first..first + weights.iter().filter(|&&weight| weight > 0.0).count();
        Self { weights, blocks: bytemuck::cast(weights.map(|weight| [weight; 4])), lit }
    }
}

/// The light of the wide kernels, on a grid of half the resolution.
pub(super) struct WideBlur {
    cells: Vec<Cell>,
    width: usize,
}

/// Cells of light, and the number of each one's kernel.
#[derive(Clone, Copy)]
pub(super) struct Sources<'a> {
    pub cells: &'a [Cell],
    pub choices: &'a [u16],
    pub width: usize,
}

impl WideBlur {
    /// `kernels` has the widest first. `None` if none is wide.
    pub fn new(level: Level, kernels: &[Kernel], sources: Sources) -> Option<Self> {
        (1..=halvings(kernels[0])).rev().fold(None, |coarser: Option<Self>, halved| {
            let scale = 1 << halved;
            let [first, end] =
                [halved, halved - 1].map(|most| kernels.partition_point(|&kernel| halvings(kernel) > most));
            let profiles = |&kernel| (0..scale).map(move |place| Profile::new(kernel, scale, place));
            let profiles: Vec<Profile> = kernels[first..end].iter().flat_map(profiles).collect();
            let [width, height] = [sources.width, sources.cells.len() / sources.width]
                .map(|side| (side + scale / 2) / scale + SPAN + 1);
            let mut cells = vec![[0.0; 4]; width * height];
            cells.par_chunks_mut(BAND * width).enumerate().for_each(|(band, cells)| {
                for (coarser, (row, y)) in
                    coarser.iter().cycle().zip(cells.chunks_mut(width).zip(band * BAND..))
                {
                    dispatch!(level, simd => coarser.enlarge(simd, y, row));
                }
                let stamping = Stamping { sources, first, halved, profiles: &profiles, width };
                dispatch!(level, simd => stamping.fill(simd, band * BAND, cells));
            });
            Some(Self { cells, width })
        })
    }

    /// Sets a row of a grid that is twice as fine, and has as many spare cells.
    #[inline(always)]
    pub fn enlarge<S: Simd>(&self, simd: S, y: usize, row: &mut [Cell]) {
        // The first of the two cells that a fine one lies between, and the share of the second.
        let parents = |at: usize| ((at + RADIUS - 1) / 2, if at.is_multiple_of(2) { 0.75 } else { 0.25 });
        let (top, down) = parents(y);
        let (upper, lower) = self.cells[top * self.width..].split_at(self.width);
        let column = |at: usize| {
            f32x4::load_array(simd, upper[at]).mul_add(1.0 - down, f32x4::load_array(simd, lower[at]) * down)
        };
        for (cell, (left, across)) in row.iter_mut().zip((0..).map(parents)) {
            column(left).mul_add(1.0 - across, column(left + 1) * across).store_array(cell);
        }
    }
}

/// The kernels of one coarse grid.
struct Stamping<'a> {
    sources: Sources<'a>,
    /// The number of the first of them.
    first: usize,
    halved: u32,
    /// By kernel, and then by place.
    profiles: &'a [Profile],
    width: usize,
}

impl Stamping<'_> {
    /// Adds to the rows of the coarse grid from `top` on.
    #[inline(always)]
    fn fill<S: Simd>(&self, simd: S, top: usize, band: &mut [Cell]) {
        let (Sources { cells, choices, width }, scale) = (self.sources, 1 << self.halved);
        let bottom = top + band.len() / self.width;
        // The first coarse cell that a fine one lights, and its place.
        let locate = |at: usize| ((at + scale / 2) >> self.halved, (at + scale / 2) & (scale - 1));
        for (y, (cells, choices)) in cells.chunks(width).zip(choices.chunks(width)).enumerate() {
            let (first_row, row_place) = locate(y);
            if first_row + SPAN <= top || first_row >= bottom {
                continue;
            }
            for (x, (cell, &choice)) in cells.iter().zip(choices).enumerate() {
                let at = usize::from(choice).checked_sub(self.first).map(|kernel| kernel << self.halved);
                let Some(profiles) = at.and_then(|at| self.profiles.get(at..at + scale)) else { continue };
                let ((column, place), down) = (locate(x), &profiles[row_place]);
                let light = f32x16::block_splat(f32x4::load_array_ref(simd, cell));
                let [a, b, c] = &profiles[place].blocks;
                let across = [light * a.load(simd), light * b.load(simd), light * c.load(simd)];
                for row in (first_row + down.lit.start).max(top)..(first_row + down.lit.end).min(bottom) {
                    let sums = band[(row - top) * self.width + column..][..SPAN].as_flattened_mut();
                    for (sums, light) in sums.as_chunks_mut().0.iter_mut().zip(across) {
                        light
                            .mul_add(down.weights[row - first_row], f32x16::load_array_ref(simd, sums))
                            .store_array(sums);
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::blur::{self, Blur};
    use super::*;
    use crate::render::estimator::Kernels;
    use crate::scene::Estimator;

    #[test]
    fn a_lone_sample_spreads_as_its_kernel_says_whatever_its_width_and_place() {
        const SIDE: usize = 203;
        for (radius, at) in [3.0, 5.0, 5.5, 9.0, 11.0, 12.0, 30.0, 70.0].into_iter().zip(96..) {
            let kernels = Kernels::new(Estimator { radius, minimum: 0.0, curve: 0.4 }, 1).unwrap().unwrap();
            let (mut cells, mut band, level) = (vec![[0.0; 4]; SIDE * SIDE], Vec::new(), Level::new());
            cells[at * SIDE + at + 1] = [1.0; 4];
            let choices = &blur::choose(&kernels, &cells, SIDE);
            let blur = Blur::new(level, &kernels, Sources { cells: &cells, choices, width: SIDE });
            dispatch!(level, simd => blur.spread(simd, 0..SIDE, &mut band));
            let (kernel, mut total) = (kernels.list[0], 0.0);
            for (x, y) in (0..SIDE * SIDE).map(|cell| (cell % SIDE, cell / SIDE)) {
                let light = f64::from(band[y * (SIDE + 2 * RADIUS) + RADIUS + x][3]);
                let exact = kernel.weight(x as isize - at as isize - 1, y as isize - at as isize);
                assert!((light - exact).abs() < 0.06 * kernel.peak, "{radius} {x} {y}: {light} {exact}");
                total += light;
            }
            assert!((total - 1.0).abs() < 0.005, "{radius}: {total}");
        }
    }
}
