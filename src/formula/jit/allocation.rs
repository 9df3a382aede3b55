//! Turns a trace into machine code, keeping in registers the values that are needed soonest.
//!
//! Each instruction is given for several vectors in a row. They do not depend on one another, so the processor has
//! work while it waits for a result.

use super::assembler::{Assembler, Base, Form, InstructionSet, Place, Register};
use super::trace::{Binary, Id, Ternary, Trace, Value};
use crate::formula::lanes::Block;
use crate::formula::points::Row;

/// A value that is in memory is loaded into a register only if it is needed again within so many instructions.
const SOON: usize = 2;

pub(super) struct Assembled {
    pub code: Vec<u8>,
    pub constants: Vec<Block>,
    /// The bytes that it needs for values which do not fit in the registers.
    pub spill_bytes: usize,
    /// For each vector.
    pub instructions: usize,
}

/// One vector of a value. Those that are the same for all points have only their first.
type Slot = usize;

#[derive(Clone, Default)]
struct State {
    register: Option<Register>,
    memory: Option<Place>,
    /// The instructions that are yet to read it, the last first.
    uses: Vec<usize>,
}

struct Allocator {
    assembler: Assembler,
    slots: Vec<State>,
    holders: Vec<Option<Slot>>,
    vector_bytes: usize,
    /// The operands of the instruction in hand, which must stay where they are.
    pinned: Vec<Slot>,
    now: usize,
    free_spills: Vec<Place>,
    spill_bytes: usize,
}

/// A function that works on so many points, which fill a whole number of vectors.
pub(super) fn assemble(trace: &Trace, set: InstructionSet, points: usize) -> Assembled {
    let vector_bytes = set.vector_bytes();
    let parts = points * size_of::<f32>() / vector_bytes;
    let is_shared = |id: Id| matches!(trace.values[id], Value::Constant(_) | Value::Scalar(_));
    let slot = |id: Id, part: usize| parts * id + if is_shared(id) { 0 } else { part };
    let mut slots = vec![State::default(); parts * trace.values.len()];
    let (mut needed, mut constants) = (Vec::new(), Vec::new());
    for (id, value) in trace.values.iter().enumerate().rev() {
        if slots[slot(id, 0)].uses.is_empty() && !trace.outputs.contains(&id) {
            continue;
        }
        needed.push(id);
        if let Value::Constant(bits) = *value {
            constants.push(bytemuck::cast([bits; 16]));
        }
        for part in (0..parts).rev() {
            for &operand in value.operands() {
                slots[slot(operand, part)].uses.push(parts * id + part);
            }
            let along = part * vector_bytes;
            slots[slot(id, part)].memory = match *value {
                Value::Constant(_) => {
                    Some(Place::Memory(Base::Constants, (constants.len() - 1) * size_of::<Block>()))
                }
                Value::Scalar(index) => Some(Place::Memory(Base::Scalars, index * size_of::<Block>())),
                Value::Input(index) => Some(Place::Memory(Base::Inputs, index * size_of::<Row>() + along)),
                Value::Seed => Some(Place::Memory(Base::Seeds, along)),
                _ => None,
            };
        }
    }

    let mut allocator = Allocator {
        assembler: Assembler::new(set),
        slots,
        holders: vec![None; set.registers()],
        vector_bytes,
        pinned: Vec::new(),
        now: 0,
        free_spills: Vec::new(),
        spill_bytes: 0,
    };
    for (id, part) in needed.iter().rev().flat_map(|&id| (0..parts).map(move |part| (id, part))) {
        let (value, own) = (trace.values[id], slot(id, part));
        allocator.now = parts * id + part;
        allocator.pinned = value.operands().iter().map(|&operand| slot(operand, part)).collect();
        allocator.compute(value, own);
        for output in (0..trace.outputs.len()).filter(|&output| trace.outputs[output] == id) {
            let register = allocator.in_register(own);
            let place = Place::Memory(Base::Outputs, output * size_of::<Row>() + part * vector_bytes);
            allocator.assembler.store(place, register);
        }
        allocator.release_if_dead(own);
    }
    allocator.assembler.finish();
    Assembled {
        code: allocator.assembler.bytes,
        constants,
        spill_bytes: allocator.spill_bytes,
        instructions: needed.iter().filter(|&&id| !trace.values[id].operands().is_empty()).count(),
    }
}

impl Allocator {
    /// Its operands are the pinned slots.
    fn compute(&mut self, value: Value, own: Slot) {
        let operands = self.pinned.clone();
        for &operand in &operands {
            self.slots[operand].uses.pop();
        }
        for &operand in &operands {
            if self.slots[operand].uses.last().is_some_and(|&next| next <= self.now + SOON) {
                self.in_register(operand);
            }
        }
        let to = match (value, &operands[..]) {
            (Value::Unary(op, _), &[operand]) => {
                let (from, to) = (self.in_register(operand), self.result_register());
                self.assembler.unary(op, to, from);
                to
            }
            (Value::Binary(op, _), &[mut left, mut right]) => {
                use Binary::*;
                if matches!(op, Add | Mul | Equal | And | Xor | AddBits | MulBits) && !self.is_loaded(left) {
                    std::mem::swap(&mut left, &mut right);
                }
                let (left, right, to) = (self.in_register(left), self.place(right), self.result_register());
                self.assembler.binary(op, to, left, right);
                to
            }
            (Value::Ternary(Ternary::Select, _), &[mask, yes, no]) => {
                let (mask, no) = (self.in_register(mask), self.in_register(no));
                let (yes, to) = (self.place(yes), self.result_register());
                self.assembler.select(to, mask, yes, no);
                to
            }
            (Value::Ternary(op, _), &[left, right, addend]) => self.fused(op, [left, right], addend),
            _ => return,
        };
        operands.iter().for_each(|&operand| self.release_if_dead(operand));
        self.hold(to, own);
    }

    /// The result has to replace an operand. That is best one which is not needed again, or else one that is in memory.
    fn fused(&mut self, op: Ternary, [left, right]: [Slot; 2], addend: Slot) -> Register {
        let cost = |slot: Slot| match self.is_loaded(slot) {
            true if self.slots[slot].uses.is_empty() => 0,
            false => 1,
            true => 2,
        };
        let [factor, other] = if cost(left) <= cost(right) { [left, right] } else { [right, left] };
        let (replaced, form, register, place) = if cost(addend) < cost(factor) {
            let [register, place] = if self.is_loaded(other) { [other, factor] } else { [factor, other] };
            (addend, Form::Addend, register, place)
        } else if self.is_loaded(other) {
            (factor, Form::FactorPlusPlace, other, addend)
        } else {
            (factor, Form::FactorTimesPlace, addend, other)
        };
        let register = self.in_register(register);
        let to = match self.slots[replaced].register {
            Some(own) if self.slots[replaced].uses.is_empty() => own,
            _ => {
                let (to, from) = (self.free_register(), self.place(replaced));
                self.assembler.load(to, from);
                to
            }
        };
        let place = self.place(place);
        self.assembler.fused(op, form, to, register, place);
        to
    }

    fn is_loaded(&self, slot: Slot) -> bool {
        self.slots[slot].register.is_some()
    }

    fn place(&self, slot: Slot) -> Place {
        let State { register, memory, .. } = self.slots[slot];
        register.map(Place::Register).or(memory).expect("a value is somewhere until its last use")
    }

    fn in_register(&mut self, slot: Slot) -> Register {
        self.slots[slot].register.unwrap_or_else(|| {
            let (register, from) = (self.free_register(), self.place(slot));
            self.assembler.load(register, from);
            self.hold(register, slot);
            register
        })
    }

    fn hold(&mut self, register: Register, slot: Slot) {
        self.holders[usize::from(register)] = Some(slot);
        self.slots[slot].register = Some(register);
    }

    /// That of an operand which is not needed again, if there is one.
    fn result_register(&mut self) -> Register {
        let mut operands = self.pinned.iter().map(|&slot| &self.slots[slot]);
        let dead = operands.find_map(|state| state.register.filter(|_| state.uses.is_empty()));
        dead.unwrap_or_else(|| self.free_register())
    }

    /// If all are taken, the value that is needed last goes to memory.
    fn free_register(&mut self) -> Register {
        if let Some(register) = self.holders.iter().position(Option::is_none) {
            return register as Register;
        }
        let unpinned = self.holders.iter().flatten().copied().filter(|slot| !self.pinned.contains(slot));
        let wait = |&slot: &Slot| {
            let State { memory, uses, .. } = &self.slots[slot];
            // One that is in memory already costs no store.
            uses.last().map_or(usize::MAX, |next| (next - self.now) * if memory.is_some() { 2 } else { 1 })
        };
        let slot =
            unpinned.max_by_key(wait).expect("an instruction has fewer operands than there are registers");
        let register = self.slots[slot].register.take().expect("it is held");
        self.holders[usize::from(register)] = None;
        if self.slots[slot].memory.is_none() {
            let place = self.free_spills.pop().unwrap_or_else(|| {
                self.spill_bytes += self.vector_bytes;
                Place::Memory(Base::Spills, self.spill_bytes - self.vector_bytes)
            });
            self.assembler.store(place, register);
            self.slots[slot].memory = Some(place);
        }
        register
    }

    fn release_if_dead(&mut self, slot: Slot) {
        let state = &mut self.slots[slot];
        if state.uses.is_empty() {
            if let Some(register) = state.register.take() {
                self.holders[usize::from(register)] = None;
            }
            self.free_spills
                .extend(state.memory.take_if(|place| matches!(place, Place::Memory(Base::Spills, _))));
        }
    }
}
