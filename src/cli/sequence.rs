//! `flamereel sequence`

use std::path::PathBuf;

use super::input::{open, report};
use super::output::Output;
use super::{ArgumentError, Failure, choice, say, warn};
use crate::scene::Limits;
use crate::timeline::{AffineBlend, Morph, Pace, Pairing, PaletteBlend, Timeline, sequence};

/// Make a loop of flames: each one spins, then morphs into the next
#[derive(clap::Args)]
pub(super) struct Args {
    /// Flames, batches, or projects whose keys are taken as flames
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    output: Output,
    /// Frames that each flame spins alone
    #[arg(long, value_name = "FRAMES", default_value_t = Timeline::USUAL_LENGTH, value_parser = clap::value_parser!(u32).range(..=1_000_000))]
    hold: u32,
    /// Frames that each takes to become the next
    #[arg(long, value_name = "FRAMES", default_value_t = Timeline::USUAL_LENGTH, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    morph: u32,
    /// auto pairs xforms by likeness; flam3 pairs them by position and blends them as flam3 does
    #[arg(long, default_value = "auto", value_parser = choice::<Pairing>())]
    pairing: Pairing,
    /// From 0, where all xforms morph together, to 1, where they go one after another
    #[arg(long, value_name = "AMOUNT", default_value_t = 0.0, value_parser = stagger)]
    stagger: f64,
    /// Fail on anything that cannot be honoured, instead of warning
    #[arg(long)]
    strict: bool,
}

fn stagger(text: &str) -> Result<f64, ArgumentError> {
    super::number("stagger", text, Limits::UNIT)
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let mut flames = Vec::new();
        for file in &self.files {
            let document = open(file)?;
            let unsupported = document.entries().iter().flat_map(|entry| &entry.unsupported);
            report(file, unsupported.filter(|item| item.name != "motion"), self.strict)?;
            let (project, stills) = (document.project(None)?.0, document.stills()?);
            let whole = &project.timeline;
            let shares_modulators =
                stills.len() > 1 && !document.is_batch() && whole.driven().next().is_some();
            if !project.clips.is_empty() {
                warn(
                    [format!("{}: only the first flame of each clip is taken", file.display())],
                    self.strict,
                )?;
            } else if !whole.tracks.is_empty() || shares_modulators {
                warn(
                    [format!(
                        "{}: only its keys are taken, without their tracks or modulators",
                        file.display()
                    )],
                    self.strict,
                )?;
            }
            flames.extend(stills);
        }
        let mut morph = Morph { pairing: self.pairing, stagger: self.stagger, ..Morph::default() };
        if self.pairing == Pairing::Flam3 {
            morph.affine = AffineBlend::Log;
            morph.palette = PaletteBlend::Hsv;
        }
        let project = sequence(&flames, Pace { hold: self.hold, morph: self.morph }, &morph)?;
        if project.timeline.modulators.len()
            < flames.iter().map(|flame| flame.timeline.modulators.len()).sum()
        {
            let loss = "modulators of a final xform, the camera or the tone would move every flame, and are left out";
            warn([loss.to_owned()], self.strict)?;
        }
        if flames.iter().any(|flame| flame.effects != project.effects) {
            warn(
                ["the effects of the first flame are on all of them, and those of the others are left out"
                    .to_owned()],
                self.strict,
            )?;
        }
        if project.timeline.formulas.len() < flames.iter().map(|flame| flame.timeline.formulas.len()).sum() {
            warn(
                ["modulators that are formulas would move every flame, and are left out".to_owned()],
                self.strict,
            )?;
        }
        self.output.save(&project, &Vec::from_iter(self.files.iter().map(PathBuf::as_path)), self.strict)?;
        let (frames, quality) = (project.timeline.length, project.timeline.keys[0].genome.quality);
        say(&format!("made a loop of {frames} frames of {}, at quality {quality}", project.canvas.size));
        Ok(())
    }
}
