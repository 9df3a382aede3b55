//! Small pictures of genomes, made in the background as they come into view.

use std::collections::HashMap;
use std::hash::{BuildHasher, Hash, RandomState};
use std::sync::mpsc;

use super::task::{Task, Waker};
use crate::render::ScreenPixels;
use crate::render::{CpuRenderer, FramePlan, RenderError, Renderer, Settings, UNWATCHED};
use crate::scene::{Canvas, Genome, Size};
use crate::studio::pictures::{Picture, Pictures};

const QUALITY: f64 = 40.0;
/// So many are rendered between two redraws of the window.
const BATCH: usize = 6;
/// Beyond this many, those that are out of view are forgotten.
const KEPT: usize = 400;

#[derive(Clone, PartialEq)]
struct Subject {
    genome: Genome,
    canvas: Canvas,
    size: Size,
}

/// A place in the window. It goes on showing its old picture until the new one is ready.
#[derive(Default)]
struct Slot {
    ordered: Option<Subject>,
    picture: Option<Picture>,
    in_view: bool,
}

pub(crate) struct Thumbnails {
    slots: HashMap<u64, Slot>,
    names: RandomState,
    orders: Vec<(u64, Subject)>,
    outbox: mpsc::Sender<Vec<(u64, Subject)>>,
    task: Task<Vec<(u64, Option<ScreenPixels>)>>,
    pub busy: bool,
}

impl Thumbnails {
    pub fn new(wake: &Waker) -> Self {
        let (outbox, inbox) = mpsc::channel::<Vec<(u64, Subject)>>();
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
        let name = self.names.hash_one(name);
        let slot = self.slots.entry(name).or_default();
        let is_current = |old: &Subject| (&old.genome, old.canvas, old.size) == (genome, canvas, size);
        if !slot.ordered.as_ref().is_some_and(is_current) && !self.busy && self.orders.len() < BATCH {
            self.orders
                .push((name, slot.ordered.insert(Subject { genome: genome.clone(), canvas, size }).clone()));
        }
        slot.in_view = true;
        slot.picture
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

fn render(
    renderer: &mut CpuRenderer,
    Subject { genome, canvas, size }: Subject,
) -> Result<ScreenPixels, RenderError> {
    let quality = QUALITY / genome.camera.zoom.powi(2).clamp(1.0, 8.0);
    let settings = Settings { size: Some(size), quality: Some(quality), draft: true, ..Settings::default() };
    Ok(renderer.render(&FramePlan::of_genome(canvas, genome, settings)?, UNWATCHED)?.screen_pixels())
}
