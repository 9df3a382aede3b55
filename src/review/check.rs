//! Finds loop seams, jumps and empty frames.

use std::fmt;

use super::framing::share_in_view;
use super::thumbnail::{Thumbnail, Thumbnailer};
use crate::render::{RenderError, Stopped};
use crate::scene::{Canvas, Genome, Name, Param};
use crate::timeline::{Composition, Project, Subject};

/// A jump is a change of at least this many levels, and this many times the usual change around it.
const JUMP_LEVELS: f32 = 2.5;
const JUMP_RATIO: f32 = 3.0;
/// The changes on each side that say what is usual.
const NEIGHBOURS: usize = 3;
/// A frame is nearly empty when less of it than this shows anything,
const EMPTY_COVERAGE: f32 = 0.02;
/// or when it has less than this share of the light of the median frame and of every key.
const EMPTY_LIGHT: f32 = 0.25;
/// An empty frame is put down to the view if fewer of the flame's points than this are in it.
const IN_VIEW: f64 = 0.1;
/// Empty frames are compared with one this far outside their run, since the nearest is almost empty too.
const LEAD_IN: usize = 8;
/// Each suspect costs a render.
const MOST_SUSPECTS: usize = 48;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fault {
    /// The change from the frame before, and the usual change around it, in levels.
    Jump {
        change: f32,
        usual: f32,
    },
    /// A jump from the last frame to the first.
    Seam {
        change: f32,
        usual: f32,
    },
    Empty,
    OutOfView,
}

#[derive(Debug)]
pub(crate) struct Finding {
    /// The first and last frames that it concerns. For a jump, those on either side.
    pub frames: [u32; 2],
    pub fault: Fault,
    /// The path of the parameter that is most to blame, if one is.
    pub cause: Option<String>,
}

impl fmt::Display for Finding {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [first, last] = self.frames;
        let run = if first == last { format!("frame {first}") } else { format!("frames {first} to {last}") };
        match self.fault {
            Fault::Jump { change, usual } | Fault::Seam { change, usual } => {
                let what = if matches!(self.fault, Fault::Seam { .. }) { "loop seam" } else { "jump" };
                write!(
                    out,
                    "frame {last}: {what} of {change:.1} levels from frame {first}, where {usual:.1} is usual"
                )?;
            }
            Fault::Empty => write!(out, "{run}: nearly empty")?,
            Fault::OutOfView => write!(out, "{run}: the flame leaves the view")?,
        }
        self.cause.as_ref().map_or(Ok(()), |cause| write!(out, "; see {cause}"))
    }
}

/// Looks at every frame. If it is `closed`, the first follows the last. `looked` is told how many are done.
pub(crate) fn check(
    project: &Project,
    closed: bool,
    looked: &dyn Fn(u64) -> Result<(), Stopped>,
) -> Result<Vec<Finding>, RenderError> {
    let (composition, mut thumbnailer) = (project.composition(), Thumbnailer::new()?);
    let (first, last) = project.timeline.frames().into_inner();
    let (mut runs, mut ended) = (Vec::<Run>::new(), Vec::new());
    for (frame, done) in (first..=last).zip(1..) {
        for Subject { path, canvas, genome, .. } in composition.at(frame.into()).subjects() {
            let index = runs.iter().position(|run| run.path == *path).unwrap_or_else(|| {
                runs.push(Run { path: path.clone(), canvas: *canvas, ..Run::default() });
                runs.len() - 1
            });
            if runs[index].frames.last() != Some(&frame) {
                runs[index].add(frame, thumbnailer.render(*canvas, genome)?);
            }
        }
        let over = runs.extract_if(.., |run| run.frames.last() != Some(&frame));
        ended.extend(over.map(|run| Run { previous: None, ..run }));
        looked(done)?;
    }
    let mut findings = Vec::new();
    for Run { path, canvas, frames, mut changes, amounts, previous } in ended.into_iter().chain(runs) {
        let mut checker =
            Checker { thumbnailer: &mut thumbnailer, canvas, composition: &composition, path: &path };
        let closed = closed && frames[0] == first && previous.is_some();
        if let Some(last) = previous.filter(|_| closed && frames.len() > 1) {
            changes.push(checker.look(first)?.change_from(&last));
        }
        let own = checker
            .jumps(&frames, &changes, closed)?
            .into_iter()
            .chain(checker.empty_runs(&frames, &amounts)?);
        let clips: Vec<String> = path.iter().map(|name| format!("clips.{name}")).collect();
        findings.extend(own.map(|finding| {
            let parts = Vec::from_iter(clips.iter().cloned().chain(finding.cause));
            Finding { cause: (!parts.is_empty()).then(|| parts.join(".")), ..finding }
        }));
    }
    findings.sort_by_key(|finding| finding.frames[0]);
    Ok(findings)
}

/// The frames for which one scene is on without a break. Each is judged alone, so a cut is no jump and a fade no fault.
#[derive(Default)]
struct Run {
    path: Vec<Name>,
    canvas: Canvas,
    frames: Vec<u32>,
    /// `changes[n]` is from the nth frame to the next.
    changes: Vec<f32>,
    /// Each frame's coverage and light.
    amounts: Vec<(f32, f32)>,
    previous: Option<Thumbnail>,
}

impl Run {
    fn add(&mut self, frame: u32, thumbnail: Thumbnail) {
        self.frames.push(frame);
        self.amounts.push((thumbnail.coverage(), thumbnail.mean_light()));
        self.changes.extend(self.previous.as_ref().map(|previous| thumbnail.change_from(previous)));
        self.previous = Some(thumbnail);
    }
}

/// The greater of the median changes before and after, so that setting off or stopping is no jump.
fn usual_change(changes: &[f32], index: usize, closed: bool) -> f32 {
    let count = changes.len() as isize;
    let side = |direction: isize| {
        let places = (1..=NEIGHBOURS.min(changes.len() - 1) as isize)
            .map(|distance| index as isize + direction * distance);
        median(
            places
                .filter(|at| closed || (0..count).contains(at))
                .map(|at| changes[at.rem_euclid(count) as usize]),
        )
    };
    [side(-1), side(1)].into_iter().flatten().reduce(f32::max).unwrap_or(changes[index])
}

fn median(values: impl Iterator<Item = f32>) -> Option<f32> {
    let mut values: Vec<f32> = values.collect();
    values.sort_by(f32::total_cmp);
    values.get(values.len().saturating_sub(1) / 2).copied()
}

struct Checker<'a> {
    thumbnailer: &'a mut Thumbnailer,
    canvas: Canvas,
    composition: &'a Composition,
    /// The clips that the scene is in.
    path: &'a [Name],
}

impl Checker<'_> {
    fn jumps(&mut self, frames: &[u32], changes: &[f32], closed: bool) -> Result<Vec<Finding>, RenderError> {
        let mut findings = Vec::new();
        for (index, &change) in changes.iter().enumerate() {
            let usual = usual_change(changes, index, closed);
            let pair = [frames[index], frames[(index + 1) % frames.len()]];
            if change > JUMP_LEVELS && change > JUMP_RATIO * usual {
                let fault = if pair[1] < pair[0] {
                    Fault::Seam { change, usual }
                } else {
                    Fault::Jump { change, usual }
                };
                findings.push(Finding { frames: pair, fault, cause: self.blame(pair[0], pair[1])? });
            }
        }
        Ok(findings)
    }

    /// `amounts` are each frame's coverage and light.
    fn empty_runs(&mut self, frames: &[u32], amounts: &[(f32, f32)]) -> Result<Vec<Finding>, RenderError> {
        // A dim key is the artist's choice, unless it shows next to nothing.
        let at_keys = self
            .composition
            .timeline()
            .keys
            .iter()
            .filter_map(|key| amounts.get((key.time as u32).saturating_sub(frames[0]) as usize));
        let lit_keys = at_keys.filter(|(coverage, _)| *coverage >= EMPTY_COVERAGE).map(|&(_, light)| light);
        let usual_light =
            lit_keys.fold(median(amounts.iter().map(|&(_, light)| light)).unwrap_or(0.0), f32::min);
        let is_empty =
            |&(coverage, light): &(f32, f32)| coverage < EMPTY_COVERAGE || light < EMPTY_LIGHT * usual_light;
        let empty: Vec<bool> = amounts.iter().map(is_empty).collect();
        let (mut findings, mut first) = (Vec::new(), 0);
        for run in empty.chunk_by(|a, b| a == b) {
            let end = first + run.len();
            if run[0] {
                let middle = frames[(first + end) / 2];
                let outside = share_in_view(&self.genome(middle), self.canvas.size)
                    .is_some_and(|share| share < IN_VIEW);
                let good = if first > 0 {
                    frames.get(first.saturating_sub(LEAD_IN))
                } else {
                    frames[end..].iter().take(LEAD_IN).next_back()
                };
                let cause = good.map(|&good| self.blame(good, middle)).transpose()?.flatten();
                let fault = if outside { Fault::OutOfView } else { Fault::Empty };
                findings.push(Finding { frames: [frames[first], frames[end - 1]], fault, cause });
            }
            first = end;
        }
        Ok(findings)
    }

    fn genome(&self, frame: u32) -> Genome {
        let composite = self.composition.at(frame.into());
        let subject = composite.subjects().into_iter().find(|subject| subject.path == self.path);
        subject.unwrap_or(&composite.subject).genome.clone()
    }

    fn look(&mut self, frame: u32) -> Result<Thumbnail, RenderError> {
        self.thumbnailer.render(self.canvas, &self.genome(frame))
    }

    /// What, if put back as it is in the `good` frame, takes the `faulty` one most of the way back to it.
    fn blame(&mut self, good: u32, faulty: u32) -> Result<Option<String>, RenderError> {
        let [from, to] = [good, faulty].map(|frame| self.genome(frame));
        let moved = |param: Param| {
            let (old, new) = (param.get(&from)?, param.get(&to)?);
            (old != new).then(|| ((new - old).abs() / (old.abs() + new.abs()).max(1.0), param, old))
        };
        let mut moved: Vec<_> = Param::all(&to).into_iter().filter_map(moved).collect();
        moved.sort_by(|a, b| b.0.total_cmp(&a.0));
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
