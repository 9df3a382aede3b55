//! The menu bar.

use imgui::Ui;

use crate::formats::Example;
use crate::script;
use crate::studio::action::Action;
use crate::studio::desk::{Desk, Leave};

use crate::studio::settings::Caching;
use crate::studio::widgets::{Button, Icon, choice, mark, submenu, title};

const SCALES: [f64; 7] = [0.75, 1.0, 1.25, 1.5, 2.0, 2.5, 3.0];

/// `forced_scale` is the command line's, which gives way to a choice made here.
pub(crate) fn menu(ui: &Ui, desk: &mut Desk, forced_scale: &mut Option<f64>) {
    use Action::*;
    let Some(_bar) = ui.begin_main_menu_bar() else { return };
    submenu(ui, "File", true, || {
        items(ui, desk, &[New, Open]);
        submenu(ui, "Open recent", !desk.settings.recent.is_empty(), || {
            for (index, path) in desk.settings.recent.iter().enumerate() {
                let _id = ui.push_id_usize(index);
                if ui.menu_item(path.to_string_lossy().replace("##", "# #")) {
                    desk.leaving = Some(Leave::Open(path.clone()));
                }
                mark(ui, format_args!("Recent {index}"));
            }
        });
        submenu(ui, "Open an example", true, || {
            for example in Example::ALL.iter().filter(|example| ui.menu_item(title(example.name))) {
                desk.leaving = Some(Leave::Example(example));
            }
        });
        items(ui, desk, &[Browse, LoadPalettes, LoadSound]);
        groups(ui, desk, &[&[], &[Canvas], &[Save, SaveAs, Export], &[Quit]]);
    });
    submenu(ui, "Edit", true, || {
        groups(
            ui,
            desk,
            &[
                &[Undo, Redo],
                &[Cut, Copy, CopyFlame, CopyXform, Paste, PasteXform],
                &[Delete, SelectAll],
                &[Commands],
            ],
        )
    });
    submenu(ui, "Animate", true, || {
        let keys = [SetKey, AutoKey, DropTrial, Simplify, ReverseKeys];
        groups(
            ui,
            desk,
            &[&[MakeLoop, Takes], &keys, &[AddEffect, FadeIn, FadeOut], &[AddMarker, FindTempo, Tap]],
        );
    });
    submenu(ui, "Clips", true, || {
        let editing = [Split, Duplicate, Rename, Mute, Solo, RippleDelete, Ripple];
        groups(
            ui,
            desk,
            &[
                &[AddClip, AddLayer, AddColor, CutOnBeats],
                &editing,
                &[Dissolve, FindMorph, FadeClipOut],
                &[EnterClip, LeaveClip],
            ],
        );
    });
    submenu(ui, "Play", true, || {
        groups(
            ui,
            desk,
            &[
                &[Play, PlayAlone, PlayFullScreen],
                &[Start, End, PreviousKey, NextKey],
                &[RangeStart, RangeEnd, WholeRange],
                &[],
            ],
        );
        submenu(ui, "Cached playback", true, || caching(ui, &mut desk.settings.caching));
    });
    submenu(ui, "View", true, || {
        groups(ui, desk, &[&[FitView, FitTimeline, SwitchTool], &[Grid, Snap, SnapTimes], &[ResetLayout]]);
        submenu(ui, "Display scale", true, || {
            for scale in [None].into_iter().chain(SCALES.map(Some)) {
                let name = scale.map_or("The system's".to_owned(), |scale| format!("{}%", 100.0 * scale));
                if ui.menu_item_config(name).selected(scale == forced_scale.or(desk.settings.scale)).build() {
                    desk.settings.scale = scale;
                    *forced_scale = None;
                }
            }
        });
    });
    submenu(ui, "Scripts", true, || scripts(ui, desk));
    submenu(ui, "Help", true, || {
        items(ui, desk, &[Help, Commands]);
        ui.text_disabled(concat!("flamereel ", env!("CARGO_PKG_VERSION")));
    });

    let project = desk.editor.whole();
    let shape = format!(
        "{} × {}, {} fps",
        project.canvas.size.width,
        project.canvas.size.height,
        (project.fps * 100.0).round() / 100.0
    );
    let (canvas, export) =
        (Button::new(&shape).icon(Icon::Frame), Button::new("Export").icon(Icon::Upload).primary());
    let left = ui.window_size()[0] - export.width(ui) - 4.0;
    if ui.cursor_pos()[0] < left - canvas.width(ui) - 6.0 {
        ui.set_cursor_pos([left - canvas.width(ui) - 6.0, ui.cursor_pos()[1]]);
        action_button(ui, desk, canvas, Canvas, "The canvas: its size, shape and frame rate");
        mark(ui, "Canvas");
    }
    ui.set_cursor_pos([left, ui.cursor_pos()[1]]);
    action_button(ui, desk, export, Export, "Render the animation to a file");
}

/// It is lit while its action is on, and greyed while that has nothing to work on.
pub(super) fn action_button(ui: &Ui, desk: &mut Desk, button: Button, action: Action, help: &str) {
    let help = if help.is_empty() { action.shortcut() } else { action.explained(help) };
    if button.tip(&help).on(action.is_on(desk)).enabled(action.is_possible(desk)).show(ui) {
        desk.actions.push(action);
    }
}

fn caching(ui: &Ui, caching: &mut Caching) {
    caching.on ^= choice(ui, "Render frames ahead while paused", caching.on);
    ui.separator();
    for (name, quality) in [
        ("Quick: quality 8", Some(8)),
        ("Good: quality 20", Some(20)),
        ("Fine: quality 100", Some(100)),
        ("The export's quality", None),
    ] {
        if choice(ui, name, caching.quality == quality) {
            caching.quality = quality;
        }
    }
    ui.separator();
    for megabytes in [256, 1024, 4096, 16_384] {
        if choice(
            ui,
            &format!("In {} GB of memory", f64::from(megabytes) / 1024.0),
            caching.megabytes == megabytes,
        ) {
            caching.megabytes = megabytes;
        }
    }
}

fn scripts(ui: &Ui, desk: &mut Desk) {
    for (index, path) in desk.scripts.files.clone().iter().enumerate() {
        let (name, _id) = (path.file_stem().unwrap_or_default().to_string_lossy(), ui.push_id_usize(index));
        if ui.menu_item_config(name.replace("##", "# #")).enabled(!desk.scripts.is_running()).build() {
            desk.run_script_file(path);
        }
        mark(ui, format_args!("Script {name}"));
    }
    if let Some(folder) = script::folder().filter(|_| desk.scripts.files.is_empty()) {
        ui.text_disabled(format!("No .rhai files in {}", folder.display()));
    }
    ui.separator();
    if ui.menu_item("Reload") {
        desk.scripts.files = script::library();
    }
    mark(ui, "Item Reload");
}

/// With a line between each group and the next.
pub(super) fn groups(ui: &Ui, desk: &mut Desk, groups: &[&[Action]]) {
    for (index, actions) in groups.iter().enumerate() {
        if index > 0 {
            ui.separator();
        }
        items(ui, desk, actions);
    }
}

pub(super) fn items(ui: &Ui, desk: &mut Desk, actions: &[Action]) {
    for &action in actions {
        let [undo, redo] = desk.editor.step_labels();
        let step = match action {
            Action::Undo => undo,
            Action::Redo => redo,
            _ => None,
        };
        let (enabled, ticked) = (action.is_possible(desk), action.is_on(desk));
        let name = step.map_or(action.name().to_owned(), |step| format!("{}: {step}", action.name()));
        if ui.menu_item_config(name).shortcut(action.shortcut()).enabled(enabled).selected(ticked).build() {
            desk.actions.push(action);
        }
        mark(ui, format_args!("Item {}", action.name()));
    }
}
