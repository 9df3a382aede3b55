//! The frames of dialogs, and a question that has to be answered before anything else.

use imgui::{Condition, Key, StyleVar, Ui, WindowFlags};

use crate::studio::theme;
use crate::studio::widgets::{Button, centre_next_window, colored};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Answer {
    /// Also the Enter key.
    Yes,
    No,
    /// Also the Escape key.
    Neither,
}

/// Shows a window that shuts out the others, until `contents` gives an answer.
pub(super) fn modal<T>(ui: &Ui, title: &str, contents: impl FnOnce() -> Option<T>) -> Option<T> {
    ui.open_popup(title);
    centre_next_window(ui);
    let _padding = ui.push_style_var(StyleVar::WindowPadding([16.0, 14.0]));
    let flags = WindowFlags::ALWAYS_AUTO_RESIZE | WindowFlags::NO_MOVE | WindowFlags::NO_SAVED_SETTINGS;
    let _window = ui.modal_popup_config(title).flags(flags).begin_popup()?;
    contents().inspect(|_| ui.close_current_popup())
}

/// Shows a window over the others, beside which the work goes on. `width` is that of its contents.
pub(super) fn floating<T>(
    ui: &Ui,
    title: &str,
    width: f32,
    is_open: &mut bool,
    contents: impl FnOnce() -> T,
) -> Option<T> {
    let ([across, down], width) = (ui.io().display_size, width + 28.0);
    let flags = WindowFlags::NO_DOCKING
        | WindowFlags::NO_COLLAPSE
        | WindowFlags::ALWAYS_AUTO_RESIZE
        | WindowFlags::NO_SAVED_SETTINGS;
    let _padding = ui.push_style_var(StyleVar::WindowPadding([14.0, 12.0]));
    let top = (down / 2.0 - 230.0).max(28.0);
    let window =
        ui.window(title).flags(flags).opened(is_open).size_constraints([width, 0.0], [width, down - top]);
    window.position([across / 2.0, top], Condition::Appearing).position_pivot([0.5, 0.0]).build(contents)
}

pub(crate) fn ask(
    ui: &Ui,
    title: &str,
    question: &str,
    [yes, no]: [&str; 2],
    neither: Option<&str>,
) -> Option<Answer> {
    // The key that raised the question is no answer to it.
    let listening = crate::studio::widgets::any_popup_open(ui);
    let struck = |key| listening && ui.is_key_pressed_no_repeat(key);
    modal(ui, title, || {
        let wrap = ui.push_text_wrap_pos_with_pos(400.0);
        colored(ui, theme::TEXT, question);
        wrap.end();
        ui.dummy([380.0, 8.0]);
        let mut answer = (Button::new(yes).primary().show(ui) || struck(Key::Enter)).then_some(Answer::Yes);
        for (name, meaning) in
            [(no, Answer::No)].into_iter().chain(neither.map(|name| (name, Answer::Neither)))
        {
            ui.same_line();
            answer = Button::new(name).show(ui).then_some(meaning).or(answer);
        }
        answer.or(struck(Key::Escape).then_some(Answer::Neither))
    })
}
