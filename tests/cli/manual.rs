//! The commands and links of the README and the manual.

use std::path::PathBuf;

use crate::{CLIP, FLAME, FLAMEREEL, Outcome, Sandbox, repository};

fn pages() -> impl Iterator<Item = (PathBuf, String)> {
    let docs = repository("docs")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_file());
    docs.chain([repository("README.md")])
        .map(|path| (path.clone(), std::fs::read_to_string(path).unwrap().replace('\r', "")))
}

/// Renders are made tiny. What needs a window or a cluster only has its arguments checked.
fn scaled_down(command: &str) -> Vec<String> {
    let command = command.split(" > ").next().unwrap().replace("/scratch/", "").replace("~/", "");
    let mut words = shlex::split(&command).unwrap();
    words
        .iter_mut()
        .filter(|word| word.starts_with("projects/"))
        .for_each(|word| *word = repository(word).display().to_string());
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
        let commands = lines.flat_map(|line| line.split(" && ")).filter_map(|line| {
            line.strip_prefix("flamereel ").or(line.strip_prefix("cargo run --release -- "))
        });
        for command in commands {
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
    let anchor = |heading: &str| heading.trim().to_lowercase().replace(' ', "-").replace([',', '\''], "");
    for (path, page) in pages() {
        for link in page
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split(')').next())
            .filter(|link| !link.contains(':'))
        {
            let (file, place) = link.split_once('#').unwrap_or((link, ""));
            let target =
                std::fs::read(if file.is_empty() { path.clone() } else { path.with_file_name(file) });
            let has_place = |bytes: Vec<u8>| {
                let text = String::from_utf8_lossy(&bytes);
                place.is_empty()
                    || text
                        .lines()
                        .filter_map(|line| line.strip_prefix("## "))
                        .any(|heading| anchor(heading) == place)
            };
            assert!(target.is_ok_and(has_place), "{}: {link}", path.display());
        }
    }
}
