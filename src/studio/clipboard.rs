//! The system's clipboard, and what the studio copies to it and pastes from it.

use std::path::Path;

use imgui::Ui;

use super::desk::Desk;
use super::document::flames;
use crate::formats::{Document, Library, Unsupported, project, xml};
use crate::timeline::editing::{self, LooseKeys};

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

/// Keys that were copied. They are pasted for as long as the clipboard has the text that went with them.
#[derive(Default)]
pub(super) struct Copied(Option<(String, LooseKeys)>);

impl Copied {
    /// The selected keys, or with none the flame that is shown. Other programs get a flame either way.
    pub fn copy(&mut self, ui: &Ui, desk: &mut Desk) {
        let Some([first, _]) = editing::extent(&desk.selection) else { return self.copy_flame(ui, desk) };
        let text = flame_at(desk, first);
        ui.set_clipboard_text(&text);
        self.0 = Some((text, LooseKeys::cut(&mut (**desk.editor.project()).clone(), &desk.selection)));
        desk.notices.say("Copied the selected keys. Paste puts them at the playhead.");
    }

    pub fn copy_flame(&mut self, ui: &Ui, desk: &mut Desk) {
        ui.set_clipboard_text(flame_at(desk, desk.editor.frame().into()));
        self.0 = None;
        let still = desk.editor.composition().still(desk.editor.frame().into());
        if still.timeline.other_than_flame().is_some() {
            return desk.notices.say("Copied it as a project, since flame XML holds only flames.");
        }
        desk.notices.warn(xml::losses(&still));
        desk.notices.say("Copied the flame as XML.");
    }

    pub fn paste(&self, ui: &Ui, desk: &mut Desk) {
        let (text, time) = (ui.clipboard_text().unwrap_or_default(), desk.editor.time());
        desk.transport.pause();
        match &self.0 {
            Some((known, keys)) if known.lines().eq(text.lines()) => {
                let (mut keys, [first, _]) =
                    (keys.clone(), editing::extent(&keys.refs()).unwrap_or_default());
                keys.retime(|old| old - first + time);
                desk.selection = keys.refs();
                desk.editor.try_edit("Paste keys", |project| keys.paste(project));
            }
            _ if !text.contains("<flame") && !text.contains("flamereel:") => {
                desk.notices.fail(
                    "The clipboard holds no flame. Copy one as XML from any flame editor, then paste again.",
                );
            }
            _ => paste_flames(desk, &text),
        }
    }
}

fn flame_at(desk: &Desk, time: f64) -> String {
    let still = desk.editor.composition().still(time);
    match still.timeline.other_than_flame() {
        Some(_) => project::write(&still),
        None => xml::write(still.canvas, &still.timeline.keys, None),
    }
}

/// One flame becomes the key at the playhead. Several are shown to choose from.
fn paste_flames(desk: &mut Desk, text: &str) {
    let source = Path::new("the clipboard");
    let Some(document) = desk.notices.unless_failed(Document::parse(source, text, &Library::load())) else {
        return;
    };
    if document.entries().len() > 1 {
        return desk.browse(&[document]);
    }
    if let Some((still, unsupported)) = desk.notices.unless_failed(document.project(Some(0))) {
        desk.notices.warn(Unsupported::warnings(unsupported, source));
        let time = desk.editor.time();
        desk.editor.try_edit("Paste a flame", |project| flames::put(project, still, time));
        desk.notices.say(format!("Pasted it as the key at frame {time}."));
    }
}
