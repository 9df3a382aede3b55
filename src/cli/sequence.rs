//! `flamereel sequence`

use super::flames::Flames;
use super::output::Output;
use super::{ArgumentError, Failure, choice, say, warn};
use crate::review::stands_still;
use crate::scene::Limits;
use crate::timeline::{AffineBlend, Morph, Pace, Pairing, PaletteBlend, sequence};

/// Make a loop of flames: each one spins, then morphs into the next
#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    flames: Flames,
    #[command(flatten)]
    output: Output,
    /// Which xform morphs into which. auto pairs similar ones; flam3 pairs them in order, and blends them as flam3 does
    #[arg(long, value_name = "HOW", default_value = "auto", value_parser = choice::<Pairing>())]
    pairing: Pairing,
    /// From 0, where all xforms morph together, to 1, where they go one after another
    #[arg(long, value_name = "0-1", default_value_t = 0.0, value_parser = stagger)]
    stagger: f64,
}

fn stagger(text: &str) -> Result<f64, ArgumentError> {
    super::number("stagger", text, Limits::UNIT)
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let (named, strict) = (self.flames.open()?, self.flames.strict);
        let pace @ Pace { hold, .. } = self.flames.pace(&named[0].still)?;
        let flames = Vec::from_iter(named.iter().map(|flame| flame.still.clone()));
        let mut morph = Morph { pairing: self.pairing, stagger: self.stagger, ..Morph::default() };
        if self.pairing == Pairing::Flam3 {
            morph.affine = AffineBlend::Log;
            morph.palette = PaletteBlend::Hsv;
        }
        let project = sequence(&flames, pace, &morph)?;
        if project.timeline.modulators.len()
            < flames.iter().map(|flame| flame.timeline.modulators.len()).sum()
        {
            let loss = "modulators of a final xform, the camera or the tone would move every flame, and are left out";
            warn([loss.to_owned()], strict)?;
        }
        if project.timeline.formulas.len() < flames.iter().map(|flame| flame.timeline.formulas.len()).sum() {
            warn(
                ["modulators that are formulas would move every flame, and are left out".to_owned()],
                strict,
            )?;
        }
        let turn = if flames.len() == 1 { project.timeline.length } else { hold };
        for (flame, place) in named.iter().zip(0..).filter(|_| turn > 0) {
            if stands_still(&project, f64::from(place) * f64::from(hold + pace.morph), turn.into())? {
                warn(
                    [format!("{}: nothing moves as it spins; `animate` searches for motion", flame.name)],
                    false,
                )?;
            }
        }
        self.output.save(&project, &self.flames.paths(), strict)?;
        let (frames, quality) = (project.timeline.length, project.timeline.keys[0].genome.quality);
        say(&format!("made a loop of {frames} frames of {}, at quality {quality}", project.canvas.size));
        Ok(())
    }
}
