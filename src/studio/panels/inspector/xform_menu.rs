//! The right-click menu of an xform, in the list and on its triangle.

use imgui::Ui;

use crate::scene::Xform;
use crate::studio::action::Action;
use crate::studio::desk::{Desk, Prompt};
use crate::studio::document::{Edit, XformEdit};
use crate::studio::isolation::toggle;
use crate::studio::panels::menu::items;
use crate::studio::widgets::{choice, item, submenu};

/// It is the chosen one. What changes an affine changes the one whose triangle is shown.
pub(in crate::studio::panels) fn xform_menu(ui: &Ui, desk: &mut Desk, xform: &Xform) {
    let (id, side, is_final) = (&xform.id, desk.side, xform.id.is_final());
    let offer =
        |desk: &mut Desk, name: &str, edit| item(ui, name) && desk.edit(Edit::Xform(id.clone(), edit));
    offer(desk, "Reset the affine", XformEdit::Reset(side));
    offer(desk, "Flip left to right", XformEdit::Flip(side, false));
    offer(desk, "Flip top to bottom", XformEdit::Flip(side, true));
    offer(desk, "Turn 90° clockwise", XformEdit::Turn(side, 90.0));
    offer(desk, "Turn 90° anticlockwise", XformEdit::Turn(side, -90.0));
    ui.separator();
    if item(ui, "Add a variation…") {
        desk.prompt = Some(Prompt::Variation(id.clone(), None));
    }
    submenu(ui, "Replace a variation", !xform.terms.is_empty(), || {
        for term in xform.terms.iter().filter(|term| item(ui, &term.variation.name)) {
            desk.prompt = Some(Prompt::Variation(id.clone(), Some(term.variation.clone())));
        }
    });
    // By itself it changes nothing, so it is given its variation at once.
    if !is_final && offer(desk, "Add a linked xform…", XformEdit::AddLinked) {
        let linked = desk.chosen(desk.editor.genome());
        desk.prompt = linked.map(|linked| {
            Prompt::Variation(linked.id.clone(), linked.terms.first().map(|term| term.variation.clone()))
        });
    }
    ui.separator();
    items(ui, desk, &[Action::CopyXform, Action::PasteXform]);
    if !is_final {
        offer(desk, "Duplicate", XformEdit::Duplicate);
        if choice(ui, "Hide", desk.isolation.hidden.contains(id)) {
            toggle(&mut desk.isolation.hidden, id.clone());
        }
        let is_solo = desk.isolation.solo.as_ref() == Some(id);
        if choice(ui, "Solo", is_solo) {
            desk.isolation.solo = (!is_solo).then(|| id.clone());
        }
    }
    offer(desk, "Remove", XformEdit::Remove);
}
