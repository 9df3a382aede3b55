//! How much memory an export may take when the user does not say.

use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

/// For a system that does not tell.
const FALLBACK: u64 = 2 << 30;

/// Half of what the machine has, or of what its container or a farm's task is allowed. What is free just now would
/// change the strips from one run to the next.
pub(crate) fn usual_budget() -> u64 {
    let Ok(mut system) = System::new() else { return FALLBACK };
    system.refresh_memory();
    let own = sysinfo::get_current_pid().ok().and_then(|id| {
        system.refresh_processes_specifics(
            ProcessesToUpdate::Some(&[id]),
            false,
            ProcessRefreshKind::nothing(),
        );
        system.process(id)?.cgroup_limits()
    });
    let limits = own.into_iter().chain(system.cgroup_limits()).map(|limits| limits.total_memory);
    match limits.fold(system.total_memory(), u64::min) {
        0 => FALLBACK,
        total => total / 2,
    }
}
