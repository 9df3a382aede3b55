//! A length of waiting, as people write it.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct TimeSpan(pub Duration);

#[derive(Debug, thiserror::Error)]
#[error("expected a time such as 90s, 10m or 1h30m")]
pub(crate) struct NotATimeSpan;

impl TimeSpan {
    /// The seconds in one of a unit, such as `min`.
    pub fn seconds_in(unit: &str) -> Option<f64> {
        match unit.to_lowercase().as_str() {
            "s" | "sec" | "second" | "seconds" => Some(1.0),
            "m" | "min" | "minute" | "minutes" => Some(60.0),
            "h" | "hour" | "hours" => Some(3600.0),
            "d" | "day" | "days" => Some(86_400.0),
            _ => None,
        }
    }
}

/// Each number has a unit, since a bare one could mean seconds or minutes.
impl FromStr for TimeSpan {
    type Err = NotATimeSpan;

    fn from_str(text: &str) -> Result<Self, NotATimeSpan> {
        let (mut rest, mut seconds) = (text.trim(), 0.0);
        while !rest.is_empty() {
            let (number, after) = rest.split_at(rest.find(char::is_alphabetic).ok_or(NotATimeSpan)?);
            let (unit, after) =
                after.split_at(after.find(|c: char| !c.is_alphabetic()).unwrap_or(after.len()));
            let each = Self::seconds_in(unit).ok_or(NotATimeSpan)?;
            seconds +=
                each * number.trim().parse().ok().filter(|&count: &f64| count >= 0.0).ok_or(NotATimeSpan)?;
            rest = after;
        }
        Duration::try_from_secs_f64(seconds).ok().filter(|span| !span.is_zero()).map(Self).ok_or(NotATimeSpan)
    }
}

/// In its two largest units.
impl fmt::Display for TimeSpan {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let seconds = self.0.as_secs_f64();
        let (large, name, small, small_name) = match seconds {
            ..9.95 => return write!(out, "{seconds:.1} s"),
            ..99.5 => return write!(out, "{seconds:.0} s"),
            ..3599.5 => (60.0, "min", 1.0, "s"),
            ..172_800.0 => (3600.0, "h", 60.0, "min"),
            _ => (86_400.0, "days", 3600.0, "h"),
        };
        let rounded = (seconds / small).round() * small;
        write!(out, "{} {name}", (rounded / large).floor())?;
        if rounded % large == 0.0 { Ok(()) } else { write!(out, " {} {small_name}", rounded % large / small) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_read_with_their_units_and_shown_so_that_they_read_back() {
        let read = |text: &str| text.parse::<TimeSpan>().ok().map(|span| span.0.as_secs_f64());
        assert_eq!(
            ["90s", "10 min", "1h30m", "1.5 Hours"].map(read),
            [90.0, 600.0, 5400.0, 5400.0].map(Some)
        );
        assert_eq!(["10", "", "m", "0s", "1h-5m", "1h30", "3 weeks", "1e99s"].map(read), [None; 8]);
        for (seconds, text) in
            [(2.5, "2.5 s"), (75.0, "75 s"), (125.0, "2 min 5 s"), (7200.0, "2 h"), (183_600.0, "2 days 3 h")]
        {
            assert_eq!(TimeSpan(Duration::from_secs_f64(seconds)).to_string(), text);
            assert_eq!(read(text), Some(seconds));
        }
    }
}
