//! Opening files and examples, and saving.

use std::io::Write;
use std::path::Path;

use super::action::Action;
use super::desk::Desk;
use super::file::File;
use super::layout::Panel;
use crate::formats::{Destination, Document, Example, Library, PaletteFile, write_atomically};
use crate::render::{Orbit, UNWATCHED};

impl Desk {
    pub fn play_example(&mut self, example: &Example) {
        self.tray.forget();
        self.start(example.project(), File::untitled(example.name, None));
        self.transport.play(&self.editor);
        self.notices.say(example.summary());
    }

    pub fn read(&mut self, path: &Path) -> Option<Document> {
        let document = self.notices.unless_failed(Document::open(path, &Library::load()))?;
        self.notices.warn(document.warnings.clone());
        Some(document)
    }

    /// A batch opens on its first valid flame, with all of them in the breeder's grid.
    pub fn open(&mut self, path: &Path) {
        // Its checksum is taken first, so that a change during the reading is noticed.
        let file = File::at(path, None);
        let Some(document) = self.read(path) else { return };
        let valid =
            document.entries().iter().position(|entry| entry.still.is_ok()).filter(|_| document.is_batch());
        let Some((project, unsupported)) = self.notices.unless_failed(document.project(valid)) else {
            return;
        };
        self.notices.warn_of_import(path, unsupported);
        self.tray.forget();
        self.start(project.clone(), file);
        self.settings.remember(path);
        let hint =
            if project.is_still() { "It is a still: Make it loop sets it moving" } else { "Space plays it" };
        self.notices.say(format!("Opened {}. {hint}.", path.display()));
        if document.is_batch() && document.entries().len() > 1 {
            self.browse(&[document]);
        }
    }

    /// The first is used, and all are listed.
    pub fn open_palettes(&mut self, path: &Path) {
        let Some(PaletteFile { palettes, warnings }) = self.notices.unless_failed(PaletteFile::open(path))
        else {
            return;
        };
        self.notices.warn(warnings.iter().map(|warning| warning.in_file(path)));
        self.set_gradient("Load a palette", &palettes[0].1);
        self.palettes = palettes;
        self.bring_forward = Some(Panel::PALETTE);
    }

    pub fn browse(&mut self, documents: &[Document]) {
        self.tray.browse(documents);
        self.bring_forward = Some(Panel::BREEDER);
        self.notices.say(match self.tray.picked.len() {
            0 => "The flames are in the Breeder. Click one, or Ctrl+click several, to use them.",
            _ => "The flame is in the Breeder, picked and ready to use.",
        });
    }

    /// Flame XML is only a copy: the project stays unsaved.
    pub fn save(&mut self, destination: &Destination) {
        let (project, path) = (self.editor.whole().clone(), destination.path());
        let is_project = matches!(destination, Destination::Project(_));
        let backup = self.file.back_up_before(destination);
        let written = backup.and_then(|backup| destination.write(&project).map(|()| backup));
        let Some(backup) = self.notices.unless_failed(written) else { return };
        self.notices.warn(destination.losses(&project));
        self.notices.warn(destination.beyond_flam3(&project));
        let kept = backup.map(|kept| format!(". {kept}"));
        self.notices.say(format!("Saved {}{}", path.display(), kept.unwrap_or_default()));
        if self.editor.has_trial() {
            self.notices
                .warn([Action::SetKey
                    .explained("What you are trying out is not saved until you keep it as a key")]);
        }
        self.settings.remember(path);
        if is_project {
            self.file = File::at(path, Some(project));
        }
    }

    pub fn save_orbit(&mut self, path: &Path) {
        let orbit =
            self.orbit.as_ref().and_then(|point| Orbit::new(&self.editor.seen(), point, UNWATCHED).ok()?);
        let written = orbit.map(|orbit| write_atomically(path, |out| out.write_all(orbit.csv().as_bytes())));
        if written.and_then(|written| self.notices.unless_failed(written)).is_some() {
            self.notices.say(format!("Saved {}", path.display()));
        }
    }
}
