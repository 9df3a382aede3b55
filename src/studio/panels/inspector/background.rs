//! The background: its colour, or its graded colours and its image.

use imgui::Ui;

use super::row::group;
use crate::scene::{BackgroundPicture, Param, Rgb, rounded_rgb};
use crate::studio::desk::{Desk, Prompt};
use crate::studio::dialogs::Purpose;
use crate::studio::document::{Edit, GenomeEdit};
use crate::studio::widgets::{Button, Icon, ROW_END, checkbox, label, title};

pub(super) fn background(ui: &Ui, desk: &mut Desk) {
    let genome = desk.editor.genome();
    let (plain, picture) = (genome.background, genome.background_picture.clone());
    let mut has_picture = picture.is_some();
    if checkbox(
        ui,
        "Graded, or an image",
        &mut has_picture,
        "Gives each corner a colour, and can lay an image over them.",
    ) {
        desk.edit(GenomeEdit::BackgroundPicture(has_picture.then(|| BackgroundPicture::plain(plain))));
    }
    match picture {
        Some(picture) => graded(ui, desk, picture),
        None => one_color(ui, desk),
    }
}

fn color_row(ui: &Ui, name: &str, color: [f64; 3]) -> Option<Rgb> {
    let mut color = color.map(|channel| channel as f32);
    label(ui, name, ROW_END);
    let is_changed = ui.color_edit3_config(format!("##background {name}"), &mut color).inputs(false).build();
    is_changed.then(|| rounded_rgb(color.map(f64::from).into()))
}

fn one_color(ui: &Ui, desk: &mut Desk) {
    let params = ["background.red", "background.green", "background.blue"].map(Param::of_genome);
    if let Some(color) =
        color_row(ui, "Colour", params.each_ref().map(|param| desk.editor.value(param).unwrap_or(0.0)))
    {
        let levels: [f64; 3] = color.into();
        desk.edit(Edit::Values("Change the background".to_owned(), params.into_iter().zip(levels).collect()));
    }
    group(ui, desk, "background.");
}

fn graded(ui: &Ui, desk: &mut Desk, old: BackgroundPicture) {
    let mut picture = old.clone();
    for (place, name) in BackgroundPicture::PLACES.into_iter().enumerate() {
        if let Some(color) = color_row(ui, &title(name), picture.colors[place].into()) {
            picture.set(place, color);
        }
    }
    if Button::new("Choose an image").icon(Icon::FolderOpen).show(ui) {
        desk.prompt = Some(Prompt::File(Purpose::Background));
    }
    picture.image.take_if(|_| Button::new("Remove the image").beside(ui));
    if picture != old {
        desk.edit(GenomeEdit::BackgroundPicture(Some(picture)));
    }
}
