//! The system's sound and MIDI, through cpal and midir.

use std::error::Error;
use std::sync::Arc;
use std::time::Instant;

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{Device, FromSample, SampleFormat, SizedSample, Stream, StreamConfig};
use midir::{Ignore, MidiInput};

use super::Connection;
use crate::formats::audio::sample::{Sample, stereo};

type Outcome<T> = Result<T, Box<dyn Error>>;

/// Calls a function with the type of a device's samples.
macro_rules! in_format {
    ($format:expr, $function:ident $arguments:tt) => {
        match $format {
            SampleFormat::I16 => $function::<i16> $arguments,
            SampleFormat::U16 => $function::<u16> $arguments,
            SampleFormat::I32 => $function::<i32> $arguments,
            _ => $function::<f32> $arguments,
        }
    };
}

/// A line for each microphone and MIDI port.
pub(crate) fn list() -> Outcome<Vec<String>> {
    let mut lines: Vec<String> =
        cpal::default_host().input_devices()?.map(|device| format!("microphone {device}")).collect();
    if let Ok(input) = MidiInput::new("flamereel") {
        lines.extend(
            input.ports().iter().flat_map(|port| input.port_name(port)).map(|name| format!("MIDI {name}")),
        );
    }
    Ok(lines)
}

/// `fill` gets a buffer, the samples a second, and the moment at which its first will be heard.
pub(super) fn play(fill: impl FnMut(&mut [Sample], u32, Instant) + Send + 'static) -> Outcome<Connection> {
    fn open<T: SizedSample + FromSample<f32>>(
        device: &Device,
        config: StreamConfig,
        mut fill: impl FnMut(&mut [Sample], u32, Instant) + Send + 'static,
    ) -> Outcome<Stream> {
        let (channels, mut samples) = (usize::from(config.channels).max(1), Vec::new());
        let callback = move |out: &mut [T], about: &cpal::OutputCallbackInfo| {
            let delay = about.timestamp().playback.saturating_duration_since(about.timestamp().callback);
            samples.resize(out.len() / channels, [0.0; 2]);
            fill(&mut samples, config.sample_rate, Instant::now() + delay);
            for (out, &[left, right]) in out.chunks_mut(channels).zip(&samples) {
                let sides = if channels == 1 { [(left + right) / 2.0; 2] } else { [left, right] };
                out.iter_mut()
                    .zip(sides.into_iter().chain(std::iter::repeat(0.0)))
                    .for_each(|(out, side)| *out = T::from_sample(side));
            }
        };
        Ok(device.build_output_stream(config, callback, drop, None)?)
    }
    let device = cpal::default_host().default_output_device().ok_or("the system has no output")?;
    let config = device.default_output_config()?;
    let stream = in_format!(config.sample_format(), open(&device, config.into(), fill))?;
    stream.play()?;
    Ok(Box::new(stream))
}

/// `listener` gets the samples a second, and makes what takes the samples. Gives the device's name too.
pub(super) fn record<LiveFrame>(
    name: &str,
    listener: impl FnOnce(u32) -> LiveFrame,
) -> Outcome<(Connection, String)>
where
    LiveFrame: FnMut(&mut dyn Iterator<Item = Sample>) + Send + 'static,
{
    fn open<T: SizedSample>(
        device: &Device,
        config: StreamConfig,
        mut take: impl FnMut(&mut dyn Iterator<Item = Sample>) + Send + 'static,
    ) -> Outcome<Stream>
    where
        f32: FromSample<T>,
    {
        let channels = usize::from(config.channels).max(1);
        let mut floats = Vec::new();
        let callback = move |samples: &[T], _: &cpal::InputCallbackInfo| {
            floats.clear();
            floats.extend(samples.iter().map(|sample| sample.to_sample::<f32>()));
            take(&mut floats.chunks(channels).map(stereo));
        };
        Ok(device.build_input_stream(config, callback, drop, None)?)
    }
    let host = cpal::default_host();
    let device = if name.is_empty() {
        host.default_input_device()
    } else {
        host.input_devices()?.find(|device| has(&device.to_string(), name))
    };
    let device = device.ok_or_else(|| missing(name))?;
    let config = device.default_input_config()?;
    let stream =
        in_format!(config.sample_format(), open(&device, config.into(), listener(config.sample_rate())))?;
    stream.play()?;
    Ok((Box::new(stream), device.to_string()))
}

/// Gives each port that has `name` in its own, with that.
pub(super) fn connect(
    name: &str,
    receive: Arc<impl Fn(&[u8]) + Send + Sync + 'static>,
) -> Outcome<Vec<(Connection, String)>> {
    let mut connections: Vec<(Connection, String)> = Vec::new();
    for port in MidiInput::new("flamereel")?.ports() {
        let (mut input, receive) = (MidiInput::new("flamereel")?, receive.clone());
        input.ignore(Ignore::SysexAndActiveSense);
        let own = input.port_name(&port)?;
        if has(&own, name) {
            let connection = input.connect(&port, "flamereel", move |_, bytes, ()| receive(bytes), ());
            connections.push((Box::new(connection.map_err(|error| format!("{own}: {error}"))?), own));
        }
    }
    if connections.is_empty() { Err(missing(name).into()) } else { Ok(connections) }
}

fn has(name: &str, part: &str) -> bool {
    name.to_lowercase().contains(&part.to_lowercase())
}

fn missing(name: &str) -> String {
    if name.is_empty() {
        "there is none".to_owned()
    } else {
        format!("none is named `{name}`; `flamereel devices` lists them")
    }
}
