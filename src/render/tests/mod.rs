//! Every test of a picture runs on both back ends.

mod compositing;
mod denoising;
mod engine;
mod failing_cards;
mod fitting;
mod flam3;
mod fractals;
mod known_answers;
mod live;
mod projections;
pub(crate) mod references;
mod versus_flam3;

use std::path::Path;

use super::*;
use crate::formats::Document;
use crate::timeline::Project;

pub(super) fn parse(text: &str) -> Project {
    Document::parse(Path::new("test"), text, &Default::default()).unwrap().project(None).unwrap().0.clone()
}

/// OpenGL gets no help from the CPU, which would hide its faults.
fn open(backend: Backend, threads: usize) -> Box<dyn Renderer> {
    match backend {
        Backend::Gl => GraphicsCard::all().unwrap()[0].open_alone().unwrap(),
        _ => backend.open(Some(threads)).unwrap(),
    }
}

fn both() -> [Box<dyn Renderer>; 2] {
    [open(Backend::Cpu, 2), open(Backend::Gl, 1)]
}

/// Both, unless `FLAMEREEL_TEST_CPU_ONLY` is set. `scripts/test-arm` sets it, since an emulated program has no OpenGL.
fn backends() -> Vec<Box<dyn Renderer>> {
    match std::env::var_os("FLAMEREEL_TEST_CPU_ONLY") {
        Some(_) => vec![open(Backend::Cpu, 2)],
        None => both().into(),
    }
}

/// RGBA in levels of 255.
pub(super) struct Picture {
    width: usize,
    pixels: Vec<[u8; 4]>,
}

fn shoot(renderer: &mut dyn Renderer, project: &Project, frame: u32, settings: Settings) -> Picture {
    let composition = project.composition();
    let frame =
        renderer.render(&FramePlan::new(&composition, frame, settings).unwrap(), super::UNWATCHED).unwrap();
    Picture { width: frame.size.width as usize, pixels: frame.pixels.iter().map(straight).collect() }
}

pub(super) fn picture(renderer: &mut dyn Renderer, project: &Project, frame: u32) -> Picture {
    shoot(renderer, project, frame, Settings::default())
}

impl Picture {
    fn at(&self, x: usize, y: usize) -> [u8; 4] {
        self.pixels[y * self.width + x]
    }

    fn mean(&self) -> f64 {
        self.pixels.iter().flat_map(|pixel| &pixel[..3]).map(|&level| f64::from(level)).sum::<f64>()
            / (3 * self.pixels.len()) as f64
    }

    /// The mean difference of the averages of square blocks, in levels. Alpha counts on top of colour.
    fn distance(&self, other: &Self, block: usize) -> f64 {
        assert_eq!((self.width, self.pixels.len()), (other.width, other.pixels.len()));
        let columns = self.width.div_ceil(block);
        let mut sums = vec![[0.0; 4]; columns * (self.pixels.len() / self.width).div_ceil(block)];
        for (index, (a, b)) in self.pixels.iter().zip(&other.pixels).enumerate() {
            let sum = &mut sums[index / self.width / block * columns + index % self.width / block];
            (0..4).for_each(|channel| sum[channel] += f64::from(a[channel]) - f64::from(b[channel]));
        }
        sums.as_flattened().iter().map(|sum| sum.abs()).sum::<f64>() / (3 * self.pixels.len()) as f64
    }
}

/// Eight bits a channel, not premultiplied.
fn straight(&[red, green, blue, alpha]: &[f32; 4]) -> [u8; 4] {
    match super::level(alpha, 255) {
        0 => [0; 4],
        _ => [red / alpha, green / alpha, blue / alpha, alpha].map(|value| super::level(value, 255) as u8),
    }
}
