//! How walkers start, and what becomes of those that are lost. Each program has its own rules.
//!
//! | | A point is lost | Then |
//! |---|---|---|
//! | flam3 | Beyond 10¹⁰ | It is put somewhere at random and goes on, even after a final xform |
//! | Fractorium | When x or y is not a number | The same, but not after a final xform |
//! | JWildfire | When x, y or z is not finite | It goes on as it is until a check, every 1,000 steps, starts it afresh |
//! | Apophysis | The same | It goes on as it is until its next start |

use crate::formula::Dialect;
use crate::scene::{Genome, Restart};

/// The low bits of a walker's tag count the steps for which it is still unplotted. The rest are its number.
pub(super) const FUSE_MASK: u32 = Restart::MAX_FUSE;
/// A walker starts afresh when its seed, masked by this, is below [`Walk::rebirth`].
pub(super) const REBIRTH_MASK: u32 = 0x1_ffff;
/// JWildfire checks a walker whenever its age plus its number, masked by this, is 0.
pub(super) const CHECK_MASK: u32 = 1023;
/// The unplotted steps after such a check has restarted it.
pub(super) const CHECK_FUSE: u32 = 43;
/// The numbers of the random draws for a restarted x, y and colour and for an underflow, clear of those that tapes use.
pub(super) const RESTART_DRAW: u32 = 1 << 31;
/// A coordinate below this is about to underflow, and would lose its sign, where in flam3's double precision it would
/// live on. Some flames come that close to an axis and leave it again. So it is multiplied by [`UNDERFLOW_LIFT`].
pub(super) const UNDERFLOW: f32 = 1.0 / (1_u128 << 112) as f32;
pub(super) const UNDERFLOW_LIFT: f32 = 1024.0;
/// Or with this chance it becomes 0, so that one which only shrinks lasts as long on average as a double does.
pub(super) const UNDERFLOW_CHANCE: f32 = 10.0 / (1074.0 - 112.0);
/// The least unplotted steps at the start of a frame, when all walkers are new at once.
const WARM_UP: u64 = 64;
/// The most unplotted steps that walkers need to catch up with a flame that has moved a little.
pub(super) const CATCH_UP: u64 = 15;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Recovery {
    /// A lost walker gets a new place at once. That step is no sample.
    AtOnce,
    /// Its steps count as samples until the next check.
    AtCheck,
    Never,
}

#[derive(Clone, Copy)]
pub(super) struct Walk {
    /// A coordinate is lost if it is larger than this, or is not a number.
    pub escape: f32,
    pub checks_z: bool,
    pub recovery: Recovery,
    /// Whether a point that a final xform loses is drawn somewhere at random.
    pub recovers_finals: bool,
    /// Whether a new walker chooses by the first xform's xaos.
    pub starts_after_first: bool,
    pub rebirth: u32,
    pub fuse: u32,
    pub range: f32,
}

impl Walk {
    pub fn of(genome: &Genome) -> Self {
        let (dialect, Restart { interval, fuse, range }) = (genome.dialect(), genome.restart);
        let (escape, recovery) = match dialect {
            Dialect::Flam3 => (1e10, Recovery::AtOnce),
            Dialect::Fractorium => (f32::INFINITY, Recovery::AtOnce),
            Dialect::JWildfire => (f32::MAX, Recovery::AtCheck),
            Dialect::Apophysis => (f32::MAX, Recovery::Never),
        };
        Self {
            escape,
            checks_z: dialect != Dialect::Fractorium,
            recovery,
            recovers_finals: dialect == Dialect::Flam3,
            starts_after_first: matches!(dialect, Dialect::JWildfire | Dialect::Apophysis),
            rebirth: (f64::from(REBIRTH_MASK + 1) / interval).round() as u32,
            // Fractorium plots the point that its last step of fuse gives.
            fuse: (fuse.round() as u32).saturating_sub((dialect == Dialect::Fractorium).into()),
            range: range as f32,
        }
    }

    pub fn warm_up(self) -> u64 {
        WARM_UP.max(self.fuse.into())
    }

    /// The unplotted steps that let the walkers catch up with a time slice at `time` that lasts `steps`.
    pub fn unplotted_steps(self, last_time: Option<f64>, time: f64, steps: u64) -> u64 {
        last_time.map_or(self.warm_up(), |last| if last == time { 0 } else { (steps / 32).min(CATCH_UP) })
    }
}
