//! What the reading of one `<flame>` element gathers.

use std::path::Path;

use super::jwildfire::Colorings;
use crate::formats::links::Links;
use crate::formats::problem::Unsupported;
use crate::formula::{Catalog, Dialect};
use crate::scene::{self, Canvas, Symmetry};
use crate::timeline::{Key, Modulator, Track};

pub(super) struct Flame {
    pub canvas: Canvas,
    pub key: Key,
    /// For JWildfire's motion curves: the frame that it shows and the last one, and the frame rate.
    pub clip: Option<([u32; 2], f64)>,
    /// The frame that stands for the animation that it is the first key of.
    pub poster: Option<u32>,
    /// How many xforms come before those of the symmetry in flam3's list.
    pub symmetry_position: usize,
}

/// What the reading of one flame needs, and what it gathers beside the genome.
pub(super) struct Reader<'a> {
    pub links: &'a Links<'a>,
    /// Where the names of files start from.
    pub folder: &'a Path,
    /// The program that wrote the flame. We write as flam3 does, and name the xforms' dialect.
    pub dialect: Dialect,
    /// Whether we wrote it, so that it says all that it means.
    pub is_own: bool,
    pub catalog: Catalog,
    pub unsupported: Vec<Unsupported>,
    pub tracks: Vec<Track>,
    pub colorings: Colorings,
    /// Its `<motion>` elements.
    pub modulators: Vec<Modulator>,
}

impl<'a> Reader<'a> {
    pub fn new(folder: &'a Path, links: &'a Links<'a>) -> Self {
        let (catalog, unsupported, tracks, colorings, modulators) = Default::default();
        Self {
            links,
            folder,
            dialect: Dialect::Flam3,
            is_own: false,
            catalog,
            unsupported,
            tracks,
            colorings,
            modulators,
        }
    }
}

impl Flame {
    /// Spells out a symmetry that is not last in the list, for when the xforms' positions matter.
    pub fn pin_symmetry(&mut self) {
        let Some(scene::Flame { xforms, symmetry, .. }) = self.key.genome.flame_mut() else { return };
        if self.symmetry_position < xforms.len() {
            let count = xforms.len();
            std::mem::replace(symmetry, Symmetry::NONE).add_to(xforms);
            xforms[self.symmetry_position..].rotate_left(count - self.symmetry_position);
            self.symmetry_position = xforms.len();
        }
    }
}
