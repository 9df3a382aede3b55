//! The kinds of scene. Each stage that treats them differently matches on [`Scene`] in one place.

use super::field::{Field, Limits, field};
use super::fractal::Fractal;
use super::genome::Genome;
use super::image::Image;
use super::layer::Layer;
use super::palette::Rgb;
use super::symmetry::Symmetry;
use super::xform::Xform;

/// What a genome shows.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Scene {
    Flame(Flame),
    Fractal(Box<Fractal>),
    Image(Image),
    Color(Rgb),
    /// Nothing at all, as beneath the clips of a project that has no keys of its own.
    Blank,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Flame {
    pub xforms: Vec<Xform>,
    /// Applied to each point as it is plotted, and not fed back. They are in the order of their ids.
    pub finals: Vec<Xform>,
    /// Those after the last are as [`Layer::USUAL`].
    pub layers: Vec<Layer>,
    pub symmetry: Symmetry,
}

impl Flame {
    pub const EMPTY: Self =
        Self { xforms: Vec::new(), finals: Vec::new(), layers: Vec::new(), symmetry: Symmetry::NONE };
}

impl Scene {
    #[rustfmt::skip]
    pub const COLOR_FIELDS: &[Field<Rgb>] = &[
        field!("color.red", red, Limits::UNIT, Linear, [0.0, 1.0], "The red of the colour."),
        field!("color.green", green, Limits::UNIT, Linear, [0.0, 1.0], "The green of the colour."),
        field!("color.blue", blue, Limits::UNIT, Linear, [0.0, 1.0], "The blue of the colour."),
    ];

    /// For a message.
    pub fn noun(&self) -> &'static str {
        match self {
            Self::Flame(_) => "a flame",
            Self::Fractal(_) => "a formula fractal",
            Self::Image(_) => "an image",
            Self::Color(_) => "a colour",
            Self::Blank => "an empty scene",
        }
    }

    pub fn is_flame(&self) -> bool {
        matches!(self, Self::Flame(_))
    }

    /// Whether it is seen through the genome's camera, palette and tone.
    pub fn has_camera(&self) -> bool {
        matches!(self, Self::Flame(_) | Self::Fractal(_))
    }

    /// Whether there are pictures between the two.
    pub fn morphs_into(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Flame(_), Self::Flame(_)) | (Self::Color(_), Self::Color(_)) => true,
            (Self::Fractal(one), Self::Fractal(other)) => one.morphs_into(other),
            _ => self == other,
        }
    }
}

/// For code that is about one kind. To it, every other kind is a flame with no xforms, and is left as it is.
impl Genome {
    pub fn of_scene(scene: Scene) -> Self {
        let usual = Self::default();
        let quality = if matches!(scene, Scene::Fractal(_)) { Self::FRACTAL_QUALITY } else { usual.quality };
        Self { scene, quality, ..usual }
    }

    pub fn of_xforms(xforms: Vec<Xform>) -> Self {
        Self::of_scene(Scene::Flame(Flame { xforms, ..Flame::EMPTY }))
    }

    pub fn flame(&self) -> &Flame {
        static EMPTY: Flame = Flame::EMPTY;
        if let Scene::Flame(flame) = &self.scene { flame } else { &EMPTY }
    }

    pub fn flame_mut(&mut self) -> Option<&mut Flame> {
        if let Scene::Flame(flame) = &mut self.scene { Some(flame) } else { None }
    }

    pub fn edit_flame(&mut self, edit: impl FnOnce(&mut Flame)) {
        if let Some(flame) = self.flame_mut() {
            edit(flame);
        }
    }

    pub fn with_flame(mut self, edit: impl FnOnce(&mut Flame)) -> Self {
        self.edit_flame(edit);
        self
    }

    pub fn xforms(&self) -> &[Xform] {
        &self.flame().xforms
    }

    pub fn xforms_mut(&mut self) -> &mut [Xform] {
        self.flame_mut().map_or(&mut [], |flame| &mut flame.xforms)
    }

    pub fn push_xform(&mut self, xform: Xform) {
        self.edit_flame(|flame| flame.xforms.push(xform));
    }

    pub fn finals(&self) -> &[Xform] {
        &self.flame().finals
    }

    pub fn set_symmetry(&mut self, symmetry: Symmetry) {
        self.edit_flame(|flame| flame.symmetry = symmetry);
    }

    /// The zoom that spreads its samples thinner. A fractal is worked out for each pixel, however deep it is.
    pub fn thinning_zoom(&self) -> f64 {
        if self.scene.is_flame() { self.camera.zoom } else { 1.0 }
    }

    /// What its zoom multiplies the samples of a frame by. That is its square, as in flam3, up to a limit.
    pub fn zoom_cost(&self) -> f64 {
        self.thinning_zoom().powi(2).min(Self::MAX_ZOOM_COST)
    }

    pub fn fractal(&self) -> Option<&Fractal> {
        if let Scene::Fractal(fractal) = &self.scene { Some(fractal) } else { None }
    }

    pub fn fractal_mut(&mut self) -> Option<&mut Fractal> {
        if let Scene::Fractal(fractal) = &mut self.scene { Some(fractal) } else { None }
    }

    pub fn edit_fractal(&mut self, edit: impl FnOnce(&mut Fractal)) {
        if let Some(fractal) = self.fractal_mut() {
            edit(fractal);
        }
    }
}
