//! Edits modulators.

use imgui::Ui;

use super::row::{number_row, row_button};
use crate::scene::{Limits, Named, Param, Scale, XformParam};
use crate::sound::Follower;
use crate::studio::desk::Desk;
use crate::studio::document::{MotionEdit, usual_amount};
use crate::studio::theme;
use crate::studio::widgets::{
    Button, Icon, Number, Pen, TimeUnits, checkbox, label, last, note, pick, pick_named, tip,
};
use crate::timeline::{Modulator, Project, Rate, Wave};

/// The contents of a value's popup.
pub(super) fn of_param(ui: &Ui, desk: &mut Desk, param: &Param) {
    ui.dummy([270.0, 0.0]);
    if list(ui, desk, |modulator| modulator.param == *param) == 0 {
        ui.close_current_popup();
    }
    if Button::new("Add another").icon(Icon::Plus).show(ui) {
        desk.edit(MotionEdit::AddModulator(param.clone()));
    }
}

/// Gives how many it shows.
pub(super) fn list(ui: &Ui, desk: &mut Desk, wanted: impl Fn(&Modulator) -> bool) -> usize {
    let project = desk.editor.project().clone();
    let shown: Vec<_> =
        project.timeline.modulators.iter().enumerate().filter(|(_, each)| wanted(each)).collect();
    for &(index, modulator) in &shown {
        let _id = ui.push_id_usize(index);
        ui.dummy([ui.content_region_avail()[0] - 26.0, ui.frame_height()]);
        Pen(ui).text_in(last(ui), theme::MODULATOR, &modulator.param.to_string());
        ui.same_line();
        if row_button(ui, Icon::Trash2, "Remove the modulator", theme::DIM) {
            desk.edit(MotionEdit::RemoveModulator(index));
            break;
        }
        let edited = fields(ui, modulator.clone(), &project);
        if edited != *modulator {
            desk.edit(MotionEdit::Modulator(index, edited));
        }
        ui.separator();
    }
    shown.len()
}

fn fields(ui: &Ui, mut modulator: Modulator, project: &Project) -> Modulator {
    let field = |name, value, number, help| number_row(ui, name, number, value, help).unwrap_or(value);
    let number =
        |name, value, limits, usual, help| field(name, value, Number::new(limits, Limits(0.0, usual)), help);
    let time = |name, value, limits, usual, help| {
        field(
            name,
            value,
            Number::new(limits, Limits(0.0, usual)).of_time(TimeUnits::in_frames(project)),
            help,
        )
    };
    let timeline = &project.timeline;
    let (scale, huge) = (modulator.param.nature().1, Limits(-1e6, 1e6));
    label(ui, "Wave", 0.0);
    let waves = Wave::NAMES.iter().copied().filter(|(_, wave)| *wave != Wave::Spin || scale == Scale::Angle);
    if let Some(wave) = pick(ui, "Wave", &modulator.wave, waves) {
        if (wave == Wave::Spin) != (modulator.wave == Wave::Spin) {
            modulator.amount = usual_amount(&modulator.param, wave);
        }
        modulator.wave = wave;
        modulator.whole_affine = false;
    }
    let help = match (modulator.wave, scale) {
        (Wave::Spin, _) => "Turns in each cycle.",
        (_, Scale::Geometric) => "The wave's height, in doublings.",
        _ => "The wave's height.",
    };
    modulator.amount =
        number("Amount", modulator.amount, huge, 10.0 * usual_amount(&modulator.param, modulator.wave), help);
    if modulator.wave == Wave::Sound {
        let Follower { feature, attack, release } = &mut modulator.follower;
        label(ui, "Follow", 0.0);
        *feature = pick_named(ui, "Follow", *feature).unwrap_or(*feature);
        tip(ui, "The whole sound, one of its bands, or the starts of its notes and beats.");
        *attack = time("Attack", *attack, Follower::FRAMES, 15.0, "The frames that it takes to rise.");
        *release = time("Release", *release, Follower::FRAMES, 45.0, "The frames that it takes to fall.");
        return modulator;
    }
    modulator.rate = match modulator.rate {
        Rate::Cycles(cycles) => Rate::Cycles(number("Cycles", cycles, huge, 12.0, "In the whole timeline.")),
        Rate::Period(frames) => {
            Rate::Period(time("Period", frames, Limits(0.01, 1e8), 240.0, "Frames for each cycle."))
        }
    };
    modulator.phase = number("Phase", modulator.phase, huge, 1.0, "Where it starts, in cycles.");
    let cycles = modulator.cycles(timeline);
    if modulator.wave == Wave::Drift {
        label(ui, "Seed", 0.0);
        let seeds = Number::whole(Limits(0.0, u32::MAX.into()), Limits(0.0, 20.0));
        modulator.seed = seeds.show_integer(ui, "Seed", modulator.seed).unwrap_or(modulator.seed);
        tip(ui, "Chooses the path that it wanders.");
        if matches!(modulator.param, Param::Xform(_, XformParam::Coefficient(_, 0))) {
            checkbox(ui, "All six coefficients", &mut modulator.whole_affine, "Each wanders by itself.");
        }
    } else if (cycles - modulator.cycles_asked(timeline.length)).abs() > 1e-6 {
        note(ui, theme::DIM, &format!("It makes {cycles} in all, so that the loop closes."));
    }
    modulator
}
