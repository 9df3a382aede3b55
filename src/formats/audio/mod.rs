//! Reads WAV, FLAC, MP3 and Ogg Vorbis.

pub(crate) mod sample;
mod stream;
mod wav;

use std::fs::File;
use std::io::Seek;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::SystemTime;

use symphonia::core::errors::Error;

pub(crate) use self::sample::Sample;
use self::stream::Stream;
use super::backup::checksum;
use super::problem::FileError;
use super::problem::Problem;
use crate::sound::{Analyser, Analysis, Soundtrack};

pub(crate) const ENDINGS: &[&str] = &["wav", "flac", "mp3", "ogg", "oga"];

/// With its analysis.
pub(crate) fn soundtrack(path: &Path) -> Result<Soundtrack, FileError> {
    let file = absolute(path);
    Ok(Soundtrack { analysis: Some(analyse(&file)?), file, start: 0.0, first_beat: None, fade_out: 0.0 })
}

/// With no `..` in it, if its folder is there.
pub(super) fn absolute(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let resolved = || Some(dunce::canonicalize(path.parent()?).ok()?.join(path.file_name()?));
    resolved().unwrap_or(path)
}

/// A project is read again at each reload and for each manifest, so the last answer is kept.
pub(super) fn analyse(path: &Path) -> Result<Arc<Analysis>, FileError> {
    type Stamp = (PathBuf, u64, Option<SystemTime>);
    static LAST: Mutex<Option<(Stamp, Arc<Analysis>)>> = Mutex::new(None);
    let about = path.metadata().map_err(|error| failure(path, error))?;
    let stamp = (path.to_owned(), about.len(), about.modified().ok());
    if let Ok(Some((known, analysis))) = LAST.lock().as_deref()
        && *known == stamp
    {
        return Ok(analysis.clone());
    }
    let (mut analyser, mut levels, mut seconds) = (None, Vec::new(), 0.0);
    let damage = decode(path, |rate, samples| {
        analyser.get_or_insert_with(|| Analyser::new(rate)).hear(samples.iter().copied(), &mut levels);
        seconds += samples.len() as f64 / f64::from(rate);
        ControlFlow::Continue(())
    })?;
    if let Some(analyser) = analyser {
        analyser.finish(&mut levels);
    }
    let fingerprint = checksum(path).map_err(|error| failure(path, error))?;
    let analysis = Arc::new(Analysis { damage, ..Analysis::new(levels, seconds, fingerprint) });
    if let Ok(mut last) = LAST.lock() {
        *last = Some((stamp.clone(), analysis.clone()));
    }
    Ok(analysis)
}

fn failure(path: &Path, cause: impl ToString) -> FileError {
    FileError { path: path.to_owned(), problem: Problem::new(cause.to_string()) }
}

/// Gives `take` the samples a second, which do not change, and the samples a few at a time. There is at least one.
///
/// As a player does, it goes on past damage, which is silent. It gives the second of the first, if there is any.
pub(crate) fn decode(
    path: &Path,
    take: impl FnMut(u32, &[Sample]) -> ControlFlow<()>,
) -> Result<Option<f64>, FileError> {
    // Opening a pipe would wait for ever.
    if !path.metadata().map_err(|error| failure(path, error))?.is_file() {
        return Err(failure(path, "it is not a file"));
    }
    let file = File::open(path).map_err(|error| failure(path, error))?;
    decode_file(file, take).map_err(|error| match error {
        Error::Unsupported(what) => failure(path, format!("it is not WAV, FLAC, MP3 or Ogg Vorbis ({what})")),
        Error::ResetRequired => failure(path, "it is several sounds of different rates, chained together"),
        Error::LimitError(limit) => failure(path, limit),
        error => failure(path, format!("the sound is damaged ({error})")),
    })
}

fn decode_file(
    mut file: File,
    take: impl FnMut(u32, &[Sample]) -> ControlFlow<()>,
) -> Result<Option<f64>, Error> {
    let mut stream = Stream::new(take);
    match wav::Layout::find(&mut file)? {
        Some(layout) => {
            for part in layout.parts() {
                if stream.play(layout.open(&file, part)?)?.is_break() {
                    break;
                }
            }
        }
        None => {
            file.rewind()?;
            _ = stream.play(Box::new(file))?;
        }
    }
    stream.finish()
}

/// What to tell the user of a sound that is damaged in places.
pub(crate) fn damage_warning(Soundtrack { file, analysis, .. }: &Soundtrack) -> Option<String> {
    let second = analysis.as_ref()?.damage?;
    Some(format!("{} is damaged at {second:.1} s; what cannot be read is silent", file.display()))
}
