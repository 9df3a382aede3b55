//! Shows what a variation does, and finds settings at which it does something.

use std::io::Cursor;
use std::path::PathBuf;
use std::sync::Arc;

use image::{ImageFormat, RgbImage};

use super::framing::Extent;
use crate::formula::{SlotKind, Stage, Variation};
use crate::render::survey;
use crate::scene::{
    Affine, Bitmap, Canvas, Filter, FilterShape, Genome, Gradient, LinkedFile, Projection, Resource, Rgb,
    Size, SubFlame, Term, Texture, Xform, XformId,
};

const SIDE: u32 = 96;
pub(crate) const SWATCH_CANVAS: Canvas = Canvas {
    size: Size { width: SIDE, height: SIDE },
    supersample: 1,
    filter: Filter::new(FilterShape::Gaussian, 0.5),
    projection: Projection::FLAT,
};
/// How far along its range a parameter is set, if its default does nothing.
const ALONG: f64 = 0.7;
/// Half of the tiles' points are within this of their middle.
const TILES_RADIUS: f64 = 0.85;

/// A square of coloured tiles.
fn tiles() -> Genome {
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
    let mut genome = Genome::of_xforms((0..9).map(tile).collect());
    genome.palette.gradient = Gradient::from_colors(&[
        Rgb::new(0.2, 0.55, 1.0),
        Rgb::new(0.95, 0.4, 0.7),
        Rgb::new(1.0, 0.75, 0.2),
    ]);
    genome
}

/// What stands in for an image or a sub-flame that has yet to be chosen.
fn stand_in(kind: &SlotKind) -> Option<Resource> {
    match kind {
        SlotKind::Equation(..) => None,
        SlotKind::Flame => Some(Resource::Flame(Arc::new(SubFlame { text: String::new(), genome: tiles() }))),
        SlotKind::Image => {
            let rings =
                |x: u32, y: u32| 127.0 + 127.0 * (0.5 * (x as f32 - 32.0).hypot(y as f32 - 32.0)).cos();
            let image =
                RgbImage::from_fn(64, 64, |x, y| [rings(x, y) as u8, 3 * y as u8, 255 - 3 * x as u8].into());
            let mut bytes = Vec::new();
            image.write_to(&mut Cursor::new(&mut bytes), ImageFormat::Bmp).ok()?;
            let (file, size) =
                (LinkedFile { path: PathBuf::new(), checksum: 0 }, Size { width: 64, height: 64 });
            Some(Resource::Image(Arc::new(Texture::new(Arc::new(Bitmap { file, bytes, size })).ok()?)))
        }
    }
}

/// The tiles through a final xform that has the term, and `linear` if it is asked for or needed to run on.
fn bent_tiles(mut term: Term, with_linear: bool) -> Genome {
    for (slot, resource) in term.variation.slots.iter().zip(&mut term.resources).take(1) {
        *resource = resource.take().or_else(|| stand_in(&slot.kind));
    }
    let mut lens = Xform::linear(XformId::of_final(1));
    lens.terms.retain(|_| with_linear || term.variation.stage != Stage::Main);
    lens.terms.push(term);
    tiles().with_flame(|flame| flame.finals.push(lens))
}

/// The tiles, as a term bends them. One that works in depth is seen from the side, and one that only colours
/// or lifts the points has `linear` beside it.
pub(crate) fn swatch(term: Term) -> Genome {
    let mut genome = bent_tiles(term.clone(), false);
    let points = survey(&genome);
    if [0, 1].iter().any(|&axis| points.iter().all(|point| point[axis].abs() < 1e-6)) {
        genome = bent_tiles(term.clone(), true);
    }
    let is_deep = term.variation.family().is_some_and(|family| family.folder == "space");
    genome.camera.lens.pitch = if is_deep { 50.0 } else { 0.0 };
    genome.camera.scale = f64::from(SIDE) / 3.2;
    genome.tone.gamma = 2.2;
    genome.tone.brightness = 3.0;
    genome.estimator.radius = 0.0;
    // Most keep the same view, so that they can be compared. Those that would be lost in it are framed.
    let is_lost = |extent: &Extent| {
        !(0.5..2.5).contains(&extent.radius) || extent.centre.iter().any(|place| place.abs() > 1.2)
    };
    if let Some(Extent { centre, radius }) = Extent::of(&genome).filter(is_lost) {
        [genome.camera.x, genome.camera.y] = centre;
        genome.camera.scale *= TILES_RADIUS / radius;
        // Light goes by the visible points in a unit of the plane.
        let visible = (points.len() as f64 / survey(&tiles()).len() as f64).max(0.01);
        let density = visible * (TILES_RADIUS / radius).powi(2);
        genome.tone.contrast *= density;
        genome.tone.brightness /= density;
    }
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
    // Several of flam3's collapse the plane, or divide by zero, until all of their parameters are set.
    let is_unset = usual.params.iter().take(variation.core_params()).all(|&value| value == 0.0);
    if values.is_empty() || values.len() > 1 && is_unset && Variation::of_flam3().contains(variation) {
        return with(&values);
    }
    let plain = survey(&bent_tiles(Term::built_in("linear", 1.0, &[]), false));
    let mut trials = [usual.clone()].into_iter().chain(values.chunks(1).take(4).map(with));
    trials.find(|term| bends(&plain, term)).unwrap_or_else(|| with(&values))
}

/// Whether it does more than scale the points, to some size or to nothing.
fn bends(plain: &[[f32; 2]], term: &Term) -> bool {
    let points = survey(&bent_tiles(term.clone(), false));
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

    #[test]
    fn a_tiny_a_huge_and_a_shapeless_variation_all_fill_their_pictures() {
        for name in ["cut_x", "spirograph", "hopalong", "colorscale_wf", "pdj"] {
            let genome = swatch(effective_term(Variation::named(name).unwrap()));
            let pixels = Extent::of(&genome).unwrap().radius * genome.camera.scale;
            assert!((14.0..76.0).contains(&pixels), "{name}: {pixels}");
        }
    }
}
