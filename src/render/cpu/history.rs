//! Steadies and smooths the histogram of a live frame, as [`crate::render::live`] describes.

use std::array::from_fn;

use rayon::prelude::*;

use super::histogram::Cell;
use crate::render::exposure::Grid;
use crate::render::live::{BENEFIT, CUT, DETAIL, DOUBT, SCALES, STALE};

/// Of a square of four cells, the sums of: the squared differences between two counts, their variances if they
/// differ by chance, and the squared counts.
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
    pub fn refine(&mut self, cells: &mut [Cell], grid: Grid, samples: u64, memory: f32) {
        let (old_grid, old_samples) = self.last.replace((grid, samples)).unzip();
        if old_grid != Some(grid) {
            let old = std::mem::take(&mut self.scales);
            self.scales =
                (0..SCALES).map(|index| Scale::new(grid, index, old_grid.zip(old.get(index)))).collect();
        }
        let growth = samples as f32 / old_samples.unwrap_or(samples).max(1) as f32;
        for index in 0..SCALES {
            let (scale, coarser) = self.scales[index..].split_first_mut().expect("it is in the list");
            scale.compare((index == 0).then_some(cells), growth, coarser.first_mut());
        }
        let memory = if self.scales[SCALES - 1].is_cut(growth) { 1.0 } else { memory };
        for index in (0..SCALES).rev() {
            let (scale, coarser) = self.scales[index..].split_first_mut().expect("it is in the list");
            let mut own = std::mem::take(&mut scale.work);
            let work = if index == 0 { &mut *cells } else { &mut own };
            scale.average(work, growth, memory, coarser.first());
            scale.smooth(work);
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
                (0..width).for_each(|x| row[x] = times(source[place(x, old.width)], ratio * ratio));
            }
            square.frames = 1.0;
        }
        let [work, change, detail] =
            [if index > 0 { count } else { 0 }, count / 4, count / 4].map(|count| vec![[0.0; 4]; count]);
        Self { width, work, kept, squares: vec![square; count / 4], change, detail }
    }

    /// Gathers the evidence of change, and adds up the counts of the coarser scale.
    fn compare(&mut self, histogram: Option<&[Cell]>, growth: f32, coarser: Option<&mut Self>) {
        let (width, half) = (self.width, self.width / 2);
        let rows = histogram.unwrap_or(&self.work).par_chunks(2 * width).zip(self.kept.par_chunks(2 * width));
        let sums = coarser.map_or(&mut self.detail, |coarser| &mut coarser.work).par_chunks_mut(half);
        let squares = (self.squares.par_chunks(half), self.change.par_chunks_mut(half), sums).into_par_iter();
        rows.zip(squares).for_each(|((fresh, kept), (squares, change, sums))| {
            for (x, (fresh, kept)) in quads(fresh).zip(quads(kept)).enumerate() {
                let variance = 1.0 + 1.0 / squares[x].frames.max(1.0);
                change[x] = evidence(counts(fresh), times(counts(kept), growth), variance);
                sums[x] = plus(plus(fresh[0], fresh[1]), plus(fresh[2], fresh[3]));
            }
        });
    }

    fn is_cut(&self, growth: f32) -> bool {
        let pairs = self
            .work
            .iter()
            .zip(&self.kept)
            .flat_map(|(fresh, kept)| (0..3).map(|at| [fresh[at], growth * kept[at]]));
        let [moved, all] =
            pairs.fold([0.0; 2], |[moved, all], [new, old]| [moved + (new - old).abs(), all + new + old]);
        moved > CUT * all
    }

    /// Adds `work` to the average. Leaves in it what the coarser scale foretells, and gathers the evidence of detail.
    fn average(&mut self, work: &mut [Cell], growth: f32, memory: f32, coarser: Option<&Self>) {
        let (width, half) = (self.width, self.width / 2);
        let rows = (work.par_chunks_mut(2 * width), self.kept.par_chunks_mut(2 * width));
        let squares = (self.squares.par_chunks_mut(half), self.detail.par_chunks_mut(half));
        (rows, squares).into_par_iter().enumerate().for_each(|(y, ((work, kept), (squares, detail)))| {
            let mut foretold = coarser
                .map(|coarser| (around(&coarser.work, half, y), &coarser.squares[y / 2 * (half / 2)..]));
            let cells = quads_mut(work).zip(quads_mut(kept));
            for (x, ((work, kept), [miss, chance, energy, _])) in
                cells.zip(window(&self.change, half, y)).enumerate()
            {
                let inherited = foretold.as_ref().map_or(1.0, |(_, squares)| squares[x / 2].trust);
                let chance = chance + BENEFIT;
                let own = ((DOUBT[1] - miss / chance) / (DOUBT[1] - DOUBT[0])).clamp(0.0, 1.0);
                let stale = ((miss - DOUBT[0] * chance) / (STALE * energy + 1e-9)).clamp(0.0, 1.0);
                let frames = (1.0 + squares[x].frames * own * inherited).min(memory);
                squares[x] = Square { frames, trust: inherited * (1.0 - stale) };

                let [new, old] = [1.0 / frames, growth - growth / frames];
                let mut averages: [Cell; 4] =
                    from_fn(|at| plus(times(*work[at], new), times(*kept[at], old)));
                // Light that has all but died away would become slow to compute with.
                if counts(averages).iter().sum::<f32>() < 1e-6 {
                    averages = [[0.0; 4]; 4];
                }
                let guesses =
                    foretold.as_mut().and_then(|(cells, _)| cells.next()).map_or(averages, enlarged);
                detail[x] = evidence(counts(averages), counts(guesses), new);
                (0..4).for_each(|at| (*kept[at], *work[at]) = (averages[at], guesses[at]));
            }
        });
    }

    /// Moves what was foretold towards the average, as far as there is detail.
    fn smooth(&self, work: &mut [Cell]) {
        let (width, half) = (self.width, self.width / 2);
        let rows =
            (work.par_chunks_mut(2 * width), self.kept.par_chunks(2 * width), self.squares.par_chunks(half));
        rows.into_par_iter().enumerate().for_each(|(y, (work, kept, squares))| {
            let cells = quads_mut(work).zip(quads(kept)).zip(squares);
            for (((work, kept), square), [miss, chance, energy, _]) in
                cells.zip(window(&self.detail, half, y))
            {
                let chance = chance + BENEFIT / square.frames.powi(2);
                let signal = (miss - DOUBT[0] * chance).max(0.0) + DETAIL * energy;
                let share = signal / (signal + chance);
                (0..4).for_each(|at| *work[at] = plus(times(*work[at], 1.0 - share), times(kept[at], share)));
            }
        });
    }
}

/// For two sets of counts whose difference by chance has a variance of `variance` times their mean.
#[inline(always)]
fn evidence(one: [f32; 4], other: [f32; 4], variance: f32) -> Evidence {
    let (mean, difference) = (times(plus(one, other), 0.5), plus(one, times(other, -1.0)));
    let total = |values: [f32; 4]| (values[0] + values[2]) + (values[1] + values[3]);
    [
        total(difference.map(|part| part * part)),
        variance * total(mean),
        total(mean.map(|part| part * part)),
        0.0,
    ]
}

/// For each place of a row, the three by three around it, by columns. The edges are repeated.
#[inline(always)]
fn around(cells: &[Cell], width: usize, y: usize) -> impl Iterator<Item = [[Cell; 3]; 3]> {
    let rows =
        [y.saturating_sub(1), y, (y + 1).min(cells.len() / width - 1)].map(|y| &cells[y * width..][..width]);
    let column = move |x: usize| [rows[0][x], rows[1][x], rows[2][x]];
    (0..width).map(move |x| [column(x.saturating_sub(1)), column(x), column((x + 1).min(width - 1))])
}

/// For each square of a row, its evidence and that of its neighbours. The weights add up to 16.
#[inline(always)]
fn window(evidence: &[Evidence], width: usize, y: usize) -> impl Iterator<Item = Evidence> {
    let tent = |[before, own, after]: [Evidence; 3]| plus(plus(before, after), plus(own, own));
    around(evidence, width, y).map(move |[left, own, right]| tent([tent(left), tent(own), tent(right)]))
}

/// The four cells under the middle one of these.
#[inline(always)]
fn enlarged(columns: [[Cell; 3]; 3]) -> [Cell; 4] {
    let near = |own: Cell, other: Cell| plus(times(own, 0.375), times(other, 0.125));
    let row = |other: usize| {
        let [left, own, right] = from_fn(|x| near(columns[x][1], columns[x][other]));
        [near(own, left), near(own, right)]
    };
    bytemuck::cast([row(0), row(2)])
}

/// The squares of two rows.
#[inline(always)]
fn quads(rows: &[Cell]) -> impl Iterator<Item = [Cell; 4]> {
    let (upper, lower) = rows.split_at(rows.len() / 2);
    upper.as_chunks().0.iter().zip(lower.as_chunks().0).map(|(&[a, b], &[c, d])| [a, b, c, d])
}

#[inline(always)]
fn quads_mut(rows: &mut [Cell]) -> impl Iterator<Item = [&mut Cell; 4]> {
    let (upper, lower) = rows.split_at_mut(rows.len() / 2);
    upper.as_chunks_mut().0.iter_mut().zip(lower.as_chunks_mut().0).map(|([a, b], [c, d])| [a, b, c, d])
}

#[inline(always)]
fn counts(cells: [Cell; 4]) -> [f32; 4] {
    from_fn(|at| cells[at][3])
}

#[inline(always)]
fn plus(a: Cell, b: Cell) -> Cell {
    from_fn(|at| a[at] + b[at])
}

#[inline(always)]
fn times(cell: Cell, factor: f32) -> Cell {
    from_fn(|at| cell[at] * factor)
}
