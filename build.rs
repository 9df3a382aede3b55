//! Lists the built-in variations, and adds to a Windows executable what the system looks for in it.

// The fuzz targets share this script, and their package has no `studio` feature.
#![allow(unexpected_cfgs)]

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

const FOLDER: &str = "shaders/variations";
/// They are defined in `src/main.rs`.
const GPU_HINTS: [&str; 2] = ["NvOptimusEnablement", "AmdPowerXpressRequestHighPerformance"];

fn main() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("no OUT_DIR")?);
    list_variations(&out)?;
    if env::var("CARGO_CFG_TARGET_OS")? == "windows" && env::var("CARGO_PKG_NAME")? == "flamereel" {
        export_gpu_hints(&out)?;
        #[cfg(feature = "studio")]
        embed_resources();
    }
    Ok(())
}

fn sorted(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

/// So that adding one takes no other edit.
fn list_variations(out: &Path) -> Result<(), Box<dyn Error>> {
    // The fuzz targets are a package of their own, in a folder below this one.
    let package = env::current_dir()?;
    let root = package
        .ancestors()
        .map(|folder| folder.join(FOLDER))
        .find(|folder| folder.is_dir())
        .ok_or("no variations")?;
    println!("cargo::rerun-if-changed={}", root.display());
    let mut list = "&[\n".to_owned();
    for folder in sorted(&root)?.iter().filter(|path| path.is_dir()) {
        for file in
            sorted(folder)?.iter().filter(|file| file.extension().is_some_and(|ending| ending == "formula"))
        {
            let [family, name] = [folder, file].map(|path| path.file_stem().unwrap_or_default());
            writeln!(list, "({family:?}, {name:?}, include_str!({file:?})),")?;
        }
    }
    Ok(fs::write(out.join("variations.rs"), list + "]")?)
}

/// An executable exports nothing unless the linker is told to.
fn export_gpu_hints(out: &Path) -> Result<(), Box<dyn Error>> {
    if env::var("CARGO_CFG_TARGET_ENV")? == "msvc" {
        for name in GPU_HINTS {
            println!("cargo::rustc-link-arg-bins=/EXPORT:{name},DATA");
        }
    } else {
        let (file, lines) = (out.join("exports.def"), GPU_HINTS.map(|name| format!("{name} DATA\n")));
        fs::write(&file, format!("EXPORTS\n{}", lines.concat()))?;
        println!("cargo::rustc-link-arg-bins={}", file.display());
    }
    Ok(())
}

/// The icon, the version and the manifest. The program runs without them, so a resource compiler is optional.
#[cfg(feature = "studio")]
fn embed_resources() {
    let [icon, manifest] = ["assets/icon.ico", "assets/flamereel.manifest"];
    println!("cargo::rerun-if-changed={icon}\ncargo::rerun-if-changed={manifest}");
    let compiled = winresource::WindowsResource::new()
        .set_icon(icon)
        .set_manifest_file(manifest)
        .set("OriginalFilename", "flamereel.exe")
        .compile_for("flamereel");
    if let Err(error) = compiled {
        println!(
            "cargo::warning=flamereel.exe gets no icon or manifest, as rc.exe or windres failed: {error}"
        );
    }
}
