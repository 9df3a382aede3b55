//! The flames in the breeder's grid, and the breeding of more.

use std::sync::Arc;
use std::time::SystemTime;

use super::notices::Problem;
use super::work::{Task, Waker};
use crate::breed::{BreedError, Breeder};
use crate::formats::{Document, FileError};
use crate::timeline::Project;

const CHILDREN: usize = 12;

#[derive(Clone, Debug, thiserror::Error)]
pub(super) enum CandidateError {
    #[error(transparent)]
    File(FileError),
    #[error(transparent)]
    Breeding(Arc<BreedError>),
}

pub(super) struct Candidate {
    /// No other has had it.
    pub number: u64,
    pub name: String,
    /// Or what is wrong with it.
    pub still: Result<Project, CandidateError>,
    pub problem: Option<Problem>,
    pub starred: bool,
    /// Otherwise it was bred.
    is_from_file: bool,
}

#[derive(Default)]
pub(super) struct Tray {
    pub candidates: Vec<Candidate>,
    /// The numbers of those that are picked, in the order of the picking.
    pub picked: Vec<u64>,
    /// The task, and how many it still has to send.
    breeding: Option<(Task<Result<Project, BreedError>>, usize)>,
    count: u64,
}

impl Tray {
    pub fn find(&self, number: u64) -> Option<&Candidate> {
        self.candidates.iter().find(|candidate| candidate.number == number)
    }

    pub fn stills(&self, keep: impl Fn(&Candidate) -> bool) -> Vec<Project> {
        self.candidates.iter().filter(|each| keep(each)).filter_map(|each| each.still.clone().ok()).collect()
    }

    /// A click on the candidate at a place, which `adds` it to those picked, or `extends` them as far as it.
    pub fn pick(&mut self, place: usize, adds: bool, extends: bool) {
        let (number, last) = (self.candidates[place].number, self.picked.last().copied());
        match self.candidates.iter().position(|each| Some(each.number) == last).filter(|_| extends) {
            Some(from) => {
                let between =
                    self.candidates[from.min(place)..=from.max(place)].iter().map(|each| each.number);
                let new: Vec<u64> = between.filter(|number| !self.picked.contains(number)).collect();
                self.picked.extend(new);
            }
            None if adds || self.picked == [number] => super::isolation::toggle(&mut self.picked, number),
            None => self.picked = vec![number],
        }
    }

    pub fn is_unused(&self) -> bool {
        self.candidates.is_empty() && self.breeding.is_none()
    }

    /// How many are still being bred.
    pub fn awaited(&self) -> usize {
        self.breeding.as_ref().map_or(0, |(_, awaited)| *awaited)
    }

    /// They come before the flames of earlier files, and take the place of those that were bred, but for the starred.
    pub fn browse(&mut self, documents: &[Document]) {
        self.forget_bred();
        let mut earlier: Vec<Candidate> =
            self.candidates.extract_if(.., |candidate| !candidate.starred).collect();
        let first = self.candidates.len();
        for document in documents {
            for (index, entry) in document.entries().iter().enumerate() {
                let still = document.project(Some(index)).map(|(still, _)| still.clone());
                let name = match (document.path().file_stem(), document.entries().len()) {
                    (Some(stem), 1) => stem.to_string_lossy().into_owned(),
                    _ if entry.name.is_empty() => format!("flame {index}"),
                    _ => entry.name.clone(),
                };
                let problem = Problem::of_import(&name, document.path(), &entry.unsupported);
                let candidate = self.candidate(name, still.map_err(CandidateError::File));
                self.candidates.push(Candidate { problem, is_from_file: true, ..candidate });
            }
        }
        self.picked = self
            .candidates
            .last()
            .filter(|_| documents.len() == 1 && documents[0].entries().len() == 1)
            .map(|only| vec![only.number])
            .unwrap_or_default();
        let new = &self.candidates[first..];
        earlier.retain(|old| {
            !new.iter().any(|new| new.name == old.name && new.still.as_ref().ok() == old.still.as_ref().ok())
        });
        self.candidates.extend(earlier);
    }

    /// Every third child is a cross with another parent, a mate or a stranger. With no parents, all are new.
    /// They take the place of the last children, but for the starred.
    pub fn breed(&mut self, mut parents: Vec<Project>, mut mates: Vec<Project>, wake: &Waker) {
        [&mut parents, &mut mates]
            .into_iter()
            .for_each(|all| all.retain(|still| still.timeline.other_than_flame().is_none()));
        self.forget_bred();
        let seed = SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_micros() as u64 % 1_000_000);
        let task = Task::spawn(wake, move |link| {
            for child in (0..CHILDREN).take_while(|_| link.go_on().is_ok()) {
                let breeder = Breeder::new(seed + child as u64).map_err(BreedError::from);
                link.send(breeder.and_then(|mut breeder| {
                    let Some(parent) = parents.iter().cycle().nth(child + child / 3) else {
                        return breeder.random();
                    };
                    if child % 3 != 2 {
                        return breeder.mutate(parent);
                    }
                    let mate =
                        parents.iter().chain(&mates).filter(|mate| *mate != parent).cycle().nth(child / 3);
                    let mate = mate.cloned().map_or_else(|| breeder.random(), Ok)?;
                    breeder.cross(&[parent.clone(), mate])
                }));
            }
        });
        self.breeding = Some((task, CHILDREN));
    }

    pub fn receive(&mut self) {
        self.picked.retain(|&number| self.candidates.iter().any(|candidate| candidate.number == number));
        let Some((task, awaited)) = self.breeding.take() else { return };
        let children = task.messages();
        self.breeding = (children.len() < awaited).then(|| (task, awaited - children.len()));
        for child in children {
            let name = child
                .as_ref()
                .map_or("failed", |still| &still.timeline.keys[0].genome.credit.name)
                .to_owned();
            let candidate =
                self.candidate(name, child.map_err(|error| CandidateError::Breeding(Arc::new(error))));
            self.candidates.insert(self.place_of_children(), candidate);
        }
    }

    /// Keeps the starred, and the flames of files.
    pub fn forget_bred(&mut self) {
        self.breeding = None;
        self.candidates.retain(|candidate| candidate.starred || candidate.is_from_file);
    }

    /// Keeps only the starred.
    pub fn forget(&mut self) {
        self.breeding = None;
        self.candidates.retain(|candidate| candidate.starred);
    }

    /// Where the next child goes: before the flames of a file, which may be hundreds.
    fn place_of_children(&self) -> usize {
        let is_listed = |candidate: &Candidate| candidate.is_from_file && !candidate.starred;
        let after_children =
            self.candidates.iter().rposition(|candidate| !candidate.is_from_file).map(|last| last + 1);
        after_children.or(self.candidates.iter().position(is_listed)).unwrap_or(self.candidates.len())
    }

    fn candidate(&mut self, name: String, still: Result<Project, CandidateError>) -> Candidate {
        self.count += 1;
        Candidate { number: self.count, name, still, problem: None, starred: false, is_from_file: false }
    }
}
