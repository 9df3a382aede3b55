//! The settings of a genome outside its xforms and palette.

use imgui::Ui;

use super::clips;
use super::row::{banner, choice, group, integer, row, stepped};
use crate::review;
use crate::scene::{Credit, Curves, Field, Genome, Limits, Param, Shutter, Symmetry, rounded_rgb};
use crate::studio::desk::Desk;
use crate::studio::theme;
use crate::studio::widgets::note;
use crate::studio::widgets::{Button, Icon, ROW_END, label, pick, section, text_field};

pub(crate) fn flame(ui: &Ui, desk: &mut Desk) {
    banner(ui, &desk.editor);
    ui.child_window("settings").build(|| {
        let project = desk.editor.with_trial().clone();
        if !project.effects.is_empty() && section(ui, "Effects", true) {
            clips::effects(ui, desk, &project.effects, |param| param);
        }
        if !desk.editor.genome().scene.has_camera() {
            return note(ui, theme::DIM, "Each clip has its own camera and tone.");
        }
        let is_flame = desk.editor.genome().scene.is_flame();
        if section(ui, "Camera", true) {
            let is_flat = |field: &&Field<_>| {
                field.path.starts_with("camera.") && Genome::lens_fields().all(|own| own != *field)
            };
            Genome::FIELDS.iter().filter(is_flat).for_each(|field| row(ui, desk, &Param::Genome(field)));
            if is_flame
                && Button::new("Frame the flame")
                    .icon(Icon::Focus)
                    .tip("Point the camera at the bulk of the flame.")
                    .show(ui)
            {
                frame(desk);
            }
        }
        if is_flame && section(ui, "Camera in 3D", false) {
            Genome::lens_fields().for_each(|field| row(ui, desk, &Param::Genome(field)));
        }
        if section(ui, "Tone", true) {
            let of_fractals = ["tone.brightness", "tone.saturation", "tone.red", "tone.green", "tone.blue"];
            let prefixes = if is_flame { &["tone."] } else { &of_fractals[..] };
            prefixes.iter().for_each(|prefix| group(ui, desk, prefix));
            let help = "This flame came with curves that reshape its colours.";
            if !desk.editor.genome().curves.is_neutral()
                && Button::new("Remove the curves").tip(help).show(ui)
            {
                desk.editor.edit_genome("Remove the curves", |genome| genome.curves = Curves::default());
            }
        }
        if is_flame && section(ui, "Symmetry", true) {
            symmetry(ui, desk);
        }
        if section(ui, "Shutter", true) {
            group(ui, desk, "shutter.");
            choice(ui, desk, ["Shape", "How the moments of an exposure are weighted."], |genome| {
                &mut genome.shutter.shape
            });
            let words = ["Samples", "How many moments of each exposure are sampled."];
            let control =
                |genome: &Genome| integer(ui, words[0], genome.shutter.samples as i32, Shutter::SAMPLES);
            stepped(ui, desk, words, control, |genome, samples| genome.shutter.samples = samples as u32);
        }
        if section(ui, "Quality and smoothing", true) {
            group(ui, desk, "quality");
            if is_flame {
                group(ui, desk, "estimator.");
            }
        }
        if is_flame && section(ui, "Antialiasing", false) {
            group(ui, desk, "antialias.");
        }
        if is_flame && section(ui, "Restarts", false) {
            group(ui, desk, "restart.");
        }
        if section(ui, "Background", false) {
            background(ui, desk);
        }
        if section(ui, "Name and author", false) {
            credit(ui, desk);
        }
    });
}

fn frame(desk: &mut Desk) {
    let mut genome = desk.editor.seen();
    if !review::frame(&mut genome, desk.editor.project().canvas.size) {
        return desk.notices.fail("The flame cannot be framed: it is a single point, or it has no bounds.");
    }
    let params = ["camera.x", "camera.y", "camera.scale", "camera.zoom"].map(Param::of_genome);
    let values: Vec<_> =
        params.into_iter().filter_map(|param| param.get(&genome).map(|value| (param, value))).collect();
    desk.editor.set("Frame the flame", &values);
}

fn symmetry(ui: &Ui, desk: &mut Desk) {
    let kind = desk.editor.genome().flame().symmetry.kind();
    let set = |genome: &mut Genome, kind| genome.set_symmetry(Symmetry::new(kind));
    let words = ["Folds", "How many times the flame repeats around the middle. 1 is no symmetry."];
    let folds = |_: &Genome| integer(ui, words[0], kind.abs(), Limits(1.0, Symmetry::KIND.1));
    stepped(ui, desk, words, |genome| Some(folds(genome)? * kind.signum()), set);
    let mirror = |_: &Genome| pick(ui, "Mirror", &kind, [("no", kind.abs()), ("yes", -kind.abs())]);
    stepped(ui, desk, ["Mirror", "Adds a reflection from left to right."], mirror, set);
}

fn background(ui: &Ui, desk: &mut Desk) {
    let params = ["background.red", "background.green", "background.blue"].map(Param::of_genome);
    let mut color = params.each_ref().map(|param| desk.editor.value(param).unwrap_or(0.0) as f32);
    label(ui, "Colour", ROW_END);
    if ui.color_edit3_config("##background", &mut color).inputs(false).build() {
        let levels: [f64; 3] = rounded_rgb(color.map(f64::from).into()).into();
        desk.editor.set("Change the background", &params.into_iter().zip(levels).collect::<Vec<_>>());
    }
    group(ui, desk, "background.");
}

fn credit(ui: &Ui, desk: &mut Desk) {
    type Slot = fn(&mut Credit) -> &mut String;
    let slots: [(&str, Slot); 4] = [
        ("Name", |credit| &mut credit.name),
        ("Author", |credit| &mut credit.author),
        ("Link", |credit| &mut credit.url),
        ("Notes", |credit| &mut credit.notes),
    ];
    let mut credit = desk.editor.genome().credit.clone();
    for (name, slot) in slots {
        label(ui, name, 0.0);
        if let Some(text) = text_field(ui, name, slot(&mut credit), "") {
            let step = format!("Change the {}", name.to_lowercase());
            desk.editor.edit_genome(&step, |genome| slot(&mut genome.credit).clone_from(&text));
        }
    }
}
