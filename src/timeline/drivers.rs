//! What a timeline's tracks and modulators do to their parameters at a moment.

use std::collections::HashMap;
use std::f64::consts::LN_2;

use super::formula_modulator::{FormulaModulator, Signal};
use super::modulator::{Oscillator, Wave};
use super::scene_timeline::Timeline;
use super::track::TrackCurve;
use crate::scene::{Name, Param, Scale};
use crate::sort::StableSort;
use crate::sound::Follower;

/// The time that tracks follow, and the time that modulators do.
#[derive(Clone, Copy)]
pub(super) struct Clock {
    pub keys: f64,
    pub waves: f64,
}

/// A change to a parameter's value.
#[derive(Clone, Debug)]
pub(crate) struct Override {
    pub param: Param,
    pub change: Change,
}

/// They are applied in this order.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Change {
    /// By a track.
    Set(f64),
    /// By a performer. `grip` is how far it has taken over, from 0 to 1.
    Hold { value: f64, grip: f64 },
    /// By a modulator: in doublings for what moves geometrically.
    Add(f64),
}

impl Override {
    pub(super) fn apply(&self, value: f64) -> f64 {
        let (limits, scale) = self.param.nature();
        match self.change {
            Change::Set(value) => value,
            Change::Hold { value: held, grip } => {
                let [from, to] = [value, held].map(|value| scale.straighten(limits.clamp(value)));
                scale.restore((1.0 - grip) * from + grip * to)
            }
            Change::Add(height) if scale == Scale::Geometric => limits.clamp(value * (LN_2 * height).exp()),
            Change::Add(height) => limits.clamp(value + height),
        }
    }

    /// Puts them in the order of their changes. Among those of one kind, the later still come later.
    pub(super) fn sort(list: &mut [Self]) {
        list.stable_sort_by_key(|own| match own.change {
            Change::Set(_) => 0,
            Change::Hold { .. } => 1,
            Change::Add(_) => 2,
        });
    }

    /// What a sorted list makes of one parameter's value.
    pub(super) fn resolve(list: &[Self], param: &Param, value: f64) -> f64 {
        list.iter().filter(|own| own.param == *param).fold(value, |value, own| own.apply(value))
    }
}

pub(super) type Values<'a> = &'a dyn Fn(&Param) -> Option<f64>;

/// What modulators get from outside their timeline.
#[derive(Clone, Copy)]
pub(super) struct Inputs<'a> {
    pub heard: &'a dyn Fn(Follower) -> f64,
    pub fps: f64,
    pub beat: f64,
    /// The parameters as they are without formulas. With `None`, the formulas are left out.
    pub values: Option<Values<'a>>,
}

impl Inputs<'_> {
    pub const NONE: Inputs<'static> = Inputs { heard: &|_| 0.0, fps: 1.0, beat: 0.0, values: None };
}

enum Source {
    Track(TrackCurve),
    Oscillator(Oscillator),
    Sound { follower: Follower, amount: f64 },
    Formula(FormulaModulator),
}

/// By the clip that their parameters are in, so that a frame pays only for its own clips.
pub(super) struct Drivers {
    own: Vec<(Param, Source)>,
    by_clip: HashMap<Name, Vec<(Param, Source)>>,
}

impl Drivers {
    pub fn new(timeline: &Timeline) -> Self {
        let mut drivers = Self { own: Vec::new(), by_clip: HashMap::new() };
        let mut add = |param: Param, source| match param {
            Param::Clip(name, inner) => drivers.by_clip.entry(name).or_default().push((*inner, source)),
            param => drivers.own.push((param, source)),
        };
        for track in &timeline.tracks {
            add(track.param.clone(), Source::Track(TrackCurve::new(track, timeline)));
        }
        for modulator in &timeline.modulators {
            for (param, oscillator) in modulator.oscillators(timeline) {
                let heard = Source::Sound { follower: modulator.follower, amount: modulator.amount };
                add(
                    param,
                    if modulator.wave == Wave::Sound { heard } else { Source::Oscillator(oscillator) },
                );
            }
        }
        for modulator in &timeline.formulas {
            add(modulator.param.clone(), Source::Formula(modulator.clone()));
        }
        drivers
    }

    /// Counts those of clips among its own, by their whole paths.
    pub fn ungroup(&mut self) {
        for (name, list) in self.by_clip.drain() {
            self.own.extend(
                list.into_iter().map(|(inner, source)| (Param::Clip(name.clone(), inner.into()), source)),
            );
        }
    }

    fn list(&self, clip: Option<&Name>) -> &[(Param, Source)] {
        clip.map_or(&self.own, |name| self.by_clip.get(name).map_or(&[], Vec::as_slice))
    }

    /// Those of a clip as the clip names them, or with `None` those that are in no clip.
    pub fn params(&self, clip: Option<&Name>) -> impl Iterator<Item = &Param> {
        self.list(clip).iter().map(|(param, _)| param)
    }

    /// For the same parameters, sorted.
    pub fn overrides(
        &self,
        clip: Option<&Name>,
        timeline: &Timeline,
        clock: Clock,
        inputs: Inputs,
    ) -> Vec<Override> {
        let frame = timeline.wrapped(clock.keys);
        let change = |source: &Source| {
            Some(match source {
                Source::Track(curve) => Change::Set(curve.at(clock.keys)),
                Source::Oscillator(oscillator) => Change::Add(oscillator.at(clock.waves)),
                Source::Sound { follower, amount } => Change::Add(amount * (inputs.heard)(*follower)),
                Source::Formula(modulator) => {
                    let signal = |signal| match signal {
                        Signal::Frame => frame,
                        Signal::Seconds => frame / inputs.fps,
                        Signal::Beat => inputs.beat,
                        Signal::Progress => frame / f64::from(timeline.length),
                        Signal::Sound(feature) => (inputs.heard)(Follower { feature, ..modulator.follower }),
                    };
                    let values = inputs.values?;
                    Change::Add(modulator.height(signal, |param| values(param).unwrap_or(0.0)))
                }
            })
        };
        let list = self.list(clip).iter();
        list.filter_map(|(param, source)| Some(Override { param: param.clone(), change: change(source)? }))
            .collect()
    }
}
