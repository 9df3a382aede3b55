//! The shaders themselves: their numbers, their validity, and when they are compiled.

use std::collections::HashMap;
use std::process::Command;

use glium::uniform;

use super::{Devices, GlRenderer, context};
use crate::formula::glsl;
use crate::formula::references::{self, SAMPLES};
use crate::render::tests::{parse, picture};

const MAIN: &str = "
layout(local_size_x = 64) in;
layout(std430) buffer Results { float results[]; };
uniform vec3 place;
uniform vec3 depth;
void main() {
    mat2x3 made = xform(mat2x3(place, depth), gl_GlobalInvocationID.x);
    for (uint at = 0u; at < 6u; at++) results[6u * gl_GlobalInvocationID.x + at] = made[at / 3u][at % 3u];
}";

#[test]
fn every_variation_gives_the_numbers_of_other_programs() {
    let gpu = context::open(Devices::Any).unwrap();
    let (mut shaders, mut failures) = (HashMap::new(), Vec::new());
    for case in references::cases() {
        let source = glsl::function("xform", &case.tape, 0);
        let shader = shaders.entry(source).or_insert_with_key(|source| gpu.shader(&[source, MAIN]).unwrap());
        let numbers = gpu.buffer(&Vec::from_iter(case.tape.scalars(&case.uniforms).chain([0.0]))).unwrap();
        let results = gpu.buffer(&vec![0.0_f32; 6 * SAMPLES]).unwrap();
        let [place, depth]: [[f32; 3]; 2] = bytemuck::cast(case.channels);
        shader.execute(
            uniform! { Numbers: &numbers, Results: &results, place: place, depth: depth },
            SAMPLES as u32 / 64,
            1,
            1,
        );
        failures.extend(case.mismatch(results.read().unwrap().as_chunks().0));
    }
    assert!(failures.is_empty() && shaders.len() > 200, "{failures:#?}");
    assert_valid(gpu.compiled.take().into_iter());
}

/// Of the shaders that rendering these frames compiles.
fn sources_of(project: &str, frames: impl Iterator<Item = u32>) -> Vec<String> {
    let (mut renderer, project) = (GlRenderer::new(Devices::Any).unwrap(), parse(project));
    frames.for_each(|frame| drop(picture(&mut renderer, &project, frame)));
    renderer.gpu.compiled.take()
}

fn assert_valid(sources: impl Iterator<Item = String>) {
    let folder = tempfile::tempdir().unwrap();
    let mut validator = Command::new("glslangValidator");
    for (number, source) in sources.enumerate() {
        let file = folder.path().join(format!("{number}.comp"));
        std::fs::write(&file, source).unwrap();
        validator.arg(file);
    }
    let output = validator.output().expect("glslangValidator is installed, as scripts/test sees to");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
}

const MORPH: &str = "
flamereel: 1
size: [32, 32]
keys:
  - time: 0
    quality: 5
    shutter: {width: 0}
    xforms: {a: {julian: 1}, b: {linear: 0.5}}
  - time: 20
    camera: {pitch: 20, depth_of_field: 0.1}
    tone: {saturation: 1.2}
    xforms: {a: {swirl: 1}, c: {mandelbrot: 1}}
";

#[test]
fn every_kind_of_shader_is_valid_glsl() {
    let sources = sources_of(MORPH, [0, 19].into_iter());
    assert_eq!(sources.len(), 8, "four fixed ones, and a plain and a rich one of the game and of the tone");
    let gpu = context::open(Devices::Any).unwrap();
    super::history::History::new(&gpu).unwrap();
    assert_valid(sources.into_iter().chain(gpu.compiled.take()));
}

#[test]
fn a_fractal_has_one_valid_shader_throughout_its_motion() {
    for fractal in ["name: double-pendulum", "name: henon-map", "name: julia, coloring: buddhabrot"] {
        let project = format!(
            "flamereel: 1\nsize: [8, 8]\nkeys: [{{fractal: {{{fractal}}}, quality: 1}}]
tracks: {{fractal.iterations: [[0, 5], [4, 50]]}}"
        );
        let sources = sources_of(&project, 0..4);
        assert_eq!(sources.len(), 6, "four fixed ones, the fractal's and the tone's");
        assert_valid(sources.into_iter());
    }
}

#[test]
fn a_morph_compiles_nothing_after_its_first_frame() {
    assert_eq!(sources_of(MORPH, 1..20).len(), sources_of(MORPH, 1..2).len());
}
