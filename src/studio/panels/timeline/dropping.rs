//! Thumbnails that are dragged onto the timeline.

use emath::{Align2, Pos2, Rect, pos2};
use imgui::Ui;

use super::Timeline;
use super::axis::Axis;
use super::snapping::{Held, Snapper};
use crate::studio::desk::Desk;
use crate::studio::document::Landing;
use crate::studio::panels::thumbnail::dropped_thumbnail;
use crate::studio::widgets::{Pen, mouse};
use crate::studio::{probe, theme};
use crate::timeline::editing::Lane;

/// Over one scene's keys, the strip at the bottom that takes a thumbnail as a clip.
const STRIP: f32 = 26.0;

impl Timeline {
    /// Where a clip that is dropped at a spot of the window goes, if that is on the timeline.
    pub fn landing_at(&self, desk: &Desk, spot: Pos2) -> Option<Landing> {
        let (axis, body) = self.axis.zip(self.body).filter(|(_, body)| body.contains(spot))?;
        let time = Snapper::new(desk, axis, Held::Nothing).near(axis.time_from_x(spot.x));
        Some(self.rows.row_at(body, spot.y).map_or(Landing::End, |(row, _)| Landing::At { row, time }))
    }

    /// The last control is `body`. On a scene's keys it becomes a key, and replaces one that is there.
    pub(super) fn take_thumbnail(&self, ui: &Ui, desk: &mut Desk, axis: Axis, body: Rect) {
        let Some((thumbnail, is_delivered)) = dropped_thumbnail(ui) else { return };
        let (pen, spot) = (Pen(ui), mouse(ui));
        let strip = body.with_min_y(body.max.y - STRIP.min(body.height() / 3.0));
        if !desk.editor.project().is_piece() {
            pen.fill(strip, theme::faded(theme::KEY, if strip.contains(spot) { 0.35 } else { 0.12 }), 0.0);
            pen.text(
                strip.center(),
                Align2::CENTER_CENTER,
                theme::KEY,
                "Drop it here to add it as a clip of its own",
            );
            probe::mark("As a clip", strip);
        }
        let announce = |time: f64, row: Rect, text: &str| {
            let x = axis.x_from_time(time);
            pen.fill(Rect::from_x_y_ranges(x - 1.0..=x + 1.0, row.y_range()), theme::KEY, 0.0);
            pen.caption(pos2(x + 4.0, row.center().y.max(body.min.y + 10.0)), Align2::LEFT_CENTER, text);
        };
        match self.landing_at(desk, spot) {
            Some(Landing::End) if !strip.contains(spot) => {
                let on_key = desk
                    .editor
                    .timeline()
                    .keys
                    .iter()
                    .map(|key| key.time)
                    .find(|&time| (axis.x_from_time(time) - spot.x).abs() < 8.0);
                let time = on_key.unwrap_or_else(|| {
                    Snapper::new(desk, axis, Held::Lanes(&[Lane::Genome])).time(ui, axis.time_from_x(spot.x))
                });
                let text = if on_key.is_some() { "Replace the key at" } else { "New key at" };
                announce(time, body.with_max_y(strip.min.y), &format!("{text} {}", time.round()));
                if is_delivered {
                    desk.put_key(thumbnail, time);
                }
            }
            Some(landing) => {
                if let (Landing::At { row, time }, Some((_, place))) =
                    (landing, self.rows.row_at(body, spot.y))
                {
                    announce(time, place, &format!("New clip on row {row}"));
                }
                if is_delivered {
                    let sources = desk.clip_sources(thumbnail);
                    desk.add_clips(sources, landing);
                }
            }
            None => {}
        }
    }
}
