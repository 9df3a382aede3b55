//! Shows a candidate at its best, and says whether it is worth keeping.

use crate::render::RenderError;
use crate::review::{self, Thumbnail, Thumbnailer};
use crate::scene::{Canvas, Genome};

/// Exposure brings this share of the lit pixels below this much light.
const HIGHLIGHTS: (f32, f32) = (0.95, 0.86);

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Flaw {
    /// Too little of the picture shows anything: a dot, a line or dust.
    Blank,
    /// Glare, or an even fog.
    WashedOut,
    /// One lump with nothing in it.
    Blob,
}

/// Frames and exposes the genome, and looks at the result. `None` if there is nothing to frame.
pub(super) fn present(
    genome: &mut Genome,
    canvas: Canvas,
    thumbnailer: &mut Thumbnailer,
) -> Result<Option<Thumbnail>, RenderError> {
    if genome.check_playable().is_err() || !review::frame(genome, canvas.size) {
        return Ok(None);
    }
    expose(genome, canvas, thumbnailer).map(Some)
}

/// Sets the brightness that suits the camera's view, and looks at the result.
pub(super) fn expose(
    genome: &mut Genome,
    canvas: Canvas,
    thumbnailer: &mut Thumbnailer,
) -> Result<Thumbnail, RenderError> {
    for _ in 0..2 {
        let light = thumbnailer.render(canvas, genome)?.quantile(HIGHLIGHTS.0);
        // A clipped highlight does not say how far over it is.
        let gain =
            if light > 0.98 { 0.4 } else { f64::from(HIGHLIGHTS.1 / light).powf(genome.tone.gamma).min(8.0) };
        genome.tone.brightness = ((genome.tone.brightness * gain).clamp(0.2, 500.0) * 100.0).round() / 100.0;
    }
    thumbnailer.render(canvas, genome)
}

/// Higher is better. `again` is the same picture with other grain.
pub(super) fn score(thumbnail: &Thumbnail, again: &Thumbnail) -> Result<f32, Flaw> {
    let (coverage, detail) = (thumbnail.coverage(), thumbnail.detail(again));
    let contrast = thumbnail.quantile(0.95) - thumbnail.quantile(0.15);
    if coverage < 0.12 || thumbnail.share_above(0.25) < 0.05 {
        Err(Flaw::Blank)
    } else if contrast < 0.35 || thumbnail.share_above(0.6) > 0.45 {
        Err(Flaw::WashedOut)
    } else if detail < 0.008 || detail / coverage < 0.018 {
        Err(Flaw::Blob)
    } else {
        Ok(detail.min(0.04) * (0.25 + thumbnail.variety().min(0.4)) * contrast * coverage.min(0.5).sqrt())
    }
}
