//! Finds the text of a genome inside a PNG.

use std::io::Cursor;

use super::problem::Problem;

pub(super) const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";
/// The keywords of our own text, and of flam3's.
pub(super) const PROJECT: &str = "flamereel";
pub(super) const FLAM3: &str = "flam3_genome";
/// The keywords of the texts that are read, the best first. The last is Fractorium's.
const KEYWORDS: [&str; 3] = [PROJECT, FLAM3, "ember_genome"];
const LONGEST_TEXT: usize = 64 << 20;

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
