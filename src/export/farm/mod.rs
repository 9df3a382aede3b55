//! Hands an export's missing frames to Slurm, as a job array with a last job that checks and encodes them.
//!
//! The tasks run `render --frames` into one sequence, as any other farm manager would.

mod ledger;
mod script;
mod slurm;

use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};

use self::ledger::Ledger;
use self::script::Script;
use self::slurm::{JobId, USUAL_ARRAY_LIMIT};
use super::error::ExportError;
use super::job::Job;
use super::range::FrameRange;
use super::sequence::Sequence;
use super::target::Target;
use crate::formats::{WriteError, project, write_atomically};
use crate::render::Backend;
use crate::scene::Named;

pub(crate) struct Farm {
    /// Frames for each task, unless the cluster's array limit takes more.
    pub chunk: u64,
    pub backend: Backend,
    /// What the user has given. Without them, each machine goes by what it has.
    pub threads: Option<usize>,
    pub memory: Option<u64>,
    pub sbatch_options: Vec<OsString>,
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
        let folder = sequence.companion(".farm");
        let cluster = slurm::array_limit().and_then(|limit| Ok((limit, Ledger::still_queued(&folder)?)));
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
}

impl Plan<'_> {
    /// Whether there is nothing to submit: the frames are all done or on their way, and so is any movie.
    pub fn is_idle(&self) -> bool {
        let modified = |path: &Path| path.metadata().and_then(|about| about.modified()).ok();
        let is_fresh = |movie: &Path| {
            self.job.frames.iter().all(|frame| modified(&self.sequence.file(frame)) <= modified(movie))
        };
        let encoded = || !matches!(self.job.target, Target::Movie(movie) if !is_fresh(&movie.path));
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
            out.write_all(project::write(self.job.project).as_bytes())
        })?;
        let array = (!self.tasks.is_empty()).then(|| slurm::submit(&self.array()?)).transpose()?;
        array.iter().for_each(|&id| self.ledger.add_array(id, &self.tasks));
        self.ledger.write(&self.folder)?;
        let last = slurm::submit(&self.last(&self.earlier_arrays())?)?;
        // The earlier last job does not wait for the new array, and would find frames missing.
        let earlier = self.ledger.last.replace(last);
        self.ledger.write(&self.folder)?;
        earlier.into_iter().try_for_each(slurm::cancel)?;
        Ok((array, last))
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
        options.extend(self.farm.sbatch_options.iter().cloned().chain(fixed.map(OsString::from)));
        Script::new(&self.folder, name, options)
    }

    fn array(&self) -> Result<Script, ExportError> {
        let mut script = self.script("render", Some(format!("--array=0-{}", self.tasks.len() - 1)))?;
        let (settings, size) = (self.job.options.settings, self.job.size());
        let mut words: Vec<OsString> = vec![
            "render".into(),
            self.project_file().into(),
            "-o".into(),
            self.sequence.pattern.clone().into(),
        ];
        let flags = [
            Some(format!("--size={size}")),
            settings.quality.map(|quality| format!("--quality={quality}")),
            Some(format!("--seed={}", settings.seed)),
            Some(format!("--depth={}", self.job.options.depth.name())),
            settings.transparent.then(|| "--transparent".to_owned()),
            Some(format!("--backend={}", self.farm.backend.name())),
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
            Target::Movie(movie) => words.extend(["-o".into(), movie.path.clone().into()]),
            _ => words.push("--check".into()),
        }
        words.extend(self.farm.memory.map(|bytes| format!("--memory={bytes}").into()));
        script.run(words);
        Ok(script)
    }
}
