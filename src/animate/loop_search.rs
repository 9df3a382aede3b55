//! Finds a loop: tries each motion alone, combines the best, and checks the winner frame by frame.

use std::collections::HashMap;

use rand::Rng;
use rand::seq::SliceRandom;

use super::endless_zoom::endless_zooms;
use super::exposure::{LOOP_GAIN, Target, brightness_track, exposed_cost};
use super::motion::{Motion, MotionKind, loop_of};
use super::motions::{candidates, color_cycles, possible_slides};
use super::search::{METER, ROUGH, Search, Viewer};
use crate::render::RenderError;
use crate::review::{self, Look, Standard};
use crate::scene::{Genome, Param};
use crate::sort::StableSort;
use crate::timeline::{Animation, Modulator, Timeline, Wave};

const EXPECTED_LOOKS: usize = 1200;
/// The moments at which a motion is first looked at. They are uneven, so that a symmetry cannot hide it.
const FIRST_PHASES: [f64; 4] = [0.27, 0.73, 0.46, 0.11];
const PHASES: [f64; 9] = [0.27, 0.73, 0.49, 0.11, 0.85, 0.38, 0.61, 0.19, 0.93];
/// Those of a finalist, evenly spread.
const LAST_PHASES: u32 = 29;
const EXPOSURE_KEYS: u32 = 12;
/// A quick search tries no fewer.
const LEAST_MOTIONS: usize = 16;
/// How many go on to each round.
const LEADS: usize = 6;
const COMPANIONS: usize = 10;
const FINALISTS: usize = 4;
/// A companion's size, as a share of what it would have alone.
const COMPANION_SIZE: f64 = 0.5;
/// The most that the seed adds to the cost of a kind of motion, and to that of one motion.
const WHIM: f32 = 0.14;
/// A frame that costs more ends the trial of its motion.
const HOPELESS: f32 = 0.9;
/// A loop with a frame that costs more is said to lose its look.
const SPOILT: f32 = 0.6;
/// Distances, as [`Look::distance_from`] gives them: the least that is seen as motion, and the most between two
/// pictures that are the same.
const LEAST_TRAVEL: f32 = 0.25;
const SAME: f32 = 0.07;
/// One point, spread by the filter, covers less of a thumbnail than this.
const DOT: f32 = 0.01;

pub(crate) struct Loop {
    pub timeline: Timeline,
    /// What it does, such as "spins x1, and rocks x2".
    pub description: String,
    pub shortfall: Option<Shortfall>,
    /// Its main motion.
    pub(super) lead: Option<Motion>,
}

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Shortfall {
    #[error("no motion was found that changes its shape and keeps its look, so only its colours cycle")]
    OnlyColors,
    #[error("the best motion that was found loses some of its look; try another seed, or less energy")]
    Rough,
    #[error("it shows next to nothing, so there is no motion to judge")]
    Empty,
}

#[derive(Clone)]
struct Trial {
    motions: Vec<Motion>,
    /// What the seed adds to its cost, so that another seed makes another choice among the good ones.
    whim: f32,
    /// The costs of the worst frame and of the mean one.
    worst: f32,
    usual: f32,
    /// The farthest that the shape gets from the first frame.
    travel: f32,
    /// The fastest and the slowest change in a frame, where those have been measured.
    speeds: Option<[f32; 2]>,
}

struct Judge<'a> {
    search: &'a Search<'a>,
    genome: &'a Genome,
    frames: u32,
    first: Look,
}

impl Search<'_> {
    /// Its first frame is `genome`, which is a flame or a fractal.
    pub fn find_loop(&mut self, genome: &Genome, frames: u32) -> Result<Loop, RenderError> {
        self.find_loop_like(genome, frames, None)
    }

    /// With a `lead`, only what goes along with that is searched for.
    pub(super) fn find_loop_like(
        &mut self,
        genome: &Genome,
        frames: u32,
        lead: Option<&Motion>,
    ) -> Result<Loop, RenderError> {
        let genome = &Timeline::still(genome.clone()).keys[0].genome;
        self.job(EXPECTED_LOOKS, |search| {
            let first = search.looks(std::slice::from_ref(genome), ROUGH)?.remove(0);
            Judge { search, genome, frames, first }.find(lead)
        })
    }
}

impl Judge<'_> {
    fn find(&self, lead: Option<&Motion>) -> Result<Loop, RenderError> {
        if self.first.traits.contrast < 0.002 {
            return Ok(self.palette_cycle(Shortfall::Empty));
        }
        let (search, mut random) = (self.search, self.search.random());
        let mut motions = candidates(self.genome, search.canvas.size, &mut random);
        let mut slides = possible_slides(self.genome, &mut random);
        motions.shuffle(&mut random);
        motions.truncate(((search.thoroughness * motions.len() as f64) as usize).max(LEAST_MOTIONS));
        slides.truncate((search.thoroughness * slides.len() as f64) as usize);
        motions.extend(self.periodic(slides)?);
        // Nothing in a zoom is left to chance, so one that wins would be every seed's take.
        if search.take.seed.is_multiple_of(2) {
            motions.extend(endless_zooms(self.genome, self.frames));
        }
        let mut of_kinds = HashMap::new();
        let mut whim = |kind| {
            *of_kinds.entry(kind).or_insert_with(|| random.random_range(0.0..WHIM))
                + random.random_range(0.0..WHIM)
        };
        let whims: Vec<_> = motions.into_iter().map(|motion| (whim(motion.kind), motion)).collect();
        let mut alone = search.map(&whims, |viewer, (whim, motion)| self.sized(viewer, motion, *whim))?;
        alone.retain(|trial| trial.worst < HOPELESS && trial.travel > 0.5 * LEAST_TRAVEL);
        self.sort(&mut alone);

        // Speed is not known yet, and may rule out every steady motion.
        let of_kind = |steady: bool, count| {
            alone.iter().filter(move |trial| trial.motions[0].kind.is_steady() == steady).take(count)
        };
        let mut trials = self.retry(match lead {
            Some(lead) => search.map(&[lead], |viewer, lead| self.sized(viewer, lead, 0.0))?,
            None => of_kind(true, LEADS).chain(of_kind(false, LEADS)).cloned().collect(),
        })?;
        let mut companions: Vec<Motion> = of_kind(false, COMPANIONS)
            .chain(of_kind(true, 3))
            .map(|trial| trial.motions[0].scaled(COMPANION_SIZE))
            .collect();
        companions.retain(|motion| !matches!(motion.kind, MotionKind::Warp | MotionKind::Zoom));
        companions.extend(color_cycles(self.genome, &mut random));
        for (leads, each) in [(4, 5), (2, 5)] {
            let mut joined = Vec::new();
            for lead in trials.iter().take(leads) {
                companions.shuffle(&mut random);
                let fitting = companions
                    .iter()
                    .filter(|motion| !lead.motions.iter().any(|own| own.clashes_with(motion)));
                for companion in fitting.take(each) {
                    let companion =
                        if lead.motions.len() == 1 { companion.clone().delayed() } else { companion.clone() };
                    joined
                        .push(Trial { motions: [&lead.motions[..], &[companion]].concat(), ..lead.clone() });
                }
            }
            trials.extend(self.retry(joined)?);
            self.sort(&mut trials);
        }
        // The lead alone is known already.
        if lead.is_some() && trials.iter().any(|trial| trial.motions.len() > 1 && trial.worst < SPOILT) {
            trials.retain(|trial| trial.motions.len() > 1);
        }
        self.choose(trials)
    }

    /// Those whose two ends are the same picture, and of those that move the same numbers the shortest.
    fn periodic(&self, slides: Vec<Motion>) -> Result<Vec<Motion>, RenderError> {
        let closes = self.search.map(&slides, |viewer, slide| {
            let mut genome = self.genome.clone();
            for Modulator { param, amount, .. } in &slide.modulators {
                param.set(&mut genome, param.get(self.genome).unwrap_or(0.0) + 2.0 * amount);
            }
            Ok(viewer.look(&genome, ROUGH)?.distance_from(&self.first)[0] < SAME)
        })?;
        let mut slides: Vec<Motion> =
            slides.into_iter().zip(closes).filter_map(|(slide, closes)| closes.then_some(slide)).collect();
        slides.dedup_by(|later, earlier| later.description == earlier.description);
        Ok(slides)
    }

    fn wanted_travel(&self) -> f32 {
        0.45 + 0.75 * self.search.take.energy as f32
    }

    /// A motion alone, at the size that moves the flame far enough and keeps its look.
    fn sized(&self, viewer: &mut Viewer, motion: &Motion, whim: f32) -> Result<Trial, RenderError> {
        let trial = |motion: Motion| Trial {
            motions: vec![motion],
            whim,
            worst: 0.0,
            usual: 0.0,
            travel: 0.0,
            speeds: None,
        };
        let mut motion = motion.clone();
        for _ in 0..if motion.kind.is_steady() { 0 } else { 2 } {
            let Trial { worst, travel, .. } =
                self.measure(viewer, trial(motion.clone()), &FIRST_PHASES[..2])?;
            let factor =
                (self.wanted_travel() / travel).powf(1.3).min((0.25 / worst).sqrt()).clamp(0.25, 3.0);
            motion = motion.scaled(factor.into());
            if travel < SAME / 2.0 || (0.8..1.25).contains(&factor) {
                break;
            }
        }
        self.measure(viewer, trial(motion), &FIRST_PHASES)
    }

    fn measure(&self, viewer: &mut Viewer, trial: Trial, phases: &[f64]) -> Result<Trial, RenderError> {
        let (animation, length) =
            (Animation::new(loop_of(self.genome, &trial.motions, self.frames)), f64::from(self.frames));
        let (mut costs, mut distances, mut speeds) = (Vec::new(), Vec::new(), Vec::new());
        for (index, phase) in phases.iter().enumerate() {
            let look = viewer.look(&animation.at(phase * length), ROUGH)?;
            let (cost, exposed) = exposed_cost(&look, Standard::of_loop(self.first.traits), LOOP_GAIN);
            costs.push(cost + 0.6 * (look.hue_change_from(&self.first) - 0.2).max(0.0));
            let [fine, coarse] = exposed.distance_from(&self.first);
            distances.push(((0.5 * (fine + coarse)).min(1.2 * fine), exposed));
            if costs[index] > HOPELESS {
                break;
            }
            if index < 4 && phases.len() >= PHASES.len() {
                // The first frame is often the most delicate. A short loop is fast whatever it does.
                let (from, look) = if index == 0 { (0.0, &self.first) } else { (*phase, &look) };
                let next = viewer.look(&animation.at((from + 1.0 / length.max(100.0)) * length), ROUGH)?;
                speeds.push(next.distance_from(look)[0]);
            }
        }
        distances.stable_sort_by(|a, b| b.0.total_cmp(&a.0));
        let origin = self
            .genome
            .camera
            .canvas_from_world()
            .apply([0.0; 2])
            .map(|pixels| (pixels / f64::from(self.search.canvas.size.width)) as f32);
        let (distance, farthest) = &distances[0];
        let reshaping = (farthest.reshaping(&self.first, origin) / 0.3 - 1.0).clamp(0.0, 1.0);
        speeds.sort_by(f32::total_cmp);
        Ok(Trial {
            worst: costs.iter().copied().fold(0.0, f32::max),
            usual: costs.iter().sum::<f32>() / costs.len() as f32,
            travel: distance * reshaping,
            speeds: speeds.last().map(|&fastest| [fastest, speeds[0]]),
            ..trial
        })
    }

    /// With more care, and the best first.
    fn retry(&self, trials: Vec<Trial>) -> Result<Vec<Trial>, RenderError> {
        let mut trials =
            self.search.map(&trials, |viewer, trial| self.measure(viewer, trial.clone(), &PHASES))?;
        self.sort(&mut trials);
        Ok(trials)
    }

    fn sort(&self, trials: &mut [Trial]) {
        trials.stable_sort_by(|a, b| self.cost(a).total_cmp(&self.cost(b)));
    }

    fn cost(&self, Trial { motions, whim, worst, usual, travel, speeds }: &Trial) -> f32 {
        let (energy, wanted) = (self.search.take.energy as f32, self.wanted_travel());
        let look = 0.6 * worst + 0.4 * usual + 2.0 * (worst - 0.3).max(0.0);
        let stillness = 0.8 * (wanted - travel).max(0.0) + 4.0 * (0.5_f32.min(wanted) - travel).max(0.0);
        let unrest = (1.0 - 2.0 * energy).max(0.0) * (travel - wanted).max(0.0);
        let pace = speeds.map_or(0.0, |[fastest, slowest]| {
            let comfortable = 0.09 * 8.0_f32.powf(energy);
            0.35 * (fastest / comfortable).ln().max(0.0)
                + 0.1 * (1.0 - 2.0 * slowest / (fastest + 1e-6)).max(0.0)
        });
        let richness = (0.01 + 0.08 * energy) * f32::from(motions.len() > 1) - 0.01 * motions.len() as f32;
        look + stillness + unrest + pace + motions[0].kind.handicap() + whim - richness
    }

    /// The best of the sorted trials that holds up in every frame.
    fn choose(&self, mut trials: Vec<Trial>) -> Result<Loop, RenderError> {
        trials.retain(|trial| trial.travel > LEAST_TRAVEL && trial.worst < HOPELESS);
        let phases: Vec<f64> =
            (1..LAST_PHASES).map(|step| f64::from(step * 8 % LAST_PHASES) / f64::from(LAST_PHASES)).collect();
        let mut jumpy = None;
        for batch in trials.chunks(FINALISTS).take(3) {
            let mut batch =
                self.search.map(batch, |viewer, trial| self.measure(viewer, trial.clone(), &phases))?;
            self.sort(&mut batch);
            for trial in batch.iter().filter(|trial| trial.worst < HOPELESS).take(2) {
                let mut descriptions: Vec<&str> =
                    trial.motions.iter().map(|motion| &motion.description[..]).collect();
                let last = descriptions.pop().unwrap_or_default();
                let found = Loop {
                    timeline: self.exposed(trial)?,
                    description: if descriptions.is_empty() {
                        last.to_owned()
                    } else {
                        format!("{}, and {last}", descriptions.join(", "))
                    },
                    shortfall: (trial.worst > SPOILT).then_some(Shortfall::Rough),
                    lead: Some(trial.motions[0].clone()),
                };
                if self.is_smooth(&found.timeline)? {
                    return Ok(found);
                }
                jumpy.get_or_insert(Loop { shortfall: Some(Shortfall::Rough), ..found });
            }
        }
        let shortfall =
            if self.first.traits.coverage < DOT { Shortfall::Empty } else { Shortfall::OnlyColors };
        Ok(jumpy.unwrap_or_else(|| self.palette_cycle(shortfall)))
    }

    /// With keys for the brightness, if the light would otherwise rise and fall.
    fn exposed(&self, trial: &Trial) -> Result<Timeline, RenderError> {
        let mut timeline = loop_of(self.genome, &trial.motions, self.frames);
        if trial.motions[0].kind == MotionKind::Zoom || self.frames < 2 * EXPOSURE_KEYS {
            return Ok(timeline);
        }
        let animation = Animation::new(timeline.clone());
        let times: Vec<f64> =
            (0..EXPOSURE_KEYS).map(|key| f64::from(key * self.frames / EXPOSURE_KEYS)).collect();
        let genomes: Vec<Genome> = times.iter().map(|&time| animation.at(time)).collect();
        let lights: Vec<f32> =
            self.search.looks(&genomes, METER)?.iter().map(|look| look.traits.light).collect();
        if lights.iter().any(|light| (light / lights[0]).ln().abs() > 0.12) {
            let target = |(time, genome)| Target { time, genome, light: (time > 0.0).then_some(lights[0]) };
            let targets: Vec<Target> = times.into_iter().zip(genomes).map(target).collect();
            timeline.tracks.push(brightness_track(self.search, &targets, LOOP_GAIN)?);
        }
        Ok(timeline)
    }

    /// Whether `check` finds no jump in it.
    fn is_smooth(&self, timeline: &Timeline) -> Result<bool, RenderError> {
        let (animation, steps) = (Animation::new(timeline.clone()), self.frames.min(Timeline::USUAL_LENGTH));
        let times: Vec<f64> =
            (0..steps).map(|step| f64::from(step) * f64::from(self.frames) / f64::from(steps)).collect();
        let thumbnails = self.search.map(&times, |viewer, &time| viewer.thumbnail(&animation.at(time)))?;
        Ok(!review::has_jump(&thumbnails))
    }

    fn palette_cycle(&self, shortfall: Shortfall) -> Loop {
        let cycle = Modulator::new(Param::of_genome("palette_shift"), Wave::Spin, 1.0);
        let timeline = Timeline { modulators: vec![cycle], ..loop_of(self.genome, &[], self.frames) };
        Loop {
            timeline,
            description: "cycles its palette".to_owned(),
            shortfall: Some(shortfall),
            lead: None,
        }
    }
}
