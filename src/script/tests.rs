use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::*;

/// It stops a script after it has been asked so often.
struct Patient(AtomicUsize);

impl Host for Patient {
    fn request(&self, _: Request) {}

    fn go_on(&self) -> Result<(), Stopped> {
        if self.0.fetch_add(1, Ordering::Relaxed) < 1_000_000 { Ok(()) } else { Err(Stopped) }
    }
}

fn blank() -> ScriptState {
    ScriptState {
        project: ScriptState::blank(),
        frame: 0,
        figures: Vec::new(),
        backend: Backend::Cpu,
        threads: None,
        folder: PathBuf::new(),
    }
}

fn lines(lines: &[&str]) -> Ran {
    let mut memory = Memory::default();
    lines.iter().try_fold((blank(), None), |(state, _), line| {
        run(line, state, &mut memory, Arc::new(Patient(0.into())))
    })
}

fn value(source: &str) -> String {
    lines(&[source]).unwrap().1.unwrap()
}

fn error(source: &str) -> String {
    lines(&[source]).err().unwrap().to_string()
}

#[test]
fn parameters_are_read_and_set_by_path() {
    assert_eq!(value(r#"example("ember"); set("camera.zoom", 2); get("camera.zoom")"#), "2.0");
    assert_eq!(value(r#"set("palette", "koi"); get("palette")"#), "koi");
    assert_eq!(
        value(r#"fractal("julia"); set("fractal.constant", complex(0, 1)); get("fractal.constant.y")"#),
        "1.0"
    );
    assert_eq!(value(r#"fractal("julia"); set("size", [64, 48]); get("size")"#), "[64.0, 48.0]");
    assert_eq!(
        value(r#"fractal("julia"); set("fractal.formula", "z^$k"); params().contains("fractal.k")"#),
        "true"
    );
    assert_eq!(value(r#"fractal("julia"); set("projection", "fisheye"); get("projection")"#), "fisheye");
    assert!(error(r#"get("camera.zom")"#).contains("did you mean `camera.zoom`"));
    assert!(error(r#"set("camera.zom", 1)"#).contains("did you mean `zoom`"));
    assert!(error(r#"set("tone.gamma", -1)"#).contains("must be at least"));
    assert!(error(r#"fractal("julia"); set("fractal.formula", "z +")"#).contains("column 4"));
}

#[test]
fn xforms_and_keys_are_built() {
    let built = r#"add_xform("a", #{julian: 1, "julian.power": 3}); add_xform("b", #{linear: 1, affine: #{x: 1}});
        add_key(10); set("xforms.b.affine.x", 3); remove_xform("a");
        key("camera.rotate", 0, 0, "linear"); key("camera.rotate", 20, 90);"#;
    let ask = |line| lines(&[built, line]).unwrap().1.unwrap();
    assert_eq!(ask("[xforms(), frame(), frames()]"), r#"[["b"], 10, 20]"#);
    assert_eq!(ask(r#"seek(5); [get("xforms.b.affine.x"), get("camera.rotate")]"#), "[2.0, 22.5]");
    assert_eq!(ask(r#"seek(0); get("xforms.a.julian.power")"#), "3.0");
    assert!(error(r#"add_xform("a", #{linar: 1})"#).contains("`linear`"));
}

#[test]
fn times_are_written_as_in_a_project() {
    let ask = |line| lines(&[r#"fractal("julia"); set("tempo", 120); set("markers.drop", 50)"#, line]);
    let seeks = r#"["2 s", "3 beats", "drop", 7].map(|time| { seek(time); frame() })"#;
    assert_eq!(ask(seeks).unwrap().1.unwrap(), "[60, 45, 50, 7]");
    assert!(error(r#"seek("2 beats")"#).contains("needs a `tempo`"));
    assert!(error(r#"seek("soon")"#).contains("expected a time such as"));
}

#[test]
fn breeding_is_seeded() {
    let bred = |seed| lines(&[&format!("random({seed}); mutate(1)")]).unwrap().0.project;
    assert!(bred(3) == bred(3) && bred(3) != bred(4));
    assert!(error(r#"fractal("julia"); mutate(1)"#).contains("only flames breed"));
}

#[test]
fn points_bounds_and_settings_are_asked_for() {
    let ask = |line: &str| {
        lines(&[r#"fractal("mandelbrot"); set("fractal.bailout", 2)"#, line]).unwrap().1.unwrap()
    };
    assert_eq!(ask("point(1, 0)"), r#"#{"fate": "escapes", "steps": 3, "z": 5 + 0i}"#);
    assert_eq!(ask("point(0, 1).fate"), "stays");
    assert_eq!(ask(r#"precision(400); point("1e-60", 1).fate"#), "escapes");
    assert_eq!(ask("orbit(0, 1).extract(0..4)"), "[0 + 0i, 0 + 1i, -1 + 1i, 0 - 1i]");
    assert_eq!(
        ask("bounds(-2, 2, 0, 1); bounds().map(|side| round(1000 * side))"),
        "[-2000.0, 2000.0, -625.0, 1625.0]"
    );
    let deep = r#"set("camera.zoom", 1e30); set("camera.x", "0.1000000000000000000000000007");"#;
    assert_eq!(ask(&format!(r#"{deep} get("camera.x")"#)), "0.1000000000000000000000000007");
    let again = ask(&format!(r#"{deep} let b = bounds(); bounds(b[0], b[1], b[2], b[3]); get("camera.x")"#));
    let moved = &Exact::parse(&again).unwrap() - &Exact::parse("0.1000000000000000000000000007").unwrap();
    assert!(moved.nearest().abs() < 1e-34, "{again}");
    assert_eq!(ask("threads(3); threads()"), "3");
    assert_eq!(
        ask("(complex(0, PI()).exp() + 1).abs() < 1e-15 && complex(1, 2) ** 2 == complex(-3, 4)"),
        "true"
    );
}

#[test]
fn figures_are_drawn_and_cleared() {
    let figures = |source| {
        lines(&[r#"circle(0, 0, 1); line(0, 0, 1, 1); label(1, 1, "a")"#, source]).unwrap().0.figures
    };
    assert_eq!(figures("")[0], Figure::Circle(Default::default(), 1.0));
    assert_eq!([figures("").len(), figures("clear_figures()").len()], [3, 0]);
}

#[test]
fn a_console_remembers_variables_and_functions() {
    assert_eq!(lines(&["let a = 20;", "fn twice(x) { 2 * x }", "twice(a + 1)"]).unwrap().1.unwrap(), "42");
}

#[test]
fn a_mistake_has_its_position() {
    assert!(error("let a = 1;\nlet b = (a +;").starts_with("line 2, column 13"));
    assert!(error("fn f() {\n  nothing(1)\n}\nf()").starts_with("line 2, column 3"));
    assert!(error("\n\n  seek(-1)").starts_with("line 3, column 3: the frame must be at least 0"));
}

#[test]
fn no_script_runs_away() {
    assert!(error("loop {}").ends_with("stopped"));
    assert!(error("loop { try { loop {} } catch {} }").ends_with("stopped"));
    assert!(error("sleep(1000)").contains("cannot sleep"));
    assert!(error("fn f() { f() } f()").contains("overflow"));
    assert!(error(r#"let s = "a"; loop { s += s }"#).contains("too large"));
}

#[test]
fn the_help_has_every_function_and_no_other() {
    let context = Context::new("", blank(), Arc::new(Patient(0.into())));
    let registered = register(&mut scripting::engine(), &context);
    // These belong to the language, which scripts inside projects have too.
    let of_the_language = ["complex(re, im)", "print(value)"].map(str::to_owned);
    assert_eq!(value("print(1); complex(1, 2)"), "1 + 2i");
    let mut real = Vec::from_iter(registered.iter().map(Signature::to_string).chain(of_the_language));
    let mut described = Vec::from_iter(help::signatures().map(|signature| signature.to_string()));
    real.sort();
    described.sort();
    assert_eq!(described, real);
}

#[test]
fn every_function_of_release_1_is_still_there() {
    let now = BTreeSet::from_iter(help::signatures().map(|own| (own.name, own.arguments.len())));
    for call in include_str!("../../tests/inputs/release-1/script-functions.txt").lines() {
        let (name, arguments) = call.trim_end_matches(')').split_once('(').unwrap();
        assert!(now.contains(&(name, arguments.split_terminator(", ").count())), "{call}");
    }
    for option in ["frames", "size", "quality", "seed", "transparent", "overwrite"] {
        assert!(render_options::ALL.iter().any(|(name, _)| *name == option), "{option}");
    }
}

fn tables() -> String {
    let mut text = String::new();
    for help::Topic { title, functions } in help::TOPICS {
        text += &format!("### {title}\n\n| Function | What it does |\n|---|---|\n");
        text.extend(functions.iter().map(|help| format!("| `{}` | {} |\n", help.signature, help.text)));
        text += "\n";
    }
    text += "### Options of render\n\n| Option | What it sets |\n|---|---|\n";
    text.extend(render_options::ALL.map(|(name, help)| format!("| `{name}` | {help} |\n")));
    text
}

#[test]
fn the_manual_has_the_tables_that_the_help_gives() {
    const START: &str =
        "<!-- Generated from src/script/help.rs and render_options.rs. Make changes there. -->\n";
    const END: &str = "<!-- End of the generated tables. -->";
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/scripts.md");
    let read = || std::fs::read_to_string(path).unwrap().replace('\r', "");
    let page = read();
    let (head, tail) = (page.split_once(START).unwrap().0, page.split_once(END).unwrap().1);
    let expected = format!("{head}{START}\n{}\n{END}{tail}", tables());
    if std::env::var_os("FLAMEREEL_UPDATE_DOCS").is_some() {
        std::fs::write(path, &expected).unwrap();
    }
    assert!(
        read() == expected,
        "docs/scripts.md is out of date; run `FLAMEREEL_UPDATE_DOCS=1 cargo test --lib script::tests`"
    );
}
