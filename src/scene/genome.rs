//! The genome: everything about a scene that can differ from one moment to the next.

use std::sync::Arc;

use super::background::BackgroundPicture;
use super::camera::{Camera, Lens};
use super::coloring::Coloring;
use super::content::{Flame, Scene};
use super::curves::Curves;
use super::error::GenomeError;
use super::field::{Limits, named};
use super::mixer::Mixer;
use super::palette::{Palette, Rgb};
use super::xform::{Xform, XformId};
use crate::formula::{Dialect, Needs};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Genome {
    pub credit: Credit,
    pub scene: Scene,
    pub palette: Palette,
    pub coloring: Coloring,
    pub camera: Camera,
    pub tone: Tone,
    pub curves: Curves,
    pub mixer: Option<Arc<Mixer>>,
    pub background: Rgb,
    /// Is drawn in place of the plain background.
    pub background_picture: Option<BackgroundPicture>,
    /// Samples for each pixel.
    pub quality: f64,
    /// How much of the grain the denoiser takes out, from 0 to 1.
    pub denoise: f64,
    pub estimator: Estimator,
    pub antialias: Antialias,
    pub restart: Restart,
    pub shutter: Shutter,
}

/// What a flame is called and who made it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Credit {
    pub name: String,
    pub author: String,
    pub url: String,
    pub notes: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tone {
    pub brightness: f64,
    pub gamma: f64,
    /// The density below which gamma gives way to a straight line.
    pub gamma_threshold: f64,
    /// 1 applies gamma to density, which keeps colours saturated. 0 applies it to each channel.
    pub vibrancy: f64,
    /// How fast overexposed colours turn white. At -1 their channels clip, which shifts the hue.
    pub highlight_power: f64,
    /// Density is `brightness × contrast × ln(1 + share / contrast)`.
    pub contrast: f64,
    /// Over the quality and over one more than a cell's samples, it is added to the cell's density.
    pub glow: f64,
    /// One more than what is added to the finished picture's HSL saturation.
    pub saturation: f64,
    pub cover: f64,
    pub red: f64,
    pub green: f64,
    pub blue: f64,
}

/// Density estimation: a blur that is wide where there are few samples.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Estimator {
    /// In pixels, around a lone sample. 0 turns it off.
    pub radius: f64,
    pub minimum: f64,
    /// The radius falls as this power of the sample count.
    pub curve: f64,
}

/// JWildfire's antialiasing, which moves some samples a little at random before they are counted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Antialias {
    /// The share of the samples that are moved.
    pub amount: f64,
    /// A sample moves by `exp(radius × sqrt(-ln u)) - 1` cells, for a random `u` from 0 to 1.
    pub radius: f64,
}

/// How the chaos game's walkers start afresh. It shows only in flames that settle slowly.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Restart {
    /// The plotted steps from one start to the next, on average.
    pub interval: f64,
    /// The steps after a start that are not plotted.
    pub fuse: f64,
    /// A walker starts with x and y between minus this and this.
    pub range: f64,
}

impl Restart {
    pub const MAX_FUSE: u32 = 1023;
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Shutter {
    pub shape: ShutterShape,
    /// In frames, centred on the frame. 0 is no motion blur.
    pub width: f64,
    /// Of the exponential shape. Positive favours the end of the exposure, negative its start.
    pub exponent: f64,
    /// How many moments are sampled.
    pub samples: u32,
}

impl Shutter {
    pub const SAMPLES: Limits = Limits(1.0, 100_000.0);
}

named! {
    ShutterShape {
        Box = "box",
        Gaussian = "gaussian",
        Exponential = "exponential",
    }
}

impl Genome {
    pub const MAX_XFORMS: usize = 1000;
    /// Only formula fractals go deeper.
    pub const FLAME_ZOOM: f64 = 1e9;
    pub const MAX_ZOOM_COST: f64 = 64.0;
    pub const QUALITY: Limits = Limits(1e-3, 1e9);

    pub fn check_playable(&self) -> Result<(), GenomeError> {
        let Scene::Flame(Flame { xforms, .. }) = &self.scene else { return Ok(()) };
        if self.camera.zoom > Self::FLAME_ZOOM {
            Err(GenomeError::Zoom(Self::FLAME_ZOOM))
        } else if xforms.is_empty() {
            Err(GenomeError::NoXforms)
        } else if xforms.len() > Self::MAX_XFORMS {
            Err(GenomeError::TooManyXforms { count: xforms.len(), most: Self::MAX_XFORMS })
        } else if xforms.iter().all(|xform| xform.weight == 0.0) {
            Err(GenomeError::NoWeight)
        } else if self.needs().state > Needs::MOST.state {
            Err(GenomeError::State(Needs::MOST.state))
        } else if self.needs().tables > Needs::MOST.tables {
            Err(GenomeError::Tables(Needs::MOST.tables))
        } else {
            Ok(())
        }
    }

    /// So that one loop has one grain. A flame's quality says nothing of what a formula fractal needs.
    pub fn match_quality(&mut self, other: &Self) {
        if std::mem::discriminant(&self.scene) == std::mem::discriminant(&other.scene) {
            self.quality = other.quality;
            self.denoise = other.denoise;
        }
    }

    /// As the flames that flamereel makes itself are. One that has a strength keeps it.
    pub fn turn_on_denoising(&mut self) {
        if self.scene.is_flame() && self.denoise == 0.0 {
            self.denoise = 1.0;
        }
    }

    /// Removes an xform, and its column of the xaos.
    pub fn remove_xform(&mut self, position: usize) {
        self.take_xforms(&(0..self.xforms().len()).filter(|&other| other != position).collect::<Vec<_>>());
    }

    /// Moves an xform to another place in the list, and its column of the xaos with it.
    pub fn move_xform(&mut self, from: usize, to: usize) {
        let mut order: Vec<usize> = (0..self.xforms().len()).collect();
        order.remove(from);
        order.insert(to, from);
        self.take_xforms(&order);
    }

    /// Puts a copy after an xform, with the same xaos to and from it.
    pub fn duplicate_xform(&mut self, position: usize, id: XformId) {
        let order: Vec<usize> = (0..=position).chain(position..self.xforms().len()).collect();
        self.take_xforms(&order);
        self.xforms_mut()[position + 1].id = id;
    }

    /// Makes the list anew from these positions in it.
    pub(super) fn take_xforms(&mut self, positions: &[usize]) {
        let take = |&position: &usize| {
            let (old, mut xform) = (&self.xforms()[position], self.xforms()[position].clone());
            xform.set_xaos(positions.iter().map(|&next| old.xaos_to(next)));
            xform
        };
        let xforms = positions.iter().map(take).collect();
        self.edit_flame(|flame| flame.xforms = xforms);
    }

    /// That of its first xform, which stands for the genome where an xform's does not matter.
    pub fn dialect(&self) -> Dialect {
        self.xforms().first().map(|xform| xform.dialect).unwrap_or_default()
    }

    /// Adds a final xform at the place of its id, or replaces the one that is there.
    pub fn put_final(&mut self, xform: Xform) {
        let Some(Flame { finals, .. }) = self.flame_mut() else { return };
        match finals.binary_search_by_key(&xform.id.final_number(), |known| known.id.final_number()) {
            Ok(place) => finals[place] = xform,
            Err(place) => finals.insert(place, xform),
        }
    }

    pub fn final_xform(&self, id: &XformId) -> Option<&Xform> {
        self.finals().iter().find(|xform| xform.id == *id)
    }

    /// The id for a final xform after all the others, unless there is no room for one.
    pub fn next_final(&self) -> Option<XformId> {
        let number = 1 + self.finals().last().and_then(|last| last.id.final_number()).unwrap_or(0);
        (number <= XformId::MAX_FINALS).then(|| XformId::of_final(number))
    }

    /// Final xforms have ids too.
    pub fn xform(&self, id: &XformId) -> Option<&Xform> {
        self.all_xforms().find(|xform| xform.id == *id)
    }

    pub fn xform_mut(&mut self, id: &XformId) -> Option<&mut Xform> {
        self.all_xforms_mut().find(|xform| xform.id == *id)
    }

    /// Where an xform stands in the list.
    pub fn position(&self, id: &XformId) -> Option<usize> {
        self.xforms().iter().position(|xform| xform.id == *id)
    }

    pub fn spins(&self) -> bool {
        self.all_xforms().any(|xform| xform.spin != 0)
    }

    /// The xforms, then the final xforms.
    pub fn all_xforms(&self) -> impl Iterator<Item = &Xform> {
        self.xforms().iter().chain(self.finals())
    }

    pub fn all_xforms_mut(&mut self) -> impl Iterator<Item = &mut Xform> {
        self.flame_mut().into_iter().flat_map(|flame| flame.xforms.iter_mut().chain(&mut flame.finals))
    }
}

impl Default for Genome {
    fn default() -> Self {
        Self {
            credit: Credit::default(),
            scene: Scene::Flame(Flame::EMPTY),
            curves: Curves::default(),
            palette: Palette::default(),
            coloring: Coloring::default(),
            camera: Camera {
                x: 0.0,
                y: 0.0,
                scale: 200.0,
                zoom: 1.0,
                rotate: 0.0,
                lens: Lens { focus_near: 1.0, blur_middle: 1.0, ..Lens::default() },
            },
            tone: Tone {
                brightness: 4.0,
                gamma: 4.0,
                gamma_threshold: 0.01,
                vibrancy: 1.0,
                highlight_power: 1.0,
                contrast: 1.0,
                glow: 0.0,
                saturation: 1.0,
                cover: 1.0,
                red: 1.0,
                green: 1.0,
                blue: 1.0,
            },
            background: Rgb::new(0.0, 0.0, 0.0),
            background_picture: None,
            mixer: None,
            quality: 100.0,
            denoise: 0.0,
            estimator: Estimator { radius: 9.0, minimum: 0.0, curve: 0.4 },
            antialias: Antialias { amount: 0.0, radius: 0.5 },
            restart: Restart { interval: 10_000.0, fuse: 15.0, range: 1.0 },
            shutter: Shutter { shape: ShutterShape::Box, width: 1.0, exponent: 0.0, samples: 100 },
        }
    }
}
