//! The ruler: ticks, the loop range, the cached frames, the findings of `check`, and the playhead.

use emath::{Align2, Rect, pos2, vec2};
use imgui::{MouseCursor, Ui};

use super::axis::Axis;
use super::snapping::{Held, Snapper};
use crate::studio::desk::Desk;
use crate::studio::widgets::{Pen, canvas, colored, command_held, mouse, tooltip};
use crate::studio::{probe, theme};
use crate::timeline::Looping;

pub(super) const HEIGHT: f32 = 24.0;

#[derive(Default)]
pub(super) struct Ruler {
    /// While the loop range is dragged, the end of it that stays.
    anchor: Option<u32>,
}

impl Ruler {
    pub fn show(&mut self, ui: &Ui, desk: &mut Desk, axis: Axis, width: f32) {
        let (place, pen) = (canvas(ui, "Time", vec2(width, HEIGHT)), Pen(ui));
        self.take_mouse(ui, desk, axis);
        let between = |[first, last]: [u32; 2]| {
            Rect::from_x_y_ranges(
                axis.x_from_time(first.into())..=axis.x_from_time(last.into()),
                place.y_range(),
            )
        };
        pen.clipped(place, || {
            pen.fill(place, theme::VOID, 0.0);
            if let Some(range) = desk.transport.range.map(between) {
                pen.fill(range, theme::faded(theme::PLAYHEAD, 0.22), 0.0);
                [range.min.x, range.max.x].into_iter().for_each(|x| {
                    pen.fill(Rect::from_x_y_ranges(x - 1.5..=x + 1.5, place.y_range()), theme::PLAYHEAD, 0.0)
                });
            }
            for tick in axis.ticks(width, super::unit(desk), desk.editor.project()) {
                let x = axis.x_from_time(tick.time);
                pen.rule(
                    x,
                    [place.max.y - if tick.label.is_some() { 10.0 } else { 4.0 }, place.max.y],
                    theme::LINE,
                );
                let ahead = axis.x_from_time(desk.editor.frame().into()) - x;
                let is_clear = |label: &&String| {
                    let width = ui.calc_text_size(label)[0] + 4.0;
                    x + width <= place.max.x && !(-12.0..width + 16.0).contains(&ahead)
                };
                tick.label.iter().filter(is_clear).for_each(|label| {
                    pen.text(pos2(x + 4.0, place.min.y + 2.0), Align2::LEFT_TOP, theme::DIM, label)
                });
            }
            for [first, last] in desk.cache.runs(desk.editor.entered().is_some()) {
                pen.fill(between([first, last + 1]).with_min_y(place.max.y - 3.0), theme::CACHED, 0.0);
            }
            for finding in desk.checker.findings.iter().flatten().flatten() {
                let [first, last] = finding.frames;
                // A seam is between the last frame and the first, and is marked at the end.
                let run =
                    between([first, if last < first { first + 1 } else { last }]).expand2(vec2(3.0, 0.0));
                pen.fill(run.with_min_y(place.max.y - 8.0).with_max_y(place.max.y - 3.0), theme::ERROR, 2.0);
                if ui.is_item_hovered() && run.expand(2.0).contains(mouse(ui)) {
                    tooltip(ui, || colored(ui, theme::TEXT, &finding.to_string()));
                }
            }
        });
        // The tests find a frame's place from those of frames 0 and 100.
        probe::mark("Frames 0 to 100", between([0, 100]));
    }

    fn take_mouse(&mut self, ui: &Ui, desk: &mut Desk, axis: Axis) {
        let (time, is_held) = (axis.time_from_x(mouse(ui).x), ui.is_item_active());
        // The loop range snaps as keys do. The playhead does only while Ctrl is held.
        let snaps = is_held && (self.anchor.is_some() || ui.io().key_shift || command_held(ui));
        let frame = if snaps {
            Snapper::new(desk, axis, Held::Edge(desk.editor.frame().into())).near(time)
        } else {
            time
        }
        .round() as u32;
        let is_near = |end: u32| (axis.x_from_time(end.into()) - mouse(ui).x).abs() < 5.0;
        let other_end = desk
            .transport
            .range
            .and_then(|[first, last]| is_near(last).then_some(first).or(is_near(first).then_some(last)));
        if ui.is_item_hovered() && other_end.is_some() {
            ui.set_mouse_cursor(Some(MouseCursor::ResizeEW));
        }
        if ui.is_item_clicked() {
            self.anchor = other_end.or(ui.io().key_shift.then_some(frame));
        }
        match self.anchor {
            _ if !ui.is_item_active() || !ui.is_mouse_down(imgui::MouseButton::Left) => {}
            Some(anchor) => {
                desk.transport.range = (anchor != frame).then_some([anchor.min(frame), anchor.max(frame)])
            }
            None => desk.go_to(frame.into()),
        }
    }
}

/// Shades the times that are not rendered, and the way back of a ping-pong.
pub(super) fn shade(pen: Pen, desk: &Desk, axis: Axis, place: Rect) {
    let timeline = desk.editor.timeline();
    let [first, last] = <[u32; 2]>::from(timeline.frames().into_inner()).map(f64::from);
    let outside = theme::faded(theme::VOID, 0.75);
    pen.fill(place.with_max_x(axis.x_from_time(first).max(place.min.x)), outside, 0.0);
    pen.fill(place.with_min_x(axis.x_from_time(last + 1.0).min(place.max.x)), outside, 0.0);
    if timeline.looping == Looping::PingPong {
        let turn = axis.x_from_time(timeline.length.into());
        pen.rule(turn, [place.min.y, place.max.y], theme::LINE);
        pen.text(pos2(turn + 8.0, place.max.y - 4.0), Align2::LEFT_BOTTOM, theme::DIM, "and back");
    }
}

/// `place` is the ruler and all that is under it.
pub(super) fn playhead(pen: Pen, desk: &Desk, axis: Axis, place: Rect) {
    let (x, text) = (axis.x_from_time(desk.editor.frame().into()).round(), desk.editor.frame().to_string());
    pen.clipped(place, || {
        pen.fill(Rect::from_x_y_ranges(x - 0.5..=x + 1.5, place.y_range()), theme::PLAYHEAD, 0.0);
        let flag = Rect::from_center_size(
            pos2(x + 0.5, place.min.y + 9.0),
            vec2(pen.0.calc_text_size(&text)[0] + 10.0, 17.0),
        );
        pen.fill(flag, theme::PLAYHEAD, 4.0);
        pen.text(flag.center(), Align2::CENTER_CENTER, theme::VOID, &text);
    });
}
