//! Lists the files of built-in variations, so that adding one takes no other edit.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

const FOLDER: &str = "shaders/variations";

fn sorted(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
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
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("variations.rs"), list + "]")?)
}
