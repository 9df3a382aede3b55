//! A project made ready to give what is in the frame at any time. Export, the viewport and live play all ask this.
//!
//! A moment is passed down from the project to a clip, and from the clip to its source, which is a composition too. On
//! the way its time is turned into theirs, and it gathers what the tracks and modulators above do to their parameters.

mod layers;

use std::sync::{Arc, OnceLock};

use self::layers::ReadyClip;
use super::animation::Animation;
use super::composite::{Composite, Exposed, Subject};
use super::drivers::{Inputs, Override, Values};
use super::hearing::{Envelopes, Hearing, Listener};
use super::key::Key;
use super::project::Project;
use super::scene_timeline::{Grain, Timeline};
use crate::scene::{Effect, Genome, Name, Param};

pub(crate) struct Composition {
    project: Arc<Project>,
    animation: Animation,
    /// Whether its scene parameters are those of every clip, since it has no scene of its own.
    is_blank: bool,
    envelopes: Option<Envelopes>,
    /// Each is made when it is first needed.
    clips: Vec<OnceLock<Box<ReadyClip>>>,
}

/// What a performer does to a project.
#[derive(Clone)]
pub(crate) struct Performance<'a> {
    /// The project's frames in one that is shown.
    pub rate: f64,
    pub held: Vec<Override>,
    /// In place of the project's own sound.
    pub listener: Option<Listener<'a>>,
}

/// A time of one composition, with all that comes to it from above.
#[derive(Clone)]
struct Moment<'a> {
    time: f64,
    overrides: Vec<Override>,
    /// These two are those of the outermost project that has a sound, or a tempo.
    hearing: Option<Hearing<'a>>,
    beat: Option<f64>,
    has_formulas: bool,
}

impl Moment<'_> {
    fn without_formulas(&self) -> Self {
        Self { has_formulas: false, ..self.clone() }
    }

    /// `values` is for formulas, and gives the parameters without them.
    fn drive(
        &self,
        animation: &Animation,
        clip: Option<&Name>,
        time: f64,
        fps: f64,
        values: Values,
    ) -> Vec<Override> {
        let heard = |follower| self.hearing.map_or(0.0, |hearing| hearing.level(follower, fps));
        let values = self.has_formulas.then_some(values);
        animation.overrides(clip, time, Inputs { heard: &heard, fps, beat: self.beat.unwrap_or(0.0), values })
    }
}

/// A composition at one frame.
#[derive(Clone)]
struct Shutter<'a> {
    path: Vec<Name>,
    moment_at: Exposed<'a, Moment<'a>>,
    /// Whether anything above it may move its scene.
    is_driven: bool,
}

impl Project {
    /// Its first key as a still. Of clips, the lowest flame or fractal of its poster.
    pub fn first_picture(&self) -> Self {
        match self.timeline.is_blank() {
            true => self.composition().still(self.poster_frame().into()),
            false => self.with_still(self.timeline.keys[0].genome.clone()),
        }
    }

    pub fn composition(&self) -> Composition {
        Composition::new(Arc::new(self.clone()))
    }
}

impl Composition {
    pub fn new(project: Arc<Project>) -> Self {
        Self {
            animation: Animation::new(project.timeline.clone()),
            is_blank: project.timeline.is_blank(),
            envelopes: project.audio.as_ref().and_then(|audio| audio.analysis.clone()).map(Envelopes::new),
            clips: project.clips.iter().map(|_| OnceLock::new()).collect(),
            project,
        }
    }

    pub fn project(&self) -> &Arc<Project> {
        &self.project
    }

    pub fn timeline(&self) -> &Timeline {
        &self.project.timeline
    }

    pub fn at(&self, frame: f64) -> Composite<'_> {
        self.composite(self.shutter(
            frame,
            Performance { rate: 1.0, held: Vec::new(), listener: None },
            false,
        ))
    }

    pub fn performed<'a>(&'a self, frame: f64, performance: Performance<'a>) -> Composite<'a> {
        self.composite(self.shutter(frame, performance, true))
    }

    /// That of its own scene.
    pub fn genome(&self, time: f64) -> Genome {
        self.genome_in(&self.moment(time, Vec::new(), None), 1.0)
    }

    /// A parameter's value, with a performer's changes. `None` if it is not there at that time.
    pub fn value(&self, param: &Param, time: f64, held: &[Override]) -> Option<f64> {
        self.value_in(param, &self.moment(time, held.to_vec(), None))
    }

    /// Its own scene, or else its lowest flame or fractal, as a project that stands still.
    pub fn still(&self, time: f64) -> Project {
        let composite = self.at(time);
        let Some(Subject { canvas, genome, path, .. }) =
            composite.subjects().first().copied().filter(|_| self.is_blank)
        else {
            let still = self.project.with_still(composite.subject.genome);
            return Project {
                effects: if composite.rows.is_empty() { composite.effects } else { Vec::new() },
                ..still
            };
        };
        let owner = path.iter().fold(&self.project, |project, name| {
            project.clips.named(name.as_str()).and_then(|clip| clip.source.project()).unwrap_or(project)
        });
        Project { canvas: *canvas, ..owner.with_still(genome.clone()) }
    }

    /// A key for every frame of its own scene, from which flam3's way of morphing makes the same motion.
    pub fn baked(&self) -> Vec<Key> {
        self.animation.baked(|time| self.genome(time))
    }

    fn moment<'a>(
        &'a self,
        time: f64,
        overrides: Vec<Override>,
        listener: Option<Listener<'a>>,
    ) -> Moment<'a> {
        self.enter(Moment {
            time,
            overrides,
            hearing: listener.map(Hearing::Live),
            beat: None,
            has_formulas: true,
        })
    }

    /// With its own sound and tempo, where there are none from above.
    fn enter<'a>(&'a self, moment: Moment<'a>) -> Moment<'a> {
        let (project, frame) = (&self.project, self.timeline().wrapped(moment.time));
        let own = self.envelopes.as_ref().zip(project.audio.as_ref());
        let own = own.map(|(envelopes, audio)| Hearing::File(envelopes, audio.second(frame, project.fps)));
        let beat = moment.beat.or(project.beats().map(|beats| beats.beat_at(frame)));
        Moment { hearing: moment.hearing.or(own), beat, ..moment }
    }

    fn shutter<'a>(&'a self, frame: f64, performance: Performance<'a>, is_driven: bool) -> Shutter<'a> {
        let Performance { rate, held, listener } = performance;
        let moment_at = move |offset: f64| {
            self.moment(self.animation.exposed_at(frame, frame + rate * offset), held.clone(), listener)
        };
        Shutter { path: Vec::new(), moment_at: Arc::new(moment_at), is_driven }
    }

    fn composite<'a>(&'a self, shutter: Shutter<'a>) -> Composite<'a> {
        let (middle, moment_at) = ((shutter.moment_at)(0.0), shutter.moment_at.clone());
        let subject = Subject {
            path: shutter.path.clone(),
            canvas: self.project.canvas,
            genome: self.genome_in(&middle, 1.0),
            genome_at: Arc::new(move |offset, threshold| self.genome_in(&moment_at(offset), threshold)),
            moves: shutter.is_driven || self.animation.moves(),
            morphs: self.timeline().keys.len() > 1,
            key: self.animation.key_at(middle.time),
            has_fresh_grain: self.timeline().grain == Grain::Fresh,
        };
        let frame = self.timeline().wrapped(middle.time);
        Composite {
            subject,
            rows: self.rows(&shutter, middle.time),
            effects: driven_effects(&self.project.effects, &self.overrides(None, &middle)),
            hdr: self.project.hdr,
            frame,
            seconds: frame / self.project.fps,
        }
    }

    /// Its own and those from above, sorted: of a clip as the clip names them, or with `None` all others.
    fn overrides(&self, clip: Option<&Name>, moment: &Moment) -> Vec<Override> {
        let values = |param: &Param| self.value_in(param, &moment.without_formulas());
        let mut list = moment.drive(&self.animation, clip, moment.time, self.project.fps, &values);
        list.extend(moment.overrides.iter().filter_map(|own| match (&own.param, clip) {
            (Param::Clip(name, inner), Some(clip)) if name == clip => {
                Some(Override { param: (**inner).clone(), change: own.change })
            }
            (Param::Clip(..), _) | (_, Some(_)) => None,
            (_, None) => Some(own.clone()),
        }));
        Override::sort(&mut list);
        list
    }

    fn genome_in(&self, moment: &Moment, threshold: f64) -> Genome {
        self.animation.driven(moment.time, threshold, &self.overrides(None, moment))
    }

    fn value_in(&self, param: &Param, moment: &Moment) -> Option<f64> {
        match param {
            Param::Effect(..) => effect_value(&self.project.effects, param, &self.overrides(None, moment)),
            Param::Clip(name, inner) => {
                self.playing(self.project.clips.index_of(name.as_str())?, moment.time).value(inner, moment)
            }
            _ if self.is_blank => {
                let mut playing = self.project.clips.playing(self.position(moment.time)).flatten();
                playing.find_map(|index| self.playing(index, moment.time).value(param, moment))
            }
            _ => param.get(&self.genome_in(moment, 1.0)),
        }
    }
}

/// `None` unless it is a parameter of one of the effects.
fn effect_value(effects: &[Effect], param: &Param, overrides: &[Override]) -> Option<f64> {
    let (place, index) = Effect::locate(effects, param)?;
    Some(Override::resolve(overrides, param, effects[place].params[index]))
}

fn driven_effects(effects: &[Effect], overrides: &[Override]) -> Vec<Effect> {
    let mut effects = effects.to_vec();
    for own in overrides {
        if let Some((place, index)) = Effect::locate(&effects, &own.param) {
            effects[place].params[index] = own.apply(effects[place].params[index]);
        }
    }
    effects
}
