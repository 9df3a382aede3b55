//! Runs a tape on the CPU, one operation at a time over a batch of points.

use std::cell::Cell;
use std::sync::Arc;

use fearless_simd::{Level, dispatch, f32x16, prelude::*};

use super::lanes::{self, Block, LANES};
use super::op::Op;
use super::tape::{MAX_TURNS, Operand, Step, Tape};

/// The most blocks in a batch: enough to hide the cost of decoding a step, while a tape's registers
/// stay in the first-level cache.
pub(crate) const BLOCKS: usize = 16;

/// A tape together with values for its uniforms.
pub(crate) struct Program {
    tape: Arc<Tape>,
    scalars: Vec<Block>,
}

impl Program {
    pub fn new(tape: Arc<Tape>, uniforms: &[f64]) -> Self {
        let scalars = tape.scalars(uniforms).map(|value| Block([value; LANES])).collect();
        Self { tape, scalars }
    }
}

/// Entries of a table to bring into the cache during a run, a few at each step, so that the waits for memory
/// pass under the arithmetic.
pub(crate) struct PrefetchList<'a> {
    pub table: &'a [[f32; 4]],
    pub places: &'a [u32],
}

/// The registers that programs run in.
pub(crate) struct Machine {
    level: Level,
    registers: Vec<[Block; BLOCKS]>,
    /// Each point's seed for `random()`, as bits.
    pub seeds: [Block; BLOCKS],
}

impl Machine {
    pub fn new(level: Level) -> Self {
        Self { level, registers: Vec::new(), seeds: Default::default() }
    }

    /// The first `N` inputs, to be filled before [`Self::run`].
    #[inline(always)]
    pub fn inputs<const N: usize>(&mut self) -> (&mut [[Block; BLOCKS]; N], &mut [Block; BLOCKS]) {
        self.reserve(N);
        (self.registers.first_chunk_mut().expect("just reserved"), &mut self.seeds)
    }

    /// The same for one input.
    #[inline(always)]
    pub fn input(&mut self, input: usize) -> &mut [Block; BLOCKS] {
        self.reserve(input + 1);
        &mut self.registers[input]
    }

    /// Runs `program` on the first `blocks` blocks of the inputs, which it leaves as they were.
    pub fn run(&mut self, program: &Program, blocks: usize) {
        self.run_with(program, blocks, PrefetchList { table: &[], places: &[] });
    }

    pub fn run_with(&mut self, program: &Program, blocks: usize, prefetch_list: PrefetchList) {
        assert!(blocks <= BLOCKS);
        self.reserve(program.tape.registers);
        dispatch!(self.level, simd => self.execute(simd, program, blocks, prefetch_list));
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
    fn execute<S: Simd>(&mut self, simd: S, program: &Program, blocks: usize, prefetch_list: PrefetchList) {
        let mut portions = prefetch_list
            .places
            .chunks(prefetch_list.places.len().div_ceil(program.tape.steps.len().max(1)).max(1));
        let (zero, one) = (f32x16::splat(simd, 0.0), f32x16::splat(simd, 1.0));
        let (mut next, mut turns) = (0, 0);
        while let Some(step) = program.tape.steps.get(next) {
            next += 1;
            for &place in portions.next().unwrap_or_default() {
                lanes::prefetch(prefetch_list.table, place as usize);
            }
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
                Step::Begin => continue,
                Step::Repeat { going, begin } => {
                    let mut any = false;
                    for block in 0..blocks {
                        any |= !self.read(program, going, block).load(simd).simd_eq(zero).all_true();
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
                        to.store(lanes::random(seeds.load(simd).to_bits(), draw));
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
                        $(let $name = unsafe { &*$name.0.add(block * $name.1) }.load(simd);)+
                        let result = $result;
                        // SAFETY: as above, and no reference to an operand is still alive.
                        unsafe { &mut *to.add(block) }.store(result);
                    }
                };
            }
            match op {
                Op::Copy => each!(|a| a),
                Op::Neg => each!(|a| -a),
                Op::Abs => each!(|a| a.abs()),
                Op::Sqrt => each!(|a| a.sqrt()),
                Op::Floor => each!(|a| a.floor()),
                Op::Trunc => each!(|a| a.trunc()),
                Op::Round => each!(|a| a.round_ties_even()),
                Op::Exp => each!(|a| lanes::exp(a)),
                Op::Log => each!(|a| lanes::log(a)),
                Op::Turns => each!(|a| lanes::turns(a)),
                Op::SinTurns => each!(|a| lanes::sin_turns(a)),
                Op::CosTurns => each!(|a| lanes::cos_turns(a)),
                Op::Add => each!(|a, b| a + b),
                Op::Sub => each!(|a, b| a - b),
                Op::Mul => each!(|a, b| a * b),
                Op::Div => each!(|a, b| a / b),
                Op::Min => each!(|a, b| a.min(b)),
                Op::Max => each!(|a, b| a.max(b)),
                Op::Atan2 => each!(|a, b| lanes::atan2(a, b)),
                Op::Pow => each!(|a, b| lanes::pow(a, b)),
                Op::Hash => each!(|a, b| lanes::hash(a, b)),
                Op::Less => each!(|a, b| a.simd_lt(b).select(one, zero)),
                Op::LessOrEqual => each!(|a, b| a.simd_le(b).select(one, zero)),
                Op::Equal => each!(|a, b| a.simd_eq(b).select(one, zero)),
                Op::MulAdd => each!(|a, b, c| a.mul_add(b, c)),
                Op::Select => each!(|a, b, c| a.simd_eq(zero).select(c, b)),
            }
        }
    }
}
