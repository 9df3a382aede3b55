//! Tells which program wrote a flame, and reads what Apophysis and Fractorium mean by its settings.

use super::element::Element;
use super::names;
use crate::formats::problem::{Problem, Unsupported};
use crate::formula::Dialect;
use crate::scene::{Curves, Genome, Lens, Limits, PaletteMode, Size};

/// Editors save the quality of their preview, and ask for another when they render.
pub(super) const LEAST_QUALITY: f64 = 100.0;

/// flam3 multiplies `brightness` by this, and Apophysis by nearly the same. The others do not.
pub(super) const FLAM3_GAIN: f64 = 268.0 / 256.0;

/// The `version` that Lumen Apeiron writes, under its earlier name.
const LUMEN_APEIRON: &str = "chaos-master";

/// A flame that flam3 has read and written again has its `palette_mode`, whichever editor it names.
pub(super) fn writer(flame: &Element) -> Dialect {
    let version = flame.peek("version").unwrap_or_default().to_lowercase();
    let has = |name| flame.peek(name).is_some();
    if flame.name == "jwf-flame" || version.contains("jwildfire") || has("cam_zoom") {
        Dialect::JWildfire
    } else if version.starts_with("ember") {
        Dialect::Fractorium
    } else if version.starts_with("apophysis") && !has("palette_mode")
        || version.is_empty() && has("new_linear")
    {
        Dialect::Apophysis
    } else {
        Dialect::Flam3
    }
}

/// Whether the variations that know only x and y pass z on.
pub(super) fn passes_z(flame: &mut Element, dialect: Dialect) -> Result<f64, Problem> {
    let [own, kept, renewed] =
        ["pass_z", "preserve_z", "new_linear"].map(|name| flame.number(name, Limits(-1000.0, 1000.0)));
    let given = renewed?.or(kept?).unwrap_or(0.0);
    Ok(own?.unwrap_or(match dialect {
        Dialect::Flam3 => 1.0,
        Dialect::Fractorium => 0.0,
        Dialect::Apophysis | Dialect::JWildfire => given.clamp(0.0, 1.0),
    }))
}

/// Gives a flame the defaults of its editor where they are not flam3's, before its settings are read.
pub(super) fn fill_in(flame: &mut Element, dialect: Dialect) -> Result<(), Problem> {
    // Apophysis gives the turn twice, and older versions only in this way.
    if let Some(angle) = flame.number("angle", Limits(-1e9, 1e9))? {
        flame.put_if_missing("rotate", -angle.to_degrees());
    }
    let estimates = flame.number("enable_de", Limits::ANY)?;
    if dialect == Dialect::Apophysis {
        flame.put_if_missing("gamma_threshold", 0.0);
        if estimates == Some(0.0) {
            flame.take("estimator_radius");
        }
        flame.put_if_missing("estimator_radius", 0.0);
    } else if dialect == Dialect::Fractorium {
        flame.put_if_missing("highlight_power", 1.0);
        flame.put_if_missing("palette_mode", "linear");
    }
    // Far beyond our bounds these make no more difference, so they are no cause to refuse a flame.
    for (name, path) in
        [("sub_batch_size", "restart.interval"), ("fuse", "restart.fuse"), ("rand_range", "restart.range")]
    {
        if let Some(value) = flame.number(name, Limits::ANY)? {
            flame.put_if_missing(name, names::field(path).limits.clamp(value.abs()));
        }
    }
    Ok(())
}

/// Some programs export values that flam3 has no meaning for, though it is plain what they are after.
pub(super) fn mend(flame: &mut Element, unsupported: &mut Vec<Unsupported>) -> Result<(), Problem> {
    let is_lumen = flame.peek("version") == Some(LUMEN_APEIRON);
    if let Some(mut quality) = flame.number("quality", Limits::ANY)? {
        if quality <= 0.0 {
            unsupported.push(flame.unsupported(
                "quality",
                format!("a quality of {quality} draws nothing; using {LEAST_QUALITY}"),
            ));
        }
        // Lumen Apeiron's number comes from another setting, and says nothing of samples.
        if quality <= 0.0 || is_lumen {
            quality = LEAST_QUALITY;
        }
        flame.put_if_missing("quality", quality);
    }
    if let Some(mut color) = flame.numbers::<3>("background", Limits(0.0, 255.0))? {
        if color.iter().any(|&channel| channel > 1.0 || is_lumen && channel > 0.0) {
            let consequence = "the background is not from 0 to 1, so it is read as levels from 0 to 255";
            unsupported.push(flame.unsupported("background", consequence));
            color = color.map(|level| level / 255.0);
        }
        flame.put_if_missing("background", color.map(|channel| channel.to_string()).join(" "));
    }
    Ok(())
}

pub(super) fn adjust(
    flame: &mut Element,
    dialect: Dialect,
    size: Size,
    genome: &mut Genome,
) -> Result<(), Problem> {
    genome.curves = read_curves(flame, dialect)?;
    if dialect == Dialect::Apophysis {
        genome.quality = genome.quality.max(LEAST_QUALITY);
        genome.palette.mode = PaletteMode::Step;
    } else if dialect == Dialect::Fractorium {
        genome.quality = genome.quality.max(LEAST_QUALITY);
        genome.tone.brightness /= FLAM3_GAIN;
        // The blur grows as 25 d² / blur_curve, where d is 1 at ten pixels beyond the edges of the picture.
        if let Some(curve) = flame.number("blur_curve", Limits::ANY)?.filter(|curve| curve.abs() > 1e-12) {
            let growth = |side: u32| {
                10.0 * genome.camera.magnification() / (f64::from(side + 20) * curve.abs().sqrt())
            };
            let lens = Lens {
                blur_middle: 0.0,
                blur_x: growth(size.width),
                blur_y: growth(size.height),
                ..genome.camera.lens
            };
            genome.camera.lens = lens;
        }
    }
    Ok(())
}

/// The attributes that hold each curve's points.
pub(super) const CURVES: [&str; 4] = ["overall_curve", "red_curve", "green_curve", "blue_curve"];

/// The older `curves` holds four curves of four points, each with a weight.
fn read_curves(flame: &mut Element, dialect: Dialect) -> Result<Curves, Problem> {
    let weighted = flame.list("curves", Limits::ANY)?.unwrap_or_default();
    let mut curves = Curves::default();
    let inside = |point: [f64; 2]| point.map(|number| Limits::UNIT.clamp(number));
    for (index, name) in CURVES.into_iter().enumerate() {
        let controls = weighted.as_chunks::<3>().0.as_chunks::<4>().0.get(index);
        let points = match (flame.list(name, Limits::ANY)?, controls) {
            (Some(numbers), _) if numbers.len() % 2 == 1 || numbers.len() > 2 * Curves::MOST_POINTS => {
                return Err(
                    flame.invalid(name, format!("must be at most {} pairs of numbers", Curves::MOST_POINTS))
                );
            }
            (Some(numbers), _) => numbers.as_chunks().0.iter().copied().map(inside).collect(),
            (None, Some(controls)) if controls.iter().all(|[x, y, _]| x == y) => continue,
            (None, Some(controls)) if dialect == Dialect::Apophysis => (0..=Curves::PIECES)
                .map(Curves::place)
                .map(|t| inside([t, bezier_height(controls, t)]))
                .collect(),
            (None, Some(controls)) => controls.iter().map(|&[x, y, _]| inside([x, y])).collect(),
            (None, None) => continue,
        };
        curves.set(index, points);
    }
    Ok(curves)
}

/// Apophysis takes a level as the parameter of a rational Bézier curve, and not as its x.
fn bezier_height(controls: &[[f64; 3]; 4], t: f64) -> f64 {
    let s = 1.0 - t;
    let shares = [s * s * s, 3.0 * s * s * t, 3.0 * s * t * t, t * t * t];
    let total = |value: fn(&[f64; 3]) -> f64| -> f64 {
        controls.iter().zip(shares).map(|(control, share)| share * control[2].abs() * value(control)).sum()
    };
    total(|control| control[1]) / total(|_| 1.0).max(f64::MIN_POSITIVE)
}
