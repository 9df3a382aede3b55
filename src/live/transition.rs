//! The morph from one scene to another.

use std::sync::Arc;

use super::scene::Scene;
use crate::scene::Genome;
use crate::timeline::{Animation, Ease, Held, Key, Morph, Timeline, Wave};

/// A scene at one of its frames.
#[derive(Clone)]
pub(super) struct Place {
    pub scene: Arc<Scene>,
    pub frame: f64,
}

/// Time within it is its progress, from 0 to 1. Stills that spin go on spinning, if there is time for a turn.
pub(super) struct Transition {
    /// Where the morph itself starts and ends.
    ends: [Place; 2],
    /// For each end, the share that its ramp takes, and the frames that its scene would play in the whole.
    ramps: [(f64, f64); 2],
    /// From frame 1 to frame 2.
    morph: Animation,
    /// For each of the morph's modulators, the end that it came from and its index there.
    borrowed: Vec<(usize, usize)>,
}

/// What is to be seen at some progress.
pub(super) enum View<'a> {
    Scene(&'a Scene, f64),
    Morph(&'a Transition, f64),
}

impl Transition {
    /// The share in which a scene with motion of its own comes to rest, or the next sets off.
    pub const RAMP: f64 = 0.12;

    /// `frames` are what each scene would play meanwhile.
    pub fn new(from: Place, to: Arc<Scene>, frames: [f64; 2]) -> Self {
        let turns = i32::from(from.scene.spun && to.spun)
            * (frames[0] / f64::from(Timeline::USUAL_LENGTH)).round() as i32;
        let ramps = frames.map(|frames| (if turns > 0 { 0.0 } else { Self::RAMP }, frames));
        let resting = from.frame + ramps[0].0 * frames[0] / 2.0;
        let ends = [Place { frame: resting, ..from }, Place { frame: to.span()[0], scene: to }];

        let (mut keys, mut modulators, mut borrowed) = (Vec::new(), Vec::new(), Vec::new());
        for (side, Place { scene, frame }) in ends.iter().enumerate() {
            let mut genome = scene.animation.performed(*frame, &[], &|_| 0.0);
            genome.xforms_mut().iter_mut().for_each(|xform| xform.spin = i32::from(xform.animate) * turns);
            genome.camera.scale *= ends[1].scene.widening_from(scene);
            let own = scene
                .project
                .timeline
                .modulators
                .iter()
                .enumerate()
                .filter(|(_, modulator)| modulator.wave == Wave::Sound);
            // Each end has a second key beyond it, so that a spin passes through at its own speed.
            let morph = Morph { ease: Ease::Smooth, ..Morph::default() };
            let pair = [0, 1].map(|key| Key {
                time: (2 * side + key) as f64,
                genome: genome.clone(),
                morph: morph.clone(),
            });
            let mut half = Timeline {
                modulators: own.clone().map(|(_, modulator)| modulator.clone()).collect(),
                ..Timeline::new(pair.into())
            };
            // With other ids the xforms pair by likeness. Those that leave keep theirs, and so stay in hand.
            if side == 1 {
                half.rename_xforms(|id| id.within("next"));
            }
            borrowed.extend(own.map(|(index, _)| (side, index)));
            keys.append(&mut half.keys);
            modulators.append(&mut half.modulators);
        }
        // The camera turns the short way.
        let turn = keys[2].genome.camera.rotate - keys[1].genome.camera.rotate;
        keys[..2].iter_mut().for_each(|key| key.genome.camera.rotate += 360.0 * (turn / 360.0).round());
        Self { ends, ramps, morph: Animation::new(Timeline { modulators, ..Timeline::new(keys) }), borrowed }
    }

    pub fn scenes(&self) -> [&Arc<Scene>; 2] {
        self.ends.each_ref().map(|end| &end.scene)
    }

    /// Where the next scene is when it is over.
    pub fn arrival(&self) -> Place {
        let (ramp, frames) = self.ramps[1];
        Place { frame: self.ends[1].frame + ramp * frames / 2.0, scene: self.ends[1].scene.clone() }
    }

    pub fn view(&self, progress: f64) -> View<'_> {
        let [(leaving, _), (arriving, _)] = self.ramps;
        // How far into each ramp it is, counted from the morph.
        for (side, depth, sign) in [(0, leaving - progress, -1.0), (1, progress - 1.0 + arriving, 1.0)] {
            let ((ramp, frames), Place { scene, frame }) = (self.ramps[side], &self.ends[side]);
            if depth > 0.0 {
                let (slow, steady) = (depth.min(ramp), (depth - ramp).max(0.0));
                return View::Scene(
                    scene,
                    frame + sign * frames * (slow * slow / (2.0 * ramp.max(1e-9)) + steady),
                );
            }
        }
        View::Morph(self, (progress - leaving) / (1.0 - leaving - arriving))
    }

    /// Within the morph itself. `level` gives what a scene's modulator hears at a frame.
    pub fn genome(&self, progress: f64, held: &[Held], level: &dyn Fn(&Scene, usize, f64) -> f64) -> Genome {
        self.morph.performed(1.0 + progress, held, &|modulator| {
            let (side, index) = self.borrowed[modulator];
            let Place { scene, frame } = &self.ends[side];
            level(scene, index, *frame) * if side == 1 { progress } else { 1.0 - progress }
        })
    }
}
