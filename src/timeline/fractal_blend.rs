//! Morphs of formula fractals, and the fade between scenes that have nothing in between.

use super::curve::{Four, Mixer};
use crate::scene::{Exact, Fractal, Genome};

/// A zoom brings its target to the middle of the picture within this much magnification.
const HOMING: f64 = 256.0;

/// `genome` has its other fields mixed already. The keys have the same formulas.
pub(super) fn mix(genome: &mut Genome, keys: Four<&Genome>, mixer: Mixer) {
    let (Some(fractal), [Some(before), Some(from), Some(to), Some(after)]) =
        (genome.fractal_mut(), keys.map(|key| key.fractal()))
    else {
        return;
    };
    let fractals = [before, from, to, after];
    mixer.mix_fields(fractal, Fractal::FIELDS, fractals);
    for (index, param) in fractal.params.iter_mut().enumerate() {
        *param = mixer.mix_by(fractals, |key| key.params[index]);
    }
    genome.set_centre(&centre(keys, mixer, genome.camera.magnification()));
}

/// It is measured from the deeper key, so that it is as exact as that key needs.
fn centre(keys: Four<&Genome>, mixer: Mixer, magnification: f64) -> [Exact; 2] {
    let zooms_in = keys[1].camera.magnification() < keys[2].camera.magnification();
    let (shallow, deep) = if zooms_in { (keys[1], keys[2]) } else { (keys[2], keys[1]) };
    let [least, most] = [shallow, deep].map(|key| key.camera.magnification());
    let offset = if most < 1.001 * least {
        let offsets = keys.map(|key| deep.offset_of(&key.centre()));
        [0, 1].map(|axis| mixer.mix_by(offsets, |offset| offset[axis]))
    } else {
        // This share alone would keep the target at one place in the picture until near the end.
        let share = (least / magnification - least / most) / (1.0 - least / most);
        let homed = ((magnification / least).ln() / HOMING.ln()).clamp(0.0, 1.0);
        let away = 1.0 - homed * homed * (3.0 - 2.0 * homed);
        deep.offset_of(&shallow.centre()).map(|part| part * share * away)
    };
    let centre = deep.centre();
    [0, 1].map(|axis| &centre[axis] + &Exact::of(offset[axis]))
}

/// The first fades into the background, and then the second out of it. An ease would make that a blink.
pub(super) fn fade(keys: [&Genome; 2], progress: f64) -> Genome {
    let share = progress.clamp(0.0, 1.0);
    let mut genome = keys[usize::from(share >= 0.5)].clone();
    let presence = (2.0 * share - 1.0).abs();
    genome.tone.brightness *=
        if genome.fractal().is_some() { presence } else { presence.powf(genome.tone.gamma) };
    genome.background = keys[0].background + (keys[1].background - keys[0].background) * share;
    genome
}
