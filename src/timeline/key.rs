//! A project and its timeline as plain data, which is what files hold.

use std::ops::RangeInclusive;

use super::curve::Ease;
use super::span::degrees_per_lap;
use crate::scene::{Canvas, Genome, Limits, named};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Project {
    pub canvas: Canvas,
    /// Frames a second.
    pub fps: f64,
    pub timeline: Timeline,
}

impl Project {
    pub const DEFAULT_FPS: f64 = 30.0;
    pub const FPS: Limits = Limits(0.01, 1000.0);

    pub fn new(canvas: Canvas, timeline: Timeline) -> Self {
        Self { canvas, fps: Self::DEFAULT_FPS, timeline }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Timeline {
    /// At least one, at rising times.
    pub keys: Vec<Key>,
    /// The first frame to render.
    pub start: u32,
    /// The time at which it ends or starts over. The frames are those before it.
    pub length: u32,
    pub looping: Looping,
}

named! {
    Looping {
        Once = "false",
        Loop = "true",
    }
}

impl Timeline {
    pub const TIME: Limits = Limits(0.0, 1e8);

    /// A timeline that plays once and ends at its last key.
    pub fn new(keys: Vec<Key>) -> Self {
        let mut timeline = Self { keys, start: 0, length: 1, looping: Looping::Once };
        timeline.length = timeline.natural_length();
        timeline
    }

    pub fn still(mut genome: Genome) -> Self {
        genome.all_xforms_mut().for_each(|xform| xform.spin = 0);
        Self::new(vec![Key::new(0.0, genome)])
    }

    /// The length that it has when none is given: up to the last key, and in a loop back to the first.
    pub fn natural_length(&self) -> u32 {
        const LONE_KEY: f64 = 120.0;
        let length = match (&self.keys[..], self.looping) {
            ([key], looping) if looping != Looping::Once || key.genome.spins() => LONE_KEY,
            ([first, .., last], Looping::Loop) if last.repeats(first) => (last.time - first.time).ceil(),
            ([first, .., last], Looping::Loop) => {
                let keys = self.keys.len() as f64;
                ((last.time - first.time) * keys / (keys - 1.0)).ceil()
            }
            (keys, _) => keys.last().map_or(0.0, |key| key.time),
        };
        length.max(1.0) as u32
    }

    /// Says so if a loop starts over before all of its keys have been shown.
    pub fn check_loop(&self) -> Result<(), String> {
        let (Looping::Loop, [first, .., last]) = (self.looping, &self.keys[..]) else { return Ok(()) };
        let end = first.time + f64::from(self.length);
        if last.time > end || last.time == end && !last.repeats(first) {
            let advice =
                "raise `frames` or leave it out, so that the last key has time to run into the first";
            return Err(format!(
                "the loop starts over at {end}, and there is a key at {}; {advice}",
                last.time
            ));
        }
        Ok(())
    }

    /// The frames that make up the whole animation.
    pub fn frames(&self) -> RangeInclusive<u32> {
        self.start..=self.length.saturating_sub(1).max(self.start)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Key {
    pub time: f64,
    pub genome: Genome,
    /// How it turns into the next key.
    pub morph: Morph,
}

impl Key {
    pub fn new(time: f64, genome: Genome) -> Self {
        Self { time, genome, morph: Morph::default() }
    }

    /// Whether it shows the same picture as `other`, but for whole turns of the camera.
    fn repeats(&self, other: &Self) -> bool {
        let mut genome = Genome { credit: other.genome.credit.clone(), ..self.genome.clone() };
        genome.camera.rotate -= degrees_per_lap(other.genome.camera.rotate, genome.camera.rotate);
        genome.all_xforms_mut().zip(other.genome.all_xforms()).for_each(|(own, other)| own.spin = other.spin);
        let turn = genome.camera.rotate - other.genome.camera.rotate;
        genome.camera.rotate = other.genome.camera.rotate;
        turn.abs() < 1e-9 && genome == other.genome
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Morph {
    pub ease: Ease,
    pub affine: AffineBlend,
    pub palette: PaletteBlend,
    /// The share of a plain RGB blend in the palette's blend.
    pub rgb_share: f64,
    pub pairing: Pairing,
}

named! {
    AffineBlend {
        /// Each axis turns the short way, and its length moves geometrically.
        Log = "log",
        Linear = "linear",
    }
}

named! {
    PaletteBlend {
        /// The short way round the hue circle.
        Hsv = "hsv",
        /// Without passing through red.
        HsvDirect = "hsv-direct",
        Rgb = "rgb",
        /// The new palette is uncovered from the far end.
        Sweep = "sweep",
    }
}

named! {
    /// Which xform of one key becomes which of the next.
    Pairing {
        /// By position, padded as flam3 pads.
        Flam3 = "flam3",
    }
}
