//! Turns a file's bytes into text, whichever editor saved them.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::png_text;
use super::problem::FileError;
use super::problem::Problem;

const MAX_BYTES: u64 = 256 << 20;

pub(super) struct Text {
    /// Lines end in `\n`.
    pub text: String,
    /// Says so if the encoding had to be guessed.
    pub guess: Option<Problem>,
}

/// A PNG stands for the genome in it.
pub(super) fn read(path: &Path) -> Result<Text, Problem> {
    let bytes = read_start(path)?;
    if bytes.starts_with(png_text::SIGNATURE) {
        decode(png_text::read(&bytes)?.as_bytes())
    } else {
        decode(&whole(bytes)?)
    }
}

/// For a file that is no project, such as a script.
pub(crate) fn read_text(path: &Path) -> Result<String, FileError> {
    let text = read_bytes(path).and_then(|bytes| decode(&bytes));
    text.map(|text| text.text).map_err(|problem| FileError { path: path.to_owned(), problem })
}

pub(super) fn read_bytes(path: &Path) -> Result<Vec<u8>, Problem> {
    whole(read_start(path)?)
}

/// Up to one byte more than a file may have.
fn read_start(path: &Path) -> Result<Vec<u8>, Problem> {
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes));
    read.map(|_| bytes).map_err(|error| Problem::new(format!("cannot read the file: {error}")))
}

fn whole(bytes: Vec<u8>) -> Result<Vec<u8>, Problem> {
    match bytes.len() as u64 {
        ..=MAX_BYTES => Ok(bytes),
        _ => Err(Problem::new(format!("the file is larger than {} MiB", MAX_BYTES >> 20))),
    }
}

pub(super) fn decode(bytes: &[u8]) -> Result<Text, Problem> {
    let mut guess = None;
    let encoding = match (bytes, Encoding::for_bom(bytes), str::from_utf8(bytes)) {
        (_, Some((marked, _)), _) => marked,
        ([0, 1..=0x7f, ..], ..) => UTF_16BE,
        ([1..=0x7f, 0, ..], ..) => UTF_16LE,
        (_, _, Ok(_)) => UTF_8,
        (_, _, Err(error)) => declared(bytes).unwrap_or_else(|| {
            let line = 1 + bytes[..error.valid_up_to()].iter().filter(|&&byte| byte == b'\n').count();
            guess = Some(Problem::at(line, "this is not UTF-8, so the file is read as Windows-1252; if names look wrong, save it as UTF-8"));
            WINDOWS_1252
        }),
    };
    // DOS ends a file with a control-Z.
    let text = encoding.decode(bytes).0;
    let text = text.trim_end_matches(['\0', '\x1a']);
    if text.contains('\0') {
        Err(Problem::new("the file is not text in UTF-8, UTF-16 or Windows-1252"))
    } else if text.trim().is_empty() {
        Err(Problem::new("the file is empty"))
    } else {
        Ok(Text { text: text.replace("\r\n", "\n").replace('\r', "\n"), guess })
    }
}

/// The legacy encoding that an XML declaration names.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(100)]);
    let label = head.strip_prefix("<?xml")?.split_once("encoding=")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.output_encoding() != UTF_8)
}
