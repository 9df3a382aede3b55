//! Frame rates as the exact fractions that video needs.

use std::fmt;

use super::project::Project;
use crate::scene::ValueError;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FrameRate {
    pub frames: u64,
    pub seconds: u64,
}

impl FrameRate {
    /// 23.976, 29.97 and their like stand for television's rates: 24000/1001, 30000/1001.
    pub fn of(fps: f64) -> Self {
        let nominal = (fps * 1.001).round();
        if nominal >= 12.0 && (fps - nominal / 1.001).abs() < 0.004 {
            return Self { frames: 1000 * nominal as u64, seconds: 1001 };
        }
        let is_exact = |seconds: &u64| (fps * *seconds as f64).round() / *seconds as f64 == fps;
        let seconds = (1..=1000).find(is_exact).unwrap_or(100_000);
        Self { frames: (fps * seconds as f64).round() as u64, seconds }
    }

    /// Reads `30`, `29.97` or `30000/1001` as frames a second, or says what is wrong with it.
    pub fn parse(text: &str) -> Result<f64, ValueError> {
        let (frames, seconds) = text.split_once('/').unwrap_or((text, "1"));
        match [frames, seconds].map(|number| number.trim().parse::<f64>()) {
            [Ok(frames), Ok(seconds)] => Project::FPS.check(frames / seconds),
            _ => Err(ValueError::FrameRate),
        }
    }

    /// The rate at which every `step`th frame passes.
    pub fn every(self, step: u32) -> Self {
        Self { seconds: self.seconds * u64::from(step), ..self }
    }

    pub fn fps(self) -> f64 {
        self.frames as f64 / self.seconds as f64
    }
}

impl fmt::Display for FrameRate {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}/{}", self.frames, self.seconds)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rates_are_exact() {
        let cases = [
            ("23.976", "24000/1001"),
            ("23.98", "24000/1001"),
            ("30000/1001", "30000/1001"),
            ("59.94", "60000/1001"),
            ("12", "12/1"),
            ("12.5", "25/2"),
            ("100/3", "100/3"),
            ("1", "1/1"),
        ];
        for (text, exact) in cases {
            assert_eq!(FrameRate::of(FrameRate::parse(text).unwrap()).to_string(), exact);
        }
        assert!(["1/0", "0/0", "29,97", "-1"].iter().all(|text| FrameRate::parse(text).is_err()));
    }
}
