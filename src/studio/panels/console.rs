//! The script console.

use imgui::{HistoryDirection, InputTextCallback, InputTextCallbackHandler, Key, TextCallbackData, Ui};

use crate::scene::Param;
use crate::studio::desk::Desk;
use crate::studio::theme;
use crate::studio::widgets::{Button, Icon, keeping_keyboard, mark, note};
use crate::studio::work::LineKind;

const MOST_OFFERED: usize = 40;

#[derive(Default)]
pub(crate) struct Console {
    line: String,
    history: Vec<String>,
    /// How many lines back in the history the field is.
    back: usize,
    /// How many lines had been said when it last scrolled to the end.
    seen: u64,
}

impl Console {
    pub fn show(&mut self, ui: &Ui, desk: &mut Desk) {
        ui.child_window("output").size([0.0, -ui.frame_height_with_spacing()]).build(|| {
            if desk.scripts.lines.is_empty() {
                note(
                    ui,
                    theme::DIM,
                    "Type a line of Rhai, such as set(\"camera.zoom\", 2). help() lists the functions.",
                );
            }
            for (kind, line) in &desk.scripts.lines {
                match kind {
                    LineKind::Typed => note(ui, theme::DIM, &format!("> {line}")),
                    LineKind::Printed => note(ui, theme::TEXT, line),
                    LineKind::Warning => note(ui, theme::WARNING, line),
                    LineKind::Error => note(ui, theme::ERROR, line),
                }
            }
            if std::mem::replace(&mut self.seen, desk.scripts.said) != desk.scripts.said {
                ui.set_scroll_here_y_with_ratio(1.0);
            }
        });

        let running = desk.scripts.is_running();
        let stop = Button::new("Stop")
            .icon(Icon::Square)
            .tip("Stop the script. It then makes no edit.")
            .enabled(running);
        ui.set_next_item_width(ui.content_region_avail()[0] - stop.width(ui) - 6.0);
        let is_entered =
            !running && [Key::Enter, Key::KeypadEnter].into_iter().any(|key| ui.is_key_pressed(key));
        let mut entered = None;
        let keys = Keys {
            history: &self.history,
            back: &mut self.back,
            entered: is_entered.then_some(&mut entered),
            desk,
        };
        let events = InputTextCallback::COMPLETION | InputTextCallback::HISTORY | InputTextCallback::ALWAYS;
        // If it let go of the keyboard for even one drawing, the next letter would be taken for a shortcut.
        keeping_keyboard(ui, || ui.input_text("##line", &mut self.line).callback(events, keys).build());
        mark(ui, "Console line");
        if let Some(line) = entered.filter(|line| !line.trim().is_empty()) {
            desk.scripts.say(LineKind::Typed, &line);
            self.history.retain(|old| *old != line);
            self.history.push(line.clone());
            self.back = 0;
            desk.run_script("", line);
        }
        ui.same_line();
        if stop.show(ui) {
            desk.scripts.stop();
        }
    }
}

struct Keys<'a> {
    history: &'a [String],
    back: &'a mut usize,
    /// Where the line goes, if Enter has been pressed.
    entered: Option<&'a mut Option<String>>,
    desk: &'a mut Desk,
}

impl InputTextCallbackHandler for Keys<'_> {
    fn on_always(&mut self, mut field: TextCallbackData) {
        if let Some(entered) = self.entered.take() {
            *entered = Some(field.str().to_owned());
            field.clear();
        }
    }

    fn on_history(&mut self, direction: HistoryDirection, mut field: TextCallbackData) {
        let step = if direction == HistoryDirection::Up { 1 } else { -1 };
        *self.back = self.back.saturating_add_signed(step).min(self.history.len());
        field.clear();
        field.push_str(self.history.get(self.history.len() - *self.back).map_or("", String::as_str));
    }

    fn on_completion(&mut self, mut field: TextCallbackData) {
        let typed = field.str()[..field.cursor_pos()].to_owned();
        let in_quotes = typed.matches('"').count() % 2 == 1;
        let is_part = |c: char| c.is_alphanumeric() || c == '_' || in_quotes && c != '"';
        let word = typed.rsplit(|c| !is_part(c)).next().unwrap_or_default();
        let mut names: Vec<String> = match in_quotes {
            true => Param::all(self.desk.editor.genome()).iter().map(|param| format!("{param}\"")).collect(),
            false => self.desk.scripts.memory.names().collect(),
        };
        names.retain(|name| name.starts_with(word));
        names.sort();
        names.dedup();
        let (Some(first), Some(last)) = (names.first(), names.last()) else { return };
        let common: String =
            first.chars().zip(last.chars()).take_while(|(a, b)| a == b).map(|(a, _)| a).collect();
        if common.len() > word.len() {
            field.insert_chars(field.cursor_pos(), &common[word.len()..]);
        } else if names.len() > 1 {
            let offered: Vec<&str> =
                names.iter().take(MOST_OFFERED).map(|name| name.trim_end_matches(['"', '('])).collect();
            self.desk.scripts.say(LineKind::Printed, &offered.join("   "));
        }
    }
}
