//! `flamereel convert`

use super::Failure;
use super::input::Input;
use super::output::Output;

/// Convert between a project and flame XML
#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    output: Output,
    /// Write only the genome at this time, which may fall between frames
    #[arg(long, value_name = "T", value_parser = super::time)]
    frame: Option<f64>,
    #[command(flatten)]
    input: Input,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let mut project = self.input.open()?;
        if let Some(time) = self.frame {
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
