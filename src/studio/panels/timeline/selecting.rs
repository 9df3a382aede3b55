//! Selecting, moving and stretching keys with the mouse, in the dope sheet and the curve editor alike.

use emath::{Pos2, Rect, Vec2, pos2};
use imgui::{MouseButton, MouseCursor, Ui};

use super::axis::Axis;
use super::rows::BAR;
use super::snapping::{Held, Snapper};
use crate::scene::Param;
use crate::studio::desk::Desk;
use crate::studio::document::KeyEdit;
use crate::studio::isolation::toggle;
use crate::studio::widgets::{Pen, command_held, mouse};
use crate::studio::{probe, theme};
use crate::timeline::editing::{self, KeyRef, Lane};

/// A key, and where it can be taken hold of.
pub(super) struct Spot<'a> {
    pub lane: &'a Lane,
    pub time: f64,
    pub place: Rect,
    pub is_selected: bool,
}

impl Spot<'_> {
    fn key(&self) -> KeyRef {
        KeyRef { lane: self.lane.clone(), time: self.time }
    }
}

/// Of those of a lane's keys that are in `view`, from their times and places.
pub(super) fn spots_of<'a>(
    desk: &Desk,
    lane: &'a Lane,
    view: Rect,
    keys: impl Iterator<Item = (f64, Rect)>,
) -> Vec<Spot<'a>> {
    let mut selected: Vec<f64> =
        desk.selection.iter().filter(|key| key.lane == *lane).map(|key| key.time).collect();
    selected.sort_by(f64::total_cmp);
    let seen = keys.filter(|(_, place)| place.intersects(view));
    seen.map(|(time, place)| Spot { lane, time, place, is_selected: editing::is_among(&selected, time) })
        .collect()
}

/// Whether the last control has been double-clicked where there is no key.
pub(super) fn wants_key(ui: &Ui, spots: &[Spot]) -> bool {
    ui.is_item_hovered()
        && ui.is_mouse_double_clicked(MouseButton::Left)
        && spots.iter().all(|spot| !spot.place.contains(mouse(ui)))
}

/// Under the mouse. With no value, the key leaves the curve as it is there.
pub(super) fn add_key(ui: &Ui, desk: &mut Desk, axis: Axis, lane: &Lane, value: Option<f64>) {
    let time = Snapper::new(desk, axis, Held::Lanes(std::slice::from_ref(lane)))
        .time(ui, axis.time_from_x(mouse(ui).x));
    desk.edit(KeyEdit::Add { lane: lane.clone(), time, value });
    desk.go_to(time);
}

enum Drag {
    /// With what was selected before.
    Box(Vec<KeyRef>),
    /// The keys as they were at the start, and the time of the one that is held.
    Move(Vec<KeyRef>, f64, Snapper),
    /// The keys as they were, the end of them that stays, and the end that is held.
    Stretch(Vec<KeyRef>, [f64; 2], Snapper),
}

#[derive(Default)]
pub(super) struct Selecting {
    drag: Option<(Drag, Pos2)>,
    /// The key that was pressed on, until the mouse moves.
    pressed: Option<KeyRef>,
}

impl Selecting {
    pub fn is_dragging(&self) -> bool {
        self.drag.is_some()
    }

    /// The last control has `place` in it. `lifts` gives the changes of value for a move from one height to another.
    pub fn take_mouse(
        &mut self,
        ui: &Ui,
        desk: &mut Desk,
        axis: Axis,
        place: Rect,
        spots: &[Spot],
        lifts: impl Fn([f32; 2]) -> Vec<(Param, f64)>,
    ) {
        let at = mouse(ui);
        let nearness =
            |spot: &&Spot| if *spot.lane == Lane::Genome { 0.0 } else { -spot.place.center().distance(at) };
        let under = spots
            .iter()
            .filter(|spot| spot.place.contains(at))
            .max_by(|a, b| nearness(a).total_cmp(&nearness(b)));
        let grip = grips(desk, axis, place)
            .into_iter()
            .flatten()
            .find(|(grip, _)| grip.expand2(Vec2::X * 3.0).contains(at));
        if ui.is_item_hovered() && grip.is_some() {
            ui.set_mouse_cursor(Some(MouseCursor::ResizeEW));
        }
        if let Some(spot) =
            under.filter(|spot| ui.is_item_clicked_with_button(MouseButton::Right) && !spot.is_selected)
        {
            desk.selection = vec![spot.key()];
        }
        if ui.is_item_clicked() {
            self.press(ui, desk, axis, under, grip.map(|(_, ends)| ends));
        }

        let moving = ui.is_mouse_dragging_with_threshold(MouseButton::Left, 3.0);
        let dragged = |time: f64, from: &Pos2| time + axis.time_from_x(at.x) - axis.time_from_x(from.x);
        match &self.drag {
            Some((Drag::Box(before), from)) => {
                let boxed = spots
                    .iter()
                    .filter(|spot| spot.place.intersects(Rect::from_two_pos(*from, at)))
                    .map(Spot::key);
                let known = editing::by_lane(before);
                let is_new = |key: &KeyRef| {
                    !known
                        .iter()
                        .any(|(lane, times)| **lane == key.lane && editing::is_among(times, key.time))
                };
                desk.selection = before.iter().cloned().chain(boxed.filter(is_new)).collect();
            }
            Some((Drag::Move(keys, held, snapper), from)) if moving => {
                let earliest = editing::extent(keys).map_or(0.0, |[first, _]| first);
                let shift = (snapper.time(ui, dragged(*held, from)) - held).max(-earliest.max(0.0));
                desk.edit(KeyEdit::Move { keys: keys.clone(), shift, lifts: lifts([from.y, at.y]) });
            }
            Some((Drag::Stretch(keys, [fixed, held], snapper), from)) if moving => {
                let factor = (snapper.time(ui, dragged(*held, from)) - fixed) / (held - fixed);
                desk.edit(KeyEdit::Stretch { keys: keys.clone(), fixed: *fixed, factor, grid: snapper.grid });
            }
            _ => {}
        }
        self.pressed.take_if(|_| moving);
        if !ui.is_item_active() && self.drag.take().is_some() {
            // A plain click on a key goes to it, so that edits change it.
            if let Some(key) = self.pressed.take() {
                desk.go_to(key.time);
                desk.selection = vec![key];
            }
        }
    }

    fn press(&mut self, ui: &Ui, desk: &mut Desk, axis: Axis, under: Option<&Spot>, grip: Option<[f64; 2]>) {
        let adding = ui.io().key_shift || command_held(ui);
        match under.filter(|_| grip.is_none()) {
            Some(spot) if adding => toggle(&mut desk.selection, spot.key()),
            Some(spot) if !spot.is_selected => desk.selection = vec![spot.key()],
            _ => {}
        }
        let lanes: Vec<Lane> =
            editing::by_lane(&desk.selection).into_iter().map(|(lane, _)| lane.clone()).collect();
        let (keys, snapper) = (desk.selection.clone(), Snapper::new(desk, axis, Held::Lanes(&lanes)));
        let drag = match (grip, under) {
            (Some(ends), _) => Drag::Stretch(keys, ends, snapper),
            (None, Some(spot)) => Drag::Move(keys, spot.time, snapper),
            (None, None) => Drag::Box(if adding { keys } else { Vec::new() }),
        };
        self.drag = Some((drag, mouse(ui)));
        self.pressed = under.filter(|_| !adding && grip.is_none()).map(Spot::key);
    }

    pub fn draw(&self, ui: &Ui, desk: &Desk, axis: Axis, place: Rect) {
        let pen = Pen(ui);
        if let Some([(left, _), (right, _)]) = grips(desk, axis, place) {
            let color = if desk.selection.iter().any(|key| key.lane == Lane::Genome) {
                theme::KEY
            } else {
                theme::TRACK
            };
            pen.fill(left.union(right).shrink2(Vec2::Y * 2.5), theme::faded(color, 0.45), 0.0);
            for (grip, name) in [(left, "left"), (right, "right")] {
                pen.fill(grip, color, 2.0);
                probe::mark(format_args!("Stretch {name}"), grip);
            }
        }
        if let Some((Drag::Box(_), from)) = &self.drag {
            pen.selection_box(Rect::from_two_pos(*from, mouse(ui)));
        }
    }
}

/// The two ends of the selection's bar, each with the time that would stay and its own.
fn grips(desk: &Desk, axis: Axis, place: Rect) -> Option<[(Rect, [f64; 2]); 2]> {
    let [first, last] = editing::extent(&desk.selection).filter(|[first, last]| first < last)?;
    let grip = |time| {
        Rect::from_center_size(pos2(axis.x_from_time(time), place.min.y + BAR / 2.0), Vec2::splat(BAR - 2.0))
    };
    Some([(grip(first), [last, first]), (grip(last), [first, last])])
}
