//! Buttons, choices and labels in the studio's style. Each has a tooltip, and a name that tests find it by.

use emath::{Align2, Pos2, Rect, Vec2, pos2, vec2};
use imgui::{ButtonFlags, ItemHoveredFlags, StyleColor, TreeNodeFlags, Ui};
pub(crate) use lucide_icons::Icon;

use super::pen::Pen;
use super::raw::within_field;
use crate::formula::Position;
use crate::scene::Named;
use crate::studio::probe;
use crate::studio::theme::{self, Color};

/// The room at the end of a row for its key and modulator buttons.
pub(crate) const ROW_END: f32 = 42.0;

pub(crate) fn mouse(ui: &Ui) -> Pos2 {
    ui.io().mouse_pos.into()
}

/// Whether Ctrl is held, or on a Mac the Command key.
pub(crate) fn command_held(ui: &Ui) -> bool {
    if cfg!(target_os = "macos") { ui.io().key_super } else { ui.io().key_ctrl }
}

/// The place of the last control.
pub(crate) fn last(ui: &Ui) -> Rect {
    Rect::from_min_max(ui.item_rect_min().into(), ui.item_rect_max().into())
}

/// Gives the last control the name that tests find it by.
pub(crate) fn mark(ui: &Ui, name: impl std::fmt::Display) {
    if ui.is_item_visible() {
        probe::mark(name, last(ui));
    }
}

/// Whether the mouse has rested on the last control for long enough to show a tooltip.
pub(crate) fn wants_tip(ui: &Ui) -> bool {
    ui.is_item_hovered_with_flags(ItemHoveredFlags::DELAY_NORMAL | ItemHoveredFlags::ALLOW_WHEN_DISABLED)
        && !ui.is_any_mouse_down()
}

pub(crate) fn tooltip(ui: &Ui, contents: impl FnOnce()) {
    let _opaque = ui.push_style_var(imgui::StyleVar::Alpha(1.0));
    ui.tooltip(|| {
        let _wrap = ui.push_text_wrap_pos_with_pos(320.0);
        contents();
    });
}

/// Explains the last control.
pub(crate) fn tip(ui: &Ui, text: &str) {
    if !text.is_empty() && wants_tip(ui) {
        tooltip(ui, || colored(ui, theme::TEXT, text));
    }
}

pub(crate) fn colored(ui: &Ui, color: Color, text: &str) {
    ui.text_colored(color.to_rgba_f32s(), text);
}

/// A paragraph that wraps.
pub(crate) fn note(ui: &Ui, color: Color, text: &str) {
    let _color = ui.push_style_color(StyleColor::Text, color.to_rgba_f32s());
    ui.text_wrapped(text);
}

pub(crate) fn heading(ui: &Ui, text: &str) {
    let _bold = theme::bold(ui);
    ui.text(text);
}

/// A heading that folds away what follows it. Says whether it is open.
pub(crate) fn section(ui: &Ui, title: &str, starts_open: bool) -> bool {
    let (_bold, _flat) =
        (theme::bold(ui), ui.push_style_color(StyleColor::Header, theme::WELL.to_rgba_f32s()));
    let open = ui.collapsing_header(
        title,
        if starts_open { TreeNodeFlags::DEFAULT_OPEN } else { TreeNodeFlags::empty() },
    );
    mark(ui, title);
    open
}

/// Keeps the next control on this line, if there is `width` left for it.
pub(crate) fn beside(ui: &Ui, width: f32) {
    if last(ui).max.x + 6.0 + width <= ui.window_pos()[0] + ui.window_content_region_max()[0] {
        ui.same_line();
    }
}

/// An empty control that takes all three mouse buttons, for a panel to draw in.
pub(crate) fn canvas(ui: &Ui, name: &str, size: Vec2) -> Rect {
    let buttons =
        ButtonFlags::MOUSE_BUTTON_LEFT | ButtonFlags::MOUSE_BUTTON_RIGHT | ButtonFlags::MOUSE_BUTTON_MIDDLE;
    ui.invisible_button_flags(name, <[f32; 2]>::from(size.max(Vec2::splat(4.0))), buttons);
    mark(ui, name);
    last(ui)
}

/// An empty button that lights up under the mouse, for the caller to draw on.
pub(crate) fn blank_button(ui: &Ui, name: &str, size: Vec2) -> bool {
    let clicked = ui.invisible_button(name, <[f32; 2]>::from(size.max(Vec2::splat(1.0))));
    if ui.is_item_hovered() {
        Pen(ui).fill(last(ui), theme::HOVER, 4.0);
    }
    clicked
}

pub(crate) struct Button<'a> {
    name: &'a str,
    icon: Option<Icon>,
    shows_name: bool,
    tip: &'a str,
    /// Of the text and of the ground.
    colors: Option<[Color; 2]>,
    enabled: bool,
}

impl<'a> Button<'a> {
    pub fn new(name: &'a str) -> Self {
        Self { name, icon: None, shows_name: true, tip: "", colors: None, enabled: true }
    }

    /// The name is its tooltip.
    pub fn only_icon(icon: Icon, name: &'a str) -> Self {
        Self { icon: Some(icon), shows_name: false, tip: name, ..Self::new(name) }
    }

    pub fn icon(self, icon: Icon) -> Self {
        Self { icon: Some(icon), ..self }
    }

    pub fn tip(self, tip: &'a str) -> Self {
        Self { tip, ..self }
    }

    /// The one that most users want.
    pub fn primary(self) -> Self {
        Self { colors: Some([theme::VOID, theme::KEY]), ..self }
    }

    pub fn on(self, on: bool) -> Self {
        Self { colors: on.then(|| [theme::KEY, theme::faded(theme::KEY, 0.2)]).or(self.colors), ..self }
    }

    pub fn enabled(self, enabled: bool) -> Self {
        Self { enabled, ..self }
    }

    fn text(&self) -> String {
        match (self.icon.map(char::from), self.shows_name) {
            (Some(icon), true) => format!("{icon} {}", self.name),
            (Some(icon), false) => icon.into(),
            (None, _) => self.name.to_owned(),
        }
    }

    pub fn width(&self, ui: &Ui) -> f32 {
        ui.calc_text_size(self.text())[0] + 14.0
    }

    /// On the line of the last control, if it fits there.
    pub fn beside(self, ui: &Ui) -> bool {
        beside(ui, self.width(ui));
        self.show(ui)
    }

    pub fn show(self, ui: &Ui) -> bool {
        let _disabled = ui.begin_disabled(!self.enabled);
        let _colors = self.colors.map(|[text, ground]| {
            let lit = theme::faded(ground, if ground.a == u8::MAX { 0.85 } else { 0.32 });
            [
                (StyleColor::Text, text),
                (StyleColor::Button, ground),
                (StyleColor::ButtonHovered, lit),
                (StyleColor::ButtonActive, lit),
            ]
            .map(|(usage, color)| ui.push_style_color(usage, color.to_rgba_f32s()))
        });
        let clicked = ui.button(format!("{}###{}", self.text(), self.name));
        mark(ui, self.name);
        tip(ui, self.tip);
        clicked
    }
}

/// Buttons side by side, of which one is on. Each choice has a name and a tooltip.
pub(crate) fn switch<T: Copy + PartialEq>(ui: &Ui, value: &mut T, choices: &[(T, &str, &str)]) {
    for (index, &(choice, name, tip)) in choices.iter().enumerate() {
        if index > 0 {
            ui.same_line_with_spacing(0.0, 1.0);
        }
        if Button::new(name).tip(tip).on(*value == choice).show(ui) {
            *value = choice;
        }
    }
}

/// At the start of a row.
pub(crate) fn label_width(ui: &Ui) -> f32 {
    (0.42 * ui.content_region_avail()[0]).clamp(60.0, 140.0).round()
}

/// Starts a row with its label, and gives the next control the rest of the row but for `end`.
pub(crate) fn label(ui: &Ui, text: &str, end: f32) {
    let (width, share) = (ui.content_region_avail()[0], label_width(ui));
    ui.dummy([share, ui.frame_height()]);
    Pen(ui).text_in(last(ui), theme::DIM, text);
    ui.same_line_with_spacing(0.0, 4.0);
    ui.set_next_item_width((width - share - 4.0 - end).max(30.0));
}

/// `gamma_threshold` is "Gamma threshold".
pub(crate) fn title(name: &str) -> String {
    let mut letters = name.chars().map(|c| if c == '_' { ' ' } else { c });
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// A list that drops down. Gives the choice that is picked.
pub(crate) fn pick<T: PartialEq>(
    ui: &Ui,
    name: &str,
    current: &T,
    choices: impl IntoIterator<Item = (impl AsRef<str>, T)>,
) -> Option<T> {
    let choices: Vec<_> = choices.into_iter().collect();
    let shown = choices.iter().find(|(_, choice)| choice == current).map_or("", |(text, _)| text.as_ref());
    let place =
        Rect::from_min_size(ui.cursor_screen_pos().into(), vec2(ui.calc_item_width(), ui.frame_height()));
    let flags = imgui::ComboBoxFlags::NO_ARROW_BUTTON | imgui::ComboBoxFlags::HEIGHT_LARGE;
    let mut picked = None;
    let shown = shown.to_owned();
    if let Some(_list) = ui.begin_combo_with_flags(format!("##{name}"), "", flags) {
        for (index, (text, choice)) in choices.into_iter().enumerate() {
            let _id = ui.push_id_usize(index);
            if ui.selectable_config(text.as_ref()).selected(choice == *current).build() {
                picked = Some(choice);
            }
            mark(ui, format_args!("{name}: {}", text.as_ref()));
        }
    }
    probe::mark(name, place);
    let opacity = ui.clone_style().alpha;
    Pen(ui).text_in(
        place.with_min_x(place.min.x + 7.0).with_max_x(place.max.x - 20.0),
        theme::faded(theme::TEXT, opacity),
        &shown,
    );
    Pen(ui).text(
        place.right_center() - vec2(4.0, 0.0),
        Align2::RIGHT_CENTER,
        theme::faded(theme::DIM, opacity),
        &char::from(Icon::ChevronDown).to_string(),
    );
    picked
}

/// Picks one of the choices that a project has names for.
pub(crate) fn pick_named<T: Named>(ui: &Ui, name: &str, current: T) -> Option<T> {
    pick(ui, name, &current, T::NAMES.iter().copied())
}

pub(crate) fn checkbox(ui: &Ui, name: &str, value: &mut bool, help: &str) -> bool {
    let changed = ui.checkbox(name, value);
    mark(ui, name);
    tip(ui, help);
    changed
}

/// A line of text to edit. Gives it whenever it has changed.
pub(crate) fn text_field(ui: &Ui, name: &str, text: &str, hint: &str) -> Option<String> {
    let mut text = text.to_owned();
    let changed = ui.input_text(format!("##{name}"), &mut text).hint(hint).auto_select_all(true).build();
    mark(ui, name);
    changed.then_some(text)
}

/// The same, but it gives the text only once the field is left.
pub(crate) fn entered_text(ui: &Ui, name: &str, text: &str) -> Option<String> {
    thread_local!(static TYPED: std::cell::RefCell<Option<(imgui::Id, String)>> = const { std::cell::RefCell::new(None) });
    let field = ui.new_id_str(name);
    let typed =
        TYPED.with_borrow_mut(|typed| typed.take_if(|(own, _)| *own == field)).map(|(_, typed)| typed);
    let typed = text_field(ui, name, typed.as_deref().unwrap_or(text), "").or(typed);
    if ui.is_item_active() {
        TYPED.set(typed.map(|typed| (field, typed)));
        return None;
    }
    typed.filter(|typed| typed != text && ui.is_item_deactivated())
}

/// Marks a place in the `text` of the multi-line field that was just shown.
pub(crate) fn mark_mistake(ui: &Ui, field: &std::ffi::CStr, text: &str, at: Position) {
    let (line, column) = (at.line as usize - 1, at.column.saturating_sub(1) as usize);
    let before: String = text.lines().nth(line).unwrap_or_default().chars().take(column).collect();
    within_field(ui, field, || {
        let ([left, top], [pad_x, pad_y], tall) =
            (ui.window_pos(), ui.clone_style().frame_padding, ui.text_line_height());
        let row = Rect::from_min_size(
            pos2(left, top + pad_y + line as f32 * tall - ui.scroll_y()),
            vec2(ui.window_size()[0], tall),
        );
        let spot = Rect::from_min_size(
            pos2(left + pad_x + ui.calc_text_size(&before)[0], row.max.y - 2.0),
            vec2(9.0, 2.0),
        );
        Pen(ui).fill(row, theme::faded(theme::ERROR, 0.16), 0.0);
        Pen(ui).fill(spot, theme::ERROR, 0.0);
        probe::mark(format_args!("Mistake at {}:{}", line + 1, column + 1), spot);
    });
}
