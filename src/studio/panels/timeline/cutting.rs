//! Selecting, moving and trimming clips with the mouse.

use emath::{Pos2, Rect};
use imgui::{MouseButton, MouseCursor, Ui};

use super::axis::Axis;
use super::bars::{Bar, Grip};
use super::rows::Rows;
use super::snapping::{Held, Snapper};
use crate::scene::Name;
use crate::studio::action::Action;
use crate::studio::desk::Desk;
use crate::studio::document::{ClipEdit, ClipSetting};
use crate::studio::isolation::toggle;
use crate::studio::theme;
use crate::studio::widgets::{Pen, colored, command_held, mouse, tooltip, wants_tip};
use crate::timeline::{Clip, Edge, Project, Timeline, Transition};

enum Drag {
    /// With what was selected before.
    Box(Vec<Name>),
    /// The clip as it was at the start.
    Clip(Box<Clip>, Grip, Snapper),
}

#[derive(Default)]
pub(super) struct Cutting {
    drag: Option<(Drag, Pos2)>,
    has_moved: bool,
}

/// The clip that touches an edge of another.
fn neighbour<'a>(project: &'a Project, clip: &Clip, edge: Edge) -> Option<&'a Clip> {
    let gap =
        |other: &Clip| if edge == Edge::Start { clip.start - other.end() } else { other.start - clip.end() };
    project.clips.iter().find(|other| other.row == clip.row && gap(other).abs() <= Timeline::ROUNDING)
}

impl Cutting {
    pub fn is_dragging(&self) -> bool {
        self.drag.is_some()
    }

    /// The last control is `view`. Gives whether a new transition has just been dragged out, and wants its kind.
    pub fn take_mouse(&mut self, ui: &Ui, desk: &mut Desk, axis: Axis, rows: &Rows, view: Rect) -> bool {
        let (project, spot) = (desk.editor.project().clone(), mouse(ui));
        let bars = Bar::all(&project, axis, rows, view);
        let under = bars.iter().find_map(|bar| {
            let clip = &project.clips[bar.index];
            Some((clip, bar.grip_at(spot, |edge| neighbour(&project, clip, edge).is_some())?))
        });
        if let Some((clip, grip)) = under.filter(|_| ui.is_item_hovered() && self.drag.is_none()) {
            explain(ui, &project, clip, grip);
            if ui.is_item_clicked_with_button(MouseButton::Right) && !desk.clips.contains(&clip.name) {
                desk.choose_clips(vec![clip.name.clone()]);
            }
            if ui.is_mouse_double_clicked(MouseButton::Left)
                && grip == Grip::Body
                && desk.clips.contains(&clip.name)
            {
                desk.actions.push(Action::EnterClip);
            }
        }
        if ui.is_item_clicked() {
            self.press(ui, desk, axis, under);
        }
        self.has_moved |= self.drag.is_some() && ui.is_mouse_dragging_with_threshold(MouseButton::Left, 3.0);
        match &self.drag {
            Some((Drag::Box(before), from)) => {
                let boxed = bars.iter().filter(|bar| bar.place.intersects(Rect::from_two_pos(*from, spot)));
                let names =
                    boxed.map(|bar| &project.clips[bar.index].name).filter(|name| !before.contains(name));
                desk.choose_clips(before.iter().chain(names).cloned().collect());
            }
            Some((Drag::Clip(clip, grip, snapper), from))
                if self.has_moved && ui.is_mouse_down(MouseButton::Left) =>
            {
                let shift = axis.time_from_x(spot.x) - axis.time_from_x(from.x);
                let row = rows.row_at(view, spot.y).map_or(clip.row, |(row, _)| row);
                drag(ui, desk, clip, *grip, snapper, shift, row);
            }
            _ => {}
        }
        let Some((Drag::Clip(clip, grip, _), _)) = self.drag.take_if(|_| !ui.is_item_active()) else {
            return false;
        };
        // A plain click on one of several leaves only that one.
        if !self.has_moved && !ui.io().key_shift && !command_held(ui) {
            desk.choose_clips(vec![clip.name.clone()]);
        }
        let has_one = desk.chosen_clip().is_some_and(|now| now.enter.length > 0.0);
        grip == Grip::Transition && (!self.has_moved || has_one && clip.enter.length == 0.0)
    }

    fn press(&mut self, ui: &Ui, desk: &mut Desk, axis: Axis, under: Option<(&Clip, Grip)>) {
        let is_adding = ui.io().key_shift || command_held(ui);
        self.has_moved = false;
        let Some((clip, grip)) = under else {
            return self.drag =
                Some((Drag::Box(if is_adding { desk.clips.clone() } else { Vec::new() }), mouse(ui)));
        };
        let mut chosen = desk.clips.clone();
        match grip {
            Grip::Body if is_adding => toggle(&mut chosen, clip.name.clone()),
            Grip::Body if chosen.contains(&clip.name) => {}
            _ => chosen = vec![clip.name.clone()],
        }
        desk.choose_clips(chosen);
        let held = match grip {
            Grip::Body => Held::Clips(&desk.clips),
            Grip::Edge(Edge::End) | Grip::Cut(Edge::End) => Held::Edge(clip.end()),
            Grip::Edge(Edge::Start) | Grip::Cut(Edge::Start) | Grip::Transition => Held::Edge(clip.start),
        };
        if desk.clips.contains(&clip.name) {
            self.drag =
                Some((Drag::Clip(Box::new(clip.clone()), grip, Snapper::new(desk, axis, held)), mouse(ui)));
        }
    }

    pub fn draw(&self, ui: &Ui) {
        if let Some((Drag::Box(_), from)) = &self.drag {
            Pen(ui).selection_box(Rect::from_two_pos(*from, mouse(ui)));
        }
    }
}

/// `clip` is as it was at the start.
fn drag(ui: &Ui, desk: &mut Desk, clip: &Clip, grip: Grip, snapper: &Snapper, shift: f64, row: u32) {
    let (name, ripple) = (clip.name.clone(), desk.ripple);
    let time = |edge| snapper.time(ui, shift + if edge == Edge::Start { clip.start } else { clip.end() });
    let edit = match grip {
        Grip::Body => {
            let start = snapper.span(ui, clip.start + shift, clip.length);
            ClipEdit::Move { names: desk.clips.clone(), held: name, start, row, ripple }
        }
        Grip::Cut(Edge::Start) if !ripple => ClipEdit::Roll(name, time(Edge::Start)),
        Grip::Cut(Edge::End) if !ripple => {
            let now = desk.editor.project().clips.named(name.as_str());
            let Some(next) = now.and_then(|now| neighbour(desk.editor.project(), now, Edge::End)) else {
                return;
            };
            ClipEdit::Roll(next.name.clone(), time(Edge::End))
        }
        Grip::Edge(edge) | Grip::Cut(edge) => ClipEdit::Trim { name, edge, time: time(edge), ripple },
        Grip::Transition => {
            let length = (snapper.time(ui, clip.start + clip.enter.length + shift) - clip.start)
                .clamp(0.0, clip.length);
            ClipEdit::Set(vec![name], ClipSetting::Enter(Transition { length, ..clip.enter }))
        }
    };
    desk.edit(edit);
    if let Some(now) = desk.editor.project().clips.named(clip.name.as_str()) {
        tooltip(ui, || colored(ui, theme::TEXT, &times(desk.editor.project(), now)));
    }
}

fn times(project: &Project, clip: &Clip) -> String {
    let length = |frames: f64| {
        let beats = project
            .frames_per_beat()
            .map(|beat| format!(", {} beats", (10.0 * frames / beat).round() / 10.0));
        format!("{:.2} s{}", frames / project.fps, beats.unwrap_or_default())
    };
    let enter = (clip.enter.length > 0.0)
        .then(|| format!("\nIts {} takes {}", clip.enter.kind.name(), length(clip.enter.length)));
    format!(
        "{}: frames {:.0} to {:.0}, {}{}",
        clip.name,
        clip.start,
        clip.end(),
        length(clip.length),
        enter.unwrap_or_default()
    )
}

fn explain(ui: &Ui, project: &Project, clip: &Clip, grip: Grip) {
    let (cursor, help) = match grip {
        Grip::Body => {
            (MouseCursor::Arrow, "Drag to move it. Double-click to edit it, or right-click for more.")
        }
        Grip::Edge(_) => (MouseCursor::ResizeEW, "Drag to trim it."),
        Grip::Cut(_) => (MouseCursor::ResizeEW, "Drag to move the cut."),
        Grip::Transition => (MouseCursor::Hand, "Drag for a transition into it. Click to choose the kind."),
    };
    ui.set_mouse_cursor(Some(cursor));
    if wants_tip(ui) {
        tooltip(ui, || {
            colored(ui, theme::TEXT, &times(project, clip));
            colored(ui, theme::DIM, help);
        });
    }
}
