//! The timeline: a toolbar, a ruler, and under it the dope sheet or the curve editor.

mod axis;
mod curves;
mod ruler;
mod selecting;
mod sheet;
mod toolbar;
mod waveform;

use emath::{Align2, Rect, pos2, vec2};
use imgui::{DragDropFlags, MouseButton, Ui};

use self::axis::{Axis, grid};
use self::curves::{Graph, HandleRef};
use self::ruler::Ruler;
use self::selecting::Selecting;
use super::{breeder, menu};
use crate::scene::Param;
use crate::studio::action::Action;
use crate::studio::desk::Desk;
use crate::studio::settings::Unit;
use crate::studio::theme;
use crate::studio::widgets::{Pen, canvas, colored, mouse, tooltip, wants_tip};
use crate::timeline::editing::{self, Lane};
use crate::timeline::{Project, TrackCurve};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Mode {
    #[default]
    Keys,
    Curves,
}

#[derive(Default)]
pub(crate) struct Timeline {
    mode: Mode,
    axis: Option<Axis>,
    /// Until the user zooms or pans, the axis is fitted to the project.
    zoomed: bool,
    scroll: f32,
    ruler: Ruler,
    selecting: Selecting,
    /// The track in the curve editor, where it lay when last drawn, and the handle that is held.
    curve: Option<Param>,
    graph: Option<Graph>,
    handle: Option<HandleRef>,
}

/// Beats need a tempo.
fn unit(desk: &Desk) -> Unit {
    Some(desk.settings.ruler)
        .filter(|&unit| unit != Unit::Beats || desk.editor.project().tempo.is_some())
        .unwrap_or_default()
}

impl Timeline {
    pub fn fit(&mut self) {
        self.zoomed = false;
    }

    pub fn show(&mut self, ui: &Ui, desk: &mut Desk) {
        toolbar::toolbar(ui, desk, &mut self.mode);
        let (whole, pen) =
            (Rect::from_min_size(ui.cursor_screen_pos().into(), ui.content_region_avail().into()), Pen(ui));
        let times = whole.with_min_x(whole.min.x + (0.17 * whole.width()).clamp(90.0, 220.0).round());
        let body = times.with_min_y(times.min.y + ruler::HEIGHT);
        let axis = self.axis(ui, desk, times);
        let go = |place: Rect| ui.set_cursor_screen_pos(<[f32; 2]>::from(place.min));
        go(times);
        self.ruler.show(ui, desk, axis, times.width());
        if body.height() > 4.0 {
            let names = body.with_min_x(whole.min.x).with_max_x(body.min.x - 4.0);
            go(names);
            self.names(ui, desk, canvas(ui, "Lanes", names.size()));
            go(body);
            canvas(ui, "Sheet", body.size());
            pen.clipped(body, || {
                pen.fill(body, theme::WELL, 0.0);
                waveform::draw(pen, desk.editor.project(), axis, body);
                ruler::shade(pen, desk, axis, body);
                match self.mode {
                    Mode::Keys => self.sheet(ui, desk, axis, body),
                    Mode::Curves => self.curves(ui, desk, axis, body),
                }
                self.selecting.draw(ui, desk, axis, body);
                take_flame(ui, desk, axis, body);
            });
            if ui.is_item_hovered() && ui.is_mouse_released(MouseButton::Right) {
                ui.open_popup("keys");
            }
        }
        ruler::playhead(pen, desk, axis, times);
        ui.popup("keys", || {
            toolbar::easing_menu(ui, desk);
            menu::items(
                ui,
                desk,
                &[
                    Action::Cut,
                    Action::Copy,
                    Action::Paste,
                    Action::Delete,
                    Action::SelectAll,
                    Action::FitTimeline,
                ],
            );
        });
    }

    /// Zooms and pans it by the mouse. It holds still while anything is dragged.
    fn axis(&mut self, ui: &Ui, desk: &Desk, place: Rect) -> Axis {
        let timeline = desk.editor.timeline();
        let fitted = || {
            let end =
                if desk.editor.project().is_still() { crate::timeline::Timeline::USUAL_LENGTH } else { 0 }
                    .max(timeline.frames().end() + 1);
            let last_key = editing::extent(&editing::all(timeline)).map_or(0.0, |[_, last]| last);
            Axis::fitting(
                [timeline.start.into(), last_key.max(end.max(desk.editor.frame()).into())],
                place.min.x,
                place.width(),
            )
        };
        let kept = self.axis.filter(|_| self.zoomed || ui.is_window_focused() && ui.is_any_mouse_down());
        let mut axis = Axis { left: place.min.x, ..kept.unwrap_or_else(fitted) };
        let (io, before) = (ui.io(), axis);
        if ui.is_window_hovered_with_flags(imgui::WindowHoveredFlags::ALLOW_WHEN_BLOCKED_BY_ACTIVE_ITEM)
            && place.contains(mouse(ui))
        {
            let dragged = if ui.is_mouse_down(MouseButton::Middle) { io.mouse_delta[0] } else { 0.0 };
            let (sideways, notches) =
                if io.key_shift { (io.mouse_wheel, 0.0) } else { (io.mouse_wheel_h, io.mouse_wheel) };
            if notches != 0.0 {
                axis = axis.zoomed(mouse(ui).x, 1.25_f64.powf(notches.into()));
            } else if dragged != 0.0 || sideways != 0.0 {
                axis = axis.panned(dragged + 40.0 * sideways);
            }
        }
        self.zoomed |= axis != before;
        *self.axis.insert(axis)
    }

    /// The last control is `place`. A click on a name selects its keys, and the wheel scrolls.
    fn names(&mut self, ui: &Ui, desk: &mut Desk, place: Rect) {
        let (pen, project) = (Pen(ui), desk.editor.project().clone());
        let overflow = sheet::rows(&project.timeline, place, 0.0)
            .last()
            .map_or(0.0, |(_, row)| row.max.y - place.max.y)
            .max(0.0);
        let wheel = if ui.is_item_hovered() { ui.io().mouse_wheel } else { 0.0 };
        self.scroll = (self.scroll - wheel * sheet::ROW).clamp(0.0, overflow);
        pen.clipped(place, || {
            for (lane, row) in sheet::rows(&project.timeline, place, self.scroll) {
                let (param, hovered) = (
                    if let Lane::Track(param) = &lane { Some(param) } else { None },
                    ui.is_item_hovered() && row.contains(mouse(ui)),
                );
                let name = param.map_or("Genome".to_owned(), |param| {
                    param.to_string().trim_start_matches("xforms.").to_owned()
                });
                if hovered || self.mode == Mode::Curves && param.is_some() && param == self.curve.as_ref() {
                    pen.fill(row, theme::CONTROL, 4.0);
                }
                pen.text_in(row.shrink2(vec2(6.0, 0.0)), sheet::color(&lane), &name);
                if hovered && ui.is_item_clicked() {
                    desk.selection =
                        editing::all(&project.timeline).into_iter().filter(|key| key.lane == lane).collect();
                    self.curve = param.cloned().or(self.curve.take());
                }
                if hovered && wants_tip(ui) {
                    tooltip(ui, || colored(ui, theme::TEXT, &format!("{name}: click to select its keys.")));
                }
            }
            if overflow > 0.0 {
                let share = |offset: f32| place.min.y + place.height() * offset / (place.height() + overflow);
                let thumb = Rect::from_x_y_ranges(
                    place.max.x - 3.0..=place.max.x,
                    share(self.scroll)..=share(self.scroll + place.height()),
                );
                pen.fill(thumb, theme::LINE, 1.5);
            }
        });
    }

    fn sheet(&mut self, ui: &Ui, desk: &mut Desk, axis: Axis, place: Rect) {
        let rows = sheet::rows(desk.editor.timeline(), place, self.scroll);
        let spots = sheet::spots(desk, axis, &rows);
        self.selecting.take_mouse(ui, desk, axis, place, &spots, |_, _, _| ());
        if let Some((lane, _)) =
            rows.iter().find(|(_, row)| row.contains(mouse(ui))).filter(|_| wants_key(ui, &spots))
        {
            add_key(desk, lane, axis.time_from_x(mouse(ui).x), None);
        }
        if let Some(Lane::Track(param)) = desk.selection.last().map(|key| &key.lane) {
            self.curve = Some(param.clone());
        }
        sheet::draw(ui, desk, axis, &rows, &sheet::spots(desk, axis, &rows));
    }

    fn curves(&mut self, ui: &Ui, desk: &mut Desk, axis: Axis, place: Rect) {
        let project = desk.editor.project().clone();
        let chosen = self.curve.as_ref().and_then(|param| editing::track(&project.timeline, param));
        let Some(track) = chosen.or(project.timeline.tracks.first()) else {
            let hint = "No tracks yet. The diamond beside any value makes one.";
            return Pen(ui).text(place.center(), Align2::CENTER_CENTER, theme::DIM, hint);
        };
        let lane = Lane::Track(self.curve.insert(track.param.clone()).clone());
        desk.selection.retain(|key| key.lane == lane);
        let held = self.graph.filter(|_| self.handle.is_some() || self.selecting.is_dragging());
        let graph =
            *self.graph.insert(held.unwrap_or_else(|| Graph::fitting(&project.timeline, track, axis, place)));
        let spots = graph.spots(track);
        if ui.is_item_clicked() {
            self.handle = graph.handle_at(ui, desk, track);
        }
        match self.handle {
            Some(handle) if ui.is_mouse_dragging_with_threshold(MouseButton::Left, 2.0) => {
                graph.drag_handle(ui, desk, track, handle)
            }
            Some(_) => {}
            None if wants_key(ui, &spots) => {
                add_key(desk, &lane, axis.time_from_x(mouse(ui).x), Some(graph.value_from_y(mouse(ui).y)))
            }
            None => self.selecting.take_mouse(ui, desk, axis, place, &spots, |project, moved, heights| {
                graph.lift(project, moved, heights)
            }),
        }
        self.handle.take_if(|_| !ui.is_item_active());
        if let Some(track) = editing::track(desk.editor.timeline(), &track.param) {
            graph.draw(ui, desk, track);
        }
    }
}

/// Whether the last control has been double-clicked where there is no key.
fn wants_key(ui: &Ui, spots: &[selecting::Spot]) -> bool {
    ui.is_item_hovered()
        && ui.is_mouse_double_clicked(MouseButton::Left)
        && spots.iter().all(|spot| !spot.place.contains(mouse(ui)))
}

/// With no value, the key leaves the curve as it is there.
fn add_key(desk: &mut Desk, lane: &Lane, time: f64, value: Option<f64>) {
    let time = grid(unit(desk), desk.editor.project())(time);
    desk.editor.edit("Add a key", |Project { timeline, .. }| match lane {
        Lane::Genome => editing::edit_genome(timeline, time, true, |_| ()),
        Lane::Track(param) => {
            let on_curve =
                editing::track(timeline, param).map(|track| TrackCurve::new(track, timeline).at(time));
            if let Some(value) = value.or(on_curve) {
                editing::set_track_value(timeline, param, time, value);
            }
        }
    });
    desk.go_to(time);
}

/// Takes a flame that is dragged from the breeder. Dropped on a key's place, it replaces that key.
fn take_flame(ui: &Ui, desk: &mut Desk, axis: Axis, place: Rect) {
    let flags = DragDropFlags::ACCEPT_BEFORE_DELIVERY | DragDropFlags::ACCEPT_NO_DRAW_DEFAULT_RECT;
    let Some(Ok(flame)) =
        ui.drag_drop_target().and_then(|target| target.accept_payload::<u64, _>(breeder::PAYLOAD, flags))
    else {
        return;
    };
    let x = mouse(ui).x;
    let on_key = desk
        .editor
        .timeline()
        .keys
        .iter()
        .map(|key| key.time)
        .find(|&time| (axis.x_from_time(time) - x).abs() < 8.0);
    let time = on_key.unwrap_or_else(|| grid(unit(desk), desk.editor.project())(axis.time_from_x(x)));
    let (x, text) =
        (axis.x_from_time(time), if on_key.is_some() { "Replace the key at" } else { "New key at" });
    Pen(ui).rule(x, [place.min.y, place.max.y], theme::KEY);
    Pen(ui).text(
        pos2(x + 6.0, place.max.y - 4.0),
        Align2::LEFT_BOTTOM,
        theme::KEY,
        &format!("{text} {}", time.round()),
    );
    if flame.delivery {
        desk.place_candidate(flame.data, Some(time));
    }
}
