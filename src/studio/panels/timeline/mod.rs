//! The timeline: a toolbar, a ruler, and under it the clips and the dope sheet, or the curve editor.

mod axis;
mod bars;
mod curves;
mod cutting;
mod dropping;
mod graph;
mod markers;
mod menus;
mod names;
mod rows;
mod ruler;
mod selecting;
mod sheet;
mod snapping;
mod toolbar;
mod waveform;

use emath::{Align2, Rect, vec2};
use imgui::{MouseButton, Ui};

use self::axis::Axis;
use self::bars::Bar;
use self::curves::Curves;
use self::cutting::Cutting;
use self::markers::Markers;
use self::rows::Rows;
use self::ruler::Ruler;
use self::selecting::Selecting;
use crate::scene::Name;
use crate::studio::desk::Desk;
use crate::studio::settings::Unit;
use crate::studio::widgets::{Pen, canvas, is_right_clicked, mouse};
use crate::studio::{probe, theme};
use crate::timeline::editing::Lane;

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
    rows: Rows,
    /// Where the rows were when they were last drawn.
    body: Option<Rect>,
    ruler: Ruler,
    markers: Markers,
    cutting: Cutting,
    selecting: Selecting,
    curves: Curves,
    /// The one whose menu is open.
    lane: Option<Lane>,
    /// The row and the time at which the menu of an empty place was opened.
    empty_place: Option<(u32, f64)>,
    /// The clips that were selected when the rows were last laid out.
    shown_clips: Vec<Name>,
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

    /// Before the panels are drawn, since it may be behind another.
    pub fn forget_place(&mut self) {
        self.body = None;
    }

    pub fn show(&mut self, ui: &Ui, desk: &mut Desk) {
        let mode = self.mode;
        toolbar::toolbar(ui, desk, &mut self.mode, &mut self.curves.is_normalised);
        if self.mode != mode {
            self.curves.show_selected(desk);
            self.rows.scroll = 0.0;
        }
        let (whole, pen) =
            (Rect::from_min_size(ui.cursor_screen_pos().into(), ui.content_region_avail().into()), Pen(ui));
        let times = whole.with_min_x(whole.min.x + (0.15 * whole.width()).clamp(122.0, 220.0).round());
        let strip = markers::height(desk.editor.project());
        let body = times.with_min_y(times.min.y + ruler::HEIGHT + strip);
        let axis = self.axis(ui, desk, times);
        let go = |x: f32, y: f32| ui.set_cursor_screen_pos([x, y]);

        toolbar::corner(ui, desk, times.min.x - whole.min.x - 4.0);
        go(times.min.x, times.min.y);
        self.ruler.show(ui, desk, axis, times.width());
        if strip > 0.0 {
            go(whole.min.x, times.min.y + ruler::HEIGHT + 2.0);
            toolbar::tempo(ui, desk);
            go(times.min.x, times.min.y + ruler::HEIGHT);
            self.markers.show(ui, desk, axis, vec2(times.width(), strip));
        }
        if body.height() > 4.0 {
            self.lay_out_rows(desk, body);
            go(whole.min.x, body.min.y);
            self.names(ui, desk, vec2(body.min.x - whole.min.x - 4.0, body.height()));
            go(body.min.x, body.min.y);
            canvas(ui, "Sheet", body.size());
            pen.clipped(body, || self.rows(ui, desk, axis, body));
            ui.popup("keys", || menus::keys(ui, desk));
            ui.popup("clip", || menus::clip(ui, desk));
            ui.popup("row", || menus::empty_row(ui, desk, self.empty_place));
            ui.popup("transition", || menus::transition(ui, desk));
        }
        ruler::playhead(pen, desk, axis, times);
    }

    /// The rows of clips hold still while one is dragged.
    fn lay_out_rows(&mut self, desk: &Desk, body: Rect) {
        self.body = Some(body);
        let old_lanes = std::mem::replace(&mut self.rows.lanes, desk.lanes());
        if self.mode == Mode::Curves {
            self.rows.lanes.retain(|lane| *lane != Lane::Genome);
            self.rows.clips.clear();
        } else if !self.cutting.is_dragging() {
            // The tracks of a clip come and go with the selection, and must not make the rows jump.
            let own = Rows { lanes: desk.editor.project().lanes(&[]), ..Rows::default() };
            self.rows.clips = Rows::of_clips(
                desk.editor.project(),
                body.height() - own.lanes_height().clamp(rows::BAR + rows::TRACK_HEIGHT, 70.0),
            );
        }
        // A track that an edit has just made is brought into view, unlike one that comes with a clip that is selected.
        let is_same_choice = std::mem::replace(&mut self.shown_clips, desk.clips.clone()) == desk.clips;
        if is_same_choice
            && desk.editor.step_labels()[0].is_some()
            && self.rows.lanes.len() == old_lanes.len() + 1
        {
            self.rows.reveal(|lane| *lane != Lane::Genome && !old_lanes.contains(lane), body.height());
        }
    }

    /// The last control is `body`.
    fn rows(&mut self, ui: &Ui, desk: &mut Desk, axis: Axis, body: Rect) {
        let (pen, keys) = (Pen(ui), self.rows.keys_place(body));
        let is_on_clips =
            mouse(ui).y < keys.min.y || self.rows.lanes.is_empty() && !self.rows.clips.is_empty();
        pen.fill(body, theme::WELL, 0.0);
        markers::draw_lines(pen, desk.editor.project(), axis, body);
        ruler::shade(pen, desk, axis, body);
        if (self.cutting.is_dragging() || is_on_clips && !self.selecting.is_dragging())
            && self.cutting.take_mouse(ui, desk, axis, &self.rows, body)
        {
            ui.open_popup("transition");
        }
        let has_mouse = self.selecting.is_dragging() || !is_on_clips && !self.cutting.is_dragging();
        match self.mode {
            Mode::Keys => {
                sheet::show(ui, desk, axis, &self.rows, body, has_mouse.then_some(&mut self.selecting))
            }
            Mode::Curves => self.curves.show(ui, desk, axis, body, &mut self.selecting),
        }
        for (number, row) in self.rows.clip_rows(body) {
            pen.fill(row.with_min_y(row.max.y - 1.0), theme::faded(theme::CONTROL, 0.6), 0.0);
            probe::mark(format_args!("Row {number}"), row);
        }
        let bars = Bar::all(desk.editor.project(), axis, &self.rows, body);
        let is_under = |bar: &Bar| ui.is_item_hovered() && bar.place.contains(mouse(ui));
        bars.iter().for_each(|bar| bar.draw(ui, desk, axis, body, is_under(bar)));
        if desk.editor.timeline().is_blank() && desk.editor.project().clips.is_empty() {
            pen.text(body.center(), Align2::CENTER_CENTER, theme::DIM, "Drop a flame or an image here.");
        }
        self.selecting.draw(ui, desk, axis, keys);
        self.cutting.draw(ui);
        self.take_thumbnail(ui, desk, axis, body);
        if is_right_clicked(ui) {
            desk.selection.retain(|_| !is_on_clips);
            self.empty_place =
                self.rows.row_at(body, mouse(ui).y).map(|(row, _)| (row, axis.time_from_x(mouse(ui).x)));
            ui.open_popup(if bars.iter().any(is_under) {
                "clip"
            } else if is_on_clips {
                "row"
            } else {
                "keys"
            });
        }
    }

    /// Zooms and pans it by the mouse. It holds still while anything is dragged.
    fn axis(&mut self, ui: &Ui, desk: &Desk, place: Rect) -> Axis {
        let (project, timeline) = (desk.editor.project(), desk.editor.timeline());
        let fitted = || {
            let least = if project.is_still() { crate::timeline::Timeline::USUAL_LENGTH } else { 0 };
            let end = least.max(timeline.frames().end() + 1).max(desk.editor.frame());
            let tracks = timeline.tracks.iter().filter_map(|track| Some(track.keys.last()?.time));
            let others = tracks.chain(timeline.keys.last().map(|key| key.time)).chain(project.clips.end());
            Axis::fitting(
                [timeline.start.into(), others.fold(end.into(), f64::max)],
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
            let dragged = if ui.is_mouse_down(MouseButton::Middle) { io.mouse_delta } else { [0.0; 2] };
            let (zoom, pan) = (desk.scroll.zoom(1.25), dragged[0] + desk.scroll.pan);
            self.rows.scroll -= dragged[1];
            if zoom != 1.0 {
                axis = axis.zoomed(mouse(ui).x, zoom);
            } else if pan != 0.0 {
                axis = axis.panned(pan);
            }
        }
        self.zoomed |= axis != before;
        *self.axis.insert(axis)
    }
}
