//! `flamereel render`

use std::collections::BTreeMap;
use std::time::Instant;

use super::encoding::{check_pipe, tell_reductions};
use super::estimate::EstimateArgs;
use super::export::{Export, Request, advised};
use super::progress::FrameProgress;
use super::{Failure, counted, print, say, warn};
use crate::export::{Estimate, ExportError, Job, Target};
use crate::output::{Container, TimeSpan};
use crate::render::{Backend, CardWarnings, Renderer};

/// In bytes. Chat and social sites refuse a larger one.
const LARGE_GIF: u64 = 10_000_000;

/// Render to an image, a sequence of images, an animated image or a video
#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    export: Export,
    #[command(flatten)]
    estimate: EstimateArgs,
    /// Choose the highest quality that finishes in about this long, such as 90s, 10m or 1h30m
    #[arg(long, value_name = "DURATION", conflicts_with = "quality")]
    max_time: Option<TimeSpan>,
    /// Print the seconds that each phase took, added up over the threads, as one JSON object
    #[arg(long, conflicts_with = "estimate")]
    timings: bool,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let (started, export) = (Instant::now(), &self.export);
        let request = export.request()?;
        let mut job = export.job(&request)?;
        export.warn(&request, &job)?;
        if !self.estimate.estimate {
            check_pipe(request.target.is_piped())?;
        }
        if self.timings && request.target.is_piped() {
            return Err(Failure::Usage(
                "--timings and `-o -` would both write to standard output".to_owned(),
            ));
        }
        export.device.choose_card()?;
        let mut renderer = export.device.backend.open(export.device.threads)?;
        // Only `gl` asks for a card. With `auto`, the CPU is as good an answer.
        let needs_card = export.is_strict() && export.device.backend == Backend::Gl;
        warn(CardWarnings::shared().take(), needs_card)?;
        if let Some(limit) = self.max_time {
            let quality = quality_within(&mut job, &mut *renderer, limit)?;
            job.set_quality(quality);
        }
        let progress = FrameProgress::stopped_by_interrupt().stopped_by_card_failure(needs_card);
        if self.estimate.estimate {
            let estimate = Estimate::of_job(&mut job, &mut *renderer, &progress)?;
            drop(progress);
            return self.estimate.print(&estimate, job.quality());
        }
        let strips = job.strips(&*renderer)?;
        job.back_up_inputs(&export.inputs())?.iter().for_each(|kept| say(kept));
        job.prepare().map_err(advised)?;
        announce(&request, &job, &*renderer, strips);

        let Request { target, choices, .. } = &request;
        let (timings, replaces) = (renderer.timings().clone(), target.bytes().is_some());
        let outcome = job.run(renderer, &progress);
        drop(progress);
        let hint = match &outcome {
            _ if matches!(target, Target::Image(..)) || target.is_piped() => "",
            Err(ExportError::OverSizeLimit(_)) => "",
            _ if export.overwrite => {
                "; the finished frames are kept, and the command resumes without --overwrite"
            }
            _ => "; the finished frames are kept, and the same command resumes",
        };
        tell_reductions(
            outcome.map_err(|error| Failure::Failed(format!("{error}{hint}")))?,
            choices.encoding,
        );
        let verb = if target.is_piped() {
            "wrote the frames to"
        } else if replaces {
            "replaced"
        } else {
            "wrote"
        };
        say(&format!("{verb} {} in {:.1} s", target.describe(), started.elapsed().as_secs_f64()));
        if target.bytes() > Some(LARGE_GIF)
            && target.container() == Some(Container::Gif)
            && choices.encoding.max_size.is_none()
        {
            say("many sites refuse so large a GIF; --max-size 8M makes it fit, and an .mp4 is far smaller");
        }
        if self.timings {
            print(&serde_json::to_string(&timings.seconds().collect::<BTreeMap<_, _>>())?)?;
        }
        Ok(())
    }
}

/// A render that was stopped goes on at the quality that it was given, or it could not resume.
fn quality_within(job: &mut Job, renderer: &mut dyn Renderer, limit: TimeSpan) -> Result<f64, Failure> {
    if let Some(quality) = job.earlier_quality() {
        say(&format!("keeping quality {quality}, which the frames that are there have"));
        return Ok(quality);
    }
    let estimate = Estimate::of_job(job, renderer, &FrameProgress::stopped_by_interrupt())?;
    let quality = estimate.quality_within(limit)?;
    say(&format!("quality {quality} should take about {limit}"));
    Ok(quality)
}

fn announce(Request { project, target, choices }: &Request, job: &Job, renderer: &dyn Renderer, strips: u32) {
    if let (Target::Image(..), None, count @ 2..) =
        (target, choices.frames, project.timeline.frames().count())
    {
        say(&format!(
            "taking frame {} of {count}; #### in the name would give them all",
            project.poster_frame()
        ));
    }
    let [done, missing] = job.tally();
    if done > 0 {
        let verb = if done == 1 { "is" } else { "are" };
        say(&format!("resuming after {} that {verb} there already", counted(done, "frame")));
    }
    if missing > 0 {
        let strips = if strips > 1 { format!(", in {strips} strips") } else { String::new() };
        say(&format!(
            "rendering {} of {} on {}{strips}",
            counted(missing, "frame"),
            job.size(),
            renderer.describe()
        ));
    }
}
