//! PNG, tagged as sRGB and carrying its genome.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

use png::{BitDepth, ColorType, Compression, Encoder, EncodingError, SrgbRenderingIntent};

use super::{Depth, Layout, Strips};
use crate::formats::embedded;
use crate::timeline::Project;

const CHUNK: usize = 1 << 18;

pub(super) fn write(
    out: impl Write,
    layout: Layout,
    strips: Strips,
    genome: Option<&Project>,
) -> io::Result<()> {
    let encode = || {
        let mut encoder = encoder(out, layout);
        // Grain hardly compresses, so trying harder would cost a tenth of the frame's time for little.
        encoder.set_compression(Compression::Fast);
        let mut png = encoder.write_header()?;
        if let Some(genome) = genome {
            embedded::write(&mut png, genome)?;
        }
        let (mut stream, mut bytes) = (png.stream_writer_with_size(CHUNK)?, Vec::new());
        for strip in strips {
            for row in strip?.rows() {
                layout.pack(row, &mut bytes);
                stream.write_all(&bytes)?;
            }
        }
        stream.finish()?;
        png.finish()
    };
    encode().map_err(io_error)
}

pub(in crate::export) fn encoder<W: Write>(out: W, layout: Layout) -> Encoder<'static, W> {
    let mut encoder = Encoder::new(out, layout.size.width, layout.size.height);
    encoder.set_color(if layout.alpha { ColorType::Rgba } else { ColorType::Rgb });
    encoder.set_depth(if layout.depth == Depth::Eight { BitDepth::Eight } else { BitDepth::Sixteen });
    encoder.set_source_srgb(SrgbRenderingIntent::Perceptual);
    encoder
}

pub(in crate::export) fn io_error(error: EncodingError) -> io::Error {
    if let EncodingError::IoError(error) = error { error } else { io::Error::other(error) }
}

/// Whether it has its last chunk. Some programs put more after that.
pub(super) fn is_whole(mut file: File) -> io::Result<bool> {
    let mut head = [0; 8];
    file.seek(SeekFrom::End(-8))?;
    file.read_exact(&mut head)?;
    if head.starts_with(b"IEND") {
        return Ok(true);
    }
    file.seek(SeekFrom::Start(8))?;
    loop {
        file.read_exact(&mut head)?;
        let [a, b, c, d, name @ ..] = head;
        if &name == b"IEND" || !name.iter().all(u8::is_ascii_alphabetic) {
            return Ok(&name == b"IEND");
        }
        // Past the chunk's data and its checksum.
        file.seek_relative(i64::from(u32::from_be_bytes([a, b, c, d])) + 4)?;
    }
}
