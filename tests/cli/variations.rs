//! The catalogue of variations, and the user's own.

use super::*;

const OWN: &str = "# Halves the plane.\nvariation halved(by = 2 in 1..3) { w * p / $by }\n";

fn with_library(files: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::with("in.flame", &FLAME.replace("julia=", "post_halved=\"1\" julia="));
    std::fs::create_dir_all(sandbox.path("home/variations")).unwrap();
    files.iter().for_each(|(name, text)| sandbox.write(&format!("home/variations/{name}"), text));
    sandbox
}

fn run(sandbox: &Sandbox, line: &str) -> Outcome {
    sandbox.run_with(line, &[("FLAMEREEL_HOME", "home")])
}

#[test]
fn the_manuals_catalogue_is_that_of_the_definitions() {
    let page = std::fs::read_to_string(repository("docs/variations.md")).unwrap().replace('\r', "");
    let table = run(&with_library(&[]), "variations").stdout;
    assert!(
        table.lines().count() > 200 && page.ends_with(&table),
        "put the output of `flamereel variations` in the page"
    );
}

#[test]
fn what_is_saved_takes_a_copy_of_the_users_variations() {
    let sandbox = with_library(&[("mine.formula", OWN), ("other.formula", "variation unused { p }")]);
    assert!(run(&sandbox, "variations").stdout.contains("| `halved` | Halves the plane. | by 2 |"));
    sandbox.write("typed.yaml", &CLIP.replace("julia: 1", "halved: 1"));
    for line in [
        "convert in.flame -o a.yaml",
        "convert in.flame -o a.flame",
        "render in.flame -o a.png",
        "info typed.yaml",
    ] {
        let outcome = run(&sandbox, line);
        let is_in_order =
            |line: &str| !line.contains("warning") || line.ends_with("since it lacks `post_halved`");
        assert!(outcome.code == 0 && outcome.stderr.lines().all(is_in_order), "{}", outcome.stderr);
    }
    assert!(!String::from_utf8(sandbox.read("a.yaml")).unwrap().contains("unused"));
    std::fs::remove_dir_all(sandbox.path("home")).unwrap();
    for file in ["a.yaml", "a.flame", "a.png"] {
        assert_eq!(run(&sandbox, &format!("render {file} -o b.png --strict")).code, 0);
        assert!(sandbox.image("a.png") == sandbox.image("b.png"), "{file}");
    }
    assert!(run(&sandbox, "info in.flame --json").stdout.contains(r#""unsupported":["post_halved"]"#));
}

#[test]
fn a_mistake_in_the_users_variations_is_named_where_it_matters() {
    let sandbox = with_library(&[("mine.formula", &OWN.replace("$by", "by"))]);
    let stderr = run(&sandbox, "render in.flame -o a.png").stderr;
    assert!(stderr.contains("mine.formula:2: column 44: `by` is not defined"), "{stderr}");
    sandbox.write("in.flame", FLAME);
    assert!(!run(&sandbox, "render in.flame -o a.png").stderr.contains("warning"));
}

#[test]
fn a_variation_of_ones_own_wins_over_a_built_in_one_of_its_name() {
    let own = "# Mine.\nvariation spherical(by = 2 in 1..3) { w * p / $by }\n";
    let sandbox = with_library(&[("mine.formula", own)]);
    let listed = run(&sandbox, "variations").stdout;
    assert!(listed.matches("| `spherical` |").count() == 1 && listed.contains("| `spherical` | Mine. |"));
    let clip = CLIP.replace("spherical: 0.7", "spherical: 1");
    sandbox.write("half.yaml", &clip.replace("spherical: 1", "linear: 0.5"));
    sandbox.write("library.yaml", &clip);
    sandbox.write("project.yaml", &format!("{clip}variations: {own:?}\n"));
    let picture = |line: &str, home: &str| {
        let outcome = sandbox.run_with(&format!("render {line} -o x.png"), &[("FLAMEREEL_HOME", home)]);
        assert_eq!(outcome.code, 0, "{}", outcome.stderr);
        sandbox.image("x.png")
    };
    assert_eq!(run(&sandbox, "convert library.yaml --frame 0 -o saved.flame").code, 0);
    let (half, built_in) = (picture("half.yaml", "none"), picture("library.yaml", "none"));
    for (file, home) in [("library.yaml", "home"), ("project.yaml", "none"), ("saved.flame", "none")] {
        let found = picture(file, home);
        assert!(distance(&found, &half) < 0.2 * distance(&found, &built_in), "{file}");
    }
    sandbox.write(
        "both.yaml",
        &format!("{}variations: {own:?}\n", clip.replace("spherical", "built_in_spherical")),
    );
    sandbox.succeed("convert both.yaml -o again.yaml");
    assert!(picture("again.yaml", "home") == built_in);
}

/// The picture is the one that release 1 gave, when none of these names was built in.
#[test]
fn a_project_of_release_1_keeps_its_own_variations_whose_names_are_built_in_now() {
    let sandbox = Sandbox::with_input("own-names.yaml");
    let expected = image::open(repository("tests/inputs/own-names.png")).unwrap().into_rgba8();
    sandbox.succeed("convert own-names.yaml -o again.yaml --strict");
    sandbox.succeed("convert own-names.yaml -o again.flame");
    assert!(sandbox.text("again.yaml").starts_with("flamereel: 1"));
    for file in ["own-names.yaml", "again.yaml", "again.flame"] {
        sandbox.succeed(&format!("render {file} -o out.png --strict"));
        let apart = distance(&sandbox.image("out.png"), &expected);
        assert!(apart < 1.5, "{file}: {apart}");
    }
}
