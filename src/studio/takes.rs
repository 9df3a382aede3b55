//! The takes that are on offer for a loop or a morph, and the search for more.

use super::pictures::{Picture, Pictures};
use super::work::{TakeOrder, TakeReport, Tally, Task, Waker};
use crate::animate::{Likeness, Proposal, Shoot, Take};
use crate::scene::{Name, Size};

pub(super) const TAKES: usize = 6;

pub(super) struct Filmed {
    pub proposal: Proposal,
    /// Its frames, row by row.
    pub sheet: Option<Picture>,
}

pub(super) struct Takes {
    /// The clip that they are for, or that the morph leads into. With none, the project's own scene.
    pub clip: Option<Name>,
    pub shoot: Shoot,
    pub energy: f64,
    pub found: Vec<Filmed>,
    pub chosen: usize,
    /// Why there are none, or no more.
    pub trouble: Option<String>,
    /// Of the take that is being searched for.
    pub tally: Tally,
    /// Of the one that the others are like.
    like: Option<Likeness>,
    next_seed: u64,
    task: Option<Task<TakeReport>>,
    /// Whether a search is to start, once the size of the pictures is known.
    is_due: bool,
}

impl Takes {
    pub fn new(clip: Option<Name>, shoot: Shoot) -> Self {
        let Take { seed, energy } = Take::USUAL;
        Self {
            clip,
            shoot,
            energy,
            found: Vec::new(),
            chosen: 0,
            trouble: None,
            tally: Tally::default(),
            like: None,
            next_seed: seed,
            task: None,
            is_due: true,
        }
    }

    pub fn is_searching(&self) -> bool {
        self.is_due || self.task.is_some()
    }

    pub fn stop(&mut self) {
        self.task = None;
        self.is_due = false;
    }

    /// In place of these. If they are to be `like` the chosen one, that stays as the first.
    pub fn ask_for_more(&mut self, like: bool) {
        let kept = (like && self.chosen < self.found.len()).then(|| self.found.swap_remove(self.chosen));
        self.like = kept.as_ref().map(|kept| kept.proposal.likeness().clone());
        self.found = kept.into_iter().collect();
        self.chosen = 0;
        self.trouble = None;
        self.task = None;
        self.is_due = true;
    }

    pub fn search_if_due(&mut self, size: Size, threads: Option<usize>, wake: &Waker) {
        if std::mem::take(&mut self.is_due) {
            self.tally = Tally::default();
            let order = TakeOrder {
                tally: self.tally.clone(),
                shoot: self.shoot.clone(),
                first: Take { seed: self.next_seed, energy: self.energy },
                like: self.like.clone(),
                count: TAKES - self.found.len(),
                known: self.found.iter().map(|take| take.proposal.clone()).collect(),
                size,
                threads,
            };
            self.next_seed += order.seeds();
            self.task = Some(order.start(wake));
        }
    }

    /// `sheets` are the textures of all takes so far, of which those that are gone are freed.
    pub fn receive(own: Option<&mut Self>, sheets: &mut Vec<Picture>, pictures: &mut Pictures) {
        let is_used =
            |sheet: &Picture| own.iter().flat_map(|own| &own.found).any(|take| take.sheet == Some(*sheet));
        sheets.extract_if(.., |sheet| !is_used(sheet)).for_each(|sheet| pictures.free(sheet));
        let Some(own) = own else { return };
        for report in own.task.as_ref().map(Task::messages).unwrap_or_default() {
            match report {
                TakeReport::Found(proposal, pixels) => {
                    let mut sheet = None;
                    pictures.replace(&mut sheet, pixels);
                    sheets.extend(sheet);
                    own.found.push(Filmed { proposal: *proposal, sheet });
                }
                TakeReport::Done(outcome) => {
                    own.task = None;
                    own.trouble = match outcome {
                        Ok(Some(reason)) => {
                            Some(format!("There is no morph, since {reason}. A dissolve always works."))
                        }
                        Ok(None) => (own.found.len() < TAKES).then(|| "No other take was found.".to_owned()),
                        Err(error) => Some(error.to_string()),
                    };
                }
            }
        }
    }
}
