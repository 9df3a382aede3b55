//! The project's sound, and its beats.

use emath::Rect;

use super::axis::Axis;
use crate::sound::Feature;
use crate::studio::widgets::Pen;
use crate::studio::{probe, theme};
use crate::timeline::Project;

/// Its loudness, with a tick at each onset if there is room to tell them apart.
pub(super) fn draw(pen: Pen, project: &Project, axis: Axis, band: Rect) {
    let Some((audio, analysis)) =
        project.audio.as_ref().and_then(|audio| Some((audio, audio.analysis.as_ref()?)))
    else {
        return;
    };
    for (beat, time) in axis.beats(band.width(), project) {
        pen.rule(
            axis.x_from_time(time),
            [band.min.y, band.max.y],
            if beat % 4 == 0 { theme::DIM } else { theme::LINE },
        );
    }
    let second = |x: f32| audio.second(axis.time_from_x(x), project.fps);
    for x in (band.min.x.max(axis.x_from_time(0.0)) as i32..band.max.x as i32).map(|x| x as f32) {
        let seconds = [second(x), second(x + 1.0)];
        let Some(loudness) = analysis.peak(Feature::Loudness, seconds) else { break };
        let bar = |top: f32, bottom: f32| Rect::from_x_y_ranges(x..=x + 1.0, top..=bottom);
        let half = (loudness * (band.height() / 2.0 - 2.0)).max(0.5);
        pen.fill(
            bar(band.center().y - half, band.center().y + half),
            theme::faded(theme::MODULATOR, 0.45),
            0.0,
        );
        if seconds[1] - seconds[0] < 0.05 && analysis.peak(Feature::Onset, seconds) == Some(1.0) {
            pen.fill(bar(band.max.y - 3.0, band.max.y), theme::MODULATOR, 0.0);
        }
    }
    probe::mark("Waveform", band);
}
