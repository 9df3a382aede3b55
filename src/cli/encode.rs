//! `flamereel encode`

use std::path::PathBuf;

use clap::builder::{PathBufValueParser, TypedValueParser};

use super::encoding::{EncodingArgs, check_pipe, tell_reductions};
use super::estimate::EstimateArgs;
use super::export::{advised, fps, memory, size};
use super::progress::FrameProgress;
use super::{Failure, choice, counted, preset, say, warn};
use crate::export::{Encoder, Estimate, Footage, Movie, MovieSpec, Target, usual_budget};
use crate::formats::{folder_of, make_way};
use crate::output::{Choices, Container, Depth, FrameRange};
use crate::scene::{Fit, Size};

const DEPTH_HELP: &str = "Bits for each colour channel of Y4M, where 16 gives 10 bits [default: 8]";

/// Make an animated image or a video from frames that are already rendered
#[derive(clap::Args)]
#[command(mut_arg("depth", |depth| depth.help(DEPTH_HELP)))]
pub(super) struct Args {
    /// A folder with one sequence of images in it, or a pattern such as dir/####.png
    #[arg(value_name = "DIR")]
    place: PathBuf,
    /// x.gif, x.webp, x.apng or x.avif; x.mp4, x.mov, x.webm or x.y4m; or - for Y4M on standard output
    #[arg(short, long, value_name = "OUT", allow_hyphen_values = true, required_unless_present_any = ["check", "preset"], value_parser = PathBufValueParser::new().try_map(Movie::new))]
    output: Option<Movie>,
    /// Use an export preset of the project that the frames were rendered from. Its choices for rendering do not apply
    #[arg(long, value_name = "NAME")]
    preset: Option<String>,
    /// Only check that no frame is missing
    #[arg(long, conflicts_with_all = ["output", "preset", "estimate"])]
    check: bool,
    /// The frames to use: N, A-B or A-B:STEP. None of them may be missing [default: from the first file to the last]
    #[arg(long, value_name = "RANGE")]
    frames: Option<FrameRange>,
    /// Frames a second, such as 25 or 24000/1001 [default: the rate that they were rendered for, or else 30]
    #[arg(long, value_name = "RATE", value_parser = fps)]
    fps: Option<f64>,
    /// Scale the frames to this size in pixels, such as 1280x720
    #[arg(long, value_name = "WxH", value_parser = size)]
    size: Option<Size>,
    /// How to scale the frames if --size has another shape. Any space around them is black or transparent [default: width]
    #[arg(long, value_name = "HOW", value_parser = choice::<Fit>())]
    fit: Option<Fit>,
    #[command(flatten)]
    encoding: EncodingArgs,
    #[command(flatten)]
    estimate: EstimateArgs,
    /// The most memory to use for a frame, such as 512M or 2G, where 1G is 1024M [default: half of the computer's
    /// memory]
    #[arg(long, value_name = "BYTES", value_parser = memory)]
    memory: Option<u64>,
    /// Stop with an error, instead of a warning, if anything would be left out or changed
    #[arg(long)]
    strict: bool,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let (depth, encoding) = (self.encoding.depth, self.encoding.encoding());
        let given = Choices {
            frames: self.frames,
            size: self.size,
            fit: self.fit,
            depth,
            encoding,
            ..Choices::default()
        };
        let presets = if self.preset.is_some() { Footage::presets(&self.place)? } else { Vec::new() };
        let folder = if self.place.is_dir() { &self.place } else { folder_of(&self.place) };
        let output = self.output.as_ref().map(|movie| movie.path.as_path());
        let (path, choices) = preset::resolve(self.preset.as_deref(), &presets, folder, output, given)?;
        // A preset's rate is the project's, as for `render`, and the flag's is that of the files that are taken.
        let step = f64::from(choices.frames.map_or(1, |frames| frames.step));
        let footage =
            Footage::find(&self.place, choices.frames, self.fps.or(choices.fps.map(|fps| fps / step)))?;
        warn(footage.warnings.clone(), self.strict)?;
        if self.check {
            footage.check(footage.frames)?;
            say(&format!("all of the frames {} are there", footage.frames));
            return Ok(());
        }
        if choices.quality.is_some()
            || choices.projection.is_some()
            || choices.denoise.is_some()
            || choices.seed.is_some()
            || choices.transparent && !footage.transparent
        {
            warn(
                ["the preset also says how to render, but the frames are taken as they are".to_owned()],
                self.strict,
            )?;
        }
        let (movie, encoding, memory) =
            (Movie::new(path)?, choices.encoding, self.memory.unwrap_or_else(usual_budget));
        let spec = MovieSpec {
            size: choices.size.unwrap_or(footage.size),
            fit: choices.fit.unwrap_or_default(),
            depth: choices.depth.unwrap_or_default(),
            ..footage.spec()
        };
        let encoder = Encoder::new(movie.container, encoding, spec, memory).map_err(advised)?;
        Encoder::check_memory(footage.size, memory)?;
        footage.check(encoder.frames())?;
        warn(encoder.warnings.clone(), self.strict)?;
        if spec.depth != Depth::default() && movie.container != Container::Y4m {
            warn(
                ["only Y4M has a choice of depths here, so this format's own is used".to_owned()],
                self.strict,
            )?;
        }
        let progress = FrameProgress::stopped_by_interrupt();
        if self.estimate.estimate {
            let estimate = Estimate::of_encoding(&encoder, &movie, &footage, &progress)?;
            drop(progress);
            return self.estimate.print(&estimate, None);
        }
        let target = Target::Movie(movie.clone());
        check_pipe(movie.is_piped())?;
        if !movie.is_piped() {
            make_way(&movie.path)?;
        }
        let reductions = encoder.encode(&movie, &footage, &progress)?;
        drop(progress);
        tell_reductions(reductions, encoding);
        say(&format!(
            "wrote {} to {}",
            counted(encoder.frames_written(reductions), "frame"),
            target.describe()
        ));
        Ok(())
    }
}
