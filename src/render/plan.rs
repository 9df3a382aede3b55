//! A frame as a list of operations on pictures of linear light, which each back end carries out in its own way.

use std::sync::Arc;

use super::error::{Progress, RenderError};
use super::exposure::Exposure;
use super::row_sums::RowSums;
use super::weights::Weights;
use crate::formula::PixelTapes;
use crate::scene::{Bitmap, Lut, Size};

/// The picture that the operation at this place in the list gives.
pub(super) type PictureId = usize;

pub(super) enum Operation<'a> {
    Expose(Box<Exposure<'a>>),
    Shade(Shade, Operands<PictureId>),
    Resample(Resample, PictureId),
    SumRows(RowSums, PictureId),
}

/// Runs an effect's tapes on every pixel.
pub(super) struct Shade {
    pub size: Size,
    pub tapes: PixelTapes,
    pub uniforms: Vec<f64>,
    /// What it fetches from, if not from its picture.
    pub texture: Option<Texture>,
}

/// One that is missing is transparent.
#[derive(Clone, Copy, Default)]
pub(super) struct Operands<P> {
    pub picture: Option<P>,
    pub other: Option<P>,
}

#[derive(Clone, PartialEq)]
pub(super) enum Texture {
    /// At a size that is no larger than its own.
    Image(Arc<Bitmap>, Size),
    Lut(Arc<Lut>),
}

/// Weighs pixels along their rows, or down their columns.
pub(super) struct Resample {
    pub size: Size,
    pub down: bool,
    pub weights: Weights,
}

/// What a back end does. A picture is a handle, of which the plan keeps no copy past its last use.
pub(super) trait Executor {
    type Picture: Clone;

    fn expose(&mut self, exposure: &Exposure, progress: Progress) -> Result<Self::Picture, RenderError>;

    fn shade(
        &mut self,
        shade: &Shade,
        operands: Operands<Self::Picture>,
    ) -> Result<Self::Picture, RenderError>;

    fn resample(&mut self, resample: &Resample, source: Self::Picture) -> Result<Self::Picture, RenderError>;

    fn sum_rows(&mut self, sums: &RowSums, source: Self::Picture) -> Result<Self::Picture, RenderError>;
}

pub(crate) struct FramePlan<'a> {
    pub size: Size,
    /// Those that the frame needs. The last gives it.
    operations: Vec<(PictureId, Operation<'a>)>,
    /// For each picture, the operation that reads it last.
    last_uses: Vec<PictureId>,
}

impl Operation<'_> {
    pub fn size(&self) -> Size {
        match self {
            Self::Expose(exposure) => exposure.grid.size,
            Self::Shade(Shade { size, .. }, _) | Self::Resample(Resample { size, .. }, _) => *size,
            Self::SumRows(sums, _) => Size { width: sums.period as u32, height: sums.rows.len() as u32 },
        }
    }

    fn operands(&self) -> impl Iterator<Item = PictureId> {
        let operands = match *self {
            Self::Expose(_) => Operands::default(),
            Self::Shade(_, operands) => operands,
            Self::Resample(_, source) | Self::SumRows(_, source) => {
                Operands { picture: Some(source), other: None }
            }
        };
        operands.picture.into_iter().chain(operands.other)
    }
}

impl<'a> FramePlan<'a> {
    /// Leaves out what `frame` does not depend on.
    pub(super) fn of_operations(operations: Vec<Operation<'a>>, frame: PictureId) -> Self {
        let mut last_uses = vec![None; operations.len()];
        last_uses[frame] = Some(usize::MAX);
        for (id, operation) in operations.iter().enumerate().rev() {
            for operand in operation.operands().filter(|_| last_uses[id].is_some()).collect::<Vec<_>>() {
                last_uses[operand].get_or_insert(id);
            }
        }
        Self {
            size: operations[frame].size(),
            operations: operations
                .into_iter()
                .enumerate()
                .filter(|(id, _)| last_uses[*id].is_some())
                .collect(),
            last_uses: last_uses.into_iter().map(Option::unwrap_or_default).collect(),
        }
    }

    pub(super) fn of_exposure(exposure: Exposure<'a>) -> Self {
        Self::of_operations(vec![Operation::Expose(Box::new(exposure))], 0)
    }

    pub(super) fn exposures(&self) -> impl Iterator<Item = &Exposure<'a>> {
        self.operations.iter().filter_map(|(_, operation)| match operation {
            Operation::Expose(exposure) => Some(&**exposure),
            _ => None,
        })
    }

    /// If that is all that it does.
    pub(super) fn only_exposure(&self) -> Option<&Exposure<'a>> {
        self.exposures().next().filter(|_| self.operations.len() == 1)
    }

    /// Of all its scenes.
    pub fn samples(&self) -> u64 {
        self.exposures().map(|exposure| exposure.samples).sum()
    }

    /// Those of the scenes of a live frame.
    pub(super) fn live_keys(&self) -> Vec<u64> {
        self.exposures().filter_map(|exposure| Some(exposure.live?.key)).collect()
    }

    /// The most that its pictures take at once, beside that of an exposure which is being developed.
    pub(super) fn picture_bytes(&self) -> u64 {
        let (mut kept, mut most) = (Vec::<(PictureId, usize)>::new(), 0);
        for (id, operation) in &self.operations {
            let new = if matches!(operation, Operation::Expose(_)) { 0 } else { operation.size().pixels() };
            most = most.max(new + kept.iter().map(|(_, pixels)| pixels).sum::<usize>());
            kept.retain(|(own, _)| self.last_uses[*own] > *id);
            kept.push((*id, operation.size().pixels()));
        }
        (most * size_of::<[f32; 4]>()) as u64
    }

    pub(super) fn run<E: Executor>(
        &self,
        executor: &mut E,
        progress: Progress,
    ) -> Result<E::Picture, RenderError> {
        let mut pictures: Vec<Option<E::Picture>> = vec![None; self.last_uses.len()];
        let samples = self.samples() as f64;
        let mut newest = 0;
        for (id, operation) in &self.operations {
            let get = |operand: PictureId| pictures[operand].clone();
            let operands = match operation {
                Operation::Expose(_) => Operands { picture: None, other: None },
                Operation::Shade(_, own) => {
                    Operands { picture: own.picture.and_then(get), other: own.other.and_then(get) }
                }
                Operation::Resample(_, source) | Operation::SumRows(_, source) => {
                    Operands { picture: get(*source), other: None }
                }
            };
            for operand in operation.operands().filter(|&operand| self.last_uses[operand] == *id) {
                pictures[operand] = None;
            }
            pictures[*id] = Some(match operation {
                Operation::Expose(exposure) => {
                    let part = exposure.samples as f64 / samples;
                    executor.expose(exposure, &|share| progress(share * part))?
                }
                Operation::Shade(shade, _) => executor.shade(shade, operands)?,
                Operation::Resample(resample, _) => {
                    executor.resample(resample, operands.picture.expect("a picture comes before its use"))?
                }
                Operation::SumRows(sums, _) => {
                    executor.sum_rows(sums, operands.picture.expect("a picture comes before its use"))?
                }
            });
            newest = *id;
            progress(if samples == 0.0 { 1.0 / self.operations.len() as f64 } else { 0.0 })?;
        }
        Ok(pictures[newest].take().expect("the last operation gives the frame"))
    }
}
