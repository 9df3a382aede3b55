//! `flamereel encode`

use std::path::PathBuf;

use clap::builder::{PathBufValueParser, TypedValueParser};

use super::export::{fps, memory};
use super::progress::FrameProgress;
use super::{Failure, counted, say, warn};
use crate::export::{Footage, FrameRange, Movie, usual_budget};
use crate::formats::make_way;

/// Make a GIF or a video of frames that are rendered already
#[derive(clap::Args)]
pub(super) struct Args {
    /// A folder with one sequence of images in it, or a pattern such as dir/####.png
    #[arg(value_name = "DIR")]
    place: PathBuf,
    /// x.gif, x.mp4, x.mov or x.webm
    #[arg(short, long, value_name = "OUT", allow_hyphen_values = true, required_unless_present = "check", value_parser = PathBufValueParser::new().try_map(Movie::new))]
    output: Option<Movie>,
    /// Only check that no frame is missing
    #[arg(long, conflicts_with = "output")]
    check: bool,
    /// N, A-B or A-B:STEP, all of which must be there [default: from the first that is there to the last]
    #[arg(long, value_name = "RANGE")]
    frames: Option<FrameRange>,
    /// Files a second, such as 25 or 24000/1001 [default: the speed that they were rendered for, or else 30]
    #[arg(long, value_name = "RATE", value_parser = fps)]
    fps: Option<f64>,
    /// The most for a frame's buffers, such as 2G [default: half the machine's]
    #[arg(long, value_name = "SIZE", value_parser = memory)]
    memory: Option<u64>,
    /// Fail on anything that cannot be honoured, instead of warning
    #[arg(long)]
    strict: bool,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let footage = Footage::find(&self.place, self.frames, self.fps)?;
        warn(footage.warnings.clone(), self.strict)?;
        let Some(movie) = self.output else {
            footage.check(footage.frames)?;
            say(&format!("all of the frames {} are there", footage.frames));
            return Ok(());
        };
        let frames = movie.frames_kept(footage.frames, footage.rate);
        footage.check(frames)?;
        warn(
            movie.check(
                footage.size,
                footage.rate,
                footage.transparent,
                footage.has_sound(),
                self.memory.unwrap_or_else(usual_budget),
            )?,
            self.strict,
        )?;
        make_way(&movie.path)?;
        movie.encode(&footage, &FrameProgress::stopped_by_interrupt())?;
        say(&format!("wrote {} to {}", counted(frames.count(), "frame"), movie.path.display()));
        Ok(())
    }
}
