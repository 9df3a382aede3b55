//! What a variation is given beside numbers: equations, images and sub-flames.

use std::cmp::Ordering;
use std::sync::Arc;

use image::ImageResult;
use image::imageops::FilterType;

use super::genome::Genome;
use super::image::Bitmap;
use super::xform::{Term, Xform};
use crate::formula::{Contents, Equation, Layout, Needs, Pixels};

#[derive(Clone, Debug)]
pub(crate) enum Resource {
    Equation(Arc<Equation>),
    Image(Arc<Texture>),
    Flame(Arc<SubFlame>),
}

/// An image that variations can sample.
#[derive(Debug)]
pub(crate) struct Texture {
    pub bitmap: Arc<Bitmap>,
    pub pixels: Pixels,
}

#[derive(Debug)]
pub(crate) struct SubFlame {
    /// The flame XML that it was read from, which needs no other file.
    pub text: String,
    /// Of one layer, with its symmetry applied.
    pub genome: Genome,
}

impl Texture {
    /// A larger image is scaled down to about this.
    pub const MOST_PIXELS: u64 = 1 << 23;

    pub fn new(bitmap: Arc<Bitmap>) -> ImageResult<Self> {
        let mut image = Bitmap::decode(&bitmap.bytes)?;
        let scale = (Self::MOST_PIXELS as f64 / bitmap.size.pixels() as f64).sqrt();
        if scale < 1.0 {
            let [width, height] =
                [image.width(), image.height()].map(|side| (f64::from(side) * scale).max(1.0) as u32);
            image = image.resize_exact(width, height, FilterType::Triangle);
        }
        let image = image.into_rgba8();
        let levels = image.as_chunks::<4>().0;
        let colors =
            levels.iter().map(|&[red, green, blue, _]| u32::from_be_bytes([0, red, green, blue]) as f32);
        let is_even = levels.iter().all(|pixel| pixel[3] == levels[0][3]);
        let alphas =
            levels.iter().map(|pixel| f32::from(pixel[3]) / 255.0).take(if is_even { 1 } else { usize::MAX });
        let [colors, alphas] =
            [colors.collect(), alphas.collect()].map(|numbers| Arc::new(Contents::new(numbers)));
        Ok(Self { pixels: Pixels { size: [image.width(), image.height()], colors, alphas }, bitmap })
    }
}

impl SubFlame {
    /// How deep sub-flames may lie within each other.
    pub const DEEPEST: usize = 3;
    /// With those of the sub-flames within it. Each step of a sub-flame works them all out.
    pub const MOST_XFORMS: usize = 100;
    /// What a walker keeps to know its place: whether it has started, its last xform, and a deep point.
    pub const PLACE: usize = 2 + Layout::DEEP.count();

    pub fn xform_count(&self) -> usize {
        self.genome.all_xforms().count() + self.inner().map(Self::xform_count).sum::<usize>()
    }

    /// 1 if it has no sub-flame of its own.
    pub fn depth(&self) -> usize {
        1 + self.inner().map(Self::depth).max().unwrap_or(0)
    }

    fn inner(&self) -> impl Iterator<Item = &Self> {
        self.genome.resources().filter_map(|resource| match resource {
            Resource::Flame(inner) => Some(&**inner),
            _ => None,
        })
    }
}

impl Resource {
    pub fn needs(&self) -> Needs {
        match self {
            Self::Flame(flame) => {
                [flame.genome.needs(), Needs { state: SubFlame::PLACE, tables: 0 }].into_iter().sum()
            }
            Self::Equation(_) | Self::Image(_) => Needs::default(),
        }
    }

    /// What tells it from others.
    fn identity(&self) -> (u8, u32, &[u8]) {
        match self {
            Self::Equation(equation) => (0, 0, equation.text.as_bytes()),
            Self::Image(texture) => {
                let file = &texture.bitmap.file;
                (1, file.checksum, file.path.as_os_str().as_encoded_bytes())
            }
            Self::Flame(flame) => (2, 0, flame.text.as_bytes()),
        }
    }
}

impl Ord for Resource {
    fn cmp(&self, other: &Self) -> Ordering {
        let [own, other] = [self, other].map(Self::identity);
        // Most often the two are one, and its text may be long.
        if std::ptr::eq(own.2, other.2) { (own.0, own.1).cmp(&(other.0, other.1)) } else { own.cmp(&other) }
    }
}

impl PartialOrd for Resource {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Resource {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Resource {}

impl Genome {
    /// Without those of its sub-flames.
    pub fn resources(&self) -> impl Iterator<Item = &Resource> {
        self.all_xforms().flat_map(|xform| &xform.terms).flat_map(|term| term.resources.iter().flatten())
    }

    pub fn needs(&self) -> Needs {
        self.all_xforms().map(Xform::needs).sum()
    }
}

impl Xform {
    pub fn needs(&self) -> Needs {
        let at_each_stage =
            |term: &Term| std::iter::repeat_n(term.resources.clone(), 1 + term.variation.later_stages.len());
        let resources = self.terms.iter().flat_map(at_each_stage).flatten().flatten();
        self.terms
            .iter()
            .map(|term| term.variation.needs())
            .chain(resources.map(|resource| resource.needs()))
            .sum()
    }
}
