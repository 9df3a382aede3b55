//! JWildfire's camera, tone, symmetry and layers.

use std::f64::consts::LN_10;

use super::coloring::read_gradient_map;
use super::curve::{self, Curves, take_curves};
use super::looks::{read_background, read_mixer};
use crate::formats::problem::Problem;
use crate::formats::xml::editors::{FLAM3_GAIN, LEAST_QUALITY};
use crate::formats::xml::element::Element;
use crate::formats::xml::names;
use crate::formats::xml::reader::{Flame, Reader};
use crate::formula::Dialect;
use crate::scene::{
    Canvas, Field, Filter, FilterShape, Genome, Layer, Limits, PaletteMode, Param, Size, Term,
};
use crate::timeline::Project;

/// What these attributes start with is for JWildfire's own windows and extra outputs, or for what is reported.
const UNUSED: &str = "filter_ post_noise post_optix ai_post zbuffer resolution_profile quality_profile temporal_samples \
    bg_transparency sld_ post_bokeh post_blur post_symmetry cam_dof_ motion_blur stereo3d mixer_ background_ \
    gradient_map_ shading layer_name de_ estimator_";

/// JWildfire leaves 43 steps unplotted, and its points then never start afresh. Ours do, so they wait longer.
const FUSE: f64 = 200.0;

/// Reads all that a `<flame>` or `<jwf-flame>` says itself. Gives what its symmetry does to every layer.
pub(in crate::formats::xml) fn read_settings(
    element: &mut Element,
    flame: &mut Flame,
    reader: &mut Reader,
) -> Result<Option<Term>, Problem> {
    let mut curves = take_curves(element, Dialect::JWildfire)?;
    report_features(element, reader);
    flame.canvas = read_canvas(element, reader)?;
    let (symmetry, [drawn, divisor]) = read_symmetry(element, reader)?;
    let genome = &mut flame.key.genome;
    read_camera(element, &mut curves, genome, reader)?;
    let mut number =
        |name, usual: f64, limits| element.number(name, limits).map(|given| given.unwrap_or(usual));

    // JWildfire's density is 2 × brightness × contrast × log10(1 + share / contrast) for each of a pixel's
    // `cells` rows of cells, and it draws every sample once for each copy of the symmetry.
    let cells = f64::from(flame.canvas.supersample);
    let contrast = number("contrast", 1.0, Limits(1e-6, 1e6))?;
    let gain = 2.0 * drawn / (divisor * LN_10 * FLAM3_GAIN);
    let color = 200.0 / number("white_level", 220.0, Limits(1.0, 1e6))? * 255.0 / 256.0;
    genome.tone.cover = 1.0 - (3.0 * (number("fg_opacity", 1.0, Limits::ANY)? - 1.0)).atan() / 1.25;
    genome.quality = number("quality", 0.0, Limits(0.0, Genome::QUALITY.1))?.max(LEAST_QUALITY);
    let blur = number("motion_blur_length", 0.0, Limits::NOT_NEGATIVE)?
        * number("motion_blur_timestep", 0.05, Limits::ANY)?;
    genome.tone.cover = genome.tone.cover.max(0.0);
    genome.shutter.width = blur.abs().min(1000.0);
    genome.tone.highlight_power = -1.0;
    genome.estimator.radius = 0.0;
    let frames = [number("frame", 1.0, Limits(-1e7, 1e7))?, number("frame_count", 1.0, Limits(0.0, 1e7))?];
    flame.clip = Some((
        frames.map(|frame| frame.max(1.0) as u32),
        Project::FPS.clamp(number("fps", 25.0, Limits::ANY)?.max(1.0)),
    ));
    element.put_if_missing("contrast", contrast);
    let tone = [
        ("brightness", "brightness", "tone.brightness", 4.0, gain),
        ("contrast", "contrast", "tone.contrast", 1.0, cells / drawn),
        ("gamma", "gamma", "tone.gamma", 4.0, 1.0),
        ("gamma_threshold", "gammaThreshold", "tone.gamma_threshold", 0.01, 1.0),
        ("vibrancy", "vibrancy", "tone.vibrancy", 1.0, 1.0),
        ("saturation", "saturation", "tone.saturation", 1.0, 1.0),
        ("low_density_brightness", "lowDensityBrightness", "tone.glow", 0.24, cells / contrast),
        ("antialias_amount", "", "antialias.amount", 0.25, 1.0),
        ("antialias_radius", "", "antialias.radius", 0.5, 1.0),
        ("balancing_red", "balanceRed", "tone.red", 1.0, color),
        ("balancing_green", "balanceGreen", "tone.green", 1.0, color),
        ("balancing_blue", "balanceBlue", "tone.blue", 1.0, color),
    ];
    read_numbers(&tone, element, &mut curves, genome, reader)?;
    genome.restart.fuse = FUSE;
    genome.tone.vibrancy = Limits::UNIT.clamp(genome.tone.vibrancy);
    read_background(element, genome, reader)?;
    genome.mixer = read_mixer(element, &curves, reader);
    reader.colorings.gradient_map = read_gradient_map(element, reader)?;
    genome.palette.mode = palette_mode(element)?;
    element.attributes.retain(|(name, _)| UNUSED.split(' ').all(|start| !name.starts_with(start)));
    curve::finish(curves, element, reader);
    Ok(symmetry)
}

/// An attribute, its motion curve, the path of our parameter, the attribute's default, and the factor between them.
type Number = (&'static str, &'static str, &'static str, f64, f64);

fn read_numbers(
    table: &[Number],
    element: &mut Element,
    curves: &mut Curves,
    genome: &mut Genome,
    reader: &mut Reader,
) -> Result<(), Problem> {
    for &(attribute, name, path, usual, factor) in table {
        let param = Param::of_genome(path);
        // The attributes of these angles are in radians, and their curves in degrees.
        let unit = if ["cam_pitch", "cam_yaw", "cam_roll"].contains(&attribute) {
            1.0_f64.to_degrees()
        } else {
            1.0
        };
        param.set(genome, element.number(attribute, Limits::ANY)?.unwrap_or(usual) * unit * factor);
        if let Some(curve) = curves.remove(&format!("{name}Curve")) {
            curve.drive(param.clone(), [factor, 0.0], reader);
        }
    }
    Ok(())
}

fn read_camera(
    element: &mut Element,
    curves: &mut Curves,
    genome: &mut Genome,
    reader: &mut Reader,
) -> Result<(), Problem> {
    let [x, y] = element.numbers("center", Limits::ANY)?.unwrap_or_default();
    let fog = element.numbers("cam_zdimcolor", Limits::UNIT)?.unwrap_or_default();
    let older_name = element.number("cam_perspective", Limits::ANY)?.unwrap_or(0.0);
    let zoom = element.number("cam_zoom", Limits(1e-9, 1e9))?.unwrap_or(1.0);
    let spread = element.number("cam_dof_scale", Limits::ANY)?.unwrap_or(1.0);
    let spot = f64::from(element.number("new_dof", Limits::ANY)? == Some(1.0));
    let [(focus, focus_curve), unused] = match spot {
        0.0 => [("cam_zpos", "camZ"), ("cam_zfocus", "focusZ")],
        _ => [("cam_zfocus", "focusZ"), ("cam_zpos", "camZ")],
    };
    element.take(unused.0);
    curves.remove(&format!("{}Curve", unused.1));
    let tracks = reader.tracks.len();
    let lens = [
        ("cam_pitch", "camPitch", "camera.pitch", 0.0, 1.0),
        ("cam_yaw", "camYaw", "camera.yaw", 0.0, 1.0),
        ("cam_roll", "camBank", "camera.bank", 0.0, 1.0),
        ("cam_persp", "camPerspective", "camera.perspective", older_name, 1.0),
        ("cam_pos_x", "camPosX", "camera.shift_x", 0.0, 1.0),
        ("cam_pos_y", "camPosY", "camera.shift_y", 0.0, 1.0),
        ("cam_pos_z", "camPosZ", "camera.shift_z", 0.0, 1.0),
        ("cam_dof", "camDOF", "camera.depth_of_field", 0.0, spread),
        ("cam_zdimish", "dimishZ", "camera.depth_fade", 0.0, 1.0),
    ];
    read_numbers(&lens, element, curves, genome, reader)?;
    // In space JWildfire turns the picture about the origin, and otherwise about its middle.
    let is_flat = genome.camera.lens.is_flat() && reader.tracks.len() == tracks;
    let rest = [
        ("rotate", "camRoll", if is_flat { "camera.rotate" } else { "camera.roll" }, 0.0, 1.0),
        ("", "centreX", "camera.x", x, 1.0),
        ("", "centreY", "camera.y", y, 1.0),
        // Our zoom costs samples and JWildfire's does not, so it goes into the scale.
        ("scale", "pixelsPerUnit", "camera.scale", 50.0, zoom),
        ("", "camZoom", "camera.zoom", zoom, 1.0 / zoom),
        (focus, focus_curve, "camera.focus", 0.0, 1.0),
        ("cam_xfocus", "focusX", "camera.focus_x", 0.0, 1.0),
        ("cam_yfocus", "focusY", "camera.focus_y", 0.0, 1.0),
        ("cam_dof_area", "camDOFArea", "camera.focus_radius", 0.5, spot),
        ("cam_dof_exponent", "camDOFExponent", "camera.focus_curve", 2.0, spot),
        ("cam_zdimdist", "dimZDistance", "camera.fade_start", 0.0, 1.0),
    ];
    read_numbers(&rest, element, curves, genome, reader)?;
    let lens = &mut genome.camera.lens;
    [lens.fade_red, lens.fade_green, lens.fade_blue] = fog;
    lens.focus_near = f64::from(is_flat);
    let is_bubble = element.peek("cam_dof_shape").is_none_or(|shape| shape == "BUBBLE")
        && element.number("cam_dof_fade", Limits::ANY)?.is_none_or(|fade| fade >= 1.0);
    if lens.depth_of_field != 0.0 && !is_bubble {
        let consequence = "this shape of depth of field is not supported; using a bubble that fades";
        reader.unsupported.push(element.unsupported("cam_dof_shape", consequence));
    }
    Ok(())
}

fn read_canvas(element: &mut Element, reader: &mut Reader) -> Result<Canvas, Problem> {
    let [width, height] = element.numbers("size", Limits::ANY)?.unwrap_or([800.0, 600.0]);
    let size = Size::new(width, height).map_err(|complaint| element.invalid("size", complaint))?;
    let supersample = element.whole("oversample", Canvas::SUPERSAMPLE)?.unwrap_or(1) as u32;
    let mut radius = element.number("filter", Filter::RADIUS)?.unwrap_or(0.75);
    let shape = match element.peek("filter_kernel") {
        None => FilterShape::MitchellSmooth,
        // The adaptive filter chooses a kernel for each pixel. This is the one that it takes for most.
        Some("MITCHELL_SINEPOW") => {
            radius = Filter::RADIUS.clamp(radius + 0.25);
            FilterShape::SinePower10
        }
        Some(_) => element.choice("filter_kernel", names::EDITOR_FILTER_SHAPES, &mut reader.unsupported),
    };
    Ok(Canvas {
        size,
        supersample,
        filter: Filter { shape, radius, dialect: Dialect::JWildfire },
        ..Canvas::default()
    })
}

/// With how often it draws each sample, and what it divides the brightness by.
fn read_symmetry(element: &mut Element, reader: &mut Reader) -> Result<(Option<Term>, [f64; 2]), Problem> {
    let kinds =
        &[("NONE", None), ("POINT", Some(None)), ("X_AXIS", Some(Some(0.0))), ("Y_AXIS", Some(Some(1.0)))];
    let kind = element.choice("post_symmetry_type", kinds, &mut reader.unsupported);
    let mut number = |name: &str, usual| {
        element.number(&format!("post_symmetry_{name}"), Limits::ANY).map(|given| given.unwrap_or(usual))
    };
    let (x, y, order) =
        (number("centre_x", 0.0)?, number("centre_y", 0.0)?, number("order", 3.0)?.round().clamp(1.0, 64.0));
    Ok(match kind {
        Some(None) if order > 1.0 => (
            Some(Term::built_in("copies", 1.0, &[("order", order), ("x", x), ("y", y)])),
            [order + 1.0, order],
        ),
        Some(Some(vertical)) => {
            let (distance, angle) = (number("distance", 1.25)?, number("rotation", 6.0)?);
            let params =
                [("vertical", vertical), ("distance", distance), ("angle", angle), ("x", x), ("y", y)];
            (Some(Term::built_in("mirror_copy", 1.0, &params)), [2.0; 2])
        }
        _ => (None, [1.0; 2]),
    })
}

fn palette_mode(element: &mut Element) -> Result<PaletteMode, Problem> {
    let smooth = element.number("smooth_gradient", Limits::ANY)? == Some(1.0);
    Ok(if smooth { PaletteMode::Linear } else { PaletteMode::Step })
}

/// Those that one attribute switches on.
fn report_features(element: &mut Element, reader: &mut Reader) {
    let features = [
        ("sld_render_enabled", "solid rendering"),
        ("post_blur_radius", "post blur"),
        ("stereo3d_mode", "stereo"),
        ("shading_shading", "shading"),
    ];
    for (name, what) in features {
        if element
            .take(name)
            .is_some_and(|value| !["", "0", "0.0", "OFF", "NONE", "FLAT"].contains(&value.trim()))
        {
            reader
                .unsupported
                .push(element.unsupported(name, format!("{what} is not supported, and is left out")));
        }
    }
}

/// Reads the attributes of a `<layer>`. Gives whether it is visible.
pub(in crate::formats::xml) fn read_layer(
    element: &mut Element,
    index: usize,
    genome: &mut Genome,
    reader: &mut Reader,
) -> Result<bool, Problem> {
    let mut curves = take_curves(element, Dialect::JWildfire)?;
    if element.number("visible", Limits::ANY)? == Some(0.0) {
        return Ok(false);
    }
    let brightness = Field::find(Layer::FIELDS, "brightness").map(|field| Param::Layer(index, field));
    if let Some(param) = brightness {
        param.set(genome, element.number("weight", Limits::NOT_NEGATIVE)?.unwrap_or(1.0));
        if let Some(curve) = curves.remove("weightCurve") {
            curve.drive(param.clone(), [1.0, 0.0], reader);
        }
    }
    let density = element.number("density", Limits::NOT_NEGATIVE)?.unwrap_or(1.0).min(1.0);
    genome.edit_layer(index, |layer| layer.opacity = density * density);
    genome.palette.mode = palette_mode(element)?;
    reader.colorings.gradient_map = read_gradient_map(element, reader)?;
    element.attributes.retain(|(name, _)| name != "name" && !name.starts_with("gradient_map_"));
    element.finish("layer setting", &mut reader.unsupported);
    curve::finish(curves, element, reader);
    Ok(true)
}
