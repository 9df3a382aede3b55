//! Which frames a file keeps and how long it shows each, by the clock that its format has.

use crate::output::{Container, FrameRange};
use crate::timeline::FrameRate;

/// That of an animated image.
#[derive(Clone, Copy)]
struct Clock {
    ticks_per_second: u64,
    /// In ticks. Browsers stretch any delay of 10 ms or less to 100 ms.
    least_delay: u64,
    longest_delay: u64,
}

impl Clock {
    fn of(container: Container) -> Option<Self> {
        let milliseconds = |longest_delay| Self { ticks_per_second: 1000, least_delay: 11, longest_delay };
        match container {
            Container::Gif => {
                Some(Self { ticks_per_second: 100, least_delay: 2, longest_delay: u16::MAX.into() })
            }
            Container::Webp => Some(milliseconds((1 << 24) - 1)),
            Container::Apng => Some(milliseconds(1000 * u64::from(u16::MAX))),
            Container::Avif => Some(milliseconds(u64::MAX)),
            Container::Mp4 | Container::Mov | Container::Webm | Container::Y4m => None,
        }
    }

    fn most_fps(self) -> u64 {
        self.ticks_per_second / self.least_delay
    }

    /// Rounding the times, not the delays, keeps the whole length right.
    fn ticks(self, frames: u64, rate: FrameRate) -> u64 {
        let doubled = u128::from(2 * self.ticks_per_second * frames) * u128::from(rate.seconds);
        (doubled / u128::from(rate.frames)).div_ceil(2) as u64
    }
}

#[derive(Clone, Copy)]
pub(super) struct Timing {
    frames: FrameRange,
    rate: FrameRate,
    /// One frame in so many is kept.
    stride: u32,
    clock: Option<Clock>,
}

impl Timing {
    /// For `frames`, which pass at `rate`.
    pub fn new(container: Container, frames: FrameRange, rate: FrameRate) -> Self {
        let clock = Clock::of(container);
        let stride = clock.map_or(1, |clock| rate.frames.div_ceil(clock.most_fps() * rate.seconds));
        Self { frames, rate, stride: stride as u32, clock }
    }

    /// With one in so many of the frames that this keeps.
    pub fn thinned(self, factor: u32) -> Self {
        Self { stride: self.stride * factor, ..self }
    }

    pub fn kept_rate(self) -> FrameRate {
        self.rate.every(self.stride)
    }

    pub fn seconds(self) -> f64 {
        self.frames.count() as f64 / self.rate.fps()
    }

    pub fn warnings(self, container: Container) -> Vec<String> {
        let Some(clock) = self.clock else { return Vec::new() };
        let (format, mut warnings) = (container.label(), Vec::new());
        if let stride @ 2.. = self.stride {
            let most = clock.most_fps();
            warnings.push(format!(
                "{format} plays at most {most} frames a second, so it keeps one in {stride} and drops the rest"
            ));
        }
        if clock.ticks(1, self.rate) > clock.longest_delay {
            let most = clock.longest_delay / clock.ticks_per_second;
            warnings
                .push(format!("{format} shows a frame for at most {most} seconds, so this one plays faster"));
        }
        warnings
    }

    /// A last frame that would be too short leaves its time to the one before.
    pub fn kept(self) -> FrameRange {
        let Self { frames, rate, stride, clock } = self;
        let mut last = (frames.count() - 1) as u32 / stride * stride;
        if clock.is_some_and(|clock| {
            clock.ticks(frames.count(), rate) - clock.ticks(last.into(), rate) < clock.least_delay
        }) {
            last = last.saturating_sub(stride);
        }
        FrameRange {
            last: frames.first + last * frames.step,
            step: frames.step.saturating_mul(stride),
            ..frames
        }
    }

    /// One for each frame that is kept: hundredths of a second for a GIF, and otherwise milliseconds. Video has none.
    pub fn delays(self) -> impl Iterator<Item = u64> {
        let kept = self.kept().count();
        self.clock.into_iter().flat_map(move |clock| {
            let start = move |index: u64| {
                clock.ticks(
                    if index == kept { self.frames.count() } else { index * u64::from(self.stride) },
                    self.rate,
                )
            };
            (0..kept).map(move |index| {
                (start(index + 1) - start(index)).clamp(clock.least_delay, clock.longest_delay)
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_length_is_right_to_half_a_tick_and_no_delay_is_too_short_for_a_browser() {
        let rates =
            [0.5, 12.0, 23.976, 24.0, 25.0, 29.97, 30.0, 48.0, 50.0, 50.5, 59.94, 60.0, 100.0, 120.0, 144.0];
        for (container, tick, most) in [(Container::Gif, 0.01, 50.0), (Container::Webp, 0.001, 90.0)] {
            for (fps, count) in rates.into_iter().flat_map(|fps| (3..400).map(move |count| (fps, count))) {
                let (frames, rate) = (FrameRange { first: 7, last: 6 + count, step: 1 }, FrameRate::of(fps));
                let whole = Timing::new(container, frames, rate);
                assert_eq!(whole.delays().count() == count as usize, fps <= most);
                for timing in [whole, whole.thinned(2)] {
                    let delays: Vec<f64> = timing.delays().map(|delay| delay as f64 * tick).collect();
                    let miss = delays.iter().sum::<f64>() - f64::from(count) / rate.fps();
                    assert!(
                        miss.abs() < 0.501 * tick && delays.iter().all(|&delay| delay > 0.0105),
                        "{count} at {fps}"
                    );
                    assert!(
                        timing.kept().iter().all(|frame| whole.kept().contains(frame)),
                        "{count} at {fps}"
                    );
                }
            }
        }
    }
}
