//! What a release consists of, and what it promises.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::{Sandbox, distance, repository};

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

/// With a copy of the files that a format saved.
fn with_fixtures(format: u32) -> Sandbox {
    let (sandbox, root) = (Sandbox::with("notes.txt", ""), repository(&format!("tests/fixtures/{format}")));
    for file in files_under(&root) {
        let copy = sandbox.0.path().join(file.strip_prefix(&root).unwrap());
        std::fs::create_dir_all(copy.parent().unwrap()).unwrap();
        std::fs::copy(file, copy).unwrap();
    }
    sandbox
}

#[test]
fn projects_of_every_released_format_open_whole() {
    for (format, kinds) in [
        (1, &["flame", "depth", "fractal", "deep-zoom", "script"][..]),
        (2, &["clips", "effects", "zoom", "layers", "resources", "dome", "recording"]),
    ] {
        open_whole(format, kinds);
    }
}

fn open_whole(format: u32, kinds: &[&str]) {
    let sandbox = with_fixtures(format);
    let words = |name: &str| -> BTreeSet<String> {
        let text = String::from_utf8(sandbox.read(name)).unwrap();
        text.split(|c: char| c.is_whitespace() || "[]{},:\"".contains(c)).map(str::to_owned).collect()
    };
    for &kind in kinds {
        sandbox.succeed(&format!("convert {kind}.yaml -o again.yaml --strict"));
        let mut lost = &words(&format!("{kind}.yaml")) - &words("again.yaml");
        // An embedded flame names the version that saved it, and its own name is a checksum of that text.
        lost.retain(|word| word != "0.1.0" && !word.starts_with("flame-"));
        assert!(lost.is_empty(), "{kind}: {lost:?}");
        sandbox.succeed(&format!("render {kind}.yaml -o again.png --backend cpu --strict"));
        let apart = distance(&sandbox.image(&format!("{kind}.png")), &sandbox.image("again.png"));
        assert!(apart < 1.5, "{kind}: {apart}");
        // The picture of one scene holds a project too.
        if !["clips", "layers", "recording"].contains(&kind) {
            sandbox.succeed("convert again.png -o still.yaml --strict");
            sandbox.succeed(&format!("convert {kind}.png -o still.yaml --strict"));
            // A link that leads out of the folder would work only on the machine that made the fixture.
            let links = words("still.yaml")
                .into_iter()
                .filter(|word| word.ends_with(".png") || word.ends_with(".cube"));
            assert_eq!(Vec::from_iter(links.filter(|link| link.contains('/'))), [""; 0], "{kind}");
        }

        let text = String::from_utf8(sandbox.read(&format!("{kind}.yaml"))).unwrap();
        sandbox
            .write("newer.yaml", &text.replace(&format!("flamereel: {format}"), "flamereel: 99\nnovelty: 1"));
        sandbox.fail("info newer.yaml", 1, "newer.yaml:1: a newer flamereel wrote this project");
    }
}

#[test]
fn manifests_of_every_released_format_are_read() {
    let sandbox = with_fixtures(1);
    sandbox.succeed("encode frames -o x.mov");
    let rate = sandbox
        .ask("ffprobe", "-v error -select_streams v -show_entries stream=r_frame_rate -of csv=p=0 x.mov");
    assert!(rate.starts_with(b"12/1"));

    // Frames of an older renderer are rightly not resumed, so the manifest is made to name this one.
    let render = "render flame.yaml --size 16x9 --quality 3 --seed 7 --transparent --frames 0-2 -o";
    sandbox.succeed(&format!("{render} new/#.png"));
    let [mut old, new]: [serde_json::Value; 2] = ["frames", "new"]
        .map(|folder| serde_json::from_slice(&sandbox.read(&format!("{folder}/.#.png.json"))).unwrap());
    old["renderer"] = new["renderer"].clone();
    sandbox.write("frames/.#.png.json", &format!("\u{feff}{old}"));
    assert!(sandbox.succeed(&format!("{render} frames/#.png")).stderr.contains("resuming after 2 frames"));
}

#[test]
fn a_manifest_of_format_2_knows_its_linked_files() {
    let sandbox = with_fixtures(2);
    let render = "render clips.yaml --size 16x9 --quality 3 --frames 0-2 -o";
    sandbox.succeed(&format!("{render} new/#.png"));
    let [mut old, new]: [serde_json::Value; 2] = ["frames", "new"]
        .map(|folder| serde_json::from_slice(&sandbox.read(&format!("{folder}/.#.png.json"))).unwrap());
    old["renderer"] = new["renderer"].clone();
    sandbox.write("frames/.#.png.json", &old.to_string());
    assert!(sandbox.succeed(&format!("{render} frames/#.png")).stderr.contains("resuming after 2 frames"));
    sandbox.write("look.cube", "LUT_1D_SIZE 2\n0 0 0\n1 1 1\n");
    sandbox.fail(&format!("{render} frames/#.png"), 1, "look.cube has changed");
}

#[test]
fn the_presets_of_format_2_still_export() {
    let sandbox = with_fixtures(2);
    let files = ["chat.gif", "sphere.mp4", "vj.mov", "stills/0003.png", "film.webm", "cover.jpg"];
    for file in files {
        let preset = file.split(['.', '/']).next().unwrap();
        sandbox.succeed(&format!("render dome.yaml --backend cpu --frames 3 --quality 2 --preset {preset}"));
        assert!(sandbox.path(&format!("dome-{file}")).is_file(), "{file}");
    }
    assert_eq!(sandbox.probe("dome-sphere.mp4")["codec_name"], "hevc");
    assert_eq!(sandbox.image("dome-chat.gif").dimensions(), (48, 48));
}

/// A line of the list is a command and one of its flags, with `=` and a value if it has a choice of values.
#[cfg(feature = "studio")]
#[test]
fn every_flag_of_release_1_is_still_there() {
    let (sandbox, mut pages) = (Sandbox::with("notes.txt", ""), std::collections::HashMap::new());
    for line in include_str!("../inputs/release-1/flags.txt").lines() {
        let (command, flag) = line.split_at(line.rfind(' ').map_or(0, |space| space + 1));
        let page =
            pages.entry(command).or_insert_with(|| sandbox.succeed(&format!("{command}--help")).stdout);
        let name = flag.split('=').next().unwrap();
        let flags = page.lines().map(str::trim_start).filter(|row| row.starts_with('-'));
        let mut names = flags.flat_map(|row| row.split("  ").next().unwrap().split([' ', ',', '[']));
        assert!(names.any(|own| own == name), "{line}");
        if flag != name {
            // A value is checked as it is read, before the help is printed.
            sandbox.succeed(&format!("{line} --help"));
            sandbox.fail(&format!("{line}x --help"), 2, "invalid value");
        }
    }
}

/// A line of the list is a command, and the keys of the JSON that it prints, as JSON pointers.
#[cfg(feature = "studio")]
#[test]
fn every_json_key_of_release_1_is_still_there() {
    let sandbox = with_fixtures(1);
    for line in include_str!("../inputs/release-1/json-keys.txt").lines() {
        let (command, keys) = line.split_once(" | ").unwrap();
        let answer: serde_json::Value = sandbox.succeed(command).stdout.parse().unwrap();
        for key in keys.split(' ') {
            assert!(answer.pointer(key).is_some(), "{command}: {key} is not in {answer}");
        }
    }
}

#[test]
fn every_example_is_listed_and_written_out() {
    let sandbox = Sandbox::with("notes.txt", "");
    let (listing, files) = (sandbox.succeed("example").stdout, files_under(&repository("projects")));
    assert_eq!(listing.lines().count(), files.len());
    for file in files {
        let name = file.file_stem().unwrap().to_str().unwrap();
        assert!(listing.lines().any(|line| {
            line.split_once(' ').is_some_and(|(own, summary)| own == name && summary.ends_with('.'))
        }));
        sandbox.succeed(&format!("example {name} -o a.yaml"));
        assert_eq!(sandbox.read("a.yaml"), std::fs::read(&file).unwrap());
    }
    sandbox.succeed("example ember -o a.flame");
    sandbox.fail("example embre", 2, "did you mean `ember`");
}

#[cfg(target_os = "linux")]
#[test]
fn the_shell_man_and_the_desktop_accept_what_is_made_for_them() {
    let sandbox = Sandbox::with("notes.txt", "");
    let complete = "COMP_WORDS=(flamereel render --trans); COMP_CWORD=2; _flamereel flamereel --trans render; echo $COMPREPLY";
    sandbox.write("a.bash", &format!("{}{complete}", sandbox.succeed("completions bash").stdout));
    assert_eq!(sandbox.ask("bash", "a.bash"), b"--transparent\n");
    sandbox.write("flamereel.desktop", &sandbox.succeed("desktop-entry").stdout);
    assert_eq!(sandbox.ask("desktop-file-validate", "flamereel.desktop"), b"");
    sandbox.succeed("man -o man1");
    assert_eq!(sandbox.succeed("man").stdout.as_bytes(), sandbox.read("man1/flamereel.1"));
    let page = sandbox.ask("groff", "-man -Tascii -P-cbou man1/flamereel-render.1");
    assert!(String::from_utf8_lossy(&page).contains("--transparent"));
}

#[cfg(all(target_os = "linux", not(feature = "devices")))]
#[test]
fn the_program_links_no_library_of_windows_graphics_or_sound() {
    let linked =
        String::from_utf8(Sandbox::with("notes.txt", "").ask("ldd", &crate::FLAMEREEL.replace(' ', "~")))
            .unwrap();
    let basic = [
        "linux-vdso",
        "libc.",
        "libm.",
        "libgcc_s.",
        "libstdc++.",
        "libdl.",
        "libpthread.",
        "librt.",
        "ld-linux",
    ];
    assert!(linked.lines().all(|line| basic.iter().any(|name| line.contains(name))), "{linked}");
}

#[test]
fn every_dependency_has_a_licence_that_goes_with_ours() {
    const ALLOWED: &str =
        "MIT Apache-2.0 BSD-2-Clause BSD-3-Clause ISC Zlib BSL-1.0 CC0-1.0 Unicode-3.0 MPL-2.0 MPL-2.0+";
    let mut cargo = std::process::Command::new(env!("CARGO"));
    cargo.args("tree --locked --all-features --edges normal --prefix none --format {p}|{l}|".split(' '));
    let tree = crate::Outcome::of(cargo.current_dir(repository("")));
    assert!(tree.stdout.lines().count() > 100, "{}", tree.stderr);
    for line in tree.stdout.lines() {
        let has_a_choice = |terms: &str| {
            terms.split([' ', '/', '(', ')']).any(|name| ALLOWED.split(' ').any(|own| own == name))
        };
        assert!(line.split('|').nth(1).unwrap().split(" AND ").all(has_a_choice), "{line}");
    }
}

#[test]
fn imports_run_the_way_that_the_architecture_says() {
    let page = std::fs::read_to_string(repository("docs/architecture.md")).unwrap();
    let order: Vec<&str> =
        page.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next()).collect();
    let rank = |module: &str| order.iter().position(|known| *known == module.trim_end_matches(".rs"));
    for file in files_under(&repository("src")) {
        let own = file.strip_prefix(repository("src")).unwrap().to_str().unwrap().to_owned();
        if own.contains("test") || ["lib.rs", "main.rs"].contains(&own.as_str()) {
            continue;
        }
        let (text, own_rank) =
            (std::fs::read_to_string(&file).unwrap(), rank(own.split(['/', '\\']).next().unwrap()).unwrap());
        for rest in text.split("#[cfg(test)]\nmod tests {").next().unwrap().split("crate::").skip(1) {
            let used = rest.split(|c: char| !c.is_alphabetic()).next().unwrap();
            assert!(
                used == "testing" || rank(used).is_some_and(|rank| rank <= own_rank),
                "{own} uses {used}"
            );
        }
    }
}

/// `cargo install --git` looks in every folder that is not hidden, and refuses to choose between packages.
#[test]
fn there_is_one_package_to_install() {
    let places = repository("").read_dir().unwrap().map(|entry| entry.unwrap());
    let searched = places.filter(|entry| {
        let name = entry.file_name().to_string_lossy().into_owned();
        entry.path().is_dir() && !name.starts_with('.') && name != "target"
    });
    let files = searched.flat_map(|entry| files_under(&entry.path()));
    let others: Vec<_> = files.filter(|file| file.ends_with("Cargo.toml")).collect();
    assert!(others.is_empty(), "{others:?}");
}
