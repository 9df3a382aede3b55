//! The dope sheet: genome keys as thumbnails, and a row of keys for each track.

use emath::{Align2, Pos2, Rect, Vec2, pos2, vec2};
use imgui::Ui;

use super::axis::Axis;
use super::rows::Rows;
use super::selecting::{Selecting, Spot, add_key, spots_of, wants_key};
use crate::scene::Named;
use crate::studio::desk::Desk;
use crate::studio::widgets::{Pen, Tiles, mouse};
use crate::studio::{probe, theme};
use crate::timeline::Ease;
use crate::timeline::editing::Lane;

/// The last control is `body`. It takes the mouse if it is given `selecting`.
pub(super) fn show(
    ui: &Ui,
    desk: &mut Desk,
    axis: Axis,
    rows: &Rows,
    body: Rect,
    selecting: Option<&mut Selecting>,
) {
    let lanes = rows.lane_rows(body);
    if let Some(selecting) = selecting {
        let spots: Vec<Spot> = lanes.iter().flat_map(|(lane, row)| spots(desk, axis, lane, *row)).collect();
        selecting.take_mouse(ui, desk, axis, rows.keys_place(body), &spots, |_| Vec::new());
        if let Some((lane, _)) =
            lanes.iter().find(|(_, row)| row.contains(mouse(ui)) && wants_key(ui, &spots))
        {
            add_key(ui, desk, axis, lane, None);
        }
    }
    for (lane, row) in &lanes {
        draw_lane(ui, desk, axis, lane, *row);
    }
    if let [(Lane::Genome, row)] = lanes[..]
        && row.max.y + 6.0 + ui.text_line_height() <= body.max.y
    {
        let hint = "The diamond beside any value gives it a track here.";
        Pen(ui).text(
            row.left_bottom() + vec2(24.0, 6.0),
            Align2::LEFT_TOP,
            theme::faded(theme::DIM, 0.7),
            hint,
        );
    }
}

/// Those of the keys that are in view.
fn spots<'a>(desk: &Desk, axis: Axis, lane: &'a Lane, row: Rect) -> Vec<Spot<'a>> {
    let size = desk.editor.project().canvas.size;
    let width = ((row.height() - 8.0) * size.width as f32 / size.height as f32).clamp(24.0, 76.0).round();
    let place = |time| {
        let x = axis.x_from_time(time).round();
        match lane {
            Lane::Genome => Rect::from_x_y_ranges(x - 7.0..=x + width, row.shrink(4.0).y_range()),
            Lane::Track(_) => Rect::from_center_size(pos2(x, row.center().y), vec2(14.0, row.height())),
        }
    };
    spots_of(
        desk,
        lane,
        row,
        desk.editor.project().keys_of(lane).into_iter().map(|(time, _)| (time, place(time))),
    )
}

fn draw_lane(ui: &Ui, desk: &mut Desk, axis: Axis, lane: &Lane, row: Rect) {
    let (pen, project) = (Pen(ui), desk.editor.project().clone());
    let (timeline, keys, is_genome) = (&project.timeline, project.keys_of(lane), *lane == Lane::Genome);
    pen.fill(row.with_min_y(row.max.y - 1.0), theme::CONTROL, 0.0);
    let last_end = is_genome.then(|| timeline.end_of_morph(keys.len() - 1));
    for (&(start, ease), end) in keys.iter().zip(keys.iter().skip(1).map(|(time, _)| *time).chain(last_end)) {
        let span = Rect::from_x_y_ranges(
            axis.x_from_time(start)..=axis.x_from_time(end),
            row.center().y - 1.0..=row.center().y + 1.0,
        );
        if span.intersects(row) && span.width() > 6.0 {
            pen.fill(span, theme::faded(color(lane), if ease == Ease::Hold { 0.12 } else { 0.4 }), 0.0);
        }
        if is_genome && keys.len() > 1 && span.width() > 180.0 {
            pen.text(span.center_top() + vec2(38.0, -2.0), Align2::CENTER_BOTTOM, theme::DIM, ease.name());
        }
    }
    let spots = spots(desk, axis, lane, row);
    for (index, spot) in spots.iter().enumerate().filter(|_| is_genome) {
        // Of thumbnails that would all but cover each other, only the last is made.
        if spots.get(index + 1).is_none_or(|next| next.place.min.x - spot.place.min.x >= 8.0) {
            let number = timeline.keys.partition_point(|key| key.time < spot.time);
            let picture = spot.place.with_min_x(axis.x_from_time(spot.time).round());
            Tiles::draw(ui, picture, |size| {
                desk.thumbnails.get(("key", number), &timeline.keys[number].genome, project.canvas, size)
            });
            let (edge, thickness) =
                if spot.is_selected { (theme::TEXT, 2.0) } else { (theme::faded(theme::KEY, 0.6), 1.0) };
            pen.frame(picture, edge, 4.0, thickness);
        }
    }
    key_marks(pen, &spots, color(lane), |spot| {
        pos2(axis.x_from_time(spot.time).round() + 0.5, row.center().y)
    });
}

pub(super) fn color(lane: &Lane) -> theme::Color {
    if *lane == Lane::Genome { theme::KEY } else { theme::TRACK }
}

/// Of keys that lie on each other, one is drawn.
pub(super) fn key_marks(pen: Pen, spots: &[Spot], color: theme::Color, centre: impl Fn(&Spot) -> Pos2) {
    let mut last: Option<(Pos2, bool)> = None;
    for spot in spots {
        let centre = centre(spot);
        if last.is_some_and(|(other, selected)| other.distance(centre) < 4.0 && selected == spot.is_selected)
        {
            continue;
        }
        last = Some((centre, spot.is_selected));
        pen.diamond(centre, 8.0, theme::VOID, true);
        pen.diamond(centre, 6.0, if spot.is_selected { theme::TEXT } else { color }, true);
        let place = Rect::from_center_size(centre, Vec2::splat(12.0));
        match spot.lane {
            Lane::Genome => probe::mark(format_args!("Genome key {}", spot.time), place),
            Lane::Track(param) => probe::mark(format_args!("{param} key {}", spot.time), place),
        }
    }
}
