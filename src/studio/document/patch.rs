//! One version of a project as its difference from another, which is what undo keeps.

use crate::timeline::{Key, Project, Track};

/// Clips share their scenes by themselves, so only the project's own lists need to be told apart.
pub(super) struct Patch {
    /// With no keys or tracks of its own.
    rest: Project,
    keys: Splice<Key>,
    tracks: Splice<Track>,
}

/// The middle of a list whose ends are as in another.
struct Splice<T> {
    head: usize,
    middle: Vec<T>,
    tail: usize,
}

impl<T: Clone + PartialEq> Splice<T> {
    fn new(base: &[T], mut wanted: Vec<T>) -> Self {
        let head = base.iter().zip(&wanted).take_while(|(a, b)| a == b).count();
        let tail =
            base[head..].iter().rev().zip(wanted[head..].iter().rev()).take_while(|(a, b)| a == b).count();
        Self { head, middle: wanted.drain(head..wanted.len() - tail).collect(), tail }
    }

    fn apply(self, base: &[T]) -> Vec<T> {
        let (head, tail) = (&base[..self.head], &base[base.len() - self.tail..]);
        head.iter().cloned().chain(self.middle).chain(tail.iter().cloned()).collect()
    }
}

impl Patch {
    pub fn new(base: &Project, mut wanted: Project) -> Self {
        Self {
            keys: Splice::new(&base.timeline.keys, std::mem::take(&mut wanted.timeline.keys)),
            tracks: Splice::new(&base.timeline.tracks, std::mem::take(&mut wanted.timeline.tracks)),
            rest: wanted,
        }
    }

    /// `base` is the one that it was made against.
    pub fn apply(self, base: &Project) -> Project {
        let mut project = self.rest;
        project.timeline.keys = self.keys.apply(&base.timeline.keys);
        project.timeline.tracks = self.tracks.apply(&base.timeline.tracks);
        project
    }
}
