//! Keeps what a file holds before it is written over, and tells whether it has changed.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

use super::atomic::{WriteError, write_atomically};

/// Copies a file beside itself, under a name that is free, and gives that.
pub(crate) fn back_up(path: &Path) -> Result<PathBuf, WriteError> {
    let names = (0..).map(|number| {
        path.with_added_extension(if number == 0 { "bak".to_owned() } else { format!("{number}.bak") })
    });
    let copy = names.into_iter().find(|name| !name.exists()).unwrap_or_default();
    write_atomically(&copy, |out| io::copy(&mut File::open(path)?, out).map(drop))?;
    Ok(copy)
}

/// Backs up `output` if it is one of `inputs`, by whatever name. Gives what to tell the user.
pub(crate) fn back_up_input(
    output: &Path,
    inputs: &[impl AsRef<Path>],
) -> Result<Option<String>, WriteError> {
    let Ok(real) = dunce::canonicalize(output) else { return Ok(None) };
    if !inputs.iter().any(|input| dunce::canonicalize(input).is_ok_and(|input| input == real)) {
        return Ok(None);
    }
    let copy = back_up(output)?;
    Ok(Some(format!("{} is an input too, so the old file is kept as {}", output.display(), copy.display())))
}

pub(crate) fn checksum(path: &Path) -> io::Result<u32> {
    let (mut file, mut sum) = (BufReader::new(File::open(path)?), crc32fast::Hasher::new());
    while let bytes @ [_, ..] = file.fill_buf()? {
        sum.update(bytes);
        let count = bytes.len();
        file.consume(count);
    }
    Ok(sum.finalize())
}
