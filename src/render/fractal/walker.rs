//! Follows many orbits at once on the CPU, in groups of neighbours. When all of a group have stopped, the next
//! takes its place. Replacing single orbits would keep every lane busy, but costs more than most orbits do.

use fearless_simd::{Level, dispatch, f64x8, mask64x8, prelude::*};

use super::code::{Code, ENTRY, GOING, INPUTS, Precision, SLOTS, STEPS};
use super::pass::Pass;
use crate::formula::{Doubles, GROUP, POINTS, Row, Tape};
use crate::render::error::{Progress, Stopped};

const GROUPS: usize = POINTS / GROUP;
/// The steps between two chances to be stopped.
const PATIENCE: u32 = 4096;

pub(super) type Group = [f64; GROUP];

fn doubles(tape: &Tape, code: &Code, pass: &Pass) -> Doubles {
    Doubles::new(tape, &pass.uniforms, Level::new(), code.precision == Precision::Single)
}

/// Gathers orbits that have stopped, and gives each of `count` items its `shade` a batch at a time.
pub(super) struct Finisher<F> {
    tape: Doubles,
    count: usize,
    /// The first item of each group.
    firsts: Vec<usize>,
    shaded: F,
}

impl<F: FnMut(usize, [f64; 4])> Finisher<F> {
    pub fn new(code: &Code, pass: &Pass, count: usize, shaded: F) -> Self {
        Self { tape: doubles(&code.finish, code, pass), count, firsts: Vec::with_capacity(GROUPS), shaded }
    }

    /// `inputs` are numbers with their slots.
    #[inline(always)]
    pub fn add(&mut self, first: usize, inputs: impl IntoIterator<Item = (usize, Group)>) {
        for (slot, values) in inputs {
            self.tape.input_mut(slot)[self.firsts.len()] = values;
        }
        self.firsts.push(first);
        if self.firsts.len() == GROUPS {
            self.flush();
        }
    }

    pub fn flush(&mut self) {
        self.tape.run(self.firsts.len());
        let outputs = [0, 1, 2, 3].map(|output| self.tape.output(output));
        for (group, first) in self.firsts.drain(..).enumerate() {
            for lane in 0..GROUP.min(self.count - first) {
                (self.shaded)(first + lane, outputs.map(|output| output[group][lane]));
            }
        }
    }
}

/// What is done with the orbits.
pub(super) trait OrbitVisitor {
    /// Where an item's orbit is taken from. It may be asked for a few more than there are.
    fn point(&self, item: usize) -> [f64; 2];

    /// After each step, which has the orbits as they were in its inputs. Each group has a bit for each that goes.
    fn watch(&mut self, _step: &Doubles, _going: &[u8]) {}

    /// The items from `first` on have all stopped, with these numbers in these slots.
    fn stop(&mut self, _first: usize, _inputs: impl Iterator<Item = (usize, Group)>) {}
}

pub(super) struct Walker<'a> {
    code: &'a Code,
    pass: &'a Pass,
    count: usize,
    start: Doubles,
    /// The next item, whose orbit waits in `start`.
    next: usize,
    step: Doubles,
    /// The inputs of each orbit's last step, once it has stopped, and their slots.
    ends: Vec<(usize, Row)>,
    /// The groups in use. Each has its first item, the turn in which it began, and a bit for each orbit that goes.
    busy: usize,
    firsts: [usize; GROUPS],
    begun: [u32; GROUPS],
    going: [u8; GROUPS],
    turn: u32,
}

impl<'a> Walker<'a> {
    /// Follows the orbits of `count` items to their ends.
    pub fn walk(
        code: &'a Code,
        pass: &'a Pass,
        count: usize,
        visitor: &mut impl OrbitVisitor,
        progress: Progress,
    ) -> Result<(), Stopped> {
        let [start, step] = [&code.start, &code.step].map(|tape| doubles(tape, code, pass));
        let of_reference = (SLOTS..INPUTS).filter(|_| pass.reference.is_some());
        let kept = code.live.iter().copied().filter(|&slot| slot != STEPS).chain(of_reference).chain([STEPS]);
        let ends = kept.map(|slot| (slot, Row::ZERO)).collect();
        let (firsts, begun, going) = Default::default();
        let mut walker =
            Self { code, pass, count, start, next: 0, step, ends, busy: 0, firsts, begun, going, turn: 0 };
        dispatch!(Level::new(), simd => walker.run(simd, visitor, progress))
    }

    #[inline(always)]
    fn run<S: Simd>(
        &mut self,
        simd: S,
        visitor: &mut impl OrbitVisitor,
        progress: Progress,
    ) -> Result<(), Stopped> {
        while self.busy < GROUPS && self.begin(self.busy, visitor) {
            self.busy += 1;
        }
        while self.busy > 0 {
            self.look_up_reference();
            self.step.run(self.busy);
            visitor.watch(&self.step, &self.going[..self.busy]);
            // A bit for each group that has an orbit to stop, and then for each that has none left.
            let (mut stopping, mut stopped, mut done) = ([0; GROUPS], 0_u32, 0_u32);
            for (stopping, goes) in stopping.iter_mut().zip(self.step.output(GOING)) {
                *stopping = f64x8::load_array_ref(simd, goes).simd_eq(0.0).to_bitmask() as u8;
            }
            let oldest = self.turn.wrapping_sub(self.pass.limit);
            for (group, stopping) in stopping.iter_mut().enumerate() {
                *stopping = self.going[group] & if self.begun[group] == oldest { u8::MAX } else { *stopping };
                stopped |= u32::from(*stopping != 0) << group;
            }
            for group in from_the_last(stopped) {
                self.keep_ends(simd, group, stopping[group]);
                if self.going[group] == 0 {
                    visitor
                        .stop(self.firsts[group], self.ends.iter().map(|(slot, row)| (*slot, row.0[group])));
                    done |= 1 << group;
                }
            }
            self.step.feed(&self.code.live);
            self.turn = self.turn.wrapping_add(1);
            for group in from_the_last(done) {
                if !self.begin(group, visitor) {
                    self.close(group);
                }
            }
            if self.turn.is_multiple_of(PATIENCE) {
                progress(0.0)?;
            }
        }
        Ok(())
    }

    /// Gives whether there were more orbits.
    #[inline(always)]
    fn begin(&mut self, group: usize, visitor: &impl OrbitVisitor) -> bool {
        if self.next >= self.count {
            return false;
        } else if self.next.is_multiple_of(POINTS) {
            let [Row(mut across), Row(mut up)] = [Row::ZERO; 2];
            for (place, (x, y)) in across.as_flattened_mut().iter_mut().zip(up.as_flattened_mut()).enumerate()
            {
                [*x, *y] = visitor.point(self.next + place);
            }
            (*self.start.input_mut(0), *self.start.input_mut(1)) = (across, up);
            self.start.run(GROUPS);
        }
        for &slot in &self.code.live {
            self.step.input_mut(slot)[group] = self.start.output(slot)[self.next % POINTS / GROUP];
        }
        self.firsts[group] = self.next;
        self.begun[group] = self.turn;
        self.going[group] = u8::MAX >> GROUP.saturating_sub(self.count - self.next);
        self.next += GROUP;
        true
    }

    #[inline(always)]
    fn keep_ends<S: Simd>(&mut self, simd: S, group: usize, lanes: u8) {
        let (mask, steps) =
            (mask64x8::from_bitmask(simd, lanes.into()), self.turn.wrapping_sub(self.begun[group]));
        for (slot, Row(row)) in &mut self.ends {
            let now = if *slot == STEPS { [steps.into(); GROUP] } else { self.step.input(*slot)[group] };
            row[group] =
                mask.select(f64x8::load_array(simd, now), f64x8::load_array(simd, row[group])).into();
        }
        self.going[group] ^= lanes;
    }

    #[inline(always)]
    fn look_up_reference(&mut self) {
        let Some(reference) = &self.pass.reference else { return };
        for group in 0..self.busy {
            let entries = self.step.input(ENTRY)[group];
            // Neighbours are mostly at the same entry.
            let found = match entries == [entries[0]; GROUP] {
                true => reference.entries[entries[0] as u32 as usize].map(|part| [part; GROUP]),
                false => {
                    [0, 1, 2].map(|part| entries.map(|entry| reference.entries[entry as u32 as usize][part]))
                }
            };
            (SLOTS..INPUTS).zip(found).for_each(|(input, found)| self.step.input_mut(input)[group] = found);
        }
    }

    /// The last busy group takes its place.
    fn close(&mut self, group: usize) {
        self.busy -= 1;
        let last = self.busy;
        self.code.live.iter().for_each(|&slot| self.step.input_mut(slot).swap(group, last));
        self.ends.iter_mut().for_each(|(_, row)| row.0.swap(group, last));
        self.firsts.swap(group, last);
        self.begun.swap(group, last);
        self.going.swap(group, last);
    }
}

/// So that closing a group moves none that is yet to come.
#[inline(always)]
fn from_the_last(mut groups: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        groups.checked_ilog2().inspect(|group| groups ^= 1 << group).map(|group| group as usize)
    })
}
