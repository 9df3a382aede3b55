//! Runs a tape on the CPU: as machine code, or else one operation at a time over a batch of points.

use std::cell::Cell;
use std::ops::Range;
use std::sync::Arc;

use fearless_simd::{Level, dispatch, f32x16, prelude::*};

use super::elementary::{self, for_op};
use super::jit::{InstructionSet, MachineCode};
use super::lanes::{Block, LANES};
use super::points::{Points, Row};
use super::table::{Contents, nearest};
use super::tape::{MAX_TURNS, Operand, Step, Tape};
use super::vector::Lanes;

/// The most blocks in a batch: enough to hide the cost of decoding a step, while a tape's registers
/// stay in the first-level cache.
pub(crate) const BLOCKS: usize = 16;

/// The instructions of machine code that take about as long as a step of the interpreter.
const STEP_COST: usize = 6;

/// A tape together with values for its uniforms.
pub(crate) struct Program {
    tape: Arc<Tape>,
    scalars: Vec<Block>,
    tables: Vec<Option<Arc<Contents>>>,
}

impl Program {
    pub fn new(tape: Arc<Tape>, uniforms: &[f64]) -> Self {
        let scalars = tape.scalars(uniforms).map(|value| Block([value; LANES])).collect();
        Self { tables: tape.tables(uniforms), tape, scalars }
    }
}

/// The registers that programs run in.
pub(crate) struct Machine {
    level: Level,
    registers: Vec<[Block; BLOCKS]>,
    /// Each point's seed for `random()`, as bits.
    pub seeds: [Block; BLOCKS],
    /// That of the machine code which it runs, if any.
    set: Option<InstructionSet>,
    spills: Vec<Block>,
}

impl Machine {
    pub fn new(level: Level) -> Self {
        Self {
            level,
            registers: Vec::new(),
            seeds: Default::default(),
            set: InstructionSet::of(level),
            spills: Vec::new(),
        }
    }

    /// To be filled before [`Self::run`].
    #[inline(always)]
    pub fn input(&mut self, input: usize) -> &mut [Block; BLOCKS] {
        self.reserve(input + 1);
        &mut self.registers[input]
    }

    /// Runs `program` on the first `blocks` blocks of the inputs, which it leaves as they were.
    pub fn run(&mut self, program: &Program, blocks: usize) {
        self.interpret(program, blocks, &mut || ());
    }

    fn interpret(&mut self, program: &Program, blocks: usize, before_step: &mut dyn FnMut()) {
        assert!(blocks <= BLOCKS);
        self.reserve(program.tape.registers);
        dispatch!(self.level, simd => self.execute(simd, program, blocks, before_step));
    }

    fn code<'a>(&self, program: &'a Program) -> Option<&'a MachineCode> {
        program.tape.machine_code(self.set?)
    }

    /// Runs `program` on a range of the points `from`, with their seeds, and puts its outputs at the same places of
    /// `to`. Some places after those may be overwritten too.
    ///
    /// Every so often it tells `meanwhile` the cost of what it has done, so that other work can wait for memory
    /// under the arithmetic.
    #[inline(always)]
    pub fn transform(
        &mut self,
        program: &Program,
        (from, seeds): (&Points, &Row),
        to: &mut Points,
        range: Range<usize>,
        mut meanwhile: impl FnMut(usize),
    ) {
        if let Some(code) = self.code(program) {
            if self.spills.len() < code.spills {
                self.spills.resize(code.spills, Block::default());
            }
            let mut first = range.start;
            while first < range.end {
                let points =
                    code.call((from, seeds), to, first..range.end, &program.scalars, &mut self.spills);
                meanwhile(code.instructions * points);
                first += points;
            }
            return;
        }
        self.reserve(program.tape.registers);
        let inputs = self.registers.iter_mut().zip(&from[..program.tape.inputs]);
        for (register, row) in inputs.chain([(&mut self.seeds, seeds)]) {
            bytemuck::cast_slice_mut(register)[..range.len()].copy_from_slice(&row.numbers()[range.clone()]);
        }
        self.interpret(program, range.len().div_ceil(LANES), &mut || meanwhile(STEP_COST * range.len()));
        for (row, &register) in to.iter_mut().zip(&program.tape.outputs) {
            let results = &bytemuck::cast_slice(&self.registers[register])[..range.len()];
            row.numbers_mut()[range.clone()].copy_from_slice(results);
        }
    }

    /// One output of the program that ran last.
    #[inline(always)]
    pub fn output(&self, program: &Program, output: usize) -> &[Block; BLOCKS] {
        &self.registers[program.tape.outputs[output]]
    }

    #[inline(always)]
    fn read<'a>(&'a self, program: &'a Program, operand: Operand, block: usize) -> &'a Block {
        match operand {
            Operand::Register(register) => &self.registers[register][block],
            Operand::Scalar(index) => &program.scalars[index],
        }
    }

    #[inline(always)]
    fn reserve(&mut self, registers: usize) {
        if self.registers.len() < registers {
            self.registers.resize(registers, Default::default());
        }
    }

    /// The weights stay in the processor's registers throughout.
    #[inline(always)]
    fn weigh<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        program: &Program,
        blocks: usize,
        to: usize,
        terms: [[usize; 2]; N],
        rest: Operand,
    ) {
        let registers = Cell::from_mut(&mut self.registers[..]).as_slice_of_cells();
        let register = |register: usize| &registers[register].as_array_of_cells()[..blocks];
        let (to, mut values, mut weights) = (register(to), [register(to); N], [f32x16::splat(simd, 0.0); N]);
        for (term, &[value, weight]) in terms.iter().enumerate() {
            values[term] = register(value);
            weights[term] = program.scalars[weight].load(simd);
        }
        macro_rules! each {
            (|$block:ident| $rest:expr) => {
                for $block in 0..blocks {
                    let mut sum = $rest;
                    for term in 0..N {
                        sum = values[term][$block].get().load(simd).mul_add(weights[term], sum);
                    }
                    to[$block].set(Block(sum.into()));
                }
            };
        }
        match rest {
            Operand::Register(rest) => {
                let rest = register(rest);
                each!(|block| rest[block].get().load(simd));
            }
            Operand::Scalar(rest) => {
                let rest = program.scalars[rest].load(simd);
                each!(|block| rest);
            }
        }
    }

    #[inline(always)]
    fn execute<S: Simd>(&mut self, simd: S, program: &Program, blocks: usize, before_step: &mut dyn FnMut()) {
        let (mut next, mut turns) = (0, 0);
        while let Some(step) = program.tape.steps.get(next) {
            next += 1;
            before_step();
            let (op, to, from) = match *step {
                Step::Weigh { to, ref terms, rest } => {
                    match terms[..] {
                        [a] => self.weigh(simd, program, blocks, to, [a], rest),
                        [a, b] => self.weigh(simd, program, blocks, to, [a, b], rest),
                        [a, b, c] => self.weigh(simd, program, blocks, to, [a, b, c], rest),
                        [a, b, c, d] => self.weigh(simd, program, blocks, to, [a, b, c, d], rest),
                        _ => unreachable!("a sum has one to four terms"),
                    }
                    continue;
                }
                Step::LookUp { table, place, to } => {
                    let table = table.and_then(|table| program.tables[table].as_deref());
                    let numbers = table.map_or(&[][..], Contents::singles);
                    for block in 0..blocks {
                        let mut found = *self.read(program, place, block);
                        for number in &mut found.0 {
                            *number = nearest(numbers, *number as u32 as usize);
                        }
                        self.registers[to][block] = found;
                    }
                    continue;
                }
                Step::Begin => continue,
                Step::Repeat { going, begin } => {
                    let mut any = false;
                    for block in 0..blocks {
                        any |= !self.read(program, going, block).load(simd).simd_eq(0.0).all_true();
                    }
                    turns += 1;
                    if any && turns < MAX_TURNS {
                        next = begin;
                    }
                    continue;
                }
                Step::Apply { op, to, from } => (op, to, from),
                Step::Random { draw, to } => {
                    for (to, seeds) in self.registers[to].iter_mut().zip(&self.seeds[..blocks]) {
                        to.store(elementary::random(Lanes(seeds.load(simd)), draw).0);
                    }
                    continue;
                }
            };
            let registers = self.registers.as_mut_ptr().cast::<Block>();
            let to = registers.wrapping_add(to * BLOCKS);
            // A scalar is read from the same block every time.
            let from = from.map(|operand| match operand {
                Operand::Register(register) => (registers.wrapping_add(register * BLOCKS).cast_const(), 1),
                Operand::Scalar(index) => (&raw const program.scalars[index], 0),
            });
            macro_rules! each {
                (|$($name:ident),+| $result:expr) => {
                    for block in 0..blocks {
                        let [$($name),+, ..] = from;
                        // SAFETY: `run` reserved all of the tape's registers and checked that `blocks` fits
                        // in one. Pointers are needed because a result may overwrite its own operand.
                        $(let $name = Lanes(unsafe { &*$name.0.add(block * $name.1) }.load(simd));)+
                        let result = $result;
                        // SAFETY: as above, and no reference to an operand is still alive.
                        unsafe { &mut *to.add(block) }.store(result.0);
                    }
                };
            }
            for_op!(op, each);
        }
    }
}
