//! The `flamereel` program.

/// On a laptop with two GPUs, the drivers give the stronger to a program that exports these. `build.rs` sees to that.
#[cfg(windows)]
mod gpu_hints {
    // SAFETY: nothing else in the program has this name.
    #[unsafe(export_name = "NvOptimusEnablement")]
    #[used]
    static NVIDIA: u32 = 1;

    // SAFETY: nothing else in the program has this name.
    #[unsafe(export_name = "AmdPowerXpressRequestHighPerformance")]
    #[used]
    static AMD: u32 = 1;
}

fn main() -> std::process::ExitCode {
    flamereel::run(std::env::args_os())
}
