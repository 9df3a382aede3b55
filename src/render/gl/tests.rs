//! The shaders themselves: their numbers, their validity, and when they are compiled.

use std::collections::{HashMap, HashSet};
use std::process::Command;

use glium::uniform;

use super::denoise::{Denoiser, Noisy};
use super::gpu::Gpu;
use super::{Devices, Faults, GlRenderer, GraphicsCard};
use crate::formula::{Tape, glsl};
use crate::render::denoise::Reference;
use crate::render::tests::references::{self, CHANNELS, Case, SAMPLES, STEPS};
use crate::render::tests::{parse, picture};
use crate::render::{FramePlan, RenderError, Renderer, Settings, UNWATCHED, cpu};
use crate::scene::Size;

fn open() -> Gpu {
    GraphicsCard::candidates(Devices::Any).unwrap()[0].open().unwrap()
}

fn renderer() -> GlRenderer {
    GlRenderer::with_faults(Faults::default()).unwrap()
}

/// Each invocation is a walker, and takes the same point through a tape a few times.
fn sampler(tape: &Tape) -> String {
    let count = tape.input_count();
    let (kind, part) = (glsl::kind(count), |at| glsl::part(count, at));
    let inputs = (0..count).map(|at| {
        if at < CHANNELS { format!("point{}", glsl::part(CHANNELS, at)) } else { format!("made{}", part(at)) }
    });
    let stores = (0..CHANNELS).map(|at| format!("results[{CHANNELS}u * number + {at}u] = made{};", part(at)));
    format!(
        "{}{}
        layout(local_size_x = 64) in;
        layout(std430) buffer Results {{ float results[]; }};
        uniform vec3 place;
        uniform vec3 depth;
        uniform uint steps;
        void main() {{
            mat2x3 point = mat2x3(place, depth);
            {kind} made = {kind}({});
            for (uint step_ = 0u; step_ < steps; step_++) {{
                uint number = steps * gl_GlobalInvocationID.x + step_;
                made = xform({kind}({}), number);
                {}
            }}
        }}",
        glsl::TABLE_SUPPORT,
        glsl::function("xform", tape, 0),
        vec!["0.0"; count].join(", "),
        Vec::from_iter(inputs).join(", "),
        String::from_iter(stores),
    )
}

/// Each mode is a shader of its own, and Mesa takes a tenth of a second for one. So this has each variation's first case.
#[test]
fn every_variation_gives_the_numbers_of_other_programs() {
    let (mut cases, mut seen) = (references::cases(), HashSet::new());
    cases.retain(|case| case.variations.iter().any(|variation| seen.insert(variation.base.clone())));
    assert!(cases.len() > 800);
    assert_numbers(cases);
}

#[test]
#[ignore = "compiles thousands of shaders; run it after a change to variations or to how GLSL is printed"]
fn every_mode_of_every_variation_does() {
    assert_numbers(references::cases());
}

fn assert_numbers(cases: Vec<Case>) {
    let gpu = open();
    let (mut shaders, mut failures) = (HashMap::new(), Vec::new());
    for case in cases {
        // Cases that share a shader stand close together, and each shader holds a megabyte.
        if shaders.len() > 50 {
            shaders.clear();
            assert_valid(gpu.trace.take().compiled.into_iter());
        }
        let shader =
            shaders.entry(sampler(&case.tape)).or_insert_with_key(|source| gpu.shader(&[source]).unwrap());
        let numbers = gpu.buffer(&Vec::from_iter(case.tape.scalars(&case.uniforms).chain([0.0]))).unwrap();
        let tables = gpu.buffer(&glsl::table_words(&case.tape.tables(&case.uniforms))).unwrap();
        let results = gpu.buffer(&vec![0.0_f32; CHANNELS * SAMPLES]).unwrap();
        let [place, depth]: [[f32; 3]; 2] = bytemuck::cast(case.channels);
        let steps = if case.tape.input_count() > CHANNELS { STEPS } else { 1 };
        let uniforms = uniform! { Numbers: &numbers, Tables: &tables, Results: &results, place: place, depth: depth, steps: steps as u32 };
        shader.execute(uniforms, (SAMPLES / steps / 64) as u32, 1, 1);
        failures.extend(case.mismatch(results.read().unwrap().as_chunks().0));
    }
    assert!(failures.is_empty(), "{failures:#?}");
    assert_valid(gpu.trace.take().compiled.into_iter());
}

#[test]
fn the_denoiser_gives_the_numbers_that_pytorch_does() {
    let (gpu, reference) = (open(), Reference::read());
    reference.assert_is(&denoised(&gpu, reference.size, &reference.light, &reference.counts));
    assert_valid(gpu.trace.take().compiled.into_iter());
}

fn denoised(gpu: &Gpu, size: Size, light: &[[f32; 4]], counts: &[f32]) -> Vec<[f32; 4]> {
    let [own, hits, denoised] =
        &[(); 3].map(|()| gpu.texture(size.width as usize, size.height as usize).unwrap());
    gpu.write(own, light);
    gpu.write(hits, &Vec::from_iter(counts.iter().map(|&count| [count; 4])));
    let noisy = Noisy { light: own, hits, noise: Reference::read().noise };
    Denoiser::new(gpu).unwrap().denoise(gpu, &noisy, denoised).unwrap();
    gpu.read(denoised).unwrap()
}

#[test]
fn a_picture_of_several_windows_is_denoised_as_on_the_cpu() {
    let Reference { light, counts, noise, .. } = Reference::read();
    let gpu = open();
    for size in [Size { width: 1500, height: 9 }, Size { width: 7, height: 800 }] {
        let light = Vec::from_iter(light.iter().copied().cycle().take(size.pixels()));
        let counts = Vec::from_iter(counts.iter().copied().cycle().take(size.pixels()));
        let found = denoised(&gpu, size, &light, &counts);
        let expected = cpu::Noisy::of(size, &light, &counts, noise).denoised(fearless_simd::Level::new());
        let mut pairs = found.as_flattened().iter().zip(expected.as_flattened());
        assert!(
            pairs.all(|(found, expected)| (found - expected).abs() < 1e-3 * expected.abs() + 1e-5),
            "{size}"
        );
    }
}

/// Of the shaders that rendering these frames compiles.
fn sources_of(project: &str, frames: impl Iterator<Item = u32>) -> Vec<String> {
    let (mut renderer, project) = (renderer(), parse(project));
    frames.for_each(|frame| drop(picture(&mut renderer, &project, frame)));
    renderer.gpu.trace.take().compiled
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
    let gpu = open();
    super::history::History::new(&gpu).unwrap();
    assert_valid(sources.into_iter().chain(gpu.trace.take().compiled));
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

#[test]
fn in_the_background_the_drawing_thread_compiles_nothing_and_gets_the_same_picture() {
    let composition = parse(MORPH).composition();
    let plan = FramePlan::new(&composition, 10, Settings::default()).unwrap();
    let expected = renderer().render(&plan, UNWATCHED).unwrap();

    let mut renderer = renderer();
    renderer.gpu.trace.take();
    renderer.compile_in_background();
    let mut refusals = 0;
    let found = loop {
        match renderer.render(&plan, UNWATCHED) {
            Err(RenderError::NotOnCard) => refusals += 1,
            outcome => break outcome.unwrap(),
        }
        std::thread::sleep(std::time::Duration::from_millis(2));
    };
    assert!(refusals >= 2, "the game and the tone each need a shader");
    assert_eq!(renderer.gpu.trace.take().compiled.len(), 0);
    assert!(found.pixels == expected.pixels);
}

#[test]
fn a_card_takes_many_looping_steps_at_once_for_the_same_picture() {
    let flame = "{quality: 40, xforms: {a: {linear: 0.5}, b: {halving: 1, color: 1}}, camera: {scale: 10}}";
    let halving = "variation halving { for turn in 0..8 with q = p while q.x < 9 { q / 2 + (0.3, 0.1) } }";
    let project = parse(&format!("flamereel: 1\nsize: [32, 32]\nvariations: '{halving}'\nkeys: [{flame}]"));
    let composition = project.composition();
    let plan = FramePlan::new(&composition, 0, Settings::default()).unwrap();
    let [(software, one_by_one), (card, paced)] = [true, false].map(|is_software| {
        let mut renderer = renderer();
        renderer.gpu.is_software = is_software;
        (renderer.render(&plan, UNWATCHED).unwrap(), renderer.gpu.trace.take().dispatches)
    });
    assert!(software.pixels == card.pixels);
    assert!(one_by_one.iter().all(|&steps| steps == 1));
    assert!(paced.len() < one_by_one.len());
    assert_eq!(paced.iter().sum::<u64>(), one_by_one.len() as u64);
}

#[test]
fn a_long_frame_waits_for_the_card_no_more_than_a_short_one_and_is_read_after_a_barrier() {
    let [short, long] = [1, 40_000_000].map(|quality| {
        let key = format!("{{quality: {quality}, xforms: {{a: {{linear: 0.5}}}}}}");
        let mut renderer = renderer();
        picture(&mut renderer, &parse(&format!("flamereel: 1\nsize: [1, 1]\nkeys: [{key}]")), 0);
        renderer.gpu.trace.take()
    });
    assert!(long.dispatches.len() > 9);
    assert_eq!((long.waits, long.barriers), (short.waits, 1));
}
