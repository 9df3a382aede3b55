//! One track as a curve: where its values, keys and Bézier handles lie.

use emath::{Align2, Pos2, Rect, Vec2, pos2, vec2};
use imgui::Ui;

use super::axis::Axis;
use super::rows::BAR;
use super::selecting::{Spot, spots_of};
use crate::scene::{Limits, Param};
use crate::studio::desk::Desk;
use crate::studio::document::KeyEdit;
use crate::studio::widgets::{Pen, mouse};
use crate::studio::{probe, theme};
use crate::timeline::editing::Lane;
use crate::timeline::{Ease, Handle, Project, Timeline, Track};

/// A key's index, and 0 for its handle that arrives or 1 for the one that leaves.
pub(super) type HandleRef = (usize, usize);

pub(super) struct Graph {
    pub lane: Lane,
    pub track: Track,
    /// Times and values, every other point across the view.
    samples: Vec<(f64, f64)>,
    axis: Axis,
    place: Rect,
    /// At the bottom and at the top.
    pub values: Limits,
}

impl Graph {
    /// It holds the keys, the handles, and what is in view of the curve.
    pub fn new(project: &Project, param: &Param, axis: Axis, place: Rect) -> Option<Self> {
        let (track, curve) = (project.track(param)?, project.curve(param)?);
        let place = place.with_min_y(place.min.y + BAR).shrink2(vec2(0.0, 10.0));
        let end = f64::from(project.timeline.length).max(track.keys.last()?.time);
        let times =
            (0..=place.width() as u32 / 2).map(|step| axis.time_from_x(place.min.x + 2.0 * step as f32));
        let samples: Vec<_> =
            times.filter(|time| (0.0..=end).contains(time)).map(|time| (time, curve(time))).collect();
        let handles = track
            .keys
            .iter()
            .flat_map(|key| key.handles.iter().flatten().map(|handle| key.value + handle.value));
        let values = track
            .keys
            .iter()
            .map(|key| key.value)
            .chain(handles)
            .chain(samples.iter().map(|(_, value)| *value));
        let (low, high) =
            values.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        let Limits(usual_low, usual_high) = param.description().usual;
        let lacking = ((usual_high - usual_low) / 20.0 - (high - low)).max(0.0) / 2.0;
        Some(Self {
            lane: Lane::Track(param.clone()),
            track,
            samples,
            axis,
            place,
            values: Limits(low - lacking, high + lacking),
        })
    }

    pub fn value_from_y(&self, y: f32) -> f64 {
        self.values.0
            + (self.values.1 - self.values.0)
                * f64::from((self.place.max.y - y) / self.place.height().max(1.0))
    }

    fn point(&self, time: f64, value: f64) -> Pos2 {
        let share =
            ((value - self.values.0) / (self.values.1 - self.values.0).max(1e-300)).clamp(-100.0, 100.0);
        pos2(self.axis.x_from_time(time), self.place.max.y - share as f32 * self.place.height())
    }

    pub fn distance(&self, spot: Pos2) -> f32 {
        self.samples
            .iter()
            .map(|&(time, value)| self.point(time, value).distance(spot))
            .fold(f32::MAX, f32::min)
    }

    pub fn spots(&self, desk: &Desk) -> Vec<Spot<'_>> {
        let keys = self.track.keys.iter().map(|key| {
            (key.time, Rect::from_center_size(self.point(key.time, key.value), Vec2::splat(16.0)))
        });
        spots_of(desk, &self.lane, self.place.expand2(vec2(0.0, 1e6)), keys)
    }

    /// A handle, if there is a key on that side, and whether its segment follows it. One that is unset is level.
    fn handle(&self, (index, end): HandleRef) -> Option<(Handle, bool)> {
        let keys = &self.track.keys;
        let (key, neighbour) = (keys.get(index)?, keys.get((index + 2 * end).checked_sub(1)?)?);
        let level = Handle { frames: (neighbour.time - key.time) / 3.0, value: 0.0 };
        Some((key.handles[end].unwrap_or(level), keys[index + end - 1].ease == Ease::Bezier))
    }

    /// Those of Bézier segments, and those that a selected key would have where there is room to take hold of them.
    pub fn handles(&self, spots: &[Spot]) -> Vec<(HandleRef, Pos2, bool)> {
        let mut found = Vec::new();
        for spot in spots {
            let index = self.track.keys.partition_point(|key| key.time < spot.time);
            for end in 0..2 {
                let (key, Some((handle, in_use))) = (&self.track.keys[index], self.handle((index, end)))
                else {
                    continue;
                };
                if in_use || spot.is_selected && handle.frames.abs() > 8.0 * self.axis.frames_per_point {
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

    /// The key's other handle turns with it, unless Alt is held.
    pub fn drag_handle(&self, ui: &Ui, desk: &mut Desk, (index, end): HandleRef) {
        let (Some(key), side) = (self.track.keys.get(index), if end == 0 { -1.0 } else { 1.0 }) else {
            return;
        };
        let frames =
            side * (side * (self.axis.time_from_x(mouse(ui).x) - key.time)).clamp(0.05, Timeline::TIME.1);
        let held = Handle { frames, value: self.value_from_y(mouse(ui).y) - key.value };
        let other = self.handle((index, 1 - end)).filter(|_| !ui.io().key_alt);
        let mut handles = [
            Some(held),
            other.map(|(other, _)| Handle { value: held.value / held.frames * other.frames, ..other }),
        ];
        handles.rotate_left(end);
        desk.edit(KeyEdit::Handles(self.track.param.clone(), index, handles));
    }

    /// Lines at round values.
    pub fn draw_scale(&self, pen: Pen) {
        let Limits(low, high) = self.values;
        let decade =
            10_f64.powf(((high - low) * 22.0 / f64::from(self.place.height().max(22.0))).log10().floor());
        let mut steps = [1.0, 2.0, 5.0, 10.0].into_iter().map(|times| times * decade);
        let Some(step) = steps.find(|&step| self.point(0.0, low).y - self.point(0.0, low + step).y >= 21.0)
        else {
            return;
        };
        for value in (0..64)
            .map(|count| ((low / step).ceil() + f64::from(count)) * step + 0.0)
            .filter(|&value| value <= high)
        {
            let y = self.point(0.0, value).y.round();
            pen.fill(Rect::from_x_y_ranges(self.place.x_range(), y..=y + 1.0), theme::CONTROL, 0.0);
            let text = format!("{value:.*}", (-step.log10().floor()).clamp(0.0, 9.0) as usize);
            pen.text(pos2(self.place.max.x - 4.0, y), Align2::RIGHT_CENTER, theme::DIM, &text);
        }
    }

    pub fn draw(&self, pen: Pen, desk: &Desk, color: theme::Color) {
        pen.path(self.samples.iter().map(|&(time, value)| self.point(time, value)), color, 2.0);
        let spots = self.spots(desk);
        for ((index, end), at, in_use) in self.handles(&spots) {
            let (key, color) =
                (&self.track.keys[index], theme::faded(theme::TEXT, if in_use { 0.9 } else { 0.45 }));
            pen.line(self.point(key.time, key.value), at, color, 1.0);
            if in_use {
                pen.dot(at, 4.0, color)
            } else {
                pen.ring(at, 3.5, color)
            }
            probe::mark(format_args!("Handle {index} {end}"), Rect::from_center_size(at, Vec2::splat(8.0)));
        }
        super::sheet::key_marks(pen, &spots, color, |spot| spot.place.center());
    }
}
