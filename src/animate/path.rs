//! One way from a flame to another, and the two keys with tracks and modulators that play it.

use super::motion::{part, setting};
use super::motions::renumbered;
use super::search::rounded;
use crate::scene::{Genome, Param, Side, Xform, XformId};
use crate::sort::StableSort;
use crate::timeline::{
    AffineBlend, CameraPath, Ease, Key, Modulator, Morph, Timeline, Track, TrackKey, Wave,
};

/// In frames, as a film camera has it. A morph is fast, and a longer one smears its detail.
const SHUTTER: f64 = 0.5;

/// An xform of the morph. Several may start as the same xform, or end as it. They share its weight, which leaves the
/// picture as it is.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Route {
    /// Its positions in the two flames. With one alone, it fades.
    pub ends: [Option<usize>; 2],
    pub fade: Fade,
    pub turns: i32,
    pub waypoints: Vec<Waypoint<Number>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fade {
    Early,
    Throughout,
    Late,
}

/// One of an xform's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Number {
    Part(Side, &'static str),
    Weight,
}

/// A departure from the straight blend. A hill passes through it in the middle, and a sine a quarter of the way along.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Waypoint<N> {
    pub number: N,
    pub wave: Wave,
    /// For a scale or a weight, as a share of the lesser of its two ends.
    pub amount: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Path {
    pub routes: Vec<Route>,
    /// Whether it is laid out from the second flame to the first, and played backward. That changes who goes first.
    pub reversed: bool,
    pub stagger: f64,
    pub affine: AffineBlend,
    /// The xaos between xforms of the one flame and of the other, while both live side by side.
    pub coupling: f64,
    /// Whether the final xforms of the two follow one another, and are not blended.
    pub chains_finals: bool,
    /// Of the camera, by their paths.
    pub waypoints: Vec<Waypoint<&'static str>>,
}

impl Route {
    pub fn new(ends: [Option<usize>; 2]) -> Self {
        Self { ends, fade: Fade::Throughout, turns: 0, waypoints: Vec::new() }
    }

    pub fn is_paired(&self) -> bool {
        self.ends.iter().all(Option::is_some)
    }
}

impl<N: PartialEq> Waypoint<N> {
    /// Adds it to one of the same number and wave, if there is one.
    pub fn add_to(self, list: &mut Vec<Self>) {
        match list.iter_mut().find(|own| own.number == self.number && own.wave == self.wave) {
            Some(own) => own.amount += self.amount,
            None => list.push(self),
        }
    }
}

/// The same two pictures, in the form that a path takes them.
pub(super) fn comparable(ends: [&Genome; 2]) -> [Genome; 2] {
    let [from, mut to] =
        ends.map(|end| Timeline::still(end.clone()).keys.remove(0).genome.with_symmetry_applied());
    // Otherwise the flame with the larger weights would take over at once.
    let [wanted, total] = [&from, &to].map(|end| end.xforms().iter().map(|xform| xform.weight).sum::<f64>());
    let factor = (wanted / total).log2().round().exp2();
    for xform in to.xforms_mut() {
        xform.weight *= factor;
    }
    to.camera.rotate -= 360.0 * ((to.camera.rotate - from.camera.rotate) / 360.0).round();
    [from, to].map(|mut end| {
        end.shutter.width = end.shutter.width.min(SHUTTER);
        open_dead_ends(&mut end);
        end
    })
}

/// Gives an xform whose xaos leads nowhere the xaos that it has in effect. In a morph, its points would otherwise all go
/// to the other flame, as soon as that had the least weight.
fn open_dead_ends(genome: &mut Genome) {
    let weights = Vec::from_iter(genome.xforms().iter().map(|xform| xform.weight));
    let goes_to_first = genome.dialect().dead_ends_lead_to_first();
    for xform in genome.xforms_mut() {
        if weights.iter().enumerate().all(|(to, weight)| weight * xform.xaos_to(to) == 0.0) {
            xform.set_xaos((0..weights.len()).map(|to| f64::from(to == 0 || !goes_to_first)));
        }
    }
}

/// How freely points may leave each xform for those of another flame, and come to it from them. A linked xform takes
/// points only from its partner, which gives them to no other.
fn openness(genome: &Genome) -> Vec<[f64; 2]> {
    let xforms = genome.xforms();
    let is_linked = |xform: &&Xform| (0..xforms.len()).filter(|&to| xform.xaos_to(to) > 0.0).count() == 1;
    let free: Vec<&Xform> = xforms.iter().filter(|xform| !is_linked(xform)).collect();
    let of = |(position, xform): (usize, &Xform)| match xforms.len() == 1 || free.is_empty() {
        true => [1.0; 2],
        false => [
            f64::from(!is_linked(&xform)),
            free.iter().map(|from| from.xaos_to(position).min(1.0)).sum::<f64>() / free.len() as f64,
        ],
    };
    xforms.iter().enumerate().map(of).collect()
}

impl Path {
    pub fn new(routes: Vec<Route>) -> Self {
        Self {
            routes,
            reversed: false,
            stagger: 0.0,
            affine: AffineBlend::Polar,
            coupling: 1.0,
            chains_finals: false,
            waypoints: Vec::new(),
        }
    }

    /// The time of its timeline at which it is so far from the first flame to the second.
    pub fn time(&self, progress: f64, frames: u32) -> f64 {
        f64::from(frames) * if self.reversed { 1.0 - progress } else { progress }
    }

    /// `ends` are [`comparable`].
    pub fn timeline(&self, ends: &[Genome; 2], frames: u32) -> Timeline {
        let sides = if self.reversed { [1, 0] } else { [0, 1] };
        let (ids, length) = (self.ids(ends, sides), f64::from(frames));
        let mut genomes = sides.map(|side| self.key(ends, side, &ids));
        let after = renumbered(genomes[1].finals(), genomes[0].finals().len() + 1)
            .zip(renumbered(genomes[0].finals(), 1));
        if let Some((second, first)) = after.filter(|_| self.chains_finals) {
            genomes[0].edit_flame(|flame| flame.finals = first);
            genomes[1].edit_flame(|flame| flame.finals = second);
        }

        let (mut tracks, mut modulators) = (Vec::new(), Vec::new());
        let mut add = |genomes: &[Genome; 2], param: Param, wave, amount: f64, is_relative: bool| {
            let lesser = genomes.iter().filter_map(|genome| param.get(genome)).fold(f64::INFINITY, f64::min);
            let amount = if is_relative { lesser * amount.max(-0.8) } else { amount };
            let way = if self.reversed && wave == Wave::Sine { -1.0 } else { 1.0 };
            modulators.extend((amount != 0.0).then(|| Modulator::new(param, wave, rounded(way * amount))));
        };
        for (route, id) in self.routes.iter().zip(&ids) {
            if let Some(xform) = genomes[0].xform_mut(id) {
                xform.spin = route.turns;
            }
            for &Waypoint { number, wave, amount } in &route.waypoints {
                match number {
                    Number::Part(side, name) => {
                        add(&genomes, part(id, side, name), wave, amount, name == "scale")
                    }
                    Number::Weight => add(&genomes, setting(id, "weight"), wave, amount, true),
                }
            }
            if !route.is_paired() {
                let (param, shares) = (setting(id, "weight"), route.fade.shares());
                let mut keys = [0, 1].map(|end| {
                    let (time, weight) = (self.time(shares[sides[end]], frames), param.get(&genomes[end]));
                    TrackKey::new(
                        Timeline::snapped((100.0 * time).round() / 100.0),
                        weight.unwrap_or(0.0),
                        Ease::Smooth,
                    )
                });
                keys[1].ease = Ease::Linear;
                tracks.push(Track { param, keys: keys.to_vec() });
            }
        }
        for &Waypoint { number, wave, amount } in &self.waypoints {
            add(&genomes, Param::of_genome(number), wave, amount, false);
        }
        // Light goes by a power of the brightness, so equal factors are even steps. The chosen path gets better keys.
        let [first, last] = genomes.each_ref().map(|genome| genome.tone.brightness);
        let between = |share: f64| {
            TrackKey::new(share * length, first.powf(1.0 - share) * last.powf(share), Ease::Smooth)
        };
        tracks.push(Track {
            param: Param::of_genome("tone.brightness"),
            keys: [0.0, 0.25, 0.5, 0.75, 1.0].map(between).to_vec(),
        });

        let morph = Morph {
            ease: Ease::Smooth,
            affine: self.affine,
            stagger: self.stagger,
            camera: CameraPath::Target,
            ..Morph::default()
        };
        let keys = genomes.into_iter().zip([0.0, length]).map(|(genome, time)| Key {
            time,
            genome,
            morph: morph.clone(),
        });
        Timeline { tracks, modulators, ..Timeline::new(keys.collect()) }
    }

    /// One for each route. Those of the first key keep theirs.
    fn ids(&self, ends: &[Genome; 2], sides: [usize; 2]) -> Vec<XformId> {
        let mut named: Vec<Xform> = Vec::new();
        let mut ids = vec![XformId::of_final(1); self.routes.len()];
        let mut order: Vec<usize> = (0..self.routes.len()).collect();
        order.stable_sort_by_key(|&route| self.routes[route].ends[sides[0]].is_none());
        for route in order {
            let own =
                sides.iter().find_map(|&side| Some(&ends[side].xforms()[self.routes[route].ends[side]?]));
            ids[route] = own.expect("a route has an end").id.clone().free_among(&named);
            named.push(Xform::new(ids[route].clone()));
        }
        ids
    }

    /// One flame with an xform for each route, in its own order. Those that it lacks come last, and have no weight.
    fn key(&self, ends: &[Genome; 2], side: usize, ids: &[XformId]) -> Genome {
        let mut routes: Vec<(&Route, &XformId)> = self.routes.iter().zip(ids).collect();
        routes.stable_sort_by_key(|(route, _)| route.ends[side].unwrap_or(usize::MAX));
        let openness = ends.each_ref().map(openness);
        let source = |route: &Route| {
            [side, 1 - side]
                .into_iter()
                .find_map(|side| Some((side, route.ends[side]?)))
                .expect("a route has an end")
        };
        let xaos = |from: &Route, to: &Route| {
            let within = |side: usize| Some(ends[side].xforms()[from.ends[side]?].xaos_to(to.ends[side]?));
            within(side).or(within(1 - side)).unwrap_or_else(|| {
                let [leaving, arriving] =
                    [from, to].map(source).map(|(side, position)| openness[side][position]);
                rounded(self.coupling * leaving[0] * arriving[1])
            })
        };
        let xform = |&(route, id): &(&Route, &XformId)| {
            let (from, position) = source(route);
            let mut xform = Xform { id: id.clone(), ..ends[from].xforms()[position].clone() };
            let sharers = self.routes.iter().filter(|other| other.ends[side] == Some(position)).count();
            xform.weight = if from == side { xform.weight / sharers as f64 } else { 0.0 };
            xform.set_xaos(routes.iter().map(|(to, _)| xaos(route, to)));
            xform
        };
        let xforms = routes.iter().map(xform).collect();
        ends[side].clone().with_flame(|flame| flame.xforms = xforms)
    }
}

impl Fade {
    /// The shares of the way from the first flame at which it starts and ends.
    fn shares(self) -> [f64; 2] {
        match self {
            Self::Early => [0.0, 0.6],
            Self::Throughout => [0.0, 1.0],
            Self::Late => [0.4, 1.0],
        }
    }
}
