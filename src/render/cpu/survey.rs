//! A handful of a flame's points, for finding where it lies without a camera.

use fearless_simd::{Level, dispatch};
use rand::{RngCore, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::pool::{Iteration, Pool};
use super::programs::Programs;
use super::splat::{Projection, Samples, Splat};
use crate::formula::Machine;
use crate::render::game::Game;
use crate::render::grid::Grid;
use crate::render::kernel::Kernel;
use crate::render::tapes::Tapes;
use crate::render::walk::Walk;
use crate::scene::{Affine, Genome, Size};

const WALKERS: usize = 256;
const STEPS: u64 = 64;

/// Visible points, after the final xforms and the lens. There are none if all escape or are transparent.
pub(crate) fn survey(genome: &Genome) -> Vec<[f32; 2]> {
    let game = |(layer, _)| Game::new(genome.clone(), layer, Affine::IDENTITY, Walk::of(genome));
    genome.layer_shares().into_iter().map(game).flat_map(points).collect()
}

fn points(mut game: Game) -> Vec<[f32; 2]> {
    // With a final xform that does nothing, the points are always gathered. None lands on this grid.
    game.finals.push(Kernel::nothing());
    game.antialias = None;
    let grid = Grid::new(Size { width: 0, height: 0 }, 1, 0);
    let (level, programs) = (Level::new(), &Programs::new(&game, &mut Tapes::default()));
    let (game, projection) = (&game, &Projection::new(&game, programs.deep, grid));
    let (mut pool, mut machine, [mut samples, none]) =
        (Pool::new(WALKERS, game.walk, 0), Machine::new(level), [WALKERS, 0].map(Samples::new));
    let (mut random, mut points) = (Pcg64Mcg::seed_from_u64(1), Vec::new());
    pool.fit(game);
    for step in 0..game.walk.warm_up() + STEPS {
        let (key, plots, splat) = (
            random.next_u32(),
            step >= game.walk.warm_up(),
            Splat::new(&none, game, projection.extras, &mut []),
        );
        let step = Iteration {
            game,
            programs,
            projection,
            key,
            plots,
            machine: &mut machine,
            samples: &mut samples,
            splat,
        };
        dispatch!(level, simd => pool.step(simd, step));
        points.extend(pool.finals.visible());
    }
    points
}
