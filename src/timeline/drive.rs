//! Applies tracks, then a performer's values, and then modulators, to a morphed genome.

use std::f64::consts::LN_2;

use super::key::Key;
use super::modulator::{Oscillator, Wave};
use super::project::Timeline;
use super::segment::{Pose, Tie};
use super::track::TrackCurve;
use crate::scene::{Param, Scale, Side, Term, Xform, XformId, XformParam};

/// The time that tracks follow, and the time that modulators do.
#[derive(Clone, Copy)]
pub(super) struct Clock {
    pub keys: f64,
    pub waves: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Inputs<'a> {
    pub clock: Clock,
    /// The level of the sound that the modulator at an index follows.
    pub heard: &'a dyn Fn(usize) -> f64,
}

/// A value that a performer gives a parameter.
#[derive(Clone, Debug)]
pub(crate) struct Held {
    pub param: Param,
    pub value: f64,
    /// How far it has taken over, from 0 to 1.
    pub grip: f64,
}

enum Source {
    Track(TrackCurve),
    Held { value: f64, grip: f64 },
    Oscillator(Oscillator),
    Sound { modulator: usize, amount: f64 },
}

struct Driver {
    param: Param,
    source: Source,
}

impl Driver {
    /// For a weight that a morph has faded to `share` of itself.
    fn drive_share(&self, value: f64, share: f64, inputs: Inputs) -> f64 {
        share * self.drive(value / share.max(1e-100), inputs)
    }

    fn drive(&self, value: f64, inputs: Inputs) -> f64 {
        let (limits, scale) = self.param.nature();
        let height = match self.source {
            Source::Track(ref curve) => return curve.at(inputs.clock.keys),
            Source::Held { value: held, grip } => {
                let [from, to] = [value, held].map(|value| scale.straighten(limits.clamp(value)));
                return scale.restore((1.0 - grip) * from + grip * to);
            }
            Source::Oscillator(ref oscillator) => oscillator.at(inputs.clock.waves),
            Source::Sound { modulator, amount } => amount * (inputs.heard)(modulator),
        };
        limits.clamp(if scale == Scale::Geometric { value * (LN_2 * height).exp() } else { value + height })
    }
}

pub(super) struct Drivers {
    tracks: Vec<Driver>,
    modulators: Vec<Driver>,
}

impl Drivers {
    pub fn new(timeline: &Timeline) -> Self {
        let tracks = timeline.tracks.iter().map(|track| Driver {
            param: track.param.clone(),
            source: Source::Track(TrackCurve::new(track, timeline)),
        });
        let mut modulators = Vec::new();
        for (index, modulator) in timeline.modulators.iter().enumerate() {
            let source = |oscillator| match modulator.wave {
                Wave::Sound => Source::Sound { modulator: index, amount: modulator.amount },
                _ => Source::Oscillator(oscillator),
            };
            let drivers = modulator.oscillators(timeline).into_iter();
            modulators
                .extend(drivers.map(|(param, oscillator)| Driver { param, source: source(oscillator) }));
        }
        Self { tracks: tracks.collect(), modulators }
    }

    pub fn apply(&self, Pose { genome, ties, layers }: &mut Pose, held: &[Held], inputs: Inputs) {
        let driver = |&Held { ref param, value, grip }| Driver {
            param: param.clone(),
            source: Source::Held { value, grip },
        };
        let held: Vec<Driver> = held.iter().map(driver).collect();
        let list: Vec<&Driver> = self.tracks.iter().chain(&held).chain(&self.modulators).collect();
        let mut ids: Vec<&XformId> = Vec::new();
        for driver in &list {
            if let Param::Xform(id, _) = &driver.param
                && !ids.contains(&id)
            {
                ids.push(id);
            }
            if !matches!(driver.param, Param::Xform(..))
                && let Some(value) = driver.param.get(genome)
            {
                let share = match driver.param {
                    Param::Layer(index, field) if field.path == "weight" => {
                        layers.get(index).copied().unwrap_or(1.0)
                    }
                    _ => 1.0,
                };
                driver.param.set(genome, driver.drive_share(value, share, inputs));
            }
        }
        let targets = &ties[..genome.xforms().len()];
        for (xform, tie) in genome.all_xforms_mut().zip(ties.iter()) {
            // An xform that is turning into another is driven as each, and the changes are shared out.
            let mut free = None;
            for id in ids.iter().filter(|id| tie.influence(id) > 0.0) {
                let free = free.get_or_insert_with(|| xform.clone());
                add_change(
                    xform,
                    free,
                    &Self::driven(&list, free, id, tie, targets, inputs),
                    tie.influence(id),
                );
            }
        }
    }

    /// `xform` as the drivers of `id` would have it.
    fn driven(
        list: &[&Driver],
        xform: &Xform,
        id: &XformId,
        tie: &Tie,
        targets: &[Tie],
        inputs: Inputs,
    ) -> Xform {
        let drivers = list.iter().filter_map(|driver| match &driver.param {
            Param::Xform(own, param) if own == id => Some((driver, param)),
            _ => None,
        });
        let mut driven = xform.clone();
        // An affine is taken apart only once, so that a scale that passes through zero spoils no other part.
        let mut parts = [None; Side::ALL.len()];
        for (driver, param) in drivers.clone() {
            if let XformParam::Part(side, field) = param {
                let parts = parts[*side as usize].get_or_insert_with(|| side.of(xform).parts());
                *(field.slot)(parts) = driver.drive((field.get)(parts), inputs);
                *side.of_mut(&mut driven) = parts.compose();
            }
        }
        for (driver, param) in drivers {
            match param {
                XformParam::Part(..) => {}
                XformParam::Field(field) if field.path == "weight" => {
                    driven.weight = driver.drive_share(driven.weight, tie.share, inputs);
                }
                XformParam::Xaos(to) => {
                    for (position, target) in targets.iter().enumerate() {
                        let value = driven.xaos_to(position);
                        driven.set_xaos_to(
                            position,
                            value + target.influence(to) * (driver.drive(value, inputs) - value),
                        );
                    }
                }
                _ => param.update(&mut driven, |value| driver.drive(value, inputs)),
            }
        }
        driven
    }
}

/// Gives each key the variations that are driven in its xforms, faded out and with the parameters of the
/// nearest key that has them. Otherwise a driven variation's parameters would jump at a key that lacks it.
pub(super) fn add_driven_variations(timeline: &mut Timeline) {
    let tracked = timeline.tracks.iter().map(|track| &track.param);
    for param in tracked.chain(timeline.modulators.iter().map(|modulator| &modulator.param)) {
        let Param::Xform(id, XformParam::Term(variation, _)) = param else { continue };
        let model = |key: &Key| Some((key.time, key.genome.xform(id)?.term(variation)?.clone()));
        let models: Vec<(f64, Term)> = timeline.keys.iter().filter_map(model).collect();
        for Key { time, genome, .. } in &mut timeline.keys {
            let nearest = models.iter().min_by(|a, b| (a.0 - *time).abs().total_cmp(&(b.0 - *time).abs()));
            let term = nearest.map_or_else(|| Term::new(variation, 0.0), |(_, term)| term.clone().absent());
            let lacking =
                genome.all_xforms_mut().filter(|xform| xform.id == *id && xform.term(variation).is_none());
            lacking.for_each(|xform| xform.terms.push(term.clone()));
        }
    }
}

/// Adds `share` of the difference from `free` to `driven` to `xform`.
fn add_change(xform: &mut Xform, free: &Xform, driven: &Xform, share: f64) {
    if share == 1.0 {
        *xform = driven.clone();
        return;
    }
    for field in Xform::FIELDS {
        field.set(xform, (field.get)(xform) + share * ((field.get)(driven) - (field.get)(free)));
    }
    for side in Side::ALL {
        (0..6).for_each(|index| {
            side.of_mut(xform).0[index] += share * (side.of(driven).0[index] - side.of(free).0[index])
        });
    }
    for term in &driven.terms {
        let (old, own) = (free.term(&term.variation), xform.term_mut(&term.variation));
        own.weight += share * (term.weight - old.map_or(0.0, |old| old.weight));
        for (index, param) in own.params.iter_mut().enumerate() {
            *param = old
                .map_or(term.params[index], |old| *param + share * (term.params[index] - old.params[index]));
        }
    }
    for next in 0..driven.xaos.len().max(free.xaos.len()) {
        xform.set_xaos_to(
            next,
            (xform.xaos_to(next) + share * (driven.xaos_to(next) - free.xaos_to(next))).max(0.0),
        );
    }
}
