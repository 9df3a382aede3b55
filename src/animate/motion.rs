//! One way in which a flame can move and come back to where it began.

use super::search::rounded;
use crate::scene::{AffineParts, Field, Genome, Param, Side, Xform, XformId, XformParam};
use crate::timeline::{Key, Looping, Modulator, Timeline, Track, Wave};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum MotionKind {
    Spin,
    /// By one period of a tiling, or of a variation's parameter.
    Slide,
    /// Into the fixed point of an xform, until its copy of the flame is where the flame was.
    Zoom,
    /// Of the camera, round a flame that has depth.
    Turntable,
    Orbit,
    Rock,
    /// Of a number, up and down.
    Cycle,
    /// Through a final xform that the flame did not have.
    Warp,
    Color,
}

impl MotionKind {
    /// Whether it goes round once and so has one size, where the others can be made larger or smaller.
    pub fn is_steady(self) -> bool {
        matches!(self, Self::Spin | Self::Slide | Self::Zoom | Self::Turntable)
    }

    /// What is added to its cost. Motion that never turns back is the best to watch, and the flame's own better than a warp.
    pub fn handicap(self) -> f32 {
        match self {
            Self::Spin | Self::Slide => 0.0,
            Self::Zoom | Self::Turntable => 0.06,
            Self::Orbit => 0.24,
            Self::Rock | Self::Cycle | Self::Color => 0.28,
            Self::Warp => 0.42,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Motion {
    pub kind: MotionKind,
    /// Such as "spins x1 and x2".
    pub description: String,
    /// They all start from 0.
    pub modulators: Vec<Modulator>,
    pub tracks: Vec<Track>,
    /// In place of the flame's own. They give the same picture.
    pub finals: Option<Vec<Xform>>,
    /// The factor that its amounts may still grow by.
    pub headroom: f64,
}

impl Motion {
    pub fn new(kind: MotionKind, description: String, modulators: Vec<Modulator>) -> Self {
        Self { kind, description, modulators, tracks: Vec::new(), finals: None, headroom: 4.0 }
    }

    pub fn scaled(&self, factor: f64) -> Self {
        let mut scaled = self.clone();
        if !self.kind.is_steady() {
            let factor = factor.min(self.headroom);
            scaled.headroom /= factor;
            for modulator in &mut scaled.modulators {
                modulator.amount = rounded(factor * modulator.amount);
            }
        }
        scaled
    }

    /// A lone sine as a hill, which is at its fastest when a sine stands still.
    pub fn delayed(mut self) -> Self {
        if self.modulators.iter().all(|modulator| modulator.wave == Wave::Sine) {
            for modulator in &mut self.modulators {
                modulator.wave = Wave::Hill;
                modulator.amount = rounded(1.5 * modulator.amount);
            }
        }
        self
    }

    pub fn clashes_with(&self, other: &Self) -> bool {
        let shares = |own: &Modulator| other.modulators.iter().any(|other| other.param == own.param);
        self.modulators.iter().any(shares)
            || [self, other].iter().any(|motion| motion.kind == MotionKind::Zoom)
            || self.finals.is_some() && other.finals.is_some()
    }
}

/// A part of an xform's affine, such as `rotate`.
pub(super) fn part(id: &XformId, side: Side, name: &str) -> Param {
    let field = Field::find(AffineParts::FIELDS, name).expect("an affine has the part");
    Param::Xform(id.clone(), XformParam::Part(side, field))
}

/// A setting of an xform, such as `weight`.
pub(super) fn setting(id: &XformId, name: &str) -> Param {
    Param::Xform(
        id.clone(),
        XformParam::Field(Field::find(Xform::FIELDS, name).expect("an xform has the setting")),
    )
}

pub(super) fn loop_of(genome: &Genome, motions: &[Motion], frames: u32) -> Timeline {
    let mut timeline = Timeline {
        length: frames,
        looping: Looping::Loop,
        ..Timeline::new(vec![Key::new(0.0, genome.clone())])
    };
    for motion in motions {
        timeline.modulators.extend(motion.modulators.iter().cloned());
        timeline.tracks.extend(motion.tracks.iter().cloned());
        if let Some(finals) = &motion.finals {
            timeline.keys[0].genome.edit_flame(|flame| flame.finals.clone_from(finals));
        }
    }
    timeline
}
