//! Marks an MP4 or a MOV as 360° video, so that players and sites show it round the viewer.
//!
//! The mark is a box in the video's track, as Google's Spherical Video RFC has it. ffmpeg reads it, but cannot add it.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;

const UUID: [u8; 16] = 0xffcc8263_f855_4a93_8814_587a02521fdd_u128.to_be_bytes();
const XML: &str = "<?xml version=\"1.0\"?>\
<rdf:SphericalVideo xmlns:rdf=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\" \
xmlns:GSpherical=\"http://ns.google.com/videos/1.0/spherical/\">\
<GSpherical:Spherical>true</GSpherical:Spherical>\
<GSpherical:Stitched>true</GSpherical:Stitched>\
<GSpherical:StitchingSoftware>flamereel</GSpherical:StitchingSoftware>\
<GSpherical:ProjectionType>equirectangular</GSpherical:ProjectionType>\
</rdf:SphericalVideo>";

/// The file's index must come last, so that it can grow without moving any frame. Its first track is the video.
pub(super) fn mark(path: &Path) -> io::Result<()> {
    let mut file = File::options().read(true).write(true).open(path)?;
    let length = file.metadata()?.len();
    let index = find(&mut file, b"moov", 0..length)?;
    let track = find(&mut file, b"trak", index.start + 8..index.end)?;
    if index.end != length {
        return Err(io::Error::other("its index is not at its end"));
    }
    let added = 8 + UUID.len() + XML.len();
    let mut tail = [&(added as u32).to_be_bytes()[..], b"uuid", &UUID, XML.as_bytes()].concat();
    file.seek(SeekFrom::Start(track.end))?;
    file.read_to_end(&mut tail)?;
    file.seek(SeekFrom::Start(track.end))?;
    file.write_all(&tail)?;
    for grown in [index, track] {
        file.seek(SeekFrom::Start(grown.start))?;
        file.write_all(&((grown.end - grown.start) as u32 + added as u32).to_be_bytes())?;
    }
    Ok(())
}

/// The bytes of the first box with this name, among those that fill `within`.
fn find(file: &mut File, name: &[u8; 4], within: Range<u64>) -> io::Result<Range<u64>> {
    let mut start = within.start;
    while start < within.end {
        let mut head = [0; 8];
        file.seek(SeekFrom::Start(start))?;
        file.read_exact(&mut head)?;
        let [a, b, c, d, own @ ..] = head;
        let length = match u32::from_be_bytes([a, b, c, d]) {
            1 => file.read_exact(&mut head).map(|()| u64::from_be_bytes(head))?,
            length => length.into(),
        };
        if &own == name {
            return Ok(start..start + length);
        }
        start = start.saturating_add(length.max(8));
    }
    Err(io::Error::other("it has no index of its video"))
}
