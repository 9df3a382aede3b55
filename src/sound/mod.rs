//! Listening to sound: how loud it is in each band, and where its onsets are. It knows nothing of files or devices.

mod analyser;
mod follower;
mod soundtrack;
mod tempo;
#[cfg(test)]
mod tempo_tests;
#[cfg(test)]
mod tests;

pub(crate) use analyser::{Analyser, Feature, Gain, HOP, Levels};
pub(crate) use follower::{Envelope, Follower, Following};
pub(crate) use soundtrack::{Analysis, Soundtrack};
pub(crate) use tempo::Beat;
