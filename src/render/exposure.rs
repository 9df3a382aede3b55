//! The plan for one frame: its grid, its moments and how many samples each gets.

use std::sync::Arc;

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use super::backend::RenderError;
use super::budget::Budget;
use super::development::Development;
use super::estimator::Kernels;
use super::filter::Footprint;
use super::game::Game;
use super::walk::Walk;
use crate::scene::{Affine, Canvas, Coloring, Fractal, Genome, Size};
use crate::timeline::{Animation, Grain, Moment, moments};

/// Flowing grain changes the order of its xforms in at least this many steps.
const THRESHOLDS: usize = 32;

/// What a render may choose, apart from the project.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Settings {
    /// Another size than the canvas's. The picture shows the same width of the plane.
    pub size: Option<Size>,
    pub quality: Option<f64>,
    pub seed: u64,
    pub transparent: bool,
    /// For a thumbnail: no motion blur or supersampling, flowing grain, and blurs that shrink with the size.
    pub draft: bool,
    /// Another part of the plane than the canvas's own.
    pub view: Option<View>,
}

/// Where the canvas lies in a picture that shows more or less than it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct View {
    /// Pixels of the picture for each of the canvas's.
    pub scale: f64,
    /// Degrees clockwise.
    pub rotate: f64,
    /// Pixels from the picture's middle to the canvas's.
    pub offset: [f64; 2],
}

impl View {
    /// Both are measured from their middles.
    pub fn picture_from_canvas(self) -> Affine {
        Affine::similarity(self.scale, self.rotate, self.offset)
    }
}

/// The histogram's cells: the picture, supersampled, and a gutter for the filters to reach into.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Grid {
    pub size: Size,
    pub supersample: usize,
    pub gutter: usize,
    pub width: usize,
    pub height: usize,
}

impl Grid {
    pub fn cells(self) -> usize {
        self.width * self.height
    }

    /// With the same gutter, for a picture of another size.
    pub fn resized(self, size: Size) -> Self {
        let [width, height] =
            [size.width, size.height].map(|side| side as usize * self.supersample + 2 * self.gutter);
        Self { size, width, height, ..self }
    }
}

/// A stretch of the chaos game with fixed rules.
#[derive(Clone, Copy)]
pub(super) struct TimeSlice {
    pub layer: usize,
    pub time: f64,
    threshold: f64,
    /// The samples that should have been taken when it ends.
    pub due: u64,
}

/// What is in front of the camera.
#[derive(Clone)]
pub(super) struct Subject<'a> {
    /// By the time and the ordering threshold, as in [`Animation::at_threshold`].
    pub genome_at: Arc<dyn Fn(f64, f64) -> Genome + Send + Sync + 'a>,
    pub time: f64,
    pub moves: bool,
    /// `None` for flowing grain, which is the same in every frame.
    pub frame: Option<u32>,
    /// Whether the samples get ordering thresholds.
    pub flows: bool,
}

#[derive(Clone)]
pub(crate) struct Exposure<'a> {
    subject: Subject<'a>,
    pub(super) grid: Grid,
    pub(super) development: Development,
    pub samples: u64,
    pub(super) is_live: bool,
    pub(super) moments: Vec<Moment>,
    pub(super) walk: Walk,
    /// As it is in the middle of the exposure.
    pub(super) fractal: Option<Box<Fractal>>,
    /// The layers that are played, and their shares of the samples.
    layers: Vec<(usize, f64)>,
    pub(super) cell_from_canvas: Affine,
    /// The grid and that map for the whole picture, if this is a tile of it.
    pub(super) whole: (Grid, Affine),
    pub(super) canvas: Size,
    seed: u64,
}

impl<'a> Exposure<'a> {
    pub fn new(
        canvas: Canvas,
        animation: &'a Animation,
        frame: u32,
        settings: Settings,
    ) -> Result<Self, RenderError> {
        let timeline = animation.timeline();
        let fresh = timeline.grain == Grain::Fresh && !settings.draft;
        let subject = Subject {
            genome_at: Arc::new(move |time, threshold| {
                animation.at_threshold(animation.exposed_at(frame.into(), time), threshold)
            }),
            time: frame.into(),
            moves: !timeline.is_still(),
            frame: fresh.then_some(frame),
            flows: !fresh && timeline.keys.len() > 1,
        };
        Self::of(canvas, subject, settings, None)
    }

    /// A live frame gives a count of `samples`, in place of what the quality asks for.
    pub(super) fn of(
        canvas: Canvas,
        subject: Subject<'a>,
        settings: Settings,
        samples: Option<u64>,
    ) -> Result<Self, RenderError> {
        let mut genome = (subject.genome_at)(subject.time, 1.0);
        // A frame is of one kind of scene, even if the shutter is open across a cut to another.
        let (middle, genome_at) = (genome.clone(), subject.genome_at);
        let alike = move |time, threshold| {
            Some(genome_at(time, threshold))
                .filter(|own| own.morphs_into(&middle))
                .unwrap_or_else(|| middle.clone())
        };
        let subject = Subject { genome_at: Arc::new(alike), ..subject };
        let size = settings.size.unwrap_or(canvas.size);
        let whole = View {
            scale: f64::from(size.width) / f64::from(canvas.size.width),
            rotate: 0.0,
            offset: [0.0; 2],
        };
        let view @ View { scale: shrink, .. } = settings.view.unwrap_or(whole);
        let canvas = if settings.draft { Canvas { size: canvas.size, ..Canvas::default() } } else { canvas };
        if settings.draft {
            genome.shutter.width = 0.0;
            genome.estimator.radius *= shrink.min(1.0);
            genome.estimator.minimum *= shrink.min(1.0);
        }
        if genome.coloring != Coloring::Structure || genome.fractal().is_some() {
            genome.estimator.radius = 0.0;
        }
        let supersample = canvas.supersample as usize;

        // A view gets the samples that the canvas would at its scale, and so has the same grain.
        let shown = settings.view.map_or(size, |_| canvas.size.scaled(shrink));
        let Footprint { taps, shift, stretch, sampling, density } =
            Footprint::new(canvas.filter, supersample, shown);
        let kernels = Kernels::new(genome.estimator, supersample)?;
        let gutter = (taps.len() - supersample) / 2 + kernels.as_ref().map_or(0, Kernels::reach);
        let grid @ Grid { width, height, .. } =
            Grid { size, supersample, gutter, width: 0, height: 0 }.resized(size);

        let pixels = shown.pixels() as f64 * sampling;
        let (is_live, Budget { quality, samples, moments: most }) =
            (samples.is_some(), Budget::new(&genome, settings, grid, pixels, samples)?);
        let mut moments = moments(genome.shutter, subject.time, if subject.moves { most } else { 1 });

        let magnification = shrink * f64::from(canvas.supersample);
        // flam3 takes the brightness and the scale from the moment that the shutter closes.
        let [opening, closing] =
            [moments[0], moments[moments.len() - 1]].map(|moment| (subject.genome_at)(moment.time, 1.0));
        let zooms =
            if genome.fractal().is_some() { [1.0; 2] } else { [opening.camera.zoom, closing.camera.zoom] };
        let zoom = share_by_zoom(&mut moments, zooms);
        let cells_per_unit = closing.camera.scale * zoom * magnification * density.sqrt();
        genome.tone.brightness = closing.tone.brightness;
        let development =
            Development::new(&genome, quality, cells_per_unit, kernels, taps, settings.transparent);
        let middle = [width, height].map(|side| side as f64 / 2.0 + shift);
        let [across, down] = stretch.map(|stretch| stretch * supersample as f64);
        let cell_from_canvas =
            Affine::from_columns([[across, 0.0], [0.0, down], middle]).after(view.picture_from_canvas());
        Ok(Self {
            subject,
            grid,
            development,
            samples,
            is_live,
            moments,
            walk: Walk::of(&genome),
            layers: if genome.fractal().is_some() { Vec::new() } else { genome.layer_shares() },
            fractal: genome.fractal().cloned().map(Box::new),
            cell_from_canvas,
            whole: (grid, cell_from_canvas),
            canvas: canvas.size,
            seed: settings.seed,
        })
    }

    /// A part of the picture, which may reach past its edges. It takes the very samples that the whole would.
    pub(super) fn tile(&self, corner: [u32; 2], size: Size) -> Self {
        let shift = corner.map(|pixels| -f64::from(pixels) * self.grid.supersample as f64);
        let cell_from_canvas = Affine::similarity(1.0, 0.0, shift).after(self.cell_from_canvas);
        Self { grid: self.grid.resized(size), cell_from_canvas, ..self.clone() }
    }

    /// The time slices of one of `parts` equal parts of the exposure.
    pub(super) fn schedule(&self, part: usize, parts: usize) -> impl Iterator<Item = TimeSlice> {
        let flows = self.subject.flows;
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
        self.layers.iter().flat_map(pieces).map(move |((layer, layer_share), time, share, threshold)| {
            elapsed += layer_share * share;
            let done = (elapsed * parts as f64 - part as f64).clamp(0.0, 1.0) / parts as f64;
            TimeSlice { layer, time, threshold, due: (done * self.samples as f64 - 1e-3).ceil() as u64 }
        })
    }

    /// At a time, or in the middle of the exposure.
    pub(super) fn genome(&self, time: Option<f64>) -> Genome {
        (self.subject.genome_at)(time.unwrap_or(self.subject.time), 1.0)
    }

    /// Whether neither a seed nor fresh grain asks for other random numbers than the usual ones.
    pub(super) fn has_plain_grain(&self) -> bool {
        self.seed == 0 && (self.subject.frame.is_none() || self.is_live || !self.subject.moves)
    }

    pub(super) fn game(&self, slice: TimeSlice) -> Game {
        let genome = (self.subject.genome_at)(slice.time, slice.threshold);
        let cell_from_world = self.cell_from_canvas.after(genome.camera.canvas_from_world());
        Game::new(genome, slice.layer, cell_from_world, self.walk)
    }

    /// The random numbers of one part, which depend on nothing but the seed, the frame and the part.
    pub(super) fn random(&self, part: usize) -> Pcg64Mcg {
        let address = [self.subject.frame.map_or(u64::MAX, u64::from), part as u64];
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
