//! The arguments that `render` and `farm` share.

use std::path::PathBuf;

use clap::builder::{PathBufValueParser, TypedValueParser};

use super::device::Device;
use super::encoding::EncodingArgs;
use super::input::Input;
use super::{ArgumentError, Failure, choice, preset, say, warn};
use crate::export::{ExportError, Job, Options, Target, usual_budget};
use crate::formats::PaletteFile;
use crate::output::{Choices, FrameRange};
use crate::scene::{Fit, Genome, ProjectionKind, Size};
use crate::timeline::{FrameRate, Project};

#[derive(clap::Args)]
pub(super) struct Export {
    /// x.png, x.jpg, x.bmp or x.exr for one frame; dir/####.png for a sequence; x.gif, x.webp, x.apng or x.avif;
    /// x.mp4, x.mov, x.webm or x.y4m; or - for Y4M on standard output
    #[arg(short, long, value_name = "OUT", allow_hyphen_values = true, required_unless_present = "preset", value_parser = PathBufValueParser::new().try_map(Target::new))]
    output: Option<Target>,
    /// Use one of the project's export presets. Other options override its choices. Without -o, the file is named
    /// PROJECT-NAME
    #[arg(long, value_name = "NAME")]
    preset: Option<String>,
    /// The frames to render: N, A-B or A-B:STEP, counting from 0 and including both ends [default: all, or for one
    /// image the project's poster frame]
    #[arg(long, value_name = "RANGE")]
    frames: Option<FrameRange>,
    /// The size in pixels, such as 1280x720 [default: the project's]
    #[arg(long, value_name = "WxH", value_parser = size)]
    size: Option<Size>,
    /// How to frame the picture if --size has another shape: keep its width, keep its height, fit all of it inside,
    /// or crop it to fill the frame [default: width]
    #[arg(long, value_name = "HOW", value_parser = choice::<Fit>())]
    fit: Option<Fit>,
    /// fisheye is for a dome, and equirectangular for 360° video [default: the project's]
    #[arg(long, value_name = "KIND", value_parser = choice::<ProjectionKind>())]
    projection: Option<ProjectionKind>,
    /// Samples for each pixel. More gives less grain, and takes longer [default: the project's]
    #[arg(long, value_name = "SAMPLES", value_parser = quality)]
    quality: Option<f64>,
    /// Remove the grain from every flame [default: as set in the project]
    #[arg(long, overrides_with = "no_denoise")]
    denoise: bool,
    /// Leave the grain in, even where the project asks for denoising
    #[arg(long)]
    no_denoise: bool,
    /// Another seed gives another pattern of grain [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    #[command(flatten)]
    pub device: Device,
    /// Leave out the background, and write an alpha channel
    #[arg(long)]
    transparent: bool,
    /// Replace every key's palette with one from a .ugr, .gradient, .map, .ggr or .gpl file, or with the middle
    /// row of an image
    #[arg(long, value_name = "FILE")]
    palette: Option<PathBuf>,
    #[command(flatten)]
    encoding: EncodingArgs,
    /// Play the same frames faster or slower, at a frame rate such as 25 or 24000/1001
    #[arg(long, value_name = "RATE", value_parser = fps)]
    fps: Option<f64>,
    /// The most memory to use for a frame, such as 512M or 2G, where 1G is 1024M. A frame that needs more is
    /// rendered in strips [default: half of the computer's memory]
    #[arg(long, value_name = "BYTES", value_parser = memory)]
    pub memory: Option<u64>,
    /// Render every frame again, instead of resuming from the frames that are there
    #[arg(long)]
    pub overwrite: bool,
    #[command(flatten)]
    input: Input,
}

/// What the arguments ask for, once the project is read.
pub(super) struct Request {
    pub project: Project,
    pub target: Target,
    pub choices: Choices,
}

pub(super) fn size(text: &str) -> Result<Size, ArgumentError> {
    let [width, height] =
        Choices::sides(text).ok_or(ArgumentError::Expected("a width and a height, such as 1280x720"))?;
    Size::new(width, height).map_err(|complaint| ArgumentError::Value("size", complaint))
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
    pub fn is_strict(&self) -> bool {
        self.input.strict
    }

    pub fn request(&self) -> Result<Request, Failure> {
        let Self { frames, fps, size, fit, projection, quality, seed, transparent, .. } = *self;
        let denoise = (self.denoise || self.no_denoise).then_some(self.denoise);
        let (depth, encoding) = (self.encoding.depth, self.encoding.encoding());
        let choices = Choices {
            frames,
            fps,
            size,
            fit,
            projection,
            quality,
            denoise,
            seed,
            transparent,
            depth,
            encoding,
        };
        let (project, output) = (self.project()?, self.output.as_ref().map(Target::path));
        let (path, choices) =
            preset::resolve(self.preset.as_deref(), &project.presets, &self.input.file, output, choices)?;
        Ok(Request { project, target: Target::new(path)?, choices })
    }

    fn project(&self) -> Result<Project, Failure> {
        let mut project = self.input.open()?;
        if let Some(path) = &self.palette {
            let PaletteFile { palettes, warnings } = PaletteFile::open(path)?;
            warn(warnings.iter().map(|warning| warning.in_file(path)), self.input.strict)?;
            if let [(name, _), _, ..] = &palettes[..] {
                say(&format!("{} has {} palettes; taking the first, {name}", path.display(), palettes.len()));
            }
            project.set_palette(&palettes[0].1);
        }
        Ok(project)
    }

    pub fn job<'a>(&self, request: &'a Request) -> Result<Job<'a>, Failure> {
        let options = Options { memory: self.memory.unwrap_or_else(usual_budget), overwrite: self.overwrite };
        Job::new(&request.project, &request.target, self.frame_range(request)?, request.choices, options)
            .map_err(advised)
    }

    /// Gives a job's warnings, and says if the size cuts off a part of the picture unasked.
    pub fn warn(&self, Request { project, choices, .. }: &Request, job: &Job) -> Result<(), Failure> {
        warn(job.caution.clone(), false)?;
        warn(job.warnings.clone(), self.input.strict)?;
        let (own, size) = (project.canvas.size, choices.size.unwrap_or(project.canvas.size));
        let alike = own.scaled(f64::from(size.width) / f64::from(own.width));
        let is_flat = choices.projection.unwrap_or(project.canvas.projection.kind) == ProjectionKind::Flat;
        if is_flat && choices.fit.is_none() && f64::from(size.height) < 0.95 * f64::from(alike.height) {
            let remedy = format!("{alike} would show all of it, and so would --fit inside");
            say(&format!("the project is {own}, so {size} cuts off its top and bottom; {remedy}"));
        }
        Ok(())
    }

    /// The files that the pictures are made from.
    pub fn inputs(&self) -> Vec<&PathBuf> {
        [&self.input.file].into_iter().chain(&self.palette).collect()
    }

    fn frame_range(&self, Request { project, target, choices }: &Request) -> Result<FrameRange, Failure> {
        let ((first, last), poster) = (project.timeline.frames().into_inner(), project.poster_frame());
        let one_image = matches!(target, Target::Image(..));
        let frames = choices.frames.unwrap_or(match one_image {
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
        ExportError::WrongCodec(error) => Failure::Usage(error.to_string()),
        error => error.into(),
    }
}
