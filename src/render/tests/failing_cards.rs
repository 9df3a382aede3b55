//! A frame is finished whatever the graphics card does, and the user is told.

use std::cell::Cell;
use std::sync::Mutex;

use super::super::fallback::Fallback;
use super::super::gl::{Faults, GlRenderer};
use super::super::interactive::Interactive;
use super::*;

const KEY: &str = "camera: {scale: 30}, quality: 60, palette: ['#ff8020', '#2080ff'], xforms: {
    a: {spherical: 0.7, affine: [0.7, -0.3, 0.4, 0.3, 0.7, 0.1]}, b: {julia: 1, color: 1}}";
/// Only in the shader of the chaos game.
const CHAOS: &str = "apply_xform";

fn flame(more: &str, top: &str) -> Project {
    parse(&format!("flamereel: 2\nsize: [96, 160]\n{top}\nkeys: [{{{KEY}{more}}}]"))
}

fn fractal() -> Project {
    parse("flamereel: 1\nsize: [32, 32]\nkeys: [{fractal: {name: julia}, camera: {scale: 10}}]")
}

fn failing(faults: Faults) -> (Fallback, CardWarnings) {
    let (open, warnings) = (move || GlRenderer::with_faults(faults.clone()), CardWarnings::default());
    let cpu = CpuRenderer::new(Some(2)).unwrap();
    (Fallback::new(open().unwrap(), Box::new(open), cpu, warnings.clone()), warnings)
}

/// Its progress must add up to one frame.
fn watched(renderer: &mut dyn Renderer, project: &Project) -> Picture {
    let (composition, done) = (project.composition(), Mutex::new(0.0));
    let plan = FramePlan::new(&composition, 0, Settings::default()).unwrap();
    let progress = |share| {
        *done.lock().unwrap() += share;
        Ok(())
    };
    let frame = renderer.render(&plan, &progress).unwrap();
    let done = done.into_inner().unwrap();
    assert!((0.9..1.1).contains(&done), "{done}");
    Picture { width: frame.size.width as usize, pixels: frame.pixels.iter().map(straight).collect() }
}

fn assert_said(warnings: &CardWarnings, endings: &[&str]) {
    let said = warnings.take();
    assert!(
        said.len() == endings.len() && said.iter().zip(endings).all(|(line, end)| line.ends_with(end)),
        "{said:?}"
    );
}

#[test]
fn a_card_that_is_short_of_memory_renders_the_same_picture_in_strips() {
    let projects = [flame("", ""), flame(", coloring: rainbow", ""), flame("", "effects: {bloom: 0.5}")];
    for project in projects {
        let (mut renderer, warnings) = failing(Faults { room: Some(96 * 160 * 16 - 1), ..Faults::default() });
        let whole = picture(&mut *open(Backend::Gl, 1), &project, 0);
        for _ in 0..2 {
            let apart = watched(&mut renderer, &project).distance(&whole, 1);
            assert!(apart < 0.1, "{apart}");
        }
        assert_said(&warnings, &["ran out of memory, so large frames are rendered in strips"]);
        assert!(renderer.describe().starts_with("OpenGL"));
    }
}

/// For this frame, and for any later one.
fn assert_cpu_took_over(renderer: &mut Fallback, first: &Picture, project: &Project) {
    assert!(first.pixels == picture(&mut *open(Backend::Cpu, 2), project, 0).pixels);
    picture(renderer, &fractal(), 0);
    assert!(renderer.describe().starts_with("the CPU"));
}

#[test]
fn the_cpu_takes_over_from_a_card_with_no_memory() {
    let (project, (mut renderer, warnings)) =
        (flame("", ""), failing(Faults { room: Some(1000), ..Faults::default() }));
    let first = watched(&mut renderer, &project);
    assert_cpu_took_over(&mut renderer, &first, &project);
    assert_said(&warnings, &["in strips", "ran out of memory, so the CPU renders the rest"]);
}

/// The reset comes at each check for errors in turn, until the frame is done before it.
#[test]
fn the_cpu_takes_over_from_a_card_that_is_reset_at_any_point_of_a_frame() {
    let project = flame("", "");
    for checks in 0.. {
        let (mut renderer, warnings) = failing(Faults { life: Cell::new(Some(checks)), ..Faults::default() });
        let first = watched(&mut renderer, &project);
        if renderer.describe().starts_with("OpenGL") {
            assert!(checks >= 4, "only {checks} checks");
            assert!(first.pixels == picture(&mut *open(Backend::Gl, 1), &project, 0).pixels);
            return assert_said(&warnings, &[]);
        }
        assert_cpu_took_over(&mut renderer, &first, &project);
        assert_said(&warnings, &["was reset by its driver, so the CPU renders the rest"]);
    }
}

#[test]
fn a_rejected_shader_sends_only_its_own_scenes_to_the_cpu() {
    let (project, (mut renderer, warnings)) =
        (flame("", ""), failing(Faults { rejects: Some(CHAOS), ..Faults::default() }));
    let expected = picture(&mut *open(Backend::Cpu, 2), &project, 0);
    for _ in 0..2 {
        assert!(watched(&mut renderer, &project).pixels == expected.pixels);
        assert!(renderer.describe().starts_with("the CPU"));
        picture(&mut renderer, &fractal(), 0);
        assert!(renderer.describe().starts_with("OpenGL"));
    }
    assert_said(&warnings, &["), so the CPU renders the frames that need it"]);
}

#[test]
fn a_window_is_told_to_draw_on_the_cpu_what_its_card_fails_at() {
    let failures = [
        (Faults { rejects: Some(CHAOS), ..Faults::default() }, "the frames that need it"),
        (Faults { room: Some(1000), ..Faults::default() }, "ran out of memory, so the CPU renders the rest"),
    ];
    let composition = flame("", "").composition();
    let plan = FramePlan::new(&composition, 0, Settings::default()).unwrap();
    for (faults, ending) in failures {
        let warnings = CardWarnings::default();
        let mut renderer = Interactive::new(GlRenderer::with_faults(faults).unwrap(), warnings.clone());
        for _ in 0..3 {
            assert!(matches!(renderer.show(&plan, UNWATCHED), Err(RenderError::NotOnCard)));
            while renderer.is_compiling() {
                std::thread::sleep(std::time::Duration::from_millis(2));
            }
        }
        assert_said(&warnings, &[ending]);
    }
}
