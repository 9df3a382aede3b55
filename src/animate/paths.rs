//! The paths that are worth trying between two flames: fresh ones, and small changes to good ones.

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::path::{Fade, Number, Path, Route, Waypoint};
use crate::scene::{Genome, Side};
use crate::timeline::{AffineBlend, Wave, pairs_by_likeness};

const COUPLINGS: [f64; 3] = [1.0, 0.4, 0.15];
const FADES: [Fade; 3] = [Fade::Early, Fade::Throughout, Fade::Late];
const BLENDS: [AffineBlend; 4] =
    [AffineBlend::Polar, AffineBlend::Polar, AffineBlend::Log, AffineBlend::Linear];

fn one_of<T: Copy>(choices: &[T], random: &mut impl Rng) -> T {
    choices[random.random_range(0..choices.len())]
}

/// The one that a morph between two keys takes by itself.
pub(super) fn plain([from, to]: &[Genome; 2]) -> Path {
    Path::new(pairs_by_likeness(from.xforms(), to.xforms()).into_iter().map(Route::new).collect())
}

pub(super) fn fresh(ends: &[Genome; 2], plain: &Path, random: &mut impl Rng) -> Path {
    let mut path = match random.random_range(0..10) {
        0..3 => plain.clone(),
        3..8 => {
            let [from, to] = ends.each_ref().map(|end| {
                let mut positions: Vec<usize> = (0..end.xforms().len()).collect();
                positions.shuffle(random);
                positions
            });
            Path::new(from.into_iter().zip(to).map(|(from, to)| Route::new([Some(from), Some(to)])).collect())
        }
        _ => Path::new(Vec::new()),
    };
    let (kept, joined) = (one_of(&[1.0, 1.0, 0.6, 0.3], random), one_of(&[0.0, 0.5, 1.0], random));
    path.routes.retain(|route| route.is_paired() && random.random_bool(kept));
    let joined = if path.routes.is_empty() { 0.0 } else { joined };
    complete(&mut path, ends, joined, random);
    let overlaps = random.random_bool(0.4);
    for route in &mut path.routes {
        route.fade = match (overlaps, route.ends[0]) {
            (true, None) => Fade::Early,
            (true, Some(_)) => Fade::Late,
            (false, _) => Fade::Throughout,
        };
    }
    path.reversed = random.random();
    path.stagger = one_of(&[0.0, 0.5, 1.0], random);
    path.affine = one_of(&BLENDS, random);
    path.coupling = one_of(&COUPLINGS, random);
    path.chains_finals = random.random();
    path
}

/// Gives a route to each xform that has none. With the chance `joined`, it becomes a copy of an xform of the other flame.
fn complete(path: &mut Path, ends: &[Genome; 2], joined: f64, random: &mut impl Rng) {
    for side in [0, 1] {
        for position in 0..ends[side].xforms().len() {
            if path.routes.iter().all(|route| route.ends[side] != Some(position)) {
                let mut route = Route::new([None; 2]);
                route.ends[side] = Some(position);
                route.ends[1 - side] =
                    random.random_bool(joined).then(|| random.random_range(0..ends[1 - side].xforms().len()));
                path.routes.push(route);
            }
        }
    }
    // A copy that only fades would add nothing.
    let paired: Vec<[Option<usize>; 2]> =
        path.routes.iter().filter(|route| route.is_paired()).map(|route| route.ends).collect();
    let is_spare =
        |route: &Route| (0..2).any(|side| paired.iter().any(|ends| ends[side] == route.ends[side]));
    path.routes.retain(|route| route.is_paired() || !is_spare(route));
}

/// `view` is half the width of the picture in the middle of the morph, in units of the plane.
pub(super) fn changed(path: &Path, ends: &[Genome; 2], view: f64, random: &mut impl Rng) -> Path {
    let mut path = path.clone();
    let wave = one_of(&[Wave::Hill, Wave::Hill, Wave::Hill, Wave::Sine], random);
    let size = random.random_range(0.3..1.0)
        * one_of(&[-1.0, 1.0], random)
        * if wave == Wave::Sine { 0.5 } else { 1.0 };
    let weight = |index: &usize| {
        let ends = (0..2)
            .filter_map(|side| Some(ends[side].xforms()[path.routes.get(*index)?.ends[side]?].weight.sqrt()));
        ends.sum::<f64>() + 1e-3
    };
    let indices: Vec<usize> = (0..path.routes.len()).collect();
    let [Some(&one), Some(&other)] = [(); 2].map(|()| indices.choose_weighted(random, weight).ok()) else {
        // Two fractals have only their camera.
        Waypoint { number: "camera.scale", wave: Wave::Hill, amount: size }.add_to(&mut path.waypoints);
        return path;
    };
    let (side, end) = (one_of(&[Side::Affine, Side::Post], random), random.random_range(0..2));
    let mut of_route =
        |number, amount| Waypoint { number, wave, amount }.add_to(&mut path.routes[one].waypoints);
    let mut of_genome = |number, amount| Waypoint { number, wave, amount }.add_to(&mut path.waypoints);
    match random.random_range(0..24) {
        0..2 => of_route(Number::Part(side, "scale"), 0.5 * size - 0.1),
        2..4 => of_route(Number::Part(side, "rotate"), 70.0 * size),
        4..6 => of_route(Number::Part(side, one_of(&["x", "y"], random)), 0.6 * size),
        6..8 => of_route(Number::Weight, if size > 0.0 { 2.0 * size } else { 0.8 * size }),
        8..10 => of_genome("camera.scale", size),
        10 => of_genome(one_of(&["camera.x", "camera.y"], random), 0.6 * view * size),
        11..14 => {
            let [first, second] = [one, other].map(|index| path.routes[index].ends[end]);
            path.routes[one].ends[end] = second;
            path.routes[other].ends[end] = first;
            path.routes.retain(|route| route.ends != [None; 2]);
        }
        14..17 => path.routes[one].ends[end] = Some(random.random_range(0..ends[end].xforms().len())),
        17 => drop(path.routes.remove(one)),
        18 => path.routes[one].turns = one_of(&[-1, 0, 1], random),
        19 => path.routes[one].fade = one_of(&FADES, random),
        20 => {
            path.stagger = one_of(&[0.0, 0.5, 1.0], random);
            path.reversed = random.random();
        }
        21 => {
            path.affine = one_of(&BLENDS, random);
            path.coupling = one_of(&COUPLINGS, random);
        }
        22 => path.chains_finals ^= true,
        _ => {
            path.routes[one].waypoints.clear();
            path.waypoints.retain(|_| random.random());
        }
    }
    complete(&mut path, ends, 0.3, random);
    path
}
