use std::f64::consts::TAU;

use rand::Rng;

use super::*;
use crate::testing::{Random, for_seeds};

const RATE: f64 = 16_000.0;

/// The steps to a beat, and a bar of the kick, the snare and the hi-hat.
const PATTERNS: [(u32, [&str; 3]); 8] = [
    (4, ["x...x...x...x...", "....x.......x...", "..x...x...x...x."]),
    (4, ["x.......x.x.....", "....x.......x...", "x.x.x.x.x.x.x.x."]),
    (4, ["x.........x.....", "....x.......x...", "xxxxxxxxxxxxxxxx"]),
    (4, ["x.x.......xx....", "....x..x.x..x..x", "x.x.x.x.x.x.x.x."]),
    (4, ["x...x...x...x...", "...x..x....x..x.", "................"]),
    (3, ["x.....x.....", "...x.....x..", "x.xx.xx.xx.x"]),
    (2, ["x.....", "..x.x.", "x.x.x."]),
    (1, ["....", "xxxx", "...."]),
];

/// Played a little unevenly, over a held note.
fn drums(pattern: usize, tempo: f64, first: f64, random: &mut Random) -> Analysis {
    let ((steps, voices), seconds) = (PATTERNS[pattern], 16.0);
    let mut samples: Vec<f64> =
        (0..(seconds * RATE) as u32).map(|at| 0.03 * (TAU * 220.0 * f64::from(at) / RATE).sin()).collect();
    for (voice, bar) in voices.iter().enumerate() {
        for (step, _) in bar.chars().cycle().enumerate().take(400).filter(|(_, hit)| *hit == 'x') {
            let start =
                first + step as f64 * 60.0 / tempo / f64::from(steps) + random.random_range(-0.004..0.004);
            let (force, mut last) = (random.random_range(0.7..1.0), 0.0);
            for (age, sample) in samples.iter_mut().skip((start * RATE) as usize).take(3000).enumerate() {
                let (time, noise) = (age as f64 / RATE, random.random_range(-1.0..1.0));
                *sample += force
                    * match voice {
                        0 => 0.6 * (TAU * 65.0 * time).sin() * (-25.0 * time).exp(),
                        1 => 0.3 * (noise + (TAU * 190.0 * time).sin()) * (-35.0 * time).exp(),
                        _ => 0.1 * (noise - std::mem::replace(&mut last, noise)) * (-90.0 * time).exp(),
                    };
            }
        }
    }
    analysis(samples)
}

fn analysis(samples: Vec<f64>) -> Analysis {
    let (mut levels, seconds) = (Vec::new(), samples.len() as f64 / RATE);
    Analyser::new(RATE as u32).hear(samples.into_iter().map(|sample| [sample as f32; 2]), &mut levels);
    Analysis::new(levels, seconds, 0)
}

#[test]
fn the_tempo_of_drums_is_found_or_its_double_or_half_with_the_first_beat() {
    for_seeds(6, |random| {
        for pattern in 0..PATTERNS.len() {
            let (tempo, first) = (random.random_range(70.0..180.0), random.random_range(0.01..1.0));
            let found = drums(pattern, tempo, first, random).beat().unwrap();
            let about = format!("pattern {pattern} at {tempo} from {first}: {found:?}");
            assert!(
                [0.5, 1.0, 2.0].iter().any(|factor| (found.tempo / tempo / factor - 1.0).abs() < 0.002),
                "{about}"
            );
            let beats = (found.first - first) * tempo / 60.0;
            assert!((beats - beats.round()).abs() * 60.0 / tempo < 0.017, "{about}");
        }
    });
}

#[test]
fn noise_and_a_held_note_have_no_beat() {
    for_seeds(2, |random| {
        assert_eq!(analysis((0..200_000).map(|_| random.random_range(-0.3..0.3)).collect()).beat(), None);
    });
    assert_eq!(analysis((0..200_000).map(|at| (0.1 * f64::from(at)).sin()).collect()).beat(), None);
}

#[test]
fn rough_taps_choose_the_tempo_and_the_sound_makes_it_exact() {
    for_seeds(4, |random| {
        let sound = drums(0, 160.0, 0.2, random);
        let taps: Vec<f64> =
            (4..10).map(|tap| 0.2 + 0.75 * f64::from(tap) + random.random_range(-0.04..0.06)).collect();
        let found = sound.beat_near(Beat::of_taps(&taps).unwrap(), taps[5]);
        assert!(found.tempo == 80.0 && (found.first - 0.2).abs() < 0.017, "{found:?}");
    });
}
