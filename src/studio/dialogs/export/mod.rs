//! The export dialog. The job that it starts is the one that `render` runs.

mod estimate;
mod form;
mod presets;
mod queue;

use std::path::{Path, PathBuf};

use imgui::Ui;

use self::estimate::EstimateRows;
use self::form::Form;
use self::presets::PresetRow;
use super::question::floating;
use crate::formats::UnknownEnding;
use crate::scene::Size;
use crate::studio::desk::Desk;
use crate::studio::theme;
use crate::studio::widgets::{Button, note};
use crate::studio::work::{Ending, Estimator, ExportQueue, Order, Progress};

#[derive(Default)]
pub(crate) struct Export {
    shown: bool,
    /// The file and canvas that the form was filled in for, and whether it was a still.
    subject: Option<(PathBuf, Size, bool)>,
    form: Form,
    presets: PresetRow,
    estimator: Estimator,
    estimate: EstimateRows,
    queue: ExportQueue,
}

/// The project's path without its ending.
fn stem(desk: &Desk) -> PathBuf {
    desk.file.folder.join(&desk.file.name)
}

impl Export {
    pub fn open(&mut self, desk: &mut Desk) {
        desk.editor.leave();
        let project = desk.editor.whole();
        let subject = Some((stem(desk), project.canvas.size, project.is_still()));
        if self.subject != subject {
            self.form = Form::new(project, &stem(desk));
            self.presets = PresetRow::default();
            self.subject = subject;
        }
        self.shown = true;
    }

    /// Says whether it was shown. The exports go on.
    pub fn hide(&mut self) -> bool {
        std::mem::take(&mut self.shown)
    }

    pub fn path(&self) -> PathBuf {
        self.form.path()
    }

    pub fn set_path(&mut self, path: &Path) {
        self.form.path = path.to_string_lossy().into_owned();
    }

    pub fn progress(&self) -> Option<Progress> {
        self.queue.running.as_ref().map(|running| running.progress.with_waiting(self.queue.waiting.len()))
    }

    /// Whether it is rendering anything, for an export or for an estimate.
    pub fn is_busy(&self) -> bool {
        self.queue.running.is_some() || self.estimator.is_running()
    }

    pub fn receive(&mut self, desk: &mut Desk) {
        self.queue.receive(&mut desk.notices, &desk.wake);
        self.estimator.receive();
    }

    pub fn close(self) {
        self.queue.close();
        self.estimator.close();
    }

    /// Says whether the user wants to browse for the file.
    pub fn show(&mut self, ui: &Ui, desk: &mut Desk) -> bool {
        let mut shown = self.shown;
        let browse = self
            .shown
            .then(|| floating(ui, "Export###export dialog", 480.0, &mut shown, || self.contents(ui, desk)));
        self.shown = shown;
        // Probes beside an export or playback would say little, and slow those down.
        let is_wanted = shown && self.queue.running.is_none() && !desk.transport.is_playing();
        self.estimator.follow(is_wanted.then(|| self.form.order(desk).ok()).flatten(), &desk.wake);
        browse.flatten().unwrap_or(false)
    }

    fn contents(&mut self, ui: &Ui, desk: &mut Desk) -> bool {
        self.presets.show(ui, desk, &mut self.form);
        ui.separator();
        let browse = self.form.show(ui, desk);
        if desk.editor.has_trial() {
            note(ui, theme::TRIAL, "What you are trying out is not exported until you keep it.");
        }
        ui.separator();
        self.estimate.show(ui, &self.estimator, &mut self.form.choices.quality);
        ui.separator();
        self.buttons(ui, desk, self.form.order(desk));
        self.estimate.remarks(ui, &self.estimator);
        queue::show(ui, &mut self.queue);
        browse
    }

    fn buttons(&mut self, ui: &Ui, desk: &mut Desk, order: Result<Order, UnknownEnding>) {
        let path = order.as_ref().ok().map(|order| order.target.path());
        let (ending, is_queued) =
            (path.and_then(|path| self.queue.ending(path)), path.is_some_and(|path| self.queue.has(path)));
        let (overwrite, exists) = (ending == Some(Ending::Blocked), path.is_some_and(Path::exists));
        let name = match self.queue.running {
            _ if overwrite => "Replace the frames",
            Some(_) => "Add to the queue",
            None if exists => "Export and replace",
            None => "Start the export",
        };
        let mut orders = Vec::new();
        if Button::new(name).primary().enabled(order.is_ok() && !is_queued).show(ui) {
            orders.extend(order.iter().map(|order| Order { overwrite, ..order.clone() }));
        }
        let presets = desk.editor.whole().presets.clone();
        let all = Button::new("Export all presets")
            .tip("Queues each of the project's presets, to a file named after it. A file that is there is replaced.");
        if presets.len() > 1 && all.beside(ui) {
            let forms = presets.iter().map(|preset| Form::of_preset(preset, &stem(desk)));
            orders.extend(forms.filter_map(|form| form.order(desk).ok()));
        }
        ui.same_line();
        match &order {
            Err(cause) => note(ui, theme::WARNING, &cause.to_string()),
            Ok(_) if is_queued => note(ui, theme::DIM, "That file is in the queue."),
            Ok(_) if exists && ending.is_none() => note(ui, theme::WARNING, "That file exists already."),
            Ok(_) => ui.new_line(),
        }
        for order in orders {
            if !self.queue.has(order.target.path()) {
                self.queue.add(order, &desk.wake);
                desk.transport.pause();
                desk.notices.say("");
            }
        }
    }
}
