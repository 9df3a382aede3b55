//! The motions that are worth trying on a scene.

use std::f64::consts::{PI, TAU};

use rand::Rng;
use rand::seq::SliceRandom;

use super::motion::{Motion, MotionKind, part, setting};
use super::search::rounded;
use crate::scene::{Affine, Genome, Limits, Param, Side, Size, Term, Xform, XformId, XformParam};
use crate::timeline::{Modulator, Wave};

/// Of xforms that move together, and of parameters.
const MOST_GROUPS: usize = 12;
const MOST_PARAMS: usize = 14;
const MOST_SLIDES: usize = 48;
/// Those that variations repeat by.
const PERIODS: [f64; 4] = [1.0, 2.0, PI, TAU];

/// Xforms that move as one.
type Group<'a> = Vec<&'a Xform>;

fn names(group: &Group) -> String {
    match &group[..] {
        [one] if one.id.is_final() => "the final xform".to_owned(),
        [one] => one.id.to_string(),
        [one, other] => format!("{} and {}", one.id, other.id),
        _ => format!("{} xforms", group.len()),
    }
}

fn subject(group: &Group, side: Side) -> String {
    if side == Side::Post { format!("the post affine of {}", names(group)) } else { names(group) }
}

/// Whether it is nothing but an affine map, and if so which.
pub(super) fn as_affine(xform: &Xform) -> Option<Affine> {
    let mut terms = xform.active_terms();
    let only = terms.next().filter(|_| terms.next().is_none())?;
    let is_linear =
        only.variation.is_built_in() && ["linear", "linear3D"].contains(&only.variation.name.as_str());
    is_linear.then(|| xform.post.after(Affine::similarity(only.weight, 0.0, [0.0; 2])).after(xform.affine))
}

/// Those with the same variations, those that `sequence` would spin, those that are linked, and each alone.
fn groups<'a>(genome: &'a Genome, random: &mut impl Rng) -> Vec<Group<'a>> {
    let mut used: Group = genome.xforms().iter().filter(|xform| xform.weight > 0.0).collect();
    used.shuffle(random);
    let kinds = |xform: &Xform| Vec::from_iter(xform.active_terms().map(|term| term.variation.name.clone()));
    let alike =
        |model: &Xform| Group::from_iter(genome.xforms().iter().filter(|xform| kinds(xform) == kinds(model)));
    let linked = |first: &'a Xform| {
        let mut next = genome.xforms().iter().enumerate().filter(|(to, _)| first.xaos_to(*to) > 0.0);
        let (_, second) = next.next().filter(|(_, second)| next.next().is_none() && second.id != first.id)?;
        Some(vec![first, second])
    };
    let mut shared: Vec<Group> = vec![genome.xforms().iter().filter(|xform| xform.animate).collect()];
    shared.extend(
        used.iter().take(4 * MOST_GROUPS).flat_map(|xform| [Some(alike(xform)), linked(xform)]).flatten(),
    );
    shared.retain(|group| group.len() > 1);
    let (mut groups, lone) =
        (Vec::<Group>::new(), genome.finals().iter().take(2).chain(used).map(|xform| vec![xform]));
    for (list, room) in [(shared, MOST_GROUPS / 2), (lone.collect(), MOST_GROUPS)] {
        for group in list {
            if groups.len() < room && !groups.contains(&group) {
                groups.push(group);
            }
        }
    }
    groups
}

fn sign(random: &mut impl Rng) -> f64 {
    if random.random() { 1.0 } else { -1.0 }
}

/// A circle through the point where the two numbers are.
fn circle([x, y]: [Param; 2], radius: f64, random: &mut impl Rng) -> [Modulator; 2] {
    let [along, across] = if random.random() { [x, y] } else { [y, x] };
    [
        Modulator::new(along, Wave::Sine, rounded(radius * sign(random))),
        Modulator::new(across, Wave::Hill, rounded(2.0 * radius * sign(random))),
    ]
}

/// In units of the plane.
fn half_width(genome: &Genome, size: Size) -> f64 {
    f64::from(size.width) / 2.0 / genome.camera.magnification()
}

/// Those that do not need a period. The size of one that is not steady is only a first guess.
pub(super) fn candidates(genome: &Genome, size: Size, random: &mut impl Rng) -> Vec<Motion> {
    if genome.fractal().is_some() {
        return of_fractal(genome, size, random);
    }
    let mut motions = Vec::new();
    for group in groups(genome, random) {
        for side in [Side::Affine, Side::Post] {
            // After the last xform of all, it would only move the camera.
            if side == Side::Post && genome.finals().last() == Some(group[0]) {
                continue;
            }
            let (what, way) = (subject(&group, side), sign(random));
            let turning = |wave, amount| {
                group
                    .iter()
                    .map(|xform| Modulator::new(part(&xform.id, side, "rotate"), wave, amount))
                    .collect()
            };
            motions.push(Motion::new(MotionKind::Spin, format!("spins {what}"), turning(Wave::Spin, way)));
            motions.push(Motion::new(
                MotionKind::Rock,
                format!("rocks {what}"),
                turning(Wave::Sine, 15.0 * way),
            ));
            let shape = circle(["x", "y"].map(|axis| part(&group[0].id, side, axis)), 0.1, random);
            let of = |xform: &&Xform| {
                shape.clone().map(|mut modulator| {
                    *modulator.param.ids_mut()[0] = xform.id.clone();
                    modulator
                })
            };
            let orbit = Motion::new(
                MotionKind::Orbit,
                format!("moves {what} in a circle"),
                group.iter().flat_map(of).collect(),
            );
            motions.push(Motion { headroom: 8.0, ..orbit });
        }
    }
    for param in smooth_params(genome, random) {
        let (Limits(low, high), value) = (param.description().usual, param.get(genome).unwrap_or(0.0).abs());
        let amount = if value > 1e-3 { (0.15 * value).min(0.1 * (high - low)) } else { 0.04 * (high - low) };
        motions.push(cycle(param, amount * sign(random)));
    }
    motions.extend(turntable(genome, random));
    motions.extend(warp(genome, size, random));
    motions
}

fn cycle(param: Param, amount: f64) -> Motion {
    Motion::new(
        MotionKind::Cycle,
        format!("cycles {param}"),
        vec![Modulator::new(param, Wave::Sine, rounded(amount))],
    )
}

/// The parameters of its variations that may take any value, and the weights of variations that are mixed.
fn smooth_params(genome: &Genome, random: &mut impl Rng) -> Vec<Param> {
    let mut params = Vec::new();
    for xform in genome.all_xforms().filter(|xform| xform.weight > 0.0 || xform.id.is_final()) {
        for Term { variation, .. } in xform.active_terms() {
            let is_smooth = |&index: &usize| {
                let param = &variation.params[index];
                !param.whole && !param.choice && Some(index) != variation.presence()
            };
            let weight = (xform.active_terms().count() > 1).then_some(None);
            let indices = (0..variation.params.len()).filter(is_smooth).map(Some).chain(weight);
            params.extend(
                indices
                    .map(|index| Param::Xform(xform.id.clone(), XformParam::Term(variation.clone(), index))),
            );
        }
    }
    params.shuffle(random);
    params.truncate(MOST_PARAMS);
    params
}

fn turntable(genome: &Genome, random: &mut impl Rng) -> Option<Motion> {
    let yaw = Modulator::new(Param::of_genome("camera.yaw"), Wave::Spin, sign(random));
    let is_tilted = genome.camera.lens.pitch.to_radians().sin().abs() > 0.2;
    is_tilted.then(|| Motion::new(MotionKind::Turntable, "takes the camera round it".to_owned(), vec![yaw]))
}

/// A Möbius map keeps every angle, so it bends any flame without smearing it.
fn warp(genome: &Genome, size: Size, random: &mut impl Rng) -> Option<Motion> {
    let id = genome.next_final().filter(|_| genome.layer_count() == 1)?;
    let term = Term::built_in("mobius", 1.0, &[("re_a", 1.0), ("re_d", 1.0)]);
    let param = |name| {
        Param::Xform(id.clone(), XformParam::Term(term.variation.clone(), term.variation.param_index(name)))
    };
    let modulators = circle(["re_c", "im_c"].map(param), 0.25 / half_width(genome, size), random).to_vec();
    let [affine, post] =
        [-1.0, 1.0].map(|way| Affine::similarity(1.0, 0.0, [way * genome.camera.x, way * genome.camera.y]));
    let added = Xform { affine, post, ..Xform::new_final(id) }.with_terms([term]);
    let motion = Motion::new(MotionKind::Warp, "bends it through a new final xform".to_owned(), modulators);
    Some(Motion { finals: Some([genome.finals(), &[added]].concat()), headroom: 2.0, ..motion })
}

fn of_fractal(genome: &Genome, size: Size, random: &mut impl Rng) -> Vec<Motion> {
    let step = 0.01 * half_width(genome, size).min(2.0);
    let all = Param::all(genome);
    let named = |path: &str| all.iter().find(|param| param.to_string() == path).cloned();
    let own = all.iter().filter(|param| matches!(param, Param::Formula(_)));
    let mut motions: Vec<Motion> = own.map(|param| cycle(param.clone(), 4.0 * step * sign(random))).collect();
    if let Some((x, y)) = named("fractal.constant.x").zip(named("fractal.constant.y")) {
        for _ in 0..6 {
            let modulators = circle([x.clone(), y.clone()], step, random).to_vec();
            motions.push(Motion::new(
                MotionKind::Orbit,
                "moves its constant in a circle".to_owned(),
                modulators,
            ));
        }
    }
    motions.into_iter().map(|motion| Motion { headroom: 10.0, ..motion }).collect()
}

/// Slides by what may be a period. A saw goes half of it each way, and drops by the whole.
pub(super) fn possible_slides(genome: &Genome, random: &mut impl Rng) -> Vec<Motion> {
    let saw = |param, period: f64| Modulator::new(param, Wave::Saw, period / 2.0);
    let slide = |group: &Group, side: Side, step: [f64; 2]| {
        let of = |xform: &&Xform| {
            let [x_axis, y_axis, _] =
                if side == Side::Post { Affine::IDENTITY } else { xform.affine }.columns();
            let step = Affine::from_columns([x_axis, y_axis, [0.0; 2]]).apply(step);
            [saw(part(&xform.id, side, "x"), step[0]), saw(part(&xform.id, side, "y"), step[1])]
        };
        let modulators = group.iter().flat_map(of).filter(|modulator| modulator.amount != 0.0).collect();
        Motion::new(MotionKind::Slide, format!("slides {} by one tile", subject(group, side)), modulators)
    };
    // An xform that only shifts the plane repeats whatever the others draw.
    let shift = |xform: &Xform| {
        let [x_axis, y_axis, origin] = as_affine(xform)?.columns();
        let bend = (x_axis[0] - 1.0).abs() + x_axis[1].abs() + y_axis[0].abs() + (y_axis[1] - 1.0).abs();
        (bend < 1e-4 && origin != [0.0; 2]).then_some(origin)
    };
    let drawing: Group = genome.xforms().iter().filter(|xform| shift(xform).is_none()).collect();
    let (mut slides, way) = (Vec::new(), sign(random));
    for step in genome.xforms().iter().filter_map(shift).take(3).map(|step| step.map(|part| way * part)) {
        slides.extend((!drawing.is_empty()).then(|| slide(&drawing, Side::Post, step)));
        let bent = drawing.iter().take(3).copied().chain(genome.finals().first());
        slides.extend(bent.map(|xform| slide(&vec![xform], Side::Affine, step)));
    }
    let bent = genome.all_xforms().filter(|xform| as_affine(xform).is_none());
    let mut params: Vec<Param> =
        bent.flat_map(|xform| ["x", "y"].map(|axis| part(&xform.id, Side::Affine, axis))).collect();
    params.extend(smooth_params(genome, random));
    params.shuffle(random);
    for param in params {
        let periods = if param.description().usual.1 >= 180.0 { &[360.0][..] } else { &PERIODS };
        let of = |&period: &f64| {
            Motion::new(
                MotionKind::Slide,
                format!("runs {param} through one period"),
                vec![saw(param.clone(), way * period)],
            )
        };
        slides.extend(periods.iter().map(of));
    }
    slides.truncate(MOST_SLIDES);
    slides
}

/// For company to a motion of the shape.
pub(super) fn color_cycles(genome: &Genome, random: &mut impl Rng) -> Vec<Motion> {
    let mut colored: Vec<&Xform> = genome.xforms().iter().filter(|xform| xform.color_speed > 0.05).collect();
    colored.shuffle(random);
    let of = |Xform { id, color, .. }: &Xform| {
        let modulator =
            Modulator::new(setting(id, "color"), Wave::Hill, if *color < 0.5 { 0.2 } else { -0.2 });
        Motion::new(MotionKind::Color, format!("cycles the colour of {id}"), vec![modulator])
    };
    colored.into_iter().take(2).map(of).collect()
}

/// The ids of final xforms, from the one with this number on.
pub(super) fn renumbered(finals: &[Xform], first: usize) -> Option<Vec<Xform>> {
    let numbered = finals
        .iter()
        .zip(first..)
        .map(|(xform, number)| Xform { id: XformId::of_final(number), ..xform.clone() });
    (first + finals.len() <= XformId::MAX_FINALS + 1).then(|| numbered.collect())
}
