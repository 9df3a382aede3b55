//! Which frames to export.

use std::fmt;
use std::str::FromStr;

/// `first`, `first + step` and so on, up to and including `last`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) struct FrameRange {
    pub first: u32,
    pub last: u32,
    pub step: u32,
}

impl FrameRange {
    pub fn iter(self) -> impl Iterator<Item = u32> + Clone {
        (self.first..=self.last).step_by(self.step as usize)
    }

    pub fn contains(self, frame: u32) -> bool {
        (self.first..=self.last).contains(&frame) && (frame - self.first).is_multiple_of(self.step)
    }

    pub fn count(self) -> u64 {
        u64::from((self.last - self.first) / self.step) + 1
    }
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum RangeError {
    #[error("the range ends before it starts")]
    Backward,
    #[error("expected N, A-B or A-B:STEP, in whole frames from 0")]
    Malformed,
}

impl FromStr for FrameRange {
    type Err = RangeError;

    fn from_str(text: &str) -> Result<Self, RangeError> {
        let (range, step) = text.split_once(':').unwrap_or((text, "1"));
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        match [first, last, step].map(|number| number.trim().parse()) {
            [Ok(first), Ok(last), _] if last < first => Err(RangeError::Backward),
            [Ok(first), Ok(last), Ok(step @ 1..)] => Ok(Self { first, last, step }),
            _ => Err(RangeError::Malformed),
        }
    }
}

impl fmt::Display for FrameRange {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}-{}", self.first, self.last)?;
        if self.step > 1 { write!(out, ":{}", self.step) } else { Ok(()) }
    }
}
