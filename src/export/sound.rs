//! The stretch of a soundtrack that goes with a video.
//!
//! We decode it, and ffmpeg only encodes, so that it is sample for sample what the modulators heard.

use std::io::{self, BufWriter, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::error::ExportError;
use super::footage::Footage;
use crate::formats::{WriteError, audio, draft};
use crate::timeline::Project;

/// A sound file, and the second of it that goes with the first frame.
#[derive(Clone)]
pub(super) struct Cue {
    pub file: PathBuf,
    pub second: f64,
    /// The seconds of the file at which a fade to silence starts and ends.
    fade: Option<[f64; 2]>,
}

impl Cue {
    /// `None` if the project has no sound that could be read.
    pub fn of(project: &Project, first_frame: u32) -> Option<Self> {
        let audio = project.audio.as_ref().filter(|audio| audio.analysis.is_some())?;
        let end = audio.second(f64::from(*project.timeline.frames().end()) + 1.0, project.fps);
        let fade = (audio.fade_out > 0.0).then_some([end - audio.fade_out, end]);
        Some(Self { file: audio.file.clone(), second: audio.second(first_frame.into(), project.fps), fade })
    }

    /// At a second of the file.
    fn gain(&self, second: f64) -> f32 {
        self.fade.map_or(1.0, |[start, end]| ((end - second) / (end - start)).clamp(0.0, 1.0) as f32)
    }
}

/// Stereo floats with the low byte first, exactly as long as the footage.
pub(super) struct Excerpt {
    pub file: NamedTempFile,
    /// Samples a second.
    pub rate: u32,
}

impl Excerpt {
    /// It is kept beside `movie` until it is dropped.
    pub fn cut(cue: &Cue, footage: &Footage, movie: &Path) -> Result<Self, ExportError> {
        let file = draft(movie).map_err(WriteError::of(movie))?;
        let seconds = footage.frames.count() as f64 / footage.rate.fps();
        let bounds = |rate: u32| {
            [cue.second, cue.second + seconds].map(|second| (second * f64::from(rate)).round() as usize)
        };
        let (mut out, mut written) = (BufWriter::new(file.as_file()), Ok(()));
        let mut write =
            |sample: &audio::Sample| sample.iter().try_for_each(|side| out.write_all(&side.to_le_bytes()));
        let (mut rate, mut passed) = (0, 0);
        let decoded = audio::decode(&cue.file, |own, samples| {
            let [first, end] = bounds(own).map(|at| at.saturating_sub(passed).min(samples.len()));
            written = (first..end).try_for_each(|index| {
                let gain = cue.gain((passed + index) as f64 / f64::from(own));
                write(&samples[index].map(|side| side * gain))
            });
            rate = own;
            passed += samples.len();
            if written.is_err() || passed >= bounds(rate)[1] {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        decoded.map_err(|error| ExportError::read(&cue.file, error.problem.cause))?;
        let [first, end] = bounds(rate);
        let padded: io::Result<()> =
            written.and_then(|()| (passed.max(first)..end).try_for_each(|_| write(&[0.0; 2])));
        padded.and_then(|()| out.flush()).map_err(WriteError::of(movie))?;
        drop(out);
        Ok(Self { file, rate })
    }
}
