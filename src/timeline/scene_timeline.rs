//! One scene's keys, tracks and modulators as plain data, which is what files hold.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::error::TimelineError;
use super::formula_modulator::FormulaModulator;
use super::key::{CameraPath, Key, Looping};
use super::modulator::Modulator;
use super::track::Track;
use super::zoom;
use crate::formula::Variation;
use crate::scene::{Genome, Limits, Param, Scene, XformId, named};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Timeline {
    /// At least one, at rising times.
    pub keys: Vec<Key>,
    pub tracks: Vec<Track>,
    pub modulators: Vec<Modulator>,
    /// They come after the other modulators.
    pub formulas: Vec<FormulaModulator>,
    /// The first frame to render.
    pub start: u32,
    /// The time at which it ends, starts over or turns round.
    pub length: u32,
    pub looping: Looping,
    pub grain: Grain,
}

named! {
    Grain {
        /// Every frame has the same random numbers, so the grain moves with the flame.
        Flowing = "flowing",
        /// Every frame draws its own.
        Fresh = "fresh",
    }
}

/// The keys of the genome or of one track, as far as the timeline's length goes.
struct Extent {
    what: String,
    first: f64,
    last: f64,
    count: usize,
    ends_as_it_starts: bool,
}

impl Timeline {
    pub const MAX_KEYS: usize = 200_000;
    pub const TIME: Limits = Limits(0.0, 1e8);
    /// The frames of a timeline that moves but has no second key to give it a length.
    pub const USUAL_LENGTH: u32 = 120;

    /// In frames. Times that differ by less differ only by rounding.
    pub const ROUNDING: f64 = 1e-6;

    /// A time that misses a whole frame only by rounding is on it.
    pub fn snapped(time: f64) -> f64 {
        if (time - time.round()).abs() < Self::ROUNDING { time.round() } else { time }
    }

    /// A timeline that plays once and ends at its last key.
    pub fn new(keys: Vec<Key>) -> Self {
        let (tracks, modulators) = (Vec::new(), Vec::new());
        let mut timeline = Self {
            keys,
            tracks,
            modulators,
            formulas: Vec::new(),
            start: 0,
            length: 1,
            looping: Looping::Once,
            grain: Grain::default(),
        };
        timeline.length = timeline.natural_length();
        timeline
    }

    pub fn still(mut genome: Genome) -> Self {
        genome.all_xforms_mut().for_each(|xform| xform.spin = 0);
        Self::new(vec![Key::new(0.0, genome)])
    }

    /// The frames that make up the whole animation. A loop's last frame is the one before its first.
    pub fn frames(&self) -> RangeInclusive<u32> {
        let end = if self.looping == Looping::PingPong { 2 * self.length } else { self.length };
        self.start..=end.saturating_sub(1).max(self.start)
    }

    /// The time among [`Self::frames`] that a loop has come round to.
    pub fn wrapped(&self, time: f64) -> f64 {
        if self.looping == Looping::Once { time } else { time.rem_euclid(f64::from(self.frames().end() + 1)) }
    }

    /// Whether it is a single picture, which has no motion to blur.
    pub fn is_still(&self) -> bool {
        self.keys.len() == 1 && (self.length == 1 || !self.moves_between_keys())
    }

    /// The first of its scenes that is no flame.
    pub fn other_than_flame(&self) -> Option<&Scene> {
        self.keys.iter().map(|key| &key.genome.scene).find(|scene| !scene.is_flame())
    }

    pub fn is_blank(&self) -> bool {
        self.keys.iter().all(|key| key.genome.scene == Scene::Blank)
    }

    /// Whether it has any motion other than the morphs.
    pub fn moves_between_keys(&self) -> bool {
        self.driven().next().is_some() || self.keys.iter().any(|key| key.genome.spins())
    }

    /// The parameters of its tracks and modulators.
    pub fn driven(&self) -> impl Iterator<Item = &Param> {
        let waves = self.modulators.iter().map(|modulator| &modulator.param);
        let formulas = self.formulas.iter().map(|modulator| &modulator.param);
        self.tracks.iter().map(|track| &track.param).chain(waves).chain(formulas)
    }

    fn driven_mut(&mut self) -> (&mut [Key], impl Iterator<Item = &mut Param>) {
        let waves = self.modulators.iter_mut().map(|modulator| &mut modulator.param);
        let formulas = self.formulas.iter_mut().map(|modulator| &mut modulator.param);
        (&mut self.keys, self.tracks.iter_mut().map(|track| &mut track.param).chain(waves).chain(formulas))
    }

    /// Keeps the tracks and modulators of the parameters that pass.
    pub fn retain_driven(&mut self, keep: impl Fn(&Param) -> bool) {
        self.tracks.retain(|track| keep(&track.param));
        self.modulators.retain(|modulator| keep(&modulator.param));
        self.formulas.retain(|modulator| keep(&modulator.param));
    }

    /// Moves tracks and modulators to the parameters that `new` gives for theirs.
    pub fn rename_driven(&mut self, new: impl Fn(&Param) -> Option<Param>) {
        for param in self.driven_mut().1 {
            if let Some(new) = new(param) {
                *param = new;
            }
        }
    }

    /// Adds the tracks and modulators of another. Its tracks take the places of any of the same parameters.
    pub fn take_driven(&mut self, other: Self) {
        self.tracks.retain(|own| other.tracks.iter().all(|track| track.param != own.param));
        self.tracks.extend(other.tracks);
        self.modulators.extend(other.modulators);
        self.formulas.extend(other.formulas);
    }

    /// Whether a flame's camera goes otherwise than straight.
    pub fn keeps_a_target(&self) -> bool {
        let nexts =
            self.keys.iter().skip(1).chain(self.keys.first().filter(|_| self.looping == Looping::Loop));
        self.keys.iter().zip(nexts).any(|(from, to)| {
            let ends = [&from.genome, &to.genome];
            from.morph.camera == CameraPath::Target
                && ends.iter().all(|end| end.scene.is_flame())
                && zoom::has_target(ends)
        })
    }

    /// For a canvas that is so many times as wide, to show the same width of the plane.
    pub fn widen(&mut self, widening: f64, is_widened: impl Fn(&Param) -> bool) {
        let limits = Param::of_genome("camera.scale").nature().0;
        for Key { genome, .. } in self.keys.iter_mut().filter(|key| key.genome.scene.has_camera()) {
            genome.camera.scale = limits.clamp(widening * genome.camera.scale);
        }
        self.widen_tracks(widening, is_widened);
    }

    pub(super) fn widen_tracks(&mut self, widening: f64, is_widened: impl Fn(&Param) -> bool) {
        let scale = Param::of_genome("camera.scale");
        let tracks = self
            .tracks
            .iter_mut()
            .filter(|track| *track.param.innermost() == scale && is_widened(&track.param));
        for key in tracks.flat_map(|track| &mut track.keys) {
            key.value = scale.nature().0.clamp(widening * key.value);
            key.handles.iter_mut().flatten().for_each(|handle| handle.value *= widening);
        }
    }

    /// The length that it has when none is given: up to the last key, and in a loop back to the first.
    pub fn natural_length(&self) -> u32 {
        let needed = |extent: Extent| match self.looping {
            Looping::Once => extent.last.floor().max(1.0),
            Looping::Loop if !extent.ends_as_it_starts => {
                extent.last + (extent.last - extent.first) / (extent.count - 1) as f64
            }
            Looping::Loop | Looping::PingPong => extent.last,
        };
        match self.extents().map(needed).reduce(f64::max) {
            Some(length) => length.ceil() as u32,
            None if self.looping != Looping::Once || self.moves_between_keys() => Self::USUAL_LENGTH,
            None => 1,
        }
    }

    /// The same, with a sound of so many frames. It plays to its end, unless keys make a loop of their own.
    pub fn length_with_sound(&self, frames: Option<u32>) -> u32 {
        match (frames, self.looping, self.extents().next()) {
            (Some(frames), Looping::Once | Looping::Loop, None) => frames,
            (Some(frames), Looping::Once, _) => frames.max(self.natural_length()),
            _ => self.natural_length(),
        }
    }

    /// Says so if a loop starts over or turns round before all of its keys have been shown.
    pub fn check_loop(&self) -> Result<(), TimelineError> {
        if self.looping != Looping::Once && self.start > 0 {
            return Err(TimelineError::LoopStart);
        }
        for Extent { what, first, last, ends_as_it_starts, .. } in self.extents() {
            let end = f64::from(self.length) + if self.looping == Looping::Loop { first } else { 0.0 };
            let no_way_back = self.looping == Looping::Loop && last == end && !ends_as_it_starts;
            if self.looping != Looping::Once && last > end || no_way_back {
                return Err(TimelineError::LoopTooShort { end, what, last });
            }
        }
        Ok(())
    }

    /// The same morphs, with no tracks or modulators on top.
    pub fn keys_alone(&self) -> Self {
        Self {
            keys: self.keys.clone(),
            tracks: Vec::new(),
            modulators: Vec::new(),
            formulas: Vec::new(),
            ..*self
        }
    }

    /// Gives xforms new ids in every key, and in all that refers to them.
    pub fn rename_xforms(&mut self, new_id: impl Fn(&XformId) -> XformId) {
        let (keys, params) = self.driven_mut();
        let in_keys = keys.iter_mut().flat_map(|Key { genome, morph, .. }| {
            let paired = morph.pairs.iter_mut().flat_map(|pair| [&mut pair.0].into_iter().chain(&mut pair.1));
            genome.xforms_mut().iter_mut().map(|xform| &mut xform.id).chain(paired)
        });
        let ids = in_keys.chain(params.flat_map(|param| param.ids_mut()));
        ids.filter(|id| !id.is_final()).for_each(|id| *id = new_id(id));
    }

    /// Every mention of a variation, in keys, tracks and modulators.
    pub fn variations_mut(&mut self) -> impl Iterator<Item = &mut Arc<Variation>> {
        let (keys, params) = self.driven_mut();
        let xforms = keys.iter_mut().flat_map(|key| key.genome.all_xforms_mut());
        let driven = params.filter_map(|param| match param {
            Param::Xform(_, param) => Some(param.variation_mut()?.0),
            _ => None,
        });
        xforms.flat_map(|xform| &mut xform.terms).map(|term| &mut term.variation).chain(driven)
    }

    /// Of the lists that have more than one key.
    fn extents(&self) -> impl Iterator<Item = Extent> {
        let (first, last) = (&self.keys[0], &self.keys[self.keys.len() - 1]);
        let (what, count) = ("the genome".to_owned(), self.keys.len());
        let genome = Extent {
            what,
            first: first.time,
            last: last.time,
            count,
            ends_as_it_starts: last.repeats(first),
        };
        let tracks = self.tracks.iter().map(|track| Extent {
            what: format!("`{}`", track.param),
            first: track.keys[0].time,
            last: track.keys[track.keys.len() - 1].time,
            count: track.keys.len(),
            ends_as_it_starts: track.ends_as_it_starts(),
        });
        [genome].into_iter().chain(tracks).filter(|extent| extent.count > 1)
    }
}
