//! Speakers, microphones and MIDI ports. Each is opened again by itself after it has been lost.
//!
//! On Linux, audio goes through the sound server and MIDI comes from raw devices, so no library is needed. The cargo
//! feature `devices` adds ALSA, through the crates that serve other systems.

#[cfg(any(not(target_os = "linux"), feature = "devices"))]
mod cpal_host;
mod host;
mod microphone;
mod midi_ports;
#[cfg(any(not(target_os = "linux"), feature = "devices"))]
mod midir_host;
mod playback;
#[cfg(target_os = "linux")]
mod pulse;
#[cfg(all(target_os = "linux", not(feature = "devices")))]
mod raw_midi;
mod reconnect;
mod speaker;

use self::host::{AudioHost, MidiHost};
pub(super) use self::microphone::Microphone;
pub(super) use self::midi_ports::MidiPorts;
pub(crate) use self::speaker::Speaker;
use super::LiveError;

/// In the order that they are tried.
const AUDIO_HOSTS: &[&dyn AudioHost] = &[
    #[cfg(target_os = "linux")]
    &pulse::Pulse,
    #[cfg(any(not(target_os = "linux"), feature = "devices"))]
    &cpal_host::Cpal,
];

pub(super) fn midi_host() -> impl MidiHost {
    #[cfg(all(target_os = "linux", not(feature = "devices")))]
    return raw_midi::RawMidi::of_system();
    #[cfg(any(not(target_os = "linux"), feature = "devices"))]
    return midir_host::Midir;
}

/// A line for each microphone and MIDI port, or why some cannot be listed.
pub(crate) fn list() -> Vec<Result<String, LiveError>> {
    let microphones = AUDIO_HOSTS.iter().map(|host| ("microphone", host.microphones()));
    let ports = midi_host().ports().map(|ports| ports.into_iter().map(|port| port.name).collect());
    let lines = microphones.chain([("MIDI", ports)]).flat_map(|(kind, names)| match names {
        Ok(names) => names.iter().map(|name| Ok(format!("{kind} {name}"))).collect(),
        Err(cause) => vec![Err(LiveError(format!("no {kind} device can be listed: {cause}")))],
    });
    lines.collect()
}
