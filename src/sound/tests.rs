use std::f64::consts::TAU;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::*;

fn levels(rate: u32, seconds: f64, mut wave: impl FnMut(f64) -> f64) -> Vec<Levels> {
    let (mut analyser, mut levels) = (Analyser::new(rate), Vec::new());
    let samples =
        (0..(seconds * f64::from(rate)) as u32).map(|at| wave(f64::from(at) / f64::from(rate)) as f32);
    analyser.hear(samples.map(|sample| [sample; 2]), &mut levels);
    levels
}

fn onsets(levels: &[Levels]) -> Vec<f64> {
    (0..levels.len())
        .filter(|&hop| levels[hop][Feature::Onset as usize] > 0.0)
        .map(|hop| hop as f64 * HOP)
        .collect()
}

#[test]
fn a_sine_has_its_root_mean_square_in_its_own_band_at_any_rate() {
    let cases = [
        (70.0, Feature::Bass),
        (300.0, Feature::LowMid),
        (1000.0, Feature::Mid),
        (3500.0, Feature::HighMid),
        (9000.0, Feature::Treble),
    ];
    for (rate, (hertz, feature)) in
        [22_050, 44_100, 48_000, 96_000].into_iter().flat_map(|rate| cases.map(|case| (rate, case)))
    {
        let heard = levels(rate, 0.5, |time| 0.5 * (TAU * hertz * time).sin());
        assert_eq!(onsets(&heard), [0.0], "{rate} {hertz}");
        for (index, level) in heard[40][..Feature::Onset as usize].iter().enumerate() {
            let expected = if index == 0 || index == feature as usize { 0.5 / 2.0_f32.sqrt() } else { 0.0 };
            assert!((level - expected).abs() < 0.02, "{rate} {hertz}: {:?}", heard[40]);
        }
    }
}

#[test]
fn drums_are_found_over_a_chord_and_hiss_and_nothing_else_is() {
    for seed in 0..8 {
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let beats: Vec<f64> =
            (1..12).map(|beat| 0.3 * f64::from(beat) + random.random_range(0.0..0.1)).collect();
        let loudness = random.random_range(0.3..1.0);
        let heard = levels(44_100, 4.0, |time| {
            let chord: f64 =
                [220.0, 277.2, 329.6].iter().map(|hertz| 0.08 * (TAU * hertz * time).sin()).sum();
            let noise = random.random_range(-1.0..1.0);
            let drum = beats.iter().rposition(|&beat| beat <= time).map_or(0.0, |index| {
                let age = time - beats[index];
                if index % 2 == 0 {
                    0.6 * (-15.0 * age).exp() * (TAU * 60.0 * age).sin()
                } else {
                    0.3 * (-40.0 * age).exp() * noise
                }
            });
            loudness * (chord + 0.01 * noise + drum)
        });
        let found = &onsets(&heard)[1..];
        let on_time = found.iter().zip(&beats).all(|(found, beat)| (found - beat).abs() < 0.016);
        assert!(found.len() == beats.len() && on_time, "{seed}: {found:?}, not {beats:?}");
    }
}

#[test]
fn a_follower_takes_its_attack_and_its_release() {
    let step = (0..400).map(|hop| [f32::from((100..300).contains(&hop)); _]).collect();
    let follower = Follower { feature: Feature::Mid, attack: 6.0, release: 15.0 };
    let envelope = Envelope::new(&Analysis::new(step, 2.0, 0), follower.start(30.0));
    for (second, level) in [(-1.0, 0.0), (0.49, 0.0), (0.7, 0.95), (1.49, 1.0), (2.0, 0.05), (1e9, 0.0)] {
        assert!((envelope.at(second) - level).abs() < 0.005, "{second}: {}", envelope.at(second));
    }
}
