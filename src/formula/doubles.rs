//! Runs a tape in double precision, over and over, as a fractal's steps need.

use std::cell::Cell;

use fearless_simd::{Level, dispatch, f32x16, f64x8, prelude::*};

use super::elementary;
use super::lanes::LANES;
use super::op::Op;
use super::tape::{MAX_TURNS, Operand, Step, Tape};
use super::vector::Lanes;

/// The points of a batch, which lie in groups of a vector each.
pub(crate) const POINTS: usize = 256;
pub(crate) const GROUP: usize = 8;

/// A number for each point of a batch.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(crate) struct Row(pub [[f64; GROUP]; POINTS / GROUP]);

impl Row {
    pub const ZERO: Self = Self([[0.0; GROUP]; _]);
}

/// The groups that each turn of a loop takes.
const QUAD: usize = 4;
type Cells = [[Cell<[f64; GROUP]>; QUAD]; POINTS / GROUP / QUAD];

enum Instruction {
    Apply(Op, usize, [usize; 3]),
    /// Goes back to an instruction if any point's number in a register is not 0.
    Repeat {
        going: usize,
        to: usize,
    },
}

/// A tape that draws no random numbers, with registers of its own.
pub(crate) struct Doubles {
    level: Level,
    /// Whether single precision will do for sines, logarithms and the like, which makes them far faster.
    coarse: bool,
    instructions: Vec<Instruction>,
    /// Each register's row, so that two can trade their contents for nothing. The scalars come first.
    places: Vec<usize>,
    rows: Vec<Row>,
    scalars: usize,
    outputs: Vec<usize>,
}

impl Doubles {
    pub fn new(tape: &Tape, uniforms: &[f64], level: Level, coarse: bool) -> Self {
        let scalars = tape.scalar_count();
        let register = |operand| match operand {
            Operand::Scalar(index) => index,
            Operand::Register(index) => scalars + index,
        };
        let (mut instructions, mut starts) = (Vec::new(), Vec::new());
        // One register is spare, for partial sums.
        let (spare, mut count) = (scalars + tape.registers, scalars + tape.registers + 1);
        for step in &tape.steps {
            starts.push(instructions.len());
            match *step {
                Step::Apply { op, to, from } => {
                    instructions.push(Instruction::Apply(op, scalars + to, from.map(register)))
                }
                Step::Weigh { to, ref terms, rest } => {
                    for (index, &[value, weight]) in terms.iter().enumerate() {
                        let from = [scalars + value, weight, if index == 0 { register(rest) } else { spare }];
                        let to = if index + 1 == terms.len() { scalars + to } else { spare };
                        instructions.push(Instruction::Apply(Op::MulAdd, to, from));
                    }
                }
                Step::Repeat { going, begin } => {
                    instructions.push(Instruction::Repeat { going: register(going), to: starts[begin] })
                }
                Step::Begin => {}
                Step::Random { .. } | Step::LookUp { .. } => unreachable!("only variations have these"),
            }
        }
        // An output must have a register to itself to be fed back, unless it is that very input.
        let mut outputs = Vec::new();
        for (index, &own) in tape.outputs.iter().enumerate() {
            if own != index && own < tape.inputs || outputs.contains(&(scalars + own)) {
                instructions.push(Instruction::Apply(Op::Copy, count, [scalars + own; 3]));
                outputs.push(count);
                count += 1;
            } else {
                outputs.push(scalars + own);
            }
        }
        let values = tape.exact_scalars(uniforms).chain(std::iter::repeat(0.0)).take(count);
        let rows = values.map(|value| Row([[value; GROUP]; _])).collect();
        Self { level, coarse, instructions, places: (0..count).collect(), rows, scalars, outputs }
    }

    #[inline(always)]
    pub fn input(&self, input: usize) -> &[[f64; GROUP]; POINTS / GROUP] {
        &self.rows[self.places[self.scalars + input]].0
    }

    #[inline(always)]
    pub fn input_mut(&mut self, input: usize) -> &mut [[f64; GROUP]; POINTS / GROUP] {
        &mut self.rows[self.places[self.scalars + input]].0
    }

    #[inline(always)]
    pub fn output(&self, output: usize) -> &[[f64; GROUP]; POINTS / GROUP] {
        &self.rows[self.places[self.outputs[output]]].0
    }

    /// Makes these outputs the inputs with the same numbers.
    #[inline(always)]
    pub fn feed(&mut self, numbers: &[usize]) {
        numbers.iter().for_each(|&number| self.places.swap(self.scalars + number, self.outputs[number]));
    }

    /// Works on at least the first `groups`, and leaves the inputs as they were.
    pub fn run(&mut self, groups: usize) {
        assert!(groups <= POINTS / GROUP);
        dispatch!(self.level, simd => self.execute(simd, groups.div_ceil(QUAD)));
    }

    #[inline(always)]
    fn execute<S: Simd>(&mut self, simd: S, quads: usize) {
        let rows = Cell::from_mut(&mut self.rows[..]).as_slice_of_cells();
        let row = |register: usize| {
            // SAFETY: a row is nothing but its array, and a cell has the layout of what it holds.
            unsafe { &*rows[self.places[register]].as_ptr().cast::<Cells>() }
        };
        let quads = quads.min(POINTS / GROUP / QUAD);
        let (zero, one) = (f64x8::splat(simd, 0.0), f64x8::splat(simd, 1.0));
        let (mut next, mut turns) = (0, 0);
        while let Some(instruction) = self.instructions.get(next) {
            next += 1;
            let (op, to, from) = match *instruction {
                Instruction::Apply(op, to, from) => (op, row(to), from),
                Instruction::Repeat { going, to } => {
                    turns += 1;
                    let mut groups = row(going)[..quads].as_flattened().iter();
                    if turns < MAX_TURNS && groups.any(|group| group.get() != [0.0; GROUP]) {
                        next = to;
                    }
                    continue;
                }
            };
            macro_rules! each {
                (|$($name:ident),+| $result:expr) => {{
                    let [$($name),+, ..] = from;
                    $(let $name = row($name);)+
                    for quad in 0..quads {
                        for group in 0..QUAD {
                            $(let $name = f64x8::load_array(simd, $name[quad][group].get());)+
                            to[quad][group].set($result.into());
                        }
                    }
                }};
            }
            macro_rules! coarsely {
                ($function:ident($($name:ident),+)) => {{
                    let [$($name),+, ..] = from;
                    $(let $name = row($name);)+
                    for quad in 0..quads {
                        for pair in [0, 2] {
                            $(let $name = narrowed(simd, [$name[quad][pair].get(), $name[quad][pair + 1].get()]);)+
                            let result: [f32; LANES] = elementary::$function($(Lanes($name)),+).0.into();
                            for (to, half) in to[quad][pair..].iter().zip(result.as_chunks::<GROUP>().0) {
                                to.set(half.map(f64::from));
                            }
                        }
                    }
                }};
            }
            match op {
                Op::Copy => each!(|a| a),
                Op::Neg => each!(|a| -a),
                Op::Abs => each!(|a| a.abs()),
                Op::Sqrt => each!(|a| a.sqrt()),
                Op::Floor => each!(|a| a.floor()),
                Op::Round => each!(|a| a.round_ties_even()),
                Op::Turns => each!(|a| turns_of(a)),
                Op::Add => each!(|a, b| a + b),
                Op::Sub => each!(|a, b| a - b),
                Op::Mul => each!(|a, b| a * b),
                Op::Div => each!(|a, b| a / b),
                Op::Min => each!(|a, b| a.min(b)),
                Op::Max => each!(|a, b| a.max(b)),
                Op::Less => each!(|a, b| a.simd_lt(b).select(one, zero)),
                Op::LessOrEqual => each!(|a, b| a.simd_le(b).select(one, zero)),
                Op::Equal => each!(|a, b| a.simd_eq(b).select(one, zero)),
                Op::MulAdd => each!(|a, b, c| a.mul_add(b, c)),
                Op::Select => each!(|a, b, c| a.simd_eq(zero).select(c, b)),
                Op::Exp if self.coarse => coarsely!(exp(a)),
                Op::Log if self.coarse => coarsely!(log(a)),
                Op::SinTurns if self.coarse => coarsely!(sin_turns(a)),
                Op::CosTurns if self.coarse => coarsely!(cos_turns(a)),
                Op::Atan2 if self.coarse => coarsely!(atan2(a, b)),
                Op::Pow if self.coarse => coarsely!(pow(a, b)),
                Op::Hash => coarsely!(hash(a, b)),
                op => one_by_one(op, to[..quads].as_flattened(), from.map(|from| row(from).as_flattened())),
            }
        }
    }
}

#[inline(always)]
fn narrowed<S: Simd>(simd: S, halves: [[f64; GROUP]; 2]) -> f32x16<S> {
    let mut singles = [0.0; LANES];
    for (single, &double) in singles.iter_mut().zip(halves.as_flattened()) {
        *single = double as f32;
    }
    f32x16::load_array(simd, singles)
}

#[inline(always)]
fn turns_of<S: Simd>(angle: f64x8<S>) -> f64x8<S> {
    let turns = angle * (1.0 / std::f64::consts::TAU);
    turns - turns.round_ties_even()
}

fn one_by_one(op: Op, to: &[Cell<[f64; GROUP]>], from: [&[Cell<[f64; GROUP]>]; 3]) {
    for (part, to) in to.iter().enumerate() {
        let operands = from.map(|from| from[part].get());
        to.set(std::array::from_fn(|lane| op.apply(operands.map(|operand| operand[lane]))));
    }
}
