//! Finds a steady beat in a sound: its tempo by autocorrelation, and its phase by folding the attacks onto one beat.

use super::analyser::{Feature, HOP, Levels};
use super::soundtrack::Analysis;
use crate::scene::Limits;

/// In beats a minute, the tempos that are tried and the one that is preferred among a tempo's halves and doubles.
const RANGE: Limits = Limits(60.0, 200.0);
const USUAL: f64 = 120.0;
/// The autocorrelation is of no more seconds than this, from the middle of the sound.
const EXCERPT: f64 = 90.0;
/// A sound has no beat if it is less like itself a few beats later than this.
const LEAST_SCORE: f64 = 0.12;
/// In beats, where a rhythm repeats, in double and in triple time.
const REPEATS: [[f64; 4]; 2] = [[1.0, 2.0, 4.0, 8.0], [1.0, 3.0, 6.0, 12.0]];
/// In seconds, how far an attack may be from its place and still count.
const SLACK: f64 = 0.02;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Beat {
    /// Beats a minute.
    pub tempo: f64,
    /// The second of the sound at which the first falls.
    pub first: f64,
}

/// A moment at which the sound swells.
struct Attack {
    second: f64,
    /// In all bands alike, and as a drum on the beat does: loudly, and in the bass.
    strength: f64,
    accent: f64,
}

impl Analysis {
    /// `None` if it has no steady one.
    pub fn beat(&self) -> Option<Beat> {
        let attacks = self.attacks();
        let tempo = sharpest_tempo(&attacks, rough_tempo(&attacks, self.seconds)?, 0.015, self.seconds);
        Some(beat_at(&attacks, tempo, None))
    }

    /// The beat of the sound that is nearest to one that was tapped, or that one itself if the sound has none there.
    pub fn beat_near(&self, tapped: Beat, last_tap: f64) -> Beat {
        let attacks = self.attacks();
        if rough_tempo(&attacks, self.seconds).is_none() {
            return tapped;
        }
        beat_at(&attacks, sharpest_tempo(&attacks, tapped.tempo, 0.06, self.seconds), Some(last_tap))
    }

    fn attacks(&self) -> Vec<Attack> {
        let at =
            |hop: usize, back: usize| hop.checked_sub(back).map_or(Levels::default(), |hop| self.levels[hop]);
        let rise = |hop: usize, feature: usize, scale: fn(f32) -> f32| {
            let before = (3..=5).map(|back| at(hop, back)[feature]).fold(0.0, f32::max);
            f64::from((scale(self.levels[hop][feature]) - scale(before)).max(0.0))
        };
        let bands = Feature::Bass as usize..=Feature::Treble as usize;
        let strengths: Vec<f64> = (0..self.levels.len())
            .map(|hop| bands.clone().map(|band| rise(hop, band, |level| (1.0 + 8.0 * level).ln())).sum())
            .collect();
        let around = |hop: usize| hop.saturating_sub(6)..(hop + 7).min(strengths.len());
        let is_peak = |&hop: &usize| {
            strengths[hop] > 0.1
                && around(hop).all(|other| (strengths[other], hop) <= (strengths[hop], other))
        };
        let attack = |hop: usize| {
            let most = |feature: Feature| {
                around(hop).map(|hop| rise(hop, feature as usize, |level| level)).fold(0.0, f64::max)
            };
            Attack {
                second: hop as f64 * HOP,
                strength: strengths[hop],
                accent: most(Feature::Loudness) + most(Feature::Bass) + most(Feature::Mid),
            }
        };
        (0..strengths.len()).filter(is_peak).map(attack).collect()
    }
}

impl Beat {
    /// The straight line through the seconds of two or more taps.
    pub fn of_taps(taps: &[f64]) -> Option<Self> {
        let (count, middle) = (taps.len() as f64, (taps.len() as f64 - 1.0) / 2.0);
        let offsets = || (0..taps.len()).map(|index| index as f64 - middle);
        let period = offsets().zip(taps).map(|(offset, tap)| offset * tap).sum::<f64>()
            / offsets().map(|offset| offset * offset).sum::<f64>();
        let first = (taps.iter().sum::<f64>() / count - middle * period).rem_euclid(period);
        (0.1..=3.0).contains(&period).then(|| Self { tempo: (600.0 / period).round() / 10.0, first })
    }
}

/// Within about a hundredth.
fn rough_tempo(attacks: &[Attack], seconds: f64) -> Option<f64> {
    let span = seconds.min(EXCERPT);
    let excerpt: Vec<&Attack> =
        attacks.iter().filter(|attack| (attack.second - seconds / 2.0).abs() <= span / 2.0).collect();
    let weight = |attack: &Attack| attack.strength * (0.5 + attack.accent);
    let longest = (12.0 * 60.0 / RANGE.0).min(0.7 * span);
    let mut lags = vec![0.0; (longest / HOP) as usize + 2];
    for (index, one) in excerpt.iter().enumerate() {
        for other in excerpt[index + 1..].iter().take_while(|other| other.second - one.second < longest) {
            lags[((other.second - one.second) / HOP).round() as usize] += weight(one) * weight(other);
        }
    }
    // Attacks at random times would give this much at any lag.
    let [sum, energy] =
        [1, 2].map(|power| excerpt.iter().map(|attack| weight(attack).powi(power)).sum::<f64>());
    let chance = sum * sum * 2.0 * SLACK / span;
    let likeness = |lag: f64| (gather(&lags, lag, false) / (1.0 - lag / span) - chance) / energy;
    let score = |tempo: f64| {
        let mean = |repeats: &[f64; 4]| {
            let lags: Vec<f64> =
                repeats.iter().map(|beats| beats * 60.0 / tempo).filter(|&lag| lag < longest).collect();
            lags.iter().map(|&lag| likeness(lag)).sum::<f64>() / lags.len().max(2) as f64
        };
        mean(&REPEATS[0]).max(0.9 * mean(&REPEATS[1]))
    };
    let preference = |tempo: f64| (-0.5 * ((tempo / USUAL).log2() / 1.3).powi(2)).exp();
    let tempos = (0..).map(|step| RANGE.0 * 1.001_f64.powi(step)).take_while(|&tempo| tempo <= RANGE.1);
    let best =
        tempos.map(|tempo| (tempo, score(tempo) * preference(tempo))).max_by(|a, b| a.1.total_cmp(&b.1))?;
    (excerpt.len() >= 4 && best.1 > LEAST_SCORE).then_some(best.0)
}

/// The sum of the hops within twice [`SLACK`] of a second, the nearer for more.
fn gather(hops: &[f64], second: f64, wraps: bool) -> f64 {
    let (middle, reach) = (second / HOP, 2.0 * SLACK / HOP);
    let part = |hop: i64| {
        let index = if wraps { hop.rem_euclid(hops.len() as i64) } else { hop };
        hops.get(index as usize).map_or(0.0, |value| value * (1.0 - (hop as f64 - middle).abs() / reach))
    };
    ((middle - reach).ceil() as i64..=(middle + reach).floor() as i64).map(part).sum()
}

/// The attacks of all beats laid over one, in about so many steps as it has hops.
fn folded(attacks: &[Attack], tempo: f64, steps: usize, weight: fn(&Attack) -> f64) -> Vec<f64> {
    let mut sums = vec![0.0; steps];
    for attack in attacks {
        sums[(attack.second * tempo / 60.0 * steps as f64).round() as usize % steps] += weight(attack);
    }
    (0..steps).map(|step| gather(&sums, step as f64 * HOP, true)).collect()
}

fn steps_of(tempo: f64) -> usize {
    (60.0 / tempo / HOP).round().max(1.0) as usize
}

/// The tempo within a share of `rough` at which the attacks line up best from end to end. It is a whole number, if that
/// keeps as good time.
fn sharpest_tempo(attacks: &[Attack], rough: f64, share: f64, seconds: f64) -> f64 {
    let sharpness = |tempo: f64| {
        folded(attacks, tempo, steps_of(rough), |attack| attack.strength)
            .iter()
            .map(|sum| sum * sum)
            .sum::<f64>()
    };
    let step = (HOP / seconds).max(share / 1000.0);
    let count = (share / step).ceil() as i32;
    let tempos = (-count..=count).map(|index| rough * (1.0 + f64::from(index) * step));
    let best = tempos
        .map(|tempo| (tempo, sharpness(tempo)))
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .map_or(rough, |best| best.0);
    if (best.round() / best - 1.0).abs() * seconds < SLACK {
        best.round()
    } else {
        (best * 1000.0).round() / 1000.0
    }
}

/// With the phase of the strongest accents, among those that are near to a tap if there is one.
fn beat_at(attacks: &[Attack], tempo: f64, tap: Option<f64>) -> Beat {
    let (period, steps) = (60.0 / tempo, steps_of(tempo));
    let (sums, phase_of) =
        (folded(attacks, tempo, steps, |attack| attack.accent), |step| step as f64 / steps as f64 * period);
    let beats_from = |second: f64, phase: f64| (second - phase) / period;
    let is_on = |second: f64, step: usize, within: f64| {
        let beats = beats_from(second, phase_of(step));
        (beats - beats.round()).abs() < within
    };
    let strongest = attacks.iter().map(|attack| attack.accent).fold(0.0, f64::max);
    let begins =
        attacks.iter().find(|attack| attack.accent > 0.3 * strongest).map_or(0.0, |attack| attack.second);
    let weight = |step: usize| {
        // The tempo may be half the true one, whose beats then lie half way between too.
        let between = if tempo < RANGE.1 / 2.0 { 0.8 * sums[(step + steps / 2) % steps] } else { 0.0 };
        // Most music starts on a beat.
        (sums[step] + between) * if is_on(begins, step, 0.08) { 1.3 } else { 1.0 }
    };
    let steps = (0..steps).filter(|&step| tap.is_none_or(|tap| is_on(tap, step, 0.2)));
    let phase = phase_of(steps.max_by(|&a, &b| weight(a).total_cmp(&weight(b))).unwrap_or(0));
    let first = phase + period * (beats_from(begins, phase) - 0.1).ceil();
    Beat { tempo, first: (first.max(0.0) * 1000.0).round() / 1000.0 }
}
