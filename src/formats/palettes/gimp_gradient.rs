//! GIMP's .ggr: segments, each with two colours, a midpoint, a curve and a way round the colours.

use std::f64::consts::PI;

use palette::convert::FromColorUnclamped;
use palette::{Clamp, Hsv};

use super::file::number;
use crate::formats::problem::Problem;
use crate::scene::{Gradient, Limits, PALETTE_SIZE, Rgb};

#[derive(Clone, Copy)]
enum Curve {
    Linear,
    Power,
    Sine,
    RisingArc,
    FallingArc,
    Step,
}

struct Segment {
    /// Its left end, midpoint and right end.
    places: [f64; 3],
    colors: [Rgb; 2],
    curve: Curve,
    /// 1 for a hue that rises, -1 for one that falls, and none for a blend in RGB.
    hue_direction: Option<f64>,
}

pub(super) fn read(text: &str, warnings: &mut Vec<Problem>) -> Result<Gradient, Problem> {
    let lines = text.lines().map(str::trim).zip(1..).filter(|(text, _)| !text.is_empty());
    let mut lines = lines.skip(1).skip_while(|(text, _)| text.starts_with("Name:"));
    let (count, line) =
        lines.next().ok_or_else(|| Problem::new("the gradient is truncated: it has no segments"))?;
    let count = number(count, Limits(1.0, 1e6), "the number of segments", line)? as usize;
    let segments: Vec<Segment> =
        lines.map(|(text, line)| Segment::read(text, line, warnings)).collect::<Result<_, _>>()?;
    if segments.len() != count {
        return Err(Problem::at(
            line,
            format!("the gradient should have {count} segments, and has {}", segments.len()),
        ));
    }
    Ok(Gradient::from_fn(|index| {
        let at = index as f64 / (PALETTE_SIZE - 1) as f64;
        segments[segments.partition_point(|segment| segment.places[2] < at).min(count - 1)].color(at)
    }))
}

impl Segment {
    fn read(text: &str, line: usize, warnings: &mut Vec<Problem>) -> Result<Self, Problem> {
        let numbers = text
            .split_whitespace()
            .map(|word| number(word, Limits(-10.0, 10.0), "each part of a segment", line));
        let numbers: Vec<f64> = numbers.collect::<Result<_, _>>()?;
        let [left, middle, right, r0, g0, b0, a0, r1, g1, b1, a1, curve, way, ..] = numbers[..] else {
            return Err(Problem::at(
                line,
                format!("a segment has at least 13 numbers, not {}", numbers.len()),
            ));
        };
        if warnings.is_empty() && (a0, a1) != (1.0, 1.0) {
            warnings.push(Problem::at(line, "a palette's alpha is not supported; its colours are opaque"));
        }
        use Curve::*;
        let curve = [Linear, Power, Sine, RisingArc, FallingArc, Step].get(curve as usize).copied();
        let (curve, &hue_direction) = curve
            .zip([None, Some(1.0), Some(-1.0)].get(way as usize))
            .ok_or_else(|| Problem::at(line, "this kind of segment is not known"))?;
        Ok(Self {
            places: [left, middle, right],
            colors: [Rgb::new(r0, g0, b0).clamp(), Rgb::new(r1, g1, b1).clamp()],
            curve,
            hue_direction,
        })
    }

    fn color(&self, at: f64) -> Rgb {
        let ([left, middle, right], [from, to]) = (self.places, self.colors);
        let along = |at: f64| ((at - left) / (right - left).max(1e-10)).clamp(0.0, 1.0);
        let (at, middle) = (along(at), along(middle).clamp(1e-10, 1.0 - 1e-10));
        let linear = if at <= middle { at / middle / 2.0 } else { 1.0 - (1.0 - at) / (1.0 - middle) / 2.0 };
        let share = match self.curve {
            Curve::Linear => linear,
            Curve::Power => at.powf(0.5_f64.log(middle)),
            Curve::Sine => (1.0 - (PI * linear).cos()) / 2.0,
            Curve::RisingArc => (1.0 - (1.0 - linear).powi(2)).sqrt(),
            Curve::FallingArc => 1.0 - (1.0 - linear.powi(2)).sqrt(),
            Curve::Step => f64::from(at >= middle),
        };
        let Some(direction) = self.hue_direction else { return from + (to - from) * share };
        let [from, to] = [from, to].map(Hsv::from_color_unclamped);
        // From a hue to itself is a whole turn.
        let turn =
            direction * (360.0 - (direction * (from.hue - to.hue).into_raw_degrees()).rem_euclid(360.0));
        let mix = |from: f64, to: f64| from + (to - from) * share;
        Rgb::from_color_unclamped(Hsv::new(
            from.hue + turn * share,
            mix(from.saturation, to.saturation),
            mix(from.value, to.value),
        ))
        .clamp()
    }
}
