//! Steadies and smooths the histogram of a live frame, as [`crate::render::live`] describes.

use fearless_simd::{Level, dispatch, f32x4, prelude::*};
use rayon::prelude::*;

use super::histogram::Cell;
use super::quad::{Quad, Rows};
use crate::render::grid::Grid;
use crate::render::live::{
    CHANGE_NOISE_FLOOR, CUT_SHARE, DETAIL_GAIN, DETAIL_NOISE_FLOOR, LEAST_DETAIL, SCALES, SIGNIFICANCE,
    STALE_CHANGE,
};

/// The fewest rows of squares that are worth handing to another thread.
const ROWS: usize = 8;

/// Of a square of four cells, the sums of: the squared differences between two counts, their variances if they
/// differ by chance, and the squared counts. The fourth number is spare.
type Evidence = [f32; 4];

#[derive(Clone, Copy, Default)]
struct Square {
    /// How many frames its cells are the average of.
    frames: f32,
    /// How far the finer scales may trust their own past here.
    trust: f32,
}

/// The histogram at one scale. The lists of squares have half its width and height.
struct Scale {
    width: usize,
    /// The counts of this frame, and later the smoothed ones. The finest scale works in the histogram itself.
    work: Vec<Cell>,
    /// The average of the recent frames.
    kept: Vec<Cell>,
    squares: Vec<Square>,
    /// For a change since the earlier frames, and for detail beyond the next coarser scale.
    change: Vec<Evidence>,
    detail: Vec<Evidence>,
}

#[derive(Default)]
pub(super) struct History {
    /// From the finest.
    scales: Vec<Scale>,
    /// Of the last frame.
    last: Option<(Grid, u64)>,
}

impl History {
    /// Replaces the counts of `samples` samples with better estimates. `memory` is the most frames to average.
    pub fn refine(&mut self, level: Level, cells: &mut [Cell], grid: Grid, samples: u64, memory: f32) {
        let (old_grid, old_samples) = self.last.replace((grid, samples)).unzip();
        if old_grid != Some(grid) {
            let old = std::mem::take(&mut self.scales);
            self.scales =
                (0..SCALES).map(|index| Scale::new(grid, index, old_grid.zip(old.get(index)))).collect();
        }
        let growth = samples as f32 / old_samples.unwrap_or(samples).max(1) as f32;
        for index in 0..SCALES {
            let (scale, coarser) = self.scales[index..].split_first_mut().expect("it is in the list");
            scale.compare(level, (index == 0).then_some(cells), growth, coarser.first_mut());
        }
        let memory = if self.scales[SCALES - 1].changed_share(growth) > CUT_SHARE { 1.0 } else { memory };
        for index in (0..SCALES).rev() {
            let (scale, coarser) = self.scales[index..].split_first_mut().expect("it is in the list");
            let mut own = std::mem::take(&mut scale.work);
            let work = if index == 0 { &mut *cells } else { &mut own };
            scale.average(level, work, growth, memory, coarser.first());
            scale.smooth(level, work);
            scale.work = own;
        }
    }
}

impl Scale {
    /// With what it can take over from the same scale of another grid.
    fn new(grid: Grid, index: usize, old: Option<(Grid, &Self)>) -> Self {
        let (width, count) = (grid.width >> index, grid.cells() >> (2 * index));
        let mut kept = vec![[0.0; 4]; count];
        let mut square = Square::default();
        if let Some((old_grid, old)) = old {
            let ratio = old_grid.size.width as f32 / grid.size.width as f32;
            let place = |at: usize, side: usize| (((at as f32 + 0.5) * ratio) as usize).min(side - 1);
            for (y, row) in kept.chunks_mut(width).enumerate() {
                let source = &old.kept[place(y, old_grid.height >> index) * old.width..];
                (0..width).for_each(|x| row[x] = source[place(x, old.width)].map(|sum| sum * ratio * ratio));
            }
            square.frames = 1.0;
        }
        let [work, change, detail] =
            [if index > 0 { count } else { 0 }, count / 4, count / 4].map(|count| vec![[0.0; 4]; count]);
        Self { width, work, kept, squares: vec![square; count / 4], change, detail }
    }

    /// Gathers the evidence of change, and adds up the counts of the coarser scale.
    fn compare(&mut self, level: Level, histogram: Option<&[Cell]>, growth: f32, coarser: Option<&mut Self>) {
        let (width, half) = (self.width, self.width / 2);
        let rows = (histogram.unwrap_or(&self.work).par_chunks(2 * width), self.kept.par_chunks(2 * width));
        // The coarsest has no use for the sums, and its evidence of detail is gathered afresh.
        let sums = coarser.map_or(&mut self.detail, |coarser| &mut coarser.work).par_chunks_mut(half);
        let squares = (self.squares.par_chunks(half), self.change.par_chunks_mut(half), sums);
        (rows, squares).into_par_iter().with_min_len(ROWS).for_each(
            |((fresh, kept), (squares, change, sums))| {
                dispatch!(level, simd => for x in 0..half {
                    let (fresh, kept) = (Quad::load(simd, fresh, x), Quad::load(simd, kept, x));
                    let variance = 1.0 + 1.0 / squares[x].frames.max(1.0);
                    evidence(fresh.counts(), kept.counts() * growth, variance).store_array(&mut change[x]);
                    ((fresh.0[0] + fresh.0[1]) + (fresh.0[2] + fresh.0[3])).store_array(&mut sums[x]);
                });
            },
        );
    }

    /// The share of the light that has moved or changed colour.
    fn changed_share(&self, growth: f32) -> f32 {
        let pairs = self
            .work
            .iter()
            .zip(&self.kept)
            .flat_map(|(fresh, kept)| (0..3).map(|at| [fresh[at], growth * kept[at]]));
        let [moved, all] =
            pairs.fold([0.0; 2], |[moved, all], [new, old]| [moved + (new - old).abs(), all + new + old]);
        moved / (all + 1e-9)
    }

    /// Adds `work` to the average. Leaves in it what the coarser scale foretells, and gathers the evidence of detail.
    fn average(&mut self, level: Level, work: &mut [Cell], growth: f32, memory: f32, coarser: Option<&Self>) {
        let (width, half) = (self.width, self.width / 2);
        let rows = (work.par_chunks_mut(2 * width), self.kept.par_chunks_mut(2 * width));
        let squares = (self.squares.par_chunks_mut(half), self.detail.par_chunks_mut(half));
        (rows, squares).into_par_iter().enumerate().with_min_len(ROWS).for_each(|(y, ((work, kept), (squares, detail)))| {
            let change = Rows::around(&self.change, half, y);
            let coarser = coarser.map(|coarser| (Rows::around(&coarser.work, half, y), &coarser.squares[y / 2 * (half / 2)..]));
            dispatch!(level, simd => {
                for (x, square) in squares.iter_mut().enumerate() {
                    let inherited = coarser.map_or(1.0, |(_, squares)| squares[x / 2].trust);
                    *square = square.after(change.window(simd, x).into(), inherited, memory);
                }
                for (x, square) in squares.iter().enumerate() {
                    let new = 1.0 / square.frames;
                    let mut average = Quad::load(simd, work, x).mix(new, Quad::load(simd, kept, x), growth - growth * new);
                    // Light that has all but died away would become slow to compute with.
                    if average.counts().simd_lt(1e-6).all_true() {
                        average.0 = [f32x4::splat(simd, 0.0); 4];
                    }
                    let guess = match coarser {
                        Some((cells, _)) => cells.enlarged(simd, x),
                        None => average,
                    };
                    evidence(average.counts(), guess.counts(), new).store_array(&mut detail[x]);
                    average.store(kept, x);
                    guess.store(work, x);
                }
            });
        });
    }

    /// Moves what was foretold towards the average, as far as there is detail.
    fn smooth(&self, level: Level, work: &mut [Cell]) {
        let (width, half) = (self.width, self.width / 2);
        let rows =
            (work.par_chunks_mut(2 * width), self.kept.par_chunks(2 * width), self.squares.par_chunks(half));
        rows.into_par_iter().enumerate().with_min_len(ROWS).for_each(|(y, (work, kept, squares))| {
            let detail = Rows::around(&self.detail, half, y);
            dispatch!(level, simd => for (x, square) in squares.iter().enumerate() {
                let share = square.share_of_detail(detail.window(simd, x).into());
                Quad::load(simd, kept, x).mix(share, Quad::load(simd, work, x), 1.0 - share).store(work, x);
            });
        });
    }
}

impl Square {
    /// With one more frame.
    #[inline(always)]
    fn after(self, [miss, chance, energy, _]: Evidence, inherited: f32, memory: f32) -> Self {
        let chance = chance + CHANGE_NOISE_FLOOR;
        let own =
            ((SIGNIFICANCE[1] - miss / chance) * (1.0 / (SIGNIFICANCE[1] - SIGNIFICANCE[0]))).clamp(0.0, 1.0);
        let stale = ((miss - SIGNIFICANCE[0] * chance) / (STALE_CHANGE * energy + 1e-9)).clamp(0.0, 1.0);
        Self { frames: (1.0 + self.frames * own * inherited).min(memory), trust: inherited * (1.0 - stale) }
    }

    #[inline(always)]
    fn share_of_detail(self, [miss, chance, energy, _]: Evidence) -> f32 {
        let chance = chance + DETAIL_NOISE_FLOOR / (self.frames * self.frames);
        let signal = DETAIL_GAIN * (miss - SIGNIFICANCE[0] * chance).max(0.0) + LEAST_DETAIL * energy;
        signal / (signal + chance)
    }
}

/// For two sets of counts whose difference by chance has a variance of `variance` times their mean.
#[inline(always)]
fn evidence<S: Simd>(one: f32x4<S>, other: f32x4<S>, variance: f32) -> f32x4<S> {
    let (mean, difference) = ((one + other) * 0.5, one - other);
    let (misses, chances, energies) = (difference * difference, mean * variance, mean * mean);
    let (first, second) = (
        misses.zip_low(energies) + misses.zip_high(energies),
        chances.zip_low(chances) + chances.zip_high(chances),
    );
    first.zip_low(second) + first.zip_high(second)
}
