//! The state of a show: which scene is on, where it is, and what the performer is doing to it.

mod commands;

use std::sync::Arc;
use std::time::Instant;

use super::animator::Animator;
use super::audio_input::AudioInput;
use super::inbox::Inbox;
use super::overrides::Overrides;
use super::passage::{JOINING, Passage};
use super::population::Population;
use super::scene::{Place, Scene};
use super::set::Scenes;
use super::tempo::Taps;
use crate::timeline::{Composite, Looping, Override, Performance, Project, Timeline};

/// A morph that is overtaken ends within so many seconds.
const HURRY: f64 = 0.4;
/// The seconds in which most of a slip from the beat is made up.
const CATCHING_UP: f64 = 0.3;

/// The share of a morph for which a scene that is longer than the hold has yet to reach its end.
const OVERLAP: f64 = 0.24;

/// How many more holds a still may play for, while the search for what comes next goes on.
const PATIENCE: f64 = 2.0;

/// In frames of the scene that is on.
#[derive(Clone, Copy)]
pub(crate) struct Pacing {
    /// The least that a scene plays for. With none it stays until another is asked for.
    pub hold: Option<u32>,
    pub morph: u32,
}

#[derive(Clone, Copy)]
enum SceneRequest {
    /// The scene at an index.
    Scene(usize),
    Next,
}

/// All that decides the picture at a moment, but for the sound.
pub(super) struct Shot {
    pub name: String,
    /// That of a scene, or of the morph between two.
    pub project: Arc<Project>,
    pub is_morph: bool,
    pub frame: f64,
    /// The project's seconds in a real one.
    pub speed: f64,
    pub held: Vec<Override>,
}

pub(super) struct Show {
    scenes: Scenes,
    /// Among the scenes, of the last one that was chosen.
    index: usize,
    pub population: Option<Population>,
    pub animator: Option<Animator>,
    pub audio_input: Option<AudioInput>,
    pacing: Pacing,
    /// During a passage, that of the incoming scene.
    place: Place,
    /// The frames that the scene has played for alone, and before that as it came in.
    played: f64,
    entered: f64,
    passage: Option<Passage>,
    request: Option<SceneRequest>,

    overrides: Overrides,
    speed: f64,
    tempo: Option<f64>,
    taps: Taps,
    /// Frames that are still to be made up to fall on the beat.
    slip: f64,
    pub frozen: bool,
    pub blackout: bool,
    /// Whether the picture has jumped since this was last cleared.
    pub cut: bool,
    /// The moment that it has been brought to, and the seconds since it began.
    now: Instant,
    pub elapsed: f64,
    inbox: Inbox,
}

impl Show {
    /// `first` is the first of `scenes`, if there are any.
    pub fn new(first: Arc<Scene>, scenes: Scenes, pacing: Pacing, now: Instant, inbox: &Inbox) -> Self {
        announce(&scenes, inbox);
        Self {
            scenes,
            index: 0,
            population: None,
            animator: None,
            audio_input: None,
            pacing,
            place: Place { frame: first.span()[0], scene: first },
            played: 0.0,
            entered: 0.0,
            passage: None,
            request: None,
            overrides: Overrides::default(),
            speed: 1.0,
            tempo: None,
            taps: Taps::default(),
            slip: 0.0,
            frozen: false,
            blackout: false,
            cut: true,
            now,
            elapsed: 0.0,
            inbox: inbox.clone(),
        }
    }

    /// Starts the clock.
    pub fn begin(&mut self, now: Instant) {
        self.now = now;
    }

    /// The scene that is on or coming, and its frame.
    pub fn place(&self) -> &Place {
        &self.place
    }

    pub fn overrides(&self) -> &Overrides {
        &self.overrides
    }

    /// The scene's seconds in a real one.
    pub fn rate(&self) -> f64 {
        f64::from(!self.frozen)
            * self.speed
            * self.tempo.map_or(1.0, |tempo| tempo / self.place.scene.tempo())
    }

    /// A scene that is on and has changed goes on from the same frame.
    pub fn replace_scenes(&mut self, scenes: Scenes) {
        let chosen = self.scenes.get(self.index).map(|scene| &scene.origin);
        self.index = scenes.iter().position(|scene| Some(&scene.origin) == chosen).unwrap_or(self.index);
        if !scenes.iter().map(|scene| &scene.origin).eq(self.scenes.iter().map(|scene| &scene.origin)) {
            announce(&scenes, &self.inbox);
        }
        self.scenes = scenes;
        let playing = &self.place.scene;
        let is_same_still = |own: &Scene| {
            own.source.as_ref().zip(playing.source.as_ref()).is_some_and(|(a, b)| Arc::ptr_eq(a, b))
        };
        if let Some(own) = self.scenes.iter().find(|own| own.origin == playing.origin && !is_same_still(own))
        {
            self.place.scene = own.clone();
        }
    }

    /// The scene that comes after this one, unless another is asked for.
    fn upcoming(&self) -> Option<&Arc<Scene>> {
        match &self.population {
            Some(population) => population.upcoming(),
            None => self.scenes.get((self.index + 1) % self.scenes.len().max(1)),
        }
    }

    /// With the loop that has been found for it, if any.
    fn looped(&self, scene: &Arc<Scene>) -> Arc<Scene> {
        self.animator.as_ref().map_or_else(|| scene.clone(), |animator| animator.looped(scene))
    }

    /// However long it has been, the show is where the clock says.
    pub fn advance(&mut self, now: Instant) {
        let real = (now - std::mem::replace(&mut self.now, now)).as_secs_f64();
        let mut seconds = real * self.rate();
        self.elapsed += real;
        self.overrides.advance(real);
        if let Some(passage) = &mut self.passage {
            let own = seconds.abs() / passage.seconds();
            passage.progress += if self.request.is_some() { own.max(real / HURRY) } else { own };
            seconds = (passage.progress - 1.0).clamp(0.0, own) * passage.seconds() * seconds.signum();
            // One that plays once waits at its ends, as its clip does.
            let (Place { scene, frame }, [first, end]) = (&passage.ends[1], self.place.scene.span());
            let (frame, plays_once) =
                (frame + passage.played(), scene.project.timeline.looping == Looping::Once);
            self.place.frame = if plays_once { frame.clamp(first, end - 1.0) } else { scene.wrapped(frame) };
            self.entered = passage.played().abs();
        }
        self.passage.take_if(|passage| passage.progress >= 1.0);
        if self.passage.is_none() {
            let made_up = f64::from(!self.frozen) * self.slip * (1.0 - (-real / CATCHING_UP).exp());
            let frames = seconds * self.place.scene.project.fps;
            let lap = |frame: f64| (frame / f64::from(Timeline::USUAL_LENGTH)).floor();
            // A spin and the loop that takes its place meet at the artist's picture.
            if lap(self.place.frame) != lap(self.place.frame + frames + made_up) {
                self.place.scene = self.looped(&self.place.scene);
            }
            self.place.frame = self.place.scene.wrapped(self.place.frame + frames + made_up);
            self.played += frames.abs();
            self.slip -= made_up;
            self.move_on();
        }
        if let Some(audio_input) = &mut self.audio_input {
            let scenes = self.passage.as_ref().map_or([&*self.place.scene; 2], Passage::scenes);
            let followers = scenes.into_iter().flat_map(|scene| scene.followers.iter().copied());
            audio_input.listen(self.elapsed, &followers.collect::<Vec<_>>());
        }
    }

    /// Starts for another scene, if one is asked for or it is time.
    fn move_on(&mut self) {
        let (from, [first, end]) = (self.place.clone(), self.place.scene.span());
        let ahead = self.entered + f64::from(self.pacing.morph) * OVERLAP;
        let upcoming = self.upcoming().cloned();
        let is_searching =
            self.animator.as_mut().is_some_and(|animator| animator.tend(&from.scene, upcoming.as_ref()));
        let found =
            |to: &Arc<Scene>| self.animator.as_ref()?.morph([&from.scene, to]).filter(|_| self.speed > 0.0);
        // A morph that was found sets out from the artist's picture, so it waits for the loop to come round to that.
        let is_early = upcoming.as_ref().and_then(found).is_some()
            && (-from.frame).rem_euclid(Timeline::USUAL_LENGTH.into())
                > (JOINING / 2.0 * f64::from(self.pacing.morph)).max(4.0);
        let waits = from.scene.source.is_some() && (is_searching || is_early);
        // A scene that is longer than the hold plays to its end, and no further.
        let is_due = self.pacing.hold.map(f64::from).is_some_and(|hold| {
            self.played >= hold.max(end - first - ahead) + if waits { PATIENCE * hold } else { 0.0 }
        });
        let next = match self.request.or_else(|| is_due.then(|| self.request_ahead(1))) {
            Some(SceneRequest::Scene(index)) => {
                self.index = index;
                self.request = None;
                self.scenes.get(index).cloned()
            }
            Some(SceneRequest::Next) => self.population.as_mut().and_then(Population::next),
            None => None,
        };
        let Some(next) = next.filter(|next| next.origin != from.scene.origin) else { return };
        self.inbox.say(format_args!("playing {}", next.name));
        self.request = None;
        self.played = 0.0;
        self.entered = 0.0;
        self.slip = 0.0;
        let found = self
            .animator
            .as_ref()
            .and_then(|animator| animator.morph([&from.scene, &next]))
            .filter(|_| self.speed > 0.0);
        let scene = self.looped(&next);
        // It ends on the artist's picture too.
        let lead = if found.is_some() {
            f64::from(self.pacing.morph) * scene.project.fps / from.scene.project.fps
        } else {
            0.0
        };
        self.place = Place { frame: scene.wrapped(scene.span()[0] - lead), scene };
        match self.pacing.morph {
            0 => self.cut = true,
            frames => {
                let passage = Passage::new(
                    [from, self.place.clone()],
                    frames.into(),
                    self.speed.signum(),
                    found.as_deref(),
                );
                self.passage = Some(passage).filter(|passage| passage.progress < 1.0);
            }
        }
    }

    fn held(&self) -> Vec<Override> {
        self.overrides.each().map(|(held, _)| held.into()).collect()
    }

    /// `None` in a blackout.
    pub fn shot(&self) -> Option<Shot> {
        let Place { scene, frame } = &self.place;
        (!self.blackout).then(|| match &self.passage {
            Some(passage) => Shot {
                name: format!("to {}", scene.name),
                project: passage.project().clone(),
                is_morph: true,
                frame: passage.frame(),
                speed: self.rate().abs(),
                held: passage.in_each_clip(&self.held()),
            },
            None => Shot {
                name: scene.name.clone(),
                project: scene.project.clone(),
                is_morph: false,
                frame: *frame,
                speed: self.rate(),
                held: self.held(),
            },
        })
    }

    /// Gives `look` what is on now.
    pub fn with_composite<T>(&self, look: impl FnOnce(&Composite) -> T) -> T {
        let levels = self.audio_input.as_ref().map(AudioInput::levels);
        let listener = levels.map(|levels| move |follower, fps| levels((follower, fps)));
        let performance = Performance {
            rate: self.rate(),
            held: self.held(),
            listener: listener.as_ref().map(|listener| listener as _),
        };
        look(&match &self.passage {
            Some(passage) => passage.composite(performance),
            None => self.place.scene.composition.performed(self.place.frame, performance),
        })
    }
}

/// Lists those that have a key of their own.
fn announce(scenes: &Scenes, inbox: &Inbox) {
    let listed: Vec<String> =
        scenes.iter().zip(1..=9).map(|(scene, number)| format!("{number} {}", scene.name)).collect();
    if scenes.len() > 1 {
        inbox.say(format_args!("a set of {}: {}", scenes.len(), listed.join("; ")));
    }
}
