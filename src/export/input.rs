//! The frames as an encoder gets them: chosen, scaled and padded.

use std::path::Path;
use std::sync::mpsc;

use image::imageops::{self, FilterType};
use image::{GenericImageView, Rgba32FImage};

use super::coarsening::Coarsening;
use super::error::ExportError;
use super::footage::Footage;
use super::images::Layout;
use super::padding::pad;
use super::timing::Timing;
use super::watch::Watch;
use crate::output::Depth;
use crate::scene::{Fit, Size};

pub(super) struct Input<'a> {
    pub footage: &'a Footage,
    /// The file that it is for, which errors name.
    pub destination: &'a Path,
    pub timing: Timing,
    /// Those that the timing keeps, or a sample of them.
    pub frames: Vec<u32>,
    /// That of the picture, and how the footage is scaled to it.
    pub size: Size,
    pub fit: Fit,
    /// No less than `size`. The last row and column are repeated to make it.
    pub padded: Size,
    pub depth: Depth,
    pub alpha: bool,
    pub coarsening: Option<Coarsening>,
}

impl Input<'_> {
    pub fn layout(&self) -> Layout {
        Layout { size: self.padded, depth: self.depth, alpha: self.alpha }
    }

    /// Gives each frame's samples in turn, while the next is read.
    pub fn for_each(
        &self,
        watch: &dyn Watch,
        mut take: impl FnMut(Vec<u8>) -> Result<(), ExportError>,
    ) -> Result<(), ExportError> {
        std::thread::scope(|scope| {
            let (sender, frames) = mpsc::sync_channel(0);
            scope.spawn(move || self.frames.iter().all(|&frame| sender.send(self.read(frame)).is_ok()));
            frames.into_iter().zip(1..).try_for_each(|(samples, count)| {
                watch.advance(0.0)?;
                take(samples?).map(|()| watch.finished(count))
            })
        })
    }

    /// A frame's samples as a PNG would have them.
    pub fn read(&self, frame: u32) -> Result<Vec<u8>, ExportError> {
        let layout = Layout { size: self.size, ..self.layout() };
        let mut samples = Vec::new();
        if self.size == self.footage.size {
            samples = self.footage.read(frame, layout)?;
        } else {
            let picture = fitted(&self.footage.read_premultiplied(frame)?, self.size, self.fit);
            layout.pack(picture.as_chunks().0, &mut samples);
        }
        if self.padded != self.size {
            samples = pad(&samples, self.size, self.padded);
        }
        if let Some(coarsening) = self.coarsening {
            coarsening.apply(&mut samples, self.layout());
        }
        Ok(samples)
    }
}

/// The picture in the middle of a frame of another size. What it does not cover is clear.
fn fitted(picture: &Rgba32FImage, size: Size, fit: Fit) -> Rgba32FImage {
    let [own, frame] =
        [picture.dimensions().into(), [size.width, size.height]].map(|sides| sides.map(f64::from));
    let scale = fit.scale(frame[0] / own[0], frame[1] / own[1]);
    let seen = Size::nearest(own[0].min(frame[0] / scale), own[1].min(frame[1] / scale));
    let covered = Size::nearest(frame[0].min(own[0] * scale), frame[1].min(own[1] * scale));
    let [left, top] = [picture.width() - seen.width, picture.height() - seen.height].map(|spare| spare / 2);
    let part = picture.view(left, top, seen.width, seen.height);
    let scaled = imageops::resize(&*part, covered.width, covered.height, FilterType::CatmullRom);
    if covered == size {
        return scaled;
    }
    let mut whole = Rgba32FImage::new(size.width, size.height);
    let [left, top] = [size.width - covered.width, size.height - covered.height].map(|spare| spare / 2);
    imageops::replace(&mut whole, &scaled, left.into(), top.into());
    whole
}
