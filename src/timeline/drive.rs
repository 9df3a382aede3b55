//! Applies tracks, and then modulators, to a morphed genome.

use std::f64::consts::LN_2;

use super::key::Key;
use super::modulator::Oscillator;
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

enum Source {
    Track(TrackCurve),
    Oscillator(Oscillator),
}

struct Driver {
    param: Param,
    source: Source,
}

impl Driver {
    /// For a weight that a morph has faded to `share` of itself.
    fn drive_share(&self, value: f64, share: f64, clock: Clock) -> f64 {
        share * self.drive(value / share.max(1e-100), clock)
    }

    fn drive(&self, value: f64, clock: Clock) -> f64 {
        let (limits, scale) = self.param.nature();
        match &self.source {
            Source::Track(curve) => curve.at(clock.keys),
            Source::Oscillator(oscillator) if scale == Scale::Geometric => {
                limits.clamp(value * (LN_2 * oscillator.at(clock.waves)).exp())
            }
            Source::Oscillator(oscillator) => limits.clamp(value + oscillator.at(clock.waves)),
        }
    }
}

pub(super) struct Drivers {
    list: Vec<Driver>,
    /// The xforms that they name.
    ids: Vec<XformId>,
}

impl Drivers {
    pub fn new(timeline: &Timeline) -> Self {
        let tracks = timeline.tracks.iter().map(|track| Driver {
            param: track.param.clone(),
            source: Source::Track(TrackCurve::new(track, timeline)),
        });
        let oscillators = timeline.modulators.iter().flat_map(|modulator| modulator.oscillators(timeline));
        let oscillators =
            oscillators.map(|(param, oscillator)| Driver { param, source: Source::Oscillator(oscillator) });
        let list: Vec<Driver> = tracks.chain(oscillators).collect();
        let mut ids = Vec::new();
        for driver in &list {
            if let Param::Xform(id, _) = &driver.param
                && !ids.contains(id)
            {
                ids.push(id.clone());
            }
        }
        Self { list, ids }
    }

    pub fn apply(&self, Pose { genome, ties, layers }: &mut Pose, clock: Clock) {
        for driver in &self.list {
            if let Param::Genome(_) | Param::Layer(..) = driver.param
                && let Some(value) = driver.param.get(genome)
            {
                let share = match driver.param {
                    Param::Layer(index, field) if field.path == "weight" => {
                        layers.get(index).copied().unwrap_or(1.0)
                    }
                    _ => 1.0,
                };
                driver.param.set(genome, driver.drive_share(value, share, clock));
            }
        }
        let targets = &ties[..genome.xforms.len()];
        for (xform, tie) in genome.all_xforms_mut().zip(ties.iter()) {
            // An xform that is turning into another is driven as each, and the changes are shared out.
            let mut free = None;
            for id in self.ids.iter().filter(|id| tie.influence(id) > 0.0) {
                let free = free.get_or_insert_with(|| xform.clone());
                add_change(xform, free, &self.driven(free, id, tie, targets, clock), tie.influence(id));
            }
        }
    }

    /// `xform` as the drivers of `id` would have it.
    fn driven(&self, xform: &Xform, id: &XformId, tie: &Tie, targets: &[Tie], clock: Clock) -> Xform {
        let drivers = self.list.iter().filter_map(|driver| match &driver.param {
            Param::Xform(own, param) if own == id => Some((driver, param)),
            _ => None,
        });
        let mut driven = xform.clone();
        // An affine is taken apart only once, so that a scale that passes through zero spoils no other part.
        let mut parts = [None; Side::ALL.len()];
        for (driver, param) in drivers.clone() {
            if let XformParam::Part(side, field) = param {
                let parts = parts[*side as usize].get_or_insert_with(|| side.of(xform).parts());
                *(field.slot)(parts) = driver.drive((field.get)(parts), clock);
                *side.of_mut(&mut driven) = parts.compose();
            }
        }
        for (driver, param) in drivers {
            match param {
                XformParam::Part(..) => {}
                XformParam::Field(field) if field.path == "weight" => {
                    driven.weight = driver.drive_share(driven.weight, tie.share, clock);
                }
                XformParam::Xaos(to) => {
                    for (position, target) in targets.iter().enumerate() {
                        let value = driven.xaos_to(position);
                        driven.set_xaos_to(
                            position,
                            value + target.influence(to) * (driver.drive(value, clock) - value),
                        );
                    }
                }
                _ => param.update(&mut driven, |value| driver.drive(value, clock)),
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
