//! Prints a tape as a GLSL function.

use super::op::Op;
use super::tape::{MAX_TURNS, Operand, Step, Tape};

/// The buffer and helper functions that printed tapes use. It goes before them in a shader.
pub(crate) const SUPPORT: &str = include_str!("../../shaders/formula.glsl");

/// Prints `vecM name(vecN inputs, uint seed)`, for two to four inputs and outputs. Six are a `mat2x3`, and
/// more are an array.
///
/// The function finds the tape's scalars in the `numbers` buffer, from `first_scalar` on, so new values
/// need no new shader.
pub(crate) fn function(name: &str, tape: &Tape, first_scalar: usize) -> String {
    // Mesa's software rasteriser loses a number that is first read inside a loop and used after it.
    let read_ahead = if tape.has_loops() { tape.scalar_count() } else { 0 };
    let text = |operand| match operand {
        Operand::Register(register) => format!("r{register}"),
        Operand::Scalar(index) if index < read_ahead => format!("s{index}"),
        Operand::Scalar(index) => format!("numbers[{}]", first_scalar + index),
    };
    let kind = |count: usize| match count {
        ..=4 => format!("vec{count}"),
        6 => "mat2x3".to_owned(),
        _ => format!("float[{count}]"),
    };
    let input =
        |at: usize| if tape.inputs == 6 { format!("[{}][{}]", at / 3, at % 3) } else { format!("[{at}]") };
    let result = kind(tape.outputs.len());
    let mut lines =
        vec![format!("{result} {name}({} inputs, uint seed) {{\n    uint turns_ = 0u;", kind(tape.inputs))];
    lines.extend(
        (0..tape.inputs).map(|register| format!("    float r{register} = inputs{};", input(register))),
    );
    lines.extend((tape.inputs..tape.registers).map(|register| format!("    float r{register};")));
    lines.extend(
        (0..read_ahead).map(|index| format!("    float s{index} = numbers[{}];", first_scalar + index)),
    );
    lines.extend(tape.steps.iter().map(|step| match *step {
        Step::Apply { op, to, from } => format!("    r{to} = {};", expression(op, from.map(text))),
        Step::Weigh { to, ref terms, rest } => {
            let add = |sum, &[value, weight]: &[usize; 2]| {
                format!("{sum} + r{value} * {}", text(Operand::Scalar(weight)))
            };
            format!("    r{to} = {};", terms.iter().fold(text(rest), add))
        }
        Step::Begin => "    do {".to_owned(),
        Step::Repeat { going, .. } => {
            format!("    }} while (++turns_ < {MAX_TURNS}u && {} != 0.0);", text(going))
        }
        Step::Random { draw, to } => format!("    r{to} = random(seed, {draw}u);"),
    }));
    let outputs: Vec<String> = tape.outputs.iter().copied().map(Operand::Register).map(text).collect();
    lines.push(format!("    return {result}({});\n}}\n", outputs.join(", ")));
    lines.join("\n")
}

fn expression(op: Op, [a, b, c]: [String; 3]) -> String {
    match op {
        Op::Copy => a,
        Op::Hash => format!("hash({a}, {b})"),
        Op::Neg => format!("-{a}"),
        Op::Abs => format!("abs({a})"),
        Op::Sqrt => format!("sqrt({a})"),
        Op::Floor => format!("floor({a})"),
        Op::Trunc => format!("trunc({a})"),
        Op::Round => format!("roundEven({a})"),
        Op::Exp => format!("exp({a})"),
        Op::Log => format!("log({a})"),
        Op::Turns => format!("turns({a})"),
        Op::SinTurns => format!("sin(TAU * {a})"),
        Op::CosTurns => format!("cos(TAU * {a})"),
        Op::Add => format!("{a} + {b}"),
        Op::Sub => format!("{a} - {b}"),
        Op::Mul => format!("{a} * {b}"),
        Op::Div => format!("{a} / {b}"),
        Op::Min => format!("min({a}, {b})"),
        Op::Max => format!("max({a}, {b})"),
        Op::Atan2 => format!("angle({a}, {b})"),
        Op::Pow => format!("power({a}, {b})"),
        Op::Less => format!("float({a} < {b})"),
        Op::LessOrEqual => format!("float({a} <= {b})"),
        Op::Equal => format!("float({a} == {b})"),
        Op::MulAdd => format!("{a} * {b} + {c}"),
        Op::Select => format!("{a} != 0.0 ? {b} : {c}"),
    }
}
