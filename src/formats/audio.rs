//! Reads WAV, FLAC, MP3 and Ogg Vorbis.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::SystemTime;

use symphonia::core::errors::Error;
use symphonia::core::formats::TrackType;
use symphonia::core::formats::probe::Hint;
use symphonia::core::io::MediaSourceStream;

use super::document::FileError;
use super::problem::Problem;
use crate::sound::{Analyser, Analysis, Soundtrack};

const MAX_HOURS: u64 = 4;
const RATES: std::ops::RangeInclusive<u32> = 1000..=768_000;

/// Left and right.
pub(crate) type Sample = [f32; 2];

pub(crate) fn is_named(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    ["wav", "flac", "mp3", "ogg", "oga"].iter().any(|known| extension == *known)
}

/// With its analysis.
pub(crate) fn soundtrack(path: &Path) -> Result<Soundtrack, FileError> {
    let file = absolute(path);
    Ok(Soundtrack { analysis: Some(analyse(&file)?), file, start: 0.0 })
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
    decode(path, |rate, samples| {
        let mono = samples.iter().map(|[left, right]| (left + right) / 2.0);
        analyser.get_or_insert_with(|| Analyser::new(rate)).hear(mono, &mut levels);
        seconds += samples.len() as f64 / f64::from(rate);
        ControlFlow::Continue(())
    })?;
    analyser.into_iter().for_each(|analyser| analyser.finish(&mut levels));
    let analysis =
        Arc::new(Analysis::new(levels, seconds, checksum(path).map_err(|error| failure(path, error))?));
    LAST.lock().iter_mut().for_each(|last| **last = Some((stamp.clone(), analysis.clone())));
    Ok(analysis)
}

fn checksum(path: &Path) -> io::Result<u32> {
    let (mut file, mut sum) = (BufReader::new(File::open(path)?), crc32fast::Hasher::new());
    while let bytes @ [_, ..] = file.fill_buf()? {
        sum.update(bytes);
        let count = bytes.len();
        file.consume(count);
    }
    Ok(sum.finalize())
}

fn failure(path: &Path, cause: impl ToString) -> FileError {
    FileError { path: path.to_owned(), problem: Problem::new(cause.to_string()) }
}

/// Gives `take` the samples a second, which do not change, and the samples a few at a time. There is at least one.
pub(crate) fn decode(
    path: &Path,
    take: impl FnMut(u32, &[Sample]) -> ControlFlow<()>,
) -> Result<(), FileError> {
    // Opening a pipe would wait for ever.
    if !path.metadata().map_err(|error| failure(path, error))?.is_file() {
        return Err(failure(path, "it is not a file"));
    }
    let file = File::open(path).map_err(|error| failure(path, error))?;
    decode_file(file, take).map_err(|error| match error {
        Error::Unsupported(what) => failure(path, format!("it is not WAV, FLAC, MP3 or Ogg Vorbis ({what})")),
        Error::ResetRequired => failure(path, "it is several sounds chained together"),
        Error::LimitError(limit) => failure(path, limit),
        error => failure(path, format!("the sound is damaged ({error})")),
    })
}

fn decode_file(file: File, mut take: impl FnMut(u32, &[Sample]) -> ControlFlow<()>) -> Result<(), Error> {
    let stream = MediaSourceStream::new(Box::new(file), Default::default());
    let mut format = symphonia::default::get_probe().probe(
        &Hint::new(),
        stream,
        Default::default(),
        Default::default(),
    )?;
    let track = format.default_track(TrackType::Audio).ok_or(Error::Unsupported("no sound"))?;
    let settings = track
        .codec_params
        .as_ref()
        .and_then(|settings| settings.audio())
        .ok_or(Error::Unsupported("no codec"))?;
    let rate = settings
        .sample_rate
        .filter(|rate| RATES.contains(rate))
        .ok_or(Error::LimitError("its rate is not from 1 to 768 kHz"))?;
    let (id, mut decoder) =
        (track.id, symphonia::default::get_codecs().make_audio_decoder(settings, &Default::default())?);
    let (mut interleaved, mut samples, mut count) = (Vec::<f32>::new(), Vec::new(), 0);
    while let Some(packet) = format.next_packet()? {
        if packet.track_id != id {
            continue;
        }
        let sound = decoder.decode(&packet)?;
        if sound.spec().rate() != rate {
            return Err(Error::ResetRequired);
        }
        sound.copy_to_vec_interleaved(&mut interleaved);
        samples.clear();
        samples.extend(interleaved.chunks(sound.num_planes().max(1)).map(stereo));
        count += samples.len() as u64;
        if count > MAX_HOURS * 3600 * u64::from(rate) {
            return Err(Error::LimitError("it is longer than 4 hours"));
        }
        if take(rate, &samples).is_break() {
            break;
        }
    }
    if count > 0 { Ok(()) } else { Err(Error::LimitError("it has no samples")) }
}

/// Channels after the first two go to both sides.
fn stereo(channels: &[f32]) -> Sample {
    let sides = match *channels {
        [left, right, ref others @ ..] => [left, right]
            .map(|side| (side + others.iter().sum::<f32>() / 2.0) / (1.0 + others.len() as f32 / 2.0)),
        _ => [channels[0]; 2],
    };
    sides.map(|side| if side.is_finite() { side } else { 0.0 })
}
