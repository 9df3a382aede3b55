//! Small pictures of genomes, variations and frames, made in the background as they come into view.

use std::collections::HashMap;
use std::hash::{BuildHasher, Hash, RandomState};
use std::sync::{Arc, mpsc};

use super::task::{Task, Waker};
use crate::formula::Variation;
use crate::render::ScreenPixels;
use crate::render::{CpuRenderer, FramePlan, RenderError, Renderer, Settings, UNWATCHED};
use crate::review::{SWATCH_CANVAS, effective_term, swatch};
use crate::scene::{Canvas, Effect, Genome, Name, Size, Term};
use crate::studio::pictures::{Picture, Pictures};
use crate::timeline::{Project, Shared};

const QUALITY: f64 = 40.0;
/// So many are rendered between two redraws of the window.
const BATCH: usize = 6;
/// Beyond this many, those that are out of view are forgotten.
const KEPT: usize = 400;

#[derive(Clone, PartialEq)]
pub(crate) enum Subject {
    Genome(Box<Genome>, Canvas),
    /// As it is when it is added.
    Variation(Arc<Variation>),
    /// With these numbers.
    Term(Term),
    Frame(Shared<Project>, u32),
    /// The same, with other effects on a clip or on the whole.
    Effects(Shared<Project>, u32, Option<Name>, Vec<Effect>),
}

type Order = (Subject, Size);

/// A place in the window. It goes on showing its old picture until the new one is ready.
#[derive(Default)]
struct Slot {
    ordered: Option<Order>,
    picture: Option<Picture>,
    in_view: bool,
}

pub(crate) struct Thumbnails {
    slots: HashMap<u64, Slot>,
    names: RandomState,
    orders: Vec<(u64, Order)>,
    outbox: mpsc::Sender<Vec<(u64, Order)>>,
    task: Task<Vec<(u64, Option<ScreenPixels>)>>,
    pub busy: bool,
}

impl Thumbnails {
    pub fn new(wake: &Waker) -> Self {
        let (outbox, inbox) = mpsc::channel::<Vec<(u64, Order)>>();
        let task = Task::spawn(wake, move |link| {
            let mut renderer = CpuRenderer::new(Some(1)).ok();
            for orders in inbox {
                // One that fails stays blank. The viewport says what is wrong with its genome.
                let mut make = |subject| render(renderer.as_mut()?, subject).ok();
                link.send(orders.into_iter().map(|(slot, subject)| (slot, make(subject))).collect());
            }
        });
        Self {
            slots: HashMap::new(),
            names: RandomState::new(),
            orders: Vec::new(),
            outbox,
            task,
            busy: false,
        }
    }

    /// The picture for the place called `name`, which shows the whole width of the canvas.
    pub fn get(&mut self, name: impl Hash, genome: &Genome, canvas: Canvas, size: Size) -> Option<Picture> {
        self.picture(name, Subject::Genome(Box::new(genome.clone()), canvas), size)
    }

    pub fn picture(&mut self, name: impl Hash, subject: Subject, size: Size) -> Option<Picture> {
        let (name, order) = (self.names.hash_one(name), (subject, size));
        let slot = self.slots.entry(name).or_default();
        if !self.busy && self.orders.len() < BATCH && slot.ordered.as_ref() != Some(&order) {
            self.orders.push((name, slot.ordered.insert(order).clone()));
        }
        slot.in_view = true;
        slot.picture
    }

    /// The picture that a place has now.
    pub fn known(&self, name: impl Hash) -> Option<Picture> {
        self.slots.get(&self.names.hash_one(name))?.picture
    }

    /// Before the panels are drawn.
    pub fn receive(&mut self, pictures: &mut Pictures) {
        for (name, pixels) in self.task.messages().into_iter().flatten() {
            self.busy = false;
            if let Some((slot, pixels)) = self.slots.get_mut(&name).zip(pixels) {
                pictures.replace(&mut slot.picture, pixels);
            }
        }
        if self.slots.len() > KEPT {
            let forgotten = self.slots.extract_if(|_, slot| !slot.in_view);
            forgotten.filter_map(|(_, slot)| slot.picture).for_each(|picture| pictures.free(picture));
        }
        self.slots.values_mut().for_each(|slot| slot.in_view = false);
    }

    /// After the panels are drawn.
    pub fn order(&mut self) {
        if !self.orders.is_empty() {
            self.busy = self.outbox.send(std::mem::take(&mut self.orders)).is_ok();
        }
    }
}

fn render(renderer: &mut CpuRenderer, (subject, size): Order) -> Result<ScreenPixels, RenderError> {
    let still = |canvas, genome| Project::new(canvas, crate::timeline::Timeline::still(genome));
    let (project, frame) = match subject {
        Subject::Genome(genome, canvas) => (still(canvas, *genome), 0),
        Subject::Variation(variation) => (still(SWATCH_CANVAS, swatch(effective_term(&variation))), 0),
        Subject::Term(term) => (still(SWATCH_CANVAS, swatch(term)), 0),
        Subject::Frame(project, frame) => ((*project).clone(), frame),
        Subject::Effects(mut project, frame, owner, effects) => {
            match owner {
                Some(name) => project.clips.restyle_one(&name, |clip| clip.effects = effects),
                None => project.effects = effects,
            }
            ((*project).clone(), frame)
        }
    };
    let composition = project.composition();
    let zoom = composition
        .at(frame.into())
        .subjects()
        .iter()
        .map(|subject| subject.genome.camera.zoom)
        .fold(1.0, f64::max);
    let settings = Settings {
        size: Some(size),
        quality: Some(QUALITY / zoom.powi(2).min(8.0)),
        draft: true,
        ..Settings::default()
    };
    Ok(renderer.render(&FramePlan::new(&composition, frame, settings)?, UNWATCHED)?.screen_pixels())
}
