//! `flamereel render`

use std::time::Instant;

use clap::builder::{PathBufValueParser, TypedValueParser};

use super::input::Input;
use super::progress::FrameProgress;
use super::{Failure, choice, say, warn};
use crate::export::{FrameRange, Job, Target};
use crate::render::{Backend, Settings};
use crate::scene::{Genome, Size};
use crate::timeline::Timeline;

/// Render to an image, a sequence of images or a GIF
#[derive(clap::Args)]
pub(super) struct Args {
    /// x.png or x.bmp for one frame, dir/####.png for a sequence, or x.gif
    #[arg(short, long, value_name = "OUT", value_parser = PathBufValueParser::new().try_map(Target::new))]
    output: Target,
    /// N, A-B or A-B:STEP, counting from 0 and including both ends [default: all, or the first for one image]
    #[arg(long, value_name = "RANGE")]
    frames: Option<FrameRange>,
    /// Another size in pixels, showing the same width of the plane
    #[arg(long, value_name = "WxH", value_parser = size)]
    size: Option<Size>,
    /// Samples for each pixel
    #[arg(long, value_name = "Q", value_parser = quality)]
    quality: Option<f64>,
    /// Chooses the random numbers, and so the grain
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// auto takes a graphics card that passes a self-test, or else the CPU
    #[arg(long, default_value = "auto", value_parser = choice::<Backend>())]
    backend: Backend,
    /// Threads of the CPU back end [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Leave out the background, and write an alpha channel
    #[arg(long)]
    transparent: bool,
    #[command(flatten)]
    input: Input,
}

pub(super) fn size(text: &str) -> Result<Size, String> {
    match text.split_once(['x', 'X', '×']).map(|(width, height)| (width.parse(), height.parse())) {
        Some((Ok(width), Ok(height))) => {
            Size::new(width, height).map_err(|complaint| format!("the size {complaint}"))
        }
        _ => Err("expected a width and a height, such as 1280x720".into()),
    }
}

fn quality(text: &str) -> Result<f64, String> {
    super::number("quality", text, Genome::QUALITY)
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let started = Instant::now();
        let project = self.input.open()?;
        let settings = Settings {
            size: self.size,
            quality: self.quality,
            seed: self.seed,
            transparent: self.transparent,
            ..Settings::default()
        };
        let job = Job::new(&project, &self.output, self.frame_range(&project.timeline)?, settings);
        warn(job.warnings.clone(), self.input.strict)?;
        let mut renderer = self.backend.open(self.threads.map(usize::from), &job.first_exposure()?)?;
        job.prepare()?;

        let (count, size) = (job.frame_count(), self.size.unwrap_or(project.canvas.size));
        say(&format!(
            "rendering {count} frame{} of {size} on {}",
            if count == 1 { "" } else { "s" },
            renderer.describe()
        ));
        let progress = FrameProgress::new(count);
        let bar = &progress.bar;
        job.run(&mut *renderer, &|share| bar.advance(share), &|done| progress.finished(done))?;
        drop(progress);
        say(&format!("wrote {} in {:.1} s", self.output.path().display(), started.elapsed().as_secs_f64()));
        Ok(())
    }

    fn frame_range(&self, timeline: &Timeline) -> Result<FrameRange, Failure> {
        let (first, last) = timeline.frames().into_inner();
        let one_image = matches!(self.output, Target::Image(..));
        let frames =
            self.frames.unwrap_or(FrameRange { first, last: if one_image { first } else { last }, step: 1 });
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
