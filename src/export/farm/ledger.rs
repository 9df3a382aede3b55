//! The jobs that have been submitted for a sequence, so that a second run does not submit their frames again.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::slurm::{self, JobId};
use crate::export::error::ExportError;
use crate::formats::{JsonFile, WriteError};
use crate::output::FrameRange;

const FILE: &str = "jobs.json";

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Ledger {
    pub arrays: Vec<Array>,
    /// The job that checks and encodes.
    pub last: Option<JobId>,
    /// Where the jobs are, unless it is the usual cluster. They wait for each other, so they are all on one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cluster: Option<String>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Array {
    pub id: JobId,
    tasks: BTreeMap<usize, FrameRange>,
}

impl JsonFile for Ledger {
    const FORMAT: u32 = 1;
}

impl Ledger {
    /// The ledger in `folder`, without what has ended.
    pub fn still_queued(folder: &Path) -> Result<Self, ExportError> {
        let path = folder.join(FILE);
        let Some(mut ledger) = Self::read_from(&path).map_err(|error| ExportError::read(&path, error))?
        else {
            return Ok(Self::default());
        };
        let queue = slurm::queue(ledger.cluster.as_deref())?;
        for Array { id, tasks } in &mut ledger.arrays {
            tasks.retain(|&task, _| queue.contains(&(*id, Some(task))));
        }
        ledger.arrays.retain(|array| !array.tasks.is_empty());
        ledger.last.take_if(|last| queue.iter().all(|(id, _)| id != last));
        Ok(ledger)
    }

    pub fn is_empty(&self) -> bool {
        self.arrays.is_empty() && self.last.is_none()
    }

    pub fn covers(&self, frame: u32) -> bool {
        self.arrays.iter().flat_map(|array| array.tasks.values()).any(|frames| frames.contains(frame))
    }

    pub fn add_array(&mut self, id: JobId, tasks: &[FrameRange]) {
        self.arrays.push(Array { id, tasks: tasks.iter().copied().enumerate().collect() });
    }

    pub fn write(&self, folder: &Path) -> Result<(), WriteError> {
        self.write_to(&folder.join(FILE))
    }
}
