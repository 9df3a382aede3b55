//! Shows what a variation does, and finds settings at which it does something.

use std::sync::Arc;

use crate::formula::{Stage, Variation};
use crate::render::survey;
use crate::scene::{Affine, Canvas, Filter, FilterShape, Genome, Gradient, Rgb, Size, Term, Xform, XformId};

const SIDE: u32 = 96;
pub(crate) const SWATCH_CANVAS: Canvas = Canvas {
    size: Size { width: SIDE, height: SIDE },
    supersample: 1,
    filter: Filter::new(FilterShape::Gaussian, 0.5),
};
/// How far along its range a parameter is set, if its default does nothing.
const ALONG: f64 = 0.7;

/// A square of coloured tiles, as a term bends it.
pub(crate) fn swatch(term: Term) -> Genome {
    let tile = |number: usize| {
        let [column, row] = [number % 3, number / 3].map(|step| step as f64 - 1.0);
        let affine = Affine::similarity(0.29, 0.0, [0.72 * column, 0.72 * row]);
        Xform {
            affine,
            color: number as f64 / 8.0,
            color_speed: 0.9,
            ..Xform::linear(XformId::numbered("x", number))
        }
    };
    let mut lens = Xform::linear(XformId::of_final(1));
    lens.terms.retain(|_| term.variation.stage != Stage::Main);
    lens.terms.push(term);
    let mut genome =
        Genome::of_xforms((0..9).map(tile).collect()).with_flame(|flame| flame.finals.push(lens));
    genome.palette.gradient = Gradient::from_colors(&[
        Rgb::new(0.2, 0.55, 1.0),
        Rgb::new(0.95, 0.4, 0.7),
        Rgb::new(1.0, 0.75, 0.2),
    ]);
    genome.camera.scale = f64::from(SIDE) / 3.2;
    genome.tone.gamma = 2.2;
    genome.tone.brightness = 3.0;
    genome.estimator.radius = 0.0;
    genome
}

/// With its defaults, unless they leave the plane as it is. Then its first parameter that bends it is set, or else all.
pub(crate) fn effective_term(variation: &Arc<Variation>) -> Term {
    let usual = Term::new(variation, 1.0);
    let numbers =
        variation.params.iter().enumerate().take(variation.core_params()).filter(|(_, param)| !param.choice);
    let values: Vec<(usize, f64)> = numbers
        .map(|(index, param)| {
            let value = param.range.start() + ALONG * (param.range.end() - param.range.start());
            (index, if param.whole { value.round() } else { (value * 1000.0).round() / 1000.0 })
        })
        .collect();
    let with = |values: &[(usize, f64)]| {
        let mut term = usual.clone();
        values.iter().for_each(|&(index, value)| term.params[index] = value);
        term
    };
    if values.is_empty() {
        return usual;
    }
    let plain = survey(&swatch(Term::built_in("linear", 1.0, &[])));
    let mut trials = [usual.clone()].into_iter().chain(values.chunks(1).take(4).map(with));
    trials.find(|term| bends(&plain, term)).unwrap_or_else(|| with(&values))
}

/// Whether it does more than scale the points, to some size or to nothing.
fn bends(plain: &[[f32; 2]], term: &Term) -> bool {
    let points = survey(&swatch(term.clone()));
    if points.len() != plain.len() {
        return !points.is_empty();
    }
    let dot = |one: &[[f32; 2]], other: &[[f32; 2]]| {
        one.iter().zip(other).map(|(a, b)| f64::from(a[0] * b[0] + a[1] * b[1])).sum::<f64>()
    };
    dot(plain, &points).powi(2) < 0.9999 * dot(plain, plain) * dot(&points, &points)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn defaults_that_do_nothing_are_changed_and_others_are_kept() {
        let params = |name| effective_term(Variation::named(name).unwrap()).params;
        assert_eq!(params("julian")[..2], [6.0, 1.0]);
        let plain = survey(&swatch(Term::built_in("linear", 1.0, &[])));
        for name in ["julian", "juliascope", "curl", "pdj", "perspective", "splits", "bent2", "mobius"] {
            assert!(bends(&plain, &effective_term(Variation::named(name).unwrap())), "{name}");
        }
        assert!(!bends(&plain, &Term::built_in("julian", 1.0, &[])));
        assert_eq!(params("ngon"), Term::built_in("ngon", 1.0, &[]).params);
    }
}
