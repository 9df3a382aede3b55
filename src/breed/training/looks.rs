//! The colours, cameras and tone of training flames.

use rand::Rng;

use super::geometric;
use crate::breed::Random;
use crate::breed::genes::{self, between, pick};
use crate::scene::{Genome, Gradient, Rgb, Size};

pub(super) fn color(genome: &mut Genome, random: &mut Random) {
    genes::spread_colors(genome, random);
    // With a low speed, colour tells of a long history, and so has fine detail.
    let slow = random.random_bool(0.25).then(|| geometric(0.03..0.4, random));
    if slow.is_some() || random.random() {
        for xform in genome.xforms_mut() {
            xform.color_speed = slow.unwrap_or_else(|| pick([0.02, 0.1, 0.25, 0.5, 0.5, 0.75, 1.0], random));
        }
    }
    genome.palette.gradient =
        if random.random_bool(0.35) { genes::any_palette(random) } else { stripes(random) };
    genome.tone.gamma =
        pick([between(0.9..2.5, random), between(2.2..4.0, random), 4.0, between(3.0..5.5, random)], random);
    genome.tone.gamma_threshold =
        pick([0.0, 0.001, 0.01, 0.01, 0.01, 0.04, 0.04, geometric(0.002..0.3, random)], random);
    genome.tone.highlight_power = pick([-1.0, -1.0, 1.0], random);
    genome.tone.contrast = if random.random_bool(0.4) { geometric(0.03..3.0, random) } else { 1.0 };
}

/// From a few colours to very many, light and dark, as palettes taken from photographs have.
fn stripes(random: &mut Random) -> Gradient {
    let base = [(); 3].map(|()| between(0.2..1.0, random));
    let (spread, darkest) = (between(0.1..1.0, random), between(0.0..0.7, random));
    let colors: Vec<Rgb> = (0..geometric(2.0..256.0, random) as usize)
        .map(|_| {
            let light = between(darkest..1.2, random);
            let [red, green, blue] =
                base.map(|base| (light * (base + spread * (random.random::<f64>() - base))).min(1.0));
            Rgb::new(red, green, blue)
        })
        .collect();
    Gradient::from_colors(&colors)
}

/// Moves a camera that holds the whole flame closer.
pub(super) fn photograph(genome: &mut Genome, size: Size, random: &mut Random) {
    let (camera, closer) = (&mut genome.camera, geometric(0.7..3.5, random));
    let reach = 0.25 * f64::from(size.height) / camera.scale * (1.0 - 1.0 / closer).max(0.01);
    camera.x += random.random_range(-reach..reach);
    camera.y += random.random_range(-reach..reach);
    camera.scale *= closer;
    camera.rotate = pick([0.0, between(-180.0..180.0, random)], random);
}

/// For a flame that is well exposed.
pub(super) fn finish(genome: &mut Genome, random: &mut Random) {
    genome.tone.brightness *= geometric(0.4..4.0, random);
    genome.tone.vibrancy = if random.random_bool(0.15) { between(0.0..1.0, random) } else { 1.0 };
    genome.antialias.amount = if random.random_bool(0.15) { between(0.1..0.8, random) } else { 0.0 };
    if random.random_bool(0.12) {
        let [red, green, blue] = [(); 3].map(|()| between(0.0..1.0, random));
        genome.background = pick([Rgb::new(1.0, 1.0, 1.0), Rgb::new(red, green, blue)], random);
    }
    genome.denoise = 1.0;
}
