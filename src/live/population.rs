//! Endless mode: a population of flames that breeds while the show goes on, steered by votes.

use std::path::PathBuf;
use std::sync::{Arc, mpsc};

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use thread_priority::ThreadPriority;

use super::ancestry::{Ancestry, Recent};
use super::inbox::Inbox;
use super::scene::{Origin, Scene};
use crate::breed::{BreedError, Breeder};
use crate::formats::{Destination, WriteError, project};
use crate::timeline::Project;

/// When there are more, the oldest of the least liked leaves.
const MOST_MEMBERS: usize = 40;
/// The chances that a child has no parent, and that one with a parent has two.
const STRANGERS: f64 = 0.2;
const CROSSES: f64 = 0.5;
/// Each point of favour makes a member this many times as likely to be a parent.
const BOOST: f64 = 6.0;
const MOST_FAVOUR: f64 = 3.0;

pub(super) struct Member {
    origin: Origin,
    still: Project,
    parents: Vec<Origin>,
    ancestry: Ancestry,
    favour: f64,
}

/// What is to be bred.
pub(super) struct Mating {
    seed: u64,
    pub parents: Vec<(Origin, Project)>,
}

impl Mating {
    pub fn breed(&self, music: bool) -> Result<Scene, BreedError> {
        let mut breeder = Breeder::new(self.seed)?;
        let child = match &self.parents[..] {
            [] => breeder.random()?,
            [(_, parent)] => breeder.mutate(parent)?,
            [(_, one), (_, other), ..] => breeder.cross(&[one.clone(), other.clone()])?,
        };
        Ok(Scene::new(
            child.timeline.keys[0].genome.credit.name.clone(),
            Origin::Bred(self.seed),
            child,
            music,
        ))
    }
}

/// Who may be a parent, and how likely.
pub(super) struct Members {
    list: Vec<Member>,
    recent: Recent,
    random: Pcg64Mcg,
}

impl Members {
    pub fn new(seed: u64) -> Self {
        Self { list: Vec::new(), recent: Recent::default(), random: Pcg64Mcg::seed_from_u64(seed) }
    }

    pub fn add(&mut self, scene: &Scene, parents: Vec<Origin>, favour: f64) {
        if scene.still().timeline.other_than_flame().is_some() {
            return;
        }
        let ancestry = self.ancestry(scene, &parents);
        let least = self.list.iter().enumerate().min_by(|(_, a), (_, b)| a.favour.total_cmp(&b.favour));
        if let Some((index, _)) = least.filter(|_| self.list.len() >= MOST_MEMBERS) {
            self.list.remove(index);
        }
        self.list.push(Member {
            origin: scene.origin.clone(),
            still: scene.still(),
            parents,
            ancestry,
            favour,
        });
    }

    /// A child that is being shown.
    pub fn add_child(&mut self, child: &Scene, parents: Vec<Origin>) {
        self.recent.add(self.ancestry(child, &parents));
        self.add(child, parents, 0.0);
    }

    fn ancestry(&self, scene: &Scene, parents: &[Origin]) -> Ancestry {
        let parents = self.list.iter().filter(|member| parents.contains(&member.origin));
        Ancestry::new(&scene.origin, &Vec::from_iter(parents.map(|member| &member.ancestry)))
    }

    /// One that is voted down leaves. Either way, its parents get a part of the vote.
    pub fn vote(&mut self, scene: &Scene, up: bool) {
        let old = self
            .list
            .iter()
            .position(|member| member.origin == scene.origin)
            .map(|index| self.list.remove(index));
        let (parents, favour) = old.map_or((Vec::new(), 0.0), |member| (member.parents, member.favour));
        for parent in self.list.iter_mut().filter(|member| parents.contains(&member.origin)) {
            parent.favour = (parent.favour + if up { 0.3 } else { -0.3 }).clamp(-MOST_FAVOUR, MOST_FAVOUR);
        }
        if up {
            self.add(scene, parents, (favour + 1.0).min(MOST_FAVOUR));
        }
    }

    pub fn choose(&mut self) -> Mating {
        let count = if self.random.random_bool(STRANGERS) {
            0
        } else {
            1 + usize::from(self.random.random_bool(CROSSES))
        };
        let rested =
            Vec::from_iter(self.list.iter().filter(|member| !self.recent.is_full_of(&member.ancestry)));
        let chosen =
            rested.choose_multiple_weighted(&mut self.random, count, |member| BOOST.powf(member.favour));
        let parents = chosen
            .into_iter()
            .flatten()
            .map(|member| (member.origin.clone(), member.still.clone()))
            .collect();
        Mating { seed: self.random.random_range(0..1_000_000_000), parents }
    }
}

type Birth = (Mating, Result<Scene, BreedError>);

pub(super) struct Population {
    members: Members,
    /// The breeder has one match at a time.
    matings: mpsc::Sender<Mating>,
    births: mpsc::Receiver<Birth>,
    /// Whether there has been a vote since the match in hand was chosen.
    outdated: bool,
    /// The child that is next, with its parents.
    waiting: Option<(Arc<Scene>, Vec<Origin>)>,
    is_busy: bool,
    liked: Option<PathBuf>,
    inbox: Inbox,
}

impl Population {
    /// Flames that are voted up are saved in `liked`. `music` is as for [`Scene::new`].
    pub fn new(members: Members, liked: Option<PathBuf>, music: bool, inbox: &Inbox) -> Self {
        let ((matings, orders), (deliveries, births)) = (mpsc::channel::<Mating>(), mpsc::channel());
        std::thread::spawn(move || {
            // It takes only the time that the picture leaves, where the system allows that.
            let _ = ThreadPriority::Min.set_for_current();
            for order in orders {
                let child = order.breed(music);
                let _ = deliveries.send((order, child));
            }
        });
        Self {
            members,
            matings,
            births,
            outdated: false,
            waiting: None,
            is_busy: false,
            liked,
            inbox: inbox.clone(),
        }
    }

    /// Keeps a child ready. A match that gives none is passed over.
    pub fn tend(&mut self) {
        for (Mating { parents, .. }, child) in self.births.try_iter() {
            let parents = parents.into_iter().map(|(origin, _)| origin).collect();
            self.is_busy = false;
            self.waiting = child.ok().map(|child| (Arc::new(child), parents)).or(self.waiting.take());
        }
        if !self.is_busy && (std::mem::take(&mut self.outdated) || self.waiting.is_none()) {
            self.is_busy = self.matings.send(self.members.choose()).is_ok();
        }
    }

    /// The child that is next, once it has been bred.
    pub fn upcoming(&self) -> Option<&Arc<Scene>> {
        self.waiting.as_ref().map(|(child, _)| child)
    }

    /// `None` while it is still being bred.
    pub fn next(&mut self) -> Option<Arc<Scene>> {
        let (child, parents) = self.waiting.take()?;
        self.members.add_child(&child, parents);
        Some(child)
    }

    pub fn vote(&mut self, scene: &Scene, up: bool) {
        self.members.vote(scene, up);
        self.waiting.take_if(|(_, parents)| !up && parents.contains(&scene.origin));
        self.outdated = true;
        match (&scene.origin, &self.liked) {
            (Origin::Bred(number), Some(folder)) if up => {
                let file = folder.join(format!("flame-{number}.yaml"));
                let made = std::fs::create_dir_all(folder).map_err(WriteError::of(folder));
                // The number is the seed, so one that is there already may be another flame, or have been edited.
                let names = [file.clone()]
                    .into_iter()
                    .chain((2..).map(|count| folder.join(format!("flame-{number}-{count}.yaml"))));
                let text = project::write(&scene.still());
                let file = names
                    .into_iter()
                    .find(|name| std::fs::read(name).map_or(!name.exists(), |old| old == text.as_bytes()))
                    .unwrap_or(file);
                match made.and_then(|()| Destination::Project(file.clone()).write(&scene.still())) {
                    Ok(()) => self.inbox.say(format_args!(
                        "liked {}, and saved it as {}",
                        scene.name,
                        file.display()
                    )),
                    Err(error) => self.inbox.warn(error),
                }
            }
            _ => self.inbox.say(format_args!("{} {}", if up { "liked" } else { "dropped" }, scene.name)),
        }
    }
}
