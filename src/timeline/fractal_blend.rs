//! Morphs of formula fractals, and the fade between scenes that have nothing in between.

use super::curve::{Four, Mixer};
use super::zoom;
use crate::scene::{Fractal, Genome, Scene};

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
    genome.set_centre(&zoom::centre(keys, mixer, genome.camera.magnification()));
}

/// The first fades into the background, and then the second out of it. An ease would make that a blink.
/// An image or a colour has no background, and cuts at the next key.
pub(super) fn fade(keys: [&Genome; 2], progress: f64) -> Genome {
    let share = progress.clamp(0.0, 1.0);
    if !keys.iter().all(|key| key.scene.has_camera()) {
        return keys[usize::from(share >= 1.0)].clone();
    }
    let mut genome = keys[usize::from(share >= 0.5)].clone();
    let presence = (2.0 * share - 1.0).abs();
    genome.tone.brightness *= match genome.scene {
        Scene::Flame(_) => presence.powf(genome.tone.gamma),
        _ => presence,
    };
    genome.background = keys[0].background + (keys[1].background - keys[0].background) * share;
    genome
}
