//! Tells the end-to-end tests what the window shows, so that they can wait for states and find controls.
//!
//! If `FLAMEREEL_PROBE` names a file, it is rewritten after every drawing. Its contents are no promise.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::Write;
use std::path::PathBuf;
use std::sync::LazyLock;

use emath::Rect;
use serde::Serialize;

use crate::timeline::Clip;

static FILE: LazyLock<Option<PathBuf>> =
    LazyLock::new(|| std::env::var_os("FLAMEREEL_PROBE").map(PathBuf::from));

thread_local! {
    static PLACES: RefCell<BTreeMap<String, Rect>> = RefCell::default();
}

#[derive(Serialize)]
pub(super) struct State {
    pub title: String,
    pub frame: u32,
    pub playing: bool,
    pub trial: bool,
    pub unsaved: bool,
    pub undo: Option<String>,
    pub keys: Vec<f64>,
    pub clips: Vec<String>,
    pub entered: Option<String>,
    /// The first and last frames of each stretch.
    pub cached: Vec<[u32; 2]>,
    pub caching: bool,
    pub shows_cached: bool,
    pub takes: Option<usize>,
    pub converged: bool,
    pub autosaved: bool,
    /// Whether any work goes on in the background.
    pub busy: bool,
    /// The last lines, the newest first.
    pub console: Vec<String>,
    pub status: String,
    pub problems: Vec<String>,
}

/// Such as `intro 1 0-30 dissolve 10`: its row, its frames and its transition.
pub(super) fn describe(clip: &Clip) -> String {
    let enter =
        (clip.enter.length > 0.0).then(|| format!(" {} {}", clip.enter.kind.name(), clip.enter.length));
    format!("{} {} {}-{}{}", clip.name, clip.row, clip.start, clip.end(), enter.unwrap_or_default())
}

/// Notes the seconds that the window's own thread has worked on a drawing, before OpenGL was given it.
pub(super) fn note_work(seconds: f64) {
    if let Some(file) = FILE.as_ref().map(|file| file.with_extension("times")).filter(|file| file.exists()) {
        let _ =
            std::fs::File::options().append(true).open(file).and_then(|mut out| writeln!(out, "{seconds}"));
    }
}

/// Notes where a control is.
pub(super) fn mark(name: impl Display, place: Rect) {
    if FILE.is_some() {
        PLACES.with_borrow_mut(|places| places.insert(name.to_string(), place));
    }
}

/// `settled` says that all input has been acted on, and `mouse` is where it was last seen.
pub(super) fn publish(
    state: impl FnOnce() -> State,
    scale: f32,
    mouse: [f32; 2],
    inputs: u64,
    settled: bool,
) {
    let Some(file) = &*FILE else { return };
    let corners = |place: Rect| [place.min.x, place.min.y, place.max.x, place.max.y].map(|at| at * scale);
    let places: BTreeMap<_, _> =
        PLACES.take().into_iter().map(|(name, place)| (name, corners(place))).collect();
    let report = serde_json::json!({
        "state": state(), "places": places, "mouse": mouse.map(|at| at * scale), "inputs": inputs, "settled": settled,
    });
    // A test that gets no report fails by itself.
    let draft = file.with_extension("draft");
    let _ = std::fs::write(&draft, report.to_string()).and_then(|()| std::fs::rename(draft, file));
}
