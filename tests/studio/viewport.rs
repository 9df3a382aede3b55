use std::time::Duration;

use crate::driver::{Studio, eventually};
use crate::{LOOP, assert_near, opened, saved, unit};

#[test]
fn the_converged_viewport_is_what_render_gives() {
    for backend in ["cpu", "gl"] {
        let mut studio = Studio::with(&[(
            "loop.yaml",
            &LOOP.replace("quality: 20", "quality: 20\n    background: '#404040'"),
        )]);
        studio.start(&["loop.yaml", "--backend", backend]);
        // The camera's tool puts the triangles away.
        studio.press("c");
        studio.click_at(studio.at_frame(5, "Time"));
        studio.wait("the last refinement", |state| state.frame == 5 && state.converged);
        let frame @ [left, top, right, bottom] = studio.place("Frame").map(|at| at.round() as u32);
        let distance = |number: u32| {
            let size = format!("{}x{}", right - left, bottom - top);
            studio.flamereel(&format!(
                "render loop.yaml --frames {number} --size {size} --backend {backend} -o frame.png"
            ));
            let (rendered, studio) = (image::open(studio.path("frame.png")).unwrap().into_rgb8(), &studio);
            move || {
                let seen = studio.screenshot(frame);
                seen.iter().zip(rendered.iter()).map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>()
                    / seen.len() as f64
            }
        };
        let same = distance(5);
        eventually("the rendered frame", || Some(same()).filter(|&levels| levels >= 0.1).map_or(Ok(()), Err));
        assert!(backend == "gl" || distance(6)() > 2.0);
    }
}

#[test]
fn it_opens_on_a_playing_example_and_rests_when_paused() {
    let mut studio = Studio::with(&[]);
    studio.start(&[]);
    let first = studio.wait("play", |state| state.playing).frame;
    studio.wait("the next frame", |state| state.frame != first);
    assert!(studio.shows("Example tide"));
    studio.press("space");
    studio.wait("rest", |state| !state.playing && state.converged && !state.busy);
    eventually("a second with no work", || {
        let before = studio.cpu_time();
        std::thread::sleep(Duration::from_secs(1));
        Some(studio.cpu_time() - before).filter(|&ticks| ticks > 0).map_or(Ok(()), Err)
    });
}

#[test]
fn the_mouse_moves_the_view_the_camera_and_the_post_affine() {
    let studio = opened();
    let [left, top, ..] = studio.place("Frame").map(f64::round);
    let (corner, unit) = ([left + 20.0, top + 20.0], unit(&studio));
    studio.drag(corner, [corner[0] + 40.0, corner[1]]);
    assert!(studio.place("Frame")[0].round() == left + 40.0 && !studio.state().unsaved);
    studio.press("f");

    studio.click("Post");
    studio.press("s");
    let origin = studio.middle("Triangle a Move");
    studio.drag(studio.middle("Triangle a Rotate"), [origin[0] + 5.0, origin[1] + 150.0]);
    assert_near(&saved(&studio, 0, "post"), &[0.0, 1.0, -1.0, 0.0, 0.0, 0.0]);

    studio.press("c");
    studio.drag(origin, [origin[0] + 83.0, origin[1]]);
    assert_near(&saved(&studio, 0, "center"), &[-83.0 / unit, 0.0]);
    studio.drag_with("3", [origin[0] + 100.0, origin[1]], [origin[0], origin[1] + 100.0]);
    assert!((saved(&studio, 0, "rotate")[0] - 90.0).abs() < 1.0);
    studio.input(&["click", "4"], 1);
    assert!(saved(&studio, 0, "scale")[0] > 44.0);
}

#[test]
fn a_projection_is_chosen_in_the_canvas_and_the_triangles_wait_for_the_flat_view() {
    let studio = opened();
    studio.click("Canvas");
    studio.click("Projection");
    studio.click("Projection: fisheye");
    studio.click("Use its usual shape");
    studio.press("Escape");
    let [left, top, right, bottom] = studio.place("Frame");
    assert!((right - left - (bottom - top)).abs() < 1.0 && !studio.shows("Triangle a Move"));
    studio.click("Flat");
    assert!(studio.shows("Triangle a Move"));
    studio.press("ctrl+s");
    studio.wait("the save", |state| !state.unsaved);
    assert!(studio.read("loop.yaml").contains("projection: fisheye"));
}

#[test]
fn at_another_display_scale_it_fills_the_window_and_follows_the_mouse() {
    let mut studio = Studio::with(&[("loop.yaml", LOOP)]);
    studio.start(&["loop.yaml", "--scale", "1.5"]);
    let [_, top, right, bottom] = studio.place("Export");
    assert!((1265.0..1280.0).contains(&right) && bottom - top == 33.0, "{top} {right} {bottom}");
    studio.click_at(studio.at_frame(7, "Time"));
    assert_eq!(studio.state().frame, 7);
}
