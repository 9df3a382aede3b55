//! Errors and warnings, over a corner of the viewport until they are dismissed.

use emath::{Align2, Rect, vec2};
use imgui::{Condition, Ui, WindowFlags};

use crate::studio::notices::{Notices, Problem, Severity};
use crate::studio::theme;
use crate::studio::widgets::{Icon, Pen, blank_button, colored, last, mark, tip};

pub(crate) fn problems(ui: &Ui, notices: &mut Notices, viewport: Rect) {
    if notices.problems.is_empty() {
        return;
    }
    let (width, corner) = ((viewport.width() - 16.0).clamp(260.0, 560.0), viewport.right_bottom());
    let flags = WindowFlags::NO_TITLE_BAR
        | WindowFlags::NO_MOVE
        | WindowFlags::ALWAYS_AUTO_RESIZE
        | WindowFlags::NO_SAVED_SETTINGS
        | WindowFlags::NO_DOCKING;
    let window =
        ui.window("Problems").flags(flags).position([corner.x - 8.0, corner.y - 8.0], Condition::Always);
    let tallest = (0.35 * viewport.height()).max(90.0);
    window.position_pivot([1.0, 1.0]).size_constraints([width, 0.0], [width, tallest]).build(|| {
        let corner = ui.cursor_pos();
        ui.set_cursor_pos([ui.window_content_region_max()[0] - 22.0, corner[1] - 3.0 + ui.scroll_y()]);
        let dismissed = blank_button(ui, "Dismiss", vec2(22.0, 22.0));
        mark(ui, "Dismiss");
        Pen(ui).text(last(ui).center(), Align2::CENTER_CENTER, theme::TEXT, &char::from(Icon::X).to_string());
        ui.set_cursor_pos(corner);
        let _wrap = ui.push_text_wrap_pos_with_pos(ui.window_content_region_max()[0] - 26.0);
        for (index, Problem { severity, text, details, is_unfolded }) in
            notices.problems.iter_mut().enumerate().rev()
        {
            let (icon, color) = match severity {
                Severity::Note => (Icon::Info, theme::DIM),
                Severity::Warning => (Icon::TriangleAlert, theme::WARNING),
                Severity::Error => (Icon::CircleAlert, theme::ERROR),
            };
            colored(ui, color, &char::from(icon).to_string());
            ui.same_line();
            if details.is_empty() {
                colored(ui, theme::TEXT, text);
                continue;
            }
            *is_unfolded ^= blank_button(
                ui,
                &index.to_string(),
                vec2(ui.content_region_avail()[0] - 26.0, ui.text_line_height()),
            );
            tip(ui, "Click for what was changed or left out, and where.");
            let arrow = char::from(if *is_unfolded { Icon::ChevronDown } else { Icon::ChevronRight });
            Pen(ui).text_in(last(ui), theme::TEXT, &format!("{arrow} {text}"));
            details.iter().filter(|_| *is_unfolded).for_each(|detail| colored(ui, theme::DIM, detail));
        }
        if dismissed {
            notices.problems.clear();
        }
    });
}
