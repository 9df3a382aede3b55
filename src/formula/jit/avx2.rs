//! Encodes the AVX2 and FMA instructions that compiled tapes use. All have the three-byte VEX prefix.

use super::trace::{Binary, Ternary, Unary};

/// The number of a vector register.
pub(super) type Register = u8;

pub(super) const REGISTERS: usize = 16;
pub(super) const VECTOR_BYTES: usize = 32;

/// The registers of a function's arguments in the System V convention, by their numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Base {
    Inputs = 7,
    Outputs = 6,
    Scalars = 2,
    Constants = 1,
    Spills = 8,
    Seeds = 9,
}

/// The operand that may be in memory, at so many bytes from its base.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Register(Register),
    Memory(Base, usize),
}

/// Which of a fused multiply-add's operands the result replaces, and which is the one that may be in memory.
#[derive(Clone, Copy)]
pub(super) enum Form {
    /// `to = to * place + register`
    FactorTimesPlace = 0x98,
    /// `to = to * register + place`
    FactorPlusPlace = 0xa8,
    /// `to = register * place + to`
    Addend = 0xb8,
}

/// The opcode map, the implied prefix and the opcode.
type Opcode = [u8; 3];

#[derive(Default)]
pub(super) struct Assembler {
    pub bytes: Vec<u8>,
}

impl Assembler {
    fn vex(&mut self, [map, prefix, opcode]: Opcode, to: Register, register: Register, place: Place) {
        let (mode, other, offset) = match place {
            Place::Register(other) => (0b11, other, None),
            Place::Memory(base, offset) => (0b10, base as u8, Some(offset as u32)),
        };
        self.bytes.extend([
            0xc4,
            (!to & 8) << 4 | 0x40 | (!other & 8) << 2 | map,
            (!register & 15) << 3 | 0x04 | prefix,
            opcode,
            mode << 6 | (to & 7) << 3 | other & 7,
        ]);
        self.bytes.extend(offset.iter().flat_map(|offset| offset.to_le_bytes()));
    }

    pub fn load(&mut self, to: Register, from: Place) {
        self.vex([1, 0, 0x10], to, 0, from);
    }

    pub fn store(&mut self, to: Place, from: Register) {
        self.vex([1, 0, 0x11], from, 0, to);
    }

    pub fn unary(&mut self, op: Unary, to: Register, from: Register) {
        const ROUND: Opcode = [3, 1, 0x08];
        // A shift has its kind where others have their result.
        const SHIFT: Opcode = [1, 1, 0x72];
        let (opcode, [first, second], immediate) = match op {
            Unary::Sqrt => ([1, 0, 0x51], [to, 0], None),
            Unary::WholeAsFloat => ([1, 0, 0x5b], [to, 0], None),
            Unary::Round => (ROUND, [to, 0], Some(8)),
            Unary::Floor => (ROUND, [to, 0], Some(9)),
            Unary::Trunc => (ROUND, [to, 0], Some(11)),
            Unary::ShiftLeft(places) => (SHIFT, [6, to], Some(places)),
            Unary::ShiftRight(places) => (SHIFT, [2, to], Some(places)),
            Unary::ShiftRightSigned(places) => (SHIFT, [4, to], Some(places)),
        };
        self.vex(opcode, first, second, Place::Register(from));
        self.bytes.extend(immediate);
    }

    pub fn binary(&mut self, op: Binary, to: Register, left: Register, right: Place) {
        const COMPARE: Opcode = [1, 0, 0xc2];
        let (opcode, immediate) = match op {
            Binary::Add => ([1, 0, 0x58], None),
            Binary::Sub => ([1, 0, 0x5c], None),
            Binary::Mul => ([1, 0, 0x59], None),
            Binary::Div => ([1, 0, 0x5e], None),
            Binary::Min => ([1, 0, 0x5d], None),
            Binary::Max => ([1, 0, 0x5f], None),
            Binary::Less => (COMPARE, Some(0x11)),
            Binary::LessOrEqual => (COMPARE, Some(0x12)),
            Binary::Equal => (COMPARE, Some(0x00)),
            Binary::And => ([1, 0, 0x54], None),
            Binary::Xor => ([1, 0, 0x57], None),
            Binary::AddBits => ([1, 1, 0xfe], None),
            Binary::MulBits => ([2, 1, 0x40], None),
        };
        self.vex(opcode, to, left, right);
        self.bytes.extend(immediate);
    }

    pub fn fused(&mut self, op: Ternary, form: Form, to: Register, register: Register, place: Place) {
        self.vex([2, 1, form as u8 + if op == Ternary::MulSub { 2 } else { 0 }], to, register, place);
    }

    pub fn select(&mut self, to: Register, mask: Register, yes: Place, no: Register) {
        self.vex([3, 1, 0x4a], to, no, yes);
        self.bytes.push(mask << 4);
    }

    /// Clears the registers' upper halves, which would slow down a caller's SSE code, and returns.
    pub fn finish(&mut self) {
        self.bytes.extend([0xc5, 0xf8, 0x77, 0xc3]);
    }
}
