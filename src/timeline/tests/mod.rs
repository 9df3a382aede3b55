mod arranging;
mod clips;
mod fractals;
mod morphs;
mod properties;
mod tracks;

use std::path::Path;

use super::*;
use crate::formats::Document;
use crate::scene::{Genome, Named, Param};

/// `fields` are those of a project.
fn timeline(fields: &str) -> Timeline {
    let document =
        Document::parse(Path::new("test"), &format!("{{flamereel: 1, {fields}}}"), &Default::default())
            .unwrap();
    document.project(None).unwrap().0.timeline.clone()
}

fn animation(fields: &str) -> Animation {
    Animation::new(timeline(fields))
}

fn value(genome: &Genome, path: &str) -> f64 {
    Param::parse(path, &Default::default()).unwrap().get(genome).unwrap()
}

fn all_eases() -> impl Iterator<Item = Ease> {
    Ease::NAMES.iter().map(|(_, ease)| *ease)
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-6, "{found} is not {expected}");
}
