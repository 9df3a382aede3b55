//! Compiles a tape to machine code for x86-64 processors with AVX2 or AVX-512, so that its values stay in registers.
//!
//! The code gives the very bits that the interpreter does. That still runs tapes with loops or tables, and all tapes on other
//! processors or where the system does not let a program make code.

mod allocation;
mod assembler;
#[cfg(test)]
mod tests;
mod trace;

use std::fmt;
use std::ops::Range;

use memmap2::{Mmap, MmapMut};

use self::allocation::{Assembled, assemble};
pub(super) use self::assembler::InstructionSet;
use self::trace::Trace;
use super::lanes::{Block, LANES};
use super::points::{Points, Row};
use super::tape::Tape;

/// The vectors that the wide function works on.
const PARTS: usize = 4;
/// A longer tape's code would not stay in the processor's cache.
const MOST_STEPS: usize = 2000;

pub(super) struct MachineCode {
    /// Has a wide function, and then one for a single block, which finishes a run.
    memory: Mmap,
    wide_points: usize,
    narrow_start: usize,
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

impl MachineCode {
    /// The processor must have `set`.
    pub fn new(tape: &Tape, set: InstructionSet) -> Option<Self> {
        if tape.steps.len() > MOST_STEPS {
            return None;
        }
        let (trace, wide_points) = (Trace::of(tape)?, PARTS * set.vector_bytes() / size_of::<f32>());
        let Assembled { mut code, constants, spill_bytes, instructions } = assemble(&trace, set, wide_points);
        let (narrow, narrow_start) = (assemble(&trace, set, LANES), code.len());
        code.extend(narrow.code);
        let mut memory = MmapMut::map_anon(code.len()).ok()?;
        memory.copy_from_slice(&code);
        Some(Self {
            memory: memory.make_exec().ok()?,
            wide_points,
            narrow_start,
            constants,
            spills: spill_bytes.max(narrow.spill_bytes).div_ceil(size_of::<Block>()),
            instructions,
            counts: Counts { inputs: tape.inputs, outputs: tape.outputs.len(), scalars: tape.scalar_count() },
        })
    }

    /// Works on the first points of a range, and perhaps on some after it. Gives their number.
    #[inline(always)]
    pub fn call(
        &self,
        (from, seeds): (&Points, &Row),
        to: &mut Points,
        Range { start: first, end }: Range<usize>,
        scalars: &[Block],
        spills: &mut [Block],
    ) -> usize {
        let is_wide = 2 * (end - first) > self.wide_points;
        let (start, points) = if is_wide { (0, self.wide_points) } else { (self.narrow_start, LANES) };
        let counts = self.counts;
        assert!(first + points <= Row::LENGTH && from.len() >= counts.inputs && to.len() >= counts.outputs);
        assert!(scalars.len() >= counts.scalars && spills.len() >= self.spills);
        #[cfg(target_arch = "x86_64")]
        // SAFETY: a whole function of this signature starts there, with instructions that the processor has.
        // It touches only the rows, scalars and spills that have just been counted, and its own constants.
        unsafe {
            type Function =
                extern "sysv64" fn(*const f32, *mut f32, *const Block, *const Block, *mut Block, *const f32);
            std::mem::transmute::<*const u8, Function>(self.memory.as_ptr().add(start))(
                from.as_ptr().cast::<f32>().wrapping_add(first),
                to.as_mut_ptr().cast::<f32>().wrapping_add(first),
                scalars.as_ptr(),
                self.constants.as_ptr(),
                spills.as_mut_ptr(),
                seeds.numbers()[first..].as_ptr(),
            );
        }
        #[cfg(not(target_arch = "x86_64"))]
        let _ = (start, seeds, &self.constants);
        points
    }
}
