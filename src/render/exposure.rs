//! One flame or fractal in one frame: its grid, its moments and how many samples each gets.

use std::sync::Arc;

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use super::budget::Budget;
use super::denoise::{self, Denoising};
use super::development::{Development, Light, Sampling};
use super::error::RenderError;
use super::estimator::Kernels;
use super::filter::Footprint;
use super::game::Game;
use super::grid::Grid;
use super::live::{self, LiveScene};
use super::row_sums::RowSums;
use super::settings::{Settings, View};
use super::tone::Backdrop;
use super::walk::Walk;
use super::warp::Warp;
use crate::scene::{Affine, Canvas, Fractal, Genome, Scene, Size};
use crate::timeline::{Exposed, Moment, Subject, moments};

/// Flowing grain changes the order of its xforms in at least this many steps.
const THRESHOLDS: usize = 32;

/// A stretch of the chaos game with fixed rules.
#[derive(Clone, Copy)]
pub(super) struct TimeSlice {
    pub layer: usize,
    pub time: f64,
    threshold: f64,
    /// The samples that should have been taken when it ends.
    pub due: u64,
}

/// How the cells are filled.
#[derive(Clone)]
pub(super) enum Method {
    /// With the layers that are played, and their shares of the samples.
    ChaosGame(Vec<(usize, f64)>),
    /// As it is in the middle of the exposure.
    Fractal(Box<Fractal>),
}

/// How a scene is to be seen.
pub(super) struct Framing<'a> {
    pub settings: Settings,
    /// The frame whose samples it gets.
    pub shown: Size,
    /// With one, the view leads to the plane that it wraps.
    pub warp: Option<Warp>,
    /// Chooses fresh grain.
    pub number: u32,
    pub backdrop: Backdrop,
    pub hdr: bool,
    /// For a layer that moves: from the canvas at a time to the canvas in the middle of the exposure.
    pub drift: Option<Exposed<'a, Affine>>,
    pub live: Option<LiveScene>,
}

#[derive(Clone)]
pub(super) struct Exposure<'a> {
    /// As a [`Subject`] has it.
    genome_at: Arc<dyn Fn(f64, f64) -> Genome + Send + Sync + 'a>,
    drift: Option<Exposed<'a, Affine>>,
    /// `None` for flowing grain, which is the same in every frame.
    number: Option<u32>,
    /// Whether the samples get ordering thresholds.
    flows: bool,
    /// Whether neither a seed nor fresh grain asks for other random numbers than the usual ones.
    pub has_plain_grain: bool,
    pub method: Method,
    pub grid: Grid,
    pub development: Development,
    pub samples: u64,
    pub live: Option<LiveScene>,
    /// Those that the genome's own quality asks for, which colour by density goes by in a live frame.
    pub full_samples: f32,
    /// Their times are from the middle of the exposure.
    pub moments: Vec<Moment>,
    pub walk: Walk,
    cell_from_canvas: Affine,
    /// The grid and that map for the whole picture, if this is a tile of it.
    pub whole: (Grid, Affine),
    pub canvas: Size,
    /// On its cells. With one, the maps to cells lead to the plane that it wraps.
    pub warp: Option<Warp>,
    seed: u64,
}

impl<'a> Exposure<'a> {
    pub fn new(subject: &Subject<'a>, framing: Framing<'a>) -> Result<Self, RenderError> {
        let Framing { settings, shown, warp, number, backdrop, hdr, drift, live } = framing;
        let mut canvas = subject.canvas;
        let width = f64::from(canvas.size.width);
        let as_seen = move |mut genome: Genome| {
            if let Some(Warp { projection, hemisphere, .. }) = warp {
                genome.camera.scale = projection.camera_scale(&genome, hemisphere * width);
            }
            genome
        };
        let mut genome = as_seen(subject.genome.clone());
        // A frame is of one kind of scene, even if the shutter is open across a cut to another.
        let (middle, any_genome_at) = (genome.clone(), subject.genome_at.clone());
        let genome_at = move |time, threshold| {
            Some(as_seen(any_genome_at(time, threshold)))
                .filter(|own| own.morphs_into(&middle))
                .unwrap_or_else(|| middle.clone())
        };
        let size = settings.size.unwrap_or(canvas.size);
        let whole = View {
            scale: f64::from(size.width) / f64::from(canvas.size.width),
            rotate: 0.0,
            offset: [0.0; 2],
            is_flat: false,
        };
        let view @ View { scale: shrink, .. } = settings.view.unwrap_or(whole);
        genome.denoise = settings.denoise.map_or(genome.denoise, f64::from);
        if settings.draft {
            genome.denoise = 0.0;
            canvas = Canvas { size: canvas.size, ..Canvas::default() };
            genome.shutter.width = 0.0;
            genome.estimator.radius *= shrink.min(1.0);
            genome.estimator.minimum *= shrink.min(1.0);
        }
        if live.is_some() {
            canvas.supersample = 1;
            genome.tone.glow = 0.0;
            genome.shutter.samples = genome.shutter.samples.min(live::MOMENTS);
        }
        let light = Light::of(&genome);
        if live.is_some() || !matches!(light, Light::Logarithm) {
            genome.estimator.radius = 0.0;
            genome.denoise = 0.0;
        }
        if genome.denoise == 1.0 {
            genome.estimator.radius = 0.0;
        }

        let supersample = canvas.supersample as usize;
        let Footprint { taps, shift, stretch, sampling, density } =
            Footprint::new(canvas.filter, supersample, shown);
        // Another program's slips of the grid would part the edges of a projection.
        let (shift, stretch) = if warp.is_some() { (0.0, [1.0; 2]) } else { (shift, stretch) };
        let kernels = Kernels::new(genome.estimator, supersample)?;
        let gutter = (taps.len() - supersample) / 2 + kernels.as_ref().map_or(0, Kernels::reach);
        // What smooths grain looks further than the gutter, so it is given more of what lies beyond the joined edges.
        let is_smoothed = genome.scene.is_flame() && (genome.denoise > 0.0 || live.is_some());
        let margin = if is_smoothed && warp.is_some_and(Warp::wraps) { denoise::REACH } else { 0 };
        let mut grid = Grid::new(Size { width: size.width + 2 * margin, ..size }, supersample, gutter);
        let pixels = shown.pixels() as f64 * sampling;
        let Budget { quality, samples, moments: most } =
            Budget::new(&genome, settings, grid, pixels, live.map(|live| live.samples))?;

        let moves = subject.moves || drift.is_some();
        let mut moments = moments(genome.shutter, 0.0, if moves { most } else { 1 });
        // flam3 takes the brightness and the scale from the moment that the shutter closes.
        let [opening, closing] =
            [moments[0], moments[moments.len() - 1]].map(|moment| genome_at(moment.time, 1.0));
        let zoom = share_by_zoom(&mut moments, [opening.thinning_zoom(), closing.thinning_zoom()]);
        let cells_per_unit =
            closing.camera.scale * zoom * (shrink * f64::from(canvas.supersample)) * density.sqrt();
        genome.tone.brightness = closing.tone.brightness;

        let middle = [grid.width, grid.height].map(|side| side as f64 / 2.0 + shift);
        let [across, down] = stretch.map(|stretch| stretch * supersample as f64);
        let cell_from_canvas =
            Affine::from_columns([[across, 0.0], [0.0, down], middle]).after(view.picture_from_canvas());
        let whole = (grid, cell_from_canvas);
        let method = match &genome.scene {
            Scene::Fractal(fractal) => Method::Fractal(fractal.clone()),
            _ => Method::ChaosGame(genome.layer_shares()),
        };
        // A live flame's histogram is halved several times. A formula fractal has no grain to smooth.
        if let (Some(_), Method::ChaosGame(_)) = (live, &method) {
            grid.width = grid.width.next_multiple_of(1 << live::SCALES);
            grid.height = grid.height.next_multiple_of(1 << live::SCALES);
        }
        let is_fresh = live.is_some() || subject.has_fresh_grain && !settings.draft;
        let (strength, tone) = (genome.denoise, genome.tone);
        let mut exposure = Self {
            genome_at: Arc::new(genome_at),
            drift,
            number: is_fresh.then_some(number),
            flows: !is_fresh && subject.morphs,
            has_plain_grain: settings.seed == 0 && (!is_fresh || live.is_some() || !moves),
            method,
            grid,
            samples,
            live,
            full_samples: (genome.quality * shown.pixels() as f64) as f32,
            moments,
            walk: Walk::of(&genome),
            development: Development::new(
                genome,
                light,
                Sampling { quality, cells_per_unit, kernels, taps },
                backdrop,
                hdr,
            ),
            cell_from_canvas,
            whole,
            canvas: canvas.size,
            warp: warp.map(|warp| warp.on_cells(supersample, middle)),
            seed: settings.seed,
        };
        exposure.development.denoising = (strength > 0.0).then(|| Denoising::new(&exposure, strength, tone));
        Ok(exposure)
    }

    /// A part of the picture, which may reach past its edges. It takes the very samples that the whole would.
    pub fn tile(&self, corner: [u32; 2], size: Size) -> Self {
        let shift = corner.map(|pixels| -f64::from(pixels) * self.grid.supersample as f64);
        let cell_from_canvas = Affine::similarity(1.0, 0.0, shift).after(self.cell_from_canvas);
        let warp = self.warp.map(|warp| warp.shifted(shift));
        Self { grid: self.grid.resized(size), cell_from_canvas, warp, ..self.clone() }
    }

    /// What is done to the histogram of an equirectangular flame before it is developed. It needs whole rows.
    pub fn row_sums(&self) -> Option<RowSums> {
        let warp = self.warp.filter(|warp| warp.wraps() && matches!(self.method, Method::ChaosGame(_)))?;
        let sphere = warp.sphere();
        let [left, top] = [0, 1].map(|axis| (warp.middle[axis] - sphere[axis] as f64 / 2.0).round());
        Some(RowSums::of_equal_areas(sphere, left as usize, top as isize, self.grid.height))
    }

    /// The time slices of one of `parts` equal parts of the exposure.
    pub fn schedule(&self, part: usize, parts: usize) -> impl Iterator<Item = TimeSlice> {
        let flows = self.flows;
        let cuts = if flows { THRESHOLDS.div_ceil(self.moments.len()) } else { 1 };
        let mut elapsed = 0.0;
        let pieces = move |&layer| {
            let moments = self.moments.iter().flat_map(move |moment| std::iter::repeat_n(moment, cuts));
            moments.scan(0.0, move |within, moment| {
                let share = moment.share / cuts as f64;
                *within += share;
                Some((layer, moment.time, share, if flows { *within - share / 2.0 } else { 1.0 }))
            })
        };
        self.layers().iter().flat_map(pieces).map(move |((layer, layer_share), time, share, threshold)| {
            elapsed += layer_share * share;
            let done = (elapsed * parts as f64 - part as f64).clamp(0.0, 1.0) / parts as f64;
            TimeSlice { layer, time, threshold, due: (done * self.samples as f64 - 1e-3).ceil() as u64 }
        })
    }

    pub fn genome(&self, time: f64) -> Genome {
        (self.genome_at)(time, 1.0)
    }

    pub fn cell_from_canvas(&self, time: f64) -> Affine {
        self.drift.as_ref().map_or(self.cell_from_canvas, |drift| self.cell_from_canvas.after(drift(time)))
    }

    pub fn game(&self, slice: TimeSlice) -> Game {
        let genome = (self.genome_at)(slice.time, slice.threshold);
        let cell_from_world = self.cell_from_canvas(slice.time).after(genome.camera.canvas_from_world());
        Game::new(genome, slice.layer, cell_from_world, self.warp, self.walk)
    }

    /// One for each layer, in the middle of the exposure.
    pub fn middle_games(&self) -> impl Iterator<Item = Game> {
        self.layers()
            .iter()
            .map(|&(layer, _)| self.game(TimeSlice { layer, time: 0.0, threshold: 1.0, due: 0 }))
    }

    fn layers(&self) -> &[(usize, f64)] {
        if let Method::ChaosGame(layers) = &self.method { layers } else { &[] }
    }

    /// The random numbers of one part, which depend on nothing but the seed, the frame and the part.
    pub fn random(&self, part: usize) -> Pcg64Mcg {
        let address = [self.number.map_or(u64::MAX, u64::from), part as u64];
        let seed = address.into_iter().fold(self.seed, |seed, word: u64| {
            rand::RngCore::next_u64(&mut Pcg64Mcg::seed_from_u64(seed)) ^ word
        });
        Pcg64Mcg::seed_from_u64(seed)
    }
}

/// Zooming in spreads the samples thinner, so a moment gets more of them by the square of its zoom, and
/// all are equally bright. Gives the zoom of the exposure as a whole.
fn share_by_zoom(moments: &mut [Moment], [opening, closing]: [f64; 2]) -> f64 {
    if opening == closing {
        return opening;
    }
    let gaps = (moments.len() - 1) as f64;
    for (index, moment) in moments.iter_mut().enumerate() {
        moment.share *= (closing / opening).powf(2.0 * index as f64 / gaps);
    }
    let total: f64 = moments.iter().map(|moment| moment.share).sum();
    moments.iter_mut().for_each(|moment| moment.share /= total);
    opening * total.sqrt()
}
