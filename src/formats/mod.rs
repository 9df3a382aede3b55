//! Reading and writing files: YAML projects and flame XML.

mod atomic;
pub(crate) mod audio;
mod backup;
mod bitmap;
mod contents;
mod cube;
mod destination;
mod document;
pub(crate) mod embedded;
mod examples;
mod json;
mod library;
pub(crate) mod linking;
mod links;
mod palettes;
mod png_text;
mod problem;
pub(crate) mod project;
mod resources;
#[cfg(test)]
mod tests;
mod text;
mod time;
pub(crate) mod xml;
mod yaml;

pub(crate) use atomic::{WriteError, draft, folder_of, keep_draft, make_way, sweep_drafts, write_atomically};
pub(crate) use backup::{back_up, back_up_input, checksum};
pub(crate) use destination::{Destination, UnknownEnding};
pub(crate) use document::Document;
pub(crate) use examples::Example;
pub(crate) use json::{JsonError, JsonFile};
pub(crate) use library::{Library, files_in, home};
pub(crate) use palettes::PaletteFile;
pub(crate) use problem::{FileError, Impact, UnknownName, Unsupported, excerpt, suggest};
pub(crate) use text::read_text;
pub(crate) use time::Time;

/// Whether a file's name ends in one of these, in any case.
pub(crate) fn has_ending(path: &std::path::Path, endings: &[&str]) -> bool {
    path.extension().is_some_and(|own| endings.iter().any(|ending| own.eq_ignore_ascii_case(ending)))
}
