//! Files that are dropped on the window.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use emath::Pos2;
use imgui::Ui;

use super::Studio;
use crate::formats::{PaletteFile, audio, has_ending, linking};
use crate::studio::desk::Leave;
use crate::studio::dialogs::{self, Answer};
use crate::studio::document::Landing;
use crate::studio::widgets::mouse;

/// The system says where the mouse is only after a drop, so that is waited for.
const WAIT: Duration = Duration::from_millis(250);

#[derive(Default)]
pub(super) struct Dropped {
    files: Vec<PathBuf>,
    due: Option<Instant>,
    /// A flame that may be meant to be opened, or to be a layer.
    pub undecided: Option<PathBuf>,
}

impl Studio {
    pub fn take_dropped(&mut self, file: PathBuf) {
        self.dropped.files.push(file);
        self.dropped.due = Some(Instant::now() + WAIT);
    }

    /// Gives the time at which to ask again.
    pub(super) fn place_dropped(&mut self, ui: &Ui) -> Option<Instant> {
        if self.dropped.due.take_if(|due| *due <= Instant::now()).is_some() {
            let files = std::mem::take(&mut self.dropped.files);
            self.place_files(files, mouse(ui));
            self.stirred = true;
        }
        self.dropped.due
    }

    /// On the timeline they become clips, and on the viewport layers. Elsewhere one is opened, and several are shown.
    fn place_files(&mut self, mut files: Vec<PathBuf>, spot: Pos2) {
        let desk = &mut self.desk;
        files.extract_if(.., |file| has_ending(file, audio::ENDINGS)).for_each(|file| desk.open_sound(&file));
        files
            .extract_if(.., |file| has_ending(file, PaletteFile::ENDINGS))
            .for_each(|file| desk.open_palettes(&file));
        files.extract_if(.., |file| has_ending(file, &["cube"])).for_each(|file| desk.add_lut(&file, None));
        let are_images = files.iter().all(|file| linking::is_plain_image(file));
        let (is_on_viewport, is_untouched) =
            (self.viewport.place().contains(spot), desk.file.source.is_none() && !desk.is_unsaved());
        let wants_layer = are_images || desk.editor.whole().is_piece() && !is_untouched;
        match (self.timeline.landing_at(desk, spot), &files[..]) {
            (_, []) => {}
            (Some(landing), _) => desk.add_files(&files, landing),
            _ if is_on_viewport && wants_layer => desk.add_files(&files, Landing::Layer),
            (_, [file]) if are_images => desk.open_palettes(file),
            (_, [file]) if is_on_viewport && !is_untouched => self.dropped.undecided = Some(file.clone()),
            (_, [file]) => desk.leaving = Some(Leave::Open(file.clone())),
            _ => {
                let documents: Vec<_> = files.iter().filter_map(|file| desk.read(file)).collect();
                desk.browse(&documents);
            }
        }
    }

    pub(super) fn ask_about_dropped(&mut self, ui: &Ui, file: PathBuf) {
        let question =
            format!("Open {}, or lay it over what is here?", file.file_name().unwrap_or_default().display());
        match dialogs::ask(ui, "A dropped file", &question, ["Open it", "Add it as a layer"], Some("Cancel"))
        {
            None => return,
            Some(Answer::Yes) => self.desk.leaving = Some(Leave::Open(file)),
            Some(Answer::No) => self.desk.add_files(&[file], Landing::Layer),
            Some(Answer::Neither) => {}
        }
        self.dropped.undecided = None;
        self.stirred = true;
    }
}
