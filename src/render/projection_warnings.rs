//! What a render cannot honour of a projection.

use super::settings::Settings;
use crate::scene::{Fit, Genome, Named, Param, Projection, ProjectionKind, Scene};
use crate::timeline::{Project, Timeline};

/// A warning for each such thing.
pub(crate) fn projection_warnings(project: &Project, settings: Settings) -> Vec<String> {
    let (projection, size) = (project.canvas.projection, settings.size.unwrap_or(project.canvas.size));
    let (projects, mut warnings) = (project.with_linked(), Vec::new());
    for clip in projects.iter().flat_map(|project| project.clips.iter()) {
        let own = clip.source.project().map(|linked| linked.canvas.projection);
        if own.is_some_and(|own| !own.is_flat() && own != projection) {
            warnings
                .push(format!("the clip `{}` is shown in this project's projection, not its own", clip.name));
        }
    }
    if projection.is_flat() {
        return warnings;
    }
    let timelines = || projects.iter().flat_map(|project| project.timelines());
    let any = |test: fn(&Genome) -> bool| timelines().flat_map(|own| &own.keys).any(|key| test(&key.genome));
    let (name, wraps) = (projection.kind.name(), projection.kind == ProjectionKind::Equirectangular);
    if settings.fit != Fit::default() {
        warnings.push(format!("the fit has no effect on the {name} projection"));
    }
    if wraps && projection.field_of_view != Projection::FLAT.field_of_view {
        warnings.push("the field of view has no effect on the equirectangular projection".into());
    }
    if wraps && size.width != 2 * size.height {
        warnings
            .push(format!("360° players expect a frame twice as wide as it is high, and this one is {size}"));
    }
    if wraps && any(has_backdrop_image) {
        warnings
            .push("an image ends at the edges of the flat frame, so it does not go all the way round".into());
    }
    if any(|genome| genome.fractal().is_some_and(|fractal| fractal.plots())) {
        warnings.push(
            "a plot of orbits is drawn flat and then wrapped, so it is softer and ends at the edges of the flat frame"
                .into(),
        );
    }
    if projection.true_angles && timelines().any(loses_perspective) {
        warnings.push(
            "at true angles a flame shrinks to a dot as its perspective nears 0, and then jumps".into(),
        );
    }
    warnings
}

fn has_backdrop_image(genome: &Genome) -> bool {
    matches!(&genome.scene, Scene::Image(image) if image.fit == Fit::Fill)
        || genome.background_picture.as_ref().is_some_and(|picture| picture.image.is_some())
}

/// Whether its keys or tracks take a perspective to 0 or through it.
fn loses_perspective(timeline: &Timeline) -> bool {
    let param = Param::of_genome("camera.perspective");
    let values: Vec<f64> = match timeline.tracks.iter().find(|track| track.param == param) {
        Some(track) => track.keys.iter().map(|key| key.value).collect(),
        None => timeline.keys.iter().map(|key| key.genome.camera.lens.perspective).collect(),
    };
    values.windows(2).any(|pair| pair[0] != pair[1] && pair[0] * pair[1] <= 0.0)
}
