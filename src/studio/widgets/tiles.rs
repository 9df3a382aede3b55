//! A grid of pictures with captions.

use emath::{Rect, vec2};
use imgui::Ui;

use super::controls::last;
use super::pen::Pen;
use crate::scene::Size;
use crate::studio::pictures::Picture;
use crate::studio::theme::{self, Color};

const GAP: f32 = 6.0;

pub(crate) struct Tiles<'a> {
    ui: &'a Ui,
    columns: usize,
    width: f32,
    aspect: f32,
    count: usize,
}

impl<'a> Tiles<'a> {
    /// As many columns as fit of tiles at least `least` wide. `aspect` is a picture's height over its width.
    pub fn new(ui: &'a Ui, least: f32, aspect: f32) -> Self {
        let room = ui.content_region_avail()[0] + GAP;
        let columns = ((room / (least + GAP)) as usize).max(1);
        Self { ui, columns, width: (room / columns as f32 - GAP).floor().max(8.0), aspect, count: 0 }
    }

    /// Adds a tile, which is then the last control, and says whether it was clicked. `picture` is given the
    /// size in pixels, and is asked only while the tile is in view.
    pub fn add(
        &mut self,
        caption: &str,
        chosen: bool,
        picture: impl FnOnce(Size) -> Option<Picture>,
    ) -> bool {
        let (ui, pen) = (self.ui, Pen(self.ui));
        if !self.count.is_multiple_of(self.columns) {
            ui.same_line_with_spacing(0.0, GAP);
        }
        self.count += 1;
        let size = vec2(self.width, (self.width * self.aspect).round());
        let clicked =
            ui.invisible_button(format!("tile {}", self.count), [size.x, size.y + ui.frame_height()]);
        if ui.is_item_visible() {
            let place = Rect::from_min_size(last(ui).min, size);
            Self::draw(ui, place, picture);
            let edge: Color = if chosen {
                theme::KEY
            } else if ui.is_item_hovered() {
                theme::DIM
            } else {
                theme::CONTROL
            };
            pen.frame(place, edge, 4.0, if chosen { 2.0 } else { 1.0 });
            pen.name_in(
                last(ui).with_min_y(place.max.y),
                if chosen { theme::TEXT } else { theme::DIM },
                caption,
            );
        }
        clicked
    }

    /// Draws a thumbnail anywhere.
    pub fn draw(ui: &Ui, place: Rect, picture: impl FnOnce(Size) -> Option<Picture>) {
        Self::draw_rounded(ui, place, 4.0, picture);
    }

    /// With sharp corners.
    pub fn draw_square(ui: &Ui, place: Rect, picture: impl FnOnce(Size) -> Option<Picture>) {
        Self::draw_rounded(ui, place, 0.0, picture);
    }

    fn draw_rounded(ui: &Ui, place: Rect, rounding: f32, picture: impl FnOnce(Size) -> Option<Picture>) {
        let pixels = place.size() * ui.io().display_framebuffer_scale[0];
        match picture(Size::nearest(pixels.x.into(), pixels.y.into())) {
            Some(picture) => Pen(ui).picture(place, picture, rounding),
            None => Pen(ui).fill(place, theme::VOID, rounding),
        }
    }
}
