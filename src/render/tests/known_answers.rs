//! Pictures whose right answer follows from mathematics.

use super::*;
use crate::formats::{project, xml};
use crate::scene::{Filter, FilterShape, Named, ShutterShape, Size};
use crate::testing::levels;
use crate::timeline::Timeline;

/// `key` is the first key's fields, and whatever follows them in the list of keys.
fn yaml(canvas: &str, key: &str) -> Project {
    parse(&format!("{{flamereel: 1, {canvas}, keys: [{{{key}}}]}}"))
}

/// With no blur of any kind, a pixel shows only its own samples.
const SHARP: &str = "filter: {shape: box, radius: 0.5}";

const BLOB: &str = "camera: {scale: 20}, quality: 300, xforms: {
    a: {spherical: 0.7, affine: [0.7, -0.3, 0.4, 0.3, 0.7, 0.1]}, b: {julia: 1, color: 1}}, palette: ['#ff8020', '#2080ff']";

#[test]
fn sierpinskis_triangle_has_the_right_holes() {
    let project = yaml(
        &format!("size: [64, 64], {SHARP}"),
        "camera: {x: 0.5, y: 0.5, scale: 64}, estimator: {radius: 0}, tone: {gamma: 1}, xforms: {
            a: {linear: 1, affine: {scale: 0.5}}, b: {linear: 1, affine: {scale: 0.5, x: 0.5}},
            c: {linear: 1, affine: {scale: 0.5, y: 0.5}}}",
    );
    for mut renderer in backends() {
        let picture = picture(&mut *renderer, &project, 0);
        for (x, y) in (0..64).flat_map(|y| (0..64).map(move |x| (x, y))) {
            // A pixel is on the triangle when its coordinates share no binary digit.
            let level = picture.at(x, y)[0];
            assert!(
                if x & y == 0 { level > 200 } else { level < 40 },
                "{level} at {x}, {y} on {}",
                renderer.describe()
            );
        }
    }
}

/// A flame whose every sample falls in the middle pixel, with a density of `gain × ln(1 + 4)`.
fn single_point(opacity: f64, brightness: f64, quality: f64) -> (Project, f64) {
    let key = format!(
        "camera: {{scale: 2}}, quality: {quality}, estimator: {{radius: 0}}, tone: {{gamma: 1, brightness: {brightness}}},
        palette: ['#ff7f01'], xforms: {{a: {{opacity: {opacity}, linear: 1, affine: {{scale: 0}}}}}}"
    );
    let visibility = opacity.powf(10_f64.log2());
    (yaml(&format!("size: [3, 3], {SHARP}"), &key), brightness * 268.0 / 256.0 * (4.0 * visibility).ln_1p())
}

fn assert_point_is_exact(renderer: &mut dyn Renderer, (project, density): (Project, f64)) {
    let found = picture(renderer, &project, 0).at(1, 1);
    for (level, share) in found.into_iter().zip([255.0, 127.0, 1.0]) {
        assert!(
            (f64::from(level) - 256.0 * density * share / 255.0).abs() <= 1.0,
            "{found:?} for a density of {density}"
        );
    }
}

#[test]
fn a_pixel_hit_five_billion_times_neither_overflows_nor_stalls() {
    assert_point_is_exact(&mut *open(Backend::Cpu, 2), single_point(1.0, 0.5, 5e9 / 9.0));
}

#[test]
fn opengl_sums_pass_the_limits_of_their_integers_and_of_single_precision() {
    assert_point_is_exact(&mut *open(Backend::Gl, 1), single_point(1.0, 0.5, 7e7 / 9.0));
}

#[test]
fn faint_samples_add_up() {
    for mut renderer in backends() {
        // The brightness puts the answer in the middle of a level, clear of the noise of rounding at random.
        assert_point_is_exact(&mut *renderer, single_point(0.1, 400.7, 3e7 / 9.0));
    }
}

#[test]
fn a_flame_whose_points_all_escape_is_black() {
    let project = yaml("size: [16, 16]", "xforms: {a: {linear: 1, affine: {x: 1e20}}}");
    for mut renderer in backends() {
        assert_eq!(picture(&mut *renderer, &project, 0).mean(), 0.0);
    }
}

#[test]
fn the_frame_at_a_key_with_the_shutter_closed_is_that_keys_still() {
    let keys = format!(
        "{BLOB}, shutter: {{width: 0}}}}, {{time: 5, symmetry: 3, camera: {{rotate: 30}}}},
        {{time: 9, xforms: {{c: {{swirl: 1}}}}, final: {{bubble: 2}}"
    );
    let project = yaml("size: [60, 40]", &keys);
    for mut renderer in backends() {
        for key in &project.timeline.keys {
            let still = Project { timeline: Timeline::still(key.genome.clone()), ..project.clone() };
            let frame = key.time as u32;
            assert!(
                picture(&mut *renderer, &project, frame).pixels
                    == picture(&mut *renderer, &still, frame).pixels
            );
        }
    }
}

#[test]
fn a_still_flame_looks_the_same_whatever_the_shutter() {
    let clip = |shutter: &str| {
        yaml("size: [96, 40], grain: fresh", &format!("{BLOB}, shutter: {{{shutter}}}}}, {{time: 10"))
    };
    for mut renderer in backends() {
        let sharp = picture(&mut *renderer, &clip("width: 0"), 5);
        assert!(sharp.mean() > 30.0);
        let grain = sharp.distance(&picture(&mut *renderer, &clip("width: 0"), 6), 8);
        for (shape, _) in ShutterShape::NAMES {
            let blurred =
                picture(&mut *renderer, &clip(&format!("shape: {shape}, width: 3, exponent: 4")), 5);
            let (brighter, distance) = (blurred.mean() - sharp.mean(), blurred.distance(&sharp, 8));
            assert!(
                brighter.abs() < 0.2 && distance < 1.5 * grain,
                "{shape}: {brighter}, {distance}, {grain}"
            );
        }
    }
}

#[test]
fn a_moving_point_leaves_a_streak_as_long_as_the_shutter() {
    let project = yaml(
        &format!("size: [41, 3], {SHARP}"),
        "camera: {scale: 1}, quality: 20000, estimator: {radius: 0}, tone: {gamma: 1, brightness: 10}, shutter: {samples: 200},
        xforms: {a: {linear: 1, affine: [0, 0, -15, 0, 0, 0]}}}, {time: 2, xforms: {a: {affine: [0, 0, 15, 0, 0, 0]}}",
    );
    // Fifteen pixels share the samples, before the logarithm.
    let expected = 10.0 * 268.0 * (1.0_f64 / 15.0).ln_1p();
    for mut renderer in backends() {
        let picture = picture(&mut *renderer, &project, 1);
        let lit: Vec<usize> = (0..41).filter(|&x| picture.at(x, 1)[0] > 40).collect();
        assert_eq!(lit, Vec::from_iter(13..=27));
        let mean = lit.iter().map(|&x| f64::from(picture.at(x, 1)[0])).sum::<f64>() / 15.0;
        assert!((mean - expected).abs() < 3.0, "{mean} is not {expected}");
    }
}

#[test]
fn symmetry_is_applied_once_also_after_saving_and_loading() {
    let original = yaml("size: [48, 48]", &format!("{BLOB}, symmetry: -2"));
    let through_xml = parse(&xml::write(original.canvas, &original.timeline.keys, None));
    let mut renderer = open(Backend::Cpu, 1);
    let expected = picture(&mut *renderer, &original, 0);
    for project in [&original, &through_xml, &parse(&project::write(&through_xml))] {
        assert_eq!(project.timeline.keys[0].genome.clone().with_symmetry_applied().xforms().len(), 4);
        assert!(picture(&mut *renderer, project, 0).distance(&expected, 1) < 0.05);
    }
}

#[test]
fn another_size_keeps_the_framing_and_the_brightness() {
    let mut renderer = open(Backend::Cpu, 1);
    let small = picture(&mut *renderer, &yaml("size: [60, 40]", BLOB), 0);
    let large = yaml("size: [600, 400]", &BLOB.replace("scale: 20", "scale: 200"));
    let settings = Settings { size: Some(Size { width: 60, height: 40 }), ..Settings::default() };
    assert!(shoot(&mut *renderer, &large, 0, settings).distance(&small, 1) < 0.05);
}

#[test]
fn filter_taps_add_up_to_one_and_are_centred() {
    for &(name, shape) in FilterShape::NAMES {
        for (radius, supersample) in [0.0, 0.01, 0.3, 0.5, 1.0, 2.7]
            .into_iter()
            .flat_map(|radius| [1, 2, 3, 4].map(|cells| (radius, cells)))
        {
            for (_, dialect) in crate::formula::Dialect::ALL {
                let size = Size { width: 100, height: 100 };
                let taps = filter::Footprint::new(Filter { shape, radius, dialect }, supersample, size).taps;
                for channel in 0..4 {
                    let sum: f32 = taps.iter().map(|tap| tap[channel]).sum();
                    assert!((sum - 1.0).abs() < 1e-4, "{name} {dialect:?} {radius} {supersample}");
                }
                assert_eq!((taps.len() - supersample) % 2, 0);
            }
        }
    }
}

#[test]
fn the_self_test_passes_a_correct_renderer_and_fails_a_dim_one() {
    struct Dim(Box<dyn Renderer>);
    impl Renderer for Dim {
        fn render(&mut self, plan: &FramePlan, progress: Progress) -> Result<Frame, RenderError> {
            let mut frame = self.0.render(plan, progress)?;
            frame.pixels.iter_mut().for_each(|pixel| pixel[1] *= 0.5);
            Ok(frame)
        }

        fn cost(&self) -> FrameCost {
            self.0.cost()
        }

        fn footprint(&self, grid: grid::Grid, samples: u64) -> Option<u64> {
            self.0.footprint(grid, samples)
        }

        fn denoising_footprint(&self, size: Size) -> u64 {
            self.0.denoising_footprint(size)
        }

        fn timings(&self) -> &std::sync::Arc<Timings> {
            self.0.timings()
        }

        fn threads(&self) -> Option<usize> {
            self.0.threads()
        }

        fn describe(&self) -> String {
            self.0.describe()
        }
    }
    let mut gl = open(Backend::Gl, 1);
    self_test::compare_with_cpu(&mut *gl).unwrap();
    let error = self_test::compare_with_cpu(&mut Dim(gl)).unwrap_err().to_string();
    assert!(error.ends_with("is not the CPU's"), "{error}");
}

#[test]
fn with_flowing_grain_a_still_scene_gives_identical_frames() {
    for mut renderer in backends() {
        for (grain, identical) in [("flowing", true), ("fresh", false)] {
            let project = yaml(
                &format!("size: [48, 32], grain: {grain}, loop: true"),
                &format!("{BLOB}}}, {{time: 10, name: again"),
            );
            let frames = [0, 3, 9].map(|frame| picture(&mut *renderer, &project, frame).pixels);
            assert_eq!([frames[0] == frames[1], frames[1] == frames[2]], [identical; 2], "{grain}");
        }
    }
}

#[test]
fn flowing_grain_does_not_jump_at_a_key_that_reorders_the_xforms() {
    let [a, b] = ["spherical: 0.7, affine: {rotate: 20, x: 0.4}", "julia: 1, color: 1"];
    let key = |xforms: String| {
        format!("inherit: false, camera: {{scale: 20}}, shutter: {{width: 0}}, xforms: {{{xforms}}}")
    };
    let [first, second] = [key(format!("a: {{{a}}}, b: {{{b}}}")), key(format!("c: {{{b}}}, d: {{{a}}}"))];
    let project = yaml("size: [96, 64]", &format!("{first}}}, {{time: 100, {second}"));
    for mut renderer in backends() {
        let [first, before, key] = [0, 99, 100].map(|frame| picture(&mut *renderer, &project, frame));
        assert!(before.distance(&key, 1) < 0.25 * first.distance(&key, 1), "{}", renderer.describe());
    }
}

#[test]
fn colour_by_density_follows_the_logarithm_of_the_hits() {
    // The left pixel gets the square root of the right one's 40,000 hits, so it is half way up the ramp.
    let key = |coloring: &str| {
        format!(
            "coloring: {coloring}, quality: 26667, camera: {{scale: 1}}, xforms: {{
            rare: {{weight: 1, opacity: 0.2029, linear: 1, affine: {{scale: 0, x: -1}}}},
            common: {{weight: 1, linear: 1, affine: {{scale: 0, x: 1}}}}}}"
        )
    };
    let cases = [
        ("black-and-white", [255, 255, 255], [255, 255, 255]),
        ("log-grey", [128, 128, 128], [255, 255, 255]),
        ("traffic-light", [255, 255, 0], [0, 255, 255]),
        ("rainbow", [0, 255, 0], [255, 0, 255]),
        ("all-blues", [0, 64, 255], [0, 255, 199]),
    ];
    for mut renderer in backends() {
        for (coloring, half, full) in cases {
            let picture =
                picture(&mut *renderer, &yaml(&format!("size: [3, 1], {SHARP}"), &key(coloring)), 0);
            for (x, expected) in [(0, half), (1, [0; 3]), (2, full)] {
                let found = picture.at(x, 0);
                assert!(
                    (0..3).all(|channel| found[channel].abs_diff(expected[channel]) < 16),
                    "{coloring}: {found:?}"
                );
            }
        }
    }
}

#[test]
fn every_variation_morphs_in_and_out_without_a_pop() {
    let mut renderer = open(Backend::Cpu, 1);
    let mut plain =
        yaml("size: [48, 32]", &format!("{BLOB}, shutter: {{width: 0}}, morph: {{ease: smooth}}"));
    // Some are very slow. Both pictures have the same grain, so few samples will do.
    plain.timeline.keys[0].genome.quality = 12.0;
    let mut pops = Vec::new();
    for (variation, seed) in crate::formula::Variation::all().iter().zip(0..) {
        let mut project = plain.clone();
        let mut key = project.timeline.keys[0].clone();
        let term = crate::testing::any_term(variation, &mut rand::SeedableRng::seed_from_u64(seed));
        *key.genome.xforms_mut()[1].term_mut(variation) = term;
        let last = crate::timeline::Key { time: 4000.0, ..project.timeline.keys[0].clone() };
        key.time = 2000.0;
        project.timeline = Timeline::new(vec![project.timeline.keys.remove(0), key, last]);
        // The way out is the way in backward, so they take turns.
        let (key, beside) = [(0, 1), (4000, 3999)][seed as usize % 2];
        let change =
            picture(&mut *renderer, &project, key).distance(&picture(&mut *renderer, &project, beside), 4);
        pops.extend((change >= 1.0).then_some((&variation.name, change)));
    }
    assert!(pops.is_empty(), "{pops:?}");
}

#[test]
fn narrower_instruction_sets_draw_the_same_picture() {
    let project =
        yaml("size: [60, 40], supersample: 2", &format!("{BLOB}, final: {{disc: 2, pre_blur: 0.1}}"));
    let best = picture(&mut *open(Backend::Cpu, 1), &project, 0);
    let grain = best.distance(
        &shoot(&mut *open(Backend::Cpu, 1), &project, 0, Settings { seed: 1, ..Settings::default() }),
        1,
    );
    for level in levels().skip(1) {
        assert!(
            picture(&mut CpuRenderer::limited_to(level), &project, 0).distance(&best, 1) < grain,
            "{level:?}"
        );
    }
}

#[test]
fn threads_that_share_a_histogram_make_the_picture_of_those_that_do_not() {
    let project = yaml("size: [160, 120]", BLOB);
    let settings = Settings { quality: Some(60.0), ..Settings::default() };
    let own = shoot(&mut *open(Backend::Cpu, 3), &project, 0, settings);
    let shared = [(); 2].map(|()| shoot(&mut CpuRenderer::sharing_a_histogram(3), &project, 0, settings));
    assert!(own.mean() > 10.0 && own.distance(&shared[0], 1) < 0.01);
    assert!(shared[0].pixels == shared[1].pixels);
}

/// The left half's light over the right's, of a flame that is drawn as two dots, one for each sign of x.
fn left_over_right(renderer: &mut dyn Renderer, xforms: &str, seed: u64) -> f64 {
    let key = format!(
        "camera: {{scale: 0.5}}, quality: 300000, estimator: {{radius: 0}}, palette: ['#ffffff'], xforms: {{{xforms}}},
        tone: {{gamma: 1, brightness: 2}}, final: {{splits: 1, splits.x: 1, affine: {{scale: 0.5}}}}"
    );
    let project = yaml(&format!("size: [2, 1], {SHARP}"), &key);
    let picture = shoot(renderer, &project, 0, Settings { seed, ..Settings::default() });
    f64::from(picture.at(0, 0)[0]) / f64::from(picture.at(1, 0)[0])
}

#[test]
fn a_walker_keeps_its_side_of_an_axis_about_as_long_as_in_double_precision() {
    const SHRINK: &str = "linear: 1, affine: [0.01, 0, 0, 0, 0.5, 0.1]";
    let returning =
        format!("a: {{weight: 4, {SHRINK}}}, b: {{splits: 1, splits.x: 0.5, affine: {{scale: 0.5}}}}");
    for mut renderer in backends() {
        let ratio = left_over_right(&mut *renderer, &returning, 0);
        assert!(ratio > 0.7, "{ratio} on {}", renderer.describe());
        let ratio = left_over_right(&mut *renderer, &format!("a: {{{SHRINK}}}"), 0);
        assert!(ratio < 0.3, "{ratio} on {}", renderer.describe());
    }
}

#[test]
fn two_basins_get_equal_light_whatever_the_seed() {
    for seed in 0..8 {
        let apart = "a: {splits: 1, splits.x: 0.5, affine: {scale: 0.5}}";
        let ratio = left_over_right(&mut *open(Backend::Cpu, 1), apart, seed);
        assert!((ratio - 1.0).abs() < 0.01, "{ratio}");
    }
}
