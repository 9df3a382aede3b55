//! The numbered palettes of an installed flam3, which its licence keeps out of this program.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::LazyLock;

use super::hex::{from_bytes, hex_bytes};
use super::scan;
use crate::formats::problem::FileError;
use crate::formats::text;
use crate::scene::{Gradient, Limits};

const VARIABLE: &str = "flam3_palettes";
const FILE_NAME: &str = "flam3-palettes.xml";
const FOLDERS: [&str; 4] =
    ["/usr/share/flam3", "/usr/local/share/flam3", "/opt/homebrew/share/flam3", "/opt/local/share/flam3"];
const ADVICE: &str =
    "install flam3 (on Debian, the package flam3-palette), or set flam3_palettes to its flam3-palettes.xml";

#[derive(Clone, Debug, thiserror::Error)]
pub(super) enum LibraryError {
    #[error("flam3's palette file is not installed; {ADVICE}")]
    NotInstalled,
    #[error("{0}; {ADVICE}")]
    Unreadable(FileError),
    #[error("the palette file has none of that number")]
    NoSuchNumber,
    #[error("its entry in the palette file is broken")]
    Broken,
}

/// The hexadecimal text of each palette.
static PALETTES: LazyLock<Result<HashMap<i64, String>, LibraryError>> = LazyLock::new(|| {
    let path = find().ok_or(LibraryError::NotInstalled)?;
    let mut palettes = HashMap::new();
    let read = text::read(&path).and_then(|text| {
        scan::pieces(&text.text, &["palette"]).try_for_each(|piece| {
            let mut element = piece.start_tag()?;
            palettes.extend(element.whole("number", Limits::ANY).ok().flatten().zip(element.take("data")));
            Ok(())
        })
    });
    read.map(|()| palettes).map_err(|problem| LibraryError::Unreadable(FileError { path, problem }))
});

fn find() -> Option<PathBuf> {
    if let Some(path) = std::env::var_os(VARIABLE).filter(|path| !path.is_empty()) {
        return Some(path.into());
    }
    // On Windows the file lies beside flam3's programs.
    let programs = std::env::var_os("PATH").unwrap_or_default();
    let folders = FOLDERS.into_iter().map(PathBuf::from).chain(std::env::split_paths(&programs));
    folders.map(|folder| folder.join(FILE_NAME)).find(|path| path.is_file())
}

pub(super) fn palette(number: i64) -> Result<Gradient, LibraryError> {
    let data = PALETTES.as_ref().map_err(Clone::clone)?.get(&number).ok_or(LibraryError::NoSuchNumber)?;
    let bytes = hex_bytes(data).ok_or(LibraryError::Broken)?;
    Ok(Gradient::from_colors(&bytes.chunks_exact(4).map(|color| from_bytes(&color[1..])).collect::<Vec<_>>()))
}
