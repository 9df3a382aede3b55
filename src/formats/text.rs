//! Turns a file's bytes into text, whichever editor saved them.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::problem::Problem;

const MAX_BYTES: u64 = 256 << 20;

pub(super) fn read(path: &Path) -> Result<String, Problem> {
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes));
    match read.map_err(|error| Problem::new(format!("cannot read the file: {error}")))? as u64 {
        ..=MAX_BYTES => decode(&bytes),
        _ => Err(Problem::new(format!("the file is larger than {} MiB", MAX_BYTES >> 20))),
    }
}

/// Lines end in `\n` afterward.
pub(super) fn decode(bytes: &[u8]) -> Result<String, Problem> {
    let encoding = match bytes {
        [0, 1..=0x7f, ..] => UTF_16BE,
        [1..=0x7f, 0, ..] => UTF_16LE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => declared(bytes).unwrap_or(WINDOWS_1252),
    };
    // A byte-order mark overrides the guess. DOS ends a file with a control-Z.
    let text = encoding.decode(bytes).0;
    let text = text.trim_end_matches(['\0', '\x1a']);
    if text.contains('\0') {
        Err(Problem::new("the file is not text in UTF-8, UTF-16 or Windows-1252"))
    } else if text.trim().is_empty() {
        Err(Problem::new("the file is empty"))
    } else {
        Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
    }
}

/// The legacy encoding that an XML declaration names.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(100)]);
    let label = head.strip_prefix("<?xml")?.split_once("encoding=")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.output_encoding() != UTF_8)
}
