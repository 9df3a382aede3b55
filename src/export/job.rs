//! One export, from the checks before the first frame to the last file.

use super::gif::{GifWriter, MAX_FPS};
use super::images;
use super::target::{FrameRange, Target};
use crate::formats::{WriteError, check_writable, folder_of};
use crate::render::{Exposure, Progress, RenderError, Renderer, Settings};
use crate::timeline::{Animation, Project};

#[derive(Debug, thiserror::Error)]
pub(crate) enum ExportError {
    #[error(transparent)]
    Render(#[from] RenderError),
    #[error(transparent)]
    Write(#[from] WriteError),
}

pub(crate) struct Job<'a> {
    project: &'a Project,
    animation: Animation,
    target: &'a Target,
    frames: FrameRange,
    settings: Settings,
    /// What the format cannot give.
    pub warnings: Vec<String>,
}

impl<'a> Job<'a> {
    pub fn new(
        project: &'a Project,
        target: &'a Target,
        mut frames: FrameRange,
        mut settings: Settings,
    ) -> Self {
        let mut warnings = Vec::new();
        if let Target::Gif(_) = target {
            if std::mem::take(&mut settings.transparent) {
                warnings.push("a GIF has no partial transparency, so this one is opaque".to_owned());
            }
            let fps = project.fps / f64::from(frames.step);
            let stride = (fps / MAX_FPS).ceil() as u32;
            if stride > 1 {
                frames.step *= stride;
                warnings.push(format!(
                    "a GIF plays at most {MAX_FPS} frames a second, so it keeps one in {stride}"
                ));
            }
        }
        Self {
            project,
            animation: Animation::new(project.timeline.clone()),
            target,
            frames,
            settings,
            warnings,
        }
    }

    pub fn frame_count(&self) -> u64 {
        self.frames.count()
    }

    pub fn first_exposure(&self) -> Result<Exposure<'_>, RenderError> {
        self.exposure(self.frames.first)
    }

    fn exposure(&self, frame: u32) -> Result<Exposure<'_>, RenderError> {
        Exposure::new(self.project.canvas, &self.animation, frame, self.settings)
    }

    /// Makes a sequence's folder, and fails now if the output could not be written later.
    pub fn prepare(&self) -> Result<(), WriteError> {
        if let Target::Sequence(path, _) = self.target {
            std::fs::create_dir_all(folder_of(path)).map_err(WriteError::of(path))?;
        }
        check_writable(&self.target.file(self.frames.first))
    }

    /// `progress` is told each share of a frame that is done, and `finished` the count of whole frames.
    pub fn run(
        &self,
        renderer: &mut dyn Renderer,
        progress: Progress,
        finished: &dyn Fn(u64),
    ) -> Result<(), ExportError> {
        let size = self.settings.size.unwrap_or(self.project.canvas.size);
        let mut gif = None;
        for (number, done) in self.frames.iter().zip(1..) {
            progress(0.0).map_err(RenderError::from)?;
            let frame = renderer.render(&self.exposure(number)?, progress)?;
            match self.target {
                Target::Image(_, format) | Target::Sequence(_, format) => {
                    images::write(&frame, &self.target.file(number), *format, self.settings.transparent)?;
                }
                Target::Gif(path) => match &mut gif {
                    None => gif.insert(GifWriter::new(path, size, self.frames.count())?),
                    Some(gif) => gif,
                }
                .add(&frame)?,
            }
            finished(done);
        }
        // Skipping frames leaves the speed of the motion as it was.
        Ok(gif.map_or(Ok(()), |gif| gif.finish(self.project.fps / f64::from(self.frames.step)))?)
    }
}
