//! The genome inside a PNG: as a project, which holds all of it, and as XML under the name that flam3 uses.

use std::io::Write;

use png::text_metadata::{ITXtChunk, ZTXtChunk};

use super::{png_text, project, xml};
use crate::timeline::Project;

pub(crate) fn write(png: &mut png::Writer<impl Write>, still: &Project) -> Result<(), png::EncodingError> {
    let mut whole = ITXtChunk::new(png_text::PROJECT, project::write(still));
    whole.compressed = true;
    png.write_text_chunk(&whole)?;
    if still.timeline.other_than_flame().is_some() {
        return Ok(());
    }
    // This kind of chunk holds only Latin-1.
    let in_ascii = |c: char| if c.is_ascii() { c.to_string() } else { format!("&#{};", u32::from(c)) };
    let flame: String = xml::write(still.canvas, &still.timeline.keys, None).chars().map(in_ascii).collect();
    png.write_text_chunk(&ZTXtChunk::new(png_text::FLAM3, flame))
}
