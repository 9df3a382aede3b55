//! The functions that read and change the project.

use rhai::{Array, Dynamic, Engine, Map};
use serde_json::Value;

use super::{Context, ScriptState, Signature, failure, functions, point, within};
use crate::formats::Library;
use crate::formats::project::{amend, look_up};
use crate::formats::{Example, Time, UnknownName, excerpt, suggest};
use crate::formula::scripting::{Answer, number};
use crate::scene::{Canvas, Exact, Fractal, Genome, Kind, Limits, Named, Param, Recurrence, XformId};
use crate::timeline::editing::{self, KeyRef, Lane};
use crate::timeline::{Ease, Project, Timeline};

impl ScriptState {
    /// A flame that has yet to be given xforms.
    pub fn blank() -> Project {
        let mut genome = Genome::default();
        genome.palette.gradient = Example::ALL[0].project().timeline.keys[0].genome.palette.gradient.clone();
        genome.turn_on_denoising();
        Project::new(Canvas::default(), Timeline::still(genome))
    }

    /// At the playhead. Between keys it makes one.
    pub(super) fn edit(&mut self, edit: impl Fn(&mut Genome)) {
        editing::edit_genome(&mut self.project.timeline, self.frame.into(), false, edit);
    }

    /// The key that is at the playhead, or before it.
    fn key(&self) -> usize {
        self.project
            .timeline
            .keys
            .partition_point(|key| key.time <= f64::from(self.frame) + 0.5)
            .saturating_sub(1)
    }

    fn genome(&self) -> &Genome {
        &self.project.timeline.keys[self.key()].genome
    }

    fn param(&self, path: &str) -> Option<Param> {
        let own =
            Param::parse(path, &self.project.catalog).filter(|param| param.get(self.genome()).is_some());
        own.or_else(|| {
            self.project.find(path).filter(|param| !param.is_of_scene() || self.project.timeline.is_blank())
        })
    }

    fn no_such(&self, path: &str) -> String {
        let known = self.project.paths_like(path);
        format!("the scene has no parameter `{}`{}", excerpt(path), suggest(path, known))
    }

    fn set(&mut self, path: &str, value: &Dynamic) -> Answer<()> {
        let time = self.frame.into();
        let Some((param, Ok(value))) = self.param(path).map(|param| (param, number(value))) else {
            let keys = |Project { timeline, .. }: &mut Project| {
                editing::edit_genome(timeline, time, false, |_| ());
                editing::to_edit(timeline, time, false)
            };
            return amend(
                &mut self.project,
                keys,
                path,
                &json(value, 0)?.to_string(),
                &self.folder,
                &Library::load(),
            )
            .map_err(|problem| failure(problem.cause));
        };
        param.nature().0.check(value).map_err(|complaint| format!("`{path}` {complaint}"))?;
        let is_tracked = editing::track(&self.project.timeline, &param).is_some();
        if !is_tracked && param.get(self.genome()).is_some() {
            self.edit(|genome| param.set(genome, value));
        } else if is_tracked || !self.project.set_written_value(&param, value) {
            editing::set_track_value(&mut self.project.timeline, &param, time, value);
        }
        Ok(())
    }

    /// In frames. A string is read as in a project: a time with a unit, or the name of a marker.
    fn time(&self, given: &Dynamic) -> Answer<f64> {
        let Ok(text) = given.as_immutable_string_ref() else { return within(Timeline::TIME, "frame", given) };
        let Project { fps, tempo, markers, .. } = &self.project;
        if let Some(marker) = markers.iter().find(|marker| marker.name.as_str() == text.as_str()) {
            return Ok(marker.time);
        }
        let time: Time = text.parse().map_err(|error| format!("{error}, or the name of a marker"))?;
        within(Timeline::TIME, "frame", &time.frames(*fps, *tempo).map_err(failure)?.into())
    }

    fn key_value(&mut self, path: &str, frame: &Dynamic, value: &Dynamic) -> Answer<KeyRef> {
        let param = self.param(path).ok_or_else(|| self.no_such(path))?;
        let (time, value) = (self.time(frame)?, within(param.nature().0, "value", value)?);
        editing::set_track_value(&mut self.project.timeline, &param, time, value);
        Ok(KeyRef { lane: Lane::Track(param), time })
    }

    /// The widest of the two ranges fills the picture.
    fn set_bounds(&mut self, corners: [[Exact; 2]; 2]) -> Answer<()> {
        let ([low, high], size) = (corners, self.project.canvas.size);
        let spans = [0, 1].map(|axis| (&high[axis] - &low[axis]).nearest());
        if spans.iter().any(|&span| span <= 0.0) {
            return Err("the bounds go as left, right, bottom, top, with each pair rising".into());
        }
        let magnification = (f64::from(size.width) / spans[0]).min(f64::from(size.height) / spans[1]);
        self.set("camera.zoom", &(magnification / self.genome().camera.scale).into())?;
        let centre = [0, 1].map(|axis| &low[axis] + &Exact::of(spans[axis] / 2.0));
        self.edit(|genome| genome.set_centre(&centre));
        Ok(())
    }
}

fn json(value: &Dynamic, depth: usize) -> Answer<Value> {
    Ok(if depth > 16 {
        return Err("the value is nested too deeply".into());
    } else if let Ok(items) = value.as_array_ref() {
        items.iter().map(|item| json(item, depth + 1)).collect::<Answer<_>>()?
    } else if let Ok(map) = value.as_map_ref() {
        map.iter().map(|(name, value)| Ok((name.as_str(), json(value, depth + 1)?))).collect::<Answer<_>>()?
    } else if let Some(z) = value.read_lock::<num_complex::Complex64>() {
        serde_json::json!({"x": z.re, "y": z.im})
    } else if value.is_string() || value.is_bool() {
        value.to_string().into()
    } else {
        Limits(f64::MIN, f64::MAX).check(number(value)?).map_err(failure)?.into()
    })
}

fn dynamic(value: Value) -> Dynamic {
    match value {
        Value::Array(items) => items.into_iter().map(dynamic).collect::<Array>().into(),
        Value::Object(map) => {
            map.into_iter().map(|(name, value)| (name.into(), dynamic(value))).collect::<Map>().into()
        }
        Value::String(text) => text.parse().map_or_else(|_| text.into(), Dynamic::from_bool),
        value => value.as_f64().map_or(Dynamic::UNIT, Dynamic::from_float),
    }
}

/// A string of digits in a deep zoom, where a number would lose some.
fn coordinate(genome: &Genome, value: &Exact) -> Dynamic {
    let is_deep = genome.camera.magnification() > Genome::DOUBLE_DEPTH / 100.0;
    if is_deep { value.to_string().into() } else { value.nearest().into() }
}

fn texts(all: impl Iterator<Item = impl ToString>) -> Array {
    all.map(|each| each.to_string().into()).collect()
}

pub(super) fn register(engine: &mut Engine, context: &Context) -> Vec<Signature> {
    functions! { engine, context;
        fn get(path: &str) {
            let state = context.state();
            let Some(param) = state.param(path) else {
                return Ok(dynamic(look_up(&state.project, state.key(), path).ok_or_else(|| state.no_such(path))?));
            };
            // A flame that is being built has nothing between its keys yet.
            let is_playable = state.project.timeline.keys.iter().all(|key| key.genome.check_playable().is_ok());
            let composition = is_playable.then(|| context.composition(&state.project));
            if param.get(state.genome()).is_none() {
                let value = composition.and_then(|own| own.value(&param, state.frame.into(), &[]));
                return Ok(value.or_else(|| state.project.written_value(&param)).map_or(Dynamic::UNIT, Dynamic::from));
            }
            let seen = composition.map(|own| own.genome(state.frame.into()));
            let genome = seen.as_ref().filter(|seen| param.get(seen).is_some()).unwrap_or(state.genome());
            Ok(match param.centre_axis() {
                Some(axis) => coordinate(genome, &genome.centre()[axis]),
                None => param.get(genome).map_or(Dynamic::UNIT, Dynamic::from),
            })
        }
        fn set(path: &str, value: Dynamic) { context.state().set(path, &value) }
        fn params() { let state = context.state();
            let others = state.project.params().filter(|param| !param.is_of_scene());
            Ok(texts(Param::all(state.genome()).into_iter().chain(others))) }

        fn frame() { Ok(i64::from(context.state().frame)) }
        fn frames() { Ok(context.state().project.timeline.frames().count() as i64) }
        fn seek(frame: Dynamic) {
            let mut state = context.state();
            state.frame = state.time(&frame)?.round() as u32;
            Ok(())
        }
        fn add_key(frame: Dynamic) {
            let time = context.state().time(&frame)?.round();
            let mut project = context.project()?;
            editing::edit_genome(&mut project.timeline, time, true, |_| ());
            let mut state = context.state();
            state.project = project;
            state.frame = time as u32;
            Ok(())
        }
        fn key(path: &str, frame: Dynamic, value: Dynamic) { context.state().key_value(path, &frame, &value).map(drop) }
        fn key(path: &str, frame: Dynamic, value: Dynamic, ease: &str) {
            let ease = Ease::named(ease).ok_or_else(|| failure(UnknownName::new("ease", ease, Ease::names())))?;
            let mut state = context.state();
            let key = state.key_value(path, &frame, &value)?;
            state.project.set_ease(&[key], ease);
            Ok(())
        }

        fn new_flame() {
            let mut state = context.state();
            state.project = ScriptState::blank();
            state.frame = 0;
            Ok(())
        }
        fn xforms() { Ok(texts(context.state().genome().xforms().iter().map(|xform| &xform.id))) }
        fn add_xform(id: &str, fields: Map) {
            let (id, mut state) = (XformId::new(id).map_err(failure)?, context.state());
            if state.genome().position(&id).is_some() {
                return Err(format!("there is an xform `{id}` already").into());
            }
            state.set(&format!("xforms.{id}"), &fields.into())
        }
        fn remove_xform(id: &str) {
            let (id, mut state) = (XformId::new(id).map_err(failure)?, context.state());
            state.genome().position(&id).ok_or_else(|| format!("there is no xform `{id}`"))?;
            state.edit(|genome| if let Some(position) = genome.position(&id) { genome.remove_xform(position); });
            Ok(())
        }

        fn fractal(name: &str) {
            let mut state = context.state();
            if Fractal::names().all(|known| known != name) {
                return Err(failure(UnknownName::new("fractal", name, Fractal::names())));
            }
            let new = Example::named(name).map_err(failure)?.genome_for(state.project.canvas.size);
            state.edit(|genome| *genome = new.clone());
            Ok(())
        }
        fn draw_pixels() {
            let texts = [context.source.to_string(), String::new(), String::new()];
            let recurrence = Recurrence::new(Kind::Script, texts).map_err(|(_, error)| error.cause)?;
            let fractal = Genome { quality: 1.0, ..Genome::of_fractal(Fractal::new(recurrence)) };
            context.state().edit(|genome| *genome = Genome { palette: genome.palette.clone(), ..fractal.clone() });
            Ok(())
        }
        fn bounds(left: Dynamic, right: Dynamic, bottom: Dynamic, top: Dynamic) {
            context.state().set_bounds([point(&left, &bottom)?, point(&right, &top)?])
        }
        fn bounds() {
            let (genome, size) = (context.seen()?, context.state().project.canvas.size);
            let reach = [size.width, size.height].map(|side| f64::from(side) / 2.0 / genome.camera.magnification());
            let [[left, bottom], [right, top]] = [-1.0, 1.0].map(|sign| genome.point_at(reach.map(|part| sign * part)));
            Ok(Array::from([left, right, bottom, top].map(|side| coordinate(&genome, &side))))
        }
        fn precision(bits: Dynamic) {
            let mut state = context.state();
            state.genome().fractal().ok_or("only a formula fractal has a precision")?;
            state.set("fractal.precision", &bits)
        }
    }
}
