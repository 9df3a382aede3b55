//! What a performer can ask for.

use std::time::Instant;

use super::pattern::{Pattern, Unclosed};
use crate::formats::suggest;
use crate::scene::{Limits, ValueError};
use crate::timeline::{Project, Timeline};

pub(super) const SPEED: Limits = Limits(-16.0, 16.0);

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Command {
    /// Holds the parameter with this path at a value.
    Set(String, f64),
    /// The same, at a share of its usual range.
    Turn(String, f64),
    /// Lets go of one parameter, or of all.
    Release(Option<String>),
    /// Holds every parameter whose path matches, or with no value lets go of them.
    Matching(Pattern, Option<f64>),
    /// `None` switches it over.
    Freeze(Option<bool>),
    Blackout(Option<bool>),
    /// To a frame of the scene.
    Seek(f64),
    SeekBeat(f64),
    Speed(f64),
    /// Multiplies the speed.
    Faster(f64),
    Tempo(f64),
    /// Back to the usual speed, and to each scene's own tempo.
    AsWritten,
    Tap(Instant),
    /// A beat of a clock falls at this moment.
    Beat(Instant),
    Next,
    Previous,
    /// Counting from 0.
    Scene(usize),
    /// Up or down. It may write a file, so only the keyboard has it.
    Vote(bool),
}

/// Its message goes on from the command's name.
#[derive(Debug, thiserror::Error)]
pub(super) enum CommandError {
    /// With a suggestion, if there is one.
    #[error("is not known{0}")]
    Unknown(String),
    #[error("is too long")]
    TooLong,
    #[error("needs a number")]
    NoNumber,
    #[error("takes a number, not text")]
    Text,
    #[error("takes one number at most")]
    TooManyValues,
    #[error("takes one number, or two for an x and a y")]
    TooManyCoordinates,
    #[error("matches no address")]
    NoMatch,
    #[error(transparent)]
    Pattern(#[from] Unclosed),
    #[error(transparent)]
    Value(#[from] ValueError),
}

/// The names that OSC and MIDI know commands by. Those with a range need a value, and the others are buttons.
pub(super) const NAMES: [(&str, Option<Limits>); 12] = [
    ("play", None),
    ("pause", None),
    ("freeze", None),
    ("blackout", None),
    ("release", None),
    ("tap", None),
    ("next", None),
    ("previous", None),
    ("scene", Some(Limits(1.0, 128.0))),
    ("seek", Some(Limits(0.0, 127.0))),
    ("speed", Some(Limits(0.0, 2.0))),
    ("tempo", Some(Limits(60.0, 187.0))),
];

impl Command {
    /// `Ok(None)` for a button that is let go. `freeze` and `blackout` are on while they have a value other than 0.
    pub fn named(name: &str, value: Option<f64>, now: Instant) -> Result<Option<Self>, CommandError> {
        let within =
            |limits: Limits| Ok::<_, CommandError>(limits.check(value.ok_or(CommandError::NoNumber)?)?);
        let is_on = value.map(|value| value != 0.0);
        let button = match name {
            "freeze" => return Ok(Some(Self::Freeze(is_on))),
            "blackout" => return Ok(Some(Self::Blackout(is_on))),
            "scene" => return Ok(Some(Self::Scene(within(Limits(1.0, 1e9))?.round() as usize - 1))),
            "seek" => return Ok(Some(Self::Seek(within(Timeline::TIME)?))),
            "speed" => return Ok(Some(Self::Speed(within(SPEED)?))),
            "tempo" => return Ok(Some(Self::Tempo(within(Project::TEMPO)?))),
            "play" => Self::Freeze(Some(false)),
            "pause" => Self::Freeze(Some(true)),
            "release" => Self::Release(None),
            "tap" => Self::Tap(now),
            "next" => Self::Next,
            "previous" => Self::Previous,
            _ => {
                return Err(CommandError::Unknown(suggest(
                    name,
                    NAMES.map(|(name, _)| name).into_iter().chain(["param"]),
                )));
            }
        };
        Ok((is_on != Some(false)).then_some(button))
    }

    /// Whether it leaves nothing of an earlier command.
    pub fn outdates(&self, earlier: &Self) -> bool {
        match (self, earlier) {
            (Self::Set(path, _) | Self::Turn(path, _), Self::Set(other, _) | Self::Turn(other, _)) => {
                path == other
            }
            (Self::Matching(pattern, _), Self::Matching(other, _)) => pattern == other,
            (Self::Speed(_), Self::Speed(_))
            | (Self::Tempo(_), Self::Tempo(_))
            | (Self::Seek(_), Self::Seek(_)) => true,
            _ => false,
        }
    }
}
