//! The menu bar.

use imgui::Ui;

use crate::formats::Example;
use crate::script;
use crate::studio::action::Action;
use crate::studio::desk::{Desk, Leave};
use crate::studio::probe;
use crate::studio::widgets::{Button, Icon, last, mark, title};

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
        groups(ui, desk, &[&[], &[Save, SaveAs, Export], &[Quit]]);
    });
    submenu(ui, "Edit", true, || {
        groups(ui, desk, &[&[Undo, Redo], &[Cut, Copy, CopyFlame, Paste], &[Delete, SelectAll]])
    });
    submenu(ui, "Animate", true, || {
        let playing = [Play, PlayAlone, PlayFullScreen, Start, End, PreviousKey, NextKey];
        groups(
            ui,
            desk,
            &[&[SetKey, AutoKey, DropTrial, MakeLoop], &playing, &[RangeStart, RangeEnd, WholeRange]],
        );
    });
    submenu(ui, "View", true, || {
        groups(ui, desk, &[&[FitView, FitTimeline, SwitchTool, Snap], &[ResetLayout]]);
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
        items(ui, desk, &[Help]);
        ui.text_disabled(concat!("flamereel ", env!("CARGO_PKG_VERSION")));
    });

    let help = Export.explained("Render the animation to a file");
    let export = Button::new("Export").icon(Icon::Upload).primary().tip(&help);
    ui.set_cursor_pos([ui.window_size()[0] - export.width(ui) - 4.0, ui.cursor_pos()[1]]);
    if export.show(ui) {
        desk.actions.push(Export);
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

fn submenu(ui: &Ui, name: &str, enabled: bool, contents: impl FnOnce()) {
    match ui.begin_menu_with_enabled(name, enabled) {
        Some(_menu) => contents(),
        None => probe::mark(format_args!("Menu {name}"), last(ui)),
    }
}

/// With a line between each group and the next.
fn groups(ui: &Ui, desk: &mut Desk, groups: &[&[Action]]) {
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
        let (step, enabled, ticked) = match action {
            Action::Undo => (undo, undo.is_some(), false),
            Action::Redo => (redo, redo.is_some(), false),
            Action::Cut | Action::Delete => (None, !desk.selection.is_empty(), false),
            Action::DropTrial => (None, desk.editor.has_trial(), false),
            Action::WholeRange => (None, desk.transport.range.is_some(), false),
            Action::AutoKey => (None, true, desk.settings.auto_key),
            Action::Snap => (None, true, desk.settings.snap),
            _ => (None, true, false),
        };
        let name = step.map_or(action.name().to_owned(), |step| format!("{}: {step}", action.name()));
        if ui.menu_item_config(name).shortcut(action.shortcut()).enabled(enabled).selected(ticked).build() {
            desk.actions.push(action);
        }
        mark(ui, format_args!("Item {}", action.name()));
    }
}
