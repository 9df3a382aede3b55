//! The numbers that walkers keep for variations. They lie by the walkers' numbers, and so never have to move.

use std::ops::Range;

use super::fuse::Tag;
use crate::formula::points::Row;
use crate::render::tapes::StateLayout;

#[derive(Default)]
pub(super) struct States {
    layout: StateLayout,
    numbers: Vec<f32>,
}

impl States {
    pub fn prepare(&mut self, layout: &StateLayout, walkers: usize) {
        if self.layout != *layout {
            *self = Self { layout: layout.clone(), numbers: vec![0.0; walkers * layout.count] };
        }
    }

    /// Puts a kernel's `state` of the walkers in `range` of a batch into its rows.
    pub fn load(&self, state: Range<usize>, tags: &Row, range: Range<usize>, rows: &mut [Row]) {
        for at in range {
            for (row, &number) in rows.iter_mut().zip(&self.numbers[self.first(tags, at)..][state.clone()]) {
                row.numbers_mut()[at] = number;
            }
        }
    }

    pub fn store(&mut self, state: Range<usize>, tags: &Row, range: Range<usize>, rows: &[Row]) {
        for at in range {
            let first = self.first(tags, at);
            for (row, number) in rows.iter().zip(&mut self.numbers[first..][state.clone()]) {
                *number = row.numbers()[at];
            }
        }
    }

    fn first(&self, tags: &Row, at: usize) -> usize {
        Tag::from(tags.numbers()[at]).number() as usize * self.layout.count
    }
}
