//! The commands, links and pictures of the README and the manual.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::{CLIP, FLAME, FLAMEREEL, Outcome, Sandbox, repository};

/// The most bytes that the manual's pictures may take together. Every archive and every clone carries them.
const PICTURE_BUDGET: u64 = 7_000_000;

/// At any depth.
fn files_under(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

fn pages() -> impl Iterator<Item = (PathBuf, String)> {
    let docs = files_under(&repository("docs"))
        .into_iter()
        .filter(|path| path.extension().is_some_and(|ending| ending == "md"));
    docs.chain([repository("README.md")])
        .map(|path| (path.clone(), std::fs::read_to_string(path).unwrap().replace('\r', "")))
}

/// Those to the project's own files: Markdown's links and pictures, and HTML's `src`.
fn links(page: &str) -> impl Iterator<Item = &str> {
    let prose = page.split("```").step_by(2);
    let between =
        |text, start, end| str::split(text, start).skip(1).filter_map(move |rest| rest.split(end).next());
    prose
        .flat_map(move |text| between(text, "](", ')').chain(between(text, "src=\"", '"')))
        .filter(|link| !link.contains(':'))
}

/// What a link to a heading has after its `#`.
fn anchor(heading: &str) -> String {
    let words = heading.trim().to_lowercase().replace(' ', "-");
    words.chars().filter(|&letter| letter.is_alphanumeric() || "-_".contains(letter)).collect()
}

/// Renders are made tiny. What needs a window or a cluster only has its arguments checked.
fn scaled_down(command: &str) -> Vec<String> {
    let command = command.split(" > ").next().unwrap().replace("/scratch/", "").replace("~/", "");
    let mut words = shlex::split(&command).unwrap();
    for word in &mut words {
        // An archive's `examples` is a copy of `projects`.
        if let Some(name) = word.strip_prefix("projects/").or(word.strip_prefix("examples/")) {
            *word = repository("projects").join(name).display().to_string();
        }
    }
    match words[0].as_str() {
        "render" => {
            for (flag, value) in [("--size", "32x18"), ("--quality", "2")] {
                let given = words.iter().position(|word| word == flag).map_or(1..1, |at| at..at + 2);
                words.splice(given, [flag, value].map(str::to_owned));
            }
        }
        "play" | "farm" => {
            words.insert(words.iter().position(|word| word == "--").unwrap_or(words.len()), "--help".into())
        }
        _ => {}
    }
    words
}

#[test]
fn every_command_in_the_manual_runs() {
    let mut count = 0;
    for (path, page) in pages() {
        let sandbox = Sandbox::with("loop.yaml", &CLIP.replace("time: 12", "time: 40"));
        ["one.flame", "two.flame"].into_iter().for_each(|name| sandbox.write(name, FLAME));
        let lines = page.split("```").filter_map(|block| block.strip_prefix("sh\n")).flat_map(str::lines);
        for line in lines.flat_map(|line| line.trim().split(" && ")) {
            if let Some(name) =
                line.strip_prefix("mkdir ").filter(|name| name.chars().all(char::is_alphanumeric))
            {
                std::fs::create_dir(sandbox.path(name)).unwrap();
            }
            let Some(command) =
                line.strip_prefix("flamereel ").or(line.strip_prefix("cargo run --release -- "))
            else {
                continue;
            };
            let outcome = Outcome::of(
                std::process::Command::new(FLAMEREEL).args(scaled_down(command)).current_dir(&sandbox.0),
            );
            assert_eq!(
                outcome.code,
                0,
                "{}: {command}: {}{}",
                path.display(),
                outcome.stdout,
                outcome.stderr
            );
            count += 1;
        }
    }
    assert!(count > 25, "{count}");
}

#[test]
fn every_link_in_the_manual_leads_somewhere() {
    let mut broken = Vec::new();
    for (path, page) in pages() {
        for link in links(&page) {
            let (file, place) = link.split_once('#').unwrap_or((link, ""));
            let target =
                std::fs::read(if file.is_empty() { path.clone() } else { path.with_file_name(file) });
            let has_place = |bytes: Vec<u8>| {
                let text = String::from_utf8_lossy(&bytes);
                place.is_empty()
                    || text
                        .lines()
                        .filter_map(|line| line.strip_prefix("## ").or(line.strip_prefix("### ")))
                        .any(|heading| anchor(heading) == place)
            };
            if !target.is_ok_and(has_place) {
                broken.push(format!("{}: {link}", path.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn every_picture_is_used_by_a_page() {
    let mut used = BTreeSet::new();
    for (path, page) in pages() {
        used.extend(links(&page).filter_map(|link| path.with_file_name(link).canonicalize().ok()));
    }
    let mut unused = files_under(&repository("docs/images"));
    unused.retain(|picture| !used.contains(&picture.canonicalize().unwrap()));
    assert!(unused.is_empty(), "{unused:#?}");
}

#[test]
fn the_pictures_stay_small() {
    let pictures = files_under(&repository("docs/images"));
    let bytes: u64 = pictures.iter().map(|picture| picture.metadata().unwrap().len()).sum();
    assert!(bytes <= PICTURE_BUDGET, "{bytes} bytes");
}
