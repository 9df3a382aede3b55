//! A modulator that is a formula of time, beat, sound and other parameters.

use std::sync::{Arc, LazyLock};

use crate::formula::{FormulaError, Scalar, Variable};
use crate::scene::{Named, Param};
use crate::sound::{Feature, Follower};

/// What a formula may name, apart from parameters.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Signal {
    Frame,
    Seconds,
    Beat,
    /// From 0 at the start of the timeline to 1 at its end.
    Progress,
    Sound(Feature),
}

static SIGNALS: LazyLock<Vec<(String, Signal)>> = LazyLock::new(|| {
    let clocks = [
        ("frame", Signal::Frame),
        ("time", Signal::Seconds),
        ("beat", Signal::Beat),
        ("progress", Signal::Progress),
    ];
    let sounds = Feature::NAMES.iter().map(|&(name, feature)| (name, Signal::Sound(feature)));
    clocks.into_iter().chain(sounds).map(|(name, signal)| (name.replace('-', "_"), signal)).collect()
});

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FormulaModulator {
    pub param: Param,
    pub formula: Arc<Scalar>,
    /// One for each of the formula's paths.
    pub references: Vec<Param>,
    /// Multiplies the formula, which is then added as a wave's height is.
    pub amount: f64,
    /// How each sound that it names is smoothed. The feature does not count.
    pub follower: Follower,
}

impl FormulaModulator {
    pub fn parse(text: &str) -> Result<Scalar, FormulaError> {
        Scalar::parse(text, &Vec::from_iter(SIGNALS.iter().map(|(name, _)| name.as_str())))
    }

    fn signals(&self) -> impl Iterator<Item = Signal> {
        self.formula.variables.iter().filter_map(|variable| match variable {
            Variable::Named(index) => Some(SIGNALS[*index].1),
            Variable::Path(_) => None,
        })
    }

    pub fn needs_tempo(&self) -> bool {
        self.signals().any(|signal| signal == Signal::Beat)
    }

    pub fn followers(&self) -> impl Iterator<Item = Follower> {
        self.signals().filter_map(|signal| match signal {
            Signal::Sound(feature) => Some(Follower { feature, ..self.follower }),
            _ => None,
        })
    }

    /// Where the formula has no finite value, it moves nothing.
    pub(super) fn height(&self, signal: impl Fn(Signal) -> f64, value: impl Fn(&Param) -> f64) -> f64 {
        let result = self.formula.evaluate(|variable| match variable {
            Variable::Named(index) => signal(SIGNALS[index].1),
            Variable::Path(index) => value(&self.references[index]),
        });
        Some(self.amount * result).filter(|height| height.is_finite()).unwrap_or(0.0)
    }
}
