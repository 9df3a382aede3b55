//! Searches for the loops of still flames, and for the morphs between them, while the show goes on.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Weak, mpsc};

use thread_priority::ThreadPriority;

use super::scene::Scene;
use crate::animate::{self, Search, Take, Workers};
use crate::render::{RenderError, Stopped};
use crate::timeline::{Project, Timeline};

/// A still is known by its address, which changes when its file does.
#[derive(Clone)]
enum Job {
    Loop(Weak<Project>),
    Morph([Weak<Project>; 2]),
}

enum Found {
    Loop(Arc<Scene>),
    Morph(Arc<animate::Passage>),
    Nothing,
}

struct Order {
    scenes: Vec<Arc<Scene>>,
    stop: Arc<AtomicBool>,
}

pub(super) struct Animator {
    orders: mpsc::Sender<Order>,
    results: mpsc::Receiver<Result<Found, RenderError>>,
    running: Option<(Job, Arc<AtomicBool>)>,
    done: Vec<(Job, Found)>,
}

impl Job {
    /// `None` unless the scenes are made of stills. A morph has no effects, so it cannot join scenes that have.
    fn of(scenes: &[&Arc<Scene>]) -> Option<Self> {
        let still = |scene: &Scene| scene.source.as_ref().map(Arc::downgrade);
        match scenes {
            [one] => Some(Self::Loop(still(one)?)),
            [from, to]
                if from.origin != to.origin
                    && scenes.iter().all(|scene| scene.project.effects.is_empty()) =>
            {
                Some(Self::Morph([still(from)?, still(to)?]))
            }
            _ => None,
        }
    }

    fn stills(&self) -> &[Weak<Project>] {
        match self {
            Self::Loop(still) => std::slice::from_ref(still),
            Self::Morph(stills) => stills,
        }
    }
}

impl PartialEq for Job {
    fn eq(&self, other: &Self) -> bool {
        self.stills().iter().map(Weak::as_ptr).eq(other.stills().iter().map(Weak::as_ptr))
    }
}

impl Animator {
    /// Its morphs last so many frames.
    pub fn new(morph: u32) -> Self {
        let ((orders, taken), (sender, results)) = (mpsc::channel::<Order>(), mpsc::channel());
        std::thread::spawn(move || {
            // It takes only the time that the picture leaves, where the system allows that.
            let _ = ThreadPriority::Min.set_for_current();
            for order in taken {
                let _ = sender.send(order.carry_out(morph));
            }
        });
        Self { orders, results, running: None, done: Vec::new() }
    }

    /// Keeps the search at work on what is needed first, and never waits for it. Gives whether anything is still to be found.
    pub fn tend(&mut self, playing: &Arc<Scene>, next: Option<&Arc<Scene>>) -> bool {
        if let Ok(result) = self.results.try_recv()
            && let Some((job, stop)) = self.running.take()
            && !stop.load(Ordering::Relaxed)
        {
            // The loop that was found keeps its own still alive.
            let is_loop_of = |done: &[(Job, Found)], still: &Weak<Project>| {
                done.iter()
                    .any(|(job, found)| matches!(found, Found::Loop(_)) && job.stills()[0].ptr_eq(still))
            };
            let is_needed = |(job, _): &(Job, Found)| {
                job.stills().iter().all(|still| still.strong_count() > is_loop_of(&self.done, still).into())
            };
            let mut needed = Vec::from_iter(self.done.iter().map(is_needed)).into_iter();
            self.done.retain(|_| needed.next().unwrap_or(true));
            self.done.push((job, result.unwrap_or(Found::Nothing)));
        }
        let lists = [Some(vec![playing]), next.map(|next| vec![next]), next.map(|next| vec![playing, next])];
        let wanted = lists.into_iter().flatten().filter_map(|scenes| Some((Job::of(&scenes)?, scenes)));
        let wanted: Vec<_> = wanted.filter(|(job, _)| self.found(job).is_none()).collect();
        match (&self.running, wanted.first()) {
            (Some((job, stop)), _) if wanted.iter().all(|(own, _)| own != job) => {
                stop.store(true, Ordering::Relaxed)
            }
            (None, Some((job, scenes))) => {
                let (scenes, stop) =
                    (scenes.iter().copied().cloned().collect(), Arc::new(AtomicBool::new(false)));
                self.running = self
                    .orders
                    .send(Order { scenes, stop: stop.clone() })
                    .is_ok()
                    .then(|| (job.clone(), stop));
            }
            _ => {}
        }
        self.running.is_some() && !wanted.is_empty()
    }

    fn found(&self, job: &Job) -> Option<&Found> {
        self.done.iter().find(|(done, _)| done == job).map(|(_, found)| found)
    }

    /// The scene with the loop that has been found for it, or else as it is.
    pub fn looped(&self, scene: &Arc<Scene>) -> Arc<Scene> {
        if let Some(Found::Loop(found)) = Job::of(&[scene]).and_then(|job| self.found(&job)) {
            found.clone()
        } else {
            scene.clone()
        }
    }

    /// For the canvas of the second.
    pub fn morph(&self, scenes: [&Arc<Scene>; 2]) -> Option<Arc<animate::Passage>> {
        if let Found::Morph(found) = self.found(&Job::of(&scenes)?)? { Some(found.clone()) } else { None }
    }
}

impl Drop for Animator {
    fn drop(&mut self) {
        if let Some((_, stop)) = &self.running {
            stop.store(true, Ordering::Relaxed);
        }
    }
}

impl Order {
    fn carry_out(&self, morph: u32) -> Result<Found, RenderError> {
        let go_on = |_| if self.stop.load(Ordering::Relaxed) { Err(Stopped) } else { Ok(()) };
        let stills: Vec<&Project> = self.scenes.iter().filter_map(|scene| scene.source.as_deref()).collect();
        let Some(&last) = stills.last() else { return Ok(Found::Nothing) };
        let (mut search, genome) = (
            Search::new(last.canvas, Take::USUAL, Workers::Background, &go_on)?,
            &last.timeline.keys[0].genome,
        );
        Ok(match stills[..] {
            [_] => Found::Loop(
                self.scenes[0].with_loop(search.find_loop(genome, Timeline::USUAL_LENGTH)?.timeline).into(),
            ),
            [first, _]
                if morph > 0
                    && let Ok(from) = last.clone().adopt(first) =>
            {
                search
                    .find_morph([&from, genome], morph)?
                    .map_or(Found::Nothing, |passage| Found::Morph(passage.into()))
            }
            _ => Found::Nothing,
        })
    }
}
