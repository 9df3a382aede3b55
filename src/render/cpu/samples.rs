//! The points of one step that land on the grid, as cells and colours.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::batch::Batch;
use super::histogram::Cell;
use crate::formula::Channel;
use crate::formula::lanes::LANES;
use crate::render::game::Game;
use crate::render::grid::Grid;

/// How many samples before its turn a cell is prefetched.
pub(super) const AHEAD: usize = 48;

/// What a game's samples have beside a cell and a place in the palette.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extras {
    None = 0,
    Weight = 1,
    /// A weight, a shade and a paint.
    Looks = 3,
}

impl Extras {
    /// What a sample with a colour of the palette adds to its cell.
    #[inline(always)]
    pub fn light(self, game: &Game, color: Cell, [weight, shade, paint]: [&f32; 3]) -> Cell {
        let [red, green, blue, hits] = match self {
            Self::None => return color,
            Self::Weight => color,
            Self::Looks => shaded(game, color, *shade, *paint),
        };
        [red * weight, green * weight, blue * weight, hits * weight]
    }
}

/// How points become samples.
#[derive(Clone, Copy)]
pub(super) struct Projection {
    cell_from_world: [f32; 6],
    width: i32,
    height: i32,
    color_scale: f32,
    last_color: i32,
    extras: Extras,
}

impl Projection {
    pub fn new(game: &Game, deep: bool, grid: Grid) -> Self {
        let is_weighted = game.visibility.iter().any(|&weight| weight != 0.0 && weight != 1.0);
        let extras = if deep {
            Extras::Looks
        } else if is_weighted {
            Extras::Weight
        } else {
            Extras::None
        };
        Self {
            cell_from_world: game.cell_from_world,
            width: grid.width as i32,
            height: grid.height as i32,
            color_scale: game.color_map.scale,
            last_color: game.color_map.colors.len() as i32 - 1,
            extras,
        }
    }
}

/// Indices are kept doubled, since an address can multiply one by 8 for nothing, but not by a cell's 16 bytes.
pub(super) struct Samples {
    cells: Vec<u32>,
    colors: Vec<u32>,
    /// The weights, shades and paints.
    extras: [Vec<f32>; 3],
    count: usize,
    kind: Extras,
    /// All cells and colours are below these.
    limits: [usize; 2],
}

impl Samples {
    pub fn new(walkers: usize) -> Self {
        let room = walkers + LANES + AHEAD;
        Self {
            cells: vec![0; room],
            colors: vec![0; room],
            extras: std::array::from_fn(|_| vec![0.0; room]),
            count: 0,
            kind: Extras::None,
            limits: [0; 2],
        }
    }

    pub fn clear(&mut self) {
        self.count = 0;
        self.limits = [0; 2];
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// Whether they can be added to so many cells, from so many colours.
    pub fn fit(&self, cells: usize, colors: usize) -> bool {
        self.limits[0] <= cells && self.limits[1] <= colors
    }

    /// Twice each one's cell. There are [`AHEAD`] more, which mean nothing.
    pub fn doubled_cells(&self) -> &[u32] {
        &self.cells[..self.count + AHEAD]
    }

    /// Twice each one's place in the palette.
    pub fn doubled_colors(&self) -> &[u32] {
        &self.colors[..self.count]
    }

    /// The weights, shades and paints, of which only those of [`Self::kind`] mean anything.
    pub fn extras(&self) -> &[Vec<f32>; 3] {
        &self.extras
    }

    pub fn kind(&self) -> Extras {
        self.kind
    }

    /// One of their cells, each sample being as likely as the next.
    pub fn any_cell(&self, random: u32) -> Option<u32> {
        (random as usize).checked_rem(self.count).map(|sample| self.cells[sample] / 2)
    }

    /// Of some whole blocks of a batch, takes the points that have a weight and land on the grid.
    #[inline(always)]
    pub fn push<S: Simd>(
        &mut self,
        simd: S,
        projection: &Projection,
        color_offset: f32,
        batch: &Batch,
        range: Range<usize>,
    ) {
        let Projection {
            cell_from_world: [a, b, c, d, e, f],
            width,
            height,
            color_scale,
            last_color,
            extras,
        } = *projection;
        self.kind = extras;
        self.limits = [
            self.limits[0].max(width as usize * height as usize),
            self.limits[1].max(last_color as usize + 1),
        ];
        let (xs, ys, colors) = (batch.row(Channel::X), batch.row(Channel::Y), batch.row(Channel::Color));
        let (shades, paints) = (batch.row(Channel::Z), batch.row(Channel::Paint));
        let (lanes, mut count) = (S::f32s::LEN, self.count);
        let room = count + range.len();
        let (cell_list, color_list) = (&mut self.cells[..room], &mut self.colors[..room]);
        for at in range.step_by(lanes) {
            macro_rules! load {
                ($row:expr) => {
                    S::f32s::from_slice(simd, &$row.numbers()[at..][..lanes])
                };
            }
            let (x, y) = (load!(xs), load!(ys));
            let (column, row) = (x.mul_add(a, y.mul_add(b, c)), x.mul_add(d, y.mul_add(e, f)));
            let across = column.simd_ge(0.0) & column.simd_lt(width as f32);
            let lands =
                across & row.simd_ge(0.0) & row.simd_lt(height as f32) & load!(batch.weights).simd_gt(0.0);
            let cell = row.to_int::<S::i32s>() * width + column.to_int::<S::i32s>();
            // Clamping the whole number catches whatever a NaN became.
            let color = load!(colors).mul_add(color_scale, color_offset).min(last_color as f32);
            let color = color.to_int::<S::i32s>().max(0).min(last_color);
            (cell + cell)
                .compress(lands)
                .store_slice(bytemuck::cast_slice_mut(&mut cell_list[count..][..lanes]));
            (color + color)
                .compress(lands)
                .store_slice(bytemuck::cast_slice_mut(&mut color_list[count..][..lanes]));
            if extras != Extras::None {
                for (list, values) in
                    self.extras.iter_mut().zip([&batch.weights, shades, paints]).take(extras as usize)
                {
                    load!(values).compress(lands).store_slice(&mut list[count..][..lanes]);
                }
            }
            count += lands.to_bitmask().count_ones() as usize;
        }
        self.count = count;
    }

    /// Each one's cell, and what it adds.
    pub fn each(&self, game: &Game, mut take: impl FnMut(u32, Cell)) {
        (0..self.count).for_each(|sample| take(self.cells[sample] / 2, self.light(game, sample)));
    }

    #[inline(always)]
    pub fn light(&self, game: &Game, sample: usize) -> Cell {
        let (color, [weights, shades, paints]) =
            (game.color_map.colors[self.colors[sample] as usize / 2], &self.extras);
        self.kind.light(game, color, [&weights[sample], &shades[sample], &paints[sample]])
    }
}

/// A colour of the palette, or the point's own paint if it has one, as far as its shade lets it through the fog.
#[inline(always)]
pub(super) fn shaded(game: &Game, color: Cell, shade: f32, paint: f32) -> Cell {
    let level = |shift: u32| ((paint as u32 >> shift) & 255) as f32 * game.paint_gain;
    let color = if paint >= 0.0 { [level(16), level(8), level(0), 1.0] } else { color };
    // A shade that is not a number counts as none.
    let shade = if shade > 0.0 { shade } else { 0.0 };
    let fogged = |channel: usize| game.fog[channel] + shade * (color[channel] - game.fog[channel]);
    [fogged(0), fogged(1), fogged(2), fogged(3)]
}
