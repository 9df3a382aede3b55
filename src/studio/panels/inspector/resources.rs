//! The rows for a variation's equations, images and sub-flames.

use imgui::Ui;

use crate::formula::SlotKind;
use crate::scene::{Resource, Term, XformId};
use crate::studio::desk::{Desk, Prompt};
use crate::studio::dialogs::Purpose;
use crate::studio::document::{Edit, ResourceSlot, XformEdit};
use crate::studio::widgets::{Button, Icon, entered_text, label, tip};

pub(super) fn resources(ui: &Ui, desk: &mut Desk, xform: &XformId, term: &Term) {
    for (index, (slot, resource)) in term.variation.slots.iter().zip(&term.resources).enumerate() {
        let (place, _scope) =
            (ResourceSlot { variation: term.variation.clone(), index }, ui.push_id(&slot.name));
        label(ui, &format!("      {}", slot.name), 0.0);
        if let SlotKind::Equation(arguments, usual) = &slot.kind {
            let text = if let Some(Resource::Equation(own)) = resource { &own.text } else { &usual.text };
            let typed = entered_text(ui, &format!("Equation {}", slot.name), text);
            tip(ui, &format!("A formula of {}. Write a parameter as `$name`.", arguments.join(", ")));
            match typed.map(|text| term.variation.equation(index, &text)) {
                Some(Ok(own)) => {
                    desk.edit(Edit::Xform(
                        xform.clone(),
                        XformEdit::Resource(place, Some(Resource::Equation(own))),
                    ));
                }
                Some(Err(mistake)) => {
                    desk.notices.fail(format!("The equation cannot be used: {}", mistake.cause))
                }
                None => {}
            }
            continue;
        }
        if resource.is_some() {
            if Button::only_icon(Icon::X, &format!("Remove the {}", slot.name)).show(ui) {
                desk.edit(Edit::Xform(xform.clone(), XformEdit::Resource(place.clone(), None)));
            }
            ui.same_line_with_spacing(0.0, 2.0);
        }
        if Button::new(&title(resource.as_ref())).icon(Icon::FolderOpen).tip("Choose a file for it.").show(ui)
        {
            desk.prompt = Some(Prompt::File(Purpose::Resource(xform.clone(), place)));
        }
    }
}

fn title(resource: Option<&Resource>) -> String {
    match resource {
        Some(Resource::Image(texture)) => match texture.bitmap.file.path.file_name() {
            Some(name) => name.to_string_lossy().into_owned(),
            None => format!("A {} image", texture.bitmap.size),
        },
        Some(Resource::Flame(flame)) => format!("A flame of {} xforms", flame.xform_count()),
        Some(Resource::Equation(_)) | None => "Choose".to_owned(),
    }
}
