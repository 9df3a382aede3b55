//! BMP. Its rows run from the bottom, and the `image` crate writes one only from a whole picture.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

use super::{Layout, Strips};

const FILE_HEADER: u32 = 14;
/// About 72 dots an inch.
const PIXELS_PER_METRE: u32 = 2835;

pub(super) fn write(mut out: impl Write + Seek, layout: Layout, strips: Strips) -> io::Result<()> {
    let (size, channels) = (layout.size, 3 + u32::from(layout.alpha));
    // Alpha needs the header of version 4, with masks and a colour space.
    let (info_header, masks): (u32, &[u32]) = match layout.alpha {
        true => (108, &[0xff_0000, 0xff00, 0xff, 0xff00_0000, u32::from_be_bytes(*b"sRGB")]),
        false => (40, &[]),
    };
    let (start, stride) = (FILE_HEADER + info_header, (channels * size.width).next_multiple_of(4));
    let length = stride.checked_mul(size.height).and_then(|pixels| pixels.checked_add(start));
    let length = length.ok_or_else(|| io::Error::other("a BMP cannot be larger than 4 GiB; a PNG can"))?;
    let (planes_and_bits, compression) = (1 | (8 * channels) << 16, if layout.alpha { 3 } else { 0 });
    let fields = [
        length,
        0,
        start,
        info_header,
        size.width,
        size.height,
        planes_and_bits,
        compression,
        length - start,
        PIXELS_PER_METRE,
        PIXELS_PER_METRE,
        0,
        0,
    ];
    let mut header = b"BM".to_vec();
    header.extend(fields.iter().chain(masks).flat_map(|field| field.to_le_bytes()));
    header.resize(start as usize, 0);
    out.write_all(&header)?;

    let (mut end, mut bytes) = (length, Vec::new());
    for strip in strips {
        let strip = strip?;
        end -= stride * strip.size.height;
        out.seek(SeekFrom::Start(end.into()))?;
        for row in strip.rows().rev() {
            layout.pack(row, &mut bytes);
            bytes.chunks_exact_mut(channels as usize).for_each(|pixel| pixel.swap(0, 2));
            bytes.resize(stride as usize, 0);
            out.write_all(&bytes)?;
        }
    }
    Ok(())
}

/// Whether it is as long as it says.
pub(super) fn is_whole(mut file: File) -> io::Result<bool> {
    let mut head = [0; 6];
    file.read_exact(&mut head)?;
    let [b'B', b'M', length @ ..] = head else { return Ok(false) };
    Ok(file.metadata()?.len() >= u32::from_le_bytes(length).into())
}
