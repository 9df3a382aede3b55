//! `flamereel check`

use super::input::Input;
use super::progress::FrameProgress;
use super::{Failure, counted, print, warn};
use crate::export::{ExportStage, Watch};
use crate::review::{self, Finding};
use crate::timeline::Looping;

/// Find loop seams, jumps and empty frames, before a long render. It also warns of fog, glare, an uneven pace and a loop that does not move
#[derive(clap::Args)]
pub(super) struct Args {
    /// Also look for a seam in an animation that is not marked as a loop
    #[arg(long = "loop")]
    as_loop: bool,
    #[command(flatten)]
    input: Input,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let project = self.input.open()?;
        let frames = project.timeline.frames().count() as u64;
        let progress = FrameProgress::new();
        progress.begin(ExportStage::Rendering, frames);
        let closed = self.as_loop || project.timeline.looping != Looping::Once;
        let findings = review::check(&project, closed, &|done| {
            progress.finished(done);
            progress.advance(0.0)
        })?;
        drop(progress);
        let (advice, findings): (Vec<_>, Vec<_>) = findings.into_iter().partition(Finding::is_advice);
        warn(advice.iter().map(ToString::to_string), self.input.strict && findings.is_empty())?;
        if findings.is_empty() {
            return print("no seams, jumps or empty frames");
        }
        print(&findings.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"))?;
        Err(Failure::Failed(format!(
            "{}: {}\nA flame that jumps or fades as it turns may need `spin: 0` on one of its xforms, or more frames. `animate` searches for motion that does neither.",
            self.input.file.display(),
            counted(findings.len() as u64, "finding")
        )))
    }
}
