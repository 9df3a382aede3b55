//! The time of the encoding and the size of the file, from short movies of a few runs of frames.

use std::path::Path;
use std::time::Instant;

use super::{Estimate, PROGRAM_BYTES, seconds};
use crate::export::encoder::{Encoder, EncoderSettings};
use crate::export::error::ExportError;
use crate::export::footage::Footage;
use crate::export::input::Input;
use crate::export::movie::Movie;
use crate::export::size_limit::{self, Guess, Reductions};
use crate::export::watch::{ExportStage, Watch};
use crate::formats::WriteError;
use crate::output::Codec;

/// The whole files that are usually made before one fits a limit closely.
const USUAL_PASSES: f64 = 1.5;
/// Samples a second, where the sound's own rate is not known.
const USUAL_AUDIO_RATE: u32 = 48_000;

/// The frames of `runs` are in the footage, and a frame of the whole has `typical` times their bytes. Files are made in `folder`.
pub(super) fn estimate(
    encoder: &Encoder,
    movie: &Movie,
    footage: &Footage,
    runs: &[Vec<u32>],
    typical: f64,
    folder: &Path,
    watch: &dyn Watch,
) -> Result<Estimate, ExportError> {
    let trial = Trial { encoder, footage, runs, typical, path: &folder.join("probe"), watch };
    let mut estimate = Estimate { memory: PROGRAM_BYTES + encoder.memory(), ..Estimate::default() };
    let Some(limit) = encoder.size_limit() else {
        let forecast = trial.forecast(encoder.settings())?;
        return Ok(Estimate {
            encoding: seconds(forecast.seconds(forecast.frames)),
            bytes: forecast.bytes,
            ..estimate
        });
    };
    let mut tried = Vec::new();
    let settings = Guess::new(encoder, limit, |settings| {
        let forecast = trial.forecast(settings)?;
        tried.push((settings, forecast));
        Ok(forecast.bytes)
    })?
    .settings();
    let mut time = 0.0;
    for (own, forecast) in tried {
        let frames = Vec::from_iter(encoder.timing().thinned(own.thinning).kept().iter());
        time += forecast.seconds(size_limit::sample(encoder, &frames).concat().len());
        if own == settings && estimate.bytes == 0 {
            let is_close = (limit * 3 / 4..=limit).contains(&forecast.bytes);
            time += forecast.seconds(forecast.frames) * if is_close { USUAL_PASSES } else { 1.0 };
            estimate.bytes = forecast.bytes;
        }
    }
    if estimate.bytes > limit {
        estimate.misfit = Some(size_limit::too_large(encoder, &movie.path, limit, estimate.bytes, settings));
    } else {
        estimate.reductions = Reductions::of(encoder, settings);
    }
    Ok(Estimate { encoding: seconds(time), ..estimate })
}

struct Trial<'a> {
    encoder: &'a Encoder,
    footage: &'a Footage,
    runs: &'a [Vec<u32>],
    typical: f64,
    path: &'a Path,
    watch: &'a dyn Watch,
}

/// For the whole movie with one choice of settings.
#[derive(Clone, Copy)]
struct Forecast {
    frames: usize,
    bytes: u64,
    /// The seconds of the first frame, with all that is done only once, and those of each further one.
    first: f64,
    each: f64,
}

impl Forecast {
    fn seconds(&self, frames: usize) -> f64 {
        self.first + self.each * (frames - 1) as f64
    }
}

impl Trial<'_> {
    fn forecast(&self, settings: EncoderSettings) -> Result<Forecast, ExportError> {
        let timing = self.encoder.timing().thinned(settings.thinning);
        let (frames, all) = (timing.kept().count() as usize, self.runs.concat());
        let (first, first_bytes) = self.encode(settings, vec![self.runs[self.runs.len() / 2][0]])?;
        let (time, bytes) =
            if all.len() > 1 { self.encode(settings, all.clone())? } else { (first, first_bytes) };
        let mut each_bytes = bytes / all.len() as f64;
        if self.encoder.codec().is_some_and(Codec::predicts_frames)
            && (2..all.len()).contains(&self.runs.len())
        {
            // A run's first frame has nothing to follow from, unlike nearly all of the movie's.
            let (_, starts) = self.encode(settings, self.runs.iter().map(|run| run[0]).collect())?;
            each_bytes = ((bytes - starts) / (all.len() - self.runs.len()) as f64).max(each_bytes / 20.0);
        }
        let audio_rate = self.encoder.spec.sounds.then_some(USUAL_AUDIO_RATE);
        let audio = size_limit::audio_bytes(settings, audio_rate, timing.seconds());
        Ok(Forecast {
            frames,
            bytes: (first_bytes + self.typical * each_bytes * (frames - 1) as f64) as u64 + audio,
            first,
            each: (time - first).max(0.0) / (all.len() - 1).max(1) as f64,
        })
    }

    /// Gives its seconds and its bytes.
    fn encode(&self, settings: EncoderSettings, frames: Vec<u32>) -> Result<(f64, f64), ExportError> {
        self.watch.begin(ExportStage::Probing, frames.len() as u64);
        let (started, input) =
            (Instant::now(), Input { frames, ..self.encoder.input(self.footage, self.path, settings) });
        let draft = self.encoder.write(&input, settings, None, self.watch)?;
        let bytes = draft.path().metadata().map_err(WriteError::of(self.path))?.len();
        Ok((started.elapsed().as_secs_f64(), bytes as f64))
    }
}
