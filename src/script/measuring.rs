//! The functions that ask about the scene.

use std::io::Write;

use num_complex::Complex64 as Complex;
use rhai::{Array, Dynamic, Engine, Map};

use super::{Context, Signature, failure, functions, point, within};
use crate::formats::write_atomically;
use crate::formula::scripting::Answer;
use crate::render::{CpuRenderer, Orbit};
use crate::review::{Boxes, dimension};
use crate::scene::{Limits, Named};

fn orbit(context: &Context, x: &Dynamic, y: &Dynamic) -> Answer<Orbit> {
    let orbit = Orbit::new(&context.seen()?, &point(x, y)?, &|_| context.host.go_on()).map_err(failure)?;
    Ok(orbit.ok_or("only a fractal with a formula has the orbit of a point")?)
}

fn complex([[re, im], _]: &[[f64; 2]; 2]) -> Dynamic {
    Dynamic::from(Complex::new(*re, *im))
}

fn measure(context: &Context, boxes: &Boxes) -> Answer<f64> {
    let (genome, size) = (context.seen()?, context.project()?.canvas.size);
    let mut renderer = CpuRenderer::new(context.state().threads).map_err(failure)?;
    Ok(dimension(&mut renderer, size, &genome, boxes, &|_| context.host.go_on()).map_err(failure)?.slope)
}

pub(super) fn register(engine: &mut Engine, context: &Context) -> Vec<Signature> {
    functions! { engine, context;
        fn point(x: Dynamic, y: Dynamic) {
            let Orbit { steps, fate, .. } = orbit(&context, &x, &y)?;
            let last = steps.last().map_or(Dynamic::UNIT, complex);
            let fields = [("fate", fate.name().into()), ("steps", (steps.len() as i64 - 1).into()), ("z", last)];
            Ok(Map::from(fields.map(|(name, value)| (name.into(), value))))
        }
        fn orbit(x: Dynamic, y: Dynamic) { Ok(orbit(&context, &x, &y)?.steps.iter().map(complex).collect::<Array>()) }
        fn save_orbit(x: Dynamic, y: Dynamic, file: &str) {
            let text = orbit(&context, &x, &y)?.csv();
            write_atomically(&context.path(file), |out| out.write_all(text.as_bytes())).map_err(failure)
        }
        fn dimension() { measure(&context, &Boxes::default()) }
        fn dimension(sides: Array) {
            let sides = sides.iter().map(|side| within(Boxes::SIDE, "side", side)).collect::<Answer<_>>()?;
            measure(&context, &Boxes { sides, ..Boxes::default() })
        }
        fn threads() {
            let cores = || std::thread::available_parallelism().map_or(1, usize::from);
            Ok(context.state().threads.unwrap_or_else(cores) as i64)
        }
        fn threads(count: Dynamic) {
            let count = within(Limits(0.0, 1024.0), "count", &count)? as usize;
            context.state().threads = (count > 0).then_some(count);
            Ok(())
        }
    }
}
