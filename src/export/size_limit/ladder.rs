//! The settings from the one that was asked for to the poorest that is worth having, in the order of what is least missed.
//!
//! First goes the grain, then the pixels beyond what a web page shows, and then more of both by turns. A step
//! down the ladder is meant to divide the bytes by e, so that a search can tell how far to go.

use crate::export::encoder::{Encoder, EncoderSettings};
use crate::output::{Codec, Container};
use crate::scene::Size;

/// A file quality, and the most pixels along the longer side.
type Rung = (f64, f64);

const WHOLE: f64 = f64::INFINITY;
const GIF: [Rung; 5] = [(75.0, WHOLE), (70.0, 720.0), (60.0, 480.0), (50.0, 320.0), (30.0, 160.0)];
const WEBP: [Rung; 5] = [(75.0, WHOLE), (70.0, 960.0), (50.0, 540.0), (35.0, 320.0), (15.0, 160.0)];
const VIDEO: [Rung; 5] = [(55.0, WHOLE), (50.0, 1280.0), (40.0, 720.0), (30.0, 480.0), (15.0, 240.0)];
/// Roughly how much the logarithm of the bytes falls with each step of quality.
const PER_QUALITY: f64 = 0.03;
/// The share of the limit that sound may keep, and the kilobits a second that it keeps in any case.
const AUDIO_SHARE: f64 = 0.15;
const LEAST_AUDIO_BITRATE: f64 = 48.0;
/// Frames are dropped only while this many a second are left.
const LEAST_FPS: f64 = 11.9;
/// From this rate, half of the frames are missed less than any pixels are.
const HIGH_FPS: f64 = 47.0;

#[derive(Clone, Copy)]
pub(super) struct Ladder {
    /// The first is what was asked for. Each has its distance from that.
    rungs: [(Rung, f64); 6],
    asked: EncoderSettings,
    /// What the sound has from the first rung on.
    audio_bitrate: f64,
    /// What the sides must be multiples of.
    multiple: f64,
    /// Frames a second, if the format saves much by dropping some. Video does not.
    fps: Option<f64>,
}

impl Ladder {
    pub fn new(encoder: &Encoder) -> Self {
        let (asked, timing) = (encoder.settings(), encoder.timing());
        let below = match encoder.container {
            Container::Gif | Container::Apng => GIF,
            _ if encoder.codec().is_some_and(Codec::predicts_frames) => VIDEO,
            _ => WEBP,
        };
        let top = (asked.quality, f64::from(asked.size.width.max(asked.size.height)));
        let mut rungs = [(top, 0.0); 6];
        for (index, (quality, side)) in below.into_iter().enumerate() {
            let (above, distance) = rungs[index];
            let rung = (quality.min(above.0), side.min(above.1));
            // The sound goes down on the way to the first rung, even if nothing else does.
            let least = if index == 0 && asked.audio_bitrate > 0 { 0.2 } else { 0.0 };
            let fall = PER_QUALITY * (above.0 - rung.0) + 2.0 * (above.1 / rung.1).ln();
            rungs[index + 1] = (rung, distance + fall.max(least));
        }
        let affordable =
            AUDIO_SHARE * encoder.size_limit().unwrap_or(u64::MAX) as f64 / 125.0 / timing.seconds();
        Self {
            rungs,
            asked,
            audio_bitrate: affordable.max(LEAST_AUDIO_BITRATE).min(asked.audio_bitrate.into()),
            multiple: encoder.side_rule()[0].into(),
            fps: (encoder.video.is_none() && timing.kept().count() >= 8).then(|| timing.kept_rate().fps()),
        }
    }

    pub fn length(&self) -> f64 {
        self.rungs[self.rungs.len() - 1].1
    }

    pub fn at(&self, step: f64) -> EncoderSettings {
        let Some(index) =
            self.rungs.iter().position(|&(_, distance)| distance >= step).filter(|&index| index > 0)
        else {
            return self.asked;
        };
        let [(above, start), (below, end)] = [self.rungs[index - 1], self.rungs[index]];
        let share = (step - start) / (end - start);
        let scale = above.1 * (below.1 / above.1).powf(share) / self.rungs[0].0.1;
        let side = |length: u32| (f64::from(length) * scale / self.multiple).round().max(1.0) * self.multiple;
        let (own, bitrate) = (self.asked.size, f64::from(self.asked.audio_bitrate));
        EncoderSettings {
            quality: (10.0 * (above.0 + share * (below.0 - above.0))).round() / 10.0,
            size: if scale < 0.995 { Size::nearest(side(own.width), side(own.height)) } else { own },
            thinning: self.asked.thinning,
            audio_bitrate: (bitrate + (self.audio_bitrate - bitrate) * if index == 1 { share } else { 1.0 })
                as u32,
        }
    }

    /// The ladder with half of the frames, if those are missed less than what is gone by this step.
    pub fn thinner(&self, step: f64) -> Option<Self> {
        let fps = self.fps.filter(|fps| fps / 2.0 >= LEAST_FPS)?;
        let bearable =
            if fps >= HIGH_FPS { self.rungs[1].1 } else { (self.rungs[3].1 + self.rungs[4].1) / 2.0 };
        let asked = EncoderSettings { thinning: 2 * self.asked.thinning, ..self.asked };
        (step > bearable).then_some(Self { asked, fps: Some(fps / 2.0), ..*self })
    }
}
