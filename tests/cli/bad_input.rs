use super::*;

#[test]
fn a_bad_file_gets_an_error_that_names_the_cause_and_leaves_nothing() {
    let cases = [
        (String::new(), "in: the file is empty"),
        (FLAME[..90].to_owned(), "in:2: the XML is truncated"),
        (FLAME.replace("</flame>", ""), "the file is truncated"),
        (CLIP[..CLIP.len() - 9].to_owned(), "not valid YAML"),
        ("<flame size=\"9 9\"></flame>".to_owned(), "in:1: the flame has no xforms"),
        (FLAME.replace("weight=\"1\"", "weight=\"0\""), "in:1: every xform has a weight of zero"),
        (FLAME.replace("0.3", "nan"), "in:2: `coefs` of <xform> must be a finite number, not NaN"),
        (CLIP.replace("0.7", ".nan"), "in:8: `spherical` must be a finite number, not NaN"),
        (FLAME.replace("48 32", "0 0"), "in:1: `size` of <flame> must be 1 to 65535"),
        (FLAME.replace("48 32", "1000000 1000000"), "not 1000000x1000000"),
        (
            CLIP.replace("96, 64", "60000, 60000").replace("name: first", "quality: 1e6"),
            "the frame is too large",
        ),
        (FLAME.replace("48 32", "4000 4000").replace("\"20\"", "\"1e9\""), "samples a frame"),
        ("just some words".to_owned(), "neither flame XML nor a project"),
    ];
    for (text, cause) in cases {
        let sandbox = Sandbox::with("in", &text);
        for out in ["x.png", "x.gif", "frames/##.bmp"] {
            sandbox.fail(&format!("render in -o {out}"), 1, cause);
        }
        assert_eq!(sandbox.list("."), ["in"]);
    }
}

#[test]
fn an_output_that_cannot_be_written_fails_before_any_rendering() {
    let sandbox = Sandbox::with("clip.yaml", CLIP);
    std::fs::create_dir(sandbox.path("taken.png")).unwrap();
    for out in ["missing/x.gif", "clip.yaml/x.png", "clip.yaml/frames/##.png", "taken.png"] {
        let outcome = sandbox.run(&format!("render clip.yaml -o {out}"));
        assert!(
            outcome.code == 1 && outcome.stderr.starts_with(&format!("error: cannot write {out}")),
            "{}",
            outcome.stderr
        );
    }
    assert_eq!(sandbox.list("."), ["clip.yaml", "taken.png"]);
}

#[test]
fn wrong_usage_exits_with_two() {
    let sandbox = Sandbox::with("clip.yaml", CLIP);
    let cases = [
        ("-o x.png --size 0x0", "the size must be 1 to 65535"),
        ("-o x.png --size 1000000x1000000", "the size must be 1 to 65535"),
        ("-o x.png --quality NaN", "finite"),
        ("-o x.png --frames 5-2", "ends before it starts"),
        ("-o x.png --frames 1-5", "one image takes one frame"),
        ("-o x.tiff", "must end in"),
    ];
    for (flags, cause) in cases {
        sandbox.fail(&format!("render clip.yaml {flags}"), 2, cause);
    }
    sandbox.fail("render clip.yaml -o x.png --frames 99", 1, "has frames 0 to 11");
    sandbox.fail("render absent.yaml -o x.png", 1, "absent.yaml: cannot read the file");
}
