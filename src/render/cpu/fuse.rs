//! Which walkers count as samples: not those that have just started, whose fuse is still burning, nor those that are lost.

use fearless_simd::{f32x16, prelude::*, u32x16};

use super::batch::Batch;
use super::escape::{escaped, is_tiny, lifted, restart};
use crate::formula::lanes::LANES;
use crate::formula::points::BATCH;
use crate::formula::{Lanes, Layout, elementary};
use crate::render::walk::{CHECK_FUSE, CHECK_MASK, FUSE_MASK, RESTART_DRAW, Recovery, Walk};

/// The low bits of a tag count the steps up to and including the walker's first plotted one.
const WAIT_MASK: u32 = 2 * FUSE_MASK + 1;

/// A walker's number, and how long it has yet to wait.
#[derive(Clone, Copy)]
pub(super) struct Tag(u32);

impl Tag {
    pub fn new(number: u32) -> Self {
        Self(number * (WAIT_MASK + 1))
    }

    pub fn number(self) -> u32 {
        self.0 / (WAIT_MASK + 1)
    }

    pub fn with_fuse(self, fuse: u32) -> Self {
        Self(self.0 & !WAIT_MASK | (fuse + 1))
    }

    pub fn has_been_plotted(self) -> bool {
        self.0 & WAIT_MASK == 0
    }
}

impl From<f32> for Tag {
    fn from(bits: f32) -> Self {
        Self(bits.to_bits())
    }
}

impl From<Tag> for f32 {
    fn from(tag: Tag) -> Self {
        Self::from_bits(tag.0)
    }
}

impl Batch {
    /// Takes away the weight of the points that are not shown, and gives lost ones new places. Gives the number of
    /// samples. `forget` gets the place in the batch of each walker that starts afresh.
    #[inline(always)]
    pub fn judge<S: Simd>(
        &mut self,
        simd: S,
        walk: Walk,
        layout: Layout,
        age: u32,
        mut forget: impl FnMut(usize),
    ) -> u64 {
        let mut samples = BATCH as u32;
        let ([xs, ys, colors], depths) = Self::rows_mut(&mut self.points);
        let depths = &mut depths[..layout.count() - Layout::FLAT.count()];
        for block in 0..BATCH / LANES {
            let (mut x, mut y, tag) =
                (xs.0[block].load(simd), ys.0[block].load(simd), self.tags.0[block].load(simd).to_bits());
            let mut lost = escaped(x, y, walk);
            if layout.is_deep() && walk.checks_z {
                lost |= escaped(x, depths[0].0[block].load(simd), walk);
            }
            let settled = (tag & WAIT_MASK).simd_eq(0);
            let tiny = is_tiny(x, y);
            if (settled & !(lost | tiny)).all_true() {
                continue;
            }

            let seed = self.seeds.0[block].load(simd);
            if tiny.any_true() {
                [x, y] = lifted(seed, [x, y]);
                xs.0[block].store(x);
                ys.0[block].store(y);
            }
            let (mut shown, mut tag) = ((tag & WAIT_MASK).simd_le(1), settled.select(tag, tag - 1));
            let moved = match walk.recovery {
                Recovery::AtOnce => {
                    shown &= !lost;
                    lost
                }
                Recovery::AtCheck => lost & (((tag >> WAIT_MASK.count_ones()) + age) & CHECK_MASK).simd_eq(0),
                Recovery::Never => lost & !lost,
            };
            samples -= (!shown).to_bitmask().count_ones();
            // A product, since a compiler would make a masked store of a choice, and some processors are slow at those.
            let kept = (shown & !moved).select(f32x16::splat(simd, 1.0), f32x16::splat(simd, 0.0));
            self.weights.0[block].store(self.weights.0[block].load(simd) * kept);
            if moved.any_true() {
                let [x, y] = restart(moved, seed, [x, y], walk);
                xs.0[block].store(x);
                ys.0[block].store(y);
                for (row, new) in depths.iter_mut().zip((Layout::FLAT.count()..).map(Layout::new_value)) {
                    row.0[block].store(moved.select(f32x16::splat(simd, new), row.0[block].load(simd)));
                }
                if walk.recovery == Recovery::AtCheck {
                    let color = elementary::random(Lanes(seed), RESTART_DRAW + 2).0;
                    colors.0[block].store(moved.select(color, colors.0[block].load(simd)));
                    tag = moved.select((tag & !WAIT_MASK) | u32x16::splat(simd, CHECK_FUSE + 1), tag);
                    let lanes = moved.to_bitmask();
                    (0..LANES)
                        .filter(|lane| lanes >> lane & 1 == 1)
                        .for_each(|lane| forget(block * LANES + lane));
                }
            }
            self.tags.0[block].store(f32x16::from_bits(tag));
        }
        samples.into()
    }
}
