//! A script that draws a fractal pixel by pixel. It comes inside projects, so it can touch no file.

use num_complex::Complex64 as Complex;
use rhai::{AST, CallFnOptions, Dynamic, Engine, OptimizationLevel, Scope};

use super::scripting::{Answer, engine, number};
use super::syntax::{FormulaError, Position};

const FUNCTION: &str = "pixel";
const MAX_BYTES: usize = 256 << 10;
/// For one pixel.
const MAX_OPERATIONS: u64 = 20_000_000;

/// Only its functions are ever run.
#[derive(Debug)]
pub(crate) struct PixelScript(AST);

/// What a script makes of a point.
pub(crate) enum Pixel {
    Inside,
    Steps(f64),
    Color([f64; 3]),
}

impl PixelScript {
    /// Adds the names in its calls of `param` to `params`.
    pub fn parse(text: &str, params: &mut Vec<String>) -> Result<Self, FormulaError> {
        if text.len() > MAX_BYTES {
            return Err(
                Position::START.error(format!("a script in a project may have {} KiB", MAX_BYTES >> 10))
            );
        }
        let mut engine = engine();
        engine.set_optimization_level(OptimizationLevel::None);
        let tree = engine.compile(text)?;
        if !tree.iter_functions().any(|function| function.name == FUNCTION && function.params.len() == 1) {
            return Err(Position::START.error(format!("the script has no `fn {FUNCTION}(p)`")));
        }
        for (name, _) in text.split("param(\"").skip(1).filter_map(|rest| rest.split_once('"')) {
            let is_word = !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
            if is_word && params.iter().all(|known| known != name) {
                params.push(name.to_owned());
            }
        }
        Ok(Self(tree))
    }

    /// The script at one moment, as a function of the point.
    pub fn bound(
        &self,
        iterations: u32,
        [re, im]: [f64; 2],
        params: Vec<(String, f64)>,
    ) -> impl Fn([f64; 2]) -> Result<Pixel, FormulaError> {
        let mut engine = engine();
        let param = move |name: &str| -> Answer<f64> {
            let found = params.iter().find(|(known, _)| known == name);
            Ok(found.ok_or("a parameter's name must be written out, as in param(\"power\")")?.1)
        };
        engine
            .set_max_operations(MAX_OPERATIONS)
            .set_max_string_size(1 << 12)
            .set_max_array_size(1 << 12)
            .register_fn("iterations", move || i64::from(iterations))
            .register_fn("constant", move || Complex::new(re, im))
            .register_fn("param", param);
        move |[x, y]| self.pixel(&engine, Complex::new(x, y))
    }

    fn pixel(&self, engine: &Engine, point: Complex) -> Result<Pixel, FormulaError> {
        let options = CallFnOptions::new().eval_ast(false);
        let result: Dynamic =
            engine.call_fn_with_options(options, &mut Scope::new(), &self.0, FUNCTION, (point,))?;
        let color = || match &result.as_array_ref().ok()?[..] {
            [red, green, blue] => Some([number(red).ok()?, number(green).ok()?, number(blue).ok()?]),
            _ => None,
        };
        let pixel = number(&result).ok().map(Pixel::Steps).or_else(|| color().map(Pixel::Color));
        pixel.or(result.is_unit().then_some(Pixel::Inside)).ok_or_else(|| {
            Position::START.error(format!("`{FUNCTION}` must give a number, [red, green, blue] or nothing"))
        })
    }
}
