//! A game's tapes with their numbers, and its odds, ready for the CPU.

use super::odds::Odds;
use crate::formula::Program;
use crate::render::game::Game;
use crate::render::tapes::{Bound, Code, Tapes};

/// A game's [`Code`] with its numbers.
pub(super) struct Programs {
    pub deep: bool,
    pub xforms: Vec<Program>,
    pub finals: Vec<Program>,
    pub odds: Odds,
}

impl Programs {
    pub fn new(game: &Game, tapes: &mut Tapes) -> Self {
        let Code { deep, xforms, finals } = tapes.code(game);
        let program = |bound: Bound| Program::new(bound.tape, &bound.uniforms);
        let [xforms, finals] = [xforms, finals].map(|list| list.into_iter().map(program).collect());
        Self { deep, xforms, finals, odds: Odds::new(&game.odds) }
    }
}
