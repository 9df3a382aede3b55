use super::*;

#[test]
fn info_describes_projects_and_flames() {
    let sandbox = Sandbox::with("clip.yaml", CLIP);
    sandbox.write("a.flam3", &FLAME.replace("julia=", "wobble=\"1\" julia="));
    let json = |file: &str| {
        sandbox.succeed(&format!("info {file} --json")).stdout.parse::<serde_json::Value>().unwrap()
    };
    let flames =
        serde_json::json!([{"name": "first", "unsupported": []}, {"name": "second", "unsupported": []}]);
    assert_eq!(
        json("clip.yaml"),
        serde_json::json!({"frames": 12, "fps": 30.0, "size": [96, 64], "flames": flames})
    );
    assert_eq!(json("a.flam3")["flames"], serde_json::json!([{"name": "plain", "unsupported": ["wobble"]}]));
    assert!(sandbox.succeed("info clip.yaml").stdout.contains("key 1, at frame 12: second"));
}

#[test]
fn a_project_keeps_its_motion_through_flame_xml() {
    let sandbox = Sandbox::with("clip.yaml", &CLIP.replace("julia: 1,", "julia: 1, spin: 1,"));
    sandbox.succeed("convert clip.yaml -o clip.flam3");
    sandbox.succeed("convert clip.flam3 -o again.yaml");
    for name in ["clip", "again"] {
        sandbox.succeed(&format!("render {name}.yaml -o {name}.png --frames 7 --quality 2000 --backend cpu"));
    }
    assert!(distance(&sandbox.image("clip.png"), &sandbox.image("again.png")) < 1.5);
}

#[test]
fn frame_writes_the_genome_between_keys() {
    let sandbox = Sandbox::with(
        "two.flam3",
        &[("0", "10"), ("10", "30")]
            .map(|(time, scale)| FLAME.replace("scale=\"12\"", &format!("time=\"{time}\" scale=\"{scale}\"")))
            .concat(),
    );
    sandbox.succeed("convert two.flam3 -o one.flam3 --frame 2.5");
    let text = String::from_utf8(sandbox.read("one.flam3")).unwrap();
    assert!(text.matches("<flame ").count() == 1 && text.contains(" scale=\"15\""), "{text}");
}

#[test]
fn every_example_and_every_project_in_the_docs_renders() {
    let sandbox = Sandbox::with("clip.yaml", CLIP);
    let texts = |folder: &str| {
        let files = repository(folder)
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().path())
            .filter(|path| path.is_file());
        files.filter_map(|path| std::fs::read_to_string(path).ok()).collect::<Vec<_>>()
    };
    let mut projects = [texts("projects"), texts("projects/classics"), texts("projects/formula")].concat();
    assert!(projects.len() >= 3);
    for page in texts("docs") {
        let blocks = page.split("```").filter_map(|block| block.strip_prefix("yaml\n"));
        projects.extend(blocks.filter(|block| block.starts_with("flamereel:")).map(str::to_owned));
    }
    for project in projects {
        sandbox.write("example.yaml", &project);
        sandbox.succeed("render example.yaml -o x.png --size 96x54 --quality 20 --strict");
        assert!(
            sandbox
                .image("x.png")
                .pixels()
                .filter(|pixel| pixel.0[..3].iter().any(|&level| level > 60))
                .count()
                > 100,
            "{project}"
        );
    }
}

#[test]
fn an_input_that_is_written_over_is_kept() {
    let text = format!("# my notes\n{CLIP}");
    for line in ["convert a.yaml -o a.yaml", "mutate a.yaml -o ./a.yaml", "sequence a.yaml a.yaml -o a.yaml"]
    {
        let sandbox = Sandbox::with("a.yaml", &text);
        assert!(
            sandbox.succeed(line).stderr.contains("a.yaml.bak") && sandbox.text("a.yaml.bak") == text,
            "{line}"
        );
    }
    let sandbox = Sandbox::with("a.flame", FLAME);
    sandbox.succeed("render a.flame -o a.png");
    let first = sandbox.read("a.png");
    sandbox.succeed("render a.png -o a.png --size 24x16");
    assert!(sandbox.read("a.png.bak") == first && sandbox.list(".").len() == 3);
}

#[test]
fn a_time_has_the_same_spellings_in_flags_as_in_projects() {
    let sandbox = Sandbox::with("clip.yaml", &format!("{CLIP}tempo: 300\nposter: 0.2 sec\n"));
    sandbox.succeed("convert clip.yaml -o saved.yaml");
    assert!(sandbox.text("saved.yaml").contains("poster: 6\n"));
    sandbox.succeed("convert clip.yaml --frame 6 -o frames.yaml");
    for time in ["0.2s", "1~beat", "6~frames"] {
        sandbox.succeed(&format!("convert clip.yaml --frame {time} -o other.yaml"));
        assert_eq!(sandbox.text("other.yaml"), sandbox.text("frames.yaml"), "{time}");
    }
    sandbox.fail("convert clip.yaml --frame 3bars -o other.yaml", 2, "expected a time such as");

    sandbox.write("a.flame", FLAME);
    sandbox.succeed("sequence a.flame a.flame --hold 60 --morph 15 -o frames.yaml");
    sandbox.succeed("sequence a.flame a.flame --hold 2s --morph 0.5s -o other.yaml");
    assert_eq!(sandbox.text("other.yaml"), sandbox.text("frames.yaml"));
    sandbox.fail("sequence a.flame --hold 4beats -o other.yaml", 1, "needs a `tempo`");
    sandbox.fail("sequence a.flame --hold 0.11s --strict -o other.yaml", 1, "3.300 frames, so it lasts 3");
    sandbox.fail("sequence a.flame --morph 0s -o other.yaml", 2, "--morph in frames must be at least 1");
}
