//! A grid of flames to choose from: mutations and crosses, or those of a file.

use emath::{Align2, Rect, Vec2, vec2};
use imgui::{MouseButton, Ui};

use super::gallery::{ASPECT, around};
use super::menu::groups;
use super::{action_button, thumbnail};
use crate::scene::Size;
use crate::studio::action::Action;
use crate::studio::desk::{Desk, Leave};
use crate::studio::document::Landing;
use crate::studio::notices::Severity;
use crate::studio::pictures::Picture;
use crate::studio::placing::Thumbnail;
use crate::studio::tray::Candidate;
use crate::studio::widgets::{
    Button, Icon, Pen, Tiles, colored, command_held, is_right_clicked, last, mark, mouse, note, tooltip,
    wants_tip,
};
use crate::studio::work::Thumbnails;
use crate::studio::{probe, theme};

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
    picked(ui, desk);
    ui.child_window("candidates").always_vertical_scrollbar(true).build(|| {
        if breeds || invents {
            ui.set_scroll_y(0.0);
        }
        grid(ui, desk);
        if let Some(&number) = desk.tray.picked.last() {
            ui.popup("thumbnail", || {
                thumbnail::menu(ui, desk, Thumbnail::Candidate(number));
                groups(ui, desk, &[&[], &[Action::CutOnBeats]]);
            });
        }
    });
}

/// What can be done with the picked flames.
fn picked(ui: &Ui, desk: &mut Desk) {
    let Some(thumbnail) = desk.tray.picked.last().map(|&number| Thumbnail::Candidate(number)) else {
        ui.dummy([ui.content_region_avail()[0], ui.frame_height()]);
        return Pen(ui).text_in(last(ui), theme::DIM, "Click one, or Ctrl+click several.");
    };
    if Button::new("Add to loop").primary().tip("Add it at the end, moving, with a morph into it.").show(ui) {
        thumbnail::add_to_loop(desk, thumbnail);
    }
    ui.same_line_with_spacing(0.0, 3.0);
    if desk.tray.picked.len() > 1 {
        action_button(
            ui,
            desk,
            Button::new("Cut on beats"),
            Action::CutOnBeats,
            "Lay them out to the music, in the order that you picked them",
        );
    } else if desk.editor.timeline().is_blank() {
        if Button::new("As a clip").tip("Add it after the last clip.").show(ui) {
            let sources = desk.clip_sources(thumbnail);
            desk.add_clips(sources, Landing::End);
        }
    } else if Button::new("Key here").tip("Make it the key at the playhead.").show(ui) {
        desk.put_key(thumbnail, desk.editor.time());
    }
    ui.same_line_with_spacing(0.0, 3.0);
    if Button::only_icon(Icon::EllipsisVertical, "More to do with it").show(ui) {
        ui.open_popup("picked");
    }
    ui.popup("picked", || thumbnail::menu(ui, desk, thumbnail));
}

fn breed(desk: &mut Desk) {
    let (project, tray) = (desk.editor.project(), &mut desk.tray);
    let current = if project.timeline.is_blank() {
        desk.editor.composition().still(desk.editor.time())
    } else {
        project.with_still(desk.editor.genome().clone())
    };
    let choices = [tray.stills(|each| each.starred), tray.stills(|each| tray.picked.contains(&each.number))];
    let parents =
        choices.into_iter().find(|stills| !stills.is_empty()).unwrap_or_else(|| vec![current.clone()]);
    if parents.iter().all(|parent| parent.timeline.other_than_flame().is_some()) {
        desk.notices.say("Only flames breed, so these have no parents.");
    }
    let keys = project.timeline.keys.iter().take(8).map(|key| project.with_still(key.genome.clone()));
    tray.breed(parents, [current].into_iter().chain(keys).collect(), &desk.wake);
}

fn grid(ui: &Ui, desk: &mut Desk) {
    let (Desk { tray, thumbnails, leaving, .. }, mut pressed) = (desk, None);
    let mut tiles = Tiles::new(ui, (ui.content_region_avail()[0] / 3.3).max(96.0), ASPECT);
    for (index, candidate) in tray.candidates.iter_mut().enumerate() {
        let order = tray.picked.iter().position(|&number| number == candidate.number);
        let picked = order.is_some();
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
            pressed = Some(index);
        }
        if is_right_clicked(ui) {
            tray.picked = if picked { std::mem::take(&mut tray.picked) } else { vec![candidate.number] };
            ui.open_popup("thumbnail");
        }
        if let Some(order) = order.filter(|_| tray.picked.len() > 1) {
            pen.caption(
                tile.left_bottom() + vec2(3.0, -3.0 - ui.frame_height()),
                Align2::LEFT_BOTTOM,
                &(order + 1).to_string(),
            );
        }
        if ui.is_item_hovered()
            && !on_star
            && !command_held(ui)
            && ui.is_mouse_double_clicked(MouseButton::Left)
        {
            *leaving = Some(Leave::Candidate(candidate.number));
        }
        if candidate.starred || ui.is_item_hovered() {
            let (ground, ink) =
                if candidate.starred { (theme::KEY, theme::VOID) } else { (theme::CONTROL, theme::TEXT) };
            pen.dot(star.center(), 10.0, ground);
            pen.text(star.center(), Align2::CENTER_CENTER, ink, &char::from(Icon::Star).to_string());
        }
        if candidate.still.is_err()
            || candidate.problem.as_ref().is_some_and(|problem| problem.severity != Severity::Note)
        {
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
        thumbnail::drag_source(ui, Thumbnail::Candidate(candidate.number), |size| {
            picture(thumbnails, candidate, "dragged", size)
        });
    }
    (0..tray.awaited()).for_each(|_| _ = tiles.add("breeding…", false, |_| None));
    if let Some(index) = pressed {
        tray.pick(index, command_held(ui), ui.io().key_shift);
    }
}

fn enlarged(ui: &Ui, thumbnails: &mut Thumbnails, candidate: &Candidate) {
    if candidate.still.is_ok() {
        ui.dummy([320.0, 320.0 * ASPECT]);
        Tiles::draw(ui, last(ui), |size| picture(thumbnails, candidate, "enlarged", size));
    }
    colored(ui, theme::TEXT, &candidate.name);
    colored(
        ui,
        theme::DIM,
        "Click to pick it, or double-click to open it. Drag it to the timeline, or onto the picture as a layer.",
    );
    if let Err(cause) = &candidate.still {
        note(ui, theme::ERROR, &cause.to_string());
    }
    if let Some(problem) = &candidate.problem {
        note(ui, theme::WARNING, &problem.text);
    }
}

fn picture(thumbnails: &mut Thumbnails, candidate: &Candidate, place: &str, size: Size) -> Option<Picture> {
    let still = candidate.still.as_ref().ok()?;
    thumbnails.get((place, candidate.number), &still.timeline.keys[0].genome, around(still.canvas), size)
}
