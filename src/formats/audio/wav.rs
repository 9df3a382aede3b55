//! Finds the samples of a WAV file, whatever its header says of their length, and gives them a header that is right.
//!
//! A program that writes to a pipe, or is stopped, cannot go back to fill in the lengths. Past 4 GiB they do not fit,
//! and RF64 and BW64 keep them in another chunk. Taggers put their tags before the file, in it and after it.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::ops::Range;

use symphonia::core::errors::Error;
use symphonia::core::io::{MediaSource, ReadOnlySource};

/// The most bytes of samples that go behind one header.
const LONGEST_PART: u64 = 1 << 30;
const MOST_CHUNKS: usize = 10_000;
const LONGEST_FORMAT: u64 = 1 << 16;
/// The length of an ID3v1 tag, which is at the very end.
const END_TAG: u64 = 128;

pub(super) struct Layout {
    /// The body of the `fmt ` chunk.
    format: Vec<u8>,
    /// The bytes of one sample of every channel.
    frame: u64,
    samples: Range<u64>,
}

impl Layout {
    /// `None` for a file of another kind.
    pub fn find(file: &mut File) -> Result<Option<Self>, Error> {
        let mut end = file.metadata()?.len();
        let start = after_tags(file)?;
        let is_wav =
            |head: [u8; 12]| matches!(&head[..4], b"RIFF" | b"RF64" | b"BW64") && &head[8..] == b"WAVE";
        if !read_at(file, start)?.is_some_and(is_wav) {
            return Ok(None);
        }
        let (mut at, mut format, mut samples, mut large_length) = (start + 12, None, None, None);
        for _ in 0..MOST_CHUNKS {
            let Some((name, length)) = chunk_at(file, at)? else { break };
            let (body, mut length) = (at + 8, u64::from(length));
            match &name {
                b"ds64" => large_length = read_at(file, body + 8)?.map(u64::from_le_bytes),
                b"fmt " => {
                    let mut bytes = Vec::new();
                    Read::by_ref(file).take(length.min(LONGEST_FORMAT)).read_to_end(&mut bytes)?;
                    format = Some(bytes);
                }
                b"data" => {
                    length = large_length.filter(|_| length == u64::from(u32::MAX)).unwrap_or(length);
                    if read_at(file, end.saturating_sub(END_TAG))? == Some(*b"TAG")
                        && body.saturating_add(length) != end
                    {
                        end = (end - END_TAG).max(body);
                    }
                    if !ends_at(file, body.saturating_add(length), end)? {
                        length = end - body;
                    }
                    samples = Some(body..body + length);
                }
                _ => {}
            }
            if format.is_some() && samples.is_some() {
                break;
            }
            // A chunk of odd length is padded, but not by every program.
            at = body + length;
            at += u64::from(length % 2 == 1 && chunk_at(file, at)?.is_none());
        }
        let (format, samples) = format.zip(samples).ok_or(Error::DecodeError("its header is cut short"))?;
        let frame = format.get(12..14).map_or(0, |bytes| u16::from_le_bytes([bytes[0], bytes[1]]));
        match frame {
            0 => Err(Error::DecodeError("its header gives its samples no size")),
            frame => Ok(Some(Self { format, frame: frame.into(), samples })),
        }
    }

    /// Each has whole frames.
    pub fn parts(&self) -> impl Iterator<Item = Range<u64>> {
        let (Range { start, end }, longest) = (self.samples.clone(), LONGEST_PART / self.frame * self.frame);
        let end = end - (end - start) % self.frame;
        (start..end).step_by(longest as usize).map(move |first| first..end.min(first + longest))
    }

    /// One of the parts as a plain WAV file.
    pub fn open(&self, file: &File, part: Range<u64>) -> io::Result<Box<dyn MediaSource>> {
        let mut file = file.try_clone()?;
        file.seek(SeekFrom::Start(part.start))?;
        let (length, padding) = ((part.end - part.start) as u32, vec![0; self.format.len() % 2]);
        let sizes =
            [20 + (self.format.len() + padding.len()) as u32 + length, self.format.len() as u32, length];
        let [whole, format, data] = sizes.map(u32::to_le_bytes);
        let header =
            [b"RIFF", &whole[..], b"WAVEfmt ", &format, &self.format, &padding, b"data", &data].concat();
        Ok(Box::new(ReadOnlySource::new(Cursor::new(header).chain(file.take(length.into())))))
    }
}

/// `None` if the file ends first.
fn read_at<const N: usize>(file: &mut File, at: u64) -> io::Result<Option<[u8; N]>> {
    let mut bytes = [0; N];
    if at.saturating_add(N as u64) > file.metadata()?.len() {
        return Ok(None);
    }
    file.seek(SeekFrom::Start(at))?;
    file.read_exact(&mut bytes).map(|()| Some(bytes))
}

/// Where the file starts, after any ID3v2 tags.
fn after_tags(file: &mut File) -> io::Result<u64> {
    let mut at = 0;
    for _ in 0..MOST_CHUNKS {
        let Some([b'I', b'D', b'3', _, _, flags, size @ ..]) = read_at::<10>(file, at)? else { break };
        let footer = if flags & 0x10 == 0 { 0 } else { 10 };
        at += 10 + footer + size.iter().fold(0, |sum, &byte| sum << 7 | u64::from(byte & 0x7f));
    }
    Ok(at)
}

/// The name and the length of the chunk that starts here, if what is here can be one.
fn chunk_at(file: &mut File, at: u64) -> io::Result<Option<([u8; 4], u32)>> {
    let chunk = read_at(file, at)?
        .map(|[a, b, c, d, length @ ..]: [u8; 8]| ([a, b, c, d], u32::from_le_bytes(length)));
    Ok(chunk.filter(|(name, _)| name.iter().all(|byte| (b' '..=b'~').contains(byte))))
}

/// Whether samples can end here: at the end of the file, or before a chunk or a tag.
fn ends_at(file: &mut File, at: u64, end: u64) -> io::Result<bool> {
    if at > end || end - at < 8 {
        return Ok(at <= end);
    }
    for at in [at, at + 1] {
        let is_tag = matches!(read_at(file, at)?, Some([b'I', b'D', b'3', 2..=4] | [b'A', b'P', b'E', b'T']));
        let fits = |(name, length): ([u8; 4], u32)| {
            at + 8 + u64::from(length) <= end || matches!(&name, b"LIST" | b"id3 ")
        };
        if is_tag || chunk_at(file, at)?.is_some_and(fits) {
            return Ok(true);
        }
    }
    Ok(false)
}
