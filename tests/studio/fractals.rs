use crate::driver::Studio;
use crate::opened;

/// The canvas's 160 pixels show four units.
fn showing(fractal: &str) -> Studio {
    let project = format!(
        "flamereel: 1\nsize: [160, 90]\nkeys: [{{fractal: {{name: {fractal}, iterations: 50}}, camera: {{scale: 40}}, \
         quality: 1, palette: koi}}]"
    );
    let mut studio = Studio::with(&[("a.yaml", &project)]);
    studio.start(&["a.yaml"]);
    studio
}

fn spot(studio: &Studio, [x, y]: [f64; 2]) -> [f64; 2] {
    let ([left, _, right, _], middle) = (studio.place("Frame"), studio.middle("Frame"));
    [middle[0] + x * (right - left) / 4.0, middle[1] - y * (right - left) / 4.0].map(f64::round)
}

/// Runs a line of the console, and gives the last line that it then shows.
fn ask(studio: &Studio, line: &str) -> String {
    ["Console", "Console line"].into_iter().for_each(|name| studio.click(name));
    studio.enter(line);
    studio.wait("the script", |state| !state.busy).console.remove(0)
}

fn assert_values(studio: &Studio, expected: &[(&str, f64)]) {
    for (path, value) in expected {
        let found: f64 = ask(studio, &format!("get(\"{path}\")")).parse().unwrap();
        assert!((found - value).abs() < 0.03 * value.abs().max(1.0), "{path} is {found}, not {value}");
    }
}

#[test]
fn a_rectangle_zooms_and_a_right_click_goes_back() {
    let studio = showing("mandelbrot");
    studio.drag(spot(&studio, [-1.5, 0.7]), spot(&studio, [-0.5, 0.3]));
    assert_values(&studio, &[("camera.x", -1.0), ("camera.y", 0.5), ("camera.zoom", 4.0)]);
    studio.move_to(spot(&studio, [0.0, 0.0]));
    studio.input(&["click", "3"], 2);
    assert_values(&studio, &[("camera.x", 0.0), ("camera.y", 0.0), ("camera.zoom", 1.0)]);
}

#[test]
fn an_orbit_is_shown_and_saved() {
    let studio = showing("mandelbrot");
    studio.click("Orbit");
    studio.move_to(spot(&studio, [1.0, 0.0]));
    studio.place("Escapes after 5 steps");
    studio.click_at(spot(&studio, [-0.2, 0.1]));
    studio.place("Stays for 50 steps");
    studio.click("Save the orbit");
    studio.enter("points.csv");
    assert_eq!(studio.read("points.csv").lines().count(), 52);
}

#[test]
fn the_inset_picks_a_julia_constant() {
    let studio = showing("mandelbrot");
    studio.click("Julia");
    studio.click_at(spot(&studio, [-1.0, 0.5]));
    assert_eq!(ask(&studio, "get(\"fractal.name\")"), "julia");
    assert_values(&studio, &[("fractal.constant.x", -1.0), ("fractal.constant.y", 0.5)]);
    studio.click("Inset");
    assert_values(&studio, &[("fractal.constant.x", -0.5), ("fractal.constant.y", 0.0)]);
}

#[test]
fn a_clicked_pendulum_swings() {
    let studio = showing("double-pendulum");
    studio.click("Pendulum");
    studio.click_at(spot(&studio, [1.0, 0.5]));
    let pivot = studio.middle("Swing")[0];
    crate::driver::eventually("the swing", || {
        if studio.middle("Bob")[0] < pivot - 10.0 { Ok(()) } else { Err(()) }
    });
}

#[test]
fn a_typed_formula_is_marked_and_mended() {
    let studio = showing("mandelbrot");
    studio.click("Fractal formula");
    studio.press("ctrl+End");
    studio.input(&["type", "--delay", "0", "--", "*q"], 4);
    studio.place("Mistake at 1:9");
    studio.press("BackSpace");
    studio.input(&["type", "--delay", "0", "--", "$k"], 4);
    studio.place("fractal.k");
    assert_eq!(ask(&studio, "get(\"fractal.formula\")"), "z^2 + c*$k");

    ask(&studio, "key(\"fractal.k\", 0, 3)");
    studio.click("Fractal formula");
    studio.press("ctrl+a");
    studio.input(&["type", "--delay", "0", "--", "z*z-$k"], 12);
    assert_eq!(ask(&studio, "get(\"fractal.k\")"), "3.0");
}

#[test]
fn the_dimension_is_measured() {
    let studio = showing("newton");
    studio.click("Dimension");
    studio.fill("Measured width", "1024");
    studio.click("Measure");
    studio.place("Dimension 1.4");
}

#[test]
fn the_console_completes_remembers_stops_and_undoes() {
    let studio = opened();
    ask(&studio, "set(\"tone.gamma\", 2); add_key(6); set(\"camera.zoom\", 3)");
    let state = studio.state();
    assert!(state.keys == [0.0, 6.0, 12.0] && state.undo.unwrap() == "Run a script");
    studio.input(&["type", "--delay", "0", "--", "ge\t\"camera.zo\t"], 20);
    studio.enter(")");
    assert_eq!(studio.wait("the script", |state| !state.busy).console[..2], ["3.0", "get(\"camera.zoom\")"]);
    studio.press("Up");
    studio.enter(" + 1");
    assert_eq!(studio.wait("the script", |state| !state.busy).console[0], "4.0");

    studio.enter("set(\"quality\", 7); loop {}");
    studio.click("Stop");
    assert!(studio.wait("the script", |state| !state.busy).console[0].ends_with("stopped"));
    studio.press("ctrl+z");
    assert!(!studio.state().unsaved);
}

#[test]
fn the_users_scripts_are_in_a_menu() {
    let studio = opened();
    std::fs::create_dir_all(studio.path("home/scripts")).unwrap();
    std::fs::write(studio.path("home/scripts/hello.rhai"), "print(6 * 7);\n oops").unwrap();
    ["Menu Scripts", "Item Reload", "Menu Scripts", "Script hello"]
        .into_iter()
        .for_each(|name| studio.click(name));
    let lines = studio.wait("the script", |state| state.console.len() == 3).console;
    assert!(lines[1] == "42" && lines[0].starts_with("hello.rhai, line 2, column 2"), "{lines:?}");
}
