//! Squares of four cells, and the cells of a grid of half the size that they lie under.

use fearless_simd::{f32x4, prelude::*};

use super::histogram::Cell;

/// The upper two cells, and then the lower two.
#[derive(Clone, Copy)]
pub(super) struct Quad<S: Simd>(pub [f32x4<S>; 4]);

impl<S: Simd> Quad<S> {
    /// The `x`th square of two rows.
    #[inline(always)]
    pub fn load(simd: S, rows: &[Cell], x: usize) -> Self {
        let (upper, lower) = (&rows[2 * x..][..2], &rows[rows.len() / 2 + 2 * x..][..2]);
        let (a, b) = (f32x4::load_array(simd, upper[0]), f32x4::load_array(simd, upper[1]));
        Self([a, b, f32x4::load_array(simd, lower[0]), f32x4::load_array(simd, lower[1])])
    }

    #[inline(always)]
    pub fn store(self, rows: &mut [Cell], x: usize) {
        let ([a, b, c, d], width) = (self.0, rows.len() / 2);
        rows[2 * x..][..2].copy_from_slice(&[a.into(), b.into()]);
        rows[width + 2 * x..][..2].copy_from_slice(&[c.into(), d.into()]);
    }

    #[inline(always)]
    pub fn counts(self) -> f32x4<S> {
        let [a, b, c, d] = self.0;
        a.zip_high(c).zip_high(b.zip_high(d))
    }

    /// The sum of the two, each times its share.
    #[inline(always)]
    pub fn mix(mut self, share: f32, other: Self, other_share: f32) -> Self {
        for at in 0..4 {
            self.0[at] = self.0[at].mul_add(share, other.0[at] * other_share);
        }
        self
    }
}

/// A row, between those above and below it. The edges of the grid are repeated.
#[derive(Clone, Copy)]
pub(super) struct Rows<'a>([&'a [Cell]; 3]);

impl<'a> Rows<'a> {
    pub fn around(cells: &'a [Cell], width: usize, y: usize) -> Self {
        Self(
            [y.saturating_sub(1), y, (y + 1).min(cells.len() / width - 1)]
                .map(|y| &cells[y * width..][..width]),
        )
    }

    /// Of one of the rows, the cell at `x` between those to its left and right.
    #[inline(always)]
    fn three<S: Simd>(self, simd: S, row: usize, x: usize) -> [f32x4<S>; 3] {
        let (row, last) = (self.0[row], self.0[1].len() - 1);
        let (left, right) = (row[x.saturating_sub(1)], row[(x + 1).min(last)]);
        [f32x4::load_array(simd, left), f32x4::load_array(simd, row[x]), f32x4::load_array(simd, right)]
    }

    /// The sum of a cell and its neighbours. The weights add up to 16.
    #[inline(always)]
    pub fn window<S: Simd>(self, simd: S, x: usize) -> f32x4<S> {
        tent([tent(self.three(simd, 0, x)), tent(self.three(simd, 1, x)), tent(self.three(simd, 2, x))])
    }

    /// The light of a cell, shared out smoothly among the four under it.
    #[inline(always)]
    pub fn enlarged<S: Simd>(self, simd: S, x: usize) -> Quad<S> {
        let (above, own, below) =
            (halves(self.three(simd, 0, x)), halves(self.three(simd, 1, x)), halves(self.three(simd, 2, x)));
        let ([a, c], [b, d]) = (halves([above[0], own[0], below[0]]), halves([above[1], own[1], below[1]]));
        Quad([a, b, c, d])
    }
}

#[inline(always)]
fn tent<S: Simd>([before, own, after]: [f32x4<S>; 3]) -> f32x4<S> {
    own.mul_add(2.0, before + after)
}

#[inline(always)]
fn halves<S: Simd>([before, own, after]: [f32x4<S>; 3]) -> [f32x4<S>; 2] {
    [before.mul_add(0.125, own * 0.375), after.mul_add(0.125, own * 0.375)]
}
