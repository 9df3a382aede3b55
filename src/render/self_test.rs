//! Whether a graphics card can be trusted.

use super::cpu::CpuRenderer;
use super::error::{GlError, RenderError, UNWATCHED};
use super::plan::FramePlan;
use super::renderer::Renderer;
use super::settings::Settings;
use crate::scene::{Affine, Canvas, Genome, Size, Term, Xform, XformId};

/// The card must make the same small picture as the CPU, of a flame that uses every stage.
pub(super) fn compare_with_cpu(gpu: &mut dyn Renderer) -> Result<(), RenderError> {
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
    let plan = FramePlan::of_genome(canvas, genome, settings)?;
    let (found, expected) =
        (gpu.render(&plan, UNWATCHED)?, CpuRenderer::new(Some(1))?.render(&plan, UNWATCHED)?);
    let pairs = found.pixels.as_flattened().iter().zip(expected.pixels.as_flattened());
    let difference = pairs.map(|(a, b)| (a - b).abs()).sum::<f32>() / (3 * found.pixels.len()) as f32;
    let wrong = || GlError::Other("its picture of a test flame is not the CPU's".to_owned()).into();
    if difference < MOST_MEAN_DIFFERENCE { Ok(()) } else { Err(wrong()) }
}
