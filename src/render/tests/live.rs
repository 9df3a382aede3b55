//! Live frames, beside converged ones.

use super::{Picture, backends, open, parse, shoot, straight};
use crate::formats::Example;
use crate::render::{Backend, FramePlan, LiveFrame, Renderer, Settings, UNWATCHED};
use crate::scene::Size;
use crate::timeline::{Performance, Project};

const SIZE: Size = Size { width: 480, height: 270 };

type Camera = Box<dyn Renderer>;

fn cameras() -> impl Iterator<Item = (&'static str, Camera)> {
    ["cpu", "gl"].into_iter().zip(backends())
}

/// The last of these frames, shown one after another with `quality` samples for each pixel.
fn live(
    camera: &mut Camera,
    project: &Project,
    frames: impl IntoIterator<Item = u32>,
    quality: f64,
    memory: f32,
) -> Picture {
    let (composition, samples) = (project.composition(), (quality * SIZE.pixels() as f64) as u64);
    let shots = frames.into_iter().map(|number| {
        let performance = Performance { rate: 1.0, held: Vec::new(), listener: None };
        let frame = LiveFrame { size: SIZE, samples, number, memory, deadline: None };
        let plan = FramePlan::live(&composition.performed(number.into(), performance), frame).unwrap();
        camera.render(&plan, UNWATCHED).unwrap().pixels
    });
    Picture {
        width: SIZE.width as usize,
        pixels: shots.collect::<Vec<_>>().pop().unwrap().iter().map(straight).collect(),
    }
}

fn plain(project: &Project, frame: u32, quality: f64) -> Picture {
    shoot(
        &mut *open(Backend::Cpu, 2),
        project,
        frame,
        Settings { size: Some(SIZE), quality: Some(quality), seed: 7, ..Settings::default() },
    )
}

fn psnr(one: &Picture, other: &Picture) -> f64 {
    let pairs = one.pixels.iter().zip(&other.pixels).flat_map(|(a, b)| a[..3].iter().zip(b));
    let squares: f64 = pairs.map(|(a, b)| f64::from(a.abs_diff(*b)).powi(2)).sum();
    10.0 * (255.0 * 255.0 * 3.0 * one.pixels.len() as f64 / squares).log10()
}

fn example(name: &str) -> Project {
    Example::ALL.iter().find(|example| example.name == name).unwrap().project()
}

/// It prints the table of `docs/performance.md`.
#[test]
fn a_live_frame_is_closer_to_the_converged_one_than_a_plain_render_is() {
    for name in ["bloom", "ember", "tide"] {
        let project = example(name);
        let converged = plain(&project, 30, 1000.0);
        let usual = psnr(&plain(&project, 30, 3.0), &converged);
        for (backend, mut camera) in cameras() {
            let [alone, reusing] =
                [1.0, 4.0].map(|memory| psnr(&live(&mut camera, &project, 22..=30, 3.0, memory), &converged));
            println!("| {name} | {backend} | {usual:.1} dB | {alone:.1} dB | {reusing:.1} dB |");
            // Tide moves too fast for its earlier frames to be of use.
            assert!(
                reusing > usual + 1.0 && (reusing > alone || name == "tide"),
                "{name} {backend}: {usual} {alone} {reusing}"
            );
        }
    }
}

#[test]
fn twice_the_samples_change_the_brightness_by_under_two_percent() {
    let project = example("ember");
    let converged = plain(&project, 30, 300.0).mean();
    for (backend, mut camera) in cameras() {
        let means =
            [1.5, 3.0, 6.0, 12.0].map(|quality| live(&mut camera, &project, 26..=30, quality, 4.0).mean());
        let steady = means.windows(2).all(|pair| (pair[0] / pair[1] - 1.0).abs() < 0.02);
        assert!(steady && (means[3] / converged - 1.0).abs() < 0.04, "{backend}: {means:?}, not {converged}");
    }
}

/// A small disc, and a large one that stays where it is. At frame 10 the small one jumps, or both change colour.
fn discs(change: &str) -> Project {
    parse(&format!(
        "flamereel: 1\nsize: [480, 270]\nframes: 20\nkeys:
  - camera: {{scale: 100}}
    shutter: {{width: 0}}
    tone: {{highlight_power: -1}}
    palette: ['#ff0000', '#ff0000']
    morph: {{ease: hold}}
    xforms: {{small: {{blur: 0.3, weight: 0.02, post: {{x: -1.5, y: -0.7}}}}, large: {{blur: 1, post: {{x: 1}}}}}}
  - {{time: 10, {change}}}"
    ))
}

#[test]
fn nothing_is_left_of_a_picture_after_a_cut_or_of_a_part_that_has_moved() {
    let (recoloured, moved) =
        (discs("palette: ['#0000ff', '#0000ff']"), discs("xforms: {small: {post: {y: 0.7}}}"));
    let brightest = |picture: &Picture, [left, top, right, bottom]: [usize; 4]| {
        (left..right).flat_map(|x| (top..bottom).map(move |y| picture.at(x, y)[0])).max().unwrap()
    };
    let (whole, old_place) = ([0, 0, 480, 270], [50, 25, 130, 105]);
    for (backend, mut camera) in cameras() {
        for (project, place) in [(&recoloured, whole), (&moved, old_place)] {
            assert!(brightest(&live(&mut camera, project, 4..=9, 3.0, 4.0), place) > 60, "{backend}");
            assert!(
                brightest(&live(&mut camera, project, [10], 3.0, 4.0), place) <= 2,
                "{backend} {place:?}"
            );
        }
    }
}
