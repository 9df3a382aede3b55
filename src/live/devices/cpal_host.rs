//! The system's audio devices, through cpal.

use std::sync::mpsc;
use std::time::{Duration, Instant};

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{Device, ErrorKind, FromSample, SampleFormat, SizedSample, StreamConfig};

use super::host::{AudioHost, AudioStream, Fill, Hear, Outcome, has_part, missing};
use crate::formats::audio::sample::stereo;

const WAIT: Duration = Duration::from_millis(100);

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

pub(super) struct Cpal;

struct Stream {
    _stream: cpal::Stream,
    name: String,
    failures: mpsc::Receiver<cpal::Error>,
}

impl AudioHost for Cpal {
    fn microphones(&self) -> Outcome<Vec<String>> {
        Ok(cpal::default_host().input_devices()?.map(|device| device.to_string()).collect())
    }

    fn play(&self, fill: Fill) -> Outcome<Box<dyn AudioStream>> {
        let device = cpal::default_host().default_output_device().ok_or("the system has no output")?;
        let config = device.default_output_config()?;
        in_format!(config.sample_format(), open_output(&device, config.into(), fill))
    }

    fn record(&self, name: &str, hear: Hear) -> Outcome<Box<dyn AudioStream>> {
        let host = cpal::default_host();
        let device = if name.is_empty() {
            host.default_input_device()
        } else {
            host.input_devices()?.find(|device| has_part(&device.to_string(), name))
        };
        let device = device.ok_or_else(|| missing(name))?;
        let config = device.default_input_config()?;
        in_format!(config.sample_format(), open_input(&device, config.into(), hear))
    }
}

impl AudioStream for Stream {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn serve(&mut self) -> Outcome<()> {
        self.failures.recv_timeout(WAIT).map_or(Ok(()), |failure| Err(failure.into()))
    }
}

fn open_output<T: SizedSample + FromSample<f32>>(
    device: &Device,
    config: StreamConfig,
    mut fill: Fill,
) -> Outcome<Box<dyn AudioStream>> {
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
    start(device, |on_error| device.build_output_stream(config, callback, on_error, None))
}

fn open_input<T: SizedSample>(
    device: &Device,
    config: StreamConfig,
    mut hear: Hear,
) -> Outcome<Box<dyn AudioStream>>
where
    f32: FromSample<T>,
{
    let channels = usize::from(config.channels).max(1);
    let (mut floats, mut samples) = (Vec::new(), Vec::new());
    let callback = move |heard: &[T], _: &cpal::InputCallbackInfo| {
        floats.clear();
        floats.extend(heard.iter().map(|sample| sample.to_sample::<f32>()));
        samples.clear();
        samples.extend(floats.chunks(channels).map(stereo));
        hear(&samples, config.sample_rate);
    };
    start(device, |on_error| device.build_input_stream(config, callback, on_error, None))
}

/// `build` gets what is to be told of errors.
fn start(
    device: &Device,
    build: impl FnOnce(Box<dyn FnMut(cpal::Error) + Send>) -> Result<cpal::Stream, cpal::Error>,
) -> Outcome<Box<dyn AudioStream>> {
    let (sender, failures) = mpsc::sync_channel(1);
    let stream = build(Box::new(move |error| {
        if !matches!(error.kind(), ErrorKind::Xrun | ErrorKind::DeviceChanged | ErrorKind::RealtimeDenied) {
            let _ = sender.try_send(error);
        }
    }))?;
    stream.play()?;
    Ok(Box::new(Stream { _stream: stream, name: device.to_string(), failures }))
}
