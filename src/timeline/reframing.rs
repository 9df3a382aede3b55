//! Gives a project a canvas of another size or shape.

use super::clip::Source;
use super::error::TimelineError;
use super::project::Project;
use crate::scene::{Fit, Name, Param, Size};

impl Project {
    /// Keeps the width of the plane that is shown.
    pub fn resize(&mut self, size: Size) {
        self.widen(f64::from(size.width) / f64::from(self.canvas.size.width));
        self.canvas.size = size;
    }

    /// Scales every camera, in every key and track, so that the old picture lies in the new frame as `fit` says.
    pub fn reframe(&mut self, size: Size, fit: Fit) -> Result<(), TimelineError> {
        let ratio = |side: fn(Size) -> u32| f64::from(side(size)) / f64::from(side(self.canvas.size));
        let (across, down) = (ratio(|size| size.width), ratio(|size| size.height));
        let factor = fit.scale(across, down);
        if (factor / across - 1.0).abs() > 1e-3 {
            // A linked file always shows its own width of the plane.
            let linked = self
                .clips
                .iter()
                .filter_map(|clip| Some((clip.name.clone(), clip.source.project()?.is_piece())));
            for (name, is_piece) in linked.collect::<Vec<(Name, bool)>>() {
                if is_piece {
                    self.clips.restyle_one(&name, |clip| clip.placement.scale *= factor / across);
                } else {
                    self.embed(&name)?;
                }
            }
        }
        self.widen(factor);
        self.canvas.size = size;
        Ok(())
    }

    fn widen(&mut self, widening: f64) {
        if widening == 1.0 {
            return;
        }
        // A linked file has a canvas of its own.
        let is_in_place = |param: &Param| match param {
            Param::Clip(name, _) => {
                self.clips.named(name.as_str()).is_some_and(|clip| clip.source.project().is_none())
            }
            _ => true,
        };
        self.timeline.widen(widening, is_in_place);
        self.clips.restyle(|clip| {
            if let Source::Own(timeline) = &mut clip.source {
                timeline.widen(widening, |_| true);
                clip.motion.widen(widening, |_| true);
            }
        });
    }
}
