//! Changes to keys, wherever the playhead is.

use super::{EditError, Made};
use crate::scene::Param;
use crate::timeline::editing::{self, KeyRef, Lane};
use crate::timeline::{Beats, Ease, Handle, LooseKeys, Project};

/// A simplified track stays within this share of its height.
const TOLERANCE: f64 = 0.015;

#[derive(Clone)]
pub(crate) enum KeyEdit {
    /// With no value, the key leaves the curve as it is there.
    Add {
        lane: Lane,
        time: f64,
        value: Option<f64>,
    },
    /// By so many frames, and on some tracks by so much of their value.
    Move {
        keys: Vec<KeyRef>,
        shift: f64,
        lifts: Vec<(Param, f64)>,
    },
    /// From the time that stays, onto a grid.
    Stretch {
        keys: Vec<KeyRef>,
        fixed: f64,
        factor: f64,
        grid: Beats,
    },
    /// By so many frames from where they now are.
    Shift(Vec<KeyRef>, f64),
    /// The last becomes the first.
    Reverse(Vec<KeyRef>),
    /// With the first of them at a time.
    Paste(LooseKeys, f64),
    Delete(Vec<KeyRef>),
    Simplify(Vec<KeyRef>),
    Ease(Vec<KeyRef>, Ease),
    /// Of the key with an index, the one that arrives and the one that leaves. Their segments become Bézier ones.
    Handles(Param, usize, [Option<Handle>; 2]),
}

impl KeyEdit {
    pub(super) fn label(&self) -> &'static str {
        match self {
            Self::Add { .. } => "Add a key",
            Self::Move { .. } | Self::Shift(..) => "Move keys",
            Self::Stretch { .. } => "Stretch keys",
            Self::Reverse(_) => "Reverse keys",
            Self::Paste(..) => "Paste keys",
            Self::Delete(_) => "Delete keys",
            Self::Simplify(_) => "Simplify keys",
            Self::Ease(..) => "Set the easing",
            Self::Handles(..) => "Move a handle",
        }
    }

    pub(super) fn is_drag(&self) -> bool {
        matches!(self, Self::Move { .. } | Self::Stretch { .. })
    }

    pub(super) fn apply(self, project: &mut Project) -> Result<Made, EditError> {
        match self {
            Self::Add { lane: Lane::Genome, time, .. } => {
                editing::edit_genome(&mut project.timeline, time, true, |_| ())
            }
            Self::Add { lane: Lane::Track(param), time, value } => {
                if let Some(value) = value.or(project.curve(&param).map(|curve| curve(time))) {
                    project.set_track_value(&param, time, value);
                }
            }
            Self::Move { keys, shift, lifts } => {
                for (lane, times) in editing::by_lane(&keys) {
                    if let Some((param, lift)) =
                        lifts.iter().find(|(param, _)| matches!(lane, Lane::Track(own) if own == param))
                    {
                        project.edit_track_keys(param, &times, |key| {
                            key.value = param.nature().0.clamp(key.value + lift)
                        });
                    }
                }
                return project
                    .retime_keys(&keys, |time| time + shift)
                    .map(Made::Keys)
                    .ok_or(EditError::InTheWay);
            }
            Self::Stretch { keys, fixed, factor, grid } => {
                let snap = |time: f64| grid.time_of(grid.beat_at(time).round());
                return project
                    .stretch_keys(&keys, fixed, factor, snap)
                    .map(Made::Keys)
                    .ok_or(EditError::InTheWay);
            }
            Self::Shift(keys, shift) => return Self::Move { keys, shift, lifts: Vec::new() }.apply(project),
            Self::Reverse(keys) => {
                let [first, last] = editing::extent(&keys).unwrap_or_default();
                return project
                    .retime_keys(&keys, |time| first + last - time)
                    .map(Made::Keys)
                    .ok_or(EditError::InTheWay);
            }
            Self::Paste(mut keys, time) => {
                let [first, _] = keys.extent().unwrap_or_default();
                keys.retime(|old| old - first + time);
                return Ok(Made::Keys(keys.paste(project)?));
            }
            Self::Delete(keys) => drop(LooseKeys::cut(project, &keys)),
            Self::Simplify(keys) => {
                for (lane, times) in editing::by_lane(&keys) {
                    if let Lane::Track(param) = lane {
                        project.simplify(param, &times, TOLERANCE);
                    }
                }
            }
            Self::Ease(keys, ease) => project.set_ease(&keys, ease),
            Self::Handles(param, index, handles) => {
                let keys = project.keys_of(&Lane::Track(param.clone()));
                for (end, handle) in handles.into_iter().enumerate().filter(|(_, handle)| handle.is_some()) {
                    let Some((own, first)) = keys.get(index).zip(keys.get((index + end).wrapping_sub(1)))
                    else {
                        continue;
                    };
                    project.edit_track_keys(&param, &[own.0], |key| key.handles[end] = handle);
                    project.edit_track_keys(&param, &[first.0], |key| key.ease = Ease::Bezier);
                }
            }
        }
        Ok(Made::Nothing)
    }
}
