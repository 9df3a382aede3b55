//! Tells what an export will take before it starts, from a few probe frames that go the whole way to a file.

mod encoding;
mod rendering;

use std::time::Duration;

use super::encoder::Encoder;
use super::error::ExportError;
use super::footage::Footage;
use super::job::Job;
use super::movie::Movie;
use super::sequence::Sequence;
use super::size_limit::{self, Reductions};
use super::target::Target;
use super::watch::{ExportStage, Watch};
use crate::formats::WriteError;
use crate::output::{FileSize, TimeSpan};
use crate::render::Renderer;
use crate::scene::Genome;

/// What the program takes before it has any frame.
const PROGRAM_BYTES: u64 = 25 << 20;

#[derive(Clone, Debug, Default)]
pub(crate) struct Estimate {
    /// Those that are still to be rendered.
    pub frames: u64,
    pub rendering: Duration,
    pub encoding: Duration,
    /// The most bytes at once, with ffmpeg's.
    pub memory: u64,
    /// Those of the file, or of all the images.
    pub bytes: u64,
    /// Those of the frames that wait on disk for a movie.
    pub temporary_bytes: u64,
    /// Whether the probes had far fewer samples than the frames will, and so another grain.
    has_rough_size: bool,
    /// What it will give up for a size limit.
    pub reductions: Option<Reductions>,
    /// Why it will not fit that limit.
    pub misfit: Option<String>,
    /// The seconds of rendering that do not go with the quality, and those for each unit of it.
    fixed_seconds: f64,
    seconds_per_quality: f64,
}

#[derive(Debug, thiserror::Error)]
#[error("{limit} is too little: even quality 1 takes about {least}; a smaller size is faster")]
pub(crate) struct TooLittleTime {
    limit: TimeSpan,
    least: TimeSpan,
}

impl Estimate {
    /// It leaves no files. The job comes to know of the frames that are there already.
    pub fn of_job(
        job: &mut Job,
        renderer: &mut dyn Renderer,
        watch: &dyn Watch,
    ) -> Result<Self, ExportError> {
        if let Some(sequence) = job.target.sequence() {
            // Frames of another render save no time.
            let _ = job.survey(&sequence);
        }
        let folder = scratch_folder()?;
        let ending = job.target.image_kind().and(job.target.path().extension()).unwrap_or("png".as_ref());
        let sequence = Sequence::of_pattern(&folder.path().join("#").with_extension(ending));
        let sequence = sequence.expect("it has a number and an image's ending");
        watch.begin(ExportStage::Probing, rendering::MOST_PROBES);
        let probes = rendering::Probes::render(job, renderer, &sequence, watch)?;
        let runs = probes.runs();
        let sizes = Vec::from_iter(
            runs.iter().map(|run| sequence.file(run[0]).metadata().map_or(0, |about| about.len())),
        );
        let nearest = |frame: u32| (0..runs.len()).min_by_key(|&index| runs[index][0].abs_diff(frame));
        let bytes: u64 = job.frames.iter().filter_map(nearest).map(|index| sizes[index]).sum();
        let rendering = Self { bytes, ..probes.estimate(job)? };
        // The probes lean toward the costly frames, which may be larger or smaller than most.
        let typical = bytes as f64 / job.frames.count() as f64 * sizes.len() as f64
            / sizes.iter().sum::<u64>().max(1) as f64;
        let (Some(encoder), Target::Movie(movie)) = (&job.encoder, job.target) else { return Ok(rendering) };
        let encoding =
            encoding::estimate(encoder, movie, &job.footage(sequence), &runs, typical, folder.path(), watch)?;
        Ok(Self {
            // Frames for a pipe are converted where others are saved.
            encoding: if movie.is_piped() { Duration::ZERO } else { encoding.encoding },
            temporary_bytes: if movie.is_piped() { 0 } else { rendering.bytes },
            memory: rendering.memory.max(encoding.memory),
            bytes: encoding.bytes,
            reductions: encoding.reductions,
            misfit: encoding.misfit,
            ..rendering
        })
    }

    /// For frames that are rendered already.
    pub fn of_encoding(
        encoder: &Encoder,
        movie: &Movie,
        footage: &Footage,
        watch: &dyn Watch,
    ) -> Result<Self, ExportError> {
        let runs = size_limit::sample(encoder, &Vec::from_iter(encoder.frames().iter()));
        encoding::estimate(encoder, movie, footage, &runs, 1.0, scratch_folder()?.path(), watch)
    }

    pub fn time(&self) -> Duration {
        self.rendering + self.encoding
    }

    /// The highest quality, to two figures, at which all of it takes no longer.
    pub fn quality_within(&self, limit: TimeSpan) -> Result<f64, TooLittleTime> {
        let fixed = self.encoding.as_secs_f64() + self.fixed_seconds;
        let quality =
            ((limit.0.as_secs_f64() - fixed) / self.seconds_per_quality.max(1e-9)).min(Genome::QUALITY.1);
        if quality < 1.0 {
            return Err(TooLittleTime { limit, least: TimeSpan(seconds(fixed + self.seconds_per_quality)) });
        }
        let unit = 10_f64.powi(quality.max(10.0).log10() as i32 - 1);
        Ok((quality / unit).floor() * unit)
    }

    pub fn time_text(&self) -> String {
        let whole = format!("about {}", TimeSpan(self.time()));
        let is_split = !self.rendering.is_zero() && self.encoding > self.rendering / 10;
        if is_split { format!("{whole}, of which {} to encode", TimeSpan(self.encoding)) } else { whole }
    }

    pub fn memory_text(&self) -> String {
        let whole = format!("about {}", rough(self.memory));
        match self.temporary_bytes {
            0 => whole,
            bytes => format!("{whole}, and {} of disk for the frames", rough(bytes)),
        }
    }

    pub fn size_text(&self) -> String {
        let is_rough = self.has_rough_size && self.reductions.is_none();
        format!("{} {}", if is_rough { "very roughly" } else { "about" }, rough(self.bytes))
    }

    /// What a size limit will do.
    pub fn limit_text(&self) -> Option<String> {
        let misfit = self.misfit.as_ref().map(|misfit| format!("{misfit}."));
        misfit.or(self.reductions.map(|reductions| format!("To fit, it is likely to have {reductions}.")))
    }
}

/// To two figures.
fn rough(bytes: u64) -> FileSize {
    let unit = 10_u64.pow(bytes.max(10).ilog10() - 1);
    FileSize((bytes + unit / 2) / unit * unit)
}

fn seconds(seconds: f64) -> Duration {
    Duration::try_from_secs_f64(seconds.clamp(0.0, 1e15)).unwrap_or_default()
}

fn scratch_folder() -> Result<tempfile::TempDir, WriteError> {
    tempfile::Builder::new().prefix("flamereel-").tempdir().map_err(WriteError::of(&std::env::temp_dir()))
}
