//! Keys the brightness, so that a flame keeps an even light while its shape changes.

use super::search::{METER, Search, Viewer, rounded};
use crate::render::RenderError;
use crate::review::{Effort, Look, Standard};
use crate::scene::{Genome, Limits, Param};
use crate::timeline::{Ease, Track, TrackKey};

/// What exposure may multiply the light by. Beyond that it only lifts haze, or buries the picture.
pub(super) const LOOP_GAIN: Limits = Limits(0.8, 1.22);
pub(super) const MORPH_GAIN: Limits = Limits(0.4, 1.9);
/// Against a pale background, more exposure may give more contrast or less, so a search cannot count on it.
pub(super) const PALE_GAIN: Limits = Limits(0.85, 1.15);
/// The logarithm of an error in light that is not worth another try.
const TOLERANCE: f64 = 0.03;
const TRIES: usize = 4;
/// About the power that the lowest gamma raises a picture's levels to, and what that adds to its cost.
const CONTRAST: f32 = 1.35;
const GAMMA_HANDICAP: f32 = 0.12;

/// The cost of a frame once it has been exposed, and how it then looks.
pub(super) fn exposed_cost(look: &Look, standard: Standard, limits: Limits) -> (f32, Look) {
    let gain = limits.clamp((standard.light() / look.traits.light).into()) as f32;
    let exposed = look.exposed(gain);
    (standard.cost(&exposed.traits) + 0.15 * gain.ln().abs(), exposed)
}

/// The same, where a lower gamma may be keyed as well.
pub(super) fn graded_cost(look: &Look, standard: Standard, limits: Limits) -> (f32, Look) {
    let plain = exposed_cost(look, standard, limits);
    if plain.0 < 2.0 * GAMMA_HANDICAP {
        return plain;
    }
    let cost = exposed_cost(&look.with_contrast(CONTRAST), standard, limits).0 + GAMMA_HANDICAP;
    (plain.0.min(cost), plain.1)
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
            Some(light) => rounded(fit(viewer, genome.clone(), *light, limits, METER)?),
            None => genome.tone.brightness,
        };
        Ok(TrackKey::new(*time, value, Ease::Smooth))
    })?;
    Ok(Track { param: Param::of_genome("tone.brightness"), keys })
}

/// The brightness that gives so much light, by the secant method on the logarithms of both.
pub(super) fn fit(
    viewer: &mut Viewer,
    mut genome: Genome,
    light: f32,
    limits: Limits,
    effort: Effort,
) -> Result<f64, RenderError> {
    let (start, gamma) = (genome.tone.brightness, genome.tone.gamma.clamp(1.0, 5.0));
    let reach = Limits(gamma * limits.0.ln(), gamma * limits.1.ln());
    let (mut shift, mut slope, mut last) = (0.0, 1.0 / gamma.powf(0.8), None::<(f64, f64)>);
    for _ in 0..TRIES {
        let error = f64::from((light / viewer.look(&genome, effort)?.traits.light).ln());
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
