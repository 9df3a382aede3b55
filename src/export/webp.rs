//! Writes an endlessly looping WebP.
//!
//! ffmpeg's libwebp encodes each frame as a still, and we put those into one file. Its encoder of animations
//! merges frames that are nearly alike, which leaves ghosts in a fade, and guesses the last frame's delay.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};

use super::error::ExportError;
use super::ffmpeg;
use super::input::Input;
use super::watch::Watch;
use crate::formats::{WriteError, draft};
use crate::output::Encoding;

pub(super) const ENCODER: &str = "libwebp";
pub(super) const LONGEST_SIDE: u32 = 16_383;

/// The flags of the file's header, and that of a frame which replaces the one before instead of lying over it.
const ANIMATED: u8 = 0x02;
const HAS_ALPHA: u8 = 0x10;
const NO_BLENDING: u8 = 0x02;

pub(super) fn write(file: &File, input: &Input, quality: f64, watch: &dyn Watch) -> Result<(), ExportError> {
    let failed = |error| ExportError::from(WriteError::of(input.destination)(error));
    let stills = draft(input.destination).map_err(failed)?;
    // Without loss, its quality is the effort that it makes.
    let mode = if quality < Encoding::BEST {
        format!("-quality {quality:.1}")
    } else {
        "-lossless 1 -quality 25".to_owned()
    };
    let mut command = ffmpeg::reading(input);
    command.args(format!("-c:v {ENCODER} -pix_fmt bgra {mode} -f image2pipe").split(' '));
    ffmpeg::run(command, input, stills.path(), watch)?;
    let mut stills = BufReader::new(stills.as_file());
    match input.frames.len() {
        1 => io::copy(&mut stills, &mut &*file).map(drop),
        _ => animate(stills, BufWriter::new(file), input),
    }
    .map_err(failed)
}

fn animate(mut stills: impl Read, mut out: impl Write + Seek, input: &Input) -> io::Result<()> {
    let sides = [input.padded.width, input.padded.height].map(|side| three_bytes((side - 1).into())).concat();
    let flags = ANIMATED | if input.alpha { HAS_ALPHA } else { 0 };
    out.write_all(b"RIFF\0\0\0\0WEBP")?;
    write_chunk(&mut out, b"VP8X", &[&[flags, 0, 0, 0], &sides])?;
    // A clear background, and no end to the loop.
    write_chunk(&mut out, b"ANIM", &[&[0; 6]])?;
    for delay in input.timing.delays().take(input.frames.len()) {
        let picture = read_picture(&mut stills)?;
        write_chunk(&mut out, b"ANMF", &[&[0; 6], &sides, &three_bytes(delay), &[NO_BLENDING], &picture])?;
    }
    let length = u32::try_from(out.stream_position()? - 8);
    let length = length.map_err(|_| io::Error::other("a WebP cannot be larger than 4 GiB; a video can"))?;
    out.seek(SeekFrom::Start(4))?;
    out.write_all(&length.to_le_bytes())?;
    out.flush()
}

/// The chunks of the next still that hold its colour and alpha.
fn read_picture(stills: &mut impl Read) -> io::Result<Vec<u8>> {
    let garbled = || io::Error::other("ffmpeg gave something other than a WebP for each frame");
    let mut head = [0; 12];
    stills.read_exact(&mut head).map_err(|_| garbled())?;
    let [b'R', b'I', b'F', b'F', a, b, c, d, b'W', b'E', b'B', b'P'] = head else { return Err(garbled()) };
    let (mut chunks, mut picture) = (Vec::new(), Vec::new());
    stills.take(u32::from_le_bytes([a, b, c, d]).saturating_sub(4).into()).read_to_end(&mut chunks)?;
    let mut rest = &chunks[..];
    while let Some(&[_, _, _, _, a, b, c, d]) = rest.first_chunk() {
        let length = 8 + (u32::from_le_bytes([a, b, c, d]) as usize).next_multiple_of(2);
        let (chunk, after) = rest.split_at_checked(length).ok_or_else(garbled)?;
        if matches!(&chunk[..4], b"ALPH" | b"VP8 " | b"VP8L") {
            picture.extend(chunk);
        }
        rest = after;
    }
    if picture.is_empty() { Err(garbled()) } else { Ok(picture) }
}

/// The parts have an even length together.
fn write_chunk(out: &mut impl Write, name: &[u8; 4], parts: &[&[u8]]) -> io::Result<()> {
    out.write_all(name)?;
    out.write_all(&(parts.iter().map(|part| part.len()).sum::<usize>() as u32).to_le_bytes())?;
    parts.iter().try_for_each(|part| out.write_all(part))
}

fn three_bytes(number: u64) -> [u8; 3] {
    let [a, b, c, ..] = number.to_le_bytes();
    [a, b, c]
}
