//! Records the instructions that a tape's operations come to.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::{Add, Div, Mul, Sub};

use crate::formula::elementary::{self, for_op};
use crate::formula::tape::{Operand, Step, Tape};
use crate::formula::vector::Vector;

/// An index into [`Trace::values`].
pub(super) type Id = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Unary {
    Sqrt,
    Floor,
    Trunc,
    Round,
    WholeAsFloat,
    ShiftLeft(u8),
    ShiftRight(u8),
    ShiftRightSigned(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Min,
    Max,
    Less,
    LessOrEqual,
    Equal,
    And,
    Xor,
    AddBits,
    MulBits,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Ternary {
    MulAdd,
    MulSub,
    Select,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Value {
    /// By its bits.
    Constant(u32),
    Scalar(usize),
    Input(usize),
    Seed,
    Unary(Unary, [Id; 1]),
    Binary(Binary, [Id; 2]),
    Ternary(Ternary, [Id; 3]),
}

impl Value {
    pub fn operands(&self) -> &[Id] {
        match self {
            Self::Unary(_, operands) => operands,
            Self::Binary(_, operands) => operands,
            Self::Ternary(_, operands) => operands,
            _ => &[],
        }
    }
}

/// Each value is in it once, after its operands.
#[derive(Default)]
pub(super) struct Trace {
    pub values: Vec<Value>,
    pub outputs: Vec<Id>,
    known: HashMap<Value, Id>,
}

impl Trace {
    /// `None` if the tape has loops or looks into tables.
    pub fn of(tape: &Tape) -> Option<Self> {
        let trace = RefCell::new(Self::default());
        let seed = Traced { trace: &trace, id: 0 }.push(Value::Seed);
        let mut registers = vec![seed; tape.registers];
        for (input, register) in registers[..tape.inputs].iter_mut().enumerate() {
            *register = seed.push(Value::Input(input));
        }
        for step in &tape.steps {
            let read = |operand| match operand {
                Operand::Register(register) => registers[register],
                Operand::Scalar(index) => seed.push(Value::Scalar(index)),
            };
            let (to, result) = match *step {
                Step::Apply { op, to, from } => {
                    macro_rules! each {
                        (|$($name:ident),+| $result:expr) => {{
                            let [$($name),+, ..] = from.map(read);
                            $result
                        }};
                    }
                    (to, for_op!(op, each))
                }
                Step::Weigh { to, ref terms, rest } => {
                    let add = |sum, &[value, weight]: &[usize; 2]| {
                        read(Operand::Register(value)).mul_add(read(Operand::Scalar(weight)), sum)
                    };
                    (to, terms.iter().fold(read(rest), add))
                }
                Step::Random { draw, to } => (to, elementary::random(seed, draw)),
                Step::Begin | Step::Repeat { .. } | Step::LookUp { .. } => return None,
            };
            registers[to] = result;
        }
        let outputs = tape.outputs.iter().map(|&register| registers[register].id).collect();
        Some(Self { outputs, ..trace.into_inner() })
    }
}

/// A value of a trace that is being recorded.
#[derive(Clone, Copy)]
struct Traced<'a> {
    trace: &'a RefCell<Trace>,
    id: Id,
}

impl Traced<'_> {
    fn push(self, value: Value) -> Self {
        let Trace { values, known, .. } = &mut *self.trace.borrow_mut();
        let id = *known.entry(value).or_insert_with(|| {
            values.push(value);
            values.len() - 1
        });
        Self { id, ..self }
    }

    fn unary(self, op: Unary) -> Self {
        self.push(Value::Unary(op, [self.id]))
    }

    fn binary(self, op: Binary, other: Self) -> Self {
        self.push(Value::Binary(op, [self.id, other.id]))
    }

    fn ternary(self, op: Ternary, second: Self, third: Self) -> Self {
        self.push(Value::Ternary(op, [self.id, second.id, third.id]))
    }

    /// The mask that it was made from, if it is the 1 or 0 of a comparison.
    fn comparison(self) -> Option<Self> {
        let values = &self.trace.borrow().values;
        let Value::Binary(Binary::And, [one, mask]) = values[self.id] else { return None };
        let is_mask =
            matches!(values[mask], Value::Binary(Binary::Less | Binary::LessOrEqual | Binary::Equal, _));
        (is_mask && values[one] == Value::Constant(1.0_f32.to_bits())).then_some(Self { id: mask, ..self })
    }
}

macro_rules! operators {
    ($($op:ident $method:ident),+) => {$(
        impl $op for Traced<'_> {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                self.binary(Binary::$op, other)
            }
        }
    )+};
}
operators!(Add add, Sub sub, Mul mul, Div div);

/// Methods that are one instruction each.
macro_rules! instructions {
    ($($method:ident($($argument:ident: $type:ty),*) = $arity:ident($($operand:expr),+);)+) => {$(
        fn $method(self, $($argument: $type),*) -> Self {
            self.$arity($($operand),+)
        }
    )+};
}

impl Vector for Traced<'_> {
    type Mask = Self;

    instructions! {
        all(value: f32) = push(Value::Constant(value.to_bits()));
        mul_add(factor: Self, addend: Self) = ternary(Ternary::MulAdd, factor, addend);
        mul_sub(factor: Self, subtrahend: Self) = ternary(Ternary::MulSub, factor, subtrahend);
        min(other: Self) = binary(Binary::Min, other);
        max(other: Self) = binary(Binary::Max, other);
        sqrt() = unary(Unary::Sqrt);
        floor() = unary(Unary::Floor);
        trunc() = unary(Unary::Trunc);
        round() = unary(Unary::Round);
        less(other: Self) = binary(Binary::Less, other);
        less_or_equal(other: Self) = binary(Binary::LessOrEqual, other);
        equal(other: Self) = binary(Binary::Equal, other);
        keep(mask: Self) = binary(Binary::And, mask);
        and(other: Self) = binary(Binary::And, other);
        xor(other: Self) = binary(Binary::Xor, other);
        add_bits(other: Self) = binary(Binary::AddBits, other);
        mul_bits(other: Self) = binary(Binary::MulBits, other);
        shift_left(places: u8) = unary(Unary::ShiftLeft(places));
        shift_right(places: u8) = unary(Unary::ShiftRight(places));
        shift_right_signed(places: u8) = unary(Unary::ShiftRightSigned(places));
        whole_as_float() = unary(Unary::WholeAsFloat);
    }

    fn select(mask: Self, yes: Self, no: Self) -> Self {
        mask.ternary(Ternary::Select, yes, no)
    }

    fn choose(self, yes: Self, no: Self) -> Self {
        match self.comparison() {
            Some(mask) => Self::select(mask, yes, no),
            None => Self::select(self.equal(self.all(0.0)), no, yes),
        }
    }
}
