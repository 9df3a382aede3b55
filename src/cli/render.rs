//! `flamereel render`

use std::collections::BTreeMap;
use std::time::Instant;

use super::export::{Export, advised};
use super::progress::FrameProgress;
use super::{Failure, counted, print, say};
use crate::export::Target;

/// In bytes. Few sites take a larger one.
const LARGE_GIF: u64 = 25_000_000;

/// Render to an image, a sequence of images, a GIF or a video
#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    export: Export,
    /// Print the seconds that each phase took, added up over the threads, as one JSON object
    #[arg(long)]
    timings: bool,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let (started, Self { export, timings: prints_timings }) = (Instant::now(), self);
        let project = export.project()?;
        let mut job = export.job(&project)?;
        let renderer = export.device.backend.open(export.device.threads)?;
        let strips = job.strips(&*renderer)?;
        let progress = FrameProgress::stopped_by_interrupt();
        job.back_up_inputs(&export.inputs())?.iter().for_each(|kept| say(kept));
        job.prepare().map_err(advised)?;

        if let (Target::Image(..), None, count @ 2..) =
            (&export.output, export.frames, project.timeline.frames().count())
        {
            say(&format!(
                "taking frame {} of {count}; #### in the name would give them all",
                project.poster_frame()
            ));
        }
        let [done, missing] = job.tally();
        if done > 0 {
            say(&format!(
                "resuming after {} that {} there already",
                counted(done, "frame"),
                if done == 1 { "is" } else { "are" }
            ));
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
        let (timings, replaces) = (renderer.timings().clone(), export.output.path().is_file());
        let outcome = job.run(renderer, &progress);
        drop(progress);
        let hint = match export.output {
            Target::Image(..) => "",
            _ if export.overwrite => {
                "; the finished frames are kept, and the command resumes without --overwrite"
            }
            _ => "; the finished frames are kept, and the same command resumes",
        };
        outcome.map_err(|error| Failure::Failed(format!("{error}{hint}")))?;
        let (path, seconds) = (export.output.path(), started.elapsed().as_secs_f64());
        say(&format!(
            "{} {} in {seconds:.1} s",
            if replaces { "replaced" } else { "wrote" },
            export.output.describe()
        ));
        if export.output.bytes() > Some(LARGE_GIF)
            && path.extension().is_some_and(|own| own.eq_ignore_ascii_case("gif"))
        {
            say(
                "for a smaller file, lower --size, keep every other frame with --frames A-B:2, or make an .mp4",
            );
        }
        if prints_timings {
            print(&serde_json::to_string(&timings.seconds().collect::<BTreeMap<_, _>>())?)?;
        }
        Ok(())
    }
}
