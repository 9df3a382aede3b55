//! The parameters that a performer holds. They glide, since a controller's values come in steps.

use crate::scene::Param;
use crate::timeline::{Change, Override};

/// The seconds in which 95% of a move is made.
const GLIDE: f64 = 0.12;
pub(super) const MOST_HELD: usize = 256;

#[derive(Debug, thiserror::Error)]
#[error("no more than {MOST_HELD} parameters can be held")]
pub(super) struct TooManyHeld;

#[derive(Clone, Debug)]
pub(super) struct Held {
    pub param: Param,
    pub value: f64,
    /// How far it has taken over, from 0 to 1.
    pub grip: f64,
}

impl From<&Held> for Override {
    fn from(&Held { ref param, value, grip }: &Held) -> Self {
        Self { param: param.clone(), change: Change::Hold { value, grip } }
    }
}

#[derive(Clone)]
struct Gliding {
    held: Held,
    /// `None` once it has let go.
    target: Option<f64>,
    /// The seconds since it was last moved.
    idle: f64,
}

#[derive(Clone, Default)]
pub(super) struct Overrides(Vec<Gliding>);

impl Overrides {
    pub fn set(&mut self, param: Param, value: f64) -> Result<(), TooManyHeld> {
        let (value, is_full) = (param.nature().0.clamp(value), self.0.len() >= MOST_HELD);
        match self.0.iter_mut().find(|gliding| gliding.held.param == param) {
            Some(gliding) => (gliding.target, gliding.idle) = (Some(value), 0.0),
            None if is_full => return Err(TooManyHeld),
            None => self.0.push(Gliding {
                held: Held { param, value, grip: 0.0 },
                target: Some(value),
                idle: 0.0,
            }),
        }
        Ok(())
    }

    /// Of one, or of all.
    pub fn release(&mut self, param: Option<&Param>) {
        let overrides =
            self.0.iter_mut().filter(|gliding| param.is_none_or(|param| *param == gliding.held.param));
        overrides.for_each(|gliding| (gliding.target, gliding.idle) = (None, 0.0));
    }

    /// Of those whose paths pass. The scene that they were held in may have gone.
    pub fn release_paths(&mut self, passes: impl Fn(&str) -> bool) {
        let held = self.0.iter().map(|gliding| gliding.held.param.clone());
        for param in Vec::from_iter(held.filter(|param| passes(&param.to_string()))) {
            self.release(Some(&param));
        }
    }

    pub fn advance(&mut self, seconds: f64) {
        let kept = (-3.0 * seconds / GLIDE).exp();
        self.0.retain_mut(|Gliding { held, target, idle }| {
            *idle += seconds;
            // However far it had to go, it arrives.
            let kept = if *idle > 4.0 * GLIDE { 0.0 } else { kept };
            let glide = |value: &mut f64, to: f64| *value = to + kept * (*value - to);
            glide(&mut held.grip, target.is_some().into());
            if let Some(target) = *target {
                glide(&mut held.value, target);
            }
            target.is_some() || held.grip > 0.0
        });
    }

    /// With whether each is being moved.
    pub fn each(&self) -> impl Iterator<Item = (&Held, bool)> {
        self.0.iter().map(|gliding| (&gliding.held, gliding.idle < 1.0))
    }
}
