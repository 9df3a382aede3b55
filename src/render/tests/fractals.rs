//! Formula fractals against known mathematics, and the back ends against each other.

use std::f64::consts::{LN_2, PI, TAU};

use dashu_float::FBig;
use num_complex::Complex64 as Complex;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{Picture, backends, both, open, parse, picture, shoot};
use crate::formats::Example;
use crate::render::*;
use crate::scene::{Exact, Fractal, Genome, Named, Shading, Size};
use crate::timeline::Project;

/// One point in the middle of each pixel, with no filter, and a palette from black to white.
fn scene(side: u32, fractal: &str, camera: &str) -> Project {
    parse(&format!(
        "flamereel: 1\nsize: [{side}, {side}]\nfilter: {{shape: box, radius: 0}}\nkeys:
  - {{fractal: {{{fractal}}}, camera: {{{camera}}}, quality: 1, palette: ['#000000', '#ffffff']}}"
    ))
}

fn cut_out(renderer: &mut dyn Renderer, project: &Project) -> Picture {
    shoot(renderer, project, 0, Settings { transparent: true, ..Settings::default() })
}

fn genome(fractal: &str) -> Genome {
    scene(8, fractal, "").timeline.keys.remove(0).genome
}

fn orbit(genome: &Genome, point: [f64; 2]) -> Orbit {
    Orbit::new(genome, &point.map(Exact::of), UNWATCHED).unwrap().unwrap()
}

#[test]
fn the_mandelbrot_set_has_its_area() {
    let project = scene(400, "name: mandelbrot, iterations: 3000", "x: -0.75, y: 0.001, scale: 160");
    for mut renderer in backends() {
        let inside = cut_out(&mut *renderer, &project).pixels.iter().filter(|pixel| pixel[3] == 0).count();
        let area = inside as f64 / 160.0 / 160.0;
        assert!((area - 1.507).abs() < 0.01, "{area}");
    }
}

#[test]
fn the_three_basins_of_newtons_method_are_equal_within_a_disc() {
    let project = scene(300, "name: newton, repeat: 1e-9, wrap: cycle", "scale: 100");
    for mut renderer in backends() {
        let (picture, mut counts) = (picture(&mut *renderer, &project, 0), [0_u32; 3]);
        // The roots are at 1 and at −½ ± 0.866 i.
        let roots = [(250, 150), (100, 63), (100, 237)].map(|(x, y)| picture.at(x, y)[0]);
        for (x, y) in (0..300 * 300).map(|at| (at % 300, at / 300)) {
            if (x as f64 - 149.5).hypot(y as f64 - 149.5) < 150.0 {
                counts[roots.iter().position(|root| root.abs_diff(picture.at(x, y)[0]) <= 1).unwrap()] += 1;
            }
        }
        let third = PI * 150.0 * 150.0 / 3.0;
        assert!(counts.iter().all(|&count| (f64::from(count) / third - 1.0).abs() < 0.01), "{counts:?}");
    }
}

#[test]
fn newtons_method_has_the_derivative_of_any_formula() {
    type Function = fn(Complex) -> [Complex; 2];
    let cases: [(&str, Function); 4] = [
        ("z^8 + 15 * z^4 - 16", |z| {
            [z.powi(8) + 15.0 * z.powi(4) - 16.0, 8.0 * z.powi(7) + 60.0 * z.powi(3)]
        }),
        ("sin(z) - log(z)", |z| [z.sin() - z.ln(), z.cos() - z.inv()]),
        ("tan(z) * sqrt(z)", |z| {
            [z.tan() * z.sqrt(), z.sqrt() / z.cos().powi(2) + z.tan() / (2.0 * z.sqrt())]
        }),
        ("z^2.5 - exp(z) / z", |z| {
            [z.powf(2.5) - z.exp() / z, 2.5 * z.powf(1.5) - z.exp() * (z - 1.0) / (z * z)]
        }),
    ];
    for (formula, function) in cases {
        let (z, found) = (
            Complex::new(0.7, 0.4),
            orbit(&genome(&format!("type: newton, formula: '{formula}'")), [0.7, 0.4]),
        );
        let ([value, slope], [x, y]) = (function(z), found.steps[1][0]);
        assert!((Complex::new(x, y) - (z - value / slope)).norm() < 1e-12, "{formula}");
    }
    // This one has no complex derivative, but it is linear, so one step finds its root.
    let found = orbit(&genome("type: newton, formula: 'conj(z) + 2 * z - (3, 1)'"), [5.0, 5.0]);
    assert_eq!((found.steps[1][0], found.fate), ([1.0, 1.0], Fate::Converges));
}

#[test]
fn the_built_in_fractals_take_the_steps_of_their_definitions() {
    let (p, zero, i) = (Complex::new(0.31, -0.22), Complex::ZERO, Complex::I);
    let (julia, folded) =
        (Complex::new(-0.754696, -0.0524231), |z: Complex| Complex::new(z.re.abs(), z.im.abs()));
    type Step<'a> = &'a dyn Fn(Complex, Complex) -> [Complex; 2];
    let cases: [(&str, [Complex; 2], Step); 22] = [
        ("mandelbrot", [zero; 2], &|z, w| [z * z + p, w]),
        ("mandelbrot-power", [zero; 2], &|z, w| [z * z * z + p, w]),
        ("julia", [p; 2], &|z, w| [z * z + julia, w]),
        ("julia-power", [p; 2], &|z, w| [z * z + julia, w]),
        ("newton", [p; 2], &|z, w| [z - (z * z * z - 1.0) / (3.0 * z * z), w]),
        ("sinoidal", [p; 2], &|z, w| [Complex::new(1.0, 0.25) * z.sin(), w]),
        ("magnet", [zero; 2], &|z, w| [((z * z + p - 1.0) / (2.0 * z + p - 2.0)).powi(2), w]),
        ("medusa", [p; 2], &|z, w| [z.powf(1.5) - 0.2, w]),
        ("manowar", [p; 2], &|z, w| [z * z + w + p, z]),
        ("manowar-julia", [p; 2], &|z, w| [z * z + w + Complex::new(0.0272873, -0.0432547), z]),
        ("sierpinski-triangle", [p; 2], &|z, w| {
            [2.0 * z - if z.im > 0.5 { i } else { f64::from(z.re > 0.5).into() }, w]
        }),
        ("fixed-point-sin", [p; 2], &|z, w| [z.sin(), w]),
        ("fixed-point-cos", [p; 2], &|z, w| [z.cos(), w]),
        ("fixed-point-tan", [p; 2], &|z, w| [z.tan(), w]),
        ("fixed-point-square", [p; 2], &|z, w| [z * z, w]),
        ("tricorn", [zero; 2], &|z, w| [z.conj().powi(2) + p, w]),
        ("burning-ship", [zero; 2], &|z, w| [folded(z).powi(2) + p, w]),
        ("burning-ship-julia", [p; 2], &|z, w| [folded(z).powi(2), w]),
        ("fractory", [p, p - p.sin()], &|z, b| [z * p + (p + b / p - z) / z, p + b / p - z]),
        ("cell", [p, p - p.sin()], &|z, b| [z * p + b / p / z, b / p]),
        ("logistic-map", [Complex::new(p.re, 0.25); 2], &|z, w| {
            [Complex::new(z.re, z.re * z.im * (1.0 - z.im)), w]
        }),
        ("henon-map", [zero; 2], &|z, w| [Complex::new(1.0 + z.im - 1.4 * z.re * z.re, 0.3 * z.re), w]),
    ];
    for (name, mut state, step) in cases {
        let steps = orbit(&genome(&format!("name: {name}")), [p.re, p.im]).steps;
        let found: Vec<Complex> = steps.iter().take(4).map(|[[x, y], _]| Complex::new(*x, *y)).collect();
        // Each of Hénon's orbits starts a little to one side.
        state[0] = if name == "henon-map" { found[0] } else { state[0] };
        assert!(found.len() > 2, "{name}");
        for z in found {
            assert!((z - state[0]).norm() < 1e-12, "{name}: {z} and not {}", state[0]);
            state = step(state[0], state[1]);
        }
    }
}

#[test]
fn the_logistic_map_has_its_cycle_and_its_exponent() {
    let last = |name: &str, a: f64| orbit(&genome(name), [a, 0.0]).steps.last().unwrap()[0][1];
    let cycle = [-1.0, 1.0].map(|sign| (4.2 + sign * (0.2_f64 * 4.2).sqrt()) / 6.4);
    assert!(cycle.iter().any(|value| (last("name: logistic-map", 3.2) - value).abs() < 1e-9));
    assert!((last("name: lyapunov, seed: 0.3, warm_up: 20000", 4.0) - LN_2).abs() < 0.01);
}

/// For masses of 3 and 7 on arms of 20, whose gravity is 9.81.
fn energy([[first, second], [upper, lower]]: [[f64; 2]; 2]) -> f64 {
    let motion = 5.0 * upper * upper + 3.5 * lower * lower + 7.0 * upper * lower * (first - second).cos();
    400.0 * motion - 9.81 * 20.0 * (10.0 * first.cos() + 7.0 * second.cos())
}

#[test]
fn the_pendulum_keeps_its_energy_and_its_period() {
    let swinging = genome("name: double-pendulum, mass1: 3, mass2: 7, limit1: 0, limit2: 0");
    let mut random = Pcg64Mcg::seed_from_u64(1);
    for _ in 0..40 {
        let steps = orbit(&swinging, [(); 2].map(|()| random.random_range(-PI..PI))).steps;
        let drift = steps.iter().map(|&step| (energy(step) - energy(steps[0])).abs()).fold(0.0, f64::max);
        assert!(steps.len() == 801 && drift < 1e-3 * 9.81 * 20.0 * 17.0, "{drift}");
    }
    // With equal masses, the slow mode has the lower arm at √2 times the angle of the upper.
    let steps = orbit(&genome("name: double-pendulum"), [1e-3, 1e-3 * 2_f64.sqrt()]).steps;
    let rate = (9.81 / 20.0 * (2.0 - 2_f64.sqrt())).sqrt();
    assert!(
        steps
            .iter()
            .zip(0..)
            .all(|(step, at)| (step[0][0] - 1e-3 * (rate * 0.025 * f64::from(at)).cos()).abs() < 1e-7)
    );
}

#[test]
fn the_pendulum_never_flips_without_the_energy_to() {
    let project = scene(
        64,
        "name: double-pendulum, mass1: 3, mass2: 7, iterations: 2000",
        &format!("scale: {}", 64.0 / TAU),
    );
    let spare = project.timeline.keys[0].genome.fractal().unwrap().spare_energy().unwrap();
    for mut renderer in backends() {
        let (picture, mut flips) = (cut_out(&mut *renderer, &project), [0, 0]);
        for (at, pixel) in picture.pixels.iter().enumerate() {
            let angles = [(at % 64) as f64 - 31.5, 31.5 - (at / 64) as f64].map(|pixels| pixels * TAU / 64.0);
            let can_flip = energy([angles, [0.0; 2]]) > energy([[0.0, PI], [0.0; 2]]);
            assert_eq!(can_flip, spare(angles) > 0.0);
            flips[usize::from(can_flip)] += usize::from(pixel[3] > 0);
        }
        assert!(flips[0] == 0 && flips[1] > 1500, "{flips:?}");
    }
}

/// The steps of z² + c until it passes 64, with 1,200 bits and no shortcuts.
fn steps_by_hand([mut x, mut y]: [FBig; 2], [a, b]: &[FBig; 2], most: u32) -> u32 {
    for step in 0..most {
        let [xx, yy] = [&x * &x, &y * &y];
        if (&xx + &yy).to_f64().value() > 4096.0 {
            return step;
        }
        (x, y) = (xx - yy + a, &x * &y + &x * &y + b);
    }
    most
}

/// Gives how many different counts there were.
fn check_deep(is_julia: bool, centre: &[Exact; 2], zoom: f64) -> usize {
    let name = if is_julia { "julia, constant: {x: 0, y: 1}" } else { "mandelbrot" };
    let fractal =
        format!("name: {name}, iterations: 4000, coloring: escape-time, repeat: 0.015625, fill: true");
    let project =
        scene(24, &fractal, &format!("x: {}, y: {}, scale: 6, zoom: {zoom:e}", centre[0], centre[1]));
    let composition = project.composition();
    let exposure = FramePlan::new(&composition, 0, Settings::default()).unwrap();
    let frames =
        Vec::from_iter(backends().iter_mut().map(|renderer| renderer.render(&exposure, UNWATCHED).unwrap()));
    let mut counts = std::collections::BTreeSet::new();
    for at in (0..24 * 24).step_by(7) {
        let offset = [(at % 24) as f64 - 11.5, 11.5 - (at / 24) as f64].map(|pixels| pixels / 6.0 / zoom);
        let point = [0, 1].map(|axis| (&centre[axis] + &Exact::of(offset[axis])).in_binary(1200));
        let [origin, i] =
            [[0.0, 0.0], [0.0, 1.0]].map(|pair| pair.map(|part| Exact::of(part).in_binary(1200)));
        let steps =
            if is_julia { steps_by_hand(point, &i, 4000) } else { steps_by_hand(origin, &point, 4000) };
        for frame in &frames {
            assert_eq!((frame.pixels[at][0] * 4096.0).round(), steps as f32, "pixel {at} at {zoom:e}");
        }
        counts.insert(steps);
    }
    counts.len()
}

#[test]
fn deep_zooms_agree_with_direct_iteration() {
    let target = Example::named("deep-zoom").unwrap().project().timeline.keys[1].genome.centre();
    // Near the end the orbits pass close to 0, where perturbation is known for its glitches.
    for zoom in [1e13, 1e50, 1e76, 1e100] {
        assert!(check_deep(false, &target, zoom) > 5, "{zoom:e}");
    }
    // i and 0 are both on the Julia set of i.
    for (y, zoom) in [(1.0, 1e50), (0.0, 1e50), (1.0, 1e100), (0.0, 1e135)] {
        assert!(check_deep(true, &[0.0, y].map(Exact::of), zoom) > 3, "{y} at {zoom:e}");
    }
}

#[test]
fn a_deep_zoom_whose_iterations_rise_within_a_frame_draws_what_double_precision_does() {
    let [double, deep] = [53, 100].map(|bits| {
        let project = parse(&format!(
            "flamereel: 1\nsize: [32, 32]\ntracks: {{fractal.iterations: [[0, 4], [2, 400]]}}
keys: [{{fractal: {{name: mandelbrot, precision: {bits}}}, camera: {{x: -0.745, y: 0.11, scale: 900}}, quality: 16}}]"
        ));
        picture(&mut *open(Backend::Cpu, 2), &project, 1)
    });
    assert!(double.distance(&deep, 1) < 0.05 && double.mean() > 2.0, "{}", double.mean());
}

#[test]
fn every_precision_draws_the_same_picture() {
    let mut renderer = open(Backend::Cpu, 2);
    for (shading, _) in Shading::NAMES.iter().filter(|(_, shading)| *shading != Shading::Buddhabrot) {
        for name in ["mandelbrot", "julia"] {
            let [double, deep] = [53, 100].map(|bits| {
                let fractal = format!("name: {name}, iterations: 40, coloring: {shading}, precision: {bits}");
                picture(&mut *renderer, &scene(48, &fractal, "x: -0.3, y: 0.31, scale: 20"), 0)
            });
            // Spelt like this, it runs as a tape.
            let formula = format!(
                "name: {name}, formula: 'z * (z + 1) - z + c', iterations: 40, coloring: {shading}, precision: 53"
            );
            let taped = picture(&mut *renderer, &scene(48, &formula, "x: -0.3, y: 0.31, scale: 20"), 0);
            assert!(double.distance(&taped, 1) < 0.05, "{name} {shading}");
            assert!(double.distance(&deep, 1) < 0.05 && double.mean() > 2.0, "{name} {shading}");
        }
    }
}

#[test]
fn the_back_ends_agree_on_every_built_in_and_every_colouring() {
    let [mut cpu, mut gl] = both();
    let of_name = |name| (name, Example::named(name).unwrap().project());
    let of_shading = |&(name, shading)| {
        let mut project = Example::named("mandelbrot").unwrap().project();
        project.timeline.keys[0].genome.fractal_mut().unwrap().shading = shading;
        (name, project)
    };
    let settings =
        Settings { size: Some(Size { width: 96, height: 54 }), quality: Some(4.0), ..Settings::default() };
    for (name, project) in Fractal::names().map(of_name).chain(Shading::NAMES.iter().map(of_shading)) {
        // A few long orbits make most of a Buddhabrot.
        let settings =
            if name == "buddhabrot" { Settings { quality: Some(40.0), ..settings } } else { settings };
        let [ours, theirs] =
            [&mut cpu, &mut gl].map(|renderer| shoot(&mut **renderer, &project, 0, settings));
        // Where orbits are chaotic, single precision gives other grain.
        let distance = ours.distance(&theirs, 6);
        assert!(
            distance < 1.0 && ours.mean() > 2.0,
            "{name}: {distance} apart, at a mean of {}",
            ours.mean()
        );
    }
}

#[test]
fn smooth_colour_has_no_bands() {
    for name in ["mandelbrot", "mandelbrot-power", "tricorn"] {
        let steepest = |coloring: &str| {
            let fractal = format!("name: {name}, coloring: {coloring}, repeat: 8");
            let picture =
                picture(&mut *open(Backend::Cpu, 1), &scene(200, &fractal, "x: 3, y: 1, scale: 70"), 0);
            (1..200).map(|x| picture.at(x, 100)[0].abs_diff(picture.at(x - 1, 100)[0])).max().unwrap()
        };
        assert!(steepest("smooth") <= 2 && steepest("escape-time") > 30, "{name}");
    }
}

#[test]
fn edges_are_smoothed_and_motion_is_blurred_by_how_much_is_covered() {
    // All points right of x = 0 escape at once, in white. The edge crosses eight pixels while the shutter is open.
    let text = "flamereel: 1\nsize: [16, 4]\nfilter: {shape: box, radius: 0}\nframes: 3
keys: [{fractal: {type: julia, formula: z, escape: 'x > 0', bailout: 0.5}, camera: {scale: 1, x: 0.25}, quality: 256}]";
    let moving = parse(&format!("{text}\ntracks: {{camera.x: [[0, -8], [2, 8]]}}"));
    for mut renderer in backends() {
        let [still, blurred] = [&parse(text), &moving].map(|project| picture(&mut *renderer, project, 1));
        assert!(still.at(6, 1)[0] == 0 && still.at(7, 1)[0].abs_diff(64) < 4 && still.at(8, 1)[0] == 255);
        for x in 4..12 {
            assert!(
                blurred.at(x, 1)[0].abs_diff((32.0 * (x as f64 - 3.5)) as u8) < 6,
                "{x}: {:?}",
                blurred.at(x, 1)
            );
        }
    }
}

#[test]
fn strips_and_threads_change_nothing() {
    for name in ["cell", "logistic-map", "buddhabrot"] {
        let project = Example::named(name).unwrap().project();
        let settings = Settings {
            size: Some(Size { width: 96, height: 54 }),
            quality: Some(2.0),
            ..Settings::default()
        };
        let (composition, mut renderer) = (project.composition(), open(Backend::Cpu, 2));
        let exposure = FramePlan::new(&composition, 0, settings).unwrap();
        let whole = open(Backend::Cpu, 1).render(&exposure, UNWATCHED).unwrap();
        let strips = Strips::plan(&*renderer, exposure, 120_000).unwrap();
        assert!(strips.count > 2);
        let parts = strips
            .render(&mut *renderer, &std::env::temp_dir(), UNWATCHED)
            .unwrap()
            .flat_map(|strip| strip.unwrap().pixels);
        let apart: f32 = parts.zip(&whole.pixels).map(|(part, whole)| (part[0] - whole[0]).abs()).sum();
        assert!(apart < 0.5, "{name}: {apart}");
    }
}

#[test]
fn relative_colours_span_the_palette_at_any_depth() {
    let mut project = Example::named("deep-zoom").unwrap().project();
    project = project.with_still(project.composition().genome(1000.0));
    let genome = &mut project.timeline.keys[0].genome;
    genome.palette = scene(8, "name: julia", "").timeline.keys[0].genome.palette.clone();
    let fractal = genome.fractal_mut().unwrap();
    fractal.relative = true;
    fractal.repeat = 1.0;
    fractal.wrap = Default::default();
    let settings =
        Settings { size: Some(Size { width: 96, height: 54 }), quality: Some(1.0), ..Settings::default() };
    let levels =
        shoot(&mut *open(Backend::Cpu, 2), &project, 0, settings).pixels.into_iter().map(|pixel| pixel[0]);
    assert!(levels.clone().min() < Some(10) && levels.max() > Some(230));
}

#[test]
fn relative_colours_do_not_flicker_as_a_zoom_passes_a_small_copy_of_the_set() {
    let (project, mut renderer) = (Example::named("deep-zoom").unwrap().project(), open(Backend::Cpu, 2));
    let means = [1515.0, 1516.0, 1517.0, 1518.0].map(|time| {
        let size = Some(Size { width: 96, height: 54 });
        let settings = Settings { size, quality: Some(1.0), ..Settings::default() };
        shoot(&mut *renderer, &project.with_still(project.composition().genome(time)), 0, settings).mean()
    });
    assert!(means.windows(2).all(|pair| (pair[0] / pair[1] - 1.0).abs() < 0.04), "{means:?}");
}

#[test]
fn a_script_draws_what_the_formula_does() {
    let script = "fn pixel(p) { let z = p; for n in 0..iterations() { if z.abs() > 64 { return n; } \
        z = z ** param(\"power\") + constant(); } }";
    let [written, scripted] = ["name: julia-power".to_owned(), format!("type: script, formula: '{script}'")].map(|own| {
        scene(32, &format!("{own}, power: 3, constant: {{x: 0.4, y: 0.1}}, iterations: 20, coloring: escape-time, repeat: 3"), "scale: 9")
    });
    let expected = picture(&mut *open(Backend::Cpu, 1), &written, 0);
    for mut renderer in backends() {
        assert!(picture(&mut *renderer, &scripted, 0).distance(&expected, 1) < 0.3 && expected.mean() > 20.0);
        let colored = scene(4, "type: script, formula: 'fn pixel(p) { [1, 0.5, 0] }', fill: true", "");
        assert_eq!(picture(&mut *renderer, &colored, 0).at(1, 1), [255, 128, 0, 255]);
    }
}
