//! The arguments that `animate` and `sequence` share: the flames to make a loop of, and its pace.

use std::path::{Path, PathBuf};

use super::input::{frames_in, open, project_time, report};
use super::{ArgumentError, Failure, warn};
use crate::formats::Time;
use crate::scene::Limits;
use crate::timeline::{Pace, Project, Timeline};

const USUAL_LENGTH: Time = Time::Frames(Timeline::USUAL_LENGTH as f64);
/// In frames, as is the next.
const HOLD: Limits = Limits(0.0, 1e6);
const MORPH: Limits = Limits(1.0, 1e6);

#[derive(clap::Args)]
pub(super) struct Flames {
    /// Flame files, batches or projects. Each key of a project counts as one flame
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// How long each flame moves by itself, in frames or as in 4s or 8beats
    #[arg(long, value_name = "TIME", default_value_t = USUAL_LENGTH, value_parser = |text: &str| length(text, HOLD))]
    hold: Time,
    /// How long each flame takes to morph into the next, in frames or as in 4s or 8beats
    #[arg(long, value_name = "TIME", default_value_t = USUAL_LENGTH, value_parser = |text: &str| length(text, MORPH))]
    morph: Time,
    /// Stop with an error, instead of a warning, if anything would be left out or changed
    #[arg(long)]
    pub strict: bool,
}

pub(super) struct Flame {
    /// For a message: its file, and its place there.
    pub name: String,
    pub still: Project,
}

fn length(text: &str, limits: Limits) -> Result<Time, ArgumentError> {
    let time = project_time(text)?;
    if let Time::Frames(frames) = time {
        limits
            .check_whole(frames)
            .map_err(|complaint| ArgumentError::Value("number of frames", complaint))?;
    }
    Ok(time)
}

impl Flames {
    /// The loop has the rate and the tempo of the `first` flame.
    pub fn pace(&self, first: &Project) -> Result<Pace, Failure> {
        let whole_frames = |flag: &str, time: Time, limits: Limits| {
            let exact = frames_in(first, flag, time, limits)?;
            if exact != exact.round() {
                warn(
                    [format!("{flag} {time} is {exact:.3} frames, so it lasts {}", exact.round())],
                    self.strict,
                )?;
            }
            Ok::<_, Failure>(exact.round() as u32)
        };
        Ok(Pace {
            hold: whole_frames("--hold", self.hold, HOLD)?,
            morph: whole_frames("--morph", self.morph, MORPH)?,
        })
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
