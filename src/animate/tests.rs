//! What must hold of every motion and every path, whichever the search chooses.

use std::path::Path;

use rand::Rng;

use super::endless_zoom::endless_zooms;
use super::grading::eased_in_and_out;
use super::motion::loop_of;
use super::order::{best_ring, cheapest_ring};
use super::path::{Route, comparable};
use super::retime::{Retiming, from_rest_to_rest};
use super::{motions, paths};
use crate::formats::{Document, project};
use crate::review::{Effort, Look, Thumbnailer};
use crate::scene::{Canvas, Genome, Param, Size, Symmetry, Xform, XformParam};
use crate::testing::{Random, any_genome, for_seeds};
use crate::timeline::{Animation, Project, Timeline, TrackCurve};

const SIZE: Size = Size { width: 64, height: 48 };

fn open(text: &str) -> Project {
    Document::parse(Path::new("test"), text, &Default::default()).unwrap().project(None).unwrap().0.clone()
}

fn flame(key: &str) -> Genome {
    open(&format!("{{flamereel: 1, keys: [{{{key}}}]}}")).timeline.keys.remove(0).genome
}

fn look(genome: &Genome) -> Look {
    let effort = Effort { pixels: SIZE.pixels() as f64, quality: 300.0 };
    Thumbnailer::new().unwrap().look(Canvas { size: SIZE, ..Canvas::default() }, genome, effort).unwrap()
}

#[test]
fn every_motion_starts_from_the_artists_flame_and_comes_back_to_it() {
    for_seeds(40, |random| {
        let genome = any_genome(random);
        let mut all = motions::candidates(&genome, SIZE, random);
        all.extend(motions::color_cycles(&genome, random));
        assert!(!all.is_empty());
        for motion in all {
            let animation = Animation::new(loop_of(&genome, &[motion.scaled(2.0).delayed()], 60));
            let (first, last) = (animation.at(0.0), animation.at(60.0 - 1e-9));
            let is_turn = |param: &Param| param.to_string() == "camera.yaw";
            for param in Param::all(&genome)
                .iter()
                .filter(|param| !matches!(param, Param::Xform(_, XformParam::Part(..))))
            {
                let [own, first, last] = [&genome, &first, &last].map(|genome| param.get(genome).unwrap());
                assert!(
                    (own - first).abs() < 1e-6 && (is_turn(param) || (own - last).abs() < 1e-6),
                    "{param} when it {}",
                    motion.description
                );
            }
        }
    });
}

/// The chances of going from each xform to each other, where xforms that differ only in their weight count as one.
fn chain(genome: &Genome, kinds: &Genome) -> Vec<Vec<f64>> {
    let plain = |xform: &Xform| Xform {
        id: kinds.xforms()[0].id.clone(),
        weight: 0.0,
        xaos: Vec::new(),
        spin: 0,
        ..xform.clone()
    };
    let row = |from: &Xform| {
        let from = genome.xforms().iter().find(|own| own.weight > 0.0 && plain(own) == plain(from)).unwrap();
        let odds = |is_wanted: &dyn Fn(&Xform) -> bool| {
            let all = genome.xforms().iter().enumerate().filter(|(_, own)| is_wanted(own));
            all.map(|(position, own)| own.weight * from.xaos_to(position)).sum::<f64>()
        };
        kinds.xforms().iter().map(|to| odds(&|own| plain(own) == plain(to)) / odds(&|_| true)).collect()
    };
    kinds.xforms().iter().map(row).collect()
}

fn any_path(ends: &[Genome; 2], random: &mut Random) -> super::path::Path {
    let fresh = paths::fresh(ends, &paths::plain(ends), random);
    (0..random.random_range(0..30)).fold(fresh, |path, _| paths::changed(&path, ends, 1.0, random))
}

#[test]
fn every_path_starts_and_ends_with_the_artists_own_chaos_games_and_is_saved_whole() {
    for_seeds(150, |random| {
        let originals =
            [(); 2].map(|()| any_genome(random).with_flame(|flame| flame.symmetry = Symmetry::NONE));
        let ends = comparable(originals.each_ref());
        let path = any_path(&ends, random);
        let timeline = path.timeline(&ends, 60);
        let animation = Animation::new(timeline.clone());
        for (original, progress) in originals.iter().zip([0.0, 1.0]) {
            let key = &timeline.keys[usize::from(path.time(progress, 60) > 0.0)].genome;
            let (own, expected) = (chain(key, original), chain(original, original));
            assert!(
                own.concat().iter().zip(expected.concat()).all(|(a, b)| (a - b).abs() < 1e-9),
                "{own:?} {expected:?}"
            );
            let seen = animation.at(path.time(progress, 60));
            let numbers = Param::all(key)
                .into_iter()
                .filter(|param| !matches!(param, Param::Xform(_, XformParam::Part(..))));
            for param in numbers {
                assert!((param.get(&seen).unwrap() - param.get(key).unwrap()).abs() < 1e-6, "{param}");
            }
        }
        (1..20).for_each(|step| animation.at(f64::from(3 * step)).check_playable().unwrap());
        let saved = project::write(&Project::new(Canvas::default(), timeline));
        assert_eq!(project::write(&open(&saved)), saved);
    });
}

#[test]
fn a_dead_end_in_the_xaos_makes_no_jump_at_the_end_of_a_morph() {
    for dialect in ["flam3", "fractorium"] {
        let own = flame(&format!(
            "dialect: {dialect}, camera: {{scale: 20}}, palette: ember, xforms: {{
            a: {{linear: 1, affine: {{scale: 0.5, y: -0.6}}}}, b: {{linear: 1, affine: {{scale: 0.5, x: 0.5}}}},
            c: {{linear: 1, affine: {{scale: 0.5, x: -0.5}}, xaos: {{a: 0, b: 0, c: 0}}}}}}"
        ));
        let other = flame(&format!("dialect: {dialect}, xforms: {{d: {{blur: 1}}}}"));
        let ends = comparable([&other, &own]);
        let routes = [[Some(0), None], [None, Some(0)], [None, Some(1)], [None, Some(2)]].map(Route::new);
        let animation = Animation::new(super::path::Path::new(routes.to_vec()).timeline(&ends, 60));
        let distance = look(&animation.at(59.95)).distance_from(&look(&own))[0];
        assert!(distance < 0.1, "{dialect}: {distance}");
    }
}

#[test]
fn an_endless_zoom_ends_on_its_first_picture() {
    let genome = flame(
        "camera: {scale: 14}, palette: ember, estimator: {radius: 0}, tone: {brightness: 2}, final: {eyefish: 1}, xforms: {
        coil: {weight: 3, color: 1, color_speed: 0.15, linear: 1, affine: {rotate: 50, scale: 0.8, x: 0.2}},
        seed: {linear: 1, affine: {scale: 0.3, x: 1.5}}}",
    );
    let [zoom] = &endless_zooms(&genome, 60)[..] else { panic!("only the coil has the samples for one") };
    let animation = Animation::new(loop_of(&genome, std::slice::from_ref(zoom), 60));
    let [own, first, middle, last] =
        [genome.clone(), animation.at(0.0), animation.at(30.0), animation.at(59.999)]
            .map(|genome| look(&genome));
    let [start, half, end] = [&first, &middle, &last].map(|look| look.distance_from(&own)[0]);
    assert!(
        start < 0.02 && half > 0.3 && end < 0.04 && last.hue_change_from(&own) < 0.05,
        "{start} {half} {end}"
    );
}

#[test]
fn a_move_of_the_camera_is_no_change_of_shape() {
    let gasket = |camera: &str, turn: u32| {
        look(&flame(&format!(
            "camera: {{scale: 16, {camera}}}, xforms: {{a: {{linear: 1, affine: {{scale: 0.5, y: -0.6, rotate: {turn}}}}},
            b: {{linear: 1, affine: {{scale: 0.5, x: 0.5, y: 0.3}}}}, c: {{linear: 1, affine: {{scale: 0.5, x: -0.5, y: 0.3}}}}}}"
        )))
    };
    let others = [gasket("rotate: 45", 0), gasket("x: 0.3, y: -0.2", 0), gasket("rotate: 0", 60)];
    let [turned, panned, reshaped] = others.map(|own| own.reshaping(&gasket("rotate: 0", 0), [0.0; 2]));
    assert!(turned < 0.3 && panned < 0.3 && reshaped > 0.6, "{turned} {panned} {reshaped}");
}

#[test]
fn a_remap_gives_its_frames_to_where_the_picture_changes() {
    let moments = Vec::from_iter((0..=10).map(|step| f64::from(step) / 10.0));
    let retiming = Retiming::of_changes(
        &moments,
        &Vec::from_iter((0..10).map(|step| if step == 7 { 81.0 } else { 1.0 })),
    );
    let timeline = Timeline { length: 100, ..Timeline::still(Genome::default()) };
    let times =
        |track| Vec::from_iter((0..=100).map(|frame| TrackCurve::new(&track, &timeline).at(frame.into())));
    let [remapped, eased] = [retiming.remap(100, |moment| 100.0 * moment), from_rest_to_rest(100)].map(times);
    assert!(remapped.iter().filter(|time| (70.0..=80.0).contains(*time)).count() > 55);
    for times in [&remapped, &eased] {
        assert!(
            times.is_sorted() && (times[0], times[100]) == (0.0, 100.0) && times[1] < 0.5 && times[99] > 99.5,
            "{times:?}"
        );
    }
}

#[test]
fn a_change_of_tone_at_one_stop_is_met_half_way_by_its_neighbours_but_not_by_the_ends() {
    let eased = eased_in_and_out(&[1.0, 0.25, 1.0, 1.0, 1.0, 4.0, 1.0, 1.0]);
    let expected = [1.0, 0.25, 0.5, 1.0, 2.0, 4.0, 2.0, 1.0];
    assert!(eased.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12), "{eased:?}");
}

#[test]
fn a_ring_goes_around_a_join_that_was_guessed_cheap_but_dissolves() {
    for count in 4..9 {
        // Neighbours by index are the cheapest joins.
        let costs = |one: usize| Vec::from_iter((0..count).map(|other| one.abs_diff(other) as f32));
        for bad in 1..count {
            let morphs = |join: [usize; 2]| join != [bad - 1, bad] && join != [bad, bad - 1];
            let mut ring =
                best_ring((0..count).map(costs).collect(), |join| Ok::<_, ()>(morphs(join))).unwrap();
            assert!(
                ring[0] == 0 && (0..count).all(|at| morphs([ring[at], ring[(at + 1) % count]])),
                "{ring:?}"
            );
            ring.sort();
            assert_eq!(ring, Vec::from_iter(0..count));
        }
    }
}

/// Of points on a circle, only the ring that goes round it has no crossing.
#[test]
fn the_cheapest_ring_of_points_on_a_circle_goes_round_it() {
    for_seeds(30, |random| {
        let angles = Vec::from_iter((0..9).map(|_| random.random_range(0.0..std::f32::consts::TAU)));
        let costs = Vec::from_iter(
            angles.iter().map(|a| Vec::from_iter(angles.iter().map(|b| 100.0 * ((a - b) / 2.0).sin().abs()))),
        );
        let ring = cheapest_ring(&costs);
        let rises = (0..9).filter(|&place| angles[ring[place]] < angles[ring[(place + 1) % 9]]).count();
        assert!(ring[0] == 0 && [1, 8].contains(&rises), "{ring:?}");
    });
}
