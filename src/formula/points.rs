//! A batch of points, with a row for each of their numbers.

use bytemuck::{Pod, Zeroable};

use super::lanes::{Block, LANES};
use super::machine::BLOCKS;

/// The most points in a batch.
pub(crate) const BATCH: usize = BLOCKS * LANES;

/// One number of each point. There is room after the last, since points are worked on in whole vectors.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Row(pub [Block; BLOCKS + 3]);

pub(crate) type Points = [Row];

impl Row {
    pub const LENGTH: usize = size_of::<Self>() / size_of::<f32>();

    #[inline(always)]
    pub fn numbers(&self) -> &[f32; Self::LENGTH] {
        bytemuck::cast_ref(self)
    }

    #[inline(always)]
    pub fn numbers_mut(&mut self) -> &mut [f32; Self::LENGTH] {
        bytemuck::cast_mut(self)
    }
}
