//! Gives the flame at the playhead an image or a sub-flame from a file.

use std::path::Path;

use super::desk::Desk;
use super::document::{Edit, GenomeEdit, ResourceSlot, XformEdit};
use crate::formats::{Library, linking};
use crate::scene::{BackgroundPicture, XformId};

impl Desk {
    pub fn use_resource(&mut self, path: &Path, xform: XformId, place: ResourceSlot) {
        if let Some((resource, warnings)) =
            self.notices.unless_failed(linking::resource(path, &place.slot().kind, &Library::load()))
        {
            self.notices.warn(warnings);
            self.edit(Edit::Xform(xform, XformEdit::Resource(place, Some(resource))));
        }
    }

    pub fn use_background(&mut self, path: &Path) {
        let Some(bitmap) = self.notices.unless_failed(linking::bitmap(path)) else { return };
        let genome = self.editor.genome();
        let picture =
            genome.background_picture.clone().unwrap_or(BackgroundPicture::plain(genome.background));
        self.edit(GenomeEdit::BackgroundPicture(Some(BackgroundPicture {
            image: Some((bitmap, 1.0)),
            ..picture
        })));
    }
}
