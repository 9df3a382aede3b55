//! Keys the brightness, so that a flame keeps an even light while its shape changes.

use super::search::{FINE, Search, Viewer, rounded};
use crate::render::RenderError;
use crate::review::{Look, Standard};
use crate::scene::{Genome, Limits, Param, Rgb, Tone};
use crate::timeline::{Ease, Track, TrackKey};

/// What exposure may multiply the light by. Beyond that it only lifts haze, or buries the picture.
pub(super) const LOOP_GAIN: Limits = Limits(0.8, 1.22);
pub(super) const MORPH_GAIN: Limits = Limits(0.4, 1.9);
/// Against a pale background, more exposure may give more contrast or less, so a search cannot count on it.
pub(super) const PALE_GAIN: Limits = Limits(0.85, 1.15);
/// The logarithm of an error in light that is not worth another try.
const TOLERANCE: f64 = 0.03;
const TRIES: usize = 4;

/// The cost of a frame once it has been exposed, and how it then looks.
pub(super) fn exposed_cost(look: &Look, standard: Standard, limits: Limits) -> (f32, Look) {
    let gain = limits.clamp((standard.light() / look.traits.light).into()) as f32;
    let exposed = look.exposed(gain);
    (standard.cost(&exposed.traits) + 0.15 * gain.ln().abs(), exposed)
}

pub(super) fn has_pale_background(genome: &Genome) -> bool {
    <[f64; 3]>::from(genome.background).iter().sum::<f64>() > 0.6
}

/// In black on white, so that its light is how much of the background it hides. That rises with the exposure, whatever
/// its colours.
pub(super) fn silhouette(mut genome: Genome) -> Genome {
    genome.tone = Tone { red: 0.0, green: 0.0, blue: 0.0, ..genome.tone };
    genome.background = Rgb::new(1.0, 1.0, 1.0);
    genome
}

/// A moment that gets a key.
pub(super) struct Target {
    pub time: f64,
    pub genome: Genome,
    /// `None` for an artist's picture, which is left as it is.
    pub light: Option<f32>,
}

pub(super) fn brightness_track(
    search: &Search,
    targets: &[Target],
    limits: Limits,
) -> Result<Track, RenderError> {
    let keys = search.map(targets, |viewer, Target { time, genome, light }| {
        let value = match light {
            Some(light) => rounded(fit(viewer, genome.clone(), *light, limits)?),
            None => genome.tone.brightness,
        };
        Ok(TrackKey::new(*time, value, Ease::Smooth))
    })?;
    Ok(Track { param: Param::of_genome("tone.brightness"), keys })
}

/// The brightness that gives so much light, by the secant method on the logarithms of both.
fn fit(viewer: &mut Viewer, mut genome: Genome, light: f32, limits: Limits) -> Result<f64, RenderError> {
    let (start, gamma) = (genome.tone.brightness, genome.tone.gamma.clamp(1.0, 5.0));
    let reach = Limits(gamma * limits.0.ln(), gamma * limits.1.ln());
    let (mut shift, mut slope, mut last) = (0.0, 1.0 / gamma.powf(0.8), None::<(f64, f64)>);
    for _ in 0..TRIES {
        let error = f64::from((light / viewer.look(&genome, FINE)?.traits.light).ln());
        if let Some((last_shift, last_error)) = last {
            slope = ((last_error - error) / (shift - last_shift)).clamp(0.1, 1.0);
        }
        last = Some((shift, error));
        let next = reach.clamp(shift + error / slope);
        let step = next - std::mem::replace(&mut shift, next);
        Param::of_genome("tone.brightness").set(&mut genome, start * shift.exp());
        if error.abs() < TOLERANCE || step == 0.0 {
            break;
        }
    }
    Ok(genome.tone.brightness)
}
