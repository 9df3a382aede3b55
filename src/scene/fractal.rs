//! A formula fractal.

use std::sync::Arc;

use super::affine::Affine;
use super::content::Scene;
use super::exact::Exact;
use super::field::{Field, Limits, field, named};
use super::genome::Genome;
use super::recurrence::{Kind, Recurrence};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fractal {
    pub recurrence: Arc<Recurrence>,
    /// One for each of the recurrence's.
    pub params: Vec<f64>,
    pub constant: Constant,
    pub iterations: f64,
    pub warm_up: f64,
    pub bailout: f64,
    pub tolerance: f64,
    pub shading: Shading,
    pub repeat: f64,
    pub curve: f64,
    pub wrap: Wrap,
    /// Whether the palette spans the values that are in the picture.
    pub relative: bool,
    /// Whether points that never stop are coloured too, and not left to the background.
    pub fill: bool,
    /// The bits to work with, if they are not to go by the zoom.
    pub precision: Option<u32>,
    /// The digits of the centre that the camera's x and y have no room for.
    pub remainder: [Exact; 2],
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Constant {
    pub x: f64,
    pub y: f64,
}

named! {
    Shading {
        Smooth = "smooth",
        EscapeTime = "escape-time",
        OrbitTrap = "orbit-trap",
        GaussianInteger = "gaussian-integer",
        EscapeAngle = "escape-angle",
        TriangleInequality = "triangle-inequality",
        Convergence = "convergence",
        Buddhabrot = "buddhabrot",
    }
}

named! {
    /// What comes after the end of the palette.
    Wrap {
        Mirror = "mirror",
        Cycle = "cycle",
    }
}

impl Fractal {
    pub const PRECISION: Limits = Limits(1.0, 4096.0);
    /// What a parameter is until it is given a value.
    pub const NEW_PARAM: f64 = 1.0;

    #[rustfmt::skip]
    pub const FIELDS: &[Field<Self>] = &[
        field!("iterations", iterations, Limits(1.0, 1e6), Geometric, [10.0, 10_000.0],
            "The most steps that a point is followed for."),
        field!("bailout", bailout, Limits(1e-6, 1e9), Geometric, [2.0, 1000.0],
            "The size at which a point has escaped. Smooth colours look best with a large one."),
        field!("tolerance", tolerance, Limits(1e-12, 1.0), Geometric, [1e-5, 0.1],
            "A point has settled when a step moves it less than this."),
        field!("warm_up", warm_up, Limits(0.0, 1e6), Linear, [0.0, 200.0],
            "The first steps of an orbit that is drawn, which are left out."),
        field!("constant.x", constant.x, Limits::ANY, Linear, [-2.0, 2.0],
            "The real part of c."),
        field!("constant.y", constant.y, Limits::ANY, Linear, [-2.0, 2.0],
            "The imaginary part of c."),
        field!("repeat", repeat, Limits(1e-9, 1e6), Geometric, [0.1, 10.0],
            "How fast the colours go through the palette."),
        field!("curve", curve, Limits(0.01, 100.0), Geometric, [0.25, 2.0],
            "Below 1, the colours change more slowly where there are many steps."),
    ];

    pub fn new(recurrence: Arc<Recurrence>) -> Self {
        Self {
            params: vec![Self::NEW_PARAM; recurrence.params.len()],
            constant: Constant::default(),
            iterations: 200.0,
            warm_up: 0.0,
            bailout: 64.0,
            tolerance: 1e-3,
            shading: if recurrence.kind.converges() { Shading::Convergence } else { Shading::Smooth },
            repeat: 1.0,
            curve: 1.0,
            wrap: Wrap::default(),
            relative: false,
            fill: false,
            precision: None,
            remainder: Default::default(),
            recurrence,
        }
    }

    /// Parameters keep their values by name.
    pub fn set_recurrence(&mut self, recurrence: Arc<Recurrence>) {
        self.params =
            recurrence.params.iter().map(|name| self.param(name).unwrap_or(Self::NEW_PARAM)).collect();
        self.recurrence = recurrence;
    }

    pub fn kind(&self) -> Kind {
        self.recurrence.kind
    }

    pub fn param(&self, name: &str) -> Option<f64> {
        self.recurrence.params.iter().position(|known| known == name).map(|index| self.params[index])
    }

    pub fn param_mut(&mut self, name: &str) -> Option<&mut f64> {
        self.recurrence.params.iter().position(|known| known == name).map(|index| &mut self.params[index])
    }

    /// Whether the picture is of the orbits, and not of what becomes of each point.
    pub fn plots(&self) -> bool {
        self.kind() == Kind::Orbit || self.shading == Shading::Buddhabrot && self.kind() != Kind::Script
    }

    pub(super) fn morphs_into(&self, other: &Self) -> bool {
        let choices = |own: &Self| (own.shading, own.wrap, own.relative, own.fill);
        self.recurrence.is_like(&other.recurrence) && choices(self) == choices(other)
    }

    /// The same formula with c as the constant, or as the point, if it is of either type.
    pub fn twin(&self) -> Option<Self> {
        let kind = match self.kind() {
            Kind::Mandelbrot => Kind::Julia,
            Kind::Julia => Kind::Mandelbrot,
            _ => return None,
        };
        let recurrence = Recurrence::new(kind, self.recurrence.texts.clone()).ok()?;
        let shading = if self.plots() { Shading::default() } else { self.shading };
        Some(Self { recurrence, shading, remainder: Default::default(), ..self.clone() })
    }
}

impl Genome {
    /// A point of a fractal costs far more than a sample of a flame, and a few make smooth edges.
    pub const FRACTAL_QUALITY: f64 = 8.0;
    /// Past this many pixels for each unit, double precision shows its steps.
    pub const DOUBLE_DEPTH: f64 = 1e14;

    pub fn of_fractal(fractal: Fractal) -> Self {
        Self::of_scene(Scene::Fractal(Box::new(fractal)))
    }

    /// Whether there are pictures between the two. Otherwise one must fade out, and the other in.
    pub fn morphs_into(&self, other: &Self) -> bool {
        self.scene.morphs_into(&other.scene)
    }

    /// The point in the middle of the picture, with all of its digits.
    pub fn centre(&self) -> [Exact; 2] {
        let rough = [self.camera.x, self.camera.y].map(Exact::of);
        match self.fractal() {
            Some(fractal) => [0, 1].map(|axis| &rough[axis] + &fractal.remainder[axis]),
            None => rough,
        }
    }

    pub fn set_centre(&mut self, centre: &[Exact; 2]) {
        let rough = centre.each_ref().map(|part| Limits::ANY.clamp(part.nearest()));
        [self.camera.x, self.camera.y] = rough;
        if let Some(fractal) = self.fractal_mut() {
            fractal.remainder = [0, 1].map(|axis| &centre[axis] - &Exact::of(centre[axis].nearest()));
        }
    }

    /// The point that is `offset` from the centre, with no more digits than a thousandth of a pixel needs.
    pub fn point_at(&self, offset: [f64; 2]) -> [Exact; 2] {
        let (centre, places) = (self.centre(), (self.camera.magnification().log10() + 3.0).max(0.0) as usize);
        [0, 1].map(|axis| (&centre[axis] + &Exact::of(offset[axis])).rounded(places))
    }

    /// How far `point` is from the centre.
    pub fn offset_of(&self, point: &[Exact; 2]) -> [f64; 2] {
        let centre = self.centre();
        [0, 1].map(|axis| (&point[axis] - &centre[axis]).nearest())
    }

    /// From pixels from the middle of the canvas to offsets from the centre. A fractal's y grows upward.
    pub fn offset_from_canvas(&self) -> Affine {
        let down = if matches!(self.scene, Scene::Fractal(_)) { -1.0 } else { 1.0 };
        let flip = Affine([1.0, 0.0, 0.0, 0.0, down, 0.0]);
        flip.after(Affine::similarity(1.0 / self.camera.magnification(), -self.camera.rotate, [0.0; 2]))
    }
}
