//! Genome keys, and the settings of the morphs between them.

use super::easing::Ease;
use super::span::degrees_per_lap;
use crate::scene::{Genome, XformId, named};

named! {
    Looping {
        Once = "false",
        /// The last key runs into the first.
        Loop = "true",
        /// Forward and then backward, for twice as many frames.
        PingPong = "ping-pong",
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Key {
    pub time: f64,
    pub genome: Genome,
    /// How it turns into the next key.
    pub morph: Morph,
}

impl Key {
    pub fn new(time: f64, genome: Genome) -> Self {
        Self { time, genome, morph: Morph::default() }
    }

    /// Whether it shows the same picture as `other`, but for whole turns of its angles.
    pub(super) fn repeats(&self, other: &Self) -> bool {
        let mut genome = Genome { credit: other.genome.credit.clone(), ..self.genome.clone() };
        for field in Genome::FIELDS {
            let (first, last) = ((field.get)(&other.genome), (field.get)(&genome));
            if (last - first - degrees_per_lap(field.scale, first, last)).abs() < 1e-9 {
                field.set(&mut genome, first);
            }
        }
        genome.all_xforms_mut().zip(other.genome.all_xforms()).for_each(|(own, other)| own.spin = other.spin);
        genome == other.genome
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Morph {
    /// Any but [`Ease::Bezier`].
    pub ease: Ease,
    pub affine: AffineBlend,
    pub palette: PaletteBlend,
    /// The share of a plain RGB blend in the palette's blend.
    pub rgb_share: f64,
    pub pairing: Pairing,
    /// Overrides the automatic pairing.
    pub pairs: Vec<Pair>,
    /// From 0, where all xforms move together, to 1, where the first is nearly done as the last sets out.
    pub stagger: f64,
    pub camera: CameraPath,
}

/// An xform of a key, and the one of the next key that it becomes. With none, it fades out.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pair(pub XformId, pub Option<XformId>);

named! {
    AffineBlend {
        /// Turns the short way, and flattens only to become its own mirror image.
        Polar = "polar",
        /// flam3's: each axis turns the short way by itself, and its length moves geometrically.
        Log = "log",
        Linear = "linear",
    }
}

named! {
    PaletteBlend {
        Oklab = "oklab",
        Rgb = "rgb",
        /// The short way round the hue circle.
        Hsv = "hsv",
        /// Without passing through red.
        HsvDirect = "hsv-direct",
        Hsl = "hsl",
        /// The new palette is uncovered from the far end.
        Sweep = "sweep",
    }
}

named! {
    /// Which xform of one key becomes which of the next.
    Pairing {
        /// By id, and the rest by likeness.
        Auto = "auto",
        /// By position, padded and blended as flam3 does.
        Flam3 = "flam3",
    }
}

named! {
    /// How a flame's camera goes from one centre to the next while it zooms. A fractal's always keeps its target.
    CameraPath {
        /// At an even pace across the plane, as in flam3. A deep zoom loses sight of where it is going.
        Straight = "straight",
        /// The deeper key's centre stays in view.
        Target = "target",
    }
}
