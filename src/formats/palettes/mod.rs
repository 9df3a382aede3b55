//! Palette files of other programs, and strips of images.

mod file;
mod gimp_gradient;
mod list;
mod strip;
#[cfg(test)]
mod tests;
mod ultra_fractal;

use std::path::Path;

pub(crate) use self::file::PaletteFile;
use super::problem::FileError;
use super::problem::Problem;
use super::text;
use crate::scene::Gradient;

impl PaletteFile {
    /// Of files that hold nothing but palettes.
    pub const ENDINGS: &[&str] = &["ugr", "gradient", "map", "ggr", "gpl"];

    pub fn open(path: &Path) -> Result<Self, FileError> {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let read = text::read_bytes(path).and_then(|bytes| Self::from_bytes(&name, &bytes));
        read.map_err(|problem| FileError { path: path.to_owned(), problem })
    }

    /// Tells the kinds apart by their contents.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self, Problem> {
        if image::guess_format(bytes).is_ok_and(|format| format.reading_enabled()) && bytes.contains(&0) {
            return Ok(Self::of_one(name, strip::read(bytes)?));
        }
        Self::parse(name, &text::decode(bytes)?.text)
    }

    /// `name` is for a palette that has none of its own.
    fn parse(name: &str, text: &str) -> Result<Self, Problem> {
        let own = text.lines().find_map(|line| line.trim().strip_prefix("Name:")).map_or(name, str::trim);
        if text.trim_start().starts_with("GIMP Gradient") {
            let mut warnings = Vec::new();
            let gradient = gimp_gradient::read(text, &mut warnings)?;
            Ok(Self { warnings, ..Self::of_one(own, gradient) })
        } else if text.contains("gradient:") && text.contains('{') {
            ultra_fractal::read(text)
        } else {
            let mut warnings = Vec::new();
            let gradient = list::read(text, &mut warnings)?;
            Ok(Self { warnings, ..Self::of_one(own, gradient) })
        }
    }

    fn of_one(name: &str, gradient: Gradient) -> Self {
        Self { palettes: vec![(name.to_owned(), gradient)], warnings: Vec::new() }
    }
}
