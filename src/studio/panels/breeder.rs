//! A grid of flames to choose from: mutations and crosses, or those of a file.

use emath::{Align2, Rect, Vec2, vec2};
use imgui::{MouseButton, Ui};

use super::gallery::{ASPECT, around};
use crate::scene::Size;
use crate::studio::action::Action;
use crate::studio::desk::{Desk, Leave};
use crate::studio::pictures::Picture;
use crate::studio::tray::Candidate;
use crate::studio::widgets::{
    Button, Icon, Pen, Tiles, colored, last, mark, mouse, note, tooltip, wants_tip,
};
use crate::studio::work::Thumbnails;
use crate::studio::{probe, theme};

/// What is dragged from here: a candidate's number.
pub(super) const PAYLOAD: &str = "flame";

pub(crate) fn breeder(ui: &Ui, desk: &mut Desk) {
    let help = "Mutations and crosses of the starred flames. With no stars, of the picked flame, or else of the one at the playhead.";
    // While the layout is made, every panel is drawn as if it were in view.
    let first_look = desk.tray.is_unused() && ui.frame_count() > 3;
    let breeds = Button::new("Breed").icon(Icon::Dna).tip(help).show(ui) || first_look;
    if breeds {
        breed(desk);
    }
    let invents = Button::new("Random").icon(Icon::Dices).tip("New flames, with no parents.").beside(ui);
    if invents {
        desk.tray.breed(Vec::new(), Vec::new(), &desk.wake);
    }
    if Button::only_icon(Icon::FolderOpen, "Browse the flames in a file").beside(ui) {
        desk.actions.push(Action::Browse);
    }
    match desk.tray.picked.filter(|&number| desk.tray.find(number).is_some()) {
        None => {
            ui.dummy([ui.content_region_avail()[0], ui.frame_height()]);
            Pen(ui).text_in(last(ui), theme::DIM, "Pick one, or drag it to the timeline.");
        }
        Some(number) => {
            if Button::new("Add to loop")
                .primary()
                .tip("Add it after the last key, and morph into it.")
                .show(ui)
            {
                desk.place_candidate(number, None);
            }
            if Button::new("Key here").tip("Make it the key at the playhead.").beside(ui) {
                desk.place_candidate(number, Some(desk.editor.time()));
            }
            if Button::only_icon(Icon::File, "Open it as a project of its own").beside(ui) {
                desk.leaving = Some(Leave::Candidate(number));
            }
        }
    }
    ui.child_window("candidates").always_vertical_scrollbar(true).build(|| {
        if breeds || invents {
            ui.set_scroll_y(0.0);
        }
        grid(ui, desk);
    });
}

fn breed(desk: &mut Desk) {
    let (project, tray) = (desk.editor.project(), &mut desk.tray);
    let current = project.with_still(desk.editor.genome().clone());
    let choices = [tray.stills(|each| each.starred), tray.stills(|each| Some(each.number) == tray.picked)];
    let parents =
        choices.into_iter().find(|stills| !stills.is_empty()).unwrap_or_else(|| vec![current.clone()]);
    if parents.iter().all(|parent| parent.timeline.other_than_flame().is_some()) {
        desk.notices.say("Only flames breed, so these have no parents.");
    }
    let keys = project.timeline.keys.iter().take(8).map(|key| project.with_still(key.genome.clone()));
    tray.breed(parents, [current].into_iter().chain(keys).collect(), &desk.wake);
}

fn grid(ui: &Ui, Desk { tray, thumbnails, leaving, .. }: &mut Desk) {
    let mut tiles = Tiles::new(ui, (ui.content_region_avail()[0] / 3.3).max(96.0), ASPECT);
    for (index, candidate) in tray.candidates.iter_mut().enumerate() {
        let picked = tray.picked == Some(candidate.number);
        let clicked = tiles.add(&candidate.name, picked, |size| picture(thumbnails, candidate, "tile", size));
        if !ui.is_item_visible() {
            continue;
        }
        mark(ui, format_args!("Candidate {index}"));
        let (tile, pen) = (last(ui), Pen(ui));
        let star = Rect::from_min_size(tile.right_top() - vec2(24.0, 0.0), Vec2::splat(24.0));
        let on_star = ui.is_item_hovered() && star.contains(mouse(ui));
        probe::mark(format_args!("Star {index}"), star);
        if clicked && on_star {
            candidate.starred ^= true;
        } else if clicked {
            tray.picked = (!picked).then_some(candidate.number);
        }
        if ui.is_item_hovered() && !on_star && ui.is_mouse_double_clicked(MouseButton::Left) {
            *leaving = Some(Leave::Candidate(candidate.number));
        }
        if candidate.starred || ui.is_item_hovered() {
            let (ground, ink) =
                if candidate.starred { (theme::KEY, theme::VOID) } else { (theme::CONTROL, theme::TEXT) };
            pen.dot(star.center(), 10.0, ground);
            pen.text(star.center(), Align2::CENTER_CENTER, ink, &char::from(Icon::Star).to_string());
        }
        if candidate.still.is_err() || !candidate.warnings.is_empty() {
            let color = if candidate.still.is_err() { theme::ERROR } else { theme::WARNING };
            pen.text(
                tile.min + vec2(4.0, 4.0),
                Align2::LEFT_TOP,
                color,
                &char::from(Icon::TriangleAlert).to_string(),
            );
        }
        if on_star && wants_tip(ui) {
            tooltip(ui, || ui.text("Keep it, and breed from it."));
        } else if wants_tip(ui) {
            tooltip(ui, || enlarged(ui, thumbnails, candidate));
        }
        if ui.is_mouse_down(MouseButton::Left)
            && let Some(_dragging) = ui.drag_drop_source_config(PAYLOAD).begin_payload(candidate.number)
        {
            ui.dummy([96.0, 96.0 * ASPECT]);
            Tiles::draw(ui, last(ui), |size| picture(thumbnails, candidate, "dragged", size));
        }
    }
    (0..tray.awaited()).for_each(|_| _ = tiles.add("breeding…", false, |_| None));
}

fn enlarged(ui: &Ui, thumbnails: &mut Thumbnails, candidate: &Candidate) {
    if candidate.still.is_ok() {
        ui.dummy([320.0, 320.0 * ASPECT]);
        Tiles::draw(ui, last(ui), |size| picture(thumbnails, candidate, "enlarged", size));
    }
    colored(ui, theme::TEXT, &candidate.name);
    colored(ui, theme::DIM, "Click to pick it, or double-click to open it.");
    if let Err(cause) = &candidate.still {
        note(ui, theme::ERROR, &cause.to_string());
    }
    candidate.warnings.iter().take(4).for_each(|warning| note(ui, theme::WARNING, warning));
}

fn picture(thumbnails: &mut Thumbnails, candidate: &Candidate, place: &str, size: Size) -> Option<Picture> {
    let still = candidate.still.as_ref().ok()?;
    thumbnails.get((place, candidate.number), &still.timeline.keys[0].genome, around(still.canvas), size)
}
