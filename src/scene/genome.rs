//! The genome: everything about a flame that can differ from one moment to the next.

use super::affine::Affine;
use super::coloring::Coloring;
use super::field::{Field, Limits, field, named};
use super::palette::{Palette, Rgb};
use super::symmetry::Symmetry;
use super::xform::{Xform, XformId};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Genome {
    pub credit: Credit,
    pub xforms: Vec<Xform>,
    /// Applied to each point as it is plotted, and not fed back.
    pub final_xform: Option<Xform>,
    pub symmetry: Symmetry,
    pub palette: Palette,
    pub coloring: Coloring,
    pub camera: Camera,
    pub tone: Tone,
    pub background: Rgb,
    /// Samples for each pixel.
    pub quality: f64,
    pub estimator: Estimator,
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
pub(crate) struct Camera {
    /// The point in the middle of the picture. y grows downward.
    pub x: f64,
    pub y: f64,
    /// Pixels for each unit, at the canvas's own size.
    pub scale: f64,
    /// A magnification on top of `scale` that also raises the sample count, to keep the grain.
    pub zoom: f64,
    /// Degrees by which the picture turns clockwise.
    pub rotate: f64,
}

impl Camera {
    /// To pixels from the middle of the canvas, at its own size.
    pub fn canvas_from_world(self) -> Affine {
        let to_middle = Affine::similarity(1.0, 0.0, [-self.x, -self.y]);
        Affine::similarity(self.scale * self.zoom, self.rotate, [0.0; 2]).after(to_middle)
    }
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
    pub const QUALITY: Limits = Limits(1e-3, 1e9);

    /// The continuous settings outside the xforms.
    #[rustfmt::skip]
    pub const FIELDS: &[Field<Self>] = &[
        field!("quality", quality, Self::QUALITY, Linear, [1.0, 1000.0],
            "Samples for each pixel. More is smoother and slower."),
        field!("palette_shift", palette.shift, Limits::ANY, Angle, [-180.0, 180.0],
            "Slides the colours along the palette. 360 is once round."),
        field!("camera.x", camera.x, Limits::ANY, Linear, [-2.0, 2.0],
            "The point in the middle of the picture, from left to right."),
        field!("camera.y", camera.y, Limits::ANY, Linear, [-2.0, 2.0],
            "The point in the middle of the picture, from top to bottom."),
        field!("camera.scale", camera.scale, Limits(1e-6, 1e12), Geometric, [20.0, 2000.0],
            "Sets the framing, in pixels for each unit of the plane. To zoom in over time, key Zoom."),
        field!("camera.zoom", camera.zoom, Limits(1e-9, 1e9), Geometric, [0.1, 10.0],
            "Magnifies the picture, and takes more samples to keep the grain."),
        field!("camera.rotate", camera.rotate, Limits::ANY, Angle, [-180.0, 180.0],
            "Turns the picture clockwise, in degrees."),
        field!("tone.brightness", tone.brightness, Limits(0.0, 1e9), Linear, [0.0, 30.0],
            "How much light each sample gives."),
        field!("tone.gamma", tone.gamma, Limits(0.01, 1e6), Linear, [1.0, 6.0],
            "Higher values bring out the faint parts."),
        field!("tone.gamma_threshold", tone.gamma_threshold, Limits(0.0, 1e6), Linear, [0.0, 0.2],
            "Below this density, gamma gives way to a straight line, which hides speckle."),
        field!("tone.vibrancy", tone.vibrancy, Limits(-100.0, 100.0), Linear, [0.0, 1.0],
            "1 keeps colours saturated. 0 gives pastels."),
        field!("tone.highlight_power", tone.highlight_power, Limits(-100.0, 100.0), Linear, [-1.0, 3.0],
            "How fast overexposed colours turn white. At -1 they clip."),
        field!("background.red", background.red, Limits::UNIT, Linear, [0.0, 1.0],
            "The red of the background."),
        field!("background.green", background.green, Limits::UNIT, Linear, [0.0, 1.0],
            "The green of the background."),
        field!("background.blue", background.blue, Limits::UNIT, Linear, [0.0, 1.0],
            "The blue of the background."),
        field!("estimator.radius", estimator.radius, Limits(0.0, 100.0), Linear, [0.0, 15.0],
            "The blur around a lone sample, in pixels. 0 turns it off."),
        field!("estimator.minimum", estimator.minimum, Limits(0.0, 100.0), Linear, [0.0, 3.0],
            "The blur in the densest parts, in pixels."),
        field!("estimator.curve", estimator.curve, Limits(0.0, 10.0), Linear, [0.0, 1.0],
            "How fast the blur shrinks where there are more samples."),
        field!("shutter.width", shutter.width, Limits(0.0, 1000.0), Linear, [0.0, 4.0],
            "How many frames the shutter stays open. 0 is no motion blur."),
        field!("shutter.exponent", shutter.exponent, Limits(-100.0, 100.0), Linear, [-4.0, 4.0],
            "For the exponential shape. Positive favours the end of the exposure."),
    ];

    /// Says why the chaos game cannot be played with this genome, if it cannot.
    pub fn check_playable(&self) -> Result<(), String> {
        if self.xforms.is_empty() {
            Err("the flame has no xforms".into())
        } else if self.xforms.len() > Self::MAX_XFORMS {
            Err(format!("the flame has {} xforms, and the limit is {}", self.xforms.len(), Self::MAX_XFORMS))
        } else if self.xforms.iter().all(|xform| xform.weight == 0.0) {
            Err("every xform has a weight of zero".into())
        } else {
            Ok(())
        }
    }

    /// Removes an xform, and its column of the xaos.
    pub fn remove_xform(&mut self, position: usize) {
        self.take_xforms(&(0..self.xforms.len()).filter(|&other| other != position).collect::<Vec<_>>());
    }

    /// Moves an xform to another place in the list, and its column of the xaos with it.
    pub fn move_xform(&mut self, from: usize, to: usize) {
        let mut order: Vec<usize> = (0..self.xforms.len()).collect();
        order.remove(from);
        order.insert(to, from);
        self.take_xforms(&order);
    }

    /// Puts a copy after an xform, with the same xaos to and from it.
    pub fn duplicate_xform(&mut self, position: usize, id: XformId) {
        let order: Vec<usize> = (0..=position).chain(position..self.xforms.len()).collect();
        self.take_xforms(&order);
        self.xforms[position + 1].id = id;
    }

    /// Makes the list anew from these positions in it.
    fn take_xforms(&mut self, positions: &[usize]) {
        let take = |&position: &usize| {
            let (old, mut xform) = (&self.xforms[position], self.xforms[position].clone());
            xform.set_xaos(positions.iter().map(|&next| old.xaos_to(next)));
            xform
        };
        self.xforms = positions.iter().map(take).collect();
    }

    /// The final xform has an id too.
    pub fn xform(&self, id: &XformId) -> Option<&Xform> {
        self.all_xforms().find(|xform| xform.id == *id)
    }

    pub fn xform_mut(&mut self, id: &XformId) -> Option<&mut Xform> {
        self.all_xforms_mut().find(|xform| xform.id == *id)
    }

    /// Where an xform stands in the list.
    pub fn position(&self, id: &XformId) -> Option<usize> {
        self.xforms.iter().position(|xform| xform.id == *id)
    }

    pub fn spins(&self) -> bool {
        self.all_xforms().any(|xform| xform.spin != 0)
    }

    /// The xforms, then the final xform.
    pub fn all_xforms(&self) -> impl Iterator<Item = &Xform> {
        self.xforms.iter().chain(&self.final_xform)
    }

    pub fn all_xforms_mut(&mut self) -> impl Iterator<Item = &mut Xform> {
        self.xforms.iter_mut().chain(&mut self.final_xform)
    }
}

impl Default for Genome {
    fn default() -> Self {
        Self {
            credit: Credit::default(),
            xforms: Vec::new(),
            final_xform: None,
            symmetry: Symmetry::NONE,
            palette: Palette::default(),
            coloring: Coloring::default(),
            camera: Camera { x: 0.0, y: 0.0, scale: 200.0, zoom: 1.0, rotate: 0.0 },
            tone: Tone {
                brightness: 4.0,
                gamma: 4.0,
                gamma_threshold: 0.01,
                vibrancy: 1.0,
                highlight_power: 1.0,
            },
            background: Rgb::new(0.0, 0.0, 0.0),
            quality: 100.0,
            estimator: Estimator { radius: 9.0, minimum: 0.0, curve: 0.4 },
            shutter: Shutter { shape: ShutterShape::Box, width: 1.0, exponent: 0.0, samples: 100 },
        }
    }
}
