use std::sync::Arc;

use fearless_simd::Level;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use super::InstructionSet;
use crate::formula::points::{BATCH, Row};
use crate::formula::{BLOCKS, Graph, Machine, Op, Program, Tape};
use crate::render::tests::references;
use crate::testing::{Random, for_seeds, levels};

/// Mostly near 1, with some at the edges of what a float holds.
fn any_number(random: &mut Random) -> f32 {
    match random.random_range(0..20) {
        0 => *[0.0, -0.0, 1.0, -0.5, 1e-30, 3e10, f32::INFINITY, f32::NAN].choose(random).unwrap(),
        _ => random.random_range(-3.0..3.0),
    }
}

fn assert_same_bits(tape: Arc<Tape>, uniforms: &[f64], random: &mut Random) {
    for level in levels() {
        assert_same_bits_at(level, tape.clone(), uniforms, random);
    }
}

fn assert_same_bits_at(level: Level, tape: Arc<Tape>, uniforms: &[f64], random: &mut Random) {
    assert!(InstructionSet::of(level).is_none_or(|set| tape.machine_code(set).is_some()));
    let (mut from, mut seeds) = (vec![Row::default(); tape.inputs], Row::default());
    from.iter_mut().flat_map(Row::numbers_mut).for_each(|number| *number = any_number(random));
    seeds.numbers_mut().iter_mut().for_each(|seed| *seed = f32::from_bits(random.random()));
    let (program, range) = (Program::new(tape.clone(), uniforms), random.random_range(0..70)..BATCH - 3);
    let (mut machine, mut to) = (Machine::new(level), vec![Row::default(); tape.outputs.len()]);
    machine.transform(&program, (&from, &seeds), &mut to, range.clone(), |_| ());

    for (input, row) in from.iter().enumerate() {
        machine.input(input).copy_from_slice(&row.0[..BLOCKS]);
    }
    machine.seeds.copy_from_slice(&seeds.0[..BLOCKS]);
    machine.run(&program, BLOCKS);
    for (output, row) in to.iter().enumerate() {
        let interpreted: &[f32] = bytemuck::cast_slice(machine.output(&program, output));
        assert!(row.numbers()[..range.start].iter().all(|&number| number == 0.0));
        for at in range.clone() {
            let (found, expected) = (row.numbers()[at], interpreted[at]);
            assert!(
                found.to_bits() == expected.to_bits() || found.is_nan() && expected.is_nan(),
                "output {output} of {:?} is {found}, not {expected}: {tape:?}",
                Vec::from_iter(from.iter().map(|row| row.numbers()[at]))
            );
        }
    }
}

#[test]
fn every_variation_gives_the_bits_that_the_interpreter_does() {
    let random = &mut Random::seed_from_u64(1);
    for case in references::cases()
        .into_iter()
        .filter(|case| !case.tape.has_loops() && case.tape.table_count() == 0 && !case.tape.hashes())
    {
        assert_same_bits(case.tape, &case.uniforms, random);
    }
}

#[test]
fn any_tape_does_so_however_many_values_it_keeps() {
    use Op::*;
    let unary = [Copy, Neg, Abs, Sqrt, Floor, Trunc, Round, Exp, Log, Turns, SinTurns, CosTurns];
    let binary = [Add, Add, Sub, Mul, Mul, Div, Min, Max, Atan2, Pow, Less, LessOrEqual, Equal];
    for_seeds(300, |random| {
        let mut graph = Graph::default();
        let mut nodes = vec![graph.input(), graph.input(), graph.input(), graph.uniform(), graph.uniform()];
        nodes.extend([
            graph.constant(2.5),
            graph.random(),
            graph.random(),
            graph.binary(Hash, nodes[0], nodes[3]),
        ]);
        for _ in 0..random.random_range(0..120) {
            let [a, b, c] = [(); 3].map(|()| *nodes.choose(random).unwrap());
            nodes.push(match random.random_range(0..4) {
                0 => graph.unary(*unary.choose(random).unwrap(), a),
                1 => graph.apply(*[MulAdd, Select].choose(random).unwrap(), [a, b, c]),
                _ => graph.binary(*binary.choose(random).unwrap(), a, b),
            });
        }
        let outputs = Vec::from_iter((0..random.random_range(1..30)).map(|_| *nodes.choose(random).unwrap()));
        assert_same_bits(Arc::new(Tape::new(graph, &outputs)), &[0.7, -1.3], random);
    });
}

impl Tape {
    /// The hash of a NaN goes by its bits, which depend on the order of an addition's operands.
    fn hashes(&self) -> bool {
        self.steps.iter().any(|step| matches!(step, crate::formula::tape::Step::Apply { op: Op::Hash, .. }))
    }
}
