//! What flam3 calls each setting. The reader and the writer both go by these tables.

use std::sync::Arc;

use crate::formula::Variation;
use crate::scene::{Field, FilterShape, Genome, PaletteMode, ShutterShape};
use crate::timeline::{AffineBlend, Ease, PaletteBlend, Wave};

pub(super) type Names<T> = &'static [(&'static str, T)];

/// Attributes of a flame that hold numbers, with the paths of their fields and flam3's defaults.
pub(super) const NUMBERS: [(&str, &[(&str, f64)]); 15] = [
    ("center", &[("camera.x", 0.0), ("camera.y", 0.0)]),
    ("scale", &[("camera.scale", 50.0)]),
    ("rotate", &[("camera.rotate", 0.0)]),
    ("quality", &[("quality", 1.0)]),
    ("background", &[("background.red", 0.0), ("background.green", 0.0), ("background.blue", 0.0)]),
    ("brightness", &[("tone.brightness", 4.0)]),
    ("gamma", &[("tone.gamma", 4.0)]),
    ("gamma_threshold", &[("tone.gamma_threshold", 0.01)]),
    ("vibrancy", &[("tone.vibrancy", 1.0)]),
    ("highlight_power", &[("tone.highlight_power", -1.0)]),
    ("estimator_radius", &[("estimator.radius", 9.0)]),
    ("estimator_minimum", &[("estimator.minimum", 0.0)]),
    ("estimator_curve", &[("estimator.curve", 0.4)]),
    ("temporal_filter_width", &[("shutter.width", 1.0)]),
    ("temporal_filter_exp", &[("shutter.exponent", 0.0)]),
];

pub(super) fn field(path: &str) -> &'static Field<Genome> {
    Field::find(Genome::FIELDS, path).expect("the table names real fields")
}

/// Attributes that record where a flame came from, and change no picture.
pub(super) const BOOKKEEPING: [&str; 9] =
    ["version", "genebank", "brood", "parents", "singularity", "id", "gen", "generation", "plugins"];

// In each of the tables below, the first entry is flam3's default.

/// flam3 numbers its filter names in one order and its filters in another, so seven names give a
/// different filter than they say. These are the filters that they give.
pub(super) const FILTER_SHAPES: Names<FilterShape> = &[
    ("gaussian", FilterShape::Gaussian),
    ("hermite", FilterShape::Hermite),
    ("box", FilterShape::Box),
    ("triangle", FilterShape::Triangle),
    ("bell", FilterShape::Bell),
    ("bspline", FilterShape::BSpline),
    ("quadratic", FilterShape::Quadratic),
    ("lanczos3", FilterShape::Mitchell),
    ("lanczos2", FilterShape::Blackman),
    ("mitchell", FilterShape::CatmullRom),
    ("blackman", FilterShape::Hann),
    ("catrom", FilterShape::Hamming),
    ("hamming", FilterShape::Lanczos3),
    ("hanning", FilterShape::Lanczos2),
];

pub(super) const SHUTTER_SHAPES: Names<ShutterShape> =
    &[("box", ShutterShape::Box), ("gaussian", ShutterShape::Gaussian), ("exp", ShutterShape::Exponential)];

pub(super) const PALETTE_MODES: Names<PaletteMode> =
    &[("step", PaletteMode::Step), ("linear", PaletteMode::Linear)];

pub(super) const EASES: Names<Ease> = &[("linear", Ease::Linear), ("smooth", Ease::CatmullRom)];

pub(super) const AFFINE_BLENDS: Names<AffineBlend> =
    &[("log", AffineBlend::Log), ("linear", AffineBlend::Linear)];

pub(super) const PALETTE_BLENDS: Names<PaletteBlend> = &[
    ("hsv_circular", PaletteBlend::Hsv),
    ("hsv", PaletteBlend::HsvDirect),
    ("rgb", PaletteBlend::Rgb),
    ("sweep", PaletteBlend::Sweep),
];

pub(super) const WAVES: Names<Wave> =
    &[("hill", Wave::Hill), ("sin", Wave::Sine), ("triangle", Wave::Triangle)];

pub(super) fn name_of<T: PartialEq>(names: Names<T>, choice: T) -> Option<&'static str> {
    names.iter().find(|(_, known)| *known == choice).map(|(name, _)| *name)
}

/// The variation whose weight an attribute gives, or with an index, whose parameter.
pub(super) fn variation_attribute(name: &str) -> Option<(&'static Arc<Variation>, Option<usize>)> {
    // flam3 also takes older names for a few.
    let usual = match name.split_once('_') {
        Some(("oscope", param)) => format!("oscilloscope_{param}"),
        Some(("Re" | "Im", "A" | "B" | "C" | "D")) => format!("mobius_{}", name.to_lowercase()),
        _ => name.to_owned(),
    };
    let param = |(split, _)| {
        let variation = Variation::named(&usual[..split])?;
        Some((variation, Some(variation.param_index(&usual[split + 1..])?)))
    };
    Variation::named(name)
        .map(|variation| (variation, None))
        .or_else(|| usual.match_indices('_').find_map(param))
}
