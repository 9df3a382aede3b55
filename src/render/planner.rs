//! Lays a frame's scenes, layers, masks, transitions and effects out as a plan.
//!
//! Every picture has the frame's own pixels. A layer's position, scale and rotation go into its flame's camera and its
//! effects' coordinates, so nothing is resampled to move it.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::Arc;
use std::time::Instant;

use super::error::RenderError;
use super::exposure::{Exposure, Framing};
use super::fitting::Fitting;
use super::live::{LiveFrame, LiveScene};
use super::passes::{EffectContext, Passes, Picture};
use super::plan::{FramePlan, Operation};
use super::settings::{Settings, View};
use super::tone::Backdrop;
use super::warp::Warp;
use crate::scene::{Affine, Canvas, Genome, Mask, Named, Placement, Projection, Rgb, Scene, Size};
use crate::timeline::{Composite, Composition, Entrance, Exposed, Layer, Row, Subject, TransitionKind};

/// A projection that a view magnifies is drawn with at most so many times the view's pixels, and then enlarged.
const MOST_VIEWS: f64 = 4.0;

type Planned<T> = Result<T, RenderError>;

fn scaling(factor: f64) -> Affine {
    Affine::similarity(factor, 0.0, [0.0; 2])
}

impl<'a> FramePlan<'a> {
    pub fn new(composition: &'a Composition, frame: u32, settings: Settings) -> Planned<Self> {
        Planner::plan(&composition.at(frame.into()), frame, settings, None)
    }

    /// One genome that stands still.
    pub fn of_genome(canvas: Canvas, genome: Genome, settings: Settings) -> Planned<Self> {
        Planner::plan(&Composite::still(canvas, genome), 0, settings, None)
    }

    /// Its first frame.
    #[cfg(feature = "training")]
    pub fn of_composite(composite: &Composite<'a>, settings: Settings) -> Planned<Self> {
        Planner::plan(composite, 0, settings, None)
    }

    /// It goes on from the live frames that its renderer has made before it.
    pub fn live(composite: &Composite<'a>, frame: LiveFrame) -> Planned<Self> {
        Planner::plan(
            composite,
            frame.number,
            Settings { size: Some(frame.size), ..Settings::default() },
            Some(frame),
        )
    }
}

/// What a composite is drawn in.
#[derive(Clone)]
struct Surround<'a> {
    context: EffectContext,
    /// [`EffectContext::picture_from_frame`] across the exposure, if it changes.
    motion: Option<Exposed<'a, Affine>>,
    /// Whether the canvas is anywhere but all over the picture.
    is_placed: bool,
    /// Of its lowest scene.
    backdrop: Backdrop,
    hdr: bool,
}

#[derive(Clone, Copy, Default)]
struct Drawn {
    picture: Picture,
    /// Whether it goes on for ever, as a colour does, and so must be cut to its frame when that is moved.
    is_endless: bool,
}

struct Planner<'a> {
    passes: Passes<'a>,
    settings: Settings,
    number: u32,
    /// With how many scenes share its samples, and the keys of those so far.
    live: Option<(LiveFrame, usize, Vec<u64>)>,
}

impl<'a> Planner<'a> {
    fn plan(
        composite: &Composite<'a>,
        number: u32,
        settings: Settings,
        live: Option<LiveFrame>,
    ) -> Planned<FramePlan<'a>> {
        let Canvas { size: canvas, projection, .. } = composite.subject.canvas;
        let projection =
            if settings.view.is_some_and(|view| view.is_flat) { Projection::FLAT } else { projection };
        let size = settings.size.unwrap_or(canvas);
        let shape = if settings.view.is_some() || !projection.is_flat() { canvas } else { size };
        let picture_from_frame = match settings.view {
            Some(view) => view.picture_from_canvas().after(scaling(canvas.width.into())),
            None => scaling(size.width.into()),
        };
        let context =
            EffectContext { picture_from_frame, frame: composite.frame, seconds: composite.seconds };
        let backdrop = if settings.transparent { Backdrop::Transparent } else { Backdrop::Background };
        let fitting = Fitting::new(canvas, shape, settings.fit);
        let is_placed = settings.view.is_some() || !fitting.is_exact();
        let surround = Surround { context, motion: None, is_placed, backdrop, hdr: false };
        let height = f64::from(shape.height) / f64::from(shape.width);
        let passes = Passes { size, height, fitting, warp: None, operations: Vec::new() };
        let live = live.map(|frame| (frame, composite.subjects().len(), Vec::new()));
        let mut planner = Self { passes, settings, number, live };

        // A projection is always drawn whole, since its edges may join.
        let whole = settings.view.map_or(size, |view| {
            canvas.scaled(view.scale.min((MOST_VIEWS * size.pixels() as f64 / canvas.pixels() as f64).sqrt()))
        });
        let mut picture = match Warp::new(projection, canvas, whole) {
            Some(warp) => planner.projected(composite, &surround, whole, warp)?,
            None => planner.composite(composite, &surround)?.picture,
        };
        let passes = &mut planner.passes;
        picture = picture.or_else(|| passes.step("clear", &[], [None; 2], context));
        let is_done = settings.linear
            || picture.is_some_and(|id| match &mut passes.operations[id] {
                Operation::Expose(exposure) => exposure.development.tone.encode(),
                _ => false,
            });
        if !is_done {
            picture = passes.step(
                "encode",
                &[("opaque", f64::from(!settings.transparent))],
                [picture, None],
                context,
            );
        }
        Ok(FramePlan::of_operations(
            planner.passes.operations,
            picture.expect("it has been cleared if it was empty"),
        ))
    }

    /// Plans what `draw` does on pictures of another size or projection.
    fn within<T>(&mut self, size: Size, warp: Option<Warp>, draw: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (self.passes.size, self.passes.warp);
        (self.passes.size, self.passes.warp) = (size, warp);
        let drawn = draw(self);
        (self.passes.size, self.passes.warp) = outer;
        drawn
    }

    /// Draws the whole projection at `size`, and lays it in any view.
    fn projected(
        &mut self,
        composite: &Composite<'a>,
        surround: &Surround<'a>,
        size: Size,
        warp: Warp,
    ) -> Planned<Picture> {
        let across = |pixels| EffectContext { picture_from_frame: scaling(pixels), ..surround.context };
        let plane = Surround { context: across(warp.frame_width()), is_placed: true, ..surround.clone() };
        let mut picture =
            self.within(size, Some(warp), |planner| planner.composite(composite, &plane))?.picture;
        if !warp.wraps() {
            let radius = f64::from(size.width.min(size.height)) / f64::from(size.width) / 2.0;
            let params = [("radius", radius), ("opaque", f64::from(!self.settings.transparent))];
            picture = self.within(size, None, |planner| {
                planner.passes.step("rim", &params, [picture, None], across(size.width.into()))
            });
        }
        Ok(if self.settings.view.is_some() {
            self.passes.as_image(picture, surround.context)
        } else {
            picture
        })
    }

    fn composite(&mut self, composite: &Composite<'a>, surround: &Surround<'a>) -> Planned<Drawn> {
        let context =
            EffectContext { frame: composite.frame, seconds: composite.seconds, ..surround.context };
        let mut within = Surround { context, hdr: surround.hdr || composite.hdr, ..surround.clone() };
        let mut drawn = self.scene(&composite.subject, &within)?;
        let is_opaque = drawn.is_endless && composite.rows.is_empty();
        if composite.subject.genome.scene != Scene::Blank {
            if let Some(matte) = self.matte(&composite.rows, &within)? {
                drawn.picture = self.passes.step("masked", &[], [drawn.picture, Some(matte)], context);
            }
            within.backdrop = Backdrop::Layer;
        }
        for (index, row) in composite.rows.iter().enumerate() {
            if row.layers().any(|layer| layer.clip.mask.is_none()) {
                let matte = self.matte(&composite.rows[index + 1..], &within)?;
                drawn = self.row(row, drawn, matte, &within)?;
                within.backdrop = Backdrop::Layer;
            }
        }
        // The effects see what the eye will, which is black where nothing is.
        if surround.backdrop == Backdrop::Background && !is_opaque && !composite.effects.is_empty() {
            drawn = Drawn {
                picture: self.passes.step("flatten", &[], [drawn.picture, None], context),
                is_endless: true,
            };
        }
        Ok(Drawn { picture: self.passes.apply(&composite.effects, drawn.picture, context), ..drawn })
    }

    fn scene(&mut self, subject: &Subject<'a>, surround: &Surround<'a>) -> Planned<Drawn> {
        let background =
            subject.genome.background_picture.as_ref().filter(|_| surround.backdrop == Backdrop::Background);
        let (picture, is_endless) = match &subject.genome.scene {
            Scene::Flame(_) | Scene::Fractal(_) if let Some(background) = background => {
                let own =
                    self.expose(subject, &Surround { backdrop: Backdrop::Transparent, ..surround.clone() })?;
                let behind = self.passes.background(background, surround.context);
                (self.passes.step("over_background", &[], [own, behind], surround.context), true)
            }
            Scene::Flame(_) => (self.expose(subject, surround)?, surround.backdrop == Backdrop::Background),
            Scene::Fractal(_) => (self.expose(subject, surround)?, true),
            Scene::Image(image) => {
                (self.passes.image(&image.bitmap, self.passes.fitting.extent(image), surround.context), false)
            }
            Scene::Color(color) => (self.fill(*color, surround.context), true),
            Scene::Blank => (None, false),
        };
        Ok(Drawn { picture, is_endless })
    }

    fn expose(&mut self, subject: &Subject<'a>, surround: &Surround<'a>) -> Planned<Picture> {
        if self.passes.warp.is_some() && subject.genome.fractal().is_some_and(|fractal| fractal.plots()) {
            return self.expose_flat(subject, surround);
        }
        let (own, [width, height]) = (surround.context.picture_from_frame, self.passes.fitting.canvas);
        // The pixels of the scene's canvas across the frame.
        let canvas = f64::from(subject.canvas.size.width) / width;
        let [[x, y], _, offset] = own.columns();
        let view =
            View { scale: x.hypot(y) / canvas, rotate: y.atan2(x).to_degrees(), offset, is_flat: false };
        // A view gets the samples that the frame would at its scale, and so has the same grain.
        let across = view.scale * f64::from(subject.canvas.size.width);
        let shown = match self.passes.warp {
            Some(warp) => self.passes.size.scaled(across / warp.frame_width()),
            None if surround.is_placed => Size::nearest(across, across * (height / width)),
            None => self.passes.size,
        };
        let canvas_from_frame = scaling(canvas);
        let drift = surround.motion.clone().map(|motion| {
            let canvas_from_picture = canvas_from_frame.after(own.inverse());
            Arc::new(move |time| canvas_from_picture.after(motion(time)).after(canvas_from_frame.inverse()))
                as _
        });
        let framing = Framing {
            settings: Settings {
                size: Some(self.passes.size),
                view: surround.is_placed.then_some(view),
                ..self.settings
            },
            shown,
            warp: self.passes.warp,
            number: self.number,
            backdrop: surround.backdrop,
            hdr: surround.hdr,
            drift,
            live: self.live_scene(subject),
        };
        let exposure = Exposure::new(subject, framing)?;
        let picture = self.passes.push(Operation::Expose(Box::new(exposure)));
        Ok(Some(self.passes.trimmed(picture)))
    }

    /// For a plot of orbits under a projection. Its orbits and its counts go by a flat grid, so it is wrapped afterwards.
    fn expose_flat(&mut self, subject: &Subject<'a>, surround: &Surround<'a>) -> Planned<Picture> {
        let width = surround.context.width().min(2.0 * f64::from(self.passes.size.width));
        let size = Size::nearest(width, width * self.passes.height);
        let context = EffectContext { picture_from_frame: scaling(size.width.into()), ..surround.context };
        let flat = Surround { context, motion: None, is_placed: false, ..surround.clone() };
        let picture = self.within(size, None, |planner| planner.expose(subject, &flat))?;
        Ok(self.passes.as_image(picture, surround.context))
    }

    /// Each scene gets an equal part of the samples and of the time.
    fn live_scene(&mut self, subject: &Subject) -> Option<LiveScene> {
        let (frame, count, keys) = self.live.as_mut()?;
        let mut key = BuildHasherDefault::<DefaultHasher>::default().hash_one(&subject.path);
        // The two sides of a morph have the same subject.
        while keys.contains(&key) {
            key = key.wrapping_add(1);
        }
        keys.push(key);
        let (now, share) = (Instant::now(), (keys.len() as f64 / *count as f64).min(1.0));
        Some(LiveScene {
            key,
            samples: (frame.samples / *count as u64).max(1),
            memory: frame.memory,
            deadline: frame
                .deadline
                .map(|deadline| now + deadline.saturating_duration_since(now).mul_f64(share)),
        })
    }

    fn fill(&mut self, color: Rgb, context: EffectContext) -> Picture {
        let params = [("red", color.red), ("green", color.green), ("blue", color.blue)];
        self.passes.step("fill", &params, [None; 2], context)
    }

    /// With its effects and its place, but not yet its opacity, which it gives too.
    fn layer(&mut self, layer: &Layer<'a>, surround: &Surround<'a>) -> Planned<(Drawn, f64)> {
        let (placement, fitting) = ((layer.placement_at)(0.0), self.passes.fitting);
        let (outer, frame_from_clip) =
            (surround.context.picture_from_frame, fitting.frame_from_clip(placement));
        let context = EffectContext { picture_from_frame: outer.after(frame_from_clip), ..surround.context };
        if placement.opacity == 0.0 || context.width() < 0.5 {
            return Ok((Drawn::default(), placement.opacity));
        }
        let motion = (layer.moves || surround.motion.is_some()).then(|| {
            let (above, placement_at) = (surround.motion.clone(), layer.placement_at.clone());
            Arc::new(move |time| {
                above
                    .as_ref()
                    .map_or(outer, |above| above(time))
                    .after(fitting.frame_from_clip(placement_at(time)))
            }) as _
        });
        let backdrop = match (layer.clip.background, layer.clip.mask, surround.backdrop) {
            (Some(true), ..) => Backdrop::Background,
            (_, Some(_), _) | (Some(false), _, Backdrop::Background) => Backdrop::Transparent,
            (.., backdrop) => backdrop,
        };
        let is_moved = Placement { opacity: 1.0, ..placement } != Placement::USUAL;
        let (is_placed, hdr) = (surround.is_placed || is_moved, surround.hdr || layer.clip.hdr);
        let Drawn { picture, is_endless } =
            self.composite(&layer.source, &Surround { context, motion, is_placed, backdrop, hdr })?;
        let picture = self.passes.apply(&layer.effects, picture, context);
        // A clip that leaves no gap in a flat frame leaves none behind the viewer.
        let goes_round = self.passes.warp.is_some() && fitting.is_covered_by(frame_from_clip);
        let drawn = match is_endless && is_moved && !goes_round {
            true => {
                let [width, height] = fitting.bounds();
                let params = [("width", width), ("height", height)];
                Drawn {
                    picture: self.passes.step("crop", &params, [picture, None], context),
                    is_endless: false,
                }
            }
            false => Drawn { picture, is_endless },
        };
        Ok((drawn, placement.opacity))
    }

    fn row(
        &mut self,
        row: &Row<'a>,
        beneath: Drawn,
        matte: Picture,
        surround: &Surround<'a>,
    ) -> Planned<Drawn> {
        let mut is_endless = beneath.is_endless;
        let picture = self.with_entrance(row, surround.context, |planner, layer| {
            let Some(layer) = layer.filter(|layer| layer.clip.mask.is_none()) else {
                return Ok(beneath.picture);
            };
            let (Drawn { mut picture, is_endless: own }, opacity) = planner.layer(layer, surround)?;
            is_endless |= own;
            if picture.and(matte).is_some() {
                picture = planner.passes.step("masked", &[], [picture, matte], surround.context);
            }
            Ok(match (beneath.picture, picture) {
                (_, None) => beneath.picture,
                (None, _) if opacity == 1.0 => picture,
                (below, _) => planner.passes.step(
                    layer.clip.blend.name(),
                    &[("opacity", opacity)],
                    [below, picture],
                    surround.context,
                ),
            })
        })?;
        let dips = matches!(row.entrance, Some(Entrance { kind: TransitionKind::Dip(_), .. }));
        Ok(Drawn { picture, is_endless: is_endless || dips })
    }

    /// What the masks at the bottom of `rows` let through, if there are any.
    fn matte(&mut self, rows: &[Row<'a>], surround: &Surround<'a>) -> Planned<Picture> {
        let mut matte = None;
        for row in rows.iter().take_while(|row| row.layers().any(|layer| layer.clip.mask.is_some())) {
            let before = matte.or_else(|| self.fill(Rgb::new(1.0, 1.0, 1.0), surround.context));
            matte = self.with_entrance(row, surround.context, |planner, layer| {
                let Some((layer, mask)) = layer.and_then(|layer| Some((layer, layer.clip.mask?))) else {
                    return Ok(before);
                };
                let (drawn, opacity) = planner.layer(layer, surround)?;
                let by_alpha = matches!(mask, Mask::Alpha | Mask::InverseAlpha);
                let inverse = matches!(mask, Mask::InverseBrightness | Mask::InverseAlpha);
                let params =
                    [("opacity", opacity), ("by_alpha", by_alpha.into()), ("inverse", inverse.into())];
                Ok(planner.passes.step("matte", &params, [before, drawn.picture], surround.context))
            })?;
        }
        Ok(matte)
    }

    /// `with` gives the picture with one of the row's layers, or with none. A transition goes from one such to another.
    fn with_entrance(
        &mut self,
        row: &Row<'a>,
        context: EffectContext,
        mut with: impl FnMut(&mut Self, Option<&Layer<'a>>) -> Planned<Picture>,
    ) -> Planned<Picture> {
        let Some(Entrance { kind, progress, outgoing }) = &row.entrance else {
            return with(self, row.layer.as_ref());
        };
        let (from, to) = (with(self, outgoing.as_ref())?, with(self, row.layer.as_ref())?);
        let (progress, pictures) = match *kind {
            TransitionKind::Dissolve | TransitionKind::Morph => (*progress, [from, to]),
            TransitionKind::Dip(color) if *progress < 0.5 => {
                (2.0 * progress, [from, self.fill(color, context)])
            }
            TransitionKind::Dip(color) => (2.0 * progress - 1.0, [self.fill(color, context), to]),
            TransitionKind::Wipe { softness, inverse } => {
                let params = [
                    ("progress", *progress),
                    ("softness", softness),
                    ("inverse", inverse.into()),
                    ("by_other", outgoing.is_none().into()),
                ];
                return Ok(self.passes.step("wipe", &params, [from, to], context));
            }
        };
        Ok(self.passes.step("dissolve", &[("progress", progress)], pictures, context))
    }
}
