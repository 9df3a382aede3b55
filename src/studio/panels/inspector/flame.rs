//! The settings of a genome outside its xforms and palette.

use imgui::Ui;

use super::background::background;
use super::row::{banner, choice, group, integer, labelled_row, row, stepped};
use super::way_in;
use crate::review;
use crate::scene::{Credit, Field, Genome, Limits, Param, Shutter, Symmetry};
use crate::studio::desk::Desk;
use crate::studio::document::{Edit, GenomeEdit};
use crate::studio::layout::Panel;
use crate::studio::theme;
use crate::studio::widgets::note;
use crate::studio::widgets::{Button, Icon, label, pick, section, text_field};

pub(crate) fn flame(ui: &Ui, desk: &mut Desk) {
    if !desk.editor.genome().scene.has_camera() {
        return way_in(ui, desk, "Each clip has its own camera and tone.", Panel::FLAME);
    }
    banner(ui, &desk.editor);
    ui.child_window("settings").build(|| {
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
            lens(ui, desk);
        }
        if section(ui, "Tone", true) {
            let of_fractals = ["tone.brightness", "tone.saturation", "tone.red", "tone.green", "tone.blue"];
            let prefixes = if is_flame { &["tone."] } else { &of_fractals[..] };
            prefixes.iter().for_each(|prefix| group(ui, desk, prefix));
            let help = "This flame came with curves that reshape its colours.";
            if !desk.editor.genome().curves.is_neutral()
                && Button::new("Remove the curves").tip(help).show(ui)
            {
                desk.edit(GenomeEdit::RemoveCurves);
            }
            let help = "This flame came with a channel mixer, which changes its colours.";
            if desk.editor.genome().mixer.is_some() && Button::new("Remove the mixer").tip(help).show(ui) {
                desk.edit(GenomeEdit::RemoveMixer);
            }
        }
        if is_flame && section(ui, "Symmetry", true) {
            symmetry(ui, desk);
        }
        if section(ui, "Shutter", true) {
            group(ui, desk, "shutter.");
            let shutter = desk.editor.genome().shutter;
            choice(
                ui,
                desk,
                ["Shape", "How the moments of an exposure are weighted."],
                shutter.shape,
                GenomeEdit::ShutterShape,
            );
            let words = ["Samples", "How many moments of each exposure are sampled."];
            stepped(ui, desk, words, || {
                integer(ui, words[0], shutter.samples as i32, Shutter::SAMPLES)
                    .map(|samples| GenomeEdit::ShutterSamples(samples as u32))
            });
        }
        if section(ui, "Quality and smoothing", true) {
            group(ui, desk, "quality");
            if is_flame {
                group(ui, desk, "denoise");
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

/// Its title, whether it starts open, and each of its fields with a label.
type Group = (&'static str, bool, &'static [(&'static str, &'static str)]);

const LENS: [Group; 6] = [
    (
        "Angle",
        true,
        &[
            ("pitch", "Pitch"),
            ("yaw", "Yaw"),
            ("bank", "Bank"),
            ("roll", "Roll"),
            ("perspective", "Perspective"),
        ],
    ),
    (
        "Position",
        false,
        &[("height", "Height"), ("shift_x", "Right"), ("shift_y", "Down"), ("shift_z", "Back")],
    ),
    (
        "Focus",
        true,
        &[("depth_of_field", "Depth of field"), ("focus", "Sharp at"), ("focus_near", "Blur in front")],
    ),
    (
        "Blur toward the edges",
        false,
        &[("blur_middle", "In the middle"), ("blur_x", "Across"), ("blur_y", "Down")],
    ),
    (
        "A ball in focus",
        false,
        &[("focus_curve", "Curve"), ("focus_x", "Right"), ("focus_y", "Down"), ("focus_radius", "Radius")],
    ),
    (
        "Fog",
        false,
        &[
            ("depth_fade", "Amount"),
            ("fade_start", "Starts at"),
            ("fade_red", "Red"),
            ("fade_green", "Green"),
            ("fade_blue", "Blue"),
        ],
    ),
];

fn lens(ui: &Ui, desk: &mut Desk) {
    note(ui, theme::DIM, "With the viewport's 3D tool, drag to orbit and click to focus.");
    for (name, starts_open, fields) in LENS {
        if let Some(_unfolded) =
            ui.tree_node_config(name).default_open(starts_open).tree_push_on_open(false).push()
        {
            for (path, text) in fields {
                labelled_row(ui, desk, &Param::of_genome(&format!("camera.{path}")), text);
            }
        }
    }
}

fn frame(desk: &mut Desk) {
    let mut genome = desk.editor.seen();
    if !review::frame(&mut genome, desk.editor.project().canvas.size) {
        return desk.notices.fail("The flame cannot be framed: it is a single point, or it has no bounds.");
    }
    let params = ["camera.x", "camera.y", "camera.scale", "camera.zoom"].map(Param::of_genome);
    let values: Vec<_> =
        params.into_iter().filter_map(|param| param.get(&genome).map(|value| (param, value))).collect();
    desk.edit(Edit::Values("Frame the flame".to_owned(), values));
}

fn symmetry(ui: &Ui, desk: &mut Desk) {
    let kind = desk.editor.genome().flame().symmetry.kind();
    let set = |kind| GenomeEdit::Symmetry(Symmetry::new(kind));
    let words = ["Folds", "How many times the flame repeats around the middle. 1 is no symmetry."];
    stepped(ui, desk, words, || {
        integer(ui, words[0], kind.abs(), Limits(1.0, Symmetry::KIND.1))
            .map(|folds| set(folds * kind.signum()))
    });
    let mirror = || pick(ui, "Mirror", &kind, [("no", kind.abs()), ("yes", -kind.abs())]).map(set);
    stepped(ui, desk, ["Mirror", "Adds a reflection from left to right."], mirror);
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
            *slot(&mut credit) = text;
            desk.edit(GenomeEdit::Credit(credit.clone()));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_number_of_the_camera_in_3d_is_in_one_group() {
        let mut grouped = Vec::from_iter(
            LENS.iter().flat_map(|(.., fields)| *fields).map(|(path, _)| format!("camera.{path}")),
        );
        let mut all = Vec::from_iter(Genome::lens_fields().map(|field| field.path));
        grouped.sort();
        all.sort();
        assert_eq!(grouped, all);
    }
}
