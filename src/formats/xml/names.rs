//! What flame XML calls each setting. The reader and the writer both go by these tables.

use std::sync::{Arc, LazyLock};

use crate::formula::Variation;
use crate::scene::{Field, FilterShape, Genome, PaletteMode, ShutterShape, Side, Xform};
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

/// The settings that Apophysis and Fractorium have beyond flam3's, with what their unit is in ours.
const EDITORS: [(&str, &str, f64); 8] = [
    ("sub_batch_size", "restart.interval", 1.0),
    ("fuse", "restart.fuse", 1.0),
    ("rand_range", "restart.range", 1.0),
    ("cam_pitch", "camera.pitch", 180.0 / std::f64::consts::PI),
    ("cam_yaw", "camera.yaw", 180.0 / std::f64::consts::PI),
    ("cam_persp", "camera.perspective", 1.0),
    ("cam_zpos", "camera.height", 1.0),
    ("cam_dof", "camera.depth_of_field", 1.0),
];

/// The fields that flam3 lacks, each with its attribute and unit. Those that no editor has go by their paths.
pub(super) static EXTRAS: LazyLock<Vec<(String, &Field<Genome>, f64)>> = LazyLock::new(|| {
    let in_flam3 = |path| NUMBERS.iter().flat_map(|(_, fields)| *fields).any(|(own, _)| *own == path);
    let extras = Genome::FIELDS
        .iter()
        .filter(|field| !in_flam3(field.path) && !["camera.zoom", "palette_shift"].contains(&field.path));
    let named = |field: &'static Field<Genome>| match EDITORS.iter().find(|(_, path, _)| *path == field.path)
    {
        Some(&(name, _, unit)) => (name.to_owned(), field, unit),
        None => (field.path.replace('.', "_"), field, 1.0),
    };
    extras.map(named).collect()
});

pub(super) const AFFINES: [(&str, Side); 6] = [
    ("coefs", Side::Affine),
    ("post", Side::Post),
    ("yzCoefs", Side::Yz),
    ("zxCoefs", Side::Zx),
    ("yzPost", Side::PostYz),
    ("zxPost", Side::PostZx),
];

pub(super) fn of_xform_field(field: &Field<Xform>) -> &'static str {
    if field.path == "direct_color" { "var_color" } else { field.path }
}

/// Our attribute for the xforms' opacities in their own dialects. With it, the xforms give theirs as flam3 counts them.
pub(super) const OPACITIES: &str = "opacities";

/// Attributes that record where a flame came from or how its editor works, and change no picture.
pub(super) const BOOKKEEPING: &str = "version genebank brood parents singularity id gen generation plugins \
    jitters rotations seconds_per_rotation rotate_xforms_cw blend_seconds \
    rotations_per_blend blend_rotate_xforms_cw linear_blend stagger animate_origin enabled";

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

/// In the editors, each name gives the filter that it says.
pub(super) const EDITOR_FILTER_SHAPES: Names<FilterShape> = &[
    ("gaussian", FilterShape::Gaussian),
    ("hermite", FilterShape::Hermite),
    ("box", FilterShape::Box),
    ("triangle", FilterShape::Triangle),
    ("bell", FilterShape::Bell),
    ("bspline", FilterShape::BSpline),
    ("quadratic", FilterShape::Quadratic),
    ("lanczos3", FilterShape::Lanczos3),
    ("lanczos2", FilterShape::Lanczos2),
    ("mitchell", FilterShape::Mitchell),
    ("blackman", FilterShape::Blackman),
    ("catrom", FilterShape::CatmullRom),
    ("hamming", FilterShape::Hamming),
    ("hanning", FilterShape::Hann),
    ("mitchell_smooth", FilterShape::MitchellSmooth),
    ("sinepow5", FilterShape::SinePower5),
    ("sinepow10", FilterShape::SinePower10),
    ("sinepow15", FilterShape::SinePower15),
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
