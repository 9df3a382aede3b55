//! A handful of a flame's points, for finding where it lies without a camera.

use fearless_simd::{Level, dispatch};
use rand::{RngCore, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::plot::Plotter;
use super::pool::Pool;
use super::worker::Programs;
use crate::formula::Machine;
use crate::render::game::{Game, WARM_UP};
use crate::render::tapes::Tapes;
use crate::scene::{Affine, Genome};

const WALKERS: usize = 256;
const STEPS: u64 = 64;

/// Visible points, after the final xforms and the lens. There are none if all escape or are transparent.
pub(crate) fn survey(genome: &Genome) -> Vec<[f32; 2]> {
    let game = |(layer, _)| Game::new(genome.clone(), layer, Affine::IDENTITY);
    genome.layer_shares().into_iter().map(game).flat_map(points).collect()
}

fn points(game: Game) -> Vec<[f32; 2]> {
    let (level, programs) = (Level::new(), Programs::new(&game, &mut Tapes::default()));
    let (mut pool, mut plotter, mut machine) =
        (Pool::new(WALKERS, 0), Plotter::new(WALKERS), Machine::new(level));
    let (mut random, mut points) = (Pcg64Mcg::seed_from_u64(1), Vec::new());
    pool.fit(&game);
    for step in 0..WARM_UP + STEPS {
        let key = random.next_u32();
        dispatch!(level, simd => pool.step(simd, &game, &programs, &mut machine, key, &mut plotter));
        if step >= WARM_UP {
            dispatch!(level, simd => plotter.apply_finals(simd, &programs, &mut machine));
            points.extend(plotter.visible());
        }
    }
    points
}
