//! What the fuzz targets check. The readers are private to flamereel, so their modules are compiled in here.

#![allow(dead_code, unused_imports)]

#[path = "../../src/formats/mod.rs"]
mod formats;
#[path = "../../src/formula/mod.rs"]
mod formula;
#[path = "../../src/scene/mod.rs"]
mod scene;
#[path = "../../src/sound/mod.rs"]
mod sound;
#[path = "../../src/timeline/mod.rs"]
mod timeline;

use std::path::Path;
use std::sync::Arc;

use formats::{Document, PaletteFile};
use formula::{Catalog, Dialect, Flow, Graph, Layout, Machine, Program, Setting, Tape, Use};
use timeline::Animation;

/// Whatever opens can be played, and opens again after it is saved.
fn document(text: &str) {
    let Ok(document) = Document::parse(Path::new("in"), text, &Default::default()) else { return };
    let Ok((project, _)) = document.project(None) else { return };
    let animation = Animation::new(project.timeline.clone());
    for time in [0.0, 0.4, 7.0, f64::from(project.timeline.length) / 2.0] {
        let genome = animation.at(time);
        genome.scene.is_flame().then(|| genome.layer_shares());
    }
    Document::parse(Path::new("saved"), &formats::project::write(project), &Default::default()).unwrap();
}

pub fn flame(bytes: &[u8]) {
    document(&format!("<any>{}", String::from_utf8_lossy(bytes).replace("flamereel:", "")));
}

pub fn project(bytes: &[u8]) {
    document(&format!("flamereel: 1\n{}", String::from_utf8_lossy(bytes)));
}

pub fn palette(bytes: &[u8]) {
    for (_, gradient) in PaletteFile::from_bytes("in", bytes).map(|file| file.palettes).unwrap_or_default() {
        let channels = gradient.entries().iter().flat_map(|&color| <[f64; 3]>::from(color));
        assert!(channels.into_iter().all(|channel| (-1e-9..=1.0 + 1e-9).contains(&channel)));
    }
}

/// Whatever a catalogue takes compiles and runs, with its parameters as constants and at another stage too.
pub fn formula(bytes: &[u8]) {
    let mut catalog = Catalog::default();
    let Ok(()) = catalog.add(&String::from_utf8_lossy(bytes)) else { return };
    let moved = catalog.own().iter().filter_map(|own| catalog.find(&format!("post_{}", own.name)));
    for variation in catalog.own().iter().cloned().chain(moved) {
        let mut graph = Graph::default();
        let given = Flow::of_inputs(&mut graph, Layout::FULL);
        let one = graph.uniform();
        let numbers = [one].into_iter().chain(variation.params.iter().map(|param| graph.constant(param.default)));
        let uses = [Use::new(&variation, numbers.collect())];
        let (palette, dialect) = (&|_: &mut Graph| vec![one; 3 * 256], Dialect::JWildfire);
        let setting = Setting { affine: [one; 6], post: &[], pass_z: one, dialect, source: given, palette };
        let made = given.through(&mut graph, &uses, setting);
        let outputs = [&made.channels(Layout::FULL), graph.kept()].concat();
        let tape = Tape::new(graph, &outputs);
        formula::glsl::function("xform", &tape, 0);
        Machine::new(fearless_simd::Level::new()).run(&Program::new(Arc::new(tape), &[1.0]), 1);
    }
}
