//! Encodes the instructions that compiled tapes use: for AVX2 with the three-byte VEX prefix, and for AVX-512 with EVEX.

use fearless_simd::Level;

use super::trace::{Binary, Ternary, Unary};

/// The number of a vector register.
pub(super) type Register = u8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::formula) enum InstructionSet {
    Avx2,
    Avx512,
}

impl InstructionSet {
    /// The best that `level` has.
    #[cfg(target_arch = "x86_64")]
    pub fn of(level: Level) -> Option<Self> {
        level.as_avx512().map(|_| Self::Avx512).or(level.as_avx2().map(|_| Self::Avx2))
    }

    #[cfg(not(target_arch = "x86_64"))]
    pub fn of(_: Level) -> Option<Self> {
        None
    }

    pub(super) fn registers(self) -> usize {
        match self {
            Self::Avx2 => 16,
            Self::Avx512 => 32,
        }
    }

    pub(super) fn vector_bytes(self) -> usize {
        match self {
            Self::Avx2 => 32,
            Self::Avx512 => 64,
        }
    }
}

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

/// The mask register that an AVX-512 comparison passes through on its way to a vector.
const COMPARED: Register = 1;

pub(super) struct Assembler {
    set: InstructionSet,
    pub bytes: Vec<u8>,
}

impl Assembler {
    pub fn new(set: InstructionSet) -> Self {
        Self { set, bytes: Vec::new() }
    }

    fn encode(&mut self, [map, prefix, opcode]: Opcode, to: Register, register: Register, place: Place) {
        let (mode, other, offset) = match place {
            Place::Register(other) => (0b11, other, None),
            Place::Memory(base, offset) => (0b10, base as u8, Some(offset as u32)),
        };
        let first = (!to & 8) << 4 | (!other & 16) << 2 | (!other & 8) << 2 | map;
        let second = (!register & 15) << 3 | 0x04 | prefix;
        match self.set {
            InstructionSet::Avx2 => self.bytes.extend([0xc4, first, second]),
            InstructionSet::Avx512 => {
                self.bytes.extend([0x62, first | !to & 16, second, 0x40 | (!register & 16) >> 1]);
            }
        }
        self.bytes.extend([opcode, mode << 6 | (to & 7) << 3 | other & 7]);
        self.bytes.extend(offset.iter().flat_map(|offset| offset.to_le_bytes()));
    }

    pub fn load(&mut self, to: Register, from: Place) {
        self.encode([1, 0, 0x10], to, 0, from);
    }

    pub fn store(&mut self, to: Place, from: Register) {
        self.encode([1, 0, 0x11], from, 0, to);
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
        self.encode(opcode, first, second, Place::Register(from));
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
        let gives_bits = opcode == COMPARE && self.set == InstructionSet::Avx512;
        self.encode(opcode, if gives_bits { COMPARED } else { to }, left, right);
        self.bytes.extend(immediate);
        if gives_bits {
            const LANES_FROM_BITS: Opcode = [2, 2, 0x38];
            self.encode(LANES_FROM_BITS, to, 0, Place::Register(COMPARED));
        }
    }

    pub fn fused(&mut self, op: Ternary, form: Form, to: Register, register: Register, place: Place) {
        self.encode([2, 1, form as u8 + if op == Ternary::MulSub { 2 } else { 0 }], to, register, place);
    }

    pub fn select(&mut self, to: Register, mask: Register, yes: Place, no: Register) {
        if self.set == InstructionSet::Avx2 {
            self.encode([3, 1, 0x4a], to, no, yes);
            return self.bytes.push(mask << 4);
        }
        // AVX-512 has any function of three bits, given as its truth table. The result replaces the first operand.
        let (second, third, table) = if to == no {
            (mask, yes, 0xb8)
        } else if yes == Place::Register(to) {
            (mask, Place::Register(no), 0xe2)
        } else {
            if to != mask {
                self.load(to, Place::Register(mask));
            }
            (no, yes, 0xac)
        };
        self.encode([3, 1, 0x25], to, second, third);
        self.bytes.push(table);
    }

    /// Clears the registers' upper halves, which would slow down a caller's SSE code, and returns.
    pub fn finish(&mut self) {
        self.bytes.extend([0xc5, 0xf8, 0x77, 0xc3]);
    }
}
