//! Layers, transitions and effects, against what arithmetic says.

use super::{backends, both, parse, picture};
use crate::formula::EffectKind;
use crate::render::{FramePlan, Renderer, Settings, UNWATCHED};
use crate::scene::Size;
use crate::timeline::Project;

/// A white disc of radius 1, where the frame is 16 wide.
const DISC: &str =
    "keys: [{camera: {scale: 4}, quality: 200, palette: ['#ffffff', '#ffffff'], estimator: {radius: 0},
    tone: {brightness: 50}, shutter: {width: 0}, xforms: {a: {blur: 1}}}]";

fn project(fields: &str) -> Project {
    parse(&format!("{{flamereel: 2, size: [64, 64], {fields}}}"))
}

/// In linear light.
fn light(renderer: &mut dyn Renderer, project: &Project, side: u32) -> Vec<[f32; 4]> {
    let settings =
        Settings { linear: true, size: Some(Size { width: side, height: side }), ..Settings::default() };
    renderer.render(&FramePlan::new(&project.composition(), 0, settings).unwrap(), UNWATCHED).unwrap().pixels
}

/// Each case is a project's fields, a frame, a pixel and its colour.
fn assert_colors(cases: &[(String, u32, [usize; 2], [u8; 3])]) {
    for mut renderer in backends() {
        for (fields, frame, [x, y], expected) in cases {
            let seen = picture(&mut *renderer, &project(fields), *frame).at(*x, *y);
            assert_eq!(seen[..3], expected[..], "{fields} at {frame} on {}", renderer.describe());
        }
    }
}

#[test]
fn transitions_mix_linear_light() {
    let case = |enter: &str, frame, color| {
        let clips = format!(
            "clips: {{a: {{color: '#ff0000', length: 10}}, b: {{color: '#0000ff', length: 20, enter: {enter}}}}}"
        );
        (clips, frame, [5, 5], color)
    };
    assert_colors(&[
        case("cut", 9, [255, 0, 0]),
        case("cut", 10, [0, 0, 255]),
        case("{dissolve: 8}", 10, [255, 0, 0]),
        case("{dissolve: 8}", 12, [225, 0, 137]),
        case("{dissolve: 8}", 14, [188, 0, 188]),
        case("{dissolve: 8}", 18, [0, 0, 255]),
        case("{dip: 8}", 12, [188, 0, 0]),
        case("{dip: 8, color: '#00ff00'}", 14, [0, 255, 0]),
        // Red is half as light as white.
        case("{wipe: 10, softness: 0}", 14, [255, 0, 0]),
        case("{wipe: 10, softness: 0}", 16, [0, 0, 255]),
    ]);
}

/// A level of 128 is 0.2159 of white's light, and one of 188 is 0.5029.
#[test]
fn layers_blend_in_linear_light() {
    let case = |top: &str, grey| {
        (format!("clips: {{a: {{color: '#808080'}}, b: {{row: 2, {top}}}}}"), 0, [5, 5], [grey; 3])
    };
    assert_colors(&[
        case("color: '#808080', blend: add", 176),
        case("color: '#808080', blend: screen", 167),
        case("color: '#808080', blend: multiply", 61),
        case("color: '#404040', blend: lighten", 128),
        case("color: '#bcbcbc', blend: lighten", 188),
        case("color: '#ffffff', opacity: 0.5", 205),
        case("color: '#000000', mask: true", 0),
        case("color: '#000000', mask: alpha", 128),
        case("color: '#ffffff', effects: {exposure: -1}", 188),
        case("color: '#ffffff', effects: {fade: 1}", 0),
        case("color: '#ffffff', effects: {half: {formula: color * $k, k: 0.5}}", 188),
    ]);
}

#[test]
fn a_layer_is_placed_and_a_flame_above_has_no_background() {
    let over_red = |top: &str| format!("clips: {{a: {{color: '#ff0000'}}, b: {{row: 2, {top}}}}}");
    let square = over_red("color: '#0000ff', scale: 0.25, position: [0.25, -0.25]");
    let disc = DISC.replace("quality", "background: '#00ff00', quality");
    assert_colors(&[
        (square.clone(), 0, [40, 8], [0, 0, 255]),
        (square.clone(), 0, [55, 23], [0, 0, 255]),
        (square.clone(), 0, [39, 8], [255, 0, 0]),
        (square.clone(), 0, [55, 24], [255, 0, 0]),
        (square.replace("scale", "rotate: 45, scale"), 0, [41, 9], [255, 0, 0]),
        (over_red(&format!("position: [0.25, 0], {disc}")), 0, [48, 32], [255, 255, 255]),
        (over_red(&format!("position: [0.25, 0], {disc}")), 0, [32, 32], [255, 0, 0]),
        (over_red(&format!("background: true, {disc}")), 0, [5, 5], [0, 255, 0]),
        (over_red(&format!("mask: true, {DISC}")), 0, [32, 32], [255, 0, 0]),
        (over_red(&format!("mask: true, {DISC}")), 0, [5, 5], [0, 0, 0]),
    ]);
}

#[test]
fn bloom_of_a_point_is_round_and_moves_light_without_making_any() {
    const SIDE: usize = 255;
    let point = format!("clips: {{a: {{color: '#ffffff', scale: {}}}}}", 1.0 / SIDE as f64);
    for mut renderer in backends() {
        let [plain, bloomed] = ["", ", effects: {bloom: {amount: 0.5, radius: 0.02}}"]
            .map(|effects| light(&mut *renderer, &project(&format!("{point}{effects}")), SIDE as u32));
        let total = |pixels: &[[f32; 4]]| pixels.iter().map(|pixel| f64::from(pixel[0])).sum::<f64>();
        assert!(
            (total(&plain) - 1.0).abs() < 0.02 && (total(&bloomed) / total(&plain) - 1.0).abs() < 0.005,
            "{}",
            total(&bloomed)
        );
        let at = |x: isize, y: isize| bloomed[((127 + y) * SIDE as isize + 127 + x) as usize][0];
        assert!((0.5..0.52).contains(&at(0, 0)));
        for step in [1, 2, 4] {
            let ring = [(5, 0), (-5, 0), (0, 5), (0, -5), (3, 4), (-4, 3), (4, -3)]
                .map(|(x, y)| at(step * x, step * y));
            assert!(ring.iter().all(|own| (own / ring[0] - 1.0).abs() < 0.05), "{ring:?}");
        }
    }
}

#[test]
fn only_a_clip_that_asks_keeps_light_above_white() {
    for mut renderer in backends() {
        let [clipped, kept] = [false, true].map(|hdr| {
            light(&mut *renderer, &project(&format!("clips: {{a: {{hdr: {hdr}, {DISC}}}}}")), 64)
                [32 * 64 + 32][0]
        });
        // A flame's white is 255/256 in sRGB, as in flam3.
        assert!((clipped - 0.9911).abs() < 1e-3 && kept > 1.5, "{clipped} {kept}");
    }
}

#[test]
fn every_effect_changes_the_picture_alike_on_both_back_ends_and_at_any_size() {
    let scene = "clips: {a: {color: '#203040'}, b: {row: 2, color: '#e09030', scale: 0.5, position: [0.125, -0.125]}}";
    let effects = [
        "bloom: {amount: 0.8, radius: 0.05, threshold: 0.2}",
        "exposure: 1",
        "grade: {temperature: 0.5, contrast: 1.3, saturation: 0.5, hue: 40, lift: 0.1}",
        "vignette: 1",
        "blur: 0.05",
        "sharpen: {amount: 2, radius: 0.03}",
        "chromatic_aberration: 0.05",
        "kaleidoscope: {segments: 4, rotate: 20}",
        "film_grain: {amount: 0.6, size: 0.1}",
        "fade: 0.5",
    ];
    assert_eq!(effects.len() + ["lut"].len(), EffectKind::built_in().len());
    let [mut cpu, mut gl] = both();
    let apart = |one: &[[f32; 4]], other: &[[f32; 4]]| {
        one.as_flattened().iter().zip(other.as_flattened()).map(|(a, b)| (a - b).abs()).sum::<f32>()
            / one.len() as f32
    };
    let plain = light(&mut *cpu, &project(scene), 64);
    for effect in effects {
        let project = project(&format!("{scene}, effects: {{{effect}}}"));
        let (small, large) = (light(&mut *cpu, &project, 64), light(&mut *cpu, &project, 256));
        let shrunk = |at: usize| {
            let block = (0..16).map(|part| large[(at / 64 * 4 + part / 4) * 256 + at % 64 * 4 + part % 4]);
            block.fold([0.0; 4], |sum, pixel| {
                std::array::from_fn(|channel| sum[channel] + pixel[channel] / 16.0)
            })
        };
        let change = apart(&small, &plain);
        let by_size = apart(&small, &Vec::from_iter((0..64 * 64).map(shrunk)));
        let by_backend = apart(&small, &light(&mut *gl, &project, 64));
        assert!(
            change > 0.01 && by_size < 0.15 * change && by_backend < 1e-3,
            "{effect}: {change} {by_size} {by_backend}"
        );
    }
}
