//! Fisheye and equirectangular pictures, against the geometry of the sphere and against ffmpeg's `v360`.

use std::f64::consts::{PI, TAU};
use std::io::Write;
use std::process::{Command, Stdio};

use rand::{Rng, SeedableRng};

use super::{Picture, backends, both, open, parse, picture, shoot};
use crate::render::{Backend, FramePlan, Settings, Strips, UNWATCHED, View, projection_warnings};
use crate::scene::{Fit, Size};
use crate::timeline::Project;

const FISHEYE: &str = "size: [64, 64], projection: {type: fisheye, true_angles: true}";
const ALL_ROUND: &str = "size: [128, 64], projection: {type: equirectangular, true_angles: true}";
const WHITE: &str = "palette: ['#ffffff', '#ffffff']";

/// An even shell round an eye at z = 2, and a ball of some radius round a point. A `side` of -1 turns it half round.
const SHAPES: &str = r"variations: '
    fn on_sphere() { let up = 2 * random() - 1; with_z(polar(sqrt(1 - up^2), tau * random()), up) }
    variation shell() { on_sphere() + (0, 0, 2) }
    variation ball(u = 0 in -9..9, v = 0 in -9..9, t = 0 in -9..9, size = 0 in 0..9, side = 1 in -1..1) {
        times(on_sphere() * $size, ($side, 1, $side)) + ($u, $v, $t)
    }'";

fn project(canvas: &str, fields: &str) -> Project {
    parse(&format!("{{flamereel: 2, {canvas}, {SHAPES}, {fields}}}"))
}

/// A ball in a direction from that eye, with x to the right, y downward and z ahead.
fn ball([x, y, z]: [f64; 3], size: f64) -> String {
    format!(
        "{WHITE}, xforms: {{a: {{ball: 1, ball.u: {x}, ball.v: {y}, ball.t: {}, ball.size: {size}}}}}",
        2.0 - z
    )
}

/// Whether a place in a picture belongs to it.
type Region<'a> = &'a dyn Fn(f64, f64) -> bool;

impl Picture {
    fn height(&self) -> usize {
        self.pixels.len() / self.width
    }

    /// The mean red of the pixels whose middles pass.
    fn mean_where(&self, test: impl Fn(f64, f64) -> bool) -> f64 {
        let passes = |at: &usize| test((at % self.width) as f64 + 0.5, (at / self.width) as f64 + 0.5);
        let levels =
            Vec::from_iter((0..self.pixels.len()).filter(passes).map(|at| f64::from(self.pixels[at][0])));
        levels.iter().sum::<f64>() / levels.len() as f64
    }

    fn centroid(&self) -> [f64; 2] {
        let sum = |of: &dyn Fn(usize) -> f64| {
            self.pixels.iter().enumerate().map(|(at, pixel)| of(at) * f64::from(pixel[0])).sum::<f64>()
        };
        [sum(&|at| (at % self.width) as f64 + 0.5), sum(&|at| (at / self.width) as f64 + 0.5)]
            .map(|own| own / sum(&|_| 1.0))
    }

    fn half_turned(mut self) -> Self {
        self.pixels.chunks_mut(self.width).for_each(|row| row.rotate_left(row.len() / 2));
        self
    }
}

#[test]
fn an_even_density_is_as_bright_as_it_is_flat_up_to_the_rim_and_the_poles() {
    let tone = format!("{WHITE}, quality: 150, tone: {{brightness: 3, gamma: 1}}");
    let shell =
        format!("keys: [{{{tone}, camera: {{scale: 64, perspective: 0.5}}, xforms: {{a: {{shell: 1}}}}}}]");
    // Its density is that of the shell straight ahead, and it reaches past the poles.
    let plane = format!(
        "keys: [{{{tone}, camera: {{scale: 20}}, xforms: {{a: {{square: {}}}}}}}]",
        (4.0 * PI).sqrt() / 0.5
    );
    let expected = 256.0 * 3.0 * 268.0 / 256.0 * (1.0 + 0.25 / (4.0 * PI)).ln();
    let mut renderers = backends();
    // Shaders are slow to compile, so only some cases are for both back ends.
    let mut assert_even = |count: usize, canvas: &str, scene: &str, regions: &[Region]| {
        for renderer in renderers.iter_mut().take(count) {
            let (seen, what) = (picture(&mut **renderer, &project(canvas, scene), 0), renderer.describe());
            for (index, region) in regions.iter().enumerate() {
                // Levels are rounded down.
                let level = seen.mean_where(region) + 0.5;
                assert!(
                    (level / expected - 1.0).abs() < 0.06,
                    "{canvas}, {scene} on {what}, {index}: {level}"
                );
            }
        }
    };
    let ring =
        |radii: std::ops::Range<f64>| move |x: f64, y: f64| radii.contains(&(x - 32.0).hypot(y - 32.0));
    let rings: [Region; 3] = [&ring(0.0..6.0), &ring(18.0..20.0), &ring(30.0..31.4)];
    let poles: [Region; 3] =
        [&|_, y| !(2.0..62.0).contains(&y), &|_, y| y < 9.0, &|x, y| (x - 64.0).hypot(y - 32.0) < 9.0];
    let wide = "size: [64, 64], projection: {type: fisheye, field_of_view: 250, tilt: 40, true_angles: true}";
    assert_even(1, "size: [64, 64]", &plane, &rings[..1]);
    assert_even(1, FISHEYE, &plane, &rings);
    assert_even(1, wide, &shell, &rings);
    assert_even(1, ALL_ROUND, &plane, &poles);
    assert_even(2, ALL_ROUND, &shell, &[poles[0], poles[1], poles[2], &|x, _| x < 1.0, &|x, _| x > 127.0]);
}

#[test]
fn a_point_lands_on_the_pixel_of_its_direction() {
    let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(3);
    let mut renderer = open(Backend::Cpu, 1);
    for _ in 0..12 {
        let (angle, turn): (f64, f64) = (random.random_range(0.1..2.0), random.random_range(0.0..TAU));
        let ([x, y, z], tilt) = (
            [angle.sin() * turn.cos(), angle.sin() * turn.sin(), angle.cos()],
            random.random_range(-8.0..8.0),
        );
        let key = "quality: 2, estimator: {radius: 0}, tone: {gamma: 1, brightness: 0.2}";
        let in_space = format!("keys: [{{{key}, camera: {{perspective: 0.5}}, {}}}]", ball([x, y, z], 0.05));
        // The flat canvas is 64 pixels high, and so 2 units.
        let [u, v] = [x, y].map(|part| part / (1.0 + z));
        let in_plane =
            format!("keys: [{{{key}, camera: {{scale: 32}}, {}}}]", ball([u, v, 0.0], 0.05 / (1.0 + z)));
        let (sin, cos) = f64::to_radians(tilt).sin_cos();
        let (y, z) = (y * cos + z * sin, z * cos - y * sin);
        let radius = z.acos().to_degrees() * 64.0 / 270.0 / x.hypot(y);
        let cases = [
            (
                "size: [64, 64], projection: {type: fisheye, field_of_view: 270",
                [32.0 + radius * x, 32.0 + radius * y],
            ),
            (
                "size: [128, 64], projection: {type: equirectangular",
                [64.0 + x.atan2(z) * 64.0 / PI, 32.0 + y.asin() * 64.0 / PI],
            ),
        ];
        // Near a pole, a ball is no longer round in the picture.
        for (canvas, expected) in &cases[..if y.abs() < 0.9 { 2 } else { 1 }] {
            for scene in [&in_space, &in_plane] {
                let project = project(&format!("{canvas}, tilt: {tilt}, true_angles: true}}"), scene);
                let [column, row] = picture(&mut *renderer, &project, 0).centroid();
                assert!(
                    (column - expected[0]).hypot(row - expected[1]) < 0.3,
                    "{canvas} {scene}: {column} {row}"
                );
            }
        }
    }
}

#[test]
fn a_flame_with_a_faint_perspective_is_wrapped_as_a_flat_one_is() {
    let mut renderer = open(Backend::Cpu, 1);
    let [flat, faint, strong] = [0.0, 1e-4, 1.0].map(|perspective| {
        let scene =
            FLAME.replace("scale: 24", &format!("scale: 24, x: 0.3, pitch: 30, perspective: {perspective}"));
        picture(&mut *renderer, &project("size: [64, 32], projection: equirectangular", &scene), 0)
    });
    assert!(faint.distance(&flat, 1) < 0.5 && strong.distance(&flat, 1) > 5.0);
}

#[test]
fn the_middle_is_what_a_turned_and_panned_camera_looks_at() {
    // Both are in line with the eye, the first straight through the camera's centre and the second a little above it.
    let mut renderer = open(Backend::Cpu, 1);
    let mut seen = |canvas: &str, y: f64| {
        let camera = "camera: {perspective: 0.5, x: 1, scale: 32, rotate: 90}";
        let scene = format!(
            "keys: [{{quality: 2, estimator: {{radius: 0}}, {camera}, {}}}]",
            ball([1.5, y, 3.0], 0.1)
        );
        picture(&mut *renderer, &project(canvas, &scene), 0).centroid()
    };
    for canvas in ["size: [64, 64]", FISHEYE, "size: [64, 64], projection: fisheye"] {
        let ([x, y], [right, level]) = (seen(canvas, 0.0), seen(canvas, -0.6));
        assert!((x - 32.0).hypot(y - 32.0) < 0.3 && right > 35.0 && (level - 32.0).abs() < 0.5, "{canvas}");
    }
}

#[test]
fn what_lies_across_the_seam_looks_as_it_does_ahead() {
    let cases = [
        ("supersample: 2, filter: {radius: 1.5}", "quality: 40", ""),
        ("supersample: 1", "quality: 4, denoise: 1", ""),
        ("supersample: 1", "quality: 40", ", effects: {bloom: {amount: 1, radius: 0.02}}"),
    ];
    for (mut renderer, first) in backends().into_iter().zip([0, 2]) {
        for (canvas, key, effects) in &cases[first..] {
            let [ahead, behind] = [1.0, -1.0].map(|side| {
                let ball = ball([0.25 * side, -0.3, side], 0.3)
                    .replace("ball: 1", &format!("ball: 1, ball.side: {side}"));
                let scene = format!(
                    "keys: [{{{key}, camera: {{perspective: 0.5}}, tone: {{gamma: 2}}, {ball}}}]{effects}"
                );
                picture(&mut *renderer, &project(&format!("{ALL_ROUND}, {canvas}"), &scene), 0)
            });
            let behind = behind.half_turned();
            for column in 58..70 {
                let [one, other] = [&ahead, &behind].map(|own| own.mean_where(|x, _| x as usize == column));
                assert!((one - other).abs() < 0.4, "{key}{effects} in column {column}: {one} {other}");
            }
            assert!(ahead.mean_where(|x, _| x as usize == 64) > 8.0);
        }
    }
}

#[test]
fn a_blur_is_as_wide_at_a_pole_as_ahead() {
    let mut renderer = open(Backend::Cpu, 1);
    let [ahead, above] = [[0.0, 0.0, 1.0], [0.0, -1.0, 0.15]].map(|direction| {
        let scene = format!(
            "keys: [{{quality: 20, camera: {{perspective: 0.5}}, {}}}], effects: {{blur: 0.03}}",
            ball(direction, 0.1)
        );
        picture(&mut *renderer, &project(ALL_ROUND, &scene), 0)
    });
    // The pole is three pixels from the ball, whichever way it is approached.
    let beside = f64::from(ahead.at(64, 34)[0]) / 2.0 + f64::from(ahead.at(64, 35)[0]) / 2.0;
    for column in [0, 32, 64] {
        let level = f64::from(above.at(column, 0)[0]);
        assert!((level / beside - 1.0).abs() < 0.2, "{column}: {level} {beside}");
    }
}

const FLAME: &str = "keys: [{camera: {scale: 24}, quality: 100, palette: ember,
    background_picture: {top_left: '#004080'},
    xforms: {a: {spherical: 0.7, affine: {rotate: 20, scale: 0.8, x: 0.4}}, b: {julia: 1, color: 1}}}]";
/// With few iterations, it has no detail that is finer than a pixel.
const FRACTAL: &str =
    "keys: [{fractal: {name: julia, iterations: 8}, palette: glacier, camera: {scale: 30}, quality: 8}]";

fn pieces() -> [String; 3] {
    let layers = format!(
        "clips: {{a: {{{FRACTAL}}}, b: {{row: 2, color: '#ff8000', scale: 0.3, position: [0.1, 0.2], rotate: 30}}}},
        effects: {{kaleidoscope: {{segments: 3, amount: 0.5}}, blur: 0.004}}"
    );
    // At this size, the estimator would blur across a quarter of the sky.
    [FLAME.replace("quality: 100", "quality: 300, estimator: {radius: 0}"), FRACTAL.to_owned(), layers]
}

fn through_v360(picture: &Picture, filter: &str, width: usize) -> Picture {
    let size = format!("{}x{}", picture.width, picture.height());
    let mut ffmpeg = Command::new("ffmpeg")
        .args(["-v", "error", "-f", "rawvideo", "-pix_fmt", "rgba", "-s", &size, "-i", "-", "-vf", filter])
        .args(["-f", "rawvideo", "-pix_fmt", "rgba", "-"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("ffmpeg is installed");
    ffmpeg.stdin.take().unwrap().write_all(picture.pixels.as_flattened()).unwrap();
    Picture { width, pixels: ffmpeg.wait_with_output().unwrap().stdout.as_chunks().0.to_vec() }
}

#[test]
fn the_fisheye_is_what_ffmpeg_makes_of_the_equirectangular_picture() {
    let mut renderer = open(Backend::Cpu, 1);
    let inside = |mut picture: Picture| {
        let is_outside = |at: usize| ((at % 64) as f64 - 31.5).hypot((at / 64) as f64 - 31.5) > 30.0;
        (0..64 * 64).filter(|&at| is_outside(at)).for_each(|at| picture.pixels[at] = [0; 4]);
        picture
    };
    for scene in pieces() {
        let dome =
            project("size: [128, 64], projection: {type: fisheye, field_of_view: 200, tilt: 30}", &scene);
        let square = Settings { size: Some(Size { width: 64, height: 64 }), ..Settings::default() };
        let own = inside(shoot(&mut *renderer, &dome, 0, square));
        let round = picture(&mut *renderer, &project(ALL_ROUND, &scene), 0);
        // Three degrees are one pixel.
        let [right, wrong] = [30, 27].map(|pitch| {
            // It places pixels up to half of one off, which enlarging them first makes up for.
            let filter =
                format!("scale=iw*8:ih*8,v360=e:fisheye:h_fov=200:v_fov=200:w=64:h=64:pitch={pitch}");
            inside(through_v360(&round, &filter, 64)).distance(&own, 4)
        });
        assert!(right < 2.0 && wrong > 2.0 * right, "{scene}: {right} {wrong}");
    }
}

#[test]
fn the_back_ends_differ_no_more_than_two_seeds_do() {
    let ([mut cpu, mut gl], [flame, _, layers]) = (both(), pieces());
    for project in [project(FISHEYE, &flame), project(ALL_ROUND, &layers)] {
        let own = picture(&mut *cpu, &project, 0);
        let by_seed =
            own.distance(&shoot(&mut *cpu, &project, 0, Settings { seed: 1, ..Settings::default() }), 4);
        let by_backend = own.distance(&picture(&mut *gl, &project, 0), 4);
        assert!(by_backend < 1.3 * by_seed, "{by_backend} {by_seed}");
    }
}

#[test]
fn outside_a_fisheye_is_black_or_clear_with_a_smooth_edge() {
    let dome = project("size: [80, 64], projection: fisheye", "clips: {a: {color: '#ffffff', scale: 1.5}}");
    for mut renderer in backends() {
        let [opaque, clear] = [false, true].map(|transparent| {
            shoot(&mut *renderer, &dome, 0, Settings { transparent, linear: true, ..Settings::default() })
        });
        assert_eq!([opaque.at(7, 32), clear.at(7, 32), clear.at(9, 32)], [[0, 0, 0, 255], [0; 4], [255; 4]]);
        let area = opaque.mean() / 255.0 * 80.0 * 64.0;
        let partly = clear.pixels.iter().filter(|pixel| (1..255).contains(&pixel[3])).count();
        assert!((area / (PI * 32.0 * 32.0) - 1.0).abs() < 0.002 && partly > 150, "{area} {partly}");
    }
}

#[test]
fn strips_and_views_show_the_same_picture() {
    let mut renderer = open(Backend::Cpu, 1);
    let plain =
        FLAME.replace("quality: 100", "quality: 5").replace("background_picture: {top_left: '#004080'},", "");
    for scene in [plain.clone(), format!("{plain}, effects: {{bloom: 0.5}}"), FRACTAL.to_owned()] {
        let project = project(ALL_ROUND, &scene);
        let (whole, composition) = (picture(&mut *renderer, &project, 0), project.composition());
        let strips =
            Strips::plan(&*renderer, FramePlan::new(&composition, 0, Settings::default()).unwrap(), 300_000)
                .unwrap();
        assert!(strips.count > 1);
        let folder = tempfile::tempdir().unwrap();
        let pixels = strips
            .render(&mut *renderer, folder.path(), UNWATCHED)
            .unwrap()
            .flat_map(|strip| strip.unwrap().pixels);
        let joined = Picture { width: 128, pixels: pixels.map(|pixel| super::straight(&pixel)).collect() };
        assert!(joined.distance(&whole, 1) < 0.05, "{scene}");

        let mut viewed = |is_flat| {
            let view = Some(View { scale: 1.0, rotate: 0.0, offset: [4.0, 0.0], is_flat });
            let size = Some(Size { width: 136, height: 64 });
            let seen = shoot(&mut *renderer, &project, 0, Settings { size, view, ..Settings::default() });
            let pixels = seen.pixels.chunks(136).flat_map(|row| &row[8..]).copied().collect();
            Picture { width: 128, pixels }.distance(&whole, 1)
        };
        assert!(viewed(false) < 0.05 && viewed(true) > 2.0, "{scene}");
    }
}

#[test]
fn a_plot_of_orbits_is_wrapped_too() {
    let plot = "keys: [{fractal: {name: mandelbrot, coloring: buddhabrot, iterations: 30}, camera: {scale: 20}, palette: ember, quality: 4}]";
    let mut renderer = open(Backend::Cpu, 1);
    let [dome, flat] =
        [FISHEYE, "size: [64, 64]"].map(|canvas| picture(&mut *renderer, &project(canvas, plot), 0));
    // The dome's 45° are tan(22.5°) of the way to the flat picture's edge.
    let within = |radius: f64| move |x: f64, y: f64| (x - 32.0).hypot(y - 32.0) < radius;
    let [own, other] = [dome.mean_where(within(16.0)), flat.mean_where(within(13.25))];
    assert!(own > 20.0 && (own / other - 1.0).abs() < 0.1, "{own} {other}");
}

#[test]
fn what_cannot_be_honoured_is_named() {
    let warnings = |canvas: &str, scene: &str, fit| {
        projection_warnings(&project(canvas, scene), Settings { fit, ..Settings::default() }).join("\n")
    };
    let flattens = format!("{FLAME}, tracks: {{camera.perspective: [[0, 0.3], [9, 0]]}}");
    let plot = "keys: [{fractal: {name: mandelbrot, coloring: buddhabrot}, quality: 1}]";
    for (canvas, scene, fit, expected) in [
        (FISHEYE, FLAME, Fit::Fill, "the fit has no effect"),
        ("size: [64, 64], projection: equirectangular", FLAME, Fit::Width, "64x64"),
        (FISHEYE, &flattens, Fit::Width, "shrinks to a dot"),
        (FISHEYE, plot, Fit::Width, "drawn flat and then wrapped"),
    ] {
        assert!(warnings(canvas, scene, fit).contains(expected), "{expected}");
        assert_eq!(
            [warnings("size: [64, 64]", scene, fit), warnings(ALL_ROUND, FLAME, Fit::Width)],
            ["", ""]
        );
    }
}
