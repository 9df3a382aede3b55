//! The time of the rendering. A frame takes a part that goes with its samples, and a part that does not.
//!
//! The samples of any frame are known from its plan, without rendering it. Probes give the two parts at a few
//! frames, and those between are interpolated. So a quality or a zoom that changes along the way is followed.

use std::panic::resume_unwind;
use std::time::Instant;

use super::{Estimate, PROGRAM_BYTES, seconds};
use crate::export::error::ExportError;
use crate::export::job::Job;
use crate::export::sequence::Sequence;
use crate::export::watch::Watch;
use crate::render::{FramePlan, RenderError, Renderer, Settings, Strips};
use crate::sort::StableSort;

/// Where the probes lie among the work, in the order that they are made.
const PLACES: [f64; 6] = [7.0 / 12.0, 1.0 / 12.0, 9.0 / 12.0, 3.0 / 12.0, 11.0 / 12.0, 5.0 / 12.0];
/// At each place, two frames in a row, which show how well video compresses.
const RUN: usize = 2;
pub(super) const MOST_PROBES: u64 = (RUN * PLACES.len()) as u64;
/// The seconds that the samples of one frame from each place may take together. A probe that would take longer gets a
/// lower quality.
const SAMPLING_SECONDS: f64 = 1.8;
/// No more probes are begun after this share of the time that the export seems to take, within these seconds.
const PATIENCE: f64 = 0.02;
const PATIENCE_SECONDS: [f64; 2] = [8.0, 120.0];
/// The most frames that are planned.
const PLANNED: usize = 200;
/// High enough that rounding to whole passes over a fractal does not matter.
const REFERENCE_QUALITY: f64 = 64.0;

/// The seconds that a frame takes, with as many in hand as the export will have.
#[derive(Clone, Copy)]
struct Cost {
    fixed: f64,
    per_sample: f64,
}

pub(super) struct Probes {
    /// In the order of their frames.
    runs: Vec<(Vec<u32>, Cost)>,
    has_lower_quality: bool,
    memory: u64,
}

impl Probes {
    /// Their files go into `sequence`.
    pub fn render(
        job: &Job,
        renderer: &mut dyn Renderer,
        sequence: &Sequence,
        watch: &dyn Watch,
    ) -> Result<Self, ExportError> {
        let (started, own, frames) = (Instant::now(), job.settings, Vec::from_iter(job.frames.iter()));
        let mut twin = job.twin(renderer)?.filter(|_| frames.len() > 1);
        let starts = places(job, &frames)?;
        let plan = |frame| job.plan(renderer, frame).map(|strips| strips.footprint);
        let footprint =
            starts.iter().try_fold(0, |most, &start| plan(frames[start]).map(|own| own.max(most)))?;
        let picture = (job.size().pixels() * size_of::<[f32; 4]>()) as u64;
        let each = (footprint + picture).min(job.options.memory);
        let memory = PROGRAM_BYTES + each * (1 + u64::from(twin.is_some()));

        let mut measure = |run: &[u32], settings: Settings| {
            let probe = Probe { job, settings, sequence, watch };
            probe.measure(run, renderer, twin.as_deref_mut())
        };
        let run_at = |start: usize| &frames[start..frames.len().min(start + RUN)];
        // The first frames also compile formulas and claim memory, which the export does only once.
        let mut cost = measure(run_at(starts[0]), Settings { quality: Some(1.0), ..own })?;
        let (mut runs, mut has_lower_quality, mut longest) = (Vec::new(), false, 0.0);
        for run in starts.iter().map(|&start| run_at(start)) {
            let wanted = samples(job, run[0], own.quality)?;
            let affordable =
                |cost: Cost| (SAMPLING_SECONDS / starts.len() as f64).max(cost.fixed) / cost.per_sample;
            // A few samples seem dear, since clearing the histogram counts with them. So it may take a second try.
            for _ in 0..2 {
                let (taken, mut settings) = (affordable(cost).min(wanted), own);
                if taken < wanted {
                    let unit = samples(job, run[0], Some(REFERENCE_QUALITY))? / REFERENCE_QUALITY;
                    settings.quality = Some((taken / unit).max(1.0));
                }
                cost = measure(run, settings)?;
                if affordable(cost).min(wanted) <= 2.0 * taken {
                    break;
                }
            }
            has_lower_quality |= wanted > 2.0 * affordable(cost);
            runs.push((run.to_vec(), cost));
            longest = f64::max(longest, frames.len() as f64 * (cost.fixed + cost.per_sample * wanted));
            if started.elapsed().as_secs_f64()
                > (PATIENCE * longest).clamp(PATIENCE_SECONDS[0], PATIENCE_SECONDS[1])
            {
                break;
            }
        }
        runs.stable_sort_by_key(|(run, _)| run[0]);
        Ok(Self { runs, has_lower_quality, memory })
    }

    pub fn runs(&self) -> Vec<Vec<u32>> {
        self.runs.iter().map(|(run, _)| run.clone()).collect()
    }

    /// For the frames that are missing.
    pub fn estimate(&self, job: &Job) -> Result<Estimate, RenderError> {
        let missing = Vec::from_iter(job.missing());
        let planned = spread(missing.len());
        let weight = missing.len() as f64 / planned.len().max(1) as f64;
        let [mut fixed, mut sampling, mut per_quality] = [0.0; 3];
        for frame in planned.into_iter().map(|index| missing[index]) {
            let cost = self.cost_at(frame);
            fixed += weight * cost.fixed;
            sampling += weight * cost.per_sample * samples(job, frame, job.settings.quality)?;
            per_quality +=
                weight * cost.per_sample * samples(job, frame, Some(REFERENCE_QUALITY))? / REFERENCE_QUALITY;
        }
        Ok(Estimate {
            frames: missing.len() as u64,
            rendering: seconds(fixed + sampling),
            memory: self.memory,
            has_rough_size: self.has_lower_quality,
            fixed_seconds: fixed,
            seconds_per_quality: per_quality,
            ..Estimate::default()
        })
    }

    fn cost_at(&self, frame: u32) -> Cost {
        let next = self.runs.partition_point(|(run, _)| run[0] <= frame);
        let [(first, before), (last, after)] = [next.saturating_sub(1), next.min(self.runs.len() - 1)]
            .map(|index| (self.runs[index].0[0], self.runs[index].1));
        let share = if first == last { 0.0 } else { f64::from(frame - first) / f64::from(last - first) };
        // A frame of an image or a colour says nothing of what samples cost.
        let or = |own: f64, other: f64| if own > 0.0 { own } else { other };
        let [from, to] = [or(before.per_sample, after.per_sample), or(after.per_sample, before.per_sample)];
        Cost {
            fixed: before.fixed + share * (after.fixed - before.fixed),
            per_sample: from + share * (to - from),
        }
    }
}

fn samples(job: &Job, frame: u32, quality: Option<f64>) -> Result<f64, RenderError> {
    Ok(FramePlan::new(&job.composition, frame, Settings { quality, ..job.settings })?.samples() as f64)
}

/// The indices of those that are planned, among so many frames.
fn spread(count: usize) -> Vec<usize> {
    let planned = count.min(PLANNED);
    (0..planned).map(|index| (2 * index + 1) * count / (2 * planned)).collect()
}

/// The indices of the frames at which runs start. Half of them go by the samples, so costly frames get more.
fn places(job: &Job, frames: &[u32]) -> Result<Vec<usize>, RenderError> {
    let planned = spread(frames.len());
    let counts = planned.iter().map(|&index| samples(job, frames[index], job.settings.quality));
    let counts: Vec<f64> = counts.collect::<Result<_, _>>()?;
    let mean = (counts.iter().sum::<f64>() / counts.len() as f64).max(1.0);
    let sums = counts.iter().scan(0.0, |sum, count| {
        *sum += mean + count;
        Some(*sum)
    });
    let (sums, mut starts) = (Vec::from_iter(sums), Vec::<usize>::new());
    for place in PLACES {
        let index = sums.partition_point(|&sum| sum < place * sums[sums.len() - 1]);
        let start = planned[index].min(frames.len().saturating_sub(RUN));
        if starts.iter().all(|other| other.abs_diff(start) >= RUN) {
            starts.push(start);
        }
    }
    Ok(starts)
}

struct Probe<'a> {
    job: &'a Job<'a>,
    settings: Settings,
    sequence: &'a Sequence,
    watch: &'a dyn Watch,
}

/// What some frames took.
#[derive(Default)]
struct Spent {
    samples: u64,
    /// Seconds, of which a part went into the samples.
    whole: f64,
    sampling: f64,
}

impl Probe<'_> {
    fn measure(
        &self,
        run: &[u32],
        renderer: &mut dyn Renderer,
        twin: Option<&mut (dyn Renderer + Send + 'static)>,
    ) -> Result<Cost, ExportError> {
        let started = Instant::now();
        let (own, others) = run.split_at(if twin.is_some() { run.len() / 2 } else { run.len() });
        let (first, second) = std::thread::scope(|scope| {
            let other = twin.map(|twin| scope.spawn(move || self.spend(others, twin)));
            let first = self.spend(own, renderer);
            let second = other.map(|thread| thread.join().unwrap_or_else(|panic| resume_unwind(panic)));
            Ok::<_, ExportError>((first?, second.transpose()?.unwrap_or_default()))
        })?;
        let (whole, samples) = (started.elapsed().as_secs_f64(), first.samples + second.samples);
        let sampling = whole * (first.sampling + second.sampling) / (first.whole + second.whole);
        let per_sample = if samples == 0 { 0.0 } else { sampling / samples as f64 };
        Ok(Cost { fixed: (whole - sampling) / run.len() as f64, per_sample })
    }

    fn spend(&self, frames: &[u32], renderer: &mut dyn Renderer) -> Result<Spent, ExportError> {
        let (Self { job, sequence, .. }, mut spent) = (self, Spent::default());
        let (timings, progress) = (renderer.timings().clone(), |share| self.watch.advance(share));
        for &frame in frames {
            let (started, plan) = (Instant::now(), FramePlan::new(&job.composition, frame, self.settings)?);
            let samples = plan.samples();
            let strips = Strips::plan(renderer, plan, job.options.memory)?;
            // Each strip takes all of the samples, and the renderer tells only of the last.
            let taken = (samples * u64::from(strips.count)) as f64;
            let mut strips = strips.render(renderer, sequence.folder(), &progress)?;
            job.write(frame, &sequence.file(frame), sequence.kind, &mut strips, &timings)?;
            drop(strips);
            let (whole, cost) = (started.elapsed().as_secs_f64(), renderer.cost());
            spent.samples += samples;
            spent.whole += whole;
            spent.sampling += (cost.playing.as_secs_f64() * taken / cost.samples.max(1) as f64).min(whole);
        }
        Ok(spent)
    }
}
