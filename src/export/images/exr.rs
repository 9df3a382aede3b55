//! OpenEXR: linear light in 32-bit floats, with premultiplied alpha.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};

use exr::block::UncompressedBlock;
use exr::block::chunk::Chunk;
use exr::block::writer::ChunksWriter;
use exr::meta::attribute::{ChannelDescription, LineOrder, SampleType};
use exr::meta::header::Header;
use exr::meta::{BlockDescription, MetaData};
use exr::prelude::Compression;
use palette::encoding::{FromLinear, Srgb};

use super::{Layout, Strips};

/// In the order that the format demands, each with its place in a pixel.
const CHANNELS: [(&str, usize); 4] = [("A", 3), ("B", 2), ("G", 1), ("R", 0)];

pub(super) fn write(out: impl Write + Seek, layout: Layout, strips: Strips) -> io::Result<()> {
    let (channels, width) = (&CHANNELS[usize::from(!layout.alpha)..], layout.size.width as usize);
    let descriptions =
        channels.iter().map(|&(name, _)| ChannelDescription::named(name, SampleType::F32)).collect();
    let mut header = Header::new("flame".into(), (width, layout.size.height as usize), descriptions);
    // With a name, some readers would not find the channels.
    header.own_attributes.layer_name = None;
    let header = header.with_encoding(Compression::ZIP1, BlockDescription::ScanLines, LineOrder::Increasing);
    let written = exr::block::write(out, [header].into_iter().collect(), true, |meta, chunks| {
        let mut blocks = meta.enumerate_ordered_header_block_indices();
        let mut compressor = chunks.sequential_blocks_compressor(&meta);
        for strip in strips {
            for (row, (index, block)) in strip?.rows().zip(&mut blocks) {
                let samples = channels.iter().flat_map(|&(_, at)| row.iter().map(move |pixel| pixel[at]));
                compressor.compress_block(
                    index,
                    UncompressedBlock { index: block, data: samples.flat_map(f32::to_ne_bytes).collect() },
                )?;
            }
        }
        Ok(())
    });
    written.map_err(
        |error| if let exr::error::Error::Io(error) = error { error } else { io::Error::other(error) },
    )
}

/// A pixel of an EXR as a frame has it.
pub(crate) fn from_linear([red, green, blue, alpha]: [f32; 4]) -> [f32; 4] {
    let [red, green, blue]: [f32; 3] = [red, green, blue].map(Srgb::from_linear);
    [red, green, blue, alpha.max(red).max(green).max(blue)]
}

/// Whether every block has a place in the table after the header, and the last of them can be read to its end.
pub(super) fn is_whole(file: File) -> io::Result<bool> {
    let mut file = BufReader::new(file);
    let Ok(meta) = MetaData::read_from_buffered(&mut file, false) else { return Ok(false) };
    let (header_end, mut last) = (file.stream_position()?, 0);
    for _ in 0..meta.headers.iter().map(|header| header.chunk_count).sum::<usize>() {
        let mut offset = [0; 8];
        file.read_exact(&mut offset)?;
        // Writers fill the table in at the end, and it has zeros until then.
        if u64::from_le_bytes(offset) < header_end {
            return Ok(false);
        }
        last = last.max(u64::from_le_bytes(offset));
    }
    file.seek(SeekFrom::Start(last))?;
    Ok(Chunk::read(&mut file, &meta).is_ok())
}
