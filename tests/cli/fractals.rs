//! Formula fractals, their dimension, and scripts.

use crate::{CLIP, Sandbox, repository};

fn project(fractal: &str) -> String {
    format!("flamereel: 1\nsize: [32, 32]\nkeys:\n  - camera: {{scale: 10}}\n    fractal:\n      {fractal}\n")
}

fn dimension(example: &str, flags: &str) -> f64 {
    let text = std::fs::read_to_string(repository(&format!("projects/{example}.yaml"))).unwrap();
    let outcome = Sandbox::with("a.yaml", &text).succeed(&format!("dimension a.yaml{flags}"));
    outcome.stdout.lines().last().unwrap().parse().unwrap()
}

#[test]
fn known_sets_have_their_dimensions() {
    for (example, flags, known, within) in [
        ("classics/sierpinski", "", 1.585, 0.03),
        ("classics/sierpinski", " --boxes 2..32*2 --width 3000", 1.585, 0.03),
        ("formula/henon-map", "", 1.26, 0.05),
        ("formula/newton", " --width 1024", 1.44, 0.05),
        ("formula/fixed-point-square", " --boxes 2..16+2", 1.0, 0.05),
    ] {
        let found = dimension(example, flags);
        assert!((found - known).abs() < within, "{example}: {found}");
    }
    // The Julia set of 0 is the unit disc.
    let sandbox = Sandbox::with("a.yaml", &project("{name: julia, constant: {x: 0, y: 0}, iterations: 30}"));
    for (flags, known) in [("", 2.0), (" --edge", 1.0)] {
        let printed = sandbox.succeed(&format!("dimension a.yaml --boxes 2,4,8{flags}")).stdout;
        assert!((printed.lines().last().unwrap().parse::<f64>().unwrap() - known).abs() < 0.05, "{printed}");
    }
    sandbox.fail("dimension a.yaml --boxes 4", 1, "two sizes");
    sandbox.fail("dimension a.yaml --boxes 4..8*1", 2, "1000 sides");
    sandbox.write("a.yaml", &project("{name: julia, constant: {x: 3}}"));
    sandbox.fail("dimension a.yaml", 1, "nothing in the picture");
}

#[test]
fn a_mistake_in_a_formula_has_its_position() {
    for (fractal, cause) in [
        ("formula: z^2 + * c", "a.yaml:6: in this formula's line 1, column 7: expected a value"),
        ("formula: z**2", "column 2: a power is written with `^`"),
        ("formula: 2z", "a product needs its `*`"),
        ("formula: ''", "expected a value"),
        ("formula: z^2 + k", "column 7: `k` is not defined"),
        ("formula: z + atan(z)", "line 1, column 5: in `atan`"),
        ("formula: z + bell()", "column 5: in `bell`, a fractal has no random numbers"),
        ("formula: (z, z, z)", "must be a complex number"),
        ("formula: z^2 c", "column 5: expected an operator"),
        ("formula: z\n      start: sin(p", "a.yaml:7: in this formula's line 1, column 6"),
        ("{type: newton, formula: 'for k in 0..99 with v = z { v^2 }'}", "cannot see through a loop"),
        ("{formula: z^$power, pwer: 2}", "did you mean `power`"),
        ("name: mandlebrot", "did you mean `mandelbrot`"),
        ("{type: script, formula: 'fn pixel(p) { 1 + }'}", "line 1, column 19"),
        (
            "{type: script, formula: 'fn pixel(p) { p.real }'}",
            "the fractal's script failed at line 1, column 17",
        ),
        ("{type: script, formula: 'fn pixel(p) { loop {} }'}", "goes on for too long"),
        ("name: julia\n    xforms: {a: {linear: 1}}", "`xforms` is for flames"),
    ] {
        Sandbox::with("a.yaml", &project(fractal)).fail("render a.yaml -o a.png", 1, cause);
    }
}

#[test]
fn a_script_inside_a_project_touches_no_file() {
    let sandbox = Sandbox::with("a.yaml", "");
    for call in
        [r#"save("b.yaml")"#, r#"render("b.png")"#, r#"open("a.yaml")"#, r#"save_orbit(0, 0, "b.csv")"#]
    {
        sandbox.write("a.yaml", &project(&format!("{{type: script, formula: 'fn pixel(p) {{ {call} }}'}}")));
        sandbox.fail("render a.yaml -o a.png", 1, "Function not found");
        // Its top level is never run.
        sandbox
            .write("a.yaml", &project(&format!("{{type: script, formula: '{call}; fn pixel(p) {{ 1 }}'}}")));
        sandbox.succeed("render a.yaml -o a.png");
    }
    sandbox.write("a.yaml", &project(r#"{type: script, formula: 'fn pixel(p) { import "a" as a; 1 }'}"#));
    sandbox.fail("render a.yaml -o a.png", 1, "import");
    assert_eq!(sandbox.list(""), ["a.png", "a.yaml"]);
}

#[test]
fn a_fractal_goes_where_a_flame_does_or_is_refused() {
    let sandbox = Sandbox::with("a.yaml", &project("name: tricorn"));
    sandbox.write("clip.yaml", CLIP);
    sandbox.succeed("render a.yaml -o a.png");
    sandbox.succeed("render a.png -o b.png");
    assert_eq!(sandbox.image("a.png"), sandbox.image("b.png"));
    sandbox.succeed("sequence a.yaml clip.yaml -o both.yaml --hold 3 --morph 4");
    sandbox.succeed("render both.yaml -o both.gif");
    sandbox.fail("convert both.yaml -o a.flame", 1, "cannot hold a formula fractal");
    let params = sandbox.succeed("info both.yaml --params").stdout;
    let has = |line: &str| params.lines().any(|own| own.split_whitespace().eq(line.split(' ')));
    assert!(has("fractal.iterations 200 10 to 10000") && has("xforms.f2-a.spherical 0.7 0 to 2"), "{params}");
    sandbox.fail("mutate a.yaml -o b.yaml", 1, "only flames breed");
    sandbox.write("a.yaml", &project("name: tricorn").replace("scale: 10", "zoom: 1e20"));
    sandbox.fail("render a.yaml -o a.png --strict", 1, "past double precision");
}

#[test]
fn the_scripts_of_the_manual_run() {
    let (page, sandbox) =
        (std::fs::read_to_string(repository("docs/scripts.md")).unwrap(), Sandbox::with("a.rhai", ""));
    for script in page.replace('\r', "").split("```").filter_map(|block| block.strip_prefix("rhai\n")) {
        sandbox.write("a.rhai", script);
        sandbox.succeed("script a.rhai");
    }
    for name in ["gasket.png", "pixels.png"] {
        assert!(
            sandbox.image(name).pixels().filter(|pixel| pixel.0[..3].iter().any(|&level| level > 60)).count()
                > 500
        );
    }
    assert!(sandbox.succeed("info gasket.yaml --json").stdout.contains(r#""frames":120"#));

    sandbox.write(
        "a.rhai",
        "fractal(\"mandelbrot\");\nsave_orbit(1, 0, \"a.csv\"); print(point(1, 0).steps);\n  oops();",
    );
    let outcome = sandbox.run("script a.rhai");
    assert!(
        outcome.code == 1 && outcome.stdout == "5\n" && outcome.stderr.contains("a.rhai:3:3: "),
        "{}",
        outcome.stderr
    );
    assert!(sandbox.read("a.csv").starts_with(b"step,re,im\n0,0.0,0.0\n1,1.0,0.0\n2,2.0,0.0\n3,5.0,0.0\n"));
}

#[test]
fn a_complex_power_draws_a_set_and_a_flat_formula_gets_a_hint() {
    let sandbox = Sandbox::with_input("complex-power.yaml");
    assert!(!sandbox.succeed("render complex-power.yaml -o x.png").stderr.contains("flat"));
    let picture = sandbox.image("x.png");
    let colors: std::collections::HashSet<_> = picture.pixels().collect();
    assert!(colors.len() > 50 && picture[(76, 60)] != picture[(0, 0)]);
    for formula in ["z^2 * c", "c / z + z", "1 / z^2 + c"] {
        sandbox.write("flat.yaml", &sandbox.text("complex-power.yaml").replace("z^(2 + 0.1*i) + c", formula));
        let said = sandbox.succeed("render flat.yaml -o x.png").stderr;
        assert!(said.contains("one flat colour") && said.contains("`start`"), "{formula}: {said}");
    }
}
