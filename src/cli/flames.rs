//! The arguments that `animate` and `sequence` share: the flames to make a loop of, and its pace.

use std::path::{Path, PathBuf};

use super::input::{open, report};
use super::{Failure, warn};
use crate::timeline::{Pace, Project, Timeline};

#[derive(clap::Args)]
pub(super) struct Flames {
    /// Flames, batches, or projects whose keys are taken as flames
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Frames that each flame moves alone
    #[arg(long, value_name = "FRAMES", default_value_t = Timeline::USUAL_LENGTH, value_parser = clap::value_parser!(u32).range(..=1_000_000))]
    hold: u32,
    /// Frames that each takes to become the next
    #[arg(long, value_name = "FRAMES", default_value_t = Timeline::USUAL_LENGTH, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    morph: u32,
    /// Fail on anything that cannot be honoured, instead of warning
    #[arg(long)]
    pub strict: bool,
}

pub(super) struct Flame {
    /// For a message: its file, and its place there.
    pub name: String,
    pub still: Project,
}

impl Flames {
    pub fn pace(&self) -> Pace {
        Pace { hold: self.hold, morph: self.morph }
    }

    pub fn paths(&self) -> Vec<&Path> {
        self.files.iter().map(PathBuf::as_path).collect()
    }

    /// There is at least one.
    pub fn open(&self) -> Result<Vec<Flame>, Failure> {
        let mut flames = Vec::new();
        for file in &self.files {
            let document = open(file)?;
            let unsupported = document.entries().iter().flat_map(|entry| &entry.unsupported);
            report(file, unsupported.filter(|item| item.name != "motion"), self.strict)?;
            let (project, stills, file) = (document.project(None)?.0, document.stills()?, file.display());
            let (whole, is_one_of_several) = (&project.timeline, stills.len() > 1);
            let shares_modulators =
                is_one_of_several && !document.is_batch() && whole.driven().next().is_some();
            if !project.clips.is_empty() {
                warn([format!("{file}: only the first flame of each clip is taken")], self.strict)?;
            } else if !whole.tracks.is_empty() || shares_modulators {
                warn(
                    [format!("{file}: only its keys are taken, without their tracks or modulators")],
                    self.strict,
                )?;
            }
            let name = |index: usize| {
                if is_one_of_several { format!("{file}, flame {index}") } else { file.to_string() }
            };
            flames.extend(
                stills.into_iter().enumerate().map(|(index, still)| Flame { name: name(index), still }),
            );
        }
        let Some(first) = flames.first() else {
            return Err(Failure::Failed("the files have no flame or fractal".to_owned()));
        };
        if flames.iter().any(|flame| flame.still.effects != first.still.effects) {
            let loss =
                "the effects of the first flame are on all of them, and those of the others are left out";
            warn([loss.to_owned()], self.strict)?;
        }
        Ok(flames)
    }
}
