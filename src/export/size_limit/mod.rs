//! Makes a movie fit a limit on its size, by encoding the same frames with less and less.
//!
//! A sample of the frames shows roughly how much must go. Whole files are then made until one fits closely.

mod ladder;
mod search;

use std::fmt;
use std::path::Path;

use tempfile::NamedTempFile;

use self::ladder::Ladder;
use self::search::Search;
use super::encoder::{Encoder, EncoderSettings};
use super::error::ExportError;
use super::footage::Footage;
use super::input::Input;
use super::sound::Excerpt;
use super::watch::{ExportStage, Watch};
use crate::formats::WriteError;
use crate::output::{Container, FileSize};
use crate::timeline::FrameRate;

/// What was lowered to fit a size limit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reductions {
    asked: EncoderSettings,
    pub(super) kept: EncoderSettings,
    /// Of the frames that were asked for.
    rate: FrameRate,
}

/// Where to start looking, on the ladder with the right number of frames.
pub(super) struct Guess {
    ladder: Ladder,
    search: Search,
}

impl Guess {
    /// `bytes` tells the size that some settings would give.
    pub fn new(
        encoder: &Encoder,
        limit: u64,
        mut bytes: impl FnMut(EncoderSettings) -> Result<u64, ExportError>,
    ) -> Result<Self, ExportError> {
        let mut on = |ladder: Ladder, start: Search| {
            let search = start.run(ladder.length(), |step| bytes(ladder.at(step)))?;
            Ok::<_, ExportError>(Self { ladder, search })
        };
        let mut guess = on(Ladder::new(encoder), Search::new(limit))?;
        while let Some(thinner) = guess.ladder.thinner(guess.search.step) {
            // Half of the frames take half of the bytes.
            let other = on(thinner, guess.search.moved_by(-std::f64::consts::LN_2))?;
            if other.search.step == 0.0 {
                break;
            }
            guess = other;
        }
        Ok(guess)
    }

    pub fn settings(&self) -> EncoderSettings {
        self.ladder.at(self.search.step)
    }
}

/// Gives the draft that comes closest to `limit` bytes from below.
pub(super) fn encode(
    encoder: &Encoder,
    limit: u64,
    footage: &Footage,
    path: &Path,
    sound: Option<&Excerpt>,
    watch: &dyn Watch,
) -> Result<(NamedTempFile, Option<Reductions>), ExportError> {
    let write = |stage, input: &Input, settings, sound| {
        watch.begin(stage, input.frames.len() as u64);
        let draft = encoder.write(input, settings, sound, watch)?;
        let bytes = draft.path().metadata().map_err(WriteError::of(path))?.len();
        Ok::<_, ExportError>((draft, bytes))
    };
    let Guess { ladder, search } = Guess::new(encoder, limit, |settings| {
        let whole = encoder.input(footage, path, settings);
        let (count, seconds) = (whole.frames.len() as u64, whole.timing.seconds());
        let input = Input { frames: sample(encoder, &whole.frames).concat(), ..whole };
        let (_, bytes) = write(ExportStage::Fitting, &input, settings, None)?;
        Ok(bytes * count / input.frames.len() as u64
            + audio_bytes(settings, sound.map(|own| own.rate), seconds))
    })?;
    let (mut best, mut least) = (None, (u64::MAX, encoder.settings()));
    search.run(ladder.length(), |step| {
        let settings = ladder.at(step);
        let (draft, bytes) =
            write(ExportStage::Encoding, &encoder.input(footage, path, settings), settings, sound)?;
        if bytes <= limit && best.as_ref().is_none_or(|(own, _)| step < *own) {
            best = Some((step, draft));
        }
        if bytes < least.0 {
            least = (bytes, settings);
        }
        Ok::<_, ExportError>(bytes)
    })?;
    match best {
        Some((step, draft)) => Ok((draft, Reductions::of(encoder, ladder.at(step)))),
        None => Err(ExportError::OverSizeLimit(too_large(encoder, path, limit, least.0, least.1))),
    }
}

/// Says that even these settings, which are the lowest, give so many bytes.
pub(super) fn too_large(
    encoder: &Encoder,
    path: &Path,
    limit: u64,
    bytes: u64,
    settings: EncoderSettings,
) -> String {
    let with =
        Reductions::of(encoder, settings).map(|reductions| format!(" with {reductions}")).unwrap_or_default();
    let is_compact = matches!(encoder.container, Container::Mp4 | Container::Webm | Container::Avif);
    format!(
        "{} cannot fit in {}: it takes {} even{with}; allow more, or export fewer frames{}",
        path.display(),
        FileSize(limit),
        FileSize(bytes),
        if is_compact { "" } else { " or an .mp4" }
    )
}

/// Runs of frames from all along, which are long enough to show how well one follows from another.
pub(super) fn sample(encoder: &Encoder, frames: &[u32]) -> Vec<Vec<u32>> {
    let run = match encoder.codec() {
        Some(codec) if codec.predicts_frames() => 10,
        _ if encoder.container == Container::Gif => 3,
        _ => 1,
    };
    let count = (frames.len() / 8).clamp(12, 150).div_ceil(run);
    if 2 * count * run > frames.len() {
        return vec![frames.to_vec()];
    }
    (0..count)
        .map(|index| frames[(2 * index + 1) * frames.len() / (2 * count) - run / 2..][..run].to_vec())
        .collect()
}

/// Those of a sound with so many samples a second, if there is one.
pub(super) fn audio_bytes(settings: EncoderSettings, rate: Option<u32>, seconds: f64) -> u64 {
    let per_second = match settings.audio_bitrate {
        // Two sides of 24 bits.
        0 => 6 * rate.unwrap_or(0),
        kilobits => 125 * kilobits,
    };
    (f64::from(per_second) * seconds) as u64
}

impl Reductions {
    pub(super) fn of(encoder: &Encoder, kept: EncoderSettings) -> Option<Self> {
        let asked = encoder.settings();
        (kept != asked).then(|| Self { asked, kept, rate: encoder.timing().kept_rate() })
    }
}

/// Such as "file quality 70 instead of 100, 480x270 pixels instead of 640x360".
impl fmt::Display for Reductions {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { asked, kept, rate } = *self;
        let fps = |thinning| (100.0 * rate.every(thinning).fps()).round() / 100.0;
        let parts = [
            (
                kept.quality != asked.quality,
                format!("file quality {} instead of {}", kept.quality, asked.quality),
            ),
            (kept.size != asked.size, format!("{} pixels instead of {}", kept.size, asked.size)),
            (kept.thinning > 1, format!("{} frames a second instead of {}", fps(kept.thinning), fps(1))),
            (
                kept.audio_bitrate != asked.audio_bitrate,
                format!("sound at {} kbit/s instead of {}", kept.audio_bitrate, asked.audio_bitrate),
            ),
        ];
        let changed: Vec<String> =
            parts.into_iter().filter_map(|(differs, text)| differs.then_some(text)).collect();
        out.write_str(&changed.join(", "))
    }
}
