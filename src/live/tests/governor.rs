//! The governor, on simulated machines.

use std::time::Duration;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::live::governor::Governor;
use crate::render::FrameCost;
use crate::scene::Size;

#[test]
fn the_governor_fills_the_frame_and_does_not_hunt_on_any_machine() {
    let (window, period) = (Size { width: 1920, height: 1080 }, 1.0 / 30.0);
    for seed in 0..50 {
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let [sample, pixel] = [(); 2].map(|()| 10.0_f64.powf(random.random_range(-9.5..-7.3)));
        let (mut governor, mut frames) = (Governor::new(period, window, 6e5), Vec::new());
        for frame in 0..900 {
            let (size, samples) = governor.plan(window);
            let playing = sample * samples as f64 * random.random_range(0.9..1.1);
            let seconds = playing + 0.002 + pixel * size.pixels() as f64 * random.random_range(0.9..1.1);
            governor.learn(
                FrameCost { samples, playing: Duration::from_secs_f64(playing) },
                seconds,
                window,
                frame < 10,
            );
            frames.push((size, samples as f64, seconds));
        }
        for pair in frames[600..].windows(2) {
            let ((size, samples, seconds), next) = (pair[0], pair[1]);
            assert!(
                size == next.0
                    && (next.1 / samples - 1.0).abs() < 0.1
                    && (0.65..1.0).contains(&(seconds / period)),
                "{seed}: {pair:?}"
            );
        }
    }
}

#[test]
fn a_machine_that_is_too_slow_keeps_a_least_size_and_samples_for_it() {
    for ([width, height], least) in
        [([3840, 2160], 480), ([1920, 1080], 480), ([1280, 720], 538), ([320, 180], 320)]
    {
        let window = Size { width, height };
        let mut governor = Governor::new(1.0 / 30.0, window, 6e5);
        for frame in 0..300 {
            let (size, samples) = governor.plan(window);
            let playing = Duration::from_nanos(40 * samples);
            let seconds = playing.as_secs_f64() + 1e-6 * size.pixels() as f64;
            governor.learn(FrameCost { samples, playing }, seconds, window, frame < 10);
        }
        let (size, samples) = governor.plan(window);
        assert!(size.width == least && samples > size.pixels() as u64, "{window}: {size}, {samples}");
        let small = Size { width: 200, height: 100 };
        assert_eq!(governor.plan(small).0, small);
    }
}
