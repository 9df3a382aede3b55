//! The studio's real window, worked with real input.
#![cfg(target_os = "linux")]

mod audio;
mod caching;
mod desktop;
mod drag_and_drop;
mod driver;
mod editing;
mod files;
mod formulas;
mod fractals;
mod keyboard;
mod live;
mod menus;
mod output;
mod pieces;
mod sound_server;
mod viewport;

use driver::Studio;
use serde_json::Value;

/// A loop of two keys. The canvas's 160 pixels show four units.
const LOOP: &str = "flamereel: 1
size: [160, 90]
loop: true
frames: 24
keys:
  - quality: 20
    camera: {scale: 40}
    palette: ['#ff8020', '#2080ff']
    xforms:
      a: {spherical: 0.7, affine: {scale: 0.8, x: -1.2, y: -0.5}}
      b: {julia: 1, color: 1, affine: {scale: 0.6, x: 0.5}}
  - {time: 12, xforms: {b: {affine: {rotate: 70}}}}
";

fn opened() -> Studio {
    let mut studio = Studio::with(&[("loop.yaml", LOOP)]);
    studio.start(&["loop.yaml"]);
    studio
}

/// Saves the project, and gives the numbers of an attribute at a frame, from each element that has it.
fn saved(studio: &Studio, frame: u32, attribute: &str) -> Vec<f64> {
    if studio.state().unsaved {
        studio.press("ctrl+s");
    }
    assert!(!studio.state().unsaved);
    studio.flamereel(&format!("convert loop.yaml --frame {frame} -o frame.flame"));
    let xml = studio.read("frame.flame");
    let values = xml
        .split(&format!(" {attribute}=\""))
        .skip(1)
        .map(|rest| rest.split('"').next().unwrap())
        .collect::<Vec<_>>();
    values.iter().flat_map(|text| text.split(' ')).map(|number| number.parse().unwrap()).collect()
}

fn assert_near(found: &[f64], expected: &[f64]) {
    let near = found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 0.01);
    assert!(near, "found {found:?}, not {expected:?}");
}

/// The pixels of the screen for each unit of [`LOOP`]'s plane.
fn unit(studio: &Studio) -> f64 {
    let [left, _, right, _] = studio.place("Frame");
    (right - left) / 4.0
}

fn settings(studio: &Studio) -> Value {
    serde_json::from_str(&studio.read("home/settings.json")).unwrap()
}
