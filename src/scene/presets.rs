//! The fractals that come with the program. They are written as a user's own are.

use super::field::Field;
use super::fractal::Fractal;
use super::recurrence::{Kind, Recurrence};

/// Projects refer to these by name, so one never changes once it is released.
struct Preset {
    name: &'static str,
    kind: Kind,
    /// The step, the start and the escape, as far as they are not the usual ones.
    texts: &'static [&'static str],
    /// Parameters and fields, as far as they are not the usual ones.
    values: &'static [(&'static str, f64)],
}

const SHIP: &str = "(abs(z.x), abs(z.y))^2 + c";
const MANOWAR: &[&str] = &["(z^2 + w + c, z)", "(p, p)"];
const WITH_SINE: &str = "(p, p - sin(p))";
const JULIA: [(&str, f64); 2] = [("constant.x", -0.754696), ("constant.y", -0.0524231)];

/// z has the angles of the arms from straight down, and w their speeds. A step is one of classical Runge-Kutta.
const PENDULUM: &str = "\
let (_, sum, _) = for stage in 0..4 with (change, sum, reach) = ((0 * z, 0 * z), (0 * z, 0 * z), 0) {
    let (angle, speed) = (z + reach * change.x, w + reach * change.y);
    let (first, second) = (polar(1, angle.x), polar(1, angle.y));
    let apart = first * conj(second);
    let (mass, pull) = ($mass1 + $mass2, $gravity / $length);
    let upper = -$mass2 * speed.y^2 * apart.y - mass * pull * first.y;
    let lower = speed.x^2 * apart.y - pull * second.y;
    let push = (upper - $mass2 * lower * apart.x, mass * lower - upper * apart.x) / ($mass1 + $mass2 * apart.y^2);
    let weight = if stage == 0 or stage == 3 { 1 } else { 2 };
    ((speed, push), sum + weight * (speed, push), if stage < 2 { $step / 2 } else { $step })
};
(z, w) + $step / 6 * sum
";
const PENDULUM_START: &str = "(p - tau * round(p / tau), 0)";
/// A limit of 0 is not watched.
const PENDULUM_ESCAPE: &str = "\
let swing = z - $from_start * (p - tau * round(p / tau));
max(if $limit1 > 0 { abs(swing.x) / $limit1 } else { 0 }, if $limit2 > 0 { abs(swing.y) / $limit2 } else { 0 })
";

#[rustfmt::skip]
const PRESETS: &[Preset] = {
    use Kind::*;
    use std::f64::consts::PI;
    const fn preset(
        name: &'static str, kind: Kind, texts: &'static [&'static str], values: &'static [(&'static str, f64)],
    ) -> Preset {
        Preset { name, kind, texts, values }
    }
    &[
        preset("mandelbrot", Mandelbrot, &["z^2 + c"], &[]),
        preset("mandelbrot-power", Mandelbrot, &["z^$power + c"], &[("power", 3.0)]),
        preset("julia", Julia, &["z^2 + c"], &JULIA),
        preset("julia-power", Julia, &["z^$power + c"], &[JULIA[0], JULIA[1], ("power", 2.0)]),
        preset("newton", Newton, &["z^3 - 1"], &[]),
        preset("sinoidal", Julia, &["c * sin(z)", "", "z.y"],
            &[("constant.x", 1.0), ("constant.y", 0.25), ("bailout", 20.0)]),
        preset("magnet", Mandelbrot, &["((z^2 + c - 1) / (2 * z + c - 2))^2"], &[("bailout", 1000.0)]),
        preset("medusa", Julia, &["z^1.5 + c"], &[("constant.x", -0.2)]),
        preset("manowar", Mandelbrot, MANOWAR, &[]),
        preset("manowar-julia", Julia, MANOWAR, &[("constant.x", 0.0272873), ("constant.y", -0.0432547)]),
        preset("sierpinski-triangle", Julia, &["2 * z - if z.y > 0.5 { i } else { z.x > 0.5 }"],
            &[("bailout", 2.0), ("iterations", 20.0)]),
        preset("fixed-point-sin", FixedPoint, &["sin(z)"], &[]),
        preset("fixed-point-cos", FixedPoint, &["cos(z)"], &[]),
        preset("fixed-point-tan", FixedPoint, &["tan(z)"], &[("bailout", 1e9)]),
        preset("fixed-point-square", FixedPoint, &["z^2"], &[]),
        preset("tricorn", Mandelbrot, &["conj(z)^2 + c"], &[]),
        preset("burning-ship", Mandelbrot, &[SHIP], &[]),
        preset("burning-ship-julia", Julia, &[SHIP], &[]),
        preset("fractory", Mandelbrot, &["let b = c + w / c - z; (z * c + b / z, b)", WITH_SINE], &[("bailout", 2.0)]),
        preset("cell", Mandelbrot, &["let b = w / c; (z * c + b / z, b)", WITH_SINE], &[("bailout", 2.0)]),
        preset("logistic-map", Orbit, &["(x, x * y * (1 - y))", "(p.x, $seed)"], &[("seed", 0.25), ("warm_up", 200.0)]),
        preset("lyapunov", Orbit,
            &["let slope = log(abs(z.x * (1 - 2 * w.x)) + 1e-30);\n\
               ((z.x, z.y + (slope - z.y) / (n + 1)), (z.x * w.x * (1 - w.x), 0))\n", "((p.x, 0), $seed)"],
            &[("seed", 0.25), ("warm_up", 1000.0), ("iterations", 10.0)]),
        preset("henon-map", Orbit,
            &["(1 + y - $alpha * x^2, $beta * x)", "($x, $y) + 0.01 * (hash(p.x, p.y), hash(p.y, p.x))"],
            &[("alpha", 1.4), ("beta", 0.3), ("x", 0.5), ("y", 0.2), ("warm_up", 50.0), ("iterations", 2000.0)]),
        preset("double-pendulum", Julia, &[PENDULUM, PENDULUM_START, PENDULUM_ESCAPE],
            &[("mass1", 10.0), ("mass2", 10.0), ("length", 20.0), ("gravity", 9.81), ("step", 0.025), ("limit1", PI),
              ("limit2", PI), ("from_start", 0.0), ("bailout", 1.0), ("iterations", 800.0)]),
    ]
};

impl Preset {
    fn texts(&self) -> [String; 3] {
        [0, 1, 2].map(|part| self.texts.get(part).copied().unwrap_or_default().to_owned())
    }
}

impl Fractal {
    pub fn names() -> impl Iterator<Item = &'static str> {
        PRESETS.iter().map(|preset| preset.name)
    }

    pub fn named(name: &str) -> Option<Self> {
        let preset = PRESETS.iter().find(|preset| preset.name == name)?;
        let mut fractal =
            Self::new(Recurrence::new(preset.kind, preset.texts()).expect("the presets are valid"));
        for &(name, value) in preset.values {
            match Field::find(Self::FIELDS, name) {
                Some(field) => field.set(&mut fractal, value),
                None => *fractal.param_mut(name).expect("a preset has its parameters") = value,
            }
        }
        Some(fractal)
    }

    /// Its name, if it has the formulas of one that is built in.
    pub fn name(&self) -> Option<&'static str> {
        let is_own = |preset: &&Preset| preset.kind == self.kind() && preset.texts() == self.recurrence.texts;
        PRESETS.iter().find(is_own).map(|preset| preset.name)
    }

    /// For the double pendulum: above 0 if it has the energy to flip, when it is let go at these angles.
    ///
    /// The cheapest flip is that of the lower arm, with the upper one hanging straight down.
    pub fn spare_energy(&self) -> Option<impl Fn([f64; 2]) -> f64 + use<>> {
        let (upper, lower) = (self.param("mass1")?, self.param("mass2")?);
        let spare =
            move |[first, second]: [f64; 2]| upper - (upper + lower) * first.cos() - lower * second.cos();
        (self.name() == Some("double-pendulum")).then_some(spare)
    }
}
