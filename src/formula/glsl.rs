//! Prints a tape as a GLSL function.

use std::collections::HashMap;
use std::sync::Arc;

use super::op::Op;
use super::table::Contents;
use super::tape::{MAX_TURNS, Operand, Step, Tape};

/// The buffer and helper functions that printed tapes use. It goes before them in a shader.
pub(crate) const SUPPORT: &str = include_str!("../../shaders/formula.glsl");

/// What tapes that look into tables need as well.
pub(crate) const TABLE_SUPPORT: &str = include_str!("../../shaders/tables.glsl");

/// The type that so many inputs or outputs have together.
pub(crate) fn kind(count: usize) -> String {
    match count {
        ..=4 => format!("vec{count}"),
        6 => "mat2x3".to_owned(),
        _ => format!("float[{count}]"),
    }
}

/// The subscript of one of them.
pub(crate) fn part(count: usize, at: usize) -> String {
    if count == 6 { format!("[{}][{}]", at / 3, at % 3) } else { format!("[{at}]") }
}

/// What the buffer of [`TABLE_SUPPORT`] holds, for the tables of some tapes in a row.
pub(crate) fn table_words(tables: &[Option<Arc<Contents>>]) -> Vec<u32> {
    let mut words = vec![0; 2 * tables.len() + 1];
    let mut places = HashMap::new();
    for (index, table) in tables.iter().enumerate() {
        // An empty table reads as the zero after the header.
        let mut place = [2 * tables.len() as u32, 0];
        if let Some(table) = table.as_ref().filter(|table| !table.singles().is_empty()) {
            place = *places.entry(Arc::as_ptr(table)).or_insert_with(|| {
                let first = words.len() as u32;
                words.extend(bytemuck::cast_slice(table.singles()));
                [first, table.singles().len() as u32 - 1]
            });
        }
        words[2 * index..][..2].copy_from_slice(&place);
    }
    words
}

/// Prints `outputs name(inputs, uint seed)`, where each is of its [`kind`].
///
/// The function finds the tape's scalars in the `numbers` buffer, from `first_scalar` on, so new values
/// need no new shader.
pub(crate) fn function(name: &str, tape: &Tape, first_scalar: usize) -> String {
    function_with_tables(name, tape, first_scalar, 0)
}

/// Its tables are those from `first_table` on.
pub(crate) fn function_with_tables(
    name: &str,
    tape: &Tape,
    first_scalar: usize,
    first_table: usize,
) -> String {
    // Mesa's software rasteriser loses a number that is first read inside a loop and used after it.
    let read_ahead = if tape.has_loops() { tape.scalar_count() } else { 0 };
    let text = |operand| match operand {
        Operand::Register(register) => format!("r{register}"),
        Operand::Scalar(index) if index < read_ahead => format!("s{index}"),
        Operand::Scalar(index) => format!("numbers[{}]", first_scalar + index),
    };
    let result = kind(tape.outputs.len());
    let mut lines =
        vec![format!("{result} {name}({} inputs, uint seed) {{\n    uint turns_ = 0u;", kind(tape.inputs))];
    lines.extend(
        (0..tape.inputs)
            .map(|register| format!("    float r{register} = inputs{};", part(tape.inputs, register))),
    );
    lines.extend((tape.inputs..tape.registers).map(|register| format!("    float r{register};")));
    lines.extend(
        (0..read_ahead).map(|index| format!("    float s{index} = numbers[{}];", first_scalar + index)),
    );
    lines.extend(
        (0..tape.table_count())
            .map(|index| format!("    uvec2 t{index} = find_table({}u);", first_table + index)),
    );
    lines.extend(tape.steps.iter().map(|step| match *step {
        Step::Apply { op, to, from } => format!("    r{to} = {};", expression(op, from.map(text))),
        Step::Weigh { to, ref terms, rest } => {
            let add = |sum, &[value, weight]: &[usize; 2]| {
                format!("{sum} + r{value} * {}", text(Operand::Scalar(weight)))
            };
            format!("    r{to} = {};", terms.iter().fold(text(rest), add))
        }
        Step::LookUp { table, place, to } => {
            format!("    r{to} = look_up(t{}, {});", table.unwrap_or_default(), text(place))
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
        Op::Xor => format!("float((int(roundEven({a})) ^ int(roundEven({b}))) & 65535)"),
        Op::MulLow => format!("float(int(roundEven({a})) * int(roundEven({b})) & 65535)"),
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
