//! Follows many orbits at once on the CPU. When one stops, the next takes its lane, so none waits for another.

use fearless_simd::{Level, dispatch, prelude::*};

use super::code::{Code, ENTRY, GOING, INPUTS, Precision, SLOTS, STEPS};
use super::plan::Pass;
use crate::formula::{Doubles, POINTS, Tape};
use crate::render::backend::{Progress, Stopped};

/// The steps between two chances to be stopped.
const PATIENCE: u32 = 4096;

fn doubles(tape: &Tape, code: &Code, pass: &Pass) -> Doubles {
    Doubles::new(tape, &pass.uniforms, Level::new(), code.precision == Precision::Single)
}

/// Gathers orbits that have stopped, and gives each its `shade` a batch at a time.
pub(super) struct Finisher<F> {
    tape: Doubles,
    items: Vec<usize>,
    shaded: F,
}

impl<F: FnMut(usize, [f64; 4])> Finisher<F> {
    pub fn new(code: &Code, pass: &Pass, shaded: F) -> Self {
        Self { tape: doubles(&code.finish, code, pass), items: Vec::with_capacity(POINTS), shaded }
    }

    /// `inputs` are numbers with their slots.
    #[inline(always)]
    pub fn add(&mut self, item: usize, inputs: impl IntoIterator<Item = (usize, f64)>) {
        inputs.into_iter().for_each(|(slot, value)| self.tape.input_mut(slot)[self.items.len()] = value);
        self.items.push(item);
        if self.items.len() == POINTS {
            self.flush();
        }
    }

    pub fn flush(&mut self) {
        self.tape.run(self.items.len());
        let outputs = [0, 1, 2, 3].map(|output| self.tape.output(output));
        for (lane, item) in self.items.drain(..).enumerate() {
            (self.shaded)(item, outputs.map(|output| output[lane]));
        }
    }
}

pub(super) struct Walker<'a> {
    code: &'a Code,
    pass: &'a Pass,
    start: Doubles,
    /// The next item, whose orbit waits in `start`.
    next: usize,
    pub step: Doubles,
    /// The lanes in use, each with its item and the turn in which it began.
    pub busy: usize,
    items: [usize; POINTS],
    begun: [u32; POINTS],
    turn: u32,
}

/// What is done with the orbits.
pub(super) trait Errand {
    /// Where an item's orbit is taken from.
    fn point(&self, item: usize) -> [f64; 2];

    /// After each step, which has the orbits as they were in its inputs.
    fn watch(&mut self, _walker: &Walker) {}

    fn stop(&mut self, _item: usize, _inputs: impl Iterator<Item = (usize, f64)>) {}
}

impl<'a> Walker<'a> {
    /// Follows the orbits of `count` items to their ends.
    pub fn walk(
        code: &'a Code,
        pass: &'a Pass,
        count: usize,
        errand: &mut impl Errand,
        progress: Progress,
    ) -> Result<(), Stopped> {
        let [start, step] = [&code.start, &code.step].map(|tape| doubles(tape, code, pass));
        let (items, begun) = ([0; POINTS], [0; POINTS]);
        let mut walker = Self { code, pass, start, next: 0, step, busy: 0, items, begun, turn: 0 };
        while walker.busy < POINTS && walker.begin(walker.busy, count, errand) {
            walker.busy += 1;
        }
        dispatch!(Level::new(), simd => walker.run(simd, count, errand, progress))
    }

    /// Gives whether there was another orbit.
    #[inline(always)]
    fn begin(&mut self, lane: usize, count: usize, errand: &impl Errand) -> bool {
        if self.next == count {
            return false;
        } else if self.next.is_multiple_of(POINTS) {
            let batch = POINTS.min(count - self.next);
            for place in 0..batch {
                let [x, y] = errand.point(self.next + place);
                (self.start.input_mut(0)[place], self.start.input_mut(1)[place]) = (x, y);
            }
            self.start.run(batch);
        }
        for &slot in &self.code.live {
            self.step.input_mut(slot)[lane] = self.start.output(slot)[self.next % POINTS];
        }
        (self.items[lane], self.begun[lane]) = (self.next, self.turn);
        self.next += 1;
        true
    }

    #[inline(always)]
    fn run<S: Simd>(
        &mut self,
        simd: S,
        count: usize,
        errand: &mut impl Errand,
        progress: Progress,
    ) -> Result<(), Stopped> {
        let (live, limit) = (&self.code.live[..], self.pass.limit);
        let ending: Vec<usize> =
            live.iter().copied().chain((SLOTS..INPUTS).filter(|_| self.pass.guide.is_some())).collect();
        // No orbit runs out of steps before this turn.
        let mut due = limit;
        while self.busy > 0 {
            self.look_up_guide();
            self.step.run(self.busy);
            errand.watch(self);
            let mut stopped = self.step.zeros(simd, GOING);
            if self.turn == due {
                let mut oldest = 0;
                for (lane, begun) in self.begun[..self.busy].iter().enumerate() {
                    let age = self.turn.wrapping_sub(*begun);
                    stopped |= u128::from(age == limit) << lane;
                    oldest = oldest.max(if age == limit { 0 } else { age });
                }
                due = self.turn.wrapping_add(limit - oldest);
            }
            stopped &= u128::MAX >> (POINTS - self.busy);
            for lane in lanes(stopped) {
                let steps = (STEPS, self.turn.wrapping_sub(self.begun[lane]).into());
                let inputs = ending.iter().map(|&slot| (slot, self.step.input(slot)[lane]));
                errand.stop(self.items[lane], inputs.chain([steps]));
            }
            self.step.feed(live);
            self.turn = self.turn.wrapping_add(1);
            for lane in lanes(stopped) {
                if !self.begin(lane, count, errand) {
                    self.close(lane);
                }
            }
            if self.turn.is_multiple_of(PATIENCE) {
                progress(0.0)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn look_up_guide(&mut self) {
        let Some(guide) = &self.pass.guide else { return };
        let mut found = [[0.0; POINTS]; INPUTS - SLOTS];
        for (lane, &entry) in self.step.input(ENTRY)[..self.busy].iter().enumerate() {
            [found[0][lane], found[1][lane], found[2][lane]] = guide.entries[entry as u32 as usize];
        }
        (SLOTS..INPUTS)
            .zip(&found)
            .for_each(|(input, found)| self.step.input_mut(input).copy_from_slice(found));
    }

    /// The last busy lane takes its place.
    fn close(&mut self, lane: usize) {
        self.busy -= 1;
        for &slot in &self.code.live {
            self.step.input_mut(slot)[lane] = self.step.input(slot)[self.busy];
        }
        (self.items[lane], self.begun[lane]) = (self.items[self.busy], self.begun[self.busy]);
    }
}

/// From the highest down, so that closing one moves none that is yet to come.
#[inline(always)]
fn lanes(mut mask: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        mask.checked_ilog2().inspect(|lane| mask ^= 1 << lane).map(|lane| lane as usize)
    })
}
