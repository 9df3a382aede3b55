//! The fastest that samples could be added to a histogram if finding them cost nothing.

use std::hint::black_box;
use std::time::Instant;

use memmap2::MmapMut;

const SAMPLES: usize = 1 << 26;
/// How many samples ahead a cell is fetched.
const AHEAD: usize = 64;

/// On one thread, evenly over all cells. A flame has favourite cells, which can make its splat faster than this.
pub fn million_splats_a_second(cells: usize) -> f64 {
    let mut memory = MmapMut::map_anon(cells * size_of::<[f32; 4]>()).expect("there is memory");
    #[cfg(target_os = "linux")]
    let _ = memory.advise(memmap2::Advice::HugePage);
    let histogram: &mut [[f32; 4]] = bytemuck::cast_slice_mut(&mut memory);
    let (mut state, mut waiting) = (1_u64, [0; AHEAD]);
    let mut seconds = || {
        let start = Instant::now();
        for sample in 0..SAMPLES {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            let next = (((state >> 32) * cells as u64) >> 32) as usize;
            // SAFETY: a prefetch is a hint that never faults.
            #[cfg(target_arch = "x86_64")]
            unsafe {
                use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
                _mm_prefetch::<_MM_HINT_T1>(histogram.as_ptr().wrapping_add(next).cast());
            }
            let cell = std::mem::replace(&mut waiting[sample % AHEAD], next);
            histogram[cell].iter_mut().zip([200.0, 100.0, 50.0, 1.0]).for_each(|(sum, light)| *sum += light);
        }
        black_box(&histogram);
        start.elapsed().as_secs_f64()
    };
    SAMPLES as f64 / 1e6 / (0..5).map(|_| seconds()).fold(f64::INFINITY, f64::min)
}
