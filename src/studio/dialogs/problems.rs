//! Errors and warnings, over a corner of the viewport until they are dismissed.

use emath::Rect;
use imgui::{Condition, Ui, WindowFlags};

use crate::studio::notices::{Notices, Severity};
use crate::studio::theme;
use crate::studio::widgets::{Button, Icon, colored, note};

pub(crate) fn problems(ui: &Ui, notices: &mut Notices, viewport: Rect) {
    if notices.problems.is_empty() {
        return;
    }
    let (width, corner) = ((viewport.width() - 16.0).clamp(260.0, 480.0), viewport.right_bottom());
    let flags = WindowFlags::NO_TITLE_BAR
        | WindowFlags::NO_MOVE
        | WindowFlags::ALWAYS_AUTO_RESIZE
        | WindowFlags::NO_SAVED_SETTINGS
        | WindowFlags::NO_DOCKING;
    let window =
        ui.window("Problems").flags(flags).position([corner.x - 8.0, corner.y - 8.0], Condition::Always);
    let tallest = (0.35 * viewport.height()).max(90.0);
    window.position_pivot([1.0, 1.0]).size_constraints([width, 0.0], [width, tallest]).build(|| {
        let dismissed = Button::new("Dismiss").icon(Icon::X).show(ui);
        for (severity, text) in notices.problems.iter().rev() {
            let (icon, color) = match severity {
                Severity::Warning => (Icon::TriangleAlert, theme::WARNING),
                Severity::Error => (Icon::CircleAlert, theme::ERROR),
            };
            colored(ui, color, &char::from(icon).to_string());
            ui.same_line();
            note(ui, theme::TEXT, text);
        }
        if dismissed {
            notices.problems.clear();
        }
    });
}
