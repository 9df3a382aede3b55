//! Makes a loop of flames in the Electric Sheep manner: each spins, then morphs into the next.

use super::easing::Ease;
use super::error::TimelineError;
use super::key::{Key, Looping, Morph};
use super::modulator::{Rate, Wave};
use super::project::Project;
use super::scene_timeline::Timeline;

/// How many frames each flame spins alone, and then takes to become the next.
#[derive(Clone, Copy)]
pub(crate) struct Pace {
    pub hold: u32,
    pub morph: u32,
}

impl Pace {
    pub const USUAL: Self = Self { hold: Timeline::USUAL_LENGTH, morph: Timeline::USUAL_LENGTH };

    /// Of a loop of so many flames. One alone has no morph, unless it has no hold.
    pub fn length(self, flames: usize) -> Result<u32, TimelineError> {
        let stride = if flames == 1 && self.hold > 0 { self.hold } else { self.hold + self.morph };
        Ok(Timeline::TIME.check(f64::from(stride) * flames as f64).map_err(TimelineError::Length)? as u32)
    }
}

/// `flames` are stills, and not empty. The first gives the canvas and the quality.
pub(crate) fn sequence(flames: &[Project], pace: Pace, morph: &Morph) -> Result<Project, TimelineError> {
    let turn = if pace.hold > 0 { pace.hold } else { pace.morph };
    let length = f64::from(pace.length(flames.len())?);
    let stride = length / flames.len() as f64;
    let mut project = Project { poster: None, audio: None, markers: Vec::new(), ..flames[0].clone() };
    let (mut keys, mut modulators): (Vec<Key>, Vec<_>) = Default::default();
    for (index, flame) in flames.iter().enumerate() {
        project.catalog.merge(&flame.catalog).map_err(TimelineError::Clash)?;
        // Xforms of different flames get different ids, so that they pair by likeness.
        let mut own = flame.timeline.clone();
        if flames.len() > 1 {
            own.rename_xforms(|id| id.within(&format!("f{}", index + 1)));
        }
        let mut genome = own.keys.swap_remove(0).genome;
        genome.xforms_mut().iter_mut().for_each(|xform| xform.spin = xform.animate.into());
        genome.camera.scale *= f64::from(project.canvas.size.width) / f64::from(flame.canvas.size.width);
        keys.iter().take(1).for_each(|first| genome.match_quality(&first.genome));
        let before = keys.last().map_or(0.0, |key| key.genome.camera.rotate);
        genome.camera.rotate -= 360.0 * ((genome.camera.rotate - before) / 360.0).round();

        let time = stride * index as f64;
        let key = Key { time, genome, morph: Morph { ease: Ease::Smooth, ..morph.clone() } };
        let leaving = (flames.len() > 1 && pace.hold > 0)
            .then(|| Key { time: time + f64::from(pace.hold), ..key.clone() });
        keys.extend([key].into_iter().chain(leaving));
        // Every flame's final xform has the same path, so one flame's modulator would move them all.
        own.modulators.retain_mut(|modulator| {
            flames.len() == 1 || modulator.param.ids_mut().first().is_some_and(|id| !id.is_final())
        });
        modulators.extend(own.modulators.into_iter().map(|mut modulator| {
            if modulator.wave == Wave::Sound {
                return modulator;
            }
            let cycles = (modulator.cycles_asked(own.length) * length / f64::from(turn)).round();
            modulator.rate = Rate::Cycles(cycles);
            modulator.phase = (-cycles * time / length).rem_euclid(1.0);
            modulator
        }));
    }
    // A formula's paths name one flame's xforms, and the other flames have no such effects.
    let formulas = if let [only] = flames { only.timeline.formulas.clone() } else { Vec::new() };
    project.timeline = Timeline {
        modulators,
        formulas,
        length: length as u32,
        looping: Looping::Loop,
        ..Timeline::new(keys)
    };
    Ok(project)
}
