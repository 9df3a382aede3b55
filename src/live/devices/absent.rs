//! Stands in for `drivers.rs` in a build without ALSA.

use std::sync::Arc;
use std::time::Instant;

use super::Connection;
use crate::formats::audio::Sample;

#[derive(Debug, thiserror::Error)]
#[error(
    "this build has no sound devices or MIDI. Install ALSA's headers (libasound2-dev and pkg-config on Debian), and \
     build again with `--features devices`"
)]
pub(crate) struct NoDevices;

pub(crate) fn list() -> Result<Vec<String>, NoDevices> {
    Err(NoDevices)
}

pub(super) fn play(_: impl FnMut(&mut [Sample], u32, Instant)) -> Result<Connection, NoDevices> {
    Err(NoDevices)
}

pub(super) fn record<T>(_: &str, _: impl FnOnce(u32) -> T) -> Result<(Connection, String), NoDevices> {
    Err(NoDevices)
}

pub(super) fn connect(_: &str, _: Arc<impl Fn(&[u8])>) -> Result<Vec<(Connection, String)>, NoDevices> {
    Err(NoDevices)
}
