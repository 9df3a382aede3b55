//! A handful of a flame's points, for finding where it lies without a camera.

use fearless_simd::{Level, dispatch};
use rand::{RngCore, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::plot::Plotter;
use super::pool::Pool;
use super::worker::programs;
use crate::formula::Machine;
use crate::render::game::{Game, WARM_UP};
use crate::render::kernel::Tapes;
use crate::scene::{Affine, Genome};

const WALKERS: usize = 256;
const STEPS: u64 = 64;

/// Visible points, after the final xform. There are none if all escape or are transparent.
pub(crate) fn survey(genome: &Genome) -> Vec<[f32; 2]> {
    let (level, game) = (Level::new(), Game::new(genome.clone(), Affine::IDENTITY));
    let (programs, final_program) = programs(&game, &mut Tapes::default());
    let (mut pool, mut plotter, mut machine) =
        (Pool::new(WALKERS, 0), Plotter::new(WALKERS), Machine::new(level));
    let (mut random, mut points) = (Pcg64Mcg::seed_from_u64(1), Vec::new());
    pool.fit(&game);
    for step in 0..WARM_UP + STEPS {
        let key = random.next_u32();
        dispatch!(level, simd => pool.step(simd, &game, &programs, &mut machine, key, &mut plotter));
        if step >= WARM_UP {
            dispatch!(level, simd => plotter.apply_final(simd, final_program.as_ref(), &mut machine));
            points.extend(plotter.visible());
        }
    }
    points
}
