//! Finds loop seams, jumps and empty frames, and gathers advice on the way.

use super::advice::{STILL, Sighting, fog_and_glare, uneven_pace};
use super::blame::Inspector;
use super::finding::{Fault, Finding};
use super::framing::share_in_view;
use super::look::Look;
use super::thumbnail::{Thumbnail, Thumbnailer};
use crate::render::{RenderError, Stopped};
use crate::scene::{Canvas, Name};
use crate::sort::StableSort;
use crate::timeline::{Project, Subject};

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
/// A scene is fading while its brightness is under this share of the most that it has.
const FADED: f64 = 0.02;
/// Advice goes by the keys, and by every frame whose number is a multiple of this.
const SIGHTING_GAP: u32 = 4;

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
        for subject @ Subject { path, canvas, .. } in composition.at(frame.into()).subjects() {
            let index = runs.iter().position(|run| run.path == *path).unwrap_or_else(|| {
                runs.push(Run { path: path.clone(), canvas: *canvas, ..Run::default() });
                runs.len() - 1
            });
            if runs[index].frames.last() != Some(&frame) {
                runs[index].add(frame, subject, &mut thumbnailer)?;
            }
        }
        let over = runs.extract_if(.., |run| run.frames.last() != Some(&frame));
        ended.extend(over.map(|run| Run { previous: None, first: None, ..run }));
        looked(done)?;
    }
    let mut findings = Vec::new();
    let is_one_scene = project.clips.is_empty() && project.timeline.driven().all(|param| param.is_of_scene());
    for mut run in ended.into_iter().chain(runs) {
        let path = std::mem::take(&mut run.path);
        let mut inspector = Inspector {
            thumbnailer: &mut thumbnailer,
            canvas: run.canvas,
            composition: &composition,
            path: &path,
        };
        let last = run.previous.take().filter(|_| closed && run.frames[0] == first && run.frames.len() > 1);
        if let Some(last) = &last {
            run.changes.push(inspector.look(first)?.change_from(last));
        }
        let mut own = run.jumps(&mut inspector)?;
        own.extend(run.empty_runs(&mut inspector)?);
        own.extend(run.advice(&inspector));
        if is_one_scene && run.is_closed() && run.travel < STILL {
            own.push(Finding {
                frames: [first, run.frames[run.frames.len() - 1]],
                fault: Fault::Still,
                cause: None,
            });
        }
        let clips: Vec<String> = path.iter().map(|name| format!("clips.{name}")).collect();
        findings.extend(own.into_iter().map(|finding| {
            let parts = Vec::from_iter(clips.iter().cloned().chain(finding.cause));
            Finding { cause: (!parts.is_empty()).then(|| parts.join(".")), ..finding }
        }));
    }
    findings.stable_sort_by_key(|finding| finding.frames[0]);
    Ok(findings)
}

/// Whether the frames of a loop have a jump or a seam, even one that it asks for.
pub(crate) fn has_jump(frames: &[Thumbnail]) -> bool {
    let changes: Vec<f32> =
        frames.iter().zip(frames.iter().cycle().skip(1)).map(|(own, next)| next.change_from(own)).collect();
    (0..changes.len()).any(|index| is_jump(changes[index], usual_change(&changes, index, true)))
}

fn is_jump(change: f32, usual: f32) -> bool {
    change > JUMP_LEVELS && change > JUMP_RATIO * usual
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

/// The frames for which one scene is on without a break. Each is judged alone, so a cut between clips is no jump.
#[derive(Default)]
struct Run {
    path: Vec<Name>,
    canvas: Canvas,
    frames: Vec<u32>,
    /// `changes[n]` is from the nth frame to the next, which for the last of a loop is the first.
    changes: Vec<f32>,
    amounts: Vec<Amounts>,
    sightings: Vec<Sighting>,
    /// The farthest that it gets from its first frame.
    travel: f32,
    morphs: bool,
    first: Option<Look>,
    previous: Option<Thumbnail>,
}

#[derive(Clone, Copy)]
struct Amounts {
    coverage: f32,
    light: f32,
    brightness: f64,
    /// The key that the frame is at or after.
    key: usize,
}

impl Run {
    fn add(
        &mut self,
        frame: u32,
        subject: &Subject,
        thumbnailer: &mut Thumbnailer,
    ) -> Result<(), RenderError> {
        let Subject { canvas, genome, key, .. } = subject;
        let thumbnail = thumbnailer.render(*canvas, genome)?;
        if frame.is_multiple_of(SIGHTING_GAP) || self.amounts.last().is_none_or(|last| last.key != *key) {
            let look = Look::new([&thumbnail, &thumbnailer.render_seeded(*canvas, genome, 1)?]);
            let first = self.first.get_or_insert_with(|| look.clone());
            self.travel = self.travel.max(look.distance_from(first)[0]).max(look.hue_change_from(first));
            self.sightings.push(Sighting { frame, traits: look.traits });
        }
        self.frames.push(frame);
        self.morphs |= subject.morphs;
        let (coverage, light) = (thumbnail.coverage(), thumbnail.mean_light());
        self.amounts.push(Amounts { coverage, light, brightness: genome.tone.brightness, key: *key });
        self.changes.extend(self.previous.as_ref().map(|previous| thumbnail.change_from(previous)));
        self.previous = Some(thumbnail);
        Ok(())
    }

    fn is_closed(&self) -> bool {
        self.changes.len() == self.frames.len()
    }

    /// For each frame, whether the project has turned its brightness right down.
    fn faded(&self) -> Vec<bool> {
        let most = self.amounts.iter().map(|own| own.brightness).fold(0.0, f64::max);
        let most_light = self.amounts.iter().map(|own| own.light).fold(0.0, f32::max);
        self.amounts.iter().map(|own| own.brightness < FADED * most && own.light < 0.7 * most_light).collect()
    }

    fn jumps(&self, inspector: &mut Inspector) -> Result<Vec<Finding>, RenderError> {
        let (mut findings, mut has_cuts, faded) = (Vec::new(), false, self.faded());
        for (index, &change) in self.changes.iter().enumerate() {
            let (usual, next) =
                (usual_change(&self.changes, index, self.is_closed()), (index + 1) % self.frames.len());
            let frames = [self.frames[index], self.frames[next]];
            if !is_jump(change, usual) || next > 0 && faded[index] && faded[next] {
                continue;
            }
            // A loop that has no other cut is not meant to have one at its seam.
            if (next > 0 || has_cuts) && inspector.cuts_after(frames[0]) {
                has_cuts = true;
                continue;
            }
            let cause = inspector.blame(frames[0], frames[1])?;
            if next > 0 && (faded[index] || faded[next]) && is_of_fade(&cause) {
                continue;
            }
            let fault = if next == 0 { Fault::Seam { change, usual } } else { Fault::Jump { change, usual } };
            findings.push(Finding { frames, fault, cause });
        }
        Ok(findings)
    }

    /// The places of its first frame, and of those at which another key takes over.
    fn keys(&self) -> impl Iterator<Item = usize> {
        (0..self.frames.len())
            .filter(|&index| index == 0 || self.amounts[index].key != self.amounts[index - 1].key)
    }

    fn empty_runs(&self, inspector: &mut Inspector) -> Result<Vec<Finding>, RenderError> {
        let Self { frames, amounts, .. } = self;
        // A dim or sparse key is the artist's choice, unless it shows next to nothing.
        let lit_keys =
            || self.keys().map(|index| amounts[index]).filter(|own| own.coverage >= EMPTY_COVERAGE / 4.0);
        let usual_light = lit_keys()
            .map(|own| own.light)
            .fold(median(amounts.iter().map(|own| own.light)).unwrap_or(0.0), f32::min);
        let least_coverage = lit_keys().map(|own| own.coverage / 2.0).fold(EMPTY_COVERAGE, f32::min);
        let empty: Vec<bool> = amounts
            .iter()
            .map(|own| own.coverage < least_coverage || own.light < EMPTY_LIGHT * usual_light)
            .collect();
        let (mut findings, mut first, faded) = (Vec::new(), 0, self.faded());
        for run in empty.chunk_by(|a, b| a == b) {
            let end = first + run.len();
            if run[0] && !faded[(first + end) / 2] {
                let middle = frames[(first + end) / 2];
                let outside = share_in_view(&inspector.genome(middle), self.canvas.size)
                    .is_some_and(|share| share < IN_VIEW);
                let good = if first > 0 {
                    frames.get(first.saturating_sub(LEAD_IN))
                } else {
                    frames[end..].iter().take(LEAD_IN).next_back()
                };
                let cause = good.map(|&good| inspector.blame(good, middle)).transpose()?.flatten();
                if !is_of_fade(&cause) {
                    let fault = if outside { Fault::OutOfView } else { Fault::Empty };
                    findings.push(Finding { frames: [frames[first], frames[end - 1]], fault, cause });
                }
            }
            first = end;
        }
        Ok(findings)
    }

    /// For each stretch from one key to the next.
    fn advice(&self, inspector: &Inspector) -> Vec<Finding> {
        let (mut findings, faded) = (Vec::new(), self.faded());
        let ends = self.keys().skip(1).chain([self.frames.len()]);
        for (start, end) in
            self.keys().zip(ends).filter(|&(start, end)| !faded[start] && !faded[end.min(faded.len() - 1)])
        {
            let [first, last] = [start, end].map(|index| self.frames[0] + index as u32);
            let places =
                [first, last + 1].map(|frame| self.sightings.partition_point(|own| own.frame < frame));
            let closing = self.sightings.first().filter(|_| end == self.frames.len() && self.is_closed());
            findings.extend(fog_and_glare(&Vec::from_iter(
                self.sightings[places[0]..places[1]].iter().chain(closing),
            )));
            let burst =
                uneven_pace(first, &self.changes[start..end.min(self.changes.len())]).filter(|_| self.morphs);
            findings.extend(burst.filter(|burst| {
                !(burst.frames[0]..burst.frames[1]).any(|frame| inspector.cuts_after(frame))
            }));
        }
        findings
    }
}

/// Whether it names what a project fades a scene out with.
fn is_of_fade(cause: &Option<String>) -> bool {
    cause
        .as_ref()
        .is_some_and(|path| path.ends_with(".brightness") || path.ends_with(".opacity") || path == "palette")
}
