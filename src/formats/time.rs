//! A time as people write it, in a project, in a script and on the command line alike.

use std::fmt;
use std::str::FromStr;

use crate::output::TimeSpan;
use crate::timeline::Timeline;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Time {
    Frames(f64),
    Seconds(f64),
    Beats(f64),
}

#[derive(Debug, thiserror::Error)]
#[error("expected {}", Time::EXAMPLES)]
pub(crate) struct NotATime;

#[derive(Debug, thiserror::Error)]
#[error("the time is in beats, so the project needs a `tempo`")]
pub(crate) struct NeedsTempo;

impl Time {
    pub const EXAMPLES: &str = "a time such as `90`, `4 beats` or `1.5 s`";

    /// `tempo` is in beats a minute.
    pub fn frames(self, fps: f64, tempo: Option<f64>) -> Result<f64, NeedsTempo> {
        Ok(match self {
            Self::Frames(frames) => frames,
            Self::Seconds(seconds) => Timeline::snapped(seconds * fps),
            Self::Beats(beats) => Timeline::snapped(beats * (60.0 * fps / tempo.ok_or(NeedsTempo)?)),
        })
    }
}

/// A bare number is frames. Seconds take every spelling that a [`TimeSpan`] does.
impl FromStr for Time {
    type Err = NotATime;

    fn from_str(text: &str) -> Result<Self, NotATime> {
        let text = text.trim();
        let (count, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
        let Some(count) = count.trim().parse().ok().filter(|count: &f64| count.is_finite()) else {
            let span = text.parse::<TimeSpan>().map_err(|_| NotATime)?;
            return Ok(Self::Seconds(span.0.as_secs_f64()));
        };
        match unit.to_lowercase().as_str() {
            "" | "frame" | "frames" => Ok(Self::Frames(count)),
            "beat" | "beats" => Ok(Self::Beats(count)),
            unit => TimeSpan::seconds_in(unit).map(|each| Self::Seconds(count * each)).ok_or(NotATime),
        }
    }
}

impl fmt::Display for Time {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Frames(frames) => write!(out, "{frames}"),
            Self::Seconds(seconds) => write!(out, "{seconds} s"),
            Self::Beats(beats) => write!(out, "{beats} beat{}", if *beats == 1.0 { "" } else { "s" }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_gives_its_frames() {
        let frames = |text: &str| text.parse::<Time>().ok()?.frames(30.0, Some(120.0)).ok();
        let read = ["90", "2.5 frames", "3s", "-1.5 s", "0 s", "2 min", "1m30s", "4 beats"].map(frames);
        assert_eq!(read, [90.0, 2.5, 90.0, -45.0, 0.0, 3600.0, 2700.0, 60.0].map(Some));
        assert_eq!(["", "s", "nan", "inf s", "3 bars", "1m30", "1,5 s"].map(frames), [None; 7]);
        assert!(Time::Beats(1.0).frames(30.0, None).is_err());
    }
}
