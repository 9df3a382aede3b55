//! Format 2: what is saved is what opens, and what is wrong is named.

use std::path::Path;

use rand::Rng;
use rand::seq::IndexedRandom;

use crate::formats::{Document, FileError, project};
use crate::testing::{Random, for_seeds};
use crate::timeline::Project;

const FLAME: &str = "keys: [{xforms: {a: {julia: 1}}}]";

fn open(text: &str) -> Result<Project, FileError> {
    Ok(Document::parse(Path::new("file"), text, &Default::default())?.project(None)?.0.clone())
}

/// One of each group of fields, or none.
fn any_fields(random: &mut Random, groups: &[&[&str]]) -> String {
    let fields = groups.iter().filter_map(|group| group.choose(random).filter(|_| random.random_bool(0.5)));
    fields.map(|field| format!(", {field}")).collect()
}

#[test]
fn any_project_of_clips_is_saved_whole() {
    let moving =
        "keys: [{xforms: {a: {julia: 1}}}, {time: 9, camera: {x: 1, zoom: 4}, morph: {camera: straight}}]";
    let sources = [
        FLAME,
        moving,
        "color: '#102030'",
        "keys: [{fractal: {name: julia}}, {time: 5, inherit: false, color: '#ffffff'}]",
    ];
    let of_clips: &[&[&str]] = &[
        &["length: 3 beats", "length: 31.5", "length: 2 s"],
        &["speed: 0.5", "speed: -2", "speed: 0"],
        &["offset: 5"],
        &["loop: true", "loop: ping-pong, frames: 40", "frames: 17"],
        &[
            "enter: {dissolve: 2, ease: smooth}",
            "enter: {dip: 1, color: '#ff0000'}",
            "enter: {morph: 2}",
            "enter: {wipe: 1, softness: 0, inverse: true}",
        ],
        &["blend: screen", "mask: true", "mask: inverse-alpha"],
        &["position: [0.1, -0.2], scale: 2", "position: {y: 1}, rotate: 30, opacity: 0.5"],
        &["background: false", "hdr: true", "grain: fresh"],
        &[
            "effects: {blur: 0.1, blur-2: ~, mine: {formula: color * $k, k: 3}}, tracks: {effects.mine.k: [[0, 1], [5, 2]]}",
            "tracks: {time: [[0, 1 s], [4, 0]]}",
        ],
        &[
            "modulators: [{path: opacity, wave: drift, amount: 1}, {path: scale, formula: beat * $opacity, release: 9}]",
        ],
    ];
    let of_project: &[&[&str]] = &[
        &["markers: {start: 0, drop: 3 beats}"],
        &["hdr: true", "fps: 25"],
        &["frames: 500", "loop: true"],
        &[
            "effects: {bloom: {threshold: 1}}, modulators: [{path: effects.bloom.amount, wave: sound, amount: 1}]",
        ],
        &["tracks: {clips.c0.opacity: [[0, 0]]}", FLAME],
    ];
    for_seeds(300, |random| {
        let clip = |index| {
            let (row, source) = (random.random_range(0..3), sources.choose(random).unwrap());
            format!("c{index}: {{row: {row}, {source}{}}}", any_fields(random, of_clips))
        };
        let clips = Vec::from_iter((0..4).map(clip)).join(", ");
        let text =
            format!("{{flamereel: 2, tempo: 97, clips: {{{clips}}}{}}}", any_fields(random, of_project));
        let old = open(&text).unwrap();
        let saved = project::write(&old);
        assert!(open(&saved).unwrap() == old, "{text}\n{saved}");
    });
}

#[test]
fn a_project_is_saved_as_format_1_unless_it_needs_more() {
    let zoom = "keys: [{xforms: {a: {julia: 1}}}, {time: 9, camera: {x: 1, zoom: 4}}]";
    for (fields, version) in [
        (format!("flamereel: 2, {FLAME}"), 1),
        (format!("flamereel: 1, {zoom}"), 1),
        (format!("flamereel: 2, {zoom}"), 2),
        (format!("flamereel: 1, {FLAME}, effects: {{fade: 0}}"), 2),
        (format!("flamereel: 1, {FLAME}, markers: {{a: 1}}"), 2),
        (format!("flamereel: 1, {FLAME}, filter: {{dialect: jwildfire}}"), 2),
        (format!("flamereel: 1, {FLAME}, modulators: [{{path: camera.x, formula: time}}]"), 2),
    ] {
        let saved = project::write(&open(&format!("{{{fields}}}")).unwrap());
        assert!(saved.starts_with(&format!("flamereel: {version}\n")), "{saved}");
    }
}

#[test]
fn a_mistake_in_a_clip_names_the_clip_and_the_line() {
    for (fields, cause) in [
        ("length: 5", "needs a `file`, `keys`, an `image` or a `color`"),
        ("color: '#000000', file: x.yaml", "both `file` and `color`"),
        ("color: '#000000', lenght: 5", "did you mean `length`"),
        ("color: '#000000', length: 0", "`length` must be"),
        ("color: '#000000', start: 5", "while `a` is on row 1 until 10"),
        ("color: '#000000', start: drp", "did you mean `drop`"),
        ("color: '#000000', length: 5, enter: {dissolve: 6}", "lasts only 5"),
        ("color: '#000000', enter: {disolve: 6}", "did you mean `dissolve`"),
        ("color: '#000000', enter: dissolve", "{dissolve: 1 s}"),
        ("color: '#000000', blend: ad", "did you mean `add`"),
        ("color: '#000000', effects: {blom: 1}", "did you mean `bloom`"),
        ("color: '#000000', effects: {bloom: 2}", "at most 1"),
        ("color: '#000000', effects: {x: {formula: colr}}", "in this formula's"),
        ("color: '#000000', tracks: {opacty: [[0, 1]]}", "did you mean `opacity`"),
        ("color: '#000000', modulators: [{path: scale, formula: beat}]", "needs a `tempo`"),
        ("color: '#000000', modulators: [{path: scale, formula: mod(time, 1)}]", "needs quotes"),
    ] {
        let text = format!(
            "flamereel: 2\nmarkers: {{drop: 50}}\nclips:\n  a: {{color: '#ffffff', length: 10}}\n  b: {{{fields}}}"
        );
        let error = open(&text).unwrap_err().to_string();
        assert!(error.starts_with("file:5: clip `b`: ") && error.contains(cause), "{error}");
    }
}
