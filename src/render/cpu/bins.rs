//! Walkers sorted by the xform that they take next, so that each xform runs over a contiguous run.

use fearless_simd::{prelude::*, u32x16};

use crate::formula::BLOCKS;
use crate::formula::lanes::{Block, LANES};

/// x, y, colour and the bits of the tag, side by side so that one move takes a walker to its next bin.
pub(super) type Walker = [f32; 4];

/// Sixteen walkers.
pub(super) type Group = [Block; 4];

/// Up to this many, a processor that holds a whole block in one register finds the places faster bin by bin.
const FEW_BINS: usize = 10;

pub(super) struct Bins {
    groups: Vec<Group>,
    /// Groups from one bin to the next. Any bin can hold the whole pool.
    stride: usize,
    /// The index of the walker after each bin's last, in lines of the cache that no other thread has a part of.
    ends: Vec<Block>,
    count: usize,
}

impl Bins {
    pub fn new(bins: usize, walkers: usize) -> Self {
        // An odd stride spreads the bins over the cache's sets.
        let stride = walkers.div_ceil(LANES) | 1;
        let (groups, ends) =
            (bytemuck::zeroed_vec(bins * stride), bytemuck::zeroed_vec(bins.div_ceil(LANES)));
        let mut empty = Self { groups, stride, ends, count: bins };
        empty.clear();
        empty
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn clear(&mut self) {
        let length = (self.stride * LANES) as u32;
        self.parts().1.iter_mut().zip(0..).for_each(|(end, bin)| *end = bin * length);
    }

    /// The groups of a bin, and how many walkers they hold.
    pub fn bin(&self, bin: usize) -> (&[Group], usize) {
        let count = bytemuck::cast_slice::<_, u32>(&self.ends)[bin] as usize - bin * self.stride * LANES;
        (&self.groups[bin * self.stride..][..count.div_ceil(LANES)], count)
    }

    #[inline(always)]
    pub fn put(&mut self, walker: Walker, bin: usize) {
        let (slots, ends) = self.parts();
        slots[ends[bin] as usize] = walker;
        ends[bin] += 1;
    }

    #[inline(always)]
    fn parts(&mut self) -> (&mut [Walker], &mut [u32]) {
        (
            bytemuck::cast_slice_mut(&mut self.groups),
            &mut bytemuck::cast_slice_mut(&mut self.ends)[..self.count],
        )
    }

    /// Takes the first `count` walkers to the bins that they chose.
    #[inline(always)]
    pub fn route<S: Simd>(
        &mut self,
        simd: S,
        groups: &[Group; BLOCKS],
        choices: &[[u32; LANES]; BLOCKS],
        count: usize,
    ) {
        let (slots, ends) = self.parts();
        let walkers: &[Walker] = &bytemuck::cast_slice(groups)[..count];
        let by_bin = ends.len() <= FEW_BINS && size_of::<S::f32s>() == size_of::<Block>();
        let placed = if by_bin { count / LANES } else { 0 };
        let ranks = u32x16::from_fn(simd, |lane| lane as u32);
        let mut places = [[0; LANES]; BLOCKS];
        for (end, bin) in ends.iter_mut().zip(0..).take_while(|_| by_bin) {
            let mut next = *end;
            for (places, choices) in places.iter_mut().zip(&choices[..placed]) {
                let takers = u32x16::load_array_ref(simd, choices).simd_eq(bin);
                (ranks + next).expand_merge(takers, u32x16::load_array_ref(simd, places)).store_array(places);
                next += takers.to_bitmask().count_ones();
            }
            *end = next;
        }
        for (place, &bin) in
            places.as_flattened_mut()[..count].iter_mut().zip(choices.as_flattened()).skip(placed * LANES)
        {
            *place = ends[bin as usize];
            ends[bin as usize] = *place + 1;
        }
        let (whole, rest) = walkers.as_chunks::<LANES>();
        for (walkers, places) in whole.iter().zip(places) {
            assert!(u32x16::load_array(simd, places).simd_lt(slots.len() as u32).all_true());
            for (walker, place) in walkers.iter().zip(places) {
                // SAFETY: all sixteen places have just been checked at once.
                *unsafe { slots.get_unchecked_mut(place as usize) } = *walker;
            }
        }
        for (walker, &place) in rest.iter().zip(&places.as_flattened()[count - rest.len()..]) {
            slots[place as usize] = *walker;
        }
    }
}
