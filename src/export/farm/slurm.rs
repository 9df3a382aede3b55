//! Slurm's commands, which are run without a shell.

use std::io::Write;
use std::process::{Command, Stdio};

use super::script::Script;
use crate::export::error::ExportError;

pub(crate) type JobId = u64;

/// One of the clusters that share a database, by name. `None` is the one that this machine belongs to.
pub(super) type Cluster<'a> = Option<&'a str>;

/// A command that speaks to a cluster.
fn command(program: &str, cluster: Cluster) -> Command {
    let mut command = Command::new(program);
    command.args(cluster.map(|name| format!("--clusters={name}")));
    command
}

/// Slurm's own default.
pub(super) const USUAL_ARRAY_LIMIT: u64 = 1001;

/// Gives what the command prints.
fn run(command: &mut Command, input: &[u8]) -> Result<String, ExportError> {
    let name = command.get_program().to_string_lossy().into_owned();
    let started = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let output = started.and_then(|mut child| {
        // A command that stops reading says why when it ends.
        let _ = child.stdin.take().map(|mut stdin| stdin.write_all(input));
        child.wait_with_output()
    });
    let output = output.map_err(|error| ExportError::Slurm(format!("cannot run Slurm's {name}: {error}")))?;
    if !output.status.success() {
        let said = [output.stderr, output.stdout].concat();
        return Err(ExportError::Slurm(format!("{name} failed: {}", String::from_utf8_lossy(&said).trim())));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// The most tasks that an array may have.
pub(super) fn array_limit(cluster: Cluster) -> Result<u64, ExportError> {
    let config = run(command("scontrol", cluster).args(["show", "config"]), b"")?;
    let settings = config.lines().flat_map(|line| line.split(',')).filter_map(|part| part.rsplit_once('='));
    let limits = settings.filter(|(name, _)| {
        ["MaxArraySize", "max_array_tasks"].iter().any(|wanted| name.trim().ends_with(wanted))
    });
    match limits.filter_map(|(_, number)| number.trim().parse().ok()).min().unwrap_or(USUAL_ARRAY_LIMIT) {
        0 => Err(ExportError::Slurm("this cluster has job arrays turned off".to_owned())),
        limit => Ok(limit),
    }
}

/// The user's jobs that have not ended, each with its place in its array if it has one.
pub(super) fn queue(cluster: Cluster) -> Result<Vec<(JobId, Option<usize>)>, ExportError> {
    let options =
        ["--me", "--noheader", "--array", "--states=PENDING,CONFIGURING,RUNNING,SUSPENDED", "--format=%F %K"];
    let job = |line: &str| {
        line.trim().split_once(' ').and_then(|(id, task)| Some((id.parse().ok()?, task.parse().ok())))
    };
    Ok(run(command("squeue", cluster).args(options), b"")?.lines().filter_map(job).collect())
}

/// Gives the job's id, and its cluster if one was asked for.
pub(super) fn submit(script: &Script) -> Result<(JobId, Option<String>), ExportError> {
    let answer = run(Command::new("sbatch").args(&script.options), &script.text)?;
    let job = |line: &str| {
        let mut parts = line.trim().split(';');
        Some((parts.next()?.parse().ok()?, parts.next().map(str::to_owned)))
    };
    // A site may print a greeting first.
    let found = answer.lines().rev().find_map(job);
    found.ok_or_else(|| ExportError::Slurm(format!("sbatch gave no job id: {}", answer.trim())))
}

pub(super) fn cancel(job: JobId, cluster: Cluster) -> Result<(), ExportError> {
    run(command("scancel", cluster).arg(job.to_string()), b"").map(drop)
}
