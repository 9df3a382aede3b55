//! The record of the movie that has been made of a farm's frames. File times cannot tell that: they differ between
//! a cluster's machines, copying changes them, and they do not say which frames went in.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::FOLDER;
use crate::export::footage::Footage;
use crate::export::manifest::Manifest;
use crate::export::sequence::Sequence;
use crate::formats::{JsonFile, WriteError, checksum};
use crate::output::{Encoding, FrameRange};
use crate::timeline::FrameRate;

#[derive(PartialEq, Serialize, Deserialize)]
pub(crate) struct Receipt {
    frames: FrameRange,
    rate: String,
    /// The checksums of the frames' manifest and of the movie.
    manifest: u32,
    movie: u32,
    /// The flags that chose how it was encoded.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    encoding: Vec<String>,
}

impl JsonFile for Receipt {
    const FORMAT: u32 = 1;
}

impl Receipt {
    /// Notes that `movie` has just been made of `footage`, if its frames are a farm's.
    pub fn leave(footage: &Footage, movie: &Path, encoding: Encoding) -> Result<(), WriteError> {
        let sequence = &footage.sequence;
        let receipt = super::has_used(sequence)
            .then(|| Self::of(sequence, footage.frames, footage.rate, movie, encoding));
        receipt.flatten().map_or(Ok(()), |receipt| receipt.write_to(&Self::path(sequence)))
    }

    /// Whether `movie` is still what was made of these frames.
    pub(super) fn covers(
        sequence: &Sequence,
        frames: FrameRange,
        rate: FrameRate,
        movie: &Path,
        encoding: Encoding,
    ) -> bool {
        let left = Self::read_from(&Self::path(sequence)).ok().flatten();
        left.is_some() && left == Self::of(sequence, frames, rate, movie, encoding)
    }

    /// The movie has to be made again once any of its frames is.
    pub(super) fn withdraw(sequence: &Sequence) {
        // Usually there is none.
        let _ = std::fs::remove_file(Self::path(sequence));
    }

    fn of(
        sequence: &Sequence,
        frames: FrameRange,
        rate: FrameRate,
        movie: &Path,
        encoding: Encoding,
    ) -> Option<Self> {
        let (manifest, movie) = (checksum(&Manifest::path(sequence)).ok()?, checksum(movie).ok()?);
        Some(Self {
            frames,
            rate: rate.to_string(),
            manifest,
            movie,
            encoding: super::encoding_flags(encoding),
        })
    }

    fn path(sequence: &Sequence) -> PathBuf {
        sequence.companion(FOLDER).join("movie.json")
    }
}
