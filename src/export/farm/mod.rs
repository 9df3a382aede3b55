//! Hands an export's missing frames to Slurm, as a job array with a last job that checks and encodes them.
//!
//! The tasks run `render --frames` into one sequence, as any other farm manager would.

mod ledger;
mod options;
mod receipt;
mod script;
mod slurm;

use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;

use self::ledger::Ledger;
pub(crate) use self::options::SbatchOptions;
pub(crate) use self::receipt::Receipt;
use self::script::Script;
use self::slurm::{JobId, USUAL_ARRAY_LIMIT};
use super::error::ExportError;
use super::job::Job;
use super::sequence::Sequence;
use super::target::Target;
use crate::formats::{WriteError, project, write_atomically};
use crate::output::{Container, Encoding, FrameRange};
use crate::render::Backend;
use crate::scene::{Fit, Named};

pub(crate) struct Farm {
    /// Frames for each task, unless the cluster's array limit takes more.
    pub chunk: u64,
    pub backend: Backend,
    /// Each node looks for it among its own cards.
    pub gpu: Option<String>,
    /// What the user has given. Without them, each machine goes by what it has.
    pub threads: Option<usize>,
    pub memory: Option<u64>,
    pub sbatch_options: SbatchOptions,
}

/// The ending of the name of the folder, beside a sequence's frames, that a farm keeps its files in.
const FOLDER: &str = ".farm";

/// Whether a farm has been given any of a sequence's frames.
pub(super) fn has_used(sequence: &Sequence) -> bool {
    sequence.companion(FOLDER).is_dir()
}

fn encoding_flags(Encoding { codec, quality, max_size }: Encoding) -> Vec<String> {
    let flags = [
        codec.map(|codec| format!("--codec={}", codec.name())),
        quality.map(|quality| format!("--file-quality={quality}")),
        max_size.map(|limit| format!("--max-size={}", limit.exact())),
    ];
    flags.into_iter().flatten().collect()
}

/// What is to be submitted.
pub(crate) struct Plan<'a> {
    farm: &'a Farm,
    job: Job<'a>,
    sequence: Sequence,
    /// Holds the copy of the project that the tasks read, their logs, and the ledger.
    pub folder: PathBuf,
    /// The jobs of earlier runs that are still queued or running.
    ledger: Ledger,
    /// The frames of each task. Those among them that are done already are skipped.
    pub tasks: Vec<FrameRange>,
    /// How many frames are done, are with earlier jobs, and are left for the tasks.
    pub tally: [u64; 3],
    pub notes: Vec<String>,
}

impl Farm {
    /// Changes nothing. The job's target has an absolute path. A `dry_run` can do without Slurm.
    pub fn plan<'a>(&'a self, mut job: Job<'a>, dry_run: bool) -> Result<Plan<'a>, ExportError> {
        let one_image =
            || ExportError::Slurm("a farm shares out frames, so one image is for `render`".to_owned());
        let (sequence, mut notes) = (job.target.sequence().ok_or_else(one_image)?, Vec::new());
        let folder = sequence.companion(FOLDER);
        let cluster =
            Ledger::still_queued(&folder).and_then(|ledger| Ok((self.array_limit(&ledger)?, ledger)));
        let (limit, ledger) = match cluster {
            Err(error) if dry_run => {
                notes.push(format!("{error}; going by an array limit of {USUAL_ARRAY_LIMIT}"));
                (USUAL_ARRAY_LIMIT, Ledger::default())
            }
            cluster => cluster?,
        };
        // The queue is asked first, so that a task that ends meanwhile is not taken for one that failed.
        job.survey(&sequence)?;
        if let Some(busy) =
            ledger.arrays.first().filter(|_| job.options.overwrite || !job.has_own_manifest(&sequence))
        {
            return Err(ExportError::Slurm(format!(
                "job {} is still rendering into {}; cancel it first",
                busy.id,
                sequence.folder().display()
            )));
        }
        let left: Vec<u32> = job.missing().filter(|&frame| !ledger.covers(frame)).collect();
        let chunk = self.chunk.max((left.len() as u64).div_ceil(limit));
        if chunk > self.chunk {
            notes.push(format!(
                "the cluster's arrays have at most {limit} tasks, so each gets {chunk} frames"
            ));
        }
        let span = |frames: &[u32]| FrameRange {
            first: frames[0],
            last: frames[frames.len() - 1],
            step: job.frames.step,
        };
        let (tasks, [done, missing]) = (left.chunks(chunk as usize).map(span).collect(), job.tally());
        Ok(Plan {
            farm: self,
            tally: [done, missing - left.len() as u64, left.len() as u64],
            job,
            sequence,
            folder,
            ledger,
            tasks,
            notes,
        })
    }

    /// Where new jobs may go. They follow those that are still queued, since they have to wait for them.
    fn clusters<'a>(&'a self, ledger: &'a Ledger) -> Option<&'a str> {
        if ledger.is_empty() { self.sbatch_options.clusters.as_deref() } else { ledger.cluster.as_deref() }
    }

    /// The lowest of those of the clusters.
    fn array_limit(&self, ledger: &Ledger) -> Result<u64, ExportError> {
        match self.clusters(ledger).filter(|&names| names != "all") {
            Some(names) => names
                .split(',')
                .try_fold(u64::MAX, |least, name| Ok(least.min(slurm::array_limit(Some(name))?))),
            None => slurm::array_limit(None),
        }
    }
}

impl Plan<'_> {
    /// Whether there is nothing to submit: the frames are all done or on their way, and so is any movie.
    pub fn is_idle(&self) -> bool {
        let encoded = || match self.job.target {
            Target::Movie(movie) => Receipt::covers(
                &self.sequence,
                self.job.asked,
                self.job.rate(),
                &movie.path,
                self.job.encoding,
            ),
            _ => true,
        };
        self.tasks.is_empty() && (self.ledger.last.is_some() || self.tally[1] == 0 && encoded())
    }

    /// A shell script that does what [`Self::submit`] would ask of Slurm.
    pub fn print(&self) -> Result<Vec<u8>, ExportError> {
        let (mut text, mut arrays) = (Vec::new(), self.earlier_arrays());
        if !self.tasks.is_empty() {
            text.extend(self.array()?.printed());
            arrays.push("ARRAY_ID".to_owned());
        }
        text.extend(self.last(&arrays)?.printed());
        Ok(text)
    }

    /// Gives the ids of the array, if there is one, and of the last job.
    pub fn submit(&mut self) -> Result<(Option<JobId>, JobId), ExportError> {
        self.job.prepare()?;
        std::fs::create_dir_all(&self.folder).map_err(WriteError::of(&self.folder))?;
        write_atomically(&self.project_file(), |out| {
            out.write_all(project::write(&self.job.project).as_bytes())
        })?;
        Receipt::withdraw(&self.sequence);
        let mut array = None;
        if !self.tasks.is_empty() {
            let (id, cluster) = slurm::submit(&self.array()?)?;
            self.note_cluster(cluster);
            self.ledger.add_array(*array.insert(id), &self.tasks);
            self.ledger.write(&self.folder)?;
        }
        let (last, cluster) = slurm::submit(&self.last(&self.earlier_arrays())?)?;
        self.note_cluster(cluster);
        // The earlier last job does not wait for the new array, and would find frames missing.
        let earlier = self.ledger.last.replace(last);
        self.ledger.write(&self.folder)?;
        if let Some(earlier) = earlier {
            slurm::cancel(earlier, self.ledger.cluster.as_deref())?;
        }
        Ok((array, last))
    }

    /// `answered` is the cluster that sbatch has named for a job.
    fn note_cluster(&mut self, answered: Option<String>) {
        self.ledger.cluster = answered.or(self.farm.clusters(&self.ledger).map(str::to_owned));
    }

    fn project_file(&self) -> PathBuf {
        self.folder.join("project.yaml")
    }

    fn earlier_arrays(&self) -> Vec<String> {
        self.ledger.arrays.iter().map(|array| array.id.to_string()).collect()
    }

    /// The user's options come between those that they may override and those that they may not.
    fn script(&self, name: &str, fixed: Option<String>) -> Result<Script, ExportError> {
        let mut options: Vec<OsString> = vec![format!("--job-name=flamereel-{name}").into()];
        options.extend(self.farm.threads.map(|threads| format!("--cpus-per-task={threads}").into()));
        options.extend(self.farm.sbatch_options.others.iter().cloned());
        let clusters = self.farm.clusters(&self.ledger).map(|names| format!("--clusters={names}"));
        options.extend(clusters.into_iter().chain(fixed).map(OsString::from));
        Script::new(&self.folder, name, options)
    }

    fn array(&self) -> Result<Script, ExportError> {
        let throttle = self.farm.sbatch_options.throttle.map(|most| format!("%{most}")).unwrap_or_default();
        let mut script =
            self.script("render", Some(format!("--array=0-{}{throttle}", self.tasks.len() - 1)))?;
        let (settings, size) = (self.job.settings, self.job.size());
        let mut words: Vec<OsString> = vec![
            "render".into(),
            self.project_file().into(),
            "-o".into(),
            self.sequence.pattern.clone().into(),
        ];
        let flags = [
            Some(format!("--size={size}")),
            (settings.fit != Fit::default()).then(|| format!("--fit={}", settings.fit.name())),
            self.job.jpeg_quality().map(|quality| format!("--file-quality={quality}")),
            settings.quality.map(|quality| format!("--quality={quality}")),
            settings.denoise.map(|on| if on { "--denoise" } else { "--no-denoise" }.to_owned()),
            Some(format!("--seed={}", settings.seed)),
            Some(format!("--depth={}", self.job.depth.name())),
            settings.transparent.then(|| "--transparent".to_owned()),
            Some(format!("--backend={}", self.farm.backend.name())),
            self.farm.gpu.as_ref().map(|name| format!("--gpu={name}")),
            self.farm.threads.map(|threads| format!("--threads={threads}")),
            self.farm.memory.map(|bytes| format!("--memory={bytes}")),
        ];
        words.extend(flags.into_iter().flatten().map(OsString::from));
        script.run_for_each(words, &self.tasks);
        Ok(script)
    }

    /// It runs however the arrays end, so that its log says which frames are missing.
    fn last(&self, arrays: &[String]) -> Result<Script, ExportError> {
        let wait = (!arrays.is_empty()).then(|| format!("--dependency=afterany:{}", arrays.join(":")));
        let mut script = self.script("finish", wait)?;
        let mut words: Vec<OsString> = vec![
            "encode".into(),
            self.sequence.pattern.clone().into(),
            format!("--frames={}", self.job.asked).into(),
        ];
        match self.job.target {
            Target::Movie(movie) => {
                words.extend(["-o".into(), movie.path.clone().into()]);
                words.extend(encoding_flags(self.job.encoding).into_iter().map(OsString::from));
                if movie.container == Container::Y4m {
                    words.push(format!("--depth={}", self.job.depth.name()).into());
                }
            }
            _ => words.push("--check".into()),
        }
        words.extend(self.farm.memory.map(|bytes| format!("--memory={bytes}").into()));
        script.run(words);
        Ok(script)
    }
}
