//! Measures, on some tens of thousands of samples, two things about a flame's grain that its histogram does not tell.

use crate::render::cpu::{Sighting, sightings};
use crate::render::exposure::Exposure;

/// Long enough for a walker to go round a symmetry of a high order several times.
const STEPS: u64 = 160;
/// If fewer samples than this land in the picture, it tries again with up to so many times the steps.
const ENOUGH: usize = 30_000;
const MOST_TIMES: usize = 16;
/// The usual values count for this many observations, which matters when few samples are in the picture.
const PRIOR: f64 = 3.0;
const USUAL_COLOR_DEVIATION: f64 = 0.1;

#[derive(Clone, Copy, Debug)]
pub(super) struct Probe {
    /// The variance of a thinly sampled pixel's hits over their mean. Translucent xforms make it less than 1. Walkers
    /// that come back to the same pixel, as they do under a symmetry, make it more.
    pub dispersion: f32,
    /// The standard deviation of a channel, from 0 to 1, among the samples of one pixel.
    pub color_deviation: f32,
}

impl Probe {
    pub fn of(exposure: &Exposure) -> Self {
        let grid = exposure.grid;
        let pixel = |cell: [f32; 2]| {
            let is_inside =
                (0.0..grid.width as f32).contains(&cell[0]) && (0.0..grid.height as f32).contains(&cell[1]);
            is_inside.then(|| cell.map(|cell| cell as u32 / grid.supersample as u32))
        };
        let look = |steps: u64| {
            let mut seen: Vec<([u32; 2], u32, [f32; 4])> = Vec::new();
            for (game, layer) in exposure.middle_games().zip(0..) {
                let [a, b, c, d, e, f] = game.cell_from_world;
                sightings(&game, steps, |Sighting { place: [x, y], walker, light }| {
                    seen.extend(
                        pixel([a * x + b * y + c, d * x + e * y + f])
                            .map(|pixel| (pixel, layer << 16 | walker, light)),
                    );
                });
            }
            seen
        };
        let mut seen = look(STEPS);
        if let times @ 2.. = (ENOUGH / seen.len().max(1)).min(MOST_TIMES) {
            seen = look(STEPS * times as u64);
        }
        seen.sort_unstable_by_key(|&([x, y], walker, _)| (u64::from(y) << 32 | u64::from(x), walker));

        let usual_weight =
            seen.iter().map(|(.., light)| f64::from(light[3])).sum::<f64>() / seen.len().max(1) as f64;
        let usual_weight = if usual_weight > 0.0 { usual_weight } else { 1.0 };
        let (mut hits, mut squared_hits) = (PRIOR * usual_weight, PRIOR * usual_weight.powi(2));
        let (mut pairs, mut squared_colors) = (PRIOR, PRIOR * USUAL_COLOR_DEVIATION.powi(2));
        // Pixels that many walkers come to are bright, and are not what the denoiser is for.
        for pixel in seen.chunk_by(|one, other| one.0 == other.0) {
            let ((_, first, one), (_, last, other)) = (pixel[0], pixel[pixel.len() - 1]);
            if first == last {
                let weight: f64 = pixel.iter().map(|(.., light)| f64::from(light[3])).sum();
                hits += weight;
                squared_hits += weight * weight;
            } else {
                let difference =
                    |channel: usize| f64::from(one[channel] / one[3] - other[channel] / other[3]) / 255.0;
                pairs += 1.0;
                squared_colors +=
                    (0..3).map(|channel| difference(channel).powi(2).min(1.0)).sum::<f64>() / 6.0;
            }
        }
        Self {
            dispersion: (squared_hits / hits).max(1e-12) as f32,
            color_deviation: (squared_colors / pairs).sqrt() as f32,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::render::tests::parse;
    use crate::render::{FramePlan, Settings};

    fn probe(key: &str) -> Probe {
        let project = parse(&format!(
            "{{flamereel: 1, size: [600, 600], keys: [{{palette: ['#000000', '#ffffff'], {key}}}]}}"
        ));
        let composition = project.composition();
        Probe::of(FramePlan::new(&composition, 0, Settings::default()).unwrap().only_exposure().unwrap())
    }

    #[test]
    fn dispersion_is_that_of_the_clusters_which_samples_come_in() {
        let cases = [
            ("a: {square: 2}", 1.0),
            ("a: {square: 2, opacity: 0.5}", 0.1),
            // A point is drawn n times with a chance of 2^-n, so n has a mean of 2 and a mean square of 6.
            ("a: {square: 2}, b: {linear: 1}", 3.0),
        ];
        for (xforms, expected) in cases {
            let found = probe(&format!("xforms: {{{xforms}}}")).dispersion;
            assert!((found / expected - 1.0).abs() < 0.07, "{xforms}: {found}");
        }
    }

    #[test]
    fn colours_deviate_only_where_they_overlap() {
        let squares = |x: f64| {
            format!(
                "xforms: {{a: {{square: 1, color_speed: 1}}, b: {{square: 1, color: 1, color_speed: 1, post: {{x: {x}}}}}}}"
            )
        };
        let [mixed, apart] = [0.0, -1.0].map(|x| probe(&squares(x)).color_deviation);
        assert!((mixed - 0.5).abs() < 0.02 && apart < 0.02, "{mixed} and {apart}");
    }
}
