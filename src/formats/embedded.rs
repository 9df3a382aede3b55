//! The genome inside a PNG: as a project, which holds all of it, and as XML under the name that flam3 uses.

use std::io::{Cursor, Write};

use png::text_metadata::{ITXtChunk, ZTXtChunk};

use super::problem::Problem;
use super::{project, xml};
use crate::timeline::Project;

pub(super) const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";
/// The keywords of the texts that are read, the best first. The last is Fractorium's.
const KEYWORDS: [&str; 3] = ["flamereel", "flam3_genome", "ember_genome"];
const LONGEST_TEXT: usize = 64 << 20;

pub(crate) fn write(png: &mut png::Writer<impl Write>, still: &Project) -> Result<(), png::EncodingError> {
    let mut whole = ITXtChunk::new(KEYWORDS[0], project::write(still));
    whole.compressed = true;
    png.write_text_chunk(&whole)?;
    if still.timeline.has_fractal() {
        return Ok(());
    }
    // This kind of chunk holds only Latin-1.
    let in_ascii = |c: char| if c.is_ascii() { c.to_string() } else { format!("&#{};", u32::from(c)) };
    let flame: String = xml::write(still.canvas, &still.timeline.keys, None).chars().map(in_ascii).collect();
    png.write_text_chunk(&ZTXtChunk::new(KEYWORDS[1], flame))
}

pub(super) fn read(bytes: &[u8]) -> Result<String, Problem> {
    let find = || -> Result<Option<String>, png::DecodingError> {
        let mut reader = png::Decoder::new(Cursor::new(bytes)).read_info()?;
        if let Some(text) = text_in(reader.info())? {
            return Ok(Some(text));
        }
        reader.finish()?;
        text_in(reader.info())
    };
    let found = find().map_err(|error| Problem::new(format!("the PNG is damaged: {error}")))?;
    found.filter(|text| !text.trim().is_empty()).ok_or_else(|| Problem::new("this PNG carries no genome"))
}

fn text_in(info: &png::Info) -> Result<Option<String>, png::DecodingError> {
    for keyword in KEYWORDS {
        if let Some(mut chunk) = info.utf8_text.iter().find(|chunk| chunk.keyword == keyword).cloned() {
            chunk.decompress_text_with_limit(LONGEST_TEXT)?;
            return chunk.get_text().map(Some);
        }
        if let Some(mut chunk) =
            info.compressed_latin1_text.iter().find(|chunk| chunk.keyword == keyword).cloned()
        {
            chunk.decompress_text_with_limit(LONGEST_TEXT)?;
            return chunk.get_text().map(|text| Some(as_meant(text)));
        }
        if let Some(chunk) = info.uncompressed_latin1_text.iter().find(|chunk| chunk.keyword == keyword) {
            return Ok(Some(as_meant(chunk.text.clone())));
        }
    }
    Ok(None)
}

/// flam3 puts UTF-8 where Latin-1 belongs.
fn as_meant(latin1: String) -> String {
    String::from_utf8(latin1.chars().map(|c| c as u8).collect()).unwrap_or(latin1)
}
