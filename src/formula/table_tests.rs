//! State, lists, tables and the integers that are built on them.

use std::sync::Arc;

use fearless_simd::Level;

use super::points::{BATCH, Row};
use super::tests::compile;
use super::*;
use crate::testing::{for_seeds, levels};

/// What one walker gives at each of so many steps from the point `(x, 0)`.
fn steps(level: Level, source: &str, x: f32, count: usize) -> Vec<[f32; 2]> {
    let tape = Arc::new(compile(source).unwrap());
    let (program, mut machine) = (Program::new(tape.clone(), &[1.0]), Machine::new(level));
    let (mut from, mut to) =
        (vec![Row::default(); tape.input_count()], vec![Row::default(); tape.input_count()]);
    from[0].numbers_mut().fill(x);
    let step = |_| {
        machine.transform(&program, (&from, &Row::default()), &mut to, 0..BATCH, |_| ());
        from[2..].copy_from_slice(&to[2..]);
        [to[0].numbers()[7], to[1].numbers()[7]]
    };
    (0..count).map(step).collect()
}

fn value(body: &str, x: f32) -> [f32; 2] {
    steps(Level::new(), &format!("use integers; variation test {{ {body} }}"), x, 1)[0]
}

#[test]
fn a_walker_keeps_its_state_and_starts_again_when_that_is_lost() {
    let fibonacci =
        "variation test { state pair = (x, 1); set pair = (pair.y, pair.x + pair.y); (pair.x, fresh) }";
    assert_eq!(
        steps(Level::new(), fibonacci, 2.0, 5),
        [[2.0, 1.0], [1.0, 0.0], [3.0, 0.0], [4.0, 0.0], [7.0, 0.0]]
    );
    let runaway = "variation test { state v = x; set v = v * 1e20; (v > 2, fresh) }";
    assert_eq!(steps(Level::new(), runaway, 1.0, 3), [[0.0, 1.0], [1.0, 0.0], [0.0, 1.0]]);
}

#[test]
fn rows_are_found_by_their_numbers_rounded_down_and_clamped() {
    for table in ["[0, 1, 4, 9]", "table k in 0..4 { k^2 }", "table k in 0..99 while k < 4 { k^2 }"] {
        for (x, row) in [(-3.0, 0.0), (0.9, 0.0), (2.0, 4.0), (2.7, 4.0), (1e9, 9.0)] {
            assert_eq!(value(&format!("let t = {table}; (t[x], rows(t))"), x), [row, 4.0], "{table}");
        }
    }
    let pairs = String::from_iter((0..20).map(|row| format!("({row}, {}),", 2 * row)));
    assert_eq!(value(&format!("[{pairs}][x]"), 13.0), [13.0, 26.0]);
    assert_eq!(value(&format!("[{pairs} (x, 1)][x]"), 25.0), [25.0, 1.0]);
    assert_eq!(value("let t = table k in 0..9 while 0 { k + 1 }; (t[x], rows(t))", 1.0), [0.0, 0.0]);
}

#[test]
fn tables_are_built_in_double_precision_from_each_other_and_their_own_rows() {
    let primes = "let primes = table k in 0..1000 with last = 1 {
        for turn in 0..99 with n = last + 1
            while (for j in 0..k with hit = 0 while not hit { mod(n, earlier[j]) == 0 }) { n + 1 }
    }; let gaps = table k in 0..999 { primes[k + 1] - primes[k] }; (primes[x], gaps[29])";
    assert_eq!(value(primes, 999.0), [7919.0, 14.0]);
    assert_eq!(value("((table k in 0..3 { (1e12 + k) - 1e12 })[x], 0)", 2.0), [2.0, 0.0]);
}

#[test]
fn a_table_is_built_again_only_when_its_own_parameters_change() {
    let source = "variation test(n = 1 in 0..1, m = 1 in 0..1) { ((table k in 0..9 { k * $n })[x], $m * y) }";
    let (module, mut graph) = (Module::parse_variations(source).unwrap(), Graph::default());
    let numbers = [(); 3].map(|()| graph.uniform()).to_vec();
    let tape = super::tests::tape_of(graph, &[Use::new(&module.variations[0], numbers)]);
    let [first, same, other] = [[1.0, 2.0, 3.0], [5.0, 2.0, 4.0], [5.0, 3.0, 4.0]]
        .map(|uniforms| tape.tables(&uniforms).remove(0).unwrap());
    assert!(Arc::ptr_eq(&first, &same));
    assert_eq!([first.singles()[8], other.singles()[8]], [16.0, 24.0]);
}

#[test]
fn integers_wrap_as_rusts_do() {
    for_seeds(20, |random| {
        let ([m, n], places) =
            (rand::Rng::random::<[i32; 2]>(random), rand::Rng::random_range(random, 0..32));
        let cases = [
            ("int_add(m, n)", m.wrapping_add(n)),
            ("int_sub(m, n)", m.wrapping_sub(n)),
            ("int_mul(m, n)", m.wrapping_mul(n)),
            ("int_xor(m, n)", m ^ n),
            ("int_and(m, n)", m & n),
            ("int_or(m, n)", m | n),
            ("int_shl(m, k)", m << places),
            ("int_shr(m, k)", m >> places),
            ("uint_shr(m, k)", (m.cast_unsigned() >> places).cast_signed()),
        ];
        for ((call, expected), level) in
            cases.into_iter().flat_map(|case| levels().map(move |level| (case, level)))
        {
            // Adding x keeps them from being worked out ahead.
            let source = format!(
                "use integers; variation test {{ let (m, n, k) = (int({m}) + (x, x), int({n}) + (x, x), {places}); {call} }}"
            );
            assert_eq!(
                steps(level, &source, 0.0, 1)[0],
                [expected as u16, (expected >> 16) as u16].map(f32::from),
                "{source}"
            );
        }
    });
}

#[test]
fn the_seeded_generator_gives_javas_numbers() {
    // `new Random(42).nextDouble()` is 0.7275636800328681, and its first `nextInt(10)`s are 0, 3, 8, 4 and 0.
    assert!((value("(java_double(java_seed(x)).x, 0)", 42.0)[0] - 0.727_563_7).abs() < 1e-6);
    let draws = "let t = table k in 0..5 with (_, s) = (0, java_seed(42)) { java_int(s, 10) }; (t[x].x, 0)";
    assert_eq!([0.0, 1.0, 2.0, 3.0, 4.0].map(|row| value(draws, row)[0]), [0.0, 3.0, 8.0, 4.0, 0.0]);
}

#[test]
fn what_cannot_be_built_is_refused_where_it_is_written() {
    let many =
        String::from_iter((0..9).map(|n| format!("let t{n} = table k in 0..4e6 while 0 {{ k + {n} }};")));
    let cases = [
        (
            "(table k in 0..1e12 { k })[x] * p",
            "column 37: this table has 1000000000000 numbers, and one may have 4194304",
        ),
        (&format!("{many} p"), "a flame's tables may have 33554432 numbers in all"),
        ("(table k in 0..9 { for j in 0..1e15 with s = 0 { s + k } })[x] * p", "take too long to build"),
        ("(table k in 0..x { k })[0] * p", "bounds must be plain numbers"),
        ("(table k in 0..9 { k * x })[0] * p", "cannot use the point"),
        ("(table k in 0..9 { w })[0] * p", "cannot use the point"),
        ("(table k in 0..9 { sum.x })[0] * p", "cannot use the point"),
        ("(table k in 0..9 { if flam3 { 1 } else { random() } })[0] * p", "cannot use the point"),
        ("(table k in 0..9 { $img.x * y })[0] * p", "cannot use the point"),
        ("for j in 0..x with v = p { v * (table k in 0..9 { j })[0] }", "cannot use the point"),
        ("[1, 2] * p", "there is no `*` of 2 table arguments"),
        ("([1, 2], 3)", "expected numbers, found a table"),
        ("p[0] * p", "only a list or a table has rows"),
        ("if x { state s = 1; p } else { p }", "`state` belongs in a variation's outermost block"),
        ("state s = 1; set s = p; p", "this gives more numbers"),
        ("$sub().x + $sub().x", "called once"),
        ("for k in 0..x with v = point { $sub().x }", "in no loop"),
        ("$img(1).x", "a column and a row"),
    ];
    for (body, expected) in cases {
        let mistake = Catalog::default()
            .add(&format!("variation v(img=image, sub=flame) {{ {body} }}"))
            .unwrap_err()
            .to_string();
        assert!(mistake.contains(expected), "{body}: {mistake}");
    }
}

#[test]
fn the_new_keywords_are_still_ordinary_names() {
    let source = "fn table(v) { v } let rows = 2;
        variation test { let (state, use, last, palette) = (1, 2, 3, 4); (state + table(use), last * palette * rows) }";
    assert_eq!(steps(Level::new(), source, 0.0, 1), [[3.0, 24.0]]);
}
