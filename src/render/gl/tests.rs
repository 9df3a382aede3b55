//! Runs tapes in shaders, outside the chaos game.

use std::collections::{HashMap, HashSet};

use glium::uniform;

use super::{Devices, context};
use crate::formula::glsl;
use crate::formula::references::{self, SAMPLES};

const MAIN: &str = "
layout(local_size_x = 64) in;
layout(std430) buffer Results { float results[]; };
uniform vec3 place;
uniform vec3 depth;
void main() {
    mat2x3 made = xform(mat2x3(place, depth), gl_GlobalInvocationID.x);
    for (uint at = 0u; at < 6u; at++) results[6u * gl_GlobalInvocationID.x + at] = made[at / 3u][at % 3u];
}";

/// Compiling takes most of the time, so of the lines that use the same variations, those of one shader are run.
#[test]
fn every_variation_gives_the_numbers_of_other_programs() {
    let gpu = context::open(Devices::Any).unwrap();
    let (mut shaders, mut met, mut failures) = (HashMap::new(), HashSet::new(), Vec::new());
    for case in references::cases() {
        let source = glsl::function("xform", &case.tape, 0);
        let names: Vec<String> = case.variations.iter().map(|variation| variation.base.clone()).collect();
        if !met.insert(names) && !shaders.contains_key(&source) {
            continue;
        }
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
}
