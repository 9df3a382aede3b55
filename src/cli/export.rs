//! The arguments that `render` and `farm` share.

use std::path::PathBuf;

use clap::builder::{PathBufValueParser, TypedValueParser};

use super::device::Device;
use super::input::Input;
use super::{ArgumentError, Failure, choice, say, warn};
use crate::export::{Depth, ExportError, FrameRange, Job, Options, Target, usual_budget};
use crate::formats::PaletteFile;
use crate::render::Settings;
use crate::scene::{Genome, Size};
use crate::timeline::{FrameRate, Project};

#[derive(clap::Args)]
pub(super) struct Export {
    /// x.png, x.bmp or x.exr for one frame; dir/####.png for a sequence; x.gif; or x.mp4, x.mov or x.webm
    #[arg(short, long, value_name = "OUT", allow_hyphen_values = true, value_parser = PathBufValueParser::new().try_map(Target::new))]
    pub output: Target,
    /// N, A-B or A-B:STEP, counting from 0 and including both ends [default: all, or for one image the project's poster]
    #[arg(long, value_name = "RANGE")]
    pub frames: Option<FrameRange>,
    /// Another size in pixels, showing the same width of the plane
    #[arg(long, value_name = "WxH", value_parser = size)]
    size: Option<Size>,
    /// Samples for each pixel
    #[arg(long, value_name = "Q", value_parser = quality)]
    quality: Option<f64>,
    /// Take the grain out of every flame [default: as the project has it]
    #[arg(long, overrides_with = "no_denoise")]
    denoise: bool,
    /// Leave the grain in
    #[arg(long)]
    no_denoise: bool,
    /// Chooses the random numbers, and so the grain
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    pub device: Device,
    /// Leave out the background, and write an alpha channel
    #[arg(long)]
    transparent: bool,
    /// Colour every key from a .ugr, .gradient, .map, .ggr or .gpl file, or from the middle line of an image
    #[arg(long, value_name = "FILE")]
    palette: Option<PathBuf>,
    /// Bits a channel, for PNG
    #[arg(long, value_name = "BITS", default_value = "8", value_parser = choice::<Depth>())]
    depth: Depth,
    /// Play the same frames at another rate, such as 25 or 24000/1001
    #[arg(long, value_name = "RATE", value_parser = fps)]
    fps: Option<f64>,
    /// The most for a frame's buffers, such as 2G. A larger frame is rendered in strips [default: half the machine's]
    #[arg(long, value_name = "SIZE", value_parser = memory)]
    pub memory: Option<u64>,
    /// Start afresh, instead of resuming from the frames that are there
    #[arg(long)]
    pub overwrite: bool,
    #[command(flatten)]
    input: Input,
}

pub(super) fn size(text: &str) -> Result<Size, ArgumentError> {
    match text.split_once(['x', 'X', '×']).map(|(width, height)| (width.parse(), height.parse())) {
        Some((Ok(width), Ok(height))) => {
            Size::new(width, height).map_err(|complaint| ArgumentError::Value("size", complaint))
        }
        _ => Err(ArgumentError::Expected("a width and a height, such as 1280x720")),
    }
}

fn quality(text: &str) -> Result<f64, ArgumentError> {
    super::number("quality", text, Genome::QUALITY)
}

pub(super) fn fps(text: &str) -> Result<f64, ArgumentError> {
    FrameRate::parse(text).map_err(|complaint| ArgumentError::Value("rate", complaint))
}

/// K, M and G are powers of 1024, as they are to Slurm.
pub(super) fn memory(text: &str) -> Result<u64, ArgumentError> {
    let bytes = parse_size::Config::new().with_binary().parse_size(text);
    bytes.ok().filter(|&bytes| bytes > 0).ok_or(ArgumentError::Expected("a size such as 512M or 2G"))
}

impl Export {
    pub fn project(&self) -> Result<Project, Failure> {
        let mut project = self.input.open()?;
        if let Some(path) = &self.palette {
            let PaletteFile { palettes, warnings } = PaletteFile::open(path)?;
            warn(warnings.iter().map(|warning| warning.in_file(path)), self.input.strict)?;
            if let [(name, _), _, ..] = &palettes[..] {
                say(&format!("{} has {} palettes; taking the first, {name}", path.display(), palettes.len()));
            }
            project.set_palette(&palettes[0].1);
        }
        if self.fps.is_some_and(|fps| FrameRate::of(fps) != FrameRate::of(project.fps))
            && project.audio.is_some()
        {
            let drift = "--fps plays the keys at another speed but not the sound, so they leave its beat";
            warn([drift.to_owned()], false)?;
        }
        project.play_at(self.fps.unwrap_or(project.fps))?;
        Ok(project)
    }

    /// Warns of what cannot be honoured.
    pub fn job<'a>(&'a self, project: &'a Project) -> Result<Job<'a>, Failure> {
        let Self { size, quality, seed, transparent, depth, overwrite, .. } = *self;
        let denoise = (self.denoise || self.no_denoise).then_some(self.denoise);
        let settings = Settings { size, quality, denoise, seed, transparent, ..Settings::default() };
        let options =
            Options { settings, depth, memory: self.memory.unwrap_or_else(usual_budget), overwrite };
        let job = Job::new(project, &self.output, self.frame_range(project)?, options)?;
        warn(job.warnings.clone(), self.input.strict)?;
        let (own, size) = (project.canvas.size, job.size());
        let alike = own.scaled(f64::from(size.width) / f64::from(own.width));
        if f64::from(size.height) < 0.95 * f64::from(alike.height) {
            say(&format!(
                "the project is {own}, so {size} cuts off its top and bottom; {alike} would show all of it"
            ));
        }
        Ok(job)
    }

    /// The files that the pictures are made from.
    pub fn inputs(&self) -> Vec<&PathBuf> {
        [&self.input.file].into_iter().chain(&self.palette).collect()
    }

    fn frame_range(&self, project: &Project) -> Result<FrameRange, Failure> {
        let ((first, last), poster) = (project.timeline.frames().into_inner(), project.poster_frame());
        let one_image = matches!(self.output, Target::Image(..));
        let frames = self.frames.unwrap_or(match one_image {
            true => FrameRange { first: poster, last: poster, step: 1 },
            false => FrameRange { first, last, step: 1 },
        });
        if one_image && frames.count() > 1 {
            let advice = "one image takes one frame; put #### in its name for a sequence";
            return Err(Failure::Usage(format!("--frames asks for {} frames, but {advice}", frames.count())));
        }
        // The frame after the last is the closing key, or a loop's first frame again.
        if frames.last > last + 1 {
            let file = self.input.file.display();
            return Err(Failure::Failed(format!(
                "there is no frame {}: {file} has frames {first} to {last}",
                frames.last
            )));
        }
        Ok(frames)
    }
}

/// Adds what the command line can do about it.
pub(super) fn advised(error: ExportError) -> Failure {
    match error {
        ExportError::OtherRender { .. } => {
            Failure::Failed(format!("{error}; choose another output, or replace them with --overwrite"))
        }
        error => error.into(),
    }
}
