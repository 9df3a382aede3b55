//! Turns effects, and the steps of compositing, into a plan's operations.

use std::sync::{Arc, LazyLock};

use super::fitting::Fitting;
use super::plan::{Operands, Operation, PictureId, Resample, Shade, Texture};
use super::row_sums::RowSums;
use super::warp::Warp;
use super::weights::{Ends, Weights};
use crate::formula::{EffectKind, EffectNumbers, PixelTapes};
use crate::scene::{Affine, BackgroundPicture, Bitmap, Effect, Size};

/// A blur is made on a coarser grid, on which it is at least this many cells wide.
const LEAST_DEVIATION: f64 = 1.5;
/// Glare is these Gaussians in equal shares, as multiples of its radius.
const GLARE: [f64; 5] = [0.2, 0.45, 1.0, 2.0, 4.0];

static COMPOSITING: LazyLock<Vec<Arc<EffectKind>>> =
    LazyLock::new(|| EffectKind::all_in(include_str!("../../shaders/compositing.formula")));

/// `None` is transparent all over.
pub(super) type Picture = Option<PictureId>;

/// Where and when an effect works.
#[derive(Clone, Copy)]
pub(super) struct EffectContext {
    /// From widths of the frame to pixels, both from their middles.
    pub picture_from_frame: Affine,
    pub frame: f64,
    pub seconds: f64,
}

impl EffectContext {
    /// The pixels across the frame.
    pub fn width(self) -> f64 {
        self.picture_from_frame.determinant().sqrt()
    }
}

/// Those of the step that draws a picture of this size at this width and height.
fn image_params([width, height]: [f64; 2], size: Size) -> [(&'static str, f64); 4] {
    [("width", width), ("height", height), ("columns", size.width.into()), ("rows", size.height.into())]
}

pub(super) struct Passes<'a> {
    pub size: Size,
    /// Of the frame, in its widths.
    pub height: f64,
    pub fitting: Fitting,
    /// With one, settings lead to the plane that it wraps, and not straight to the picture.
    pub warp: Option<Warp>,
    pub operations: Vec<Operation<'a>>,
}

impl<'a> Passes<'a> {
    pub fn push(&mut self, operation: Operation<'a>) -> PictureId {
        self.operations.push(operation);
        self.operations.len() - 1
    }

    fn numbers(&self, params: Vec<f64>, context: EffectContext) -> EffectNumbers {
        let middle = [self.size.width, self.size.height].map(|side| f64::from(side) / 2.0);
        let picture_from_frame = Affine::similarity(1.0, 0.0, middle).after(context.picture_from_frame);
        EffectNumbers {
            params,
            frame_from_picture: picture_from_frame.inverse().0,
            picture_from_frame: picture_from_frame.0,
            height: self.height,
            pixel_size: 1.0 / context.width(),
            frame: context.frame,
            time: context.seconds,
            lut: Default::default(),
            projection: self.warp.map(Warp::numbers).unwrap_or_default(),
        }
    }

    /// The step of `shaders/compositing.formula` with this name, on a picture and another.
    pub fn step(
        &mut self,
        name: &str,
        params: &[(&str, f64)],
        pictures: [Picture; 2],
        context: EffectContext,
    ) -> Picture {
        let size = pictures[0].map_or(self.size, |id| self.operations[id].size());
        self.sized_step(name, params, pictures, context, (size, None))
    }

    /// With the size of what it gives, and any texture that it fetches from.
    fn sized_step(
        &mut self,
        name: &str,
        params: &[(&str, f64)],
        [picture, other]: [Picture; 2],
        context: EffectContext,
        (size, texture): (Size, Option<Texture>),
    ) -> Picture {
        let kind = COMPOSITING.iter().find(|kind| kind.name() == name).expect("the step is defined");
        let mut values = kind.defaults();
        for &(param, value) in params {
            values[kind.param_index(param).expect("the step has the parameter")] = value;
        }
        let code = kind.code(&values, self.warp.map(|warp| warp.mapping));
        let Some(tapes) = code.tapes.clone() else { return picture };
        let shade =
            Shade { size, tapes, uniforms: code.uniforms.values(&self.numbers(values, context)), texture };
        Some(self.push(Operation::Shade(shade, Operands { picture, other })))
    }

    /// With its width and height in widths of the frame.
    pub fn image(
        &mut self,
        bitmap: &Arc<Bitmap>,
        [width, height]: [f64; 2],
        context: EffectContext,
    ) -> Picture {
        let own = bitmap.size;
        // In steps of half a doubling, so that a layer that grows does not need the image anew in every frame.
        let whole = f64::from(self.size.width);
        let zoom = ((2.0 * (context.width() / whole).log2() - 1e-9).ceil() / 2.0).exp2();
        let size = own.scaled(
            (zoom * whole * (width / f64::from(own.width)).max(height / f64::from(own.height))).min(1.0),
        );
        let texture = Texture::Image(bitmap.clone(), size);
        self.sized_step(
            "image",
            &image_params([width, height], size),
            [None; 2],
            context,
            (self.size, Some(texture)),
        )
    }

    /// A picture of any size, laid over the frame as an image is.
    pub fn as_image(&mut self, picture: Picture, context: EffectContext) -> Picture {
        let size = self.operations[picture?].size();
        let params = image_params([1.0, f64::from(size.height) / f64::from(size.width)], size);
        self.sized_step("image", &params, [picture, None], context, (self.size, None))
    }

    /// Cuts off the margins that a picture has at its sides.
    pub fn trimmed(&mut self, picture: PictureId) -> PictureId {
        match self.operations[picture].size().width {
            width if width == self.size.width => picture,
            width => self.resample(picture, false, Weights::middle(width, self.size.width)),
        }
    }

    pub fn background(&mut self, picture: &BackgroundPicture, context: EffectContext) -> Picture {
        let names = BackgroundPicture::PLACES
            .map(|place| ["red", "green", "blue"].map(|channel| format!("{place}_{channel}")));
        let values = picture.colors.into_iter().flat_map(<[f64; 3]>::from);
        let params = Vec::from_iter(names.as_flattened().iter().map(String::as_str).zip(values));
        let graded = self.step("graded", &params, [None; 2], context);
        let Some((bitmap, opacity)) = &picture.image else { return graded };
        let image = self.image(bitmap, self.fitting.covering(self.fitting.canvas), context);
        self.step("normal", &[("opacity", *opacity)], [graded, image], context)
    }

    pub fn apply(&mut self, effects: &[Effect], picture: Picture, context: EffectContext) -> Picture {
        effects
            .iter()
            .filter(|effect| !effect.bypassed)
            .fold(picture, |picture, effect| self.effect(effect, picture, context))
    }

    fn effect(&mut self, effect: &Effect, picture: Picture, context: EffectContext) -> Picture {
        let code = effect.kind.code(&effect.params, self.warp.map(|warp| warp.mapping));
        let Some(tapes) = &code.tapes else { return picture };
        let picture = picture.or_else(|| self.step("clear", &[], [None; 2], context));
        let lut = effect.lut.as_ref().map(|lut| lut.numbers).unwrap_or_default();
        let uniforms =
            code.uniforms.values(&EffectNumbers { lut, ..self.numbers(effect.params.clone(), context) });
        let shade = |passes: &mut Self, tapes: &PixelTapes, other| {
            let texture = effect.lut.clone().map(Texture::Lut);
            let shade =
                Shade { size: passes.size, tapes: tapes.clone(), uniforms: uniforms.clone(), texture };
            passes.push(Operation::Shade(shade, Operands { picture, other }))
        };
        let blurred = code.blur.as_ref().and_then(|blur| {
            let source = blur.source.as_ref().map(|tapes| shade(self, tapes, None)).or(picture)?;
            // A user's formula may give any radius, or none that is a number.
            let radius = blur.radius(&uniforms).abs().min(10.0) * self.fitting.canvas[0] * context.width();
            let deviations = if blur.has_tails { &GLARE[..] } else { &[1.0] };
            let variances: Vec<[f64; 2]> =
                deviations.iter().map(|share| [(share * radius).powi(2); 2]).collect();
            Some(self.blur(source, &variances, context))
        });
        Some(shade(self, tapes, blurred))
    }

    /// The mean of Gaussian blurs with these variances, across and down, in pixels. The narrowest comes first.
    fn blur(&mut self, source: PictureId, variances: &[[f64; 2]], context: EffectContext) -> PictureId {
        let Size { width, height } = self.operations[source].size();
        let (sides, wraps) = ([width, height], self.warp.is_some_and(Warp::wraps));
        let ends = [if wraps { Ends::Joined } else { Ends::Mirrored }, Ends::Mirrored];
        let coarse = [0, 1].map(|axis| {
            let shrink = (variances[0][axis].sqrt() / LEAST_DEVIATION).floor().max(1.0);
            (f64::from(sides[axis]) / shrink).ceil() as u32
        });
        if coarse != sides {
            // Going there and back blurs too.
            let on_grid = |variance: &[f64; 2]| {
                [0, 1].map(|axis| match f64::from(coarse[axis]) / f64::from(sides[axis]) {
                    1.0 => variance[axis],
                    ratio => (variance[axis] * ratio * ratio - 2.0 * Weights::SPLINE_VARIANCE).max(0.0),
                })
            };
            let resize = |passes: &mut Self, picture, axis: usize, [old, new]: [[u32; 2]; 2]| match old[axis]
                == new[axis]
            {
                true => picture,
                false => {
                    passes.resample(picture, axis == 1, Weights::spline(old[axis], new[axis], ends[axis]))
                }
            };
            // Rows are weighed faster than columns, so that is done at the full width.
            let small =
                [1, 0].into_iter().fold(source, |picture, axis| resize(self, picture, axis, [sides, coarse]));
            let blurred = self.blur(small, &Vec::from_iter(variances.iter().map(on_grid)), context);
            return [0, 1]
                .into_iter()
                .fold(blurred, |picture, axis| resize(self, picture, axis, [coarse, sides]));
        }
        // A line of one pixel is as blurred as it can be.
        let gaussian = |passes: &mut Self, picture, axis: usize| match (sides[axis], variances[0][axis]) {
            (1, _) | (_, 0.0) => picture,
            (side, variance) => {
                passes.resample(picture, axis == 1, Weights::gaussian(side, ends[axis], variance))
            }
        };
        let mut narrowest = [0, 1].into_iter().fold(source, |picture, axis| gaussian(self, picture, axis));
        if wraps {
            let sums = RowSums::of_blur(sides.map(|side| side as usize), variances[0][0]);
            narrowest = self.push(Operation::SumRows(sums.clone(), narrowest));
            narrowest = self.push(Operation::SumRows(sums, narrowest));
        }
        if variances.len() == 1 {
            return narrowest;
        }
        let further = |variance: &[f64; 2]| [0, 1].map(|axis| variance[axis] - variances[0][axis]);
        let wider = self.blur(narrowest, &Vec::from_iter(variances[1..].iter().map(further)), context);
        let share = 1.0 - 1.0 / variances.len() as f64;
        self.step("dissolve", &[("progress", share)], [Some(narrowest), Some(wider)], context)
            .unwrap_or(narrowest)
    }

    fn resample(&mut self, source: PictureId, down: bool, weights: Weights) -> PictureId {
        let (old, count) = (self.operations[source].size(), weights.firsts.len() as u32);
        let size = if down { Size { height: count, ..old } } else { Size { width: count, ..old } };
        self.push(Operation::Resample(Resample { size, down, weights }, source))
    }
}
