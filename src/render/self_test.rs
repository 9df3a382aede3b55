//! Whether a graphics card can be trusted.

use super::error::UNWATCHED;
use super::plan::FramePlan;
use super::renderer::Renderer;
use super::settings::Settings;
use crate::scene::{Affine, Canvas, Genome, Size, Term, Xform, XformId};

/// Whether two renderers make the same small picture of a flame that uses every stage.
pub(super) fn agree_on_test_flame(one: &mut dyn Renderer, other: &mut dyn Renderer) -> bool {
    const MOST_MEAN_DIFFERENCE: f32 = 0.02;
    let xform = |number: usize, term: Term| Xform {
        affine: Affine([0.6, 0.0, 0.4, 0.0, 0.6, 0.1]).rotated(number as f64),
        ..Xform::new(XformId::numbered("x", number)).with_terms([term])
    };
    let terms = [Term::built_in("julian", 1.0, &[("power", 3.0)]), Term::built_in("linear", 1.0, &[])];
    let xforms = terms.into_iter().enumerate().map(|(number, term)| xform(number, term)).collect();
    let genome = Genome { quality: 200.0, ..Genome::of_xforms(xforms) };
    let canvas = Canvas { size: Size { width: 480, height: 480 }, ..Canvas::default() };
    let settings = Settings { size: Some(Size { width: 32, height: 32 }), ..Settings::default() };
    let difference = FramePlan::of_genome(canvas, genome, settings).and_then(|plan| {
        let (one, other) = (one.render(&plan, UNWATCHED)?, other.render(&plan, UNWATCHED)?);
        let pairs = one.pixels.as_flattened().iter().zip(other.pixels.as_flattened());
        Ok(pairs.map(|(a, b)| (a - b).abs()).sum::<f32>() / (3 * one.pixels.len()) as f32)
    });
    difference.is_ok_and(|difference| difference < MOST_MEAN_DIFFERENCE)
}
