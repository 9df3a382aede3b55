//! Sums along the rows of an equirectangular picture, whose ends join and whose pixels narrow toward the poles.

use std::f64::consts::PI;

use rayon::prelude::*;

use super::picture::Pixel;

/// Each pixel becomes the sum of a run of pixels that is centred on it.
#[derive(Clone)]
pub(super) struct RowSums {
    /// The columns that go once round. Those before and after them get the sums of the same directions.
    pub first: usize,
    pub period: usize,
    pub rows: Vec<RowSum>,
}

#[derive(Clone, Copy)]
pub(super) struct RowSum {
    /// The row that is summed, and how many columns further round. Past a pole, it is on the other side.
    pub source: usize,
    pub turn: usize,
    /// In pixels. It is at least 1, and may have a fraction.
    pub run: f32,
    pub gain: f32,
}

/// How many times narrower a pixel is in this row than at the equator.
fn narrowing(row: isize, height: usize) -> f64 {
    1.0 / (PI * (row as f64 + 0.5) / height as f64).sin()
}

impl RowSums {
    /// Gives every cell of a histogram the samples of an equal area of the sphere, and fills the gutter with what lies
    /// beyond the edges. The sphere has its top left corner at a cell, which may be above a strip of `rows` rows.
    pub fn of_equal_areas([period, height]: [usize; 2], first: usize, top: isize, rows: usize) -> Self {
        let row = |own: isize| {
            let round = (own - top).rem_euclid(2 * height as isize);
            let on_sphere = round.min(2 * height as isize - 1 - round);
            let source = usize::try_from(top + on_sphere).ok().filter(|&source| source < rows);
            RowSum {
                source: source.unwrap_or(own as usize),
                turn: if on_sphere == round { 0 } else { period / 2 },
                run: narrowing(on_sphere, height) as f32,
                gain: source.is_some().into(),
            }
        };
        Self { first, period, rows: (0..rows as isize).map(row).collect() }
    }

    /// Half of what a blur with this variance in pixels at the equator lacks to be as wide in every row.
    pub fn of_blur([period, height]: [usize; 2], variance: f64) -> Self {
        let row = |source: usize| {
            let lacking = variance * (narrowing(source as isize, height).powi(2) - 1.0) / 2.0;
            // A run of n has the variance (n² − 1) / 12, or with a fraction below 3, (n − 1) / n.
            let run = if lacking < 2.0 / 3.0 { 1.0 / (1.0 - lacking) } else { (1.0 + 12.0 * lacking).sqrt() };
            let run = run.min(period as f64) as f32;
            RowSum { source, turn: 0, run, gain: 1.0 / run }
        };
        Self { first: 0, period, rows: (0..height).map(row).collect() }
    }

    /// Fills `new` from its source row. `totals` is room to work in.
    pub fn sum_row(&self, row: usize, old: &[Pixel], new: &mut [Pixel], totals: &mut Vec<[f64; 4]>) {
        let RowSum { turn, run, gain, .. } = self.rows[row];
        let half_run = (f64::from(run) + 1.0) / 2.0;
        let reach = (half_run.ceil() as usize - 1).max(1);
        let start = turn + self.period - (self.first + reach) % self.period;
        let round = old[self.first..][..self.period].iter().cycle().skip(start % self.period);
        let mut total = [0.0; 4];
        totals.clear();
        totals.push(total);
        totals.extend(round.take(new.len() + 2 * reach).map(|pixel| {
            total = std::array::from_fn(|channel| total[channel] + f64::from(pixel[channel]));
            total
        }));
        // The pixels at the two ends of the run count for this much.
        let ends = half_run - reach as f64;
        for (pixel, totals) in new.iter_mut().zip(totals.windows(2 * reach + 2)) {
            *pixel = std::array::from_fn(|channel| {
                let outer = totals[2 * reach + 1][channel] - totals[0][channel];
                let inner = totals[2 * reach][channel] - totals[1][channel];
                gain * (inner + ends * (outer - inner)) as f32
            });
        }
    }

    /// For all the rows of a histogram.
    pub fn sum_in_place(&self, cells: &mut [Pixel]) {
        let width = cells.len() / self.rows.len();
        let borrowed = |(row, sum): (usize, &RowSum)| {
            (sum.source != row).then(|| cells[sum.source * width..][..width].to_vec())
        };
        let borrowed = Vec::from_iter(self.rows.iter().enumerate().map(borrowed));
        cells.par_chunks_mut(width).zip(borrowed).enumerate().for_each_init(
            Vec::new,
            |totals, (row, (cells, borrowed))| {
                self.sum_row(row, &borrowed.unwrap_or_else(|| cells.to_vec()), cells, totals)
            },
        );
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn a_blur_of_any_rows_keeps_their_light_and_has_no_favourite_column() {
        let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(1);
        for _ in 0..200 {
            let sphere @ [width, height] = [random.random_range(1..40), random.random_range(1..20)];
            let sums = RowSums::of_blur(sphere, random.random_range(0.0..9.0));
            let old = Vec::from_iter((0..width * height).map(|_| random.random::<Pixel>()));
            let shift = random.random_range(0..width);
            let (mut new, mut turned) = (old.clone(), old.clone());
            turned.chunks_mut(width).for_each(|row| row.rotate_left(shift));
            sums.sum_in_place(&mut new);
            sums.sum_in_place(&mut turned);
            for ((old, new), turned) in old.chunks(width).zip(new.chunks(width)).zip(turned.chunks(width)) {
                let light = |row: &[Pixel]| row.as_flattened().iter().sum::<f32>();
                assert!((light(new) / light(old) - 1.0).abs() < 1e-4);
                assert!((0..width).all(|at| (turned[at][0] - new[(at + shift) % width][0]).abs() < 1e-5));
            }
        }
    }
}
