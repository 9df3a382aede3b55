//! Finds a morph: tries many paths at a few moments, improves the best by small changes, and finishes the winner.

use std::f64::consts::TAU;

use rand::Rng;
use rand_pcg::Pcg64Mcg;

use super::exposure::{MORPH_GAIN, PALE_GAIN, graded_cost};
use super::finishing::Finished;
use super::grading::has_pale_background;
use super::path::{Path, Waypoint, comparable};
use super::paths;
use super::retime::Retiming;
use super::search::{ROUGH, Search, Viewer};
use crate::render::RenderError;
use crate::review::{Extent, Look, Standard};
use crate::scene::{Genome, Limits};
use crate::sort::StableSort;
use crate::timeline::{Animation, Timeline, Track, Wave};

/// In rough looks, for one round with flames of a few xforms.
const BUDGET: usize = 1500;
const FINISHING: usize = 850;
/// Each round starts afresh, unless the best morph so far has no frame that costs more than the round's entry.
const ROUNDS: [f32; 4] = [0.0, FAIR, 0.48, 0.65];
pub(super) const FAIR: f32 = 0.38;
/// The shares of a round after which the best path is looked at all along its length.
const CHECKPOINTS: [f64; 3] = [0.45, 0.72, 1.0];
const FRESH_SHARE: f64 = 0.25;
const MOMENTS: [f64; 7] = [0.5, 0.28, 0.72, 0.39, 0.61, 0.15, 0.85];
/// The distance that the picture may go in a hundredth of the morph, as [`Look::distance_from`] gives it.
const COMFORTABLE_SPEED: f32 = 0.25;
/// A share of the morph in which nothing should be seen to change.
const INSTANT: f64 = 0.001;
const GENERATION: usize = 16;
const PARENTS: usize = 4;
/// The steps in which a path is looked at all along, at a checkpoint.
const CHECK_STEPS: u32 = 16;
/// A morph that costs less is not worth improving, and one with a frame that costs more than the second is not shown.
const GOOD_ENOUGH: f32 = 0.1;
const SPOILT: f32 = 1.1;
/// No grading saves a path with a frame that costs more.
const HOPELESS: f32 = 2.0;

/// It plays from the first flame to the second when its timeline is shown at the times of `remap`.
#[derive(Clone)]
pub(crate) struct Passage {
    pub timeline: Timeline,
    pub remap: Track,
}

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum NoMorph {
    #[error("they are different kinds of scene, with no pictures between them")]
    Unlike,
    #[error("together they have more xforms than a flame may")]
    TooLarge,
    #[error("every morph that was tried passes through fog or darkness")]
    Spoilt,
}

impl Passage {
    /// The same way back.
    pub fn reversed(&self) -> Self {
        let (mut remap, length) = (self.remap.clone(), f64::from(self.timeline.length));
        remap.keys.reverse();
        for key in &mut remap.keys {
            key.time = length - key.time;
        }
        Self { timeline: self.timeline.clone(), remap }
    }
}

#[derive(Clone)]
struct Trial {
    path: Path,
    cost: f32,
    /// The worst moment, and the cost of its frame.
    worst: (f64, f32),
}

pub(super) struct Judge<'a> {
    pub search: &'a Search<'a>,
    pub ends: [Genome; 2],
    looks: Vec<Look>,
    /// Where the two flames lie in their pictures.
    extents: [Option<Extent>; 2],
    pub frames: u32,
    /// Those that paths are judged at. Any that a good path turns out to be bad at is added.
    moments: Vec<f64>,
}

/// The cost of a path's pictures, from those of the worst and of the mean one. One spoilt frame spoils a morph.
pub(super) fn overall(worst: f32, mean: f32) -> f32 {
    0.65 * worst + 0.35 * mean + (worst - 0.3).max(0.0)
}

fn obstacle([from, to]: [&Genome; 2]) -> Option<NoMorph> {
    let count = |end: &Genome| end.xforms().len() + end.flame().symmetry.xform_count();
    if !from.scene.has_camera() || !from.morphs_into(to) || from.coloring != to.coloring {
        Some(NoMorph::Unlike)
    } else {
        (count(from) + count(to) > Genome::MAX_XFORMS / 2).then_some(NoMorph::TooLarge)
    }
}

impl Search<'_> {
    pub fn find_morph(
        &mut self,
        ends: [&Genome; 2],
        frames: u32,
    ) -> Result<Result<Passage, NoMorph>, RenderError> {
        Ok(self.find_morph_like(ends, frames, None)?.map(|(passage, _)| passage))
    }

    /// With its path. Given one, it searches only around that.
    pub(super) fn find_morph_like(
        &mut self,
        ends: [&Genome; 2],
        frames: u32,
        like: Option<&Path>,
    ) -> Result<Result<(Passage, Path), NoMorph>, RenderError> {
        let xforms = ends.iter().map(|end| end.xforms().len()).sum::<usize>();
        // Each xform has its own costs in every step.
        let budget = if ends[0].scene.is_flame() {
            (BUDGET * 40 / (30 + xforms)).clamp(BUDGET / 8, BUDGET)
        } else {
            BUDGET / 8
        };
        let budget = (self.thoroughness * budget as f64) as usize;
        self.job(budget + FINISHING, |search| match obstacle(ends) {
            Some(obstacle) => Ok(Err(obstacle)),
            None => Judge::new(search, ends, frames)?.find(budget, like),
        })
    }

    /// A quick guess at how well two flames morph, as the cost of the best of a few paths.
    pub(super) fn morph_cost(&self, ends: [&Genome; 2]) -> Result<f32, RenderError> {
        if obstacle(ends).is_some() {
            return Ok(2.0 * SPOILT);
        }
        let judge =
            Judge { moments: MOMENTS[..3].to_vec(), ..Judge::new(self, ends, Timeline::USUAL_LENGTH)? };
        let (plain, mut random) = (paths::plain(&judge.ends), self.random());
        let mut paths: Vec<Path> = (0..3).map(|_| paths::fresh(&judge.ends, &plain, &mut random)).collect();
        paths.push(plain);
        Ok(judge.best_of(Vec::new(), &paths, 0.5)?[0].cost.min(2.0 * SPOILT))
    }
}

impl<'a> Judge<'a> {
    fn new(search: &'a Search<'a>, ends: [&Genome; 2], frames: u32) -> Result<Self, RenderError> {
        let ends = comparable(ends);
        let (looks, extents) = (search.looks(&ends, ROUGH)?, ends.each_ref().map(Extent::of));
        Ok(Self { search, looks, extents, ends, frames, moments: MOMENTS.to_vec() })
    }

    fn find(
        mut self,
        budget: usize,
        like: Option<&Path>,
    ) -> Result<Result<(Passage, Path), NoMorph>, RenderError> {
        let (mut random, mut best) = (self.search.random(), None::<(Finished, Path)>);
        let rounds = if self.search.thoroughness >= 1.0 { ROUNDS.len() } else { 1 };
        for fair in ROUNDS.into_iter().take(rounds) {
            if best.as_ref().is_some_and(|(best, _)| best.worst <= fair) {
                break;
            }
            let winner = match like {
                Some(path) => self.round_from(path, budget, &mut random)?,
                None => self.round(budget, &mut random)?,
            };
            if winner.worst.1 < HOPELESS {
                let both = best.into_iter().chain([(self.finished(&winner.path)?, winner.path)]);
                best =
                    both.filter(|(own, _)| own.worst <= SPOILT).min_by(|a, b| a.0.cost.total_cmp(&b.0.cost));
            }
        }
        Ok(best.map(|(best, path)| (best.passage, path)).ok_or(NoMorph::Spoilt))
    }

    /// Sets out from paths that are a few changes away from a known one.
    fn round_from(
        &mut self,
        path: &Path,
        budget: usize,
        random: &mut Pcg64Mcg,
    ) -> Result<Trial, RenderError> {
        const CHANGES: usize = 3;
        let start = self.search.spent();
        let mut near = |_| {
            (0..CHANGES).fold(path.clone(), |path, _| paths::changed(&path, &self.ends, self.view(), random))
        };
        let paths = Vec::from_iter((0..GENERATION).map(&mut near));
        let best = self.best_of(Vec::new(), &paths, 0.5)?;
        Ok(self.improved(best, start, budget / 2, random)?.remove(0))
    }

    /// Half the width of the plane that is seen.
    fn view(&self) -> f64 {
        let magnification = self.ends.iter().map(|end| end.camera.magnification()).product::<f64>().sqrt();
        f64::from(self.search.canvas.size.width) / 2.0 / magnification
    }

    /// Tries fresh paths, improves the best of them, and gives the winner.
    fn round(&mut self, budget: usize, random: &mut Pcg64Mcg) -> Result<Trial, RenderError> {
        let (search, plain) = (self.search, paths::plain(&self.ends));
        let start = search.spent();
        let has_time = || ((search.spent() - start) as f64) < FRESH_SHARE * budget as f64;
        let mut best = self.best_of(Vec::new(), std::slice::from_ref(&plain), 0.5)?;
        // A generation may repeat paths that are known, and so spend nothing.
        for _ in (0..budget).take_while(|_| has_time() && !plain.routes.is_empty()) {
            let fresh = |_| {
                let path = paths::fresh(&self.ends, &plain, random);
                if random.random_bool(0.4) { self.reframed(path, 0.5, random) } else { path }
            };
            let first = best[0].worst.0;
            best = self.best_of(best, &Vec::from_iter((0..GENERATION).map(fresh)), first)?;
        }
        Ok(self.improved(best, start, budget, random)?.remove(0))
    }

    /// By small changes, until `budget` looks have been taken since `start`.
    fn improved(
        &mut self,
        mut best: Vec<Trial>,
        start: usize,
        budget: usize,
        random: &mut Pcg64Mcg,
    ) -> Result<Vec<Trial>, RenderError> {
        for checkpoint in CHECKPOINTS {
            for _ in 0..budget {
                let share = (self.search.spent() - start) as f64 / budget as f64;
                if share >= checkpoint || best[0].cost < GOOD_ENOUGH {
                    break;
                }
                let children = Vec::from_iter((0..GENERATION).map(|_| self.child(&best, checkpoint, random)));
                let first = best[0].worst.0;
                best = self.best_of(best, &children, first)?;
            }
            // The one that is best once its weak moment counts may have another.
            for _ in 0..2 {
                let (_, (moment, cost)) = self.surveyed(&best[0].path, CHECK_STEPS)?;
                if cost < best[0].worst.1 + 0.08 {
                    break;
                }
                self.moments.push(moment);
                // All are judged again, now at that moment too.
                let paths = Vec::from_iter(best.into_iter().map(|trial| trial.path));
                best = self.best_of(Vec::new(), &paths, moment)?;
            }
        }
        Ok(best)
    }

    /// The later the search is, the more it keeps to the very best.
    fn child(&self, best: &[Trial], lateness: f64, random: &mut Pcg64Mcg) -> Path {
        let parent = &best[(random.random::<f64>().powf(1.0 + 3.0 * lateness) * best.len() as f64) as usize];
        if random.random_bool(0.08) {
            return self.reframed(parent.path.clone(), parent.worst.0.clamp(0.3, 0.7), random);
        }
        let view = self.view();
        let changes = 1 + usize::from(random.random_bool(0.4));
        (0..changes).fold(parent.path.clone(), |path, _| paths::changed(&path, &self.ends, view, random))
    }

    /// With the camera moved toward where it frames the flame at `moment` as the artists framed the ends.
    fn reframed(&self, mut path: Path, moment: f64, random: &mut Pcg64Mcg) -> Path {
        let genome = self.animation(&path).at(path.time(moment, self.frames));
        let ([Some(from), Some(to)], Some(now)) = (self.extents, Extent::of(&genome)) else { return path };
        let between = |[from, to]: [f64; 2]| from + moment * (to - from);
        let radius = between(
            [(from, 0), (to, 1)]
                .map(|(extent, end)| (extent.radius * self.ends[end].camera.magnification()).ln()),
        )
        .exp();
        let doublings = (radius / (now.radius * genome.camera.magnification())).log2().clamp(-3.0, 3.0);
        let reach = random.random_range(0.6..1.0) / ((1.0 - (TAU * moment).cos()) / 2.0);
        let mut add = |number, amount: f64| {
            Waypoint { number, wave: Wave::Hill, amount: reach * amount }.add_to(&mut path.waypoints)
        };
        add("camera.scale", doublings);
        for (axis, number) in ["camera.x", "camera.y"].into_iter().enumerate() {
            let centre = |genome: &Genome| [genome.camera.x, genome.camera.y][axis];
            let offset = between(
                [(from, 0), (to, 1)]
                    .map(|(extent, end)| (centre(&self.ends[end]) - extent.centre[axis]) / extent.radius),
            );
            add(number, now.centre[axis] + offset * now.radius - centre(&genome));
        }
        path
    }

    pub(super) fn animation(&self, path: &Path) -> Animation {
        Animation::new(path.timeline(&self.ends, self.frames))
    }

    fn gain(&self) -> Limits {
        if self.ends.iter().any(has_pale_background) { PALE_GAIN } else { MORPH_GAIN }
    }

    pub(super) fn standard(&self, moment: f64) -> Standard {
        Standard {
            ends: [0, 1].map(|end| self.looks[end].traits),
            progress: (moment * moment * (3.0 - 2.0 * moment)) as f32,
        }
    }

    /// The best of the known trials and of these paths, in order. Each is first looked at at the moment `first`.
    fn best_of(&self, mut known: Vec<Trial>, paths: &[Path], first: f64) -> Result<Vec<Trial>, RenderError> {
        let bar = known.get(PARENTS - 1).map_or(f32::INFINITY, |trial| trial.cost);
        let paths: Vec<&Path> =
            paths.iter().filter(|path| known.iter().all(|trial| trial.path != **path)).collect();
        known.extend(
            self.search
                .map(&paths, |viewer, path| self.measure(viewer, path, first, bar))?
                .into_iter()
                .flatten(),
        );
        known.stable_sort_by(|a, b| a.cost.total_cmp(&b.cost));
        known.truncate(PARENTS);
        Ok(known)
    }

    /// `None` as soon as it looks set to cost more than `bar`.
    fn measure(
        &self,
        viewer: &mut Viewer,
        path: &Path,
        first: f64,
        bar: f32,
    ) -> Result<Option<Trial>, RenderError> {
        let (animation, mut moments) = (self.animation(path), self.moments.clone());
        moments.stable_sort_by_key(|&moment| moment != first);
        let (mut handicap, mut worst, mut sum) = (self.handicap(path), (first, 0.0), 0.0);
        let mut paced = Vec::new();
        for (index, &moment) in moments.iter().enumerate() {
            let look = viewer.look(&animation.at(path.time(moment, self.frames)), ROUGH)?;
            let (cost, exposed) = graded_cost(&look, self.standard(moment), self.gain());
            if moment == 0.5 {
                handicap += 1.5 * (0.55 - exposed.novelty([&self.looks[0], &self.looks[1]])).max(0.0);
            }
            if cost > worst.1 {
                worst = (moment, cost);
            }
            sum += cost;
            paced.extend(MOMENTS[..3].contains(&moment).then_some((moment, look)));
            // The moments to come are taken to be better than those so far, but not flawless.
            let hoped = 0.4 * sum / (index + 1) as f32 * (moments.len() - index - 1) as f32;
            if handicap + overall(worst.1, (sum + hoped) / moments.len() as f32) > bar {
                return Ok(None);
            }
        }
        handicap += self.jump(viewer, &animation, path)?;
        // A long way round is hurried, and blurs.
        let mut speed = 0.0;
        for (moment, look) in &paced {
            let next = viewer.look(&animation.at(path.time(moment + 0.01, self.frames)), ROUGH)?;
            speed += next.distance_from(look)[0] / paced.len() as f32;
        }
        handicap += (0.3 - 0.25 * self.search.take.energy as f32) * (speed / COMFORTABLE_SPEED).ln().max(0.0);
        Ok(Some(Trial {
            path: path.clone(),
            cost: handicap + overall(worst.1, sum / moments.len() as f32),
            worst,
        }))
    }

    /// The cost of the larger jump at its two ends. With xaos, an xform of the least weight can catch every point.
    pub(super) fn jump(
        &self,
        viewer: &mut Viewer,
        animation: &Animation,
        path: &Path,
    ) -> Result<f32, RenderError> {
        let mut distance = 0.0_f32;
        for (end, moment) in self.looks.iter().zip([INSTANT, 1.0 - INSTANT]) {
            let look = viewer.look(&animation.at(path.time(moment, self.frames)), ROUGH)?;
            distance = distance.max(look.distance_from(end)[0]);
        }
        Ok(1.2 * (distance - 0.12).max(0.0))
    }

    /// What thumbnails do not show: fading is less of a morph than moving, and turns and camera moves make it restless.
    pub(super) fn handicap(&self, path: &Path) -> f32 {
        let energy = self.search.take.energy;
        let fading = path.routes.iter().filter(|route| !route.is_paired()).count() as f64
            / path.routes.len().max(1) as f64;
        let turns = path.routes.iter().filter(|route| route.turns != 0).count() as f64;
        let zooming = path
            .waypoints
            .iter()
            .filter(|own| own.number == "camera.scale")
            .map(|own| own.amount.abs())
            .sum::<f64>();
        let waypoints =
            path.waypoints.len() + path.routes.iter().map(|route| route.waypoints.len()).sum::<usize>();
        let wanted_turns = (4.0 * energy - 2.0).max(0.0);
        (fading * (0.08 + 0.15 * (1.0 - path.coupling))
            + (0.1 - 0.05 * energy) * (turns - wanted_turns).abs()
            + 0.02 * zooming.powi(2)
            + 0.005 * waypoints as f64) as f32
    }

    /// Looks all along it, most closely where it changes fastest. Gives its pace, and its worst moment with the cost.
    pub(super) fn surveyed(&self, path: &Path, steps: u32) -> Result<(Retiming, (f64, f32)), RenderError> {
        let (animation, mut worst) = (self.animation(path), (0.5, 0.0));
        let retiming = Retiming::measure(steps, &mut |moments| {
            let judged = self.search.map(moments, |viewer, &moment| {
                let look = viewer.look(&animation.at(path.time(moment, self.frames)), ROUGH)?;
                Ok(graded_cost(&look, self.standard(moment), self.gain()))
            })?;
            for (&moment, (cost, _)) in moments.iter().zip(&judged) {
                if *cost > worst.1 {
                    worst = (moment, *cost);
                }
            }
            Ok(judged.into_iter().map(|(_, look)| look).collect())
        })?;
        Ok((retiming, worst))
    }
}
