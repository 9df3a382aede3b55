//! How much memory an export may take when the user does not say.

use sysinfo::System;

/// For a system that does not tell.
const FALLBACK: u64 = 2 << 30;

/// Half of what the machine or its container has. What is free just now would change the strips from one
/// run to the next.
pub(crate) fn usual_budget() -> u64 {
    let Ok(mut system) = System::new() else { return FALLBACK };
    system.refresh_memory();
    let total =
        system.cgroup_limits().map_or(u64::MAX, |limits| limits.total_memory).min(system.total_memory());
    if total == 0 { FALLBACK } else { total / 2 }
}
