//! Decodes a sound's packets, and goes on past those that are damaged.

use std::io::ErrorKind;
use std::ops::{ControlFlow, RangeInclusive};

use symphonia::core::codecs::audio::AudioDecoder;
use symphonia::core::errors::Error;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream};

use super::sample::{Sample, stereo};

const MAX_HOURS: u64 = 4;
const RATES: RangeInclusive<u32> = 1000..=768_000;
/// After so many failures in a row, a reader is taken to be stuck.
const MOST_FAILURES: u32 = 1000;
/// The most silence that stands in for one packet, in samples.
const LONGEST_PACKET: u64 = 1 << 16;

pub(super) struct Stream<F> {
    /// Gets the samples a second, and some samples.
    take: F,
    rate: Option<u32>,
    count: u64,
    /// Whether any packet could be decoded.
    has_sound: bool,
    /// The first error that was passed over, and the count at that time.
    damage: Option<(Error, u64)>,
}

impl<F: FnMut(u32, &[Sample]) -> ControlFlow<()>> Stream<F> {
    pub fn new(take: F) -> Self {
        Self { take, rate: None, count: 0, has_sound: false, damage: None }
    }

    /// Decodes a source to its end, after any before it.
    pub fn play(&mut self, source: Box<dyn MediaSource>) -> Result<ControlFlow<()>, Error> {
        let source = MediaSourceStream::new(source, Default::default());
        let mut format = symphonia::default::get_probe().probe(
            &Hint::new(),
            source,
            Default::default(),
            Default::default(),
        )?;
        let (mut track, mut rate, mut decoder) = self.open_track(&*format)?;
        let (mut interleaved, mut samples, mut failures) = (Vec::<f32>::new(), Vec::new(), 0);
        while failures < MOST_FAILURES {
            let packet = match format.next_packet() {
                Ok(Some(packet)) if packet.track_id == track => packet,
                Ok(Some(_)) => continue,
                Ok(None) => break,
                Err(Error::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => break,
                // Another sound is chained to this one.
                Err(Error::ResetRequired) => {
                    (track, rate, decoder) = self.open_track(&*format)?;
                    failures += 1;
                    continue;
                }
                Err(error @ Error::DecodeError(_)) => {
                    self.damage.get_or_insert((error, self.count));
                    failures += 1;
                    continue;
                }
                Err(error) => return Err(error),
            };
            failures = 0;
            samples.clear();
            match decoder.decode(&packet) {
                Ok(sound) if sound.spec().rate() != rate => return Err(Error::ResetRequired),
                Ok(sound) => {
                    sound.copy_to_vec_interleaved(&mut interleaved);
                    samples.extend(interleaved.chunks(sound.num_planes().max(1)).map(stereo));
                    self.has_sound = true;
                }
                // Silence of the same length keeps what follows in step.
                Err(error @ (Error::DecodeError(_) | Error::IoError(_))) => {
                    self.damage.get_or_insert((error, self.count));
                    samples.resize(packet.dur.get().min(LONGEST_PACKET) as usize, [0.0; 2]);
                }
                Err(error) => return Err(error),
            }
            self.count += samples.len() as u64;
            if self.count > MAX_HOURS * 3600 * u64::from(rate) {
                return Err(Error::LimitError("it is longer than 4 hours"));
            }
            if (self.take)(rate, &samples).is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Gives the second of the first damage, if there was any.
    pub fn finish(self) -> Result<Option<f64>, Error> {
        match (self.damage, self.rate.filter(|_| self.has_sound && self.count > 0)) {
            (damage, Some(rate)) => Ok(damage.map(|(_, count)| count as f64 / f64::from(rate))),
            (Some((error, _)), None) => Err(error),
            (None, None) => Err(Error::LimitError("it has no samples")),
        }
    }

    /// Gives the track's id and its rate too.
    fn open_track(&mut self, format: &dyn FormatReader) -> Result<(u32, u32, Box<dyn AudioDecoder>), Error> {
        let track = format.default_track(TrackType::Audio).ok_or(Error::Unsupported("no sound"))?;
        let settings = track.codec_params.as_ref().and_then(|settings| settings.audio());
        let settings = settings.ok_or(Error::Unsupported("no codec"))?;
        let rate = settings.sample_rate.filter(|rate| RATES.contains(rate));
        let rate = rate.ok_or(Error::LimitError("its rate is not from 1 to 768 kHz"))?;
        if *self.rate.get_or_insert(rate) != rate {
            return Err(Error::ResetRequired);
        }
        Ok((
            track.id,
            rate,
            symphonia::default::get_codecs().make_audio_decoder(settings, &Default::default())?,
        ))
    }
}
