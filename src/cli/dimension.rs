//! `flamereel dimension`

use super::input::{Input, frames_in, project_time};
use super::{Failure, print};
use crate::formats::Time;
use crate::render::{CpuRenderer, UNWATCHED};
use crate::review::{Boxes, dimension};
use crate::timeline::Timeline;

/// Measure a fractal's box-counting dimension. The result is the last line printed
#[derive(clap::Args)]
pub(super) struct Args {
    /// The sides of the boxes in pixels: a list such as 2,4,8, or a range such as 2..128*2 or 2..20+2 [default: 2,3,4,6,8,12,16,24,32]
    #[arg(long, value_name = "SIDES", value_parser = Boxes::parse_sides)]
    boxes: Option<std::vec::Vec<f64>>,
    /// The width of the picture that is measured
    #[arg(long, value_name = "PIXELS", default_value_t = Boxes::default().width, value_parser = clap::value_parser!(u32).range(Boxes::WIDTH.0 as i64..=Boxes::WIDTH.1 as i64))]
    width: u32,
    /// Count only the outline of the set
    #[arg(long)]
    edge: bool,
    /// Measure at this time, such as 45, 22.5, 1.5s or 4beats [default: the project's poster frame]
    #[arg(long, value_name = "TIME", value_parser = project_time)]
    frame: Option<Time>,
    #[command(flatten)]
    input: Input,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let project = self.input.open()?;
        let time = self.frame.unwrap_or(Time::Frames(project.poster_frame().into()));
        let project = self.input.still(&project, frames_in(&project, "--frame", time, Timeline::TIME)?)?;
        let genome = &project.timeline.keys[0].genome;
        let boxes =
            Boxes { width: self.width, sides: self.boxes.unwrap_or(Boxes::default().sides), edge: self.edge };
        let found = dimension(&mut CpuRenderer::new(None)?, project.canvas.size, genome, &boxes, UNWATCHED)
            .map_err(|error| Failure::Failed(format!("{}: {error}", self.input.file.display())))?;
        let rows: String =
            found.counts.iter().map(|(side, count)| format!("{side:>6.2} {count:>9}\n")).collect();
        print(&format!("  side     boxes\n{rows}dimension:\n{found}"))
    }
}
