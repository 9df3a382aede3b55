//! What a bug report should say of the program and the machine.

use std::env::consts;
use std::process::Stdio;

use fearless_simd::Level;
use indicatif::HumanBytes;
use sysinfo::{CpuRefreshKind, MemoryRefreshKind, RefreshKind, System};

use crate::export::{ffmpeg, usual_budget};
use crate::formats::home;

/// The variables that change what the program or a graphics driver does begin with these.
const PREFIXES: [&str; 8] =
    ["FLAMEREEL_", "DRI_PRIME", "__NV_PRIME", "__GLX_", "__EGL_", "MESA_", "LIBGL_", "XDG_SESSION_TYPE"];

pub(super) fn facts() -> Vec<(&'static str, String)> {
    let wanted = RefreshKind::nothing()
        .with_cpu(CpuRefreshKind::nothing())
        .with_memory(MemoryRefreshKind::everything());
    let system = System::new_with_specifics(wanted).ok();
    let name = System::long_os_version().unwrap_or(consts::OS.to_owned());
    let processor = system
        .iter()
        .flat_map(System::cpus)
        .next()
        .map(|cpu| cpu.brand().trim())
        .filter(|brand| !brand.is_empty());
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    let mut facts = vec![
        (
            "flamereel",
            format!("{} for {} on {}{}", env!("CARGO_PKG_VERSION"), consts::OS, consts::ARCH, features()),
        ),
        ("system", format!("{name}, kernel {}", System::kernel_version().unwrap_or("unknown".to_owned()))),
        ("processor", format!("{}, {threads} threads, {}", processor.unwrap_or("unknown"), vectors())),
        (
            "memory",
            format!(
                "{}, of which a frame may take {}",
                HumanBytes(system.as_ref().map_or(0, System::total_memory)),
                HumanBytes(usual_budget())
            ),
        ),
        ("ffmpeg", ffmpeg_version()),
        ("your folder", home().map_or("none".to_owned(), |folder| folder.display().to_string())),
    ];
    let variables =
        std::env::vars_os().map(|(name, value)| format!("{}={}", name.display(), value.display()));
    let telling = variables.filter(|variable| PREFIXES.iter().any(|prefix| variable.starts_with(prefix)));
    facts.extend(telling.map(|variable| ("variable", variable)));
    facts
}

fn features() -> &'static str {
    if cfg!(feature = "devices") {
        ", with the `devices` feature"
    } else if cfg!(feature = "studio") {
        ""
    } else {
        ", without the studio"
    }
}

/// The instructions that the CPU back end uses.
fn vectors() -> &'static str {
    let level = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let known = [
        (level.as_avx512().is_some(), "AVX-512"),
        (level.as_avx2().is_some(), "AVX2"),
        (level.as_sse4_2().is_some(), "SSE4.2"),
    ];
    #[cfg(target_arch = "aarch64")]
    let known = [(level.as_neon().is_some(), "NEON")];
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")))]
    let known = [(!level.is_fallback(), "vectors")];
    known.into_iter().find(|(has, _)| *has).map_or("no wide vectors", |(_, name)| name)
}

fn ffmpeg_version() -> String {
    match ffmpeg().arg("-version").stdin(Stdio::null()).output() {
        Ok(output) => {
            let text = String::from_utf8_lossy(&output.stdout);
            let version = text.split_whitespace().skip_while(|&word| word != "version").nth(1);
            version.unwrap_or("it starts, but gives no version").to_owned()
        }
        Err(error) => format!("cannot be started ({error}); video, WebP and AVIF need it"),
    }
}
