//! Cached playback.

use crate::LOOP;
use crate::driver::{Studio, eventually};

const PIECE: &str = "flamereel: 2
size: [160, 90]
effects: {bloom: 0.4}
clips:
  first: {file: loop.yaml, length: 6, speed: 3}
  second: {file: loop.yaml, length: 6, enter: {dissolve: 4}, rotate: 20}
";

fn started(megabytes: u32) -> Studio {
    let mut studio = Studio::with(&[("loop.yaml", LOOP), ("piece.yaml", PIECE)]);
    std::fs::create_dir(studio.path("home")).unwrap();
    let settings = format!(r#"{{"format": 1, "caching": {{"quality": 3, "megabytes": {megabytes}}}}}"#);
    std::fs::write(studio.path("home/settings.json"), settings).unwrap();
    studio.start(&["piece.yaml", "--backend", "cpu"]);
    studio
}

#[test]
fn cached_frames_are_what_render_gives_and_an_edit_drops_only_those_that_it_changes() {
    let studio = started(100);
    studio.wait("the frames", |state| state.cached == [[0, 11]]);
    let frame @ [left, top, right, bottom] = studio.place("Frame").map(|at| at.round() as u32);
    let size = format!("{}x{}", right - left, bottom - top);
    studio.flamereel(&format!(
        "render piece.yaml --frames 7 --size {size} --quality 3 --backend cpu -o frame.png"
    ));
    let rendered = image::open(studio.path("frame.png")).unwrap().into_rgb8();
    for (time, key) in [(7, "i"), (8, "o")] {
        studio.click_at(studio.at_frame(time, "Time"));
        studio.press(key);
    }
    studio.press("space");
    studio.wait("playing", |state| state.playing && state.shows_cached);
    eventually("the rendered frame", || (studio.screenshot(frame) == rendered).then_some(()).ok_or(()));

    // Nothing is rendered while it plays.
    studio.click("Clip second");
    studio.fill("clips.second.scale", "0.5");
    studio.wait("the outdated frames to go", |state| {
        state.playing && !state.caching && state.cached == [[0, 5]]
    });
    studio.press("space");
    studio.wait("the loop range", |state| !state.caching && state.cached == [[0, 5], [7, 8]]);
}

#[test]
fn the_cache_keeps_within_its_memory() {
    let studio = started(3);
    let state = studio.wait("the frames", |state| !state.caching && !state.cached.is_empty());
    let [left, top, right, bottom] = studio.place("Frame");
    let fitting = (f64::from(3 << 20) / (4.0 * (right - left) * (bottom - top))) as u32;
    assert!(fitting < 12 && state.cached == [[0, fitting - 1]], "{state:?}");
}
