//! How a picture looks, measured on two thumbnails with different grain.
//!
//! The two share the picture and not the grain, so the mean of their product measures the picture alone.

use std::f32::consts::TAU;

use super::plane::Plane;
use super::thumbnail::Thumbnail;

/// A pixel shows something if its brightness is this far from the background's.
const VISIBLE: f32 = 0.05;
/// One that is brighter than this, and than the background, is burning out.
const BURNT: f32 = 0.8;
/// The side of the squares in which detail is counted, in pixels.
const BLOCK: usize = 8;
/// Along each side of the square of hues.
const HUE_BINS: usize = 6;
/// Keeps ratios finite for a picture of nothing.
const FAINTEST: f32 = 1e-4;

type Twins = [Plane; 2];

#[derive(Clone)]
pub(crate) struct Look {
    /// Each pixel's brightness, less the background's.
    light: Twins,
    background: f32,
    /// The share of the light that each hue has.
    hues: [f32; HUE_BINS * HUE_BINS],
    pub traits: Traits,
}

/// All are from 0 to about 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Traits {
    /// How far the mean pixel is from the background.
    pub light: f32,
    /// The strength of the features that are a few pixels wide.
    pub detail: f32,
    /// The same, as the mean over the picture's parts, so that one bright spot counts for little.
    pub texture: f32,
    pub contrast: f32,
    pub grain: f32,
    /// The shares of the picture that show anything, and that are burnt out.
    pub coverage: f32,
    pub burnt: f32,
    /// The middle of its light, in shares of its width and height.
    pub centre: [f32; 2],
}

fn luma([red, green, blue]: [f32; 3]) -> f32 {
    0.2126 * red + 0.7152 * green + 0.0722 * blue
}

/// The root mean square of what the two have in common.
fn shared([one, other]: &Twins) -> f32 {
    one.dot(other).max(0.0).sqrt()
}

fn each(twins: &Twins, change: impl Fn(&Plane) -> Plane) -> Twins {
    twins.each_ref().map(change)
}

fn difference(one: &Twins, other: &Twins) -> Twins {
    [0, 1].map(|twin| one[twin].minus(&other[twin]))
}

impl Traits {
    fn of(light: &Twins, background: f32) -> Self {
        let mean = light[0].zip(&light[1], |a, b| (a + b).abs() / 2.0);
        let fine = each(light, |plane| plane.minus(&plane.blurred(1).blurred(2)));
        let blocks = fine[0].zip(&fine[1], |a, b| a * b).blocks(BLOCK);
        let texture =
            blocks.iter().map(|block| block.abs().sqrt().copysign(*block)).sum::<f32>() / blocks.len() as f32;
        let noise = light[0].minus(&light[1]);
        let share_above = |level: f32| mean.map(|value| (2.0 * value / level - 1.5).clamp(0.0, 1.0)).mean();
        Self {
            light: mean.mean().max(FAINTEST),
            detail: shared(&fine).max(FAINTEST),
            texture: texture.max(FAINTEST),
            contrast: shared(&each(light, Plane::centred)).max(FAINTEST),
            grain: (noise.dot(&noise) / 2.0).sqrt().max(FAINTEST),
            coverage: share_above(VISIBLE).max(FAINTEST),
            burnt: light[0]
                .map(|value| ((value - (BURNT - background).max(0.0)) / (1.0 - BURNT)).max(0.0))
                .mean(),
            centre: mean.centroid(),
        }
    }
}

impl Look {
    /// Of one picture with two seeds.
    pub fn new(thumbnails: [&Thumbnail; 2]) -> Self {
        let background = luma(thumbnails[0].background);
        let light = thumbnails.map(|own| Plane {
            width: own.width,
            values: own.pixels.iter().map(|&pixel| luma(pixel) - background).collect(),
        });
        let mut hues = [0.0; HUE_BINS * HUE_BINS];
        for (&[red, green, blue], weight) in thumbnails[0].pixels.iter().zip(&light[0].values) {
            let sum = red + green + blue + FAINTEST;
            let [across, down] = [red, blue]
                .map(|channel| ((1.3 * channel / sum * HUE_BINS as f32) as usize).min(HUE_BINS - 1));
            hues[down * HUE_BINS + across] += weight.abs();
        }
        let total = hues.iter().sum::<f32>() + FAINTEST;
        Self { traits: Traits::of(&light, background), light, background, hues: hues.map(|hue| hue / total) }
    }

    /// About as it would be with an exposure that multiplies its light by `gain`.
    pub fn exposed(&self, gain: f32) -> Self {
        let light = each(&self.light, |plane| {
            plane.map(|value| (gain * value).clamp(-self.background, 1.0 - self.background))
        });
        Self { traits: Traits::of(&light, self.background), light, ..*self }
    }

    /// About as it would be with a lower gamma, and as much light as before.
    pub fn with_contrast(&self, power: f32) -> Self {
        let raised = each(&self.light, |plane| plane.map(|value| value.abs().powf(power).copysign(value)));
        let gain = self.traits.light / raised[0].map(f32::abs).mean().max(FAINTEST);
        Self { light: raised, ..*self }.exposed(gain)
    }

    /// The root mean square of the difference in brightness, a little blurred so that it grows evenly with motion.
    pub fn change_from(&self, other: &Self) -> f32 {
        let shift = self.background - other.background;
        shared(&each(&difference(&self.light, &other.light), |plane| {
            plane.blurred(1).map(|value| value + shift)
        }))
    }

    /// How far it is from `first`, in units of that picture's contrast: with all its detail, and in its large shapes.
    /// Two unrelated pictures are about 1.4 apart.
    pub fn distance_from(&self, first: &Self) -> [f32; 2] {
        let (apart, coarse) =
            (difference(&self.light, &first.light), |plane: &Plane| plane.blurred(1).blurred(2).centred());
        // An even texture has next to no large shapes, and would make much of any.
        let shapes = shared(&each(&first.light, coarse)).max(0.5 * first.traits.contrast);
        [shared(&apart) / first.traits.contrast, shared(&each(&apart, coarse)) / shapes]
    }

    /// The share of the light that has another hue than in `other`.
    pub fn hue_change_from(&self, other: &Self) -> f32 {
        self.hues.iter().zip(other.hues).map(|(own, other)| (own - other).abs()).sum::<f32>() / 2.0
    }

    /// The share of its contrast that no dissolve between the two pictures explains.
    pub fn novelty(&self, ends: [&Self; 2]) -> f32 {
        let without = |plane: &Plane, part: &Plane| {
            let amount = plane.dot(part) / (part.dot(part) + FAINTEST * FAINTEST);
            plane.zip(part, |own, part| own - amount * part)
        };
        let left = [0, 1].map(|twin| {
            let [from, to, own] = [ends[0], ends[1], self].map(|look| look.light[twin].centred());
            without(&without(&own, &from), &without(&to, &from))
        });
        shared(&left) / self.traits.contrast
    }

    /// The share of its difference from `first` that no move of the camera explains: neither a pan, nor a turn about
    /// `centre`, which is in widths of the picture from its middle.
    pub fn reshaping(&self, first: &Self, centre: [f32; 2]) -> f32 {
        self.change_beyond_turning(first, centre).min(self.change_beyond_panning(first))
    }

    fn change_beyond_panning(&self, first: &Self) -> f32 {
        let [own, first] = [self, first].map(|look| each(&look.light, |plane| plane.blurred(1)));
        let (width, height) = (own[0].width, own[0].height());
        let reach = width.min(height) / 6;
        let left = |across: usize, down: usize| {
            let mut sum = 0.0;
            for y in (reach..height - reach).step_by(2) {
                let (at, from, count) =
                    (y * width + reach, (y + down - reach) * width + across, width - 2 * reach);
                let apart = |twin: usize| {
                    own[twin].values[at..][..count]
                        .iter()
                        .zip(&first[twin].values[from..])
                        .map(|(own, first)| own - first)
                };
                sum += apart(0).zip(apart(1)).map(|(a, b)| a * b).sum::<f32>();
            }
            sum.max(FAINTEST)
        };
        let shifts = (0..=2 * reach).flat_map(|across| (0..=2 * reach).map(move |down| (across, down)));
        (shifts.map(|(across, down)| left(across, down)).fold(f32::INFINITY, f32::min) / left(reach, reach))
            .sqrt()
    }

    /// 1 if too little of the picture lies round the centre to tell.
    fn change_beyond_turning(&self, first: &Self, centre: [f32; 2]) -> f32 {
        const ANGLES: usize = 120;
        const RINGS: usize = 10;
        let size = [self.light[0].width, self.light[0].height()].map(|side| side as f32);
        let centre = [0, 1].map(|axis| size[axis] / 2.0 + centre[axis] * size[0]);
        let reach =
            (0..2).map(|axis| centre[axis].min(size[axis] - centre[axis])).fold(f32::INFINITY, f32::min);
        if reach < 0.25 * size[0].min(size[1]) {
            return 1.0;
        }
        let rings = |plane: &Plane| {
            let plane = plane.blurred(1);
            let at = |ring: usize, angle: usize| {
                let (radius, (sin, cos)) = (
                    reach * ((ring as f32 + 0.5) / RINGS as f32).sqrt(),
                    (TAU * angle as f32 / ANGLES as f32).sin_cos(),
                );
                plane.sample([centre[0] + radius * cos, centre[1] + radius * sin])
            };
            Vec::from_iter(
                (0..ANGLES)
                    .flat_map(|angle| (0..RINGS).map(move |ring| (ring, angle)))
                    .map(|(ring, angle)| at(ring, angle)),
            )
        };
        let [own, first] = [self, first].map(|look| look.light.each_ref().map(rings));
        let left = |turn: usize| {
            let apart = |twin: usize| {
                let (before, after) = first[twin].split_at(turn * RINGS);
                after.iter().chain(before).zip(&own[twin]).map(|(first, own)| own - first)
            };
            apart(0).zip(apart(1)).map(|(a, b)| a * b).sum::<f32>().max(FAINTEST)
        };
        ((0..ANGLES).map(left).fold(f32::INFINITY, f32::min) / left(0)).sqrt()
    }
}
