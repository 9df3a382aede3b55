//! Goes back to the frames of one scene, to find out why one of them is wrong.

use super::thumbnail::{Thumbnail, Thumbnailer};
use crate::render::RenderError;
use crate::scene::{Canvas, Genome, Name, Param, Scale};
use crate::sort::StableSort;
use crate::timeline::{Composition, Subject};

/// Each suspect costs a render.
const MOST_SUSPECTS: usize = 48;

pub(super) struct Inspector<'a> {
    pub thumbnailer: &'a mut Thumbnailer,
    pub canvas: Canvas,
    pub composition: &'a Composition,
    /// The clips that the scene is in.
    pub path: &'a [Name],
}

impl Inspector<'_> {
    fn subject(&self, frame: u32) -> Subject<'_> {
        let composite = self.composition.at(frame.into());
        let subject = composite.subjects().into_iter().find(|subject| subject.path == self.path);
        subject.unwrap_or(&composite.subject).clone()
    }

    pub fn genome(&self, frame: u32) -> Genome {
        self.subject(frame).genome
    }

    /// Whether the project has a cut between a frame and the next. A shutter that stayed open so long would be turned
    /// back by it, and would not see the next frame.
    pub fn cuts_after(&self, frame: u32) -> bool {
        let reached = |frame: u32, offset: f64| (self.subject(frame).genome_at)(offset, 1.0);
        let (next, reached) = (reached(frame + 1, 0.0), reached(frame, 1.0));
        let differs = |param: &Param| {
            param.get(&next).zip(param.get(&reached)).is_none_or(|(a, b)| {
                let apart = if param.nature().1 == Scale::Angle {
                    (a - b + 180.0).rem_euclid(360.0) - 180.0
                } else {
                    a - b
                };
                apart.abs() > 1e-6 * a.abs().max(1.0)
            })
        };
        next.palette.gradient != reached.palette.gradient
            && reached.palette.gradient == self.genome(frame).palette.gradient
            || Param::all(&next).iter().any(differs)
    }

    pub fn look(&mut self, frame: u32) -> Result<Thumbnail, RenderError> {
        self.thumbnailer.render(self.canvas, &self.genome(frame))
    }

    /// What, if put back as it is in the `good` frame, takes the `faulty` one most of the way back to it.
    pub fn blame(&mut self, good: u32, faulty: u32) -> Result<Option<String>, RenderError> {
        let [from, to] = [good, faulty].map(|frame| self.genome(frame));
        let moved = |param: Param| {
            let (old, new) = (param.get(&from)?, param.get(&to)?);
            (old != new).then(|| ((new - old).abs() / (old.abs() + new.abs()).max(1.0), param, old))
        };
        let mut moved: Vec<_> = Param::all(&to).into_iter().filter_map(moved).collect();
        moved.stable_sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut suspects: Vec<(String, Genome)> = Vec::new();
        for (_, param, old) in moved.into_iter().take(MOST_SUSPECTS) {
            let mut genome = to.clone();
            param.set(&mut genome, old);
            suspects.push((param.to_string(), genome));
        }
        suspects.push(("palette".to_owned(), Genome { palette: from.palette.clone(), ..to.clone() }));
        suspects.push((
            "symmetry".to_owned(),
            to.clone().with_flame(|flame| flame.symmetry = from.flame().symmetry),
        ));
        suspects.push(("coloring".to_owned(), Genome { coloring: from.coloring, ..to.clone() }));

        let target = self.look(good)?;
        let (mut least, mut cause) = (0.6 * self.look(faulty)?.change_from(&target), None);
        for (path, genome) in suspects {
            let change = self.thumbnailer.render(self.canvas, &genome)?.change_from(&target);
            if change < least {
                least = 0.95 * change;
                cause = Some(path);
            }
        }
        Ok(cause)
    }
}
