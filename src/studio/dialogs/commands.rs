//! A list of every command, to search by typing.

use emath::{Align2, vec2};
use imgui::{Key, Ui};

use super::prompts::search_field;
use crate::sort::StableSort;
use crate::studio::action::Action;
use crate::studio::desk::Desk;
use crate::studio::theme;
use crate::studio::widgets::{Pen, blank_button, last, mark, note};

#[derive(Default)]
pub(super) struct Commands {
    search: String,
    /// The place among those found of the one that Enter takes.
    current: usize,
}

/// Those with every word in their name or their group's, each with that group. The nearest to the start come first.
fn matching(search: &str) -> Vec<(&'static str, Action)> {
    let search = search.to_lowercase();
    let all = Action::GROUPS
        .iter()
        .flat_map(|(group, actions)| actions.iter().map(move |&action| (*group, action)));
    let distance = |&(group, action): &(&str, Action)| {
        let text = format!("{:40}{group}", action.name()).to_lowercase();
        search.split_whitespace().map(|word| text.find(word)).sum::<Option<usize>>()
    };
    let mut found: Vec<_> =
        all.filter(|entry| distance(entry).is_some() && entry.1 != Action::Commands).collect();
    found.stable_sort_by_key(distance);
    found
}

impl Commands {
    /// Gives whether it is done.
    pub fn show(&mut self, ui: &Ui, desk: &mut Desk) -> bool {
        let size = vec2(440.0, (ui.io().display_size[1] - 160.0).min(340.0));
        let entered = search_field(ui, &mut self.search, size.x, "Type a part of a command's name.");
        let mut found = matching(&self.search);
        found.stable_sort_by_key(|(_, action)| !action.is_possible(desk));
        let step =
            isize::from(ui.is_key_pressed(Key::DownArrow)) - isize::from(ui.is_key_pressed(Key::UpArrow));
        let has_moved = step != 0 || ui.is_item_edited();
        self.current = if ui.is_item_edited() {
            0
        } else {
            self.current.saturating_add_signed(step).min(found.len().saturating_sub(1))
        };
        let mut chosen = found.get(self.current).map(|(_, action)| *action).filter(|_| entered);
        ui.child_window("commands").size(<[f32; 2]>::from(size)).build(|| {
            for (index, (group, action)) in found.iter().enumerate() {
                if blank_button(ui, &index.to_string(), vec2(ui.content_region_avail()[0], 22.0)) {
                    chosen = Some(*action);
                }
                mark(ui, format_args!("Command {}", action.name()));
                let (place, pen) = (last(ui).shrink2(vec2(8.0, 0.0)), Pen(ui));
                if index == self.current {
                    pen.fill(last(ui), theme::faded(theme::KEY, 0.2), 4.0);
                    if has_moved {
                        ui.set_scroll_here_y();
                    }
                }
                let color =
                    if action.is_possible(desk) { theme::TEXT } else { theme::faded(theme::DIM, 0.6) };
                pen.text_in(place, theme::DIM, group);
                pen.text_in(place.with_min_x(place.min.x + 76.0), color, action.name());
                pen.text(place.right_center(), Align2::RIGHT_CENTER, theme::DIM, &action.shortcut());
            }
            if found.is_empty() {
                note(ui, theme::DIM, "No command has that in its name.");
            }
        });
        match chosen {
            Some(action) if action.is_possible(desk) => desk.actions.push(action),
            Some(action) => desk
                .notices
                .say(format!("{} has nothing to work on just now.", action.name().trim_end_matches('…'))),
            None => {}
        }
        chosen.is_some() || entered
    }
}
