//! A handful of a flame's points, for finding where it lies without a camera, and what its grain is like.

use fearless_simd::Level;

use super::batch::Batch;
use super::fuse::Tag;
use super::pool::{Iteration, Plot, Pool};
use super::programs::Programs;
use super::samples::{Samples, shaded};
use super::splat::Splat;
use crate::formula::{Channel, Machine};
use crate::render::game::Game;
use crate::render::tapes::Tapes;
use crate::render::walk::Walk;
use crate::scene::{Affine, Genome};

const WALKERS: usize = 256;
const STEPS: u64 = 64;
/// A point beyond this is in no picture.
const FARTHEST: f32 = 1e10;

/// A visible point, after the final xforms and the lens.
pub(in crate::render) struct Sighting {
    pub place: [f32; 2],
    /// The number of the walker that made it.
    pub walker: u32,
    /// What it would add to a cell.
    pub light: [f32; 4],
}

/// The places of visible points. There are none if all escape or are transparent.
pub(crate) fn survey(genome: &Genome) -> Vec<[f32; 2]> {
    let mut places = Vec::new();
    for (layer, _) in genome.layer_shares() {
        let game = Game {
            antialias: None,
            ..Game::new(genome.clone(), layer, Affine::IDENTITY, None, Walk::of(genome))
        };
        sightings(&game, STEPS, |sighting| places.push(sighting.place));
    }
    places
}

/// Those of so many steps, always with the same random numbers.
pub(in crate::render) fn sightings(game: &Game, steps: u64, mut take: impl FnMut(Sighting)) {
    let (level, programs) = (Level::new(), &Programs::new(game, &mut Tapes::default()));
    let (mut pool, machine, none) =
        (Pool::new(WALKERS, game.walk, 0), &mut Machine::new(level), Samples::new(0));
    let mut look = |batch: &Batch, at: usize| {
        let channels = [Channel::X, Channel::Y, Channel::Color, Channel::Z, Channel::Paint];
        let [x, y, color, shade, paint] = channels.map(|channel| batch.row(channel).numbers()[at]);
        let (weight, colors) = (batch.weights.numbers()[at], &game.color_map.colors);
        if weight > 0.0 && x.abs() <= FARTHEST && y.abs() <= FARTHEST {
            let color = colors[((color * game.color_map.scale) as usize).min(colors.len() - 1)];
            let light = if programs.layout.is_deep() { shaded(game, color, shade, paint) } else { color };
            let walker = Tag::from(batch.tags.numbers()[at]).number();
            take(Sighting { place: [x, y], walker, light: light.map(|channel| weight * channel) });
        }
    };
    for key in 0..game.walk.warm_up() + steps {
        let plot = if key < game.walk.warm_up() { Plot::Nowhere } else { Plot::Each(&mut look) };
        pool.step(
            level,
            Iteration { game, programs, key, machine, plot, splat: Splat::new(&none, game, &mut []) },
        );
    }
}
