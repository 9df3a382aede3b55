//! What one moment of a scene is made of. Nothing here knows of time, files or rendering.

mod affine;
mod background;
mod camera;
mod canvas;
mod coloring;
mod content;
mod curves;
mod effect;
mod error;
mod exact;
mod field;
mod fractal;
mod genome;
mod genome_fields;
mod image;
mod layer;
mod library;
mod mixer;
mod name;
mod palette;
mod palette_adjustment;
mod param;
mod placement;
mod presets;
mod recurrence;
mod resource;
mod symmetry;
mod xform;

pub(crate) use affine::{Affine, AffineParts};
pub(crate) use background::BackgroundPicture;
pub(crate) use camera::Lens;
pub(crate) use canvas::{Canvas, Filter, FilterShape, Size};
pub(crate) use coloring::Coloring;
pub(crate) use content::{Flame, Scene};
pub(crate) use curves::Curves;
pub(crate) use effect::{Effect, Lut};
pub(crate) use error::{GenomeError, ValueError};
pub(crate) use exact::Exact;
pub(crate) use field::{Field, Limits, Named, Scale, named};
pub(crate) use fractal::{Constant, Fractal, Shading, Wrap};
pub(crate) use genome::{Antialias, Credit, Estimator, Genome, Restart, Shutter, ShutterShape, Tone};
pub(crate) use image::{Bitmap, Fit, Image, LinkedFile};
pub(crate) use layer::Layer;
pub(crate) use mixer::Mixer;
pub(crate) use name::Name;
pub(crate) use palette::{
    Bell, Gradient, PALETTE_SIZE, Palette, PaletteMode, Rgb, Stop, levels_of_rgb, rgb_of_levels, rounded_rgb,
};
pub(crate) use palette_adjustment::PaletteAdjustment;
pub(crate) use param::{Param, Side, XformParam};
pub(crate) use placement::{Blend, Mask, Placement};
pub(crate) use recurrence::{Kind, Part, Recurrence};
pub(crate) use resource::{Resource, SubFlame, Texture};
pub(crate) use symmetry::Symmetry;
pub(crate) use xform::{Term, Xform, XformId};
