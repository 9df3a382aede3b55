//! The system's clipboard, and what the studio copies to it and pastes from it.

use std::path::Path;

use imgui::Ui;

use super::desk::Desk;
use super::document::{ClipEdit, ClipSource, Edit, KeyEdit, Landing, MotionEdit, XformEdit};
use crate::formats::{Document, Library, project, xml};
use crate::scene::{Genome, Param, Xform, XformId};
use crate::timeline::{Clip, Clips, LooseKeys, Project, editing};

/// Text stays within the program if the system has no clipboard.
#[derive(Default)]
pub(super) struct Clipboard {
    system: Option<arboard::Clipboard>,
    own: Option<String>,
}

impl Clipboard {
    fn system(&mut self) -> Option<&mut arboard::Clipboard> {
        self.system = self.system.take().or_else(|| arboard::Clipboard::new().ok());
        self.system.as_mut()
    }
}

impl imgui::ClipboardBackend for Clipboard {
    fn get(&mut self) -> Option<String> {
        let text = self.system().map(|system| system.get_text().ok());
        Some(text.unwrap_or_else(|| self.own.clone())?.replace('\0', ""))
    }

    fn set(&mut self, text: &str) {
        if self.system().is_none_or(|system| system.set_text(text).is_err()) {
            self.system = None;
            self.own = Some(text.to_owned());
        }
    }
}

/// What was copied last. It is pasted for as long as the clipboard has the text that went with it.
#[derive(Default)]
pub(super) struct Copied(Option<(String, Contents)>);

enum Contents {
    Keys(LooseKeys),
    /// A project of just those.
    Clips(Box<Project>),
    Xform,
}

impl Copied {
    fn matching(&self, text: &str) -> Option<&Contents> {
        self.0.as_ref().filter(|(known, _)| known.lines().eq(text.lines())).map(|(_, contents)| contents)
    }
}

impl Desk {
    /// The selected keys or clips, or with none the flame that is shown. Other programs get a flame or a project.
    pub fn copy(&mut self, ui: &Ui) {
        let mut project = (**self.editor.project()).clone();
        if let Some([first, _]) = editing::extent(&self.selection) {
            let keys = LooseKeys::cut(&mut project, &self.selection);
            self.hold(ui, self.flame_at(first), Contents::Keys(keys));
            self.notices.say("Copied the selected keys. Paste puts them at the playhead.");
        } else if self.chosen_clip().is_some() {
            let clips =
                project.clips.iter().filter(|clip| self.clips.contains(&clip.name)).cloned().collect();
            let alone = Project::of_clips(project.canvas, Clips::new(clips).unwrap_or_default());
            let alone = Project { fps: project.fps, tempo: project.tempo, catalog: project.catalog, ..alone };
            self.hold(ui, project::write(&alone), Contents::Clips(Box::new(alone)));
            self.notices.say("Copied the selected clips. Paste puts them at the playhead.");
        } else {
            self.copy_flame(ui);
        }
    }

    pub fn copy_flame(&mut self, ui: &Ui) {
        self.copy_still(ui, &self.editor.composition().still(self.editor.frame().into()));
    }

    pub fn copy_still(&mut self, ui: &Ui, still: &Project) {
        ui.set_clipboard_text(text_of(still));
        self.copied.0 = None;
        if still.timeline.other_than_flame().is_some() {
            return self.notices.say("Copied it as a project, since flame XML holds only flames.");
        }
        self.notices.warn(xml::losses(still));
        self.notices.say("Copied the flame as XML.");
    }

    /// As a project of that xform alone, so that another window can paste it too.
    pub fn copy_xform(&mut self, ui: &Ui) {
        let Some(xform) = self.chosen(self.editor.genome()) else { return };
        let xform = Xform { xaos: Vec::new(), layer: 0, ..xform.clone() };
        let genome = match xform.id.is_final() {
            true => Genome::of_xforms(vec![Xform::linear(XformId::numbered("carrier", 1))])
                .with_flame(|flame| flame.finals.push(xform)),
            false => Genome::of_xforms(vec![Xform {
                weight: if xform.weight > 0.0 { xform.weight } else { 1.0 },
                ..xform
            }]),
        };
        self.hold(ui, project::write(&self.editor.project().with_still(genome)), Contents::Xform);
        self.notices.say("Copied the xform. Paste adds it to any flame.");
    }

    pub fn paste(&mut self, ui: &Ui) {
        let (text, time) = (ui.clipboard_text().unwrap_or_default(), self.editor.time());
        self.transport.pause();
        match self.copied.matching(&text) {
            Some(Contents::Keys(keys)) => _ = self.edit(KeyEdit::Paste(keys.clone(), time)),
            Some(Contents::Clips(clips)) => {
                let clips = clips.clone();
                self.editor.leave();
                self.edit(ClipEdit::Paste(clips, self.editor.time()));
            }
            Some(Contents::Xform) => self.paste_xforms(ui),
            None => self.paste_flames(&text),
        }
    }

    /// Puts the values of copied keys on another track.
    pub fn paste_onto(&mut self, ui: &Ui, param: &Param) {
        match self.copied.matching(&ui.clipboard_text().unwrap_or_default()) {
            Some(Contents::Keys(keys)) if let Some(keys) = keys.for_param(param) => {
                _ = self.edit(KeyEdit::Paste(keys, self.editor.time()))
            }
            _ => self.notices.say("Copy the keys of a track first."),
        }
    }

    /// Adds the xform that was copied, or all those of a flame.
    pub fn paste_xforms(&mut self, ui: &Ui) {
        let Some(id) = self.chosen(self.editor.genome()).map(|xform| xform.id.clone()) else {
            return self.notices.say("An xform goes into a flame. Double-click a clip to open its flame.");
        };
        let Some(document) = self.pasted(&ui.clipboard_text().unwrap_or_default()) else { return };
        let Some((still, _)) = self.notices.unless_failed(document.project(Some(0))) else { return };
        let xforms = still.timeline.keys[0]
            .genome
            .all_xforms()
            .filter(|xform| xform.id != XformId::numbered("carrier", 1));
        self.edit(Edit::Xform(id, XformEdit::Paste(xforms.cloned().collect(), still.catalog.clone())));
    }

    fn hold(&mut self, ui: &Ui, text: String, contents: Contents) {
        ui.set_clipboard_text(&text);
        self.copied.0 = Some((text, contents));
    }

    fn flame_at(&self, time: f64) -> String {
        text_of(&self.editor.composition().still(time))
    }

    fn pasted(&mut self, text: &str) -> Option<Document> {
        if !text.contains("<flame") && !text.contains("flamereel:") {
            self.notices.fail(
                "The clipboard holds no flame. Copy one as XML from any flame editor, then paste again.",
            );
            return None;
        }
        self.notices.unless_failed(Document::parse(Path::new("the clipboard"), text, &Library::load()))
    }

    /// One flame becomes the key at the playhead, or in a piece a clip there. Several are shown to choose from.
    fn paste_flames(&mut self, text: &str) {
        let Some(document) = self.pasted(text) else { return };
        if document.entries().len() > 1 {
            return self.browse(&[document]);
        }
        let Some((still, unsupported)) = self.notices.unless_failed(document.project(Some(0))) else {
            return;
        };
        self.notices.warn_of_import(document.path(), unsupported);
        let time = self.editor.time();
        if self.editor.timeline().is_blank() {
            let source = ClipSource::Scene(document.entries()[0].name.clone(), still.clone().into());
            self.add_clips(vec![source], Landing::At { row: Clip::USUAL_ROW, time });
        } else if self.edit(MotionEdit::PutFlame("Paste a flame", Box::new(still.clone()), time)) {
            self.notices.say(format!("Pasted it as the key at frame {time}."));
        }
    }
}

fn text_of(still: &Project) -> String {
    match still.timeline.other_than_flame() {
        Some(_) => project::write(still),
        None => xml::write(still.canvas, &still.timeline.keys, None),
    }
}
