//! How an export tells of its progress, and is stopped.

use crate::render::Stopped;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum ExportStage {
    #[default]
    Rendering,
    /// Encoding a sample of the frames, to see what fits a size limit.
    Fitting,
    Encoding,
    /// Working on a few frames, for an estimate.
    Probing,
}

pub(crate) trait Watch: Sync {
    fn begin(&self, stage: ExportStage, frames: u64);

    /// A further share of a frame is done. There may be two in hand.
    fn advance(&self, share: f64) -> Result<(), Stopped>;

    /// So many frames of this stage are done.
    fn finished(&self, frames: u64);
}
