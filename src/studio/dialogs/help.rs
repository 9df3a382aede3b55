//! Lists the shortcuts, and what the mouse does.

use imgui::{Condition, Ui, WindowFlags};

use crate::studio::action::Action;
use crate::studio::theme;
use crate::studio::widgets::{heading, note};

const MOUSE: &[(&str, &[(&str, &str)])] = &[
    (
        "Viewport",
        &[
            ("Drag", "Pan the view, or the camera"),
            ("Wheel or pinch", "Zoom"),
            ("Right drag", "Rotate"),
            ("Right click", "A triangle's menu"),
            ("Drag a triangle", "Move an xform"),
            ("Drag X or Y", "Shear it"),
            ("Drag its square", "Scale it"),
            ("Drag its ring", "Rotate it"),
            ("Hold Ctrl", "Snap, or stop snapping"),
            ("Drag on a fractal", "Zoom in; right click goes back"),
        ],
    ),
    (
        "Timeline",
        &[
            ("Drag the ruler", "Scrub"),
            ("Shift+drag it", "Set the loop range"),
            ("Drag a clip", "Move it, or change places"),
            ("Drag its edge", "Trim it, or move the cut"),
            ("Drag its square", "Make a transition"),
            ("Double-click it", "Edit its flame"),
            ("Hold Ctrl", "Stop snapping"),
            ("Drag between keys", "Select with a box"),
            ("Shift+click", "Add to the selection"),
            ("Drag the bar's ends", "Stretch the selection"),
            ("Double click", "Add a key"),
            ("Right click", "A menu, on anything"),
            ("Wheel or pinch", "Zoom"),
            ("Middle drag", "Pan, as does Shift+wheel"),
            ("Alt+drag a handle", "Leave the other one be"),
        ],
    ),
    (
        "Numbers",
        &[
            ("Drag", "Change"),
            ("Click", "Type"),
            ("Right click", "Reset, copy and paste"),
            ("Shift or Alt", "Drag faster or finer"),
        ],
    ),
];

pub(crate) fn help(ui: &Ui, open: &mut bool) {
    if !*open {
        return;
    }
    let [width, height] = ui.io().display_size;
    let window = ui
        .window(Action::Help.name())
        .flags(WindowFlags::NO_DOCKING | WindowFlags::NO_COLLAPSE | WindowFlags::NO_SAVED_SETTINGS);
    let window =
        window.position([width / 2.0, height / 2.0], Condition::Appearing).position_pivot([0.5, 0.5]);
    window
        .size([(width - 40.0).min(1020.0), (height - 40.0).min(880.0)], Condition::Appearing)
        .opened(open)
        .build(|| {
            let list = |title: &str, lines: &mut dyn Iterator<Item = (String, &str)>| {
                heading(ui, title);
                let left = ui.cursor_pos()[0];
                for (gesture, effect) in lines.filter(|(gesture, _)| !gesture.is_empty()) {
                    ui.text_colored(theme::KEY.to_rgba_f32s(), gesture);
                    ui.same_line();
                    ui.set_cursor_pos([left + 130.0, ui.cursor_pos()[1]]);
                    note(ui, theme::TEXT, effect);
                }
                ui.spacing();
            };
            let Some(_table) = ui.begin_table("lists", 3) else { return };
            for column in Action::GROUPS.chunks(3) {
                ui.table_next_column();
                for (title, actions) in column {
                    list(title, &mut actions.iter().map(|action| (action.shortcut(), action.name())));
                }
            }
            ui.table_next_column();
            for (title, lines) in MOUSE {
                list(title, &mut lines.iter().map(|&(gesture, effect)| (gesture.to_owned(), effect)));
            }
        });
}
