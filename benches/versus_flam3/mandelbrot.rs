//! The Mandelbrot set beside a plain loop, which takes as many points but gives them no colour.

use std::hint::black_box;
use std::time::Instant;

use super::runs::Bench;

const SIZE: [u32; 2] = [1280, 720];
const QUALITY: u32 = 8;
const SCALE: f64 = 300.0;

fn plain_loop(iterations: u32) -> f64 {
    let start = Instant::now();
    for pass in 0..QUALITY {
        for (column, row) in (0..SIZE[1]).flat_map(|row| (0..SIZE[0]).map(move |column| (column, row))) {
            let place = |pixel: u32, side: u32| {
                (f64::from(pixel) + f64::from(pass) / 8.0 - f64::from(side / 2)) / SCALE
            };
            let (a, b) = (place(column, SIZE[0]) - 0.7, place(row, SIZE[1]));
            let (mut x, mut y, mut steps) = (0.0, 0.0, 0);
            while steps < iterations && x * x + y * y <= 64.0 * 64.0 {
                (x, y, steps) = (x * x - y * y + a, 2.0 * x * y + b, steps + 1);
            }
            black_box(steps);
        }
    }
    start.elapsed().as_secs_f64()
}

pub fn table(bench: &Bench) {
    super::table(&[
        "Iterations",
        "Plain loop",
        "Built in",
        "Typed",
        "Plain over built in",
        "Typed over built in",
    ]);
    for iterations in [100, 200, 500, 2000] {
        let jobs =
            [("built-in", "name: mandelbrot"), ("typed", "formula: z^2 + c")].map(|(name, fractal)| {
                let key = format!(
                    "fractal: {{{fractal}, iterations: {iterations}}}, camera: {{x: -0.7, scale: {SCALE}}}"
                );
                bench.write(
                    &format!("{name}.yaml"),
                    &format!("flamereel: 1\nsize: {SIZE:?}\nkeys: [{{{key}, palette: koi}}]"),
                );
                (format!("{name}.yaml -o ours.bmp --quality {QUALITY}"), 1)
            });
        let [built_in, typed] = bench.best(jobs).map(|times| times.whole);
        let plain = plain_loop(iterations).min(plain_loop(iterations));
        println!(
            "| {iterations} | {plain:.2} s | {built_in:.2} s | {typed:.2} s | {:.1} | {:.2} |",
            plain / built_in,
            typed / built_in
        );
    }
}
