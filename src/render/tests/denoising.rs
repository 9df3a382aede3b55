//! Denoised pictures, beside converged ones and beside what mathematics says.

use super::*;
use crate::formats::Example;
use crate::scene::Size;

const SIZE: Size = Size { width: 160, height: 90 };

fn still(canvas: &str, key: &str) -> Project {
    parse(&format!("{{flamereel: 2, {canvas}, keys: [{{estimator: {{radius: 0}}, {key}}}]}}"))
}

fn settings(quality: f64, denoise: bool) -> Settings {
    Settings { quality: Some(quality), denoise: Some(denoise), ..Settings::default() }
}

/// Small, and with no density estimation.
fn example(name: &str) -> Project {
    let mut project = Example::named(name).unwrap().project();
    project.resize(SIZE);
    project.timeline.keys.iter_mut().for_each(|key| key.genome.estimator.radius = 0.0);
    project
}

fn differences(one: &Picture, other: &Picture) -> Vec<f64> {
    let levels = one.pixels.as_flattened().iter().zip(other.pixels.as_flattened());
    levels.map(|(one, other)| f64::from(*one) - f64::from(*other)).collect()
}

fn mean_square(numbers: impl IntoIterator<Item = f64>) -> f64 {
    let squares = Vec::from_iter(numbers.into_iter().map(|number| number * number));
    squares.iter().sum::<f64>() / squares.len() as f64
}

fn converged(project: &Project, frame: u32, settings: Settings) -> Picture {
    let settings = Settings { quality: Some(3000.0), denoise: Some(false), seed: 9, ..settings };
    shoot(&mut *open(Backend::Cpu, 2), project, frame, settings)
}

#[test]
fn a_denoised_frame_is_closer_to_the_converged_one_than_a_plain_one() {
    let mut renderers = both();
    // At this size tide has sharp detail in every pixel, so there is little to gain.
    for (name, supersample, transparent, times) in
        [("bloom", 1, false, 2.0), ("ember", 2, false, 2.0), ("tide", 3, true, 1.0)]
    {
        let mut project = example(name);
        project.canvas.supersample = supersample;
        let [plain, denoised] =
            [settings(times * 16.0, false), settings(16.0, true)].map(|own| Settings { transparent, ..own });
        let converged = converged(&project, 30, plain);
        // Colours count as far as they can be seen.
        let error =
            |picture: Picture| mean_square(differences(&picture.premultiplied(), &converged.premultiplied()));
        let plain = error(shoot(&mut *renderers[0], &project, 30, plain));
        let [cpu, gl] =
            renderers.each_mut().map(|renderer| error(shoot(&mut **renderer, &project, 30, denoised)));
        assert!(cpu < plain && (gl / cpu - 1.0).abs() < 0.15, "{name}: {cpu} and {gl}, and {plain} plain");
    }
}

impl Picture {
    fn premultiplied(&self) -> Self {
        let scaled = |&[red, green, blue, alpha]: &[u8; 4]| {
            [red, green, blue, 255].map(|level| (u32::from(level) * u32::from(alpha) / 255) as u8)
        };
        Self { width: self.width, pixels: self.pixels.iter().map(scaled).collect() }
    }
}

#[test]
fn sierpinskis_holes_stay_black() {
    let project = still(
        "size: [128, 128], filter: {shape: box, radius: 0.5}",
        "camera: {x: 0.5, y: 0.5, scale: 128}, xforms: {a: {linear: 1, affine: {scale: 0.5}},
            b: {linear: 1, affine: {scale: 0.5, x: 0.5}}, c: {linear: 1, affine: {scale: 0.5, y: 0.5}}}",
    );
    for mut renderer in backends() {
        for quality in [4.0, 32.0, 200.0] {
            let [plain, picture] =
                [false, true].map(|on| shoot(&mut *renderer, &project, 0, settings(quality, on)));
            for (x, y) in (0..128).flat_map(|y| (0..128).map(move |x| (x, y))) {
                // A pixel is on the triangle when its coordinates share no binary digit. Rounding strays a few samples.
                let level = picture.at(x, y)[0];
                assert!(
                    if x & y == 0 { level > 200 } else { level <= plain.at(x, y)[0] + 2 },
                    "{level} at {x}, {y}, {quality}"
                );
            }
        }
    }
}

#[test]
fn a_thinly_sampled_square_comes_out_even_and_as_bright_as_it_should_be() {
    // The square has an area of 1 and all of the samples, so its density is the brightness times 268 / 256 times ln 2.
    let level = 256.0 * (0.3 * 268.0 / 256.0 * 2_f64.ln()).powf(0.25);
    for (opacity, brightness) in [(1.0, 0.3), (0.5, 0.3 * 2_f64.ln() / 0.1_f64.ln_1p())] {
        let project = still(
            "size: [96, 96]",
            &format!(
                "camera: {{scale: 96}}, tone: {{brightness: {brightness}}}, palette: ['#ffffff'],
                xforms: {{a: {{square: 1, opacity: {opacity}}}}}"
            ),
        );
        for mut renderer in backends() {
            let [plain, denoised] =
                [false, true].map(|on| shoot(&mut *renderer, &project, 0, settings(1.0, on)));
            let spread = mean_square(denoised.pixels.iter().map(|pixel| f64::from(pixel[0]) - level)).sqrt();
            assert!(plain.mean() < 0.75 * level, "{}", plain.mean());
            assert!(
                (denoised.mean() - level).abs() < 3.0 && spread < 6.0,
                "{} ± {spread}, not {level}",
                denoised.mean()
            );
        }
    }
}

#[test]
fn a_converged_picture_is_left_as_it_is() {
    let (mut renderer, mut project) = (open(Backend::Cpu, 2), example("ember"));
    project.resize(Size { width: 64, height: 36 });
    let [plain, denoised] = [false, true].map(|on| shoot(&mut *renderer, &project, 0, settings(1e5, on)));
    assert!(plain.mean() > 10.0 && denoised.distance(&plain, 1) < 0.3, "{}", denoised.distance(&plain, 1));
}

#[test]
fn a_keyed_strength_goes_evenly_from_the_plain_picture_to_the_denoised_one() {
    let project = parse(
        "{flamereel: 2, size: [96, 64], frames: 101, tracks: {denoise: [[0, 0], [100, 1]]}, keys: [{quality: 4,
        camera: {scale: 20}, tone: {gamma: 1, brightness: 3, highlight_power: -1}, estimator: {radius: 3},
        xforms: {a: {spherical: 0.7, affine: {x: 0.4}}, b: {julia: 1}}}]}",
    );
    for mut renderer in backends() {
        let [none, little, half, full] =
            [0, 1, 50, 100].map(|frame| picture(&mut *renderer, &project, frame));
        let [off, on] = [false, true].map(|on| shoot(&mut *renderer, &project, 50, settings(4.0, on)));
        assert!(none.pixels == off.pixels && full.pixels == on.pixels);
        let whole = none.distance(&full, 1);
        assert!(whole > 1.0 && little.distance(&none, 1) < 0.03 * whole, "{whole}");
        assert!([&none, &full].iter().all(|end| (half.distance(end, 1) / whole - 0.5).abs() < 0.05));
    }
}

#[test]
fn a_slow_loop_shimmers_less_than_a_plain_one_of_three_times_the_quality() {
    for grain in ["flowing", "fresh"] {
        let project = parse(&format!(
            "{{flamereel: 2, size: [160, 90], frames: 900, loop: true, grain: {grain}, keys: [{{camera: {{scale: 30}},
            estimator: {{radius: 0}}, palette: ember, xforms: {{
                a: {{spherical: 0.7, spin: 1, affine: {{scale: 0.8, x: 0.4}}}}, b: {{julia: 1, color: 1}}}}}}]}}"
        ));
        let truths = [10, 11].map(|frame| converged(&project, frame, Settings::default()));
        let [plain, denoised] = [settings(48.0, false), settings(16.0, true)].map(|settings| {
            let mut renderer = open(Backend::Cpu, 2);
            let [first, second] = [0, 1].map(|at| {
                differences(&shoot(&mut *renderer, &project, 10 + at, settings), &truths[at as usize])
            });
            mean_square(first.iter().zip(&second).map(|(first, second)| second - first))
        });
        assert!(denoised < plain, "{grain}: {denoised}, and {plain} plain");
    }
}

#[test]
fn what_the_denoiser_is_not_for_is_left_alone() {
    let fractal = parse("{flamereel: 2, size: [48, 32], keys: [{fractal: {name: mandelbrot}}]}");
    let by_density =
        still("size: [48, 32]", "coloring: rainbow, camera: {scale: 12}, xforms: {a: {blur: 1}}");
    let unlit =
        still("size: [48, 32]", "tone: {brightness: 0}, background: '#336699', xforms: {a: {blur: 1}}");
    let empty = still("size: [1, 1]", "xforms: {a: {linear: 1, affine: {x: 1e20}}}");
    for mut renderer in backends() {
        for project in [&fractal, &by_density, &unlit, &empty] {
            let [off, on] = [false, true].map(|on| shoot(&mut *renderer, project, 0, settings(3.0, on)));
            assert!(off.pixels == on.pixels);
        }
    }
}
