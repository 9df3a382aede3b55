//! `flamereel farm`

use std::ffi::OsString;
use std::io::Write;

use super::export::{Export, advised};
use super::{Failure, counted, say};
use crate::export::Target;
use crate::export::farm::{Farm, SbatchOptions};

const OUTPUT_HELP: &str = "dir/####.png, .jpg, .bmp or .exr for a sequence; x.gif, x.webp, x.apng or x.avif; \
    or x.mp4, x.mov, x.webm or x.y4m";

/// Render on a Slurm cluster. If you run it again, it submits only the frames that are missing
#[derive(clap::Args)]
#[command(mut_arg("output", |output| output.help(OUTPUT_HELP)))]
pub(super) struct Args {
    #[command(flatten)]
    export: Export,
    /// How many frames each task renders
    #[arg(long, value_name = "FRAMES", default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..))]
    chunk: u32,
    /// The most tasks that run at once [default: as many as Slurm allows]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    throttle: Option<u32>,
    /// Print the scripts, and submit nothing
    #[arg(long)]
    dry_run: bool,
    /// Options for sbatch, such as --partition=long
    #[arg(last = true, value_name = "SBATCH_OPTION")]
    sbatch_options: Vec<OsString>,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let Self { export, chunk, throttle, dry_run, sbatch_options } = self;
        let mut sbatch_options =
            SbatchOptions::parse(sbatch_options).map_err(|error| Failure::Usage(error.to_string()))?;
        sbatch_options.throttle = throttle.or(sbatch_options.throttle);
        let mut request = export.request()?;
        if request.target.is_piped() {
            return Err(Failure::Usage("a farm cannot write to standard output; name a file".to_owned()));
        }
        request.target = Target::new(std::path::absolute(request.target.path())?)
            .map_err(|error| Failure::Usage(error.to_string()))?;
        export.device.check()?;
        let farm = Farm {
            chunk: chunk.into(),
            backend: export.device.backend,
            gpu: export.device.gpu.clone(),
            threads: export.device.threads,
            memory: export.memory,
            sbatch_options,
        };
        let job = export.job(&request)?;
        export.warn(&request, &job)?;
        let mut plan = farm.plan(job, dry_run).map_err(advised)?;
        plan.notes.iter().for_each(|note| say(note));
        let [done, queued, left] = plan.tally;
        say(&format!("{} done, {queued} with earlier jobs, {left} to submit", counted(done, "frame")));
        if plan.is_idle() {
            say("there is nothing to submit");
        } else if dry_run {
            std::io::stdout().write_all(&plan.print()?)?;
        } else {
            let (array, last) = plan.submit().map_err(advised)?;
            if let Some(id) = &array {
                say(&format!("job {id} renders them in {}", counted(plan.tasks.len() as u64, "task")))
            }
            say(&format!(
                "job {last} then finishes {}\nthe logs go to {}",
                request.target.path().display(),
                plan.folder.display()
            ));
        }
        Ok(())
    }
}
