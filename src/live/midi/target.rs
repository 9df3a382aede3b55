//! What a MIDI control can be bound to.

use std::str::FromStr;
use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::controls::Move;
use crate::formats::suggest;
use crate::formula::Catalog;
use crate::live::command::{Command, CommandError, NAMES};
use crate::scene::{Genome, Limits, Param};

/// What a control is to do.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct MidiTarget {
    /// A parameter's path, or a command's name.
    pub(super) target: String,
    /// The values at the control's two ends, if not the usual ones.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    range: Option<[f64; 2]>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum TargetError {
    #[error("expected a range such as 0.5..2")]
    Range,
    #[error("`{target}` is neither a parameter nor a command{hint}")]
    Unknown { target: String, hint: String },
}

impl FromStr for MidiTarget {
    type Err = TargetError;

    /// `TARGET` or `TARGET=LOW..HIGH`
    fn from_str(text: &str) -> Result<Self, TargetError> {
        let (target, range) =
            text.split_once('=').map_or((text, None), |(target, range)| (target, Some(range)));
        let ends = |range: &str| {
            let (low, high) = range.split_once("..")?;
            let [low, high] = [low, high].map(|end| Limits::ANY.check(end.parse().ok()?).ok());
            Some([low?, high?])
        };
        let range = range.map(|range| ends(range).ok_or(TargetError::Range)).transpose()?;
        // Only a project knows its own variations, effects and clips.
        let names = NAMES.iter().map(|(name, _)| *name).chain(Genome::FIELDS.iter().map(|field| field.path));
        if names.clone().all(|name| name != target)
            && Param::parse(target, &Catalog::default()).is_none()
            && !["xforms.", "effects.", "clips."].iter().any(|group| target.starts_with(group))
        {
            return Err(TargetError::Unknown { target: target.to_owned(), hint: suggest(target, names) });
        }
        Ok(Self { target: target.to_owned(), range })
    }
}

impl MidiTarget {
    /// What a move of its control asks for, if anything.
    pub(super) fn command(
        &self,
        moved: &Move,
        has_14_bits: bool,
        now: Instant,
    ) -> Result<Option<Command>, CommandError> {
        let (Self { target, range }, share) = (self, moved.share(has_14_bits));
        let within = |[low, high]: [f64; 2]| low + share * (high - low);
        let value = match (NAMES.iter().find(|(name, _)| name == target), *range) {
            (None, None) => return Ok(Some(Command::Turn(target.clone(), share))),
            (None, Some(range)) => return Ok(Some(Command::Set(target.clone(), within(range)))),
            (Some(&(_, Some(Limits(low, high)))), range) => within(range.unwrap_or([low, high])),
            (Some(("freeze" | "blackout", None)), _) => moved.is_down.into(),
            (Some((_, None)), _) => moved.is_pressed.into(),
        };
        Command::named(target, Some(value), now)
    }
}
