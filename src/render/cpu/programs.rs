//! A game's tapes with their numbers, and its odds, ready for the CPU.

use std::ops::Range;

use super::odds::Odds;
use crate::formula::{Layout, Program};
use crate::render::game::Game;
use crate::render::tapes::{Bound, Code, StateLayout, Tapes};

/// A game's [`Code`] with its numbers.
pub(super) struct Programs {
    pub layout: Layout,
    pub state: StateLayout,
    pub xforms: Vec<Routine>,
    pub finals: Vec<Routine>,
    pub is_projected: bool,
    pub odds: Odds,
}

/// A kernel's program, and where its state lies among the numbers that a walker keeps.
pub(super) struct Routine {
    pub program: Program,
    pub state: Range<usize>,
}

impl Programs {
    pub fn new(game: &Game, tapes: &mut Tapes) -> Self {
        let code = tapes.code(game);
        let (state, Code { layout, xforms, finals, is_projected }) = (code.state_layout(), code);
        let routine =
            |bound: Bound| Routine { program: Program::new(bound.tape, &bound.uniforms), state: bound.state };
        let [xforms, finals] = [xforms, finals].map(|list| list.into_iter().map(routine).collect());
        Self { layout, state, xforms, finals, is_projected, odds: Odds::new(&game.odds) }
    }
}
