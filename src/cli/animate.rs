//! `flamereel animate`

use super::flames::Flames;
use super::output::Output;
use super::progress::ShareProgress;
use super::{Failure, number, say, warn};
use crate::animate::{Brief, Report, Take, animate};
use crate::scene::Limits;

/// Animate still flames, by searching for a good loop of each and a good morph to the next
#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    flames: Flames,
    #[command(flatten)]
    output: Output,
    /// Another seed gives another animation
    #[arg(long, value_name = "N", default_value_t = Take::USUAL.seed)]
    seed: u64,
    /// How much the flames move, from 0 for calm to 1 for lively
    #[arg(long, value_name = "0-1", default_value_t = Take::USUAL.energy, value_parser = |text: &str| number("energy", text, Limits::UNIT))]
    energy: f64,
    /// Put the flames in the order that morphs best. The first stays first
    #[arg(long)]
    reorder: bool,
    /// How many threads to search with [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    threads: Option<u16>,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let (flames, strict) = (self.flames.open()?, self.flames.strict);
        for flame in flames.iter().filter(|flame| flame.still.timeline.driven().next().is_some()) {
            warn(
                [format!("{}: its own modulators are left out; `sequence` keeps them", flame.name)],
                strict,
            )?;
        }
        let stills = Vec::from_iter(flames.iter().map(|flame| flame.still.clone()));
        let take = Take { seed: self.seed, energy: self.energy };
        let brief = Brief {
            pace: self.flames.pace(&stills[0])?,
            take,
            reorder: self.reorder,
            threads: self.threads.map(usize::from),
        };
        let (progress, warnings) =
            (ShareProgress::stopped_by_interrupt(), std::cell::RefCell::new(Vec::new()));
        let report = |Report { flames: indices, outcome }| {
            let names = Vec::from_iter(indices.into_iter().map(|index| &flames[index].name[..])).join(" to ");
            match outcome.is_warning() {
                true => warnings.borrow_mut().push(format!("{names}: {outcome}")),
                false => progress.say(&format!("{names}: {outcome}")),
            }
        };
        let project = animate(&stills, brief, &|share| progress.advance(share), &report)?;
        drop(progress);
        warn(warnings.take(), strict)?;
        self.output.save(&project, &self.flames.paths(), strict)?;
        let quality = stills[0].timeline.keys[0].genome.quality;
        say(&format!(
            "made a loop of {} frames of {}, at quality {quality}",
            project.timeline.length, project.canvas.size
        ));
        Ok(())
    }
}
