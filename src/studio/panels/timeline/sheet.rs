//! The dope sheet: genome keys as thumbnails, and a row of keys for each track.

use emath::{Align2, Rect, Vec2, pos2, vec2};
use imgui::Ui;

use super::axis::Axis;
use super::selecting::{BAR, Spot};
use crate::scene::Named;
use crate::studio::desk::Desk;
use crate::studio::widgets::{Pen, Tiles, last};
use crate::studio::{probe, theme};
use crate::timeline::editing::{self, KeyRef, Lane};
use crate::timeline::{Ease, Timeline};

pub(super) const ROW: f32 = 20.0;
const GENOME_ROW: f32 = 50.0;

/// The rows, over the whole width of `place`, which may have been scrolled past its top.
pub(super) fn rows(timeline: &Timeline, place: Rect, scroll: f32) -> Vec<(Lane, Rect)> {
    let row = |top: f32, height| {
        Rect::from_min_size(pos2(place.min.x, place.min.y + BAR + top - scroll), vec2(place.width(), height))
    };
    let tracks =
        timeline.tracks.iter().zip(0..).map(|(track, index)| {
            (Lane::Track(track.param.clone()), row(GENOME_ROW + ROW * index as f32, ROW))
        });
    [(Lane::Genome, row(0.0, GENOME_ROW))].into_iter().chain(tracks).collect()
}

/// Those of the keys that are in view.
pub(super) fn spots(desk: &Desk, axis: Axis, rows: &[(Lane, Rect)]) -> Vec<Spot> {
    let size = desk.editor.project().canvas.size;
    let width = ((GENOME_ROW - 8.0) * size.width as f32 / size.height as f32).clamp(24.0, 76.0).round();
    let spot = |key: KeyRef| {
        let (row, x) =
            (rows.iter().find(|(lane, _)| *lane == key.lane)?.1, axis.x_from_time(key.time).round());
        let place = match key.lane {
            Lane::Genome => Rect::from_x_y_ranges(x - 7.0..=x + width, row.shrink(4.0).y_range()),
            Lane::Track(_) => Rect::from_center_size(pos2(x, row.center().y), vec2(14.0, ROW)),
        };
        place.intersects(row).then_some(Spot { key, place })
    };
    editing::all(desk.editor.timeline()).into_iter().filter_map(spot).collect()
}

/// The last control is the sheet.
pub(super) fn draw(ui: &Ui, desk: &mut Desk, axis: Axis, rows: &[(Lane, Rect)], spots: &[Spot]) {
    let (pen, project) = (Pen(ui), desk.editor.project().clone());
    let timeline = &project.timeline;
    for (lane, row) in rows {
        pen.fill(row.with_min_y(row.max.y - 1.0), theme::CONTROL, 0.0);
        let spans: Vec<(f64, f64, Ease)> = match lane {
            Lane::Genome => timeline
                .keys
                .iter()
                .enumerate()
                .map(|(index, key)| (key.time, timeline.end_of_morph(index), key.morph.ease))
                .collect(),
            Lane::Track(param) => editing::track(timeline, param)
                .iter()
                .flat_map(|track| track.keys.windows(2))
                .map(|pair| (pair[0].time, pair[1].time, pair[0].ease))
                .collect(),
        };
        for (start, end, ease) in spans {
            let span = Rect::from_x_y_ranges(
                axis.x_from_time(start)..=axis.x_from_time(end),
                row.center().y - 1.0..=row.center().y + 1.0,
            );
            pen.fill(span, theme::faded(color(lane), if ease == Ease::Hold { 0.12 } else { 0.4 }), 0.0);
            if *lane == Lane::Genome && timeline.keys.len() > 1 && span.width() > 180.0 {
                pen.text(
                    span.center_top() + vec2(38.0, -2.0),
                    Align2::CENTER_BOTTOM,
                    theme::DIM,
                    ease.name(),
                );
            }
        }
    }
    for (index, Spot { key, place }) in spots.iter().enumerate() {
        let (selected, x) = (desk.selection.contains(key), axis.x_from_time(key.time).round());
        // Of thumbnails that would all but cover each other, only the last is made.
        let covered = spots
            .get(index + 1)
            .is_some_and(|next| next.key.lane == key.lane && next.place.min.x - place.min.x < 8.0);
        if let Some(number) = timeline
            .keys
            .iter()
            .position(|each| key.lane == Lane::Genome && !covered && each.time == key.time)
        {
            let picture = place.with_min_x(x);
            Tiles::draw(ui, picture, |size| {
                desk.thumbnails.get(("key", number), &timeline.keys[number].genome, project.canvas, size)
            });
            pen.frame(
                picture,
                if selected { theme::TEXT } else { theme::faded(theme::KEY, 0.6) },
                4.0,
                if selected { 2.0 } else { 1.0 },
            );
        }
        key_mark(pen, pos2(x + 0.5, place.center().y), key, selected);
    }
    let below = rows[0].1.left_bottom() + vec2(24.0, 6.0);
    if timeline.tracks.is_empty() && below.y + ui.text_line_height() <= last(ui).max.y {
        pen.text(
            below,
            Align2::LEFT_TOP,
            theme::faded(theme::DIM, 0.7),
            "The diamond beside any value gives it a track here.",
        );
    }
}

pub(super) fn color(lane: &Lane) -> theme::Color {
    if *lane == Lane::Genome { theme::KEY } else { theme::TRACK }
}

pub(super) fn key_mark(pen: Pen, centre: emath::Pos2, key: &KeyRef, selected: bool) {
    pen.diamond(centre, 8.0, theme::VOID, true);
    pen.diamond(centre, 6.0, if selected { theme::TEXT } else { color(&key.lane) }, true);
    let place = Rect::from_center_size(centre, Vec2::splat(12.0));
    match &key.lane {
        Lane::Genome => probe::mark(format_args!("Genome key {}", key.time), place),
        Lane::Track(param) => probe::mark(format_args!("{param} key {}", key.time), place),
    }
}
