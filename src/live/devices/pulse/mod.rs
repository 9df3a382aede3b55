//! Audio through PulseAudio's protocol, which PipeWire speaks too. The server converts rates and channels.

mod connection;

use std::ffi::CStr;
use std::time::{Duration, Instant, SystemTime};

use pulseaudio::protocol::stream::{BufferAttr, StreamFlags};
use pulseaudio::protocol::{
    ChannelMap, Command, CreatePlaybackStreamReply, CreateRecordStreamReply, LatencyParams, PlaybackLatency,
    PlaybackStreamParams, Prop, Props, RecordStreamParams, SampleFormat, SampleSpec, SourceInfo,
    SourceInfoList,
};

use self::connection::{Connection, Packet};
use super::host::{AudioHost, AudioStream, Fill, Hear, Outcome, has_part, missing};
use crate::formats::audio::sample::{Sample, stereo};
use crate::sort::StableSort;

const RATE: u32 = 48_000;
const FORMAT: SampleSpec = SampleSpec { format: SampleFormat::Float32Le, channels: 2, sample_rate: RATE };
const SAMPLE_BYTES: usize = size_of::<Sample>();
const BYTES_PER_MILLISECOND: u32 = RATE / 1000 * SAMPLE_BYTES as u32;
/// How far ahead it plays. That is allowed for, so it only delays a jump or a change of speed.
const BUFFER: u32 = 80 * BYTES_PER_MILLISECOND;
/// How much passes at a time, either way.
const FRAGMENT: u32 = 10 * BYTES_PER_MILLISECOND;

pub(super) struct Pulse;

impl AudioHost for Pulse {
    fn microphones(&self) -> Outcome<Vec<String>> {
        let sources: SourceInfoList = Connection::open()?.ask(&Command::GetSourceInfoList)?;
        Ok(sources.iter().map(describe).collect())
    }

    fn play(&self, fill: Fill) -> Outcome<Box<dyn AudioStream>> {
        let mut connection = Connection::open()?;
        let params = PlaybackStreamParams {
            sample_spec: FORMAT,
            channel_map: ChannelMap::stereo(),
            // With no pre-buffering the stream does not wait after an underrun, so it stays in step.
            buffer_attr: BufferAttr {
                target_length: BUFFER,
                minimum_request_length: FRAGMENT,
                pre_buffering: 0,
                ..BufferAttr::default()
            },
            flags: StreamFlags { adjust_latency: true, ..StreamFlags::default() },
            props: titled(c"Soundtrack"),
            ..PlaybackStreamParams::default()
        };
        let reply: CreatePlaybackStreamReply = connection.ask(&Command::CreatePlaybackStream(params))?;
        Ok(Box::new(Output {
            connection,
            channel: reply.channel,
            name: reply.sink_name.unwrap_or_default().to_string_lossy().into_owned(),
            requested: reply.requested_bytes as usize,
            asked_at: None,
            fill,
        }))
    }

    fn record(&self, name: &str, hear: Hear) -> Outcome<Box<dyn AudioStream>> {
        let mut connection = Connection::open()?;
        let mut sources: SourceInfoList = connection.ask(&Command::GetSourceInfoList)?;
        // A card's microphone comes before the monitor of its output, whose name is much the same.
        sources.stable_sort_by_key(|source| source.monitor_of_sink_index.is_some());
        let is_named = |source: &&SourceInfo| {
            has_part(&describe(source), name) || has_part(&source.name.to_string_lossy(), name)
        };
        let named = sources.iter().find(is_named).ok_or_else(|| missing(name))?;
        let params = RecordStreamParams {
            sample_spec: FORMAT,
            channel_map: ChannelMap::stereo(),
            source_index: (!name.is_empty()).then_some(named.index),
            buffer_attr: BufferAttr { fragment_size: FRAGMENT, ..BufferAttr::default() },
            // When one that was asked for is unplugged, the server must not put another in its place.
            flags: StreamFlags { adjust_latency: true, no_move: !name.is_empty(), ..StreamFlags::default() },
            props: titled(c"Microphone"),
            ..RecordStreamParams::default()
        };
        let reply: CreateRecordStreamReply = connection.ask(&Command::CreateRecordStream(params))?;
        let name = describe(sources.iter().find(|source| source.index == reply.sink_index).unwrap_or(named));
        Ok(Box::new(Input { connection, name, bytes: Vec::new(), hear }))
    }
}

fn describe(source: &SourceInfo) -> String {
    source.description.as_ref().unwrap_or(&source.name).to_string_lossy().into_owned()
}

fn titled(title: &CStr) -> Props {
    let mut props = Props::new();
    props.set(Prop::MediaName, title);
    props
}

/// Each time that the server wants audio, it is first asked when that will be heard.
struct Output {
    connection: Connection,
    channel: u32,
    name: String,
    /// The bytes that the server wants.
    requested: usize,
    /// When it was asked, while the answer is awaited.
    asked_at: Option<Instant>,
    fill: Fill,
}

impl AudioStream for Output {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn serve(&mut self) -> Outcome<()> {
        if self.requested >= SAMPLE_BYTES && self.asked_at.is_none() {
            self.asked_at = Some(Instant::now());
            let params = LatencyParams { channel: self.channel, now: SystemTime::now() };
            self.connection.send(&Command::GetPlaybackLatency(params))?;
        }
        match self.connection.receive()? {
            Some(Packet::Request(bytes)) => self.requested += bytes as usize,
            Some(Packet::Reply(reply)) if let Some(asked_at) = self.asked_at.take() => {
                let heard_at = next_heard_at(&self.connection.parse(reply)?, asked_at);
                let mut samples = vec![[0.0; 2]; (self.requested / SAMPLE_BYTES).min(RATE as usize / 4)];
                (self.fill)(&mut samples, RATE, heard_at);
                let bytes = Vec::from_iter(samples.as_flattened().iter().flat_map(|side| side.to_le_bytes()));
                self.requested -= bytes.len();
                self.connection.send_audio(self.channel, &bytes)?;
            }
            _ => {}
        }
        Ok(())
    }
}

/// When the next sample that is written will be heard. After an underrun, that is in the past.
fn next_heard_at(latency: &PlaybackLatency, asked_at: Instant) -> Instant {
    let delay = latency.remote_time.duration_since(latency.local_time).unwrap_or_default();
    let measured_at = asked_at + delay.min(asked_at.elapsed());
    let queued =
        (latency.write_offset as f64 - latency.read_offset as f64) / f64::from(BYTES_PER_MILLISECOND);
    let seconds = 1e-6 * latency.sink_usec as f64 + 1e-3 * queued;
    let span = Duration::from_secs_f64(seconds.abs().min(3600.0));
    if seconds < 0.0 { measured_at.checked_sub(span).unwrap_or(measured_at) } else { measured_at + span }
}

struct Input {
    connection: Connection,
    name: String,
    /// Those that have come and are not yet a whole sample.
    bytes: Vec<u8>,
    hear: Hear,
}

impl AudioStream for Input {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn serve(&mut self) -> Outcome<()> {
        if let Some(Packet::Audio(bytes)) = self.connection.receive()? {
            self.bytes.extend(bytes);
            let (whole, rest) = self.bytes.as_chunks::<SAMPLE_BYTES>();
            let sample = |bytes: &[u8; SAMPLE_BYTES]| {
                stereo(&[0, 1].map(|side| f32::from_le_bytes(bytes.as_chunks().0[side])))
            };
            (self.hear)(&Vec::from_iter(whole.iter().map(sample)), RATE);
            self.bytes = rest.to_vec();
        }
        Ok(())
    }
}
