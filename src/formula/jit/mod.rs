//! Compiles a tape to machine code for x86-64 processors with AVX2, so that its values stay in registers.
//!
//! The code gives the very bits that the interpreter does. That still runs tapes with loops, and all tapes on other
//! processors or where the system does not let a program make code.

mod allocation;
mod avx2;
#[cfg(test)]
mod tests;
mod trace;

use std::fmt;

use fearless_simd::Level;
use memmap2::{Mmap, MmapMut};

use self::allocation::{Assembled, assemble};
use self::trace::Trace;
use super::lanes::Block;
use super::points::{Points, Row};
use super::tape::Tape;

/// The vectors of eight that one call works on.
const PARTS: usize = 4;
/// A longer tape's code would not stay in the processor's cache.
const MOST_STEPS: usize = 2000;

pub(super) struct MachineCode {
    memory: Mmap,
    constants: Vec<Block>,
    /// The blocks that it needs for values which do not fit in the registers.
    pub spills: usize,
    /// For each point.
    pub instructions: usize,
    counts: Counts,
}

/// What the code reads and writes.
#[derive(Clone, Copy)]
struct Counts {
    inputs: usize,
    outputs: usize,
    scalars: usize,
}

impl fmt::Debug for MachineCode {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} bytes of machine code", self.memory.len())
    }
}

/// Whether machine code can be run where this instruction set can.
pub(super) fn is_supported(level: Level) -> bool {
    #[cfg(target_arch = "x86_64")]
    return level.as_avx2().is_some();
    #[cfg(not(target_arch = "x86_64"))]
    return (level, false).1;
}

impl MachineCode {
    /// The points that one call works on.
    pub const POINTS: usize = 8 * PARTS;

    pub fn new(tape: &Tape) -> Option<Self> {
        if !is_supported(Level::new()) || tape.steps.len() > MOST_STEPS {
            return None;
        }
        let Assembled { code, constants, spill_bytes, instructions } = assemble(&Trace::of(tape)?);
        let mut memory = MmapMut::map_anon(code.len()).ok()?;
        memory.copy_from_slice(&code);
        Some(Self {
            memory: memory.make_exec().ok()?,
            constants,
            spills: spill_bytes.div_ceil(size_of::<Block>()),
            instructions,
            counts: Counts { inputs: tape.inputs, outputs: tape.outputs.len(), scalars: tape.scalar_count() },
        })
    }

    /// Works on [`Self::POINTS`] points from `first` on.
    #[inline(always)]
    pub fn call(
        &self,
        (from, seeds): (&Points, &Row),
        to: &mut Points,
        first: usize,
        scalars: &[Block],
        spills: &mut [Block],
    ) {
        let counts = self.counts;
        assert!(
            first + Self::POINTS <= Row::LENGTH && from.len() >= counts.inputs && to.len() >= counts.outputs
        );
        assert!(scalars.len() >= counts.scalars && spills.len() >= self.spills);
        #[cfg(target_arch = "x86_64")]
        // SAFETY: the memory holds a whole function of this signature, for instructions that `new` found the processor
        // to have. It touches only the rows, scalars and spills that have just been counted, and its own constants.
        unsafe {
            type Function =
                extern "sysv64" fn(*const f32, *mut f32, *const Block, *const Block, *mut Block, *const f32);
            std::mem::transmute::<*const u8, Function>(self.memory.as_ptr())(
                from.as_ptr().cast::<f32>().wrapping_add(first),
                to.as_mut_ptr().cast::<f32>().wrapping_add(first),
                scalars.as_ptr(),
                self.constants.as_ptr(),
                spills.as_mut_ptr(),
                seeds.numbers()[first..].as_ptr(),
            );
        }
        #[cfg(not(target_arch = "x86_64"))]
        unreachable!("no code is made for this processor: {:?}", (seeds.numbers(), &self.constants));
    }
}
