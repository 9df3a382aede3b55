//! Fits frames to a GIF's clock, which counts hundredths of a second.

use crate::export::range::FrameRange;
use crate::timeline::FrameRate;

/// Browsers slow anything faster than this to a crawl.
const MAX_FPS: u64 = 50;
const LEAST_DELAY: u64 = 100 / MAX_FPS;

/// One frame in so many is kept.
fn stride(rate: FrameRate) -> u64 {
    rate.frames.div_ceil(MAX_FPS * rate.seconds)
}

/// Rounding the times, not the delays, keeps the whole length right.
fn centiseconds(frames: u64, rate: FrameRate) -> u64 {
    ((200 * u128::from(frames) * u128::from(rate.seconds) / u128::from(rate.frames)).div_ceil(2)) as u64
}

pub(crate) fn warnings(rate: FrameRate) -> Vec<String> {
    let mut warnings = Vec::new();
    if let stride @ 2.. = stride(rate) {
        warnings.push(format!(
            "a GIF plays at most {MAX_FPS} frames a second, so it keeps one in {stride} and drops the rest"
        ));
    }
    if centiseconds(1, rate) > u16::MAX.into() {
        warnings.push("a GIF shows a frame for at most 655 seconds, so this one plays faster".to_owned());
    }
    warnings
}

/// Of `frames`, which pass at `rate`. A last frame that would be too short leaves its time to the one before.
pub(crate) fn frames_kept(frames: FrameRange, rate: FrameRate) -> FrameRange {
    let stride = stride(rate);
    let mut last = (frames.count() - 1) / stride * stride;
    if centiseconds(frames.count(), rate) - centiseconds(last, rate) < LEAST_DELAY {
        last = last.saturating_sub(stride);
    }
    FrameRange {
        first: frames.first,
        last: frames.first + last as u32 * frames.step,
        step: frames.step * stride as u32,
    }
}

/// One for each frame that is kept.
pub(super) fn delays(frames: FrameRange, rate: FrameRate) -> impl Iterator<Item = u16> {
    let (kept, stride) = (frames_kept(frames, rate).count(), stride(rate));
    let start =
        move |index: u64| centiseconds(if index == kept { frames.count() } else { index * stride }, rate);
    (0..kept).map(move |index| (start(index + 1) - start(index)).clamp(LEAST_DELAY, u16::MAX.into()) as u16)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_length_is_right_to_a_hundredth_and_no_delay_is_under_two() {
        for fps in
            [0.5, 12.0, 23.976, 24.0, 25.0, 29.97, 30.0, 48.0, 50.0, 50.5, 59.94, 60.0, 100.0, 120.0, 144.0]
        {
            for count in 3..400 {
                let (frames, rate) = (FrameRange { first: 7, last: 6 + count, step: 1 }, FrameRate::of(fps));
                let delays: Vec<u16> = delays(frames, rate).collect();
                let length = delays.iter().copied().map(f64::from).sum::<f64>() / 100.0;
                assert!(
                    (length - f64::from(count) / rate.fps()).abs() < 0.00501
                        && delays.iter().all(|&delay| delay >= 2),
                    "{count} at {fps}"
                );
                assert_eq!(delays.len() == count as usize, fps <= 50.0);
            }
        }
    }
}
