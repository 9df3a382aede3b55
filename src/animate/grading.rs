//! Keys the tone of a morph: the brightness for an even light, and the gamma where it must cut through haze.

use super::exposure::{MORPH_GAIN, Target, brightness_track, fit};
use super::search::{METER, ROUGH, Search, Viewer, rounded};
use crate::render::RenderError;
use crate::review::{Standard, Traits};
use crate::scene::{Genome, Param, Rgb, Tone};
use crate::timeline::{Ease, Track, TrackKey};

/// A frame that costs less keeps the tone of the plain blend.
const FAIR: f32 = 0.18;
/// The factors that are tried on the gamma, and on the light. Less light may save the highlights, or show more against
/// a pale background.
const GAMMAS: [f64; 3] = [1.0, 0.8, 0.62];
const LIGHTS: [f64; 4] = [0.6, 0.8, 1.0, 1.3];
const PALE_LIGHTS: [f64; 4] = [0.6, 1.0, 1.4, 2.0];
/// The level of a pixel that a first guess at the brightness keeps, when the gamma changes.
const MIDTONE: f64 = 0.4;

/// A departure from the blended tone, as factors.
#[derive(Clone, Copy, PartialEq)]
struct Grade {
    gamma: f64,
    light: f64,
}

/// A moment that gets keys.
pub(super) struct Stop {
    pub time: f64,
    /// Of the whole change, from 0 to 1.
    pub share: f64,
    pub genome: Genome,
}

pub(super) struct Grader<'a> {
    pub search: &'a Search<'a>,
    pub ends: &'a [Genome; 2],
    /// Those of rough looks at the ends.
    pub traits: [Traits; 2],
}

pub(super) fn has_pale_background(genome: &Genome) -> bool {
    <[f64; 3]>::from(genome.background).iter().sum::<f64>() > 0.6
}

impl Grade {
    const NONE: Self = Self { gamma: 1.0, light: 1.0 };

    fn applied(self, genome: &Genome) -> Genome {
        let mut graded = genome.clone();
        let gamma = genome.tone.gamma;
        if self.gamma < 1.0 && gamma > 1.0 {
            graded.tone.gamma = rounded((self.gamma * gamma).max(1.0));
            let brightness = genome.tone.brightness / MIDTONE.powf((gamma - graded.tone.gamma).min(2.0));
            Param::of_genome("tone.brightness").set(&mut graded, brightness);
        }
        graded
    }

    fn handicap(self) -> f32 {
        0.15 * (self.gamma.ln().abs() + self.light.ln().abs()) as f32
    }
}

impl Stop {
    pub fn is_end(&self) -> bool {
        self.share <= 0.0 || self.share >= 1.0
    }

    fn standard(&self, ends: [Traits; 2]) -> Standard {
        Standard { ends, progress: self.share as f32 }
    }
}

impl Grader<'_> {
    /// The stops are in the order of their times, and the first and last are the artists' pictures.
    pub fn tracks(&self, stops: &[Stop]) -> Result<Vec<Track>, RenderError> {
        let metered = |effort| {
            let looks = self.search.looks(&self.ends.clone().map(|end| self.metered(end)), effort)?;
            Ok::<_, RenderError>([0, 1].map(|end| looks[end].traits))
        };
        let (rough, accurate) = (metered(ROUGH)?, metered(METER)?);
        let grades = self.search.map(stops, |viewer, stop| self.best(viewer, stop, rough))?;
        let [gammas, lights] = [|grade: &Grade| grade.gamma, |grade: &Grade| grade.light]
            .map(|factor| eased_in_and_out(&Vec::from_iter(grades.iter().map(factor))));
        let target = |(index, stop): (usize, &Stop)| {
            let grade = Grade { gamma: gammas[index], light: lights[index] };
            let light = stop.standard(accurate).light() * grade.light as f32;
            let genome = self.metered(grade.applied(&stop.genome));
            Target { time: stop.time, genome, light: (!stop.is_end()).then_some(light) }
        };
        let targets: Vec<Target> = stops.iter().enumerate().map(target).collect();
        let mut tracks = vec![brightness_track(self.search, &targets, MORPH_GAIN)?];
        if gammas.iter().any(|&factor| factor < 1.0) {
            let key = |Target { time, genome, light }: &Target| {
                let gamma = genome.tone.gamma;
                TrackKey::new(*time, if light.is_some() { rounded(gamma) } else { gamma }, Ease::Smooth)
            };
            tracks.push(Track {
                param: Param::of_genome("tone.gamma"),
                keys: targets.iter().map(key).collect(),
            });
        }
        Ok(tracks)
    }

    fn is_pale(&self) -> bool {
        self.ends.iter().any(has_pale_background)
    }

    /// On a pale background it is made black on white, so that its light is how much of the background it hides. That
    /// rises with the exposure, whatever its colours.
    fn metered(&self, mut genome: Genome) -> Genome {
        if self.is_pale() {
            genome.tone = Tone { red: 0.0, green: 0.0, blue: 0.0, ..genome.tone };
            genome.background = Rgb::new(1.0, 1.0, 1.0);
        }
        genome
    }

    fn best(&self, viewer: &mut Viewer, stop: &Stop, metered: [Traits; 2]) -> Result<Grade, RenderError> {
        if stop.is_end() {
            return Ok(Grade::NONE);
        }
        let mut cost = |grade: Grade| {
            let mut genome = grade.applied(&stop.genome);
            let light = stop.standard(metered).light() * grade.light as f32;
            genome.tone.brightness = fit(viewer, self.metered(genome.clone()), light, MORPH_GAIN, ROUGH)?;
            let traits = viewer.look(&genome, ROUGH)?.traits;
            Ok::<_, RenderError>(stop.standard(self.traits).cost(&traits) + grade.handicap())
        };
        let mut best = (Grade::NONE, cost(Grade::NONE)?);
        let lights = if self.is_pale() { &PALE_LIGHTS[..] } else { &LIGHTS };
        for grade in GAMMAS.iter().flat_map(|&gamma| lights.iter().map(move |&light| Grade { gamma, light }))
        {
            if best.1 > FAIR && grade != Grade::NONE {
                let cost = cost(grade)?;
                if cost < best.1 {
                    best = (grade, cost);
                }
            }
        }
        Ok(best.0)
    }
}

/// Takes each factor at least half of the way to its neighbours', so that the tone does not flicker. The ends stay.
pub(super) fn eased_in_and_out(factors: &[f64]) -> Vec<f64> {
    let mut eased = factors.to_vec();
    for (near, own) in factors.windows(3).zip(eased.iter_mut().skip(1)) {
        let shifts = [near[0].ln() / 2.0, near[1].ln(), near[2].ln() / 2.0];
        let [least, most] = [f64::min, f64::max].map(|pick| shifts.into_iter().fold(0.0, pick));
        *own = (least + most).exp();
    }
    eased
}
