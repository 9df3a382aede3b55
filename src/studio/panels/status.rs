//! The status bar: what was last done, and what is going on in the background.

use emath::{Align2, Rect, pos2, vec2};
use imgui::Ui;

use super::Viewport;
use crate::studio::action::Action;
use crate::studio::desk::Desk;
use crate::studio::theme;
use crate::studio::widgets::{Button, Pen};
use crate::studio::work::Progress;

pub(crate) fn status(ui: &Ui, desk: &mut Desk, viewport: &Viewport, export: Option<Progress>) {
    let preview = &viewport.preview;
    let bar = Rect::from_min_size(ui.window_pos().into(), ui.window_size().into()).shrink2(vec2(10.0, 0.0));
    let stage = match preview.refined {
        _ if desk.transport.is_playing() && viewport.shows_cached() => "Playing cached frames".to_owned(),
        _ if desk.transport.is_playing() => "Playing a draft".to_owned(),
        1.0 if desk.cache.is_busy() => "Full quality. Caching".to_owned(),
        1.0 => "Full quality".to_owned(),
        share => format!("Refining, {:.0}%", 100.0 * share),
    };
    let rendering = if preview.device.is_empty() { stage } else { format!("{stage} on {}", preview.device) };
    Pen(ui).text(bar.right_center(), Align2::RIGHT_CENTER, theme::DIM, &rendering);
    let mut right = bar.max.x - ui.calc_text_size(&rendering)[0] - 16.0;
    if let Some(progress) = export {
        let text = progress.to_string();
        let button = Button::new(&text).on(true).tip("Show the export");
        right -= button.width(ui);
        ui.set_cursor_screen_pos([right, bar.min.y]);
        button.show(ui);
        // Its name changes too often for a press and a release to find the same button.
        if ui.is_item_clicked() {
            desk.actions.push(Action::Export);
        }
    }
    let (color, text) = match &desk.search {
        Some((search, _)) => {
            let others = if desk.wishes.is_empty() {
                String::new()
            } else {
                format!(", with {} more to come", desk.wishes.len())
            };
            (
                theme::KEY,
                &format!("Searching for motion, {:.0}%{others}. Esc stops it.", 100.0 * search.done()),
            )
        }
        None => (theme::DIM, &desk.notices.status),
    };
    Pen(ui).text_in(Rect::from_min_max(bar.min, pos2(right - 10.0, bar.max.y)), color, text);
}
