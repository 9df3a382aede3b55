//! Keeps the memory allocator within a render's budget.
//!
//! glibc keeps freed memory for the thread that allocated it. Any of a renderer's threads may allocate a frame or a
//! strip, so in time each of them holds one.

/// The most that glibc keeps at the end of a thread's heap.
const KEPT_BY_A_THREAD: u64 = 64 << 20;

/// From now on, large blocks go back to the system when they are freed, unless `budget` has ample room for them beside
/// a frame's `footprint`. It is not done always, since fresh memory is slower than memory that is used again.
pub(super) fn stay_within(budget: u64, footprint: u64, threads: usize) {
    if threads as u64 * footprint.min(KEPT_BY_A_THREAD) > budget.saturating_sub(footprint) / 2 {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        // SAFETY: It takes no pointers, and changes only where later blocks come from.
        unsafe {
            libc::mallopt(libc::M_MMAP_THRESHOLD, 1 << 20);
        }
    }
}
