//! The curve editor: one track's values over time, with Bézier handles.

use emath::{Align2, Pos2, Rect, Vec2, pos2, vec2};
use imgui::Ui;

use super::axis::Axis;
use super::selecting::{BAR, Spot};
use super::sheet::key_mark;
use crate::scene::Limits;
use crate::studio::desk::Desk;
use crate::studio::widgets::{Pen, mouse};
use crate::studio::{probe, theme};
use crate::timeline::editing::{self, KeyRef, Lane};
use crate::timeline::{Ease, Handle, Project, Timeline, Track, TrackCurve};

/// Where values lie between the top and the bottom.
#[derive(Clone, Copy)]
pub(super) struct Graph {
    pub axis: Axis,
    place: Rect,
    values: Limits,
}

/// A key's index, and 0 for its handle that arrives or 1 for the one that leaves.
pub(super) type HandleRef = (usize, usize);

impl Graph {
    /// Holds the keys, the handles, and what is in view of the curve.
    pub fn fitting(timeline: &Timeline, track: &Track, axis: Axis, place: Rect) -> Self {
        let place = place.with_min_y(place.min.y + BAR).shrink2(vec2(0.0, 10.0));
        let handles = track
            .keys
            .iter()
            .flat_map(|key| key.handles.iter().flatten().map(|handle| key.value + handle.value));
        let values = track
            .keys
            .iter()
            .map(|key| key.value)
            .chain(handles)
            .chain(samples(timeline, track, axis, place).map(|(_, value)| value));
        let (low, high) =
            values.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        let Limits(usual_low, usual_high) = track.param.description().usual;
        let lacking = ((usual_high - usual_low) / 20.0 - (high - low)).max(0.0) / 2.0;
        Self { axis, place, values: Limits(low - lacking, high + lacking) }
    }

    pub fn value_from_y(self, y: f32) -> f64 {
        self.values.0
            + (self.values.1 - self.values.0)
                * f64::from((self.place.max.y - y) / self.place.height().max(1.0))
    }

    fn point(self, time: f64, value: f64) -> Pos2 {
        let share =
            ((value - self.values.0) / (self.values.1 - self.values.0).max(1e-300)).clamp(-100.0, 100.0);
        pos2(self.axis.x_from_time(time), self.place.max.y - share as f32 * self.place.height())
    }

    pub fn spots(self, track: &Track) -> Vec<Spot> {
        let key = |time| KeyRef { lane: Lane::Track(track.param.clone()), time };
        let place = |centre| Rect::from_center_size(centre, Vec2::splat(16.0));
        track
            .keys
            .iter()
            .map(|each| Spot { key: key(each.time), place: place(self.point(each.time, each.value)) })
            .collect()
    }

    /// Changes the values of keys by as much as lies between two heights.
    pub fn lift(self, project: &mut Project, moved: &[KeyRef], [from, to]: [f32; 2]) {
        for KeyRef { lane, time } in moved {
            let Lane::Track(param) = lane else { continue };
            for key in
                editing::track_keys(&mut project.timeline, param).iter_mut().filter(|key| key.time == *time)
            {
                key.value =
                    param.nature().0.clamp(key.value + self.value_from_y(to) - self.value_from_y(from));
            }
        }
    }

    /// Those of Bézier segments, and those that a selected key would have.
    fn handles(self, desk: &Desk, track: &Track) -> Vec<(HandleRef, Pos2, bool)> {
        let mut found = Vec::new();
        for (index, key) in track.keys.iter().enumerate() {
            let selected =
                desk.selection.contains(&KeyRef { lane: Lane::Track(track.param.clone()), time: key.time });
            for end in 0..2 {
                let Some((handle, in_use)) = handle_of(track, (index, end)) else { continue };
                if in_use || selected {
                    found.push((
                        (index, end),
                        self.point(key.time + handle.frames, key.value + handle.value),
                        in_use,
                    ));
                }
            }
        }
        found
    }

    pub fn handle_at(self, ui: &Ui, desk: &Desk, track: &Track) -> Option<HandleRef> {
        self.handles(desk, track)
            .into_iter()
            .find(|(_, at, _)| at.distance(mouse(ui)) < 7.0)
            .map(|(handle, ..)| handle)
    }

    /// Makes the segment a Bézier one. The key's other handle turns with it, unless Alt is held.
    pub fn drag_handle(self, ui: &Ui, desk: &mut Desk, track: &Track, (index, end): HandleRef) {
        let (Some(key), side) = (track.keys.get(index), if end == 0 { -1.0 } else { 1.0 }) else { return };
        let frames =
            side * (side * (self.axis.time_from_x(mouse(ui).x) - key.time)).clamp(0.05, Timeline::TIME.1);
        let held = Handle { frames, value: self.value_from_y(mouse(ui).y) - key.value };
        let other = handle_of(track, (index, 1 - end)).filter(|_| !ui.io().key_alt);
        let other = other
            .map(|(other, _)| (1 - end, Handle { value: held.value / held.frames * other.frames, ..other }));
        desk.editor.edit("Move a handle", |project| {
            let keys = editing::track_keys(&mut project.timeline, &track.param);
            for (end, handle) in [(end, held)].into_iter().chain(other) {
                keys[index].handles[end] = Some(handle);
                keys[index + end - 1].ease = Ease::Bezier;
            }
        });
    }

    pub fn draw(self, ui: &Ui, desk: &Desk, track: &Track) {
        let pen = Pen(ui);
        let step = 10_f64.powf(
            ((self.values.1 - self.values.0) * 22.0 / f64::from(self.place.height().max(22.0)))
                .log10()
                .floor(),
        );
        let step = [1.0, 2.0, 5.0, 10.0]
            .map(|times| times * step)
            .into_iter()
            .find(|&step| self.point(0.0, self.values.0).y - self.point(0.0, self.values.0 + step).y >= 21.0);
        for (step, count) in
            step.into_iter().flat_map(|step| (0..64).map(move |count| (step, f64::from(count))))
        {
            let value = ((self.values.0 / step).ceil() + count) * step + 0.0;
            let y = self.point(0.0, value).y.round();
            if value <= self.values.1 {
                pen.fill(Rect::from_x_y_ranges(self.place.x_range(), y..=y + 1.0), theme::CONTROL, 0.0);
                let text = format!("{value:.*}", (-step.log10().floor()).clamp(0.0, 9.0) as usize);
                pen.text(pos2(self.place.max.x - 4.0, y), Align2::RIGHT_CENTER, theme::DIM, &text);
            }
        }
        pen.path(
            samples(desk.editor.timeline(), track, self.axis, self.place)
                .map(|(time, value)| self.point(time, value)),
            theme::TRACK,
            2.0,
        );
        for ((index, end), at, in_use) in self.handles(desk, track) {
            let (key, color) =
                (&track.keys[index], theme::faded(theme::TEXT, if in_use { 0.9 } else { 0.45 }));
            pen.line(self.point(key.time, key.value), at, color, 1.0);
            if in_use {
                pen.dot(at, 4.0, color)
            } else {
                pen.ring(at, 3.5, color)
            }
            probe::mark(format_args!("Handle {index} {end}"), Rect::from_center_size(at, Vec2::splat(8.0)));
        }
        for Spot { key, place } in self.spots(track) {
            key_mark(pen, place.center(), &key, desk.selection.contains(&key));
        }
    }
}

/// A handle, if there is a key on that side, and whether its segment follows it. One that is unset is level.
fn handle_of(track: &Track, (index, end): HandleRef) -> Option<(Handle, bool)> {
    let (key, neighbour) = (&track.keys[index], track.keys.get((index + 2 * end).checked_sub(1)?)?);
    let level = Handle { frames: (neighbour.time - key.time) / 3.0, value: 0.0 };
    Some((key.handles[end].unwrap_or(level), track.keys[index + end - 1].ease == Ease::Bezier))
}

/// Times and values, every other point across `place`.
fn samples(timeline: &Timeline, track: &Track, axis: Axis, place: Rect) -> impl Iterator<Item = (f64, f64)> {
    let curve = TrackCurve::new(track, timeline);
    let end = f64::from(timeline.length).max(track.keys[track.keys.len() - 1].time);
    let times =
        (0..=place.width() as u32 / 2).map(move |step| axis.time_from_x(place.min.x + 2.0 * step as f32));
    times.filter(move |time| (0.0..=end).contains(time)).map(move |time| (time, curve.at(time)))
}
