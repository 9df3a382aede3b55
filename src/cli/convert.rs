//! `flamereel convert`

use super::Failure;
use super::input::{Input, frames_in, project_time};
use super::output::Output;
use crate::formats::Time;
use crate::timeline::Timeline;

/// Convert between a project and flame XML
#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    output: Output,
    /// Write only the genome at this time, such as 45, 22.5, 1.5s or 4beats
    #[arg(long, value_name = "TIME", value_parser = project_time)]
    frame: Option<Time>,
    #[command(flatten)]
    input: Input,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let mut project = self.input.open()?;
        if let Some(time) = self.frame {
            let time = frames_in(&project, "--frame", time, Timeline::TIME)?;
            let end = project.timeline.frames().end() + 1;
            if time > end.into() {
                return Err(Failure::Failed(format!(
                    "there is no time {time}: {} ends at {end}",
                    self.input.file.display()
                )));
            }
            project = self.input.still(&project, time)?;
        }
        self.output.save(&project, &[&self.input.file], self.input.strict)
    }
}
