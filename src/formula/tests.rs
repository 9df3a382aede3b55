use std::f64::consts::PI;
use std::sync::Arc;

use fearless_simd::Level;
use rand::{Rng, SeedableRng};

use super::lanes::LANES;
use super::syntax::FormulaError;
use super::tape::Step;
use super::*;
use crate::render::tests::references;
use crate::testing::{Random, for_seeds, levels};

/// The tape of a variation with inputs x and y and the uniform w.
pub(super) fn compile(source: &str) -> Result<Tape, FormulaError> {
    let module = Module::parse_variations(source)?;
    module.variations[0].check(&mut Default::default())?;
    let mut graph = Graph::default();
    let weight = graph.uniform();
    Ok(tape_of(graph, &[Use::new(&module.variations[0], vec![weight])]))
}

/// It takes and gives x and y, and then any state.
pub(super) fn tape_of(mut graph: Graph, uses: &[Use]) -> Tape {
    let ([x, y], zero) = ([graph.input(), graph.input()], graph.constant(0.0));
    let flow = Flow::of_channels(&mut graph, &[x, y, zero]);
    let made = flow.through(&mut graph, uses, XformContext::alone(flow, [zero; 6], zero, Dialect::Flam3));
    let outputs = [&made.point[..2], graph.kept()].concat();
    Tape::new(graph, &outputs)
}

/// Runs the tape on a full batch of copies of one point, each with its own seed.
fn run_batch(level: Level, tape: Tape, point: [f32; 2], first_seed: u32) -> Vec<[f64; 2]> {
    let program = Program::new(Arc::new(tape), &[2.0]);
    let mut machine = Machine::new(level);
    for (input, value) in point.into_iter().enumerate() {
        bytemuck::cast_slice_mut(machine.input(input)).fill(value);
    }
    bytemuck::cast_slice_mut::<_, u32>(&mut machine.seeds)
        .iter_mut()
        .zip(first_seed..)
        .for_each(|(seed, number)| *seed = number);
    machine.run(&program, BLOCKS);
    let lane =
        |at: usize| [0, 1].map(|output| machine.output(&program, output)[at / LANES].0[at % LANES].into());
    (0..BLOCKS * LANES).map(lane).collect()
}

fn evaluate(level: Level, body: &str, point: [f32; 2]) -> [f64; 2] {
    run_batch(level, compile(&format!("variation test {{ {body} }}")).unwrap(), point, 0)[0]
}

#[test]
fn expressions_mean_what_they_say() {
    let cases = [
        ("(1 + 2 * x, -x^2)", [7.0, -9.0]),
        ("(x - y - 1, x / y / 2)", [-2.0, 0.375]),
        ("(2^-1, 2^3^2)", [0.5, 512.0]),
        ("w * p", [6.0, 8.0]),
        ("p * p", [-7.0, 24.0]),
        ("25 / p", [3.0, -4.0]),
        ("p^2 + i", [-7.0, 25.0]),
        ("sqrt(p)", [2.0, 1.0]),
        ("exp(i * pi) + abs(p)", [4.0, 0.0]),
        ("(r, p.y)", [5.0, 4.0]),
        ("let x = 10; let x = x + 1; (x, r2)", [11.0, 25.0]),
        ("if x > y { p } else if x == 3 and not (y != 4) { -p } else { 0 }", [-3.0, -4.0]),
        ("(x <= 3 or y < 0, x >= 4)", [1.0, 0.0]),
        ("(fmod(-x, 2), mod(-x, 2))", [-1.0, 1.0]),
        ("let (u, (v, t)) = (1, p); (u + t, ((x, y, 2) * (1, 2, 3) + p).z * v)", [5.0, 18.0]),
        ("max(floor(p / 2), 1.5) + (0, length((x, y, 12)))", [1.5, 15.0]),
        ("for k in 1..4 with u = p { u + (k, 1) }", [9.0, 7.0]),
        ("for k in 0..99 with (u, v) = (1, 1) while v < 10 * x { (v, u + v) }", [21.0, 34.0]),
        (
            "for k in 0..y with u = (0, x) { (u.x + for j in 0..k with s = 0 { s + x * w }, u.y) }",
            [36.0, 3.0],
        ),
        ("(for k in 0..1e9 with n = 0 { n + 1 }, hash(x, 0) == hash(3, -0))", [20_000.0, 1.0]),
        ("if jwildfire { p } else { (flam3, plain) }", [1.0, 1.0]),
    ];
    for (body, expected) in cases {
        let found = evaluate(Level::new(), body, [3.0, 4.0]);
        assert!((0..2).all(|part| (found[part] - expected[part]).abs() < 1e-5), "{body} gives {found:?}");
    }
}

#[test]
fn simd_functions_agree_with_the_standard_library() {
    type Exact = fn(f64, f64) -> [f64; 2];
    let cases: [(&str, Exact); 4] = [
        ("(sin(x), cos(y))", |x, y| [x.sin(), y.cos()]),
        ("(exp(x), log(abs(y)))", |x, y| [x.exp(), y.abs().ln()]),
        ("(atan2(y, x), abs(x)^(y / 4))", |x, y| [y.atan2(x), x.abs().powf(y / 4.0)]),
        ("(floor(x) + trunc(y), round(x))", |x, y| [x.floor() + y.trunc(), x.round_ties_even()]),
    ];
    for_seeds(300, |random| {
        let point =
            [(); 2].map(|()| random.random_range(-1.0..1.0) * 10_f32.powi(random.random_range(-3..=1)));
        for ((body, exact), level) in
            cases.into_iter().flat_map(|case| levels().map(move |level| (case, level)))
        {
            for (found, exact) in
                evaluate(level, body, point).into_iter().zip(exact(point[0].into(), point[1].into()))
            {
                assert!(
                    (found - exact).abs() < 3e-6 * exact.abs().max(1.0),
                    "{body} at {point:?}: {found}, not {exact}"
                );
            }
        }
    });
}

#[test]
fn simd_functions_keep_their_edges() {
    for level in levels() {
        assert_eq!(evaluate(level, "(exp(x), exp(y))", [-200.0, 200.0]), [0.0, f64::INFINITY]);
        assert_eq!(
            evaluate(level, "(log(x), log(y))", [0.0, f32::INFINITY]),
            [f64::NEG_INFINITY, f64::INFINITY]
        );
        assert_eq!(evaluate(level, "(x^y, atan2(x, y))", [0.0, 0.0]), [1.0, 0.0]);
        assert!(evaluate(level, "(log(x), exp(y))", [-1.0, f32::NAN]).iter().all(|value| value.is_nan()));
        // Rounding must not carry these over the edge of their ranges.
        let [angle, cosine] = evaluate(level, "(atan2(y, x), cos(y))", [-1.0, 0.0]);
        assert!(angle <= PI && cosine <= 1.0, "{angle} {cosine}");
    }
}

#[test]
fn random_numbers_are_uniform_and_independent() {
    const SIDE: usize = 8;
    let mut counts = [0.0; SIDE * SIDE];
    for batch in 0..100 {
        let tape = compile("variation test { (random(), random()) }").unwrap();
        for [x, y] in run_batch(Level::new(), tape, [0.0; 2], batch * (BLOCKS * LANES) as u32) {
            counts[(y * SIDE as f64) as usize * SIDE + (x * SIDE as f64) as usize] += 1.0;
        }
    }
    let expected = counts.iter().sum::<f64>() / counts.len() as f64;
    let chi_squared: f64 = counts.iter().map(|count| (count - expected).powi(2) / expected).sum();
    // The 0.1% and 99.9% points for 63 degrees of freedom.
    assert!((33.9..103.4).contains(&chi_squared), "{chi_squared}");
}

#[test]
fn work_on_parameters_is_hoisted_and_repeats_are_shared() {
    let tape = compile("variation test { (x * sin(w) * 1, atan2(y, x) * theta / exp(w)) }").unwrap();
    use Step::{Apply, Weigh};
    let steps = &tape.steps[..];
    assert!(
        matches!(steps, [Weigh { .. }, Apply { op: Op::Atan2, .. }, Apply { op: Op::Mul, .. }, Weigh { .. }]),
        "{steps:?}"
    );
    let sum = compile("variation test { (2 * x + 3 * y, y) }").unwrap();
    assert!(matches!(&sum.steps[0], Weigh { terms, .. } if terms.len() == 2), "{:?}", sum.steps);
}

#[test]
fn mistakes_are_reported_where_they_are() {
    let doubling: String = (0..40).map(|n| format!("fn f{}(v) {{ f{n}(v) + f{n}(v) }} ", n + 1)).collect();
    let cases = [
        ("variation v {\n  (x, q)\n}".to_owned(), "line 2, column 7: `q` is not defined"),
        ("variation v { (x, $size) }".to_owned(), "line 1, column 19: no parameter is named `size`"),
        ("variation v { p + }".to_owned(), "line 1, column 19: expected a value, found `}`"),
        ("variation v { p % 2 }".to_owned(), "line 1, column 17: unexpected `%`"),
        ("variation v { polar(x) }".to_owned(), "line 1, column 15: `polar` takes 2 arguments, not 1"),
        ("variation v { hash(p) }".to_owned(), "line 1, column 15: there is no `hash` of 1 complex"),
        ("variation v { let (u, t) = x; p }".to_owned(), "line 1, column 28: expected a tuple of 2"),
        ("fn f() { set color = 1; p }".to_owned(), "line 1, column 10: `set` belongs in a variation"),
        (
            "variation v { for k in 0..x with u = 0 { p } }".to_owned(),
            "line 1, column 40: this gives more numbers",
        ),
        (
            format!("variation v {{ let u = p; {} p }}", "let u = (u, u);".repeat(40)),
            "a tuple may hold 64 numbers",
        ),
        ("variation v { x }".to_owned(), "line 1, column 13: a variation must give a point"),
        (format!("variation v {{ {}p }}", "(".repeat(5000)), "nested too deeply"),
        (format!("variation v {{ p{} }}", " + p".repeat(5000)), "nested too deeply"),
        (format!("fn f0(v) {{ v }} {doubling} variation v {{ f40(p) }}"), "too large"),
    ];
    for (source, expected) in cases {
        let message = compile(&source).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_long_sum_of_short_terms_is_not_deep() {
    let sum = " + (x * y - 1) * (x + 2)".repeat(100);
    assert_eq!(evaluate(Level::new(), &format!("(0 {sum}, 0)"), [1.0, 2.0]), [300.0, 0.0]);
}

#[test]
fn every_variation_gives_the_numbers_of_other_programs() {
    let (mut machine, mut failures) = (Machine::new(Level::new()), Vec::new());
    let mut unchecked: Vec<&str> = Variation::all().iter().map(|variation| variation.name.as_str()).collect();
    for case in references::cases() {
        failures.extend(case.mismatch(&case.cpu_samples(&mut machine)));
        unchecked.retain(|name| case.variations.iter().all(|variation| variation.base != *name));
    }
    assert!(failures.is_empty(), "{failures:#?}");
    // No program that could be run has the first two. The rest stand for settings, which pictures check.
    assert_eq!(
        unchecked.join(" "),
        "julian3 juni color_target color_distance color_image color_mods post_to_pre color_cycle copies mirror_copy"
    );
}

#[test]
fn every_variation_compiles_and_has_a_name_and_a_description_of_its_own() {
    for variation in Variation::all() {
        variation.check(&mut Default::default()).unwrap();
        assert!(Arc::ptr_eq(Variation::named(&variation.name).unwrap(), variation), "{}", variation.name);
        assert!(
            !variation.description.is_empty() && !Catalog::is_reserved(&variation.name),
            "{}",
            variation.name
        );
    }
}

#[test]
fn the_index_finds_every_alias_and_no_parameter_has_a_variations_name() {
    for variation in Variation::all() {
        assert!(variation.family().is_some(), "{}", variation.name);
        for name in variation
            .params
            .iter()
            .map(|param| &param.name)
            .chain(variation.slots.iter().map(|slot| &slot.name))
        {
            assert!(
                Catalog::default().find(&format!("{}_{name}", variation.name)).is_none(),
                "{}_{name}",
                variation.name
            );
        }
    }
    let sources =
        std::collections::BTreeSet::from_iter(Variation::all().iter().map(|variation| &variation.source));
    let modules = Vec::from_iter(sources.into_iter().map(|source| Module::parse_variations(source).unwrap()));
    for alias in modules.iter().flat_map(|module| &module.aliases) {
        let found = Catalog::default().find_loosely(&alias.alias, alias.dialect.unwrap_or_default());
        assert_eq!(found.unwrap().name, alias.name);
    }
}

#[test]
fn no_two_variations_of_an_xform_share_their_random_numbers() {
    // Each gives its first random number, and the second takes it away.
    let names: Vec<&str> = Variation::all().iter().map(|variation| variation.name.as_str()).collect();
    let text: String =
        names.iter().map(|name| format!("variation {name} {{ (w * random(), 0) }}\n")).collect();
    let module = Module::parse(&text).unwrap();
    let pairs = [("juliascope", "julian3"), ("julia", "julian"), ("blur", "noise")];
    for pair in pairs {
        let mut graph = Graph::default();
        let named = |name| &**module.variations.iter().find(|variation| variation.name == name).unwrap();
        let uses = [
            Use::new(named(pair.0), vec![graph.uniform()]),
            Use::new(named(pair.1), vec![graph.constant(-2.0)]),
        ];
        let found = run_batch(Level::new(), tape_of(graph, &uses), [0.0; 2], 0);
        // Twice the difference of two independent uniform numbers has a variance of 2/3.
        let variance = found.iter().map(|point| point[0] * point[0]).sum::<f64>() / found.len() as f64;
        assert!((variance - 2.0 / 3.0).abs() < 0.2, "{pair:?}: {variance}");
    }
}

#[test]
fn rounding_never_takes_a_point_of_disc_to_the_unit_circle() {
    let source =
        "variation test { let to = 1 / pi * phi * (sin(pi * r), cos(pi * r)); (sqrt(to.x^2 + to.y^2), 0) }";
    let (program, machine) =
        (Program::new(Arc::new(compile(source).unwrap()), &[1.0]), &mut Machine::new(Level::new()));
    for seed in 0..4000 {
        let random = &mut Random::seed_from_u64(seed);
        bytemuck::cast_slice_mut(machine.input(0)).fill(-1e-20_f32);
        bytemuck::cast_slice_mut(machine.input(1)).fill_with(|| -random.random_range(0.01..1.0_f32));
        machine.run(&program, BLOCKS);
        assert!(
            bytemuck::cast_slice::<_, f32>(machine.output(&program, 0)).iter().all(|&radius| radius < 1.0)
        );
    }
}
