//! Sixteen numbers at a time: their storage, and ways of moving them about.

use bytemuck::{Pod, Zeroable};
use fearless_simd::{f32x16, prelude::*};

pub(crate) const LANES: usize = 16;

/// One cache line of numbers. Narrower instruction sets work on it in two or four parts.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Block(pub [f32; LANES]);

impl Block {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> f32x16<S> {
        f32x16::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, value: f32x16<S>) {
        value.store_array(&mut self.0);
    }
}

/// Starts bringing an entry into the cache.
#[inline(always)]
pub(crate) fn prefetch<T>(table: &[T], place: usize) {
    let address = table.as_ptr().wrapping_add(place);
    // SAFETY: a prefetch is a hint that never faults, and every processor of these kinds has it.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    // SAFETY: as above.
    #[cfg(target_arch = "aarch64")]
    unsafe {
        std::arch::asm!("prfm pstl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let _ = address;
}

/// Of sixteen things that are four numbers each, one vector for each of the four.
#[inline(always)]
pub(crate) fn split<S: Simd>(simd: S, group: &[Block; 4]) -> [f32x16<S>; 4] {
    let (even_low, odd_low) = group[0].load(simd).deinterleave(group[1].load(simd));
    let (even_high, odd_high) = group[2].load(simd).deinterleave(group[3].load(simd));
    let ((first, third), (second, fourth)) =
        (even_low.deinterleave(even_high), odd_low.deinterleave(odd_high));
    [first, second, third, fourth]
}

/// The inverse of [`split`].
#[inline(always)]
pub(crate) fn join<S: Simd>([first, second, third, fourth]: [f32x16<S>; 4], group: &mut [Block; 4]) {
    let ((even_low, even_high), (odd_low, odd_high)) = (first.interleave(third), second.interleave(fourth));
    let (low, high) = (even_low.interleave(odd_low), even_high.interleave(odd_high));
    group[0].store(low.0);
    group[1].store(low.1);
    group[2].store(high.0);
    group[3].store(high.1);
}
