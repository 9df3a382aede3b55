//! The viewport's part in cached playback: ordering the frames, and showing them.

use std::sync::Arc;

use imgui::Ui;

use super::Viewport;
use super::frame_layout::{FrameLayout, Navigation};
use crate::studio::desk::Desk;
use crate::studio::pictures::{Picture, Pictures};
use crate::studio::work::{CacheFormat, CacheOrder};

impl Viewport {
    /// Before the panels are drawn.
    pub fn receive(&mut self, desk: &mut Desk, pictures: &mut Pictures) {
        self.preview.receive(pictures);
        let composition = desk.shown();
        let cached = desk.cache.frame(&composition, desk.editor.entered().is_some(), desk.editor.frame());
        if let Some(new) =
            cached.as_ref().filter(|new| self.cached.as_ref().is_none_or(|old| !Arc::ptr_eq(old, new)))
        {
            pictures.replace(&mut self.cached_picture, new.pixels.clone());
        }
        self.cached = cached;
        self.is_playing = desk.transport.is_playing();
    }

    /// It is shown while it plays, and until the paused picture has been refined beyond it.
    pub(super) fn cached_picture(&self) -> Option<Picture> {
        self.cached
            .as_ref()
            .filter(|cached| !self.is_flat && (self.is_playing || self.preview.refined < cached.share))
            .and(self.cached_picture)
    }

    pub fn shows_cached(&self) -> bool {
        self.cached_picture().is_some()
    }

    /// After the panels are drawn. `is_free` says that no search or export needs the machine.
    pub fn order_cache(&self, ui: &Ui, desk: &mut Desk, is_free: bool) {
        let (caching, project) = (desk.settings.caching, desk.editor.project().clone());
        if !caching.on {
            return desk.cache.clear();
        }
        let layout = FrameLayout::new(
            self.place,
            ui.io().display_framebuffer_scale[0],
            project.canvas.size,
            Navigation::FIT,
        );
        let is_wanted = !project.is_still() && !desk.editor.in_gesture();
        let order = is_wanted.then(|| CacheOrder {
            composition: desk.shown(),
            is_within: desk.editor.entered().is_some(),
            frames: desk.transport.frames(&project.timeline),
            format: CacheFormat {
                size: layout.frame_size,
                most_quality: caching.quality.map_or(f64::MAX, |quality| quality.max(1).into()),
                bytes: u64::from(caching.megabytes) << 20,
            },
            renders: is_free && !desk.transport.is_playing(),
            threads: desk.threads,
        });
        desk.cache.follow(order, desk.editor.frame());
    }
}
