//! The export dialog's list of what is running, waiting and done.

use std::path::Path;

use imgui::{ProgressBar, Ui};

use crate::studio::theme;
use crate::studio::widgets::{Button, Icon, colored, note};
use crate::studio::work::{Ending, ExportQueue};

/// The finished exports that are listed.
const LATEST: usize = 6;

pub(super) fn show(ui: &Ui, queue: &mut ExportQueue) {
    if queue.running.is_some() || !queue.finished.is_empty() {
        ui.separator();
    }
    if let Some(running) = &queue.running {
        ProgressBar::new(running.progress.share as f32).size([-1.0, 6.0]).overlay_text("").build(ui);
        if Button::new("Cancel the export").show(ui) {
            running.task.stop();
        }
        ui.same_line();
        ui.text(format!("{}: {}", name(&running.path), running.progress));
    }
    queue.waiting.retain(|order| {
        let name = name(order.target.path());
        let is_removed = Button::only_icon(Icon::X, &format!("Take {name} off the queue")).show(ui);
        ui.same_line();
        colored(ui, theme::DIM, &format!("{name} is waiting"));
        !is_removed
    });
    for finished in queue.finished.iter().rev().take(LATEST) {
        let is_well = matches!(finished.ending, Ending::Done | Ending::Cancelled);
        note(ui, if is_well { theme::DIM } else { theme::WARNING }, &finished.text);
    }
}

/// A sequence goes by its folder.
fn name(path: &Path) -> String {
    let is_numbered = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"#"));
    let named = path.parent().filter(|_| is_numbered).unwrap_or(path);
    named.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
