//! What all Rhai scripts have: the language, complex numbers and limits. None of it reaches a file.

use std::sync::{Arc, LazyLock};

use num_complex::Complex64 as Complex;
use rhai::packages::{Package, StandardPackage};
use rhai::{Dynamic, Engine, EvalAltResult, Module};

use super::syntax::{FormulaError, Position};

/// The result of a function that a script calls.
pub(crate) type Answer<T> = Result<T, Box<EvalAltResult>>;

pub(crate) fn engine() -> Engine {
    static STANDARD: LazyLock<Arc<Module>> = LazyLock::new(|| StandardPackage::new().as_shared_module());
    let mut engine = Engine::new_raw();
    engine.register_global_module(STANDARD.clone());
    engine.set_max_call_levels(48).set_max_expr_depths(64, 64).set_max_variables(10_000);
    engine.set_max_string_size(1 << 22).set_max_array_size(1 << 22).set_max_map_size(1 << 16);
    // A script that slept could not be stopped.
    let awake = || -> Answer<()> { Err("a script cannot sleep".into()) };
    engine.register_fn("sleep", move |_: i64| awake()).register_fn("sleep", move |_: f64| awake());
    // Rhai has these for fractions only.
    let reals =
        [("sqrt", f64::sqrt as fn(f64) -> f64), ("sin", f64::sin), ("cos", f64::cos), ("exp", f64::exp)];
    for (name, function) in reals {
        engine.register_fn(name, move |value: i64| function(value as f64));
    }
    engine.register_fn("log10", f64::log10);
    add_complex_numbers(&mut engine);
    engine
}

/// Whole or not.
pub(crate) fn number(value: &Dynamic) -> Answer<f64> {
    let either = value.as_float().or_else(|_| value.as_int().map(|whole| whole as f64));
    either.map_err(|kind| format!("expected a number, not a value of type {kind}").into())
}

fn add_complex_numbers(engine: &mut Engine) {
    let text = |z: &mut Complex| format!("{} {} {}i", z.re, if z.im < 0.0 { '-' } else { '+' }, z.im.abs());
    engine
        .register_type_with_name::<Complex>("complex")
        .register_fn("complex", |re: Dynamic, im: Dynamic| {
            Answer::Ok(Complex::new(number(&re)?, number(&im)?))
        })
        .register_get("re", |z: &mut Complex| z.re)
        .register_get("im", |z: &mut Complex| z.im)
        .register_fn("abs", |z: Complex| z.norm())
        .register_fn("norm", |z: Complex| z.norm_sqr())
        .register_fn("arg", |z: Complex| z.arg())
        .register_fn("==", |a: Complex, b: Complex| a == b)
        .register_fn("!=", |a: Complex, b: Complex| a != b)
        .register_fn("to_string", text)
        .register_fn("to_debug", text);
    type Binary = fn(Complex, Complex) -> Complex;
    let binary: [(&str, Binary); 6] = [
        ("+", |a, b| a + b),
        ("-", |a, b| a - b),
        ("*", |a, b| a * b),
        ("/", |a, b| a / b),
        ("**", power),
        ("pow", power),
    ];
    for (name, op) in binary {
        engine
            .register_fn(name, op)
            .register_fn(name, move |a: Complex, b: f64| op(a, b.into()))
            .register_fn(name, move |a: f64, b: Complex| op(a.into(), b))
            .register_fn(name, move |a: Complex, b: i64| op(a, (b as f64).into()))
            .register_fn(name, move |a: i64, b: Complex| op((a as f64).into(), b));
    }
    type Unary = fn(Complex) -> Complex;
    let unary: [(&str, Unary); 15] = [
        ("-", |z| -z),
        ("conj", |z| z.conj()),
        ("sqrt", Complex::sqrt),
        ("exp", Complex::exp),
        ("ln", Complex::ln),
        ("log10", Complex::log10),
        ("sin", Complex::sin),
        ("cos", Complex::cos),
        ("tan", Complex::tan),
        ("csc", |z| z.sin().inv()),
        ("sec", |z| z.cos().inv()),
        ("cot", |z| z.tan().inv()),
        ("sinh", Complex::sinh),
        ("cosh", Complex::cosh),
        ("tanh", Complex::tanh),
    ];
    for (name, function) in unary {
        engine.register_fn(name, function);
    }
}

fn power(base: Complex, exponent: Complex) -> Complex {
    if exponent.im == 0.0 && exponent.re.fract() == 0.0 && exponent.re.abs() <= 64.0 {
        base.powi(exponent.re as i32)
    } else if base == Complex::ZERO {
        base
    } else {
        base.powc(exponent)
    }
}

impl From<Box<EvalAltResult>> for FormulaError {
    /// At the innermost place that is known.
    fn from(mut error: Box<EvalAltResult>) -> Self {
        let mut at = error.take_position();
        while let EvalAltResult::ErrorInFunctionCall(_, _, inner, _) = *error {
            error = inner;
            at = error.take_position().or_else(at);
        }
        let cause = match *error {
            EvalAltResult::ErrorRuntime(value, _) => value.to_string(),
            EvalAltResult::ErrorTerminated(..) => "stopped".to_owned(),
            EvalAltResult::ErrorTooManyOperations(_) => "it goes on for too long".to_owned(),
            error => error.to_string(),
        };
        let [line, column] = [at.line(), at.position()].map(|place| place.unwrap_or(1) as u32);
        Position { line, column }.error(cause)
    }
}

impl From<rhai::ParseError> for FormulaError {
    fn from(error: rhai::ParseError) -> Self {
        Box::<EvalAltResult>::from(error).into()
    }
}
