mod clips;
mod editors;
mod projections;
mod resources;

use std::path::Path;

use rand::Rng;

use super::*;
use crate::scene::{Affine, Canvas, Genome, Named, Param, Rgb};
use crate::testing::{Random, any_choice, any_genome, any_timeline, for_seeds};
use crate::timeline::{
    AffineBlend, Animation, Ease, Key, Morph, Pairing, PaletteBlend, Project, Timeline, Wave,
};

const FLAME: &str = "<flame name=\"é\" size=\"40 30\">\n<xform weight=\"1\" linear=\"1\"/>\n<color index=\"0\" rgb=\"1 2 3\"/>\n</flame>\n";
const PROJECT: &str = "flamereel: 1\nkeys:\n  - camera: {zoom: 2}\n    xforms:\n      arm:\n        julian: 1\n        julian.power: 3\n";
const AWKWARD_TEXT: &str = "<a href=\"x\">&amp; 'q' #1: [né]\n\tnone\\";

fn document(text: &str) -> Document {
    Document::parse(Path::new("file"), text, &Default::default()).unwrap()
}

fn open(text: &str) -> Result<Project, String> {
    let project = Document::parse(Path::new("file"), text, &Default::default())
        .and_then(|document| Ok(document.project(None)?.0.clone()));
    project.map_err(|error| error.to_string())
}

fn first_genome(text: &str) -> Genome {
    open(text).unwrap().timeline.keys.remove(0).genome
}

fn any_project(random: &mut Random) -> Project {
    let mut keys: Vec<Key> = Vec::new();
    for index in 0..random.random_range(1..4) {
        let mut genome = any_genome(random);
        if let Some(last) = keys.last().filter(|_| random.random()) {
            genome = Genome { camera: genome.camera, ..last.genome.clone() }
                .with_flame(|flame| flame.finals = genome.finals().to_vec());
            genome.xforms_mut()[0].terms.rotate_left(random.random_range(0..2));
            genome.xforms_mut()[0].terms.truncate(random.random_range(1..3));
        }
        genome.credit.name = AWKWARD_TEXT.to_owned();
        let morph = Morph {
            affine: if random.random() { AffineBlend::Log } else { AffineBlend::Linear },
            palette: PaletteBlend::Rgb,
            pairing: Pairing::Flam3,
            ..Morph::default()
        };
        keys.push(Key { time: f64::from(index) * 7.5, genome, morph });
    }
    let mut canvas = Canvas { supersample: random.random_range(1..4), ..Canvas::default() };
    canvas.filter.shape = any_choice(random);
    Project::new(canvas, Timeline::new(keys))
}

#[test]
fn a_project_is_saved_and_loaded_exactly() {
    for_seeds(100, |random| {
        let project = Project { fps: 24.0, ..any_project(random) };
        let text = project::write(&project);
        assert_eq!(open(&text).unwrap(), project, "{text}");
    });
}

#[test]
fn flame_xml_is_saved_and_loaded_to_within_rounding() {
    for_seeds(100, |random| {
        let project = any_project(random);
        assert!(xml::holds_keys(&project.timeline));
        let text = xml::write(project.canvas, &project.timeline.keys, None);
        assert!(document(&text).entries().iter().all(|entry| entry.unsupported.is_empty()));
        let loaded = open(&text).unwrap();
        assert_eq!((loaded.canvas, loaded.timeline.length), (project.canvas, project.timeline.length));
        for (mut loaded, saved) in
            loaded.timeline.keys.into_iter().map(|key| key.genome).zip(&project.timeline.keys)
        {
            let entries =
                loaded.palette.gradient.entries().iter().zip(saved.genome.palette.gradient.entries());
            assert!(entries.into_iter().all(|(a, b)| (a.green - b.green).abs() < 1e-8));
            assert!((loaded.camera.zoom - saved.genome.camera.zoom).abs() < 1e-12);
            let (lens, exact) = (&mut loaded.camera.lens, saved.genome.camera.lens);
            assert!((lens.pitch - exact.pitch).abs() + (lens.yaw - exact.yaw).abs() < 1e-12);
            lens.pitch = exact.pitch;
            lens.yaw = exact.yaw;
            loaded.palette.gradient = saved.genome.palette.gradient.clone();
            loaded.camera.zoom = saved.genome.camera.zoom;
            assert_eq!(loaded, saved.genome);
        }
    });
}

#[test]
fn a_key_gives_only_what_differs() {
    let text = format!(
        "{PROJECT}  - time: 9\n    camera: {{x: 1}}\n    xforms: {{arm: {{julian: none, swirl: 2}}, leg: {{linear: 1}}}}\n"
    );
    let genome = open(&text).unwrap().timeline.keys.remove(1).genome;
    assert_eq!((genome.camera.x, genome.camera.zoom), (1.0, 2.0));
    let names = genome.xforms().iter().flat_map(|xform| &xform.terms).map(|term| &term.variation.name);
    assert_eq!(Vec::from_iter(names), ["swirl", "linear"]);
}

#[test]
fn coefs_run_down_the_columns() {
    let genome = first_genome(&FLAME.replace("linear", "coefs=\"1 2 3 4 5 6\" linear"));
    assert_eq!(genome.xforms()[0].affine, Affine([1.0, 3.0, 5.0, 2.0, 4.0, 6.0]));
}

#[test]
fn palettes_come_in_every_form() {
    let forms = [
        "<color index='0' rgb='255 0 0'/><color index='1' rgba='0 51 255 255'/>",
        "<colors count='2' data='00ff0000 000033ff'/>",
        "<palette count='2' format='RGB'>\n FF0000\n 0033FF\n</palette>",
        "<palette count='2' format='RGB'>\n   ff 0 0\n    033ff\n</palette>",
        "<palette count='2' format='RGBA'>ff0000ff0033ffff</palette>",
    ];
    for form in forms {
        let genome = first_genome(&format!("<flame><xform weight='1' linear='1'/>{form}</flame>"));
        assert_eq!(
            genome.palette.gradient.entries()[..2],
            [Rgb::new(1.0, 0.0, 0.0), Rgb::new(0.0, 0.2, 1.0)],
            "{form}"
        );
    }
}

#[test]
fn rising_times_make_an_animation_and_others_a_batch() {
    let timed = |times: &[i32]| {
        times.iter().map(|time| FLAME.replace("name", &format!("time=\"{time}\" name"))).collect::<String>()
    };
    assert_eq!(open(&timed(&[0, 160])).unwrap().timeline.frames(), 0..=159);
    assert_eq!(open(&format!("<any>{}</any>", timed(&[10, 11, 30]))).unwrap().timeline.frames(), 10..=29);
    assert!(document(&timed(&[0, 0])).is_batch() && document(&timed(&[0, 5, 3])).is_batch());
}

#[test]
fn a_broken_flame_does_not_spoil_its_batch() {
    let batch = document(&format!("{}{FLAME}", FLAME.replace("40 30", "0 0")));
    assert!(batch.project(Some(0)).is_err() && batch.project(Some(1)).is_ok());
}

#[test]
fn what_is_not_supported_is_named() {
    let text = FLAME
        .replace("linear", "wobble=\"1\" wobble_size=\"2\" idle=\"0\" linear")
        .replace("name", "filter_shape=\"odd\" name");
    let document = document(&text);
    let found = document.entries()[0].unsupported.iter().map(|item| (item.name.as_str(), item.problem.line));
    assert_eq!(Vec::from_iter(found), [("filter_shape", Some(1)), ("wobble", Some(2))]);
}

#[test]
fn errors_give_the_line_and_the_cause() {
    let cases = [
        (PROJECT, "zoom", "zom", "file:3: there is no `zom` here; did you mean `zoom`?"),
        (PROJECT, "julian: 1", "julain: 1", "file:6: there is no `julain` here; did you mean `julian`?"),
        (PROJECT, "power", "powr", "file:7: there is no `julian.powr` here; did you mean `julian.power`?"),
        (PROJECT, "xforms", "xform", "file:4: there is no `xform` here; did you mean `xforms`?"),
        (PROJECT, "julian: 1", "swirl: 1", "file:7: `julian.power` is set, but the xform has no `julian`"),
        (PROJECT, "power: 3", "power: .nan", "file:7: `julian.power` must be a finite number, not NaN"),
        (
            PROJECT,
            "power: 3",
            "power: 3,5",
            "file:7: `julian.power` must be a number, not `3,5`, which has a decimal comma",
        ),
        (PROJECT, "zoom: 2", "zoom: 2,5", "file:3: `,5` looks like a decimal comma"),
        (
            PROJECT,
            "zoom: 2",
            "zoom: 2, zoom: 3",
            "file:3: this is not valid YAML: keys[0].camera: `zoom` is given twice",
        ),
        (PROJECT, "camera: {zoom: 2}", "background: #102030", "file:3: `background` must be a colour"),
        (PROJECT, "julian.power: 3", "weight: 0", "file:3: every xform has a weight of zero"),
        (PROJECT, "julian.power: 3", "xaos: {arn: 0}", "file:7: there is no `arn` here; did you mean `arm`?"),
        (PROJECT, "    xforms", "\txforms", "file:4: this line is indented with a tab"),
        (PROJECT, "zoom: 2", "zoom:\u{a0}2", "file:3: there is no `zoom:\\u{a0}2` here"),
        (PROJECT, "flamereel: 1", "flamereel: 3", "file:1: a newer flamereel wrote this project"),
        (
            PROJECT,
            "keys:",
            "tracks: {camera.zom: [[0, 1]]}\nkeys:",
            "file:2: no key has a parameter `camera.zom`; did you mean `camera.zoom`?",
        ),
        (
            PROJECT,
            "keys:",
            "tracks: {quality: [[2 beats, 1]]}\nkeys:",
            "file:2: `quality` is in beats, so the project needs a `tempo`",
        ),
        (PROJECT, "keys:", "tracks: {quality: [[5, 1], [5, 2]]}\nkeys:", "file:2: this key must be later"),
        (
            PROJECT,
            "keys:",
            "loop: true\nframes: 9\ntracks: {quality: [[0, 1], [9, 2]]}\nkeys:",
            "file:3: the loop ends at 9, and `quality` has a key at 9",
        ),
        (
            PROJECT,
            "keys:",
            "modulators: [{path: quality, wave: spin}]\nkeys:",
            "file:2: only an angle can spin",
        ),
        (
            PROJECT,
            "keys:",
            "variations: 'variation v { q }'\nkeys:",
            "file:2: in this formula's line 1, column 15: `q` is not defined",
        ),
        (
            PROJECT,
            "camera: {zoom: 2}",
            "palette: embre",
            "file:3: no palette is called `embre`; did you mean `ember`?",
        ),
        (PROJECT, "camera: {zoom: 2}", "pairs: {arm: leg}", "file:3: the next key has no xform `leg`"),
        (FLAME, "weight=\"1\"", "weight=\"-1\"", "file:2: `weight` of <xform> must be at least 0, not -1"),
        (FLAME, "linear=\"1\"", "linear=\"0,5\"", "file:2: `linear` of <xform> must be a number, not `0,5`"),
        (FLAME, "linear=\"1\"", "coefs=\"1 0 0 1\"", "file:2: `coefs` of <xform> must be 6 numbers, not 4"),
        (FLAME, "index=\"0\"", "index=\"16384\"", "file:3: `index` of <color> must be at most 16383"),
    ];
    for (text, old, new, expected) in cases {
        let message = open(&text.replace(old, new)).unwrap_err();
        assert!(message.starts_with(expected), "{message}");
    }
}

#[test]
fn xml_cut_anywhere_is_an_error_or_a_warning() {
    let text = format!("<flames>\n{FLAME}{FLAME}</flames>");
    for (end, _) in text.char_indices() {
        let cut = &text[..end];
        assert!(open(cut).is_err() || document(cut).warnings[0].contains("truncated"), "{cut}");
        assert!(
            open(&cut.replacen("name", "time='-1' name", 1)).is_err() || !cut.ends_with("</flames"),
            "{cut}"
        );
    }
}

#[test]
fn damaged_files_never_panic() {
    for_seeds(200, |random| {
        let project = any_project(random);
        let text = if random.random() {
            project::write(&project)
        } else {
            xml::write(project.canvas, &project.timeline.keys, None)
        };
        let mut bytes = text.into_bytes();
        for _ in 0..3 {
            let at = random.random_range(0..bytes.len().min(2000));
            bytes[at] = b"<>\"-: \n9e[{\xff"[random.random_range(0..12)];
        }
        if let Err(message) = open(&text::decode(&bytes).unwrap().text) {
            assert!(message.starts_with("file:"), "{message}");
        }
    });
}

#[test]
fn text_is_read_in_the_encodings_that_editors_save() {
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{FLAME}");
    let forms = [
        marked.clone().into_bytes(),
        FLAME.replace('\n', "\r\n").into_bytes(),
        FLAME.chars().map(|c| c as u8).collect(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(FLAME, u16::to_le_bytes),
    ];
    for bytes in forms {
        let decoded = text::decode(&bytes).unwrap();
        assert_eq!(decoded.text, FLAME);
        assert_eq!(
            decoded.guess.is_some(),
            bytes.len() == FLAME.chars().count(),
            "only Windows-1252 is a guess"
        );
    }
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("kept");
    std::fs::write(&path, "old").unwrap();
    let half = |out: &mut std::io::BufWriter<&std::fs::File>| {
        std::io::Write::write_all(out, b"new").and(Err(std::io::Error::other("full")))
    };
    assert!(write_atomically(&path, half).is_err());
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn tracks_and_modulators_are_saved_and_loaded_exactly() {
    let eases: Vec<Ease> = Ease::NAMES.iter().map(|(_, ease)| *ease).collect();
    let waves: Vec<Wave> = Wave::NAMES.iter().map(|(_, wave)| *wave).collect();
    for_seeds(100, |random| {
        let project = Project {
            tempo: Some(128.0),
            ..Project::new(Canvas::default(), any_timeline(random, &eases, &waves))
        };
        let text = project::write(&project);
        assert_eq!(open(&text).unwrap(), project, "{text}");
    });
}

#[test]
fn every_path_reads_back_as_its_parameter() {
    for_seeds(20, |random| {
        for param in Param::all(&any_genome(random)) {
            assert_eq!(Param::parse(&param.to_string(), &Default::default()), Some(param));
        }
    });
}

#[test]
fn times_may_be_in_beats_or_seconds_and_beats_are_kept() {
    let motion = "tracks: {camera.x: [[1.5 s, 0], [6 beats, 1]]}\nmodulators: [{path: camera.y, wave: sine, amount: 1, period: 1 beat}]";
    let project = open(&format!("{PROJECT}tempo: 120\nfps: 24\nframes: 8 beats\n{motion}")).unwrap();
    assert_eq!(
        (
            project.timeline.length,
            project.timeline.tracks[0].keys[0].time,
            project.timeline.tracks[0].keys[1].time
        ),
        (96, 36.0, 72.0)
    );
    assert!((Animation::new(project.timeline.clone()).at(3.0).camera.y - 1.0).abs() < 1e-12);
    assert!(project::write(&project).contains("period: 1 beat"));
}

#[test]
fn a_loop_that_cannot_close_as_written_says_what_it_changed() {
    let text = format!(
        "{PROJECT}loop: true\ntempo: 128\nframes: 7 beats\nmodulators: [{{path: camera.y, wave: sine, amount: 1, period: 2 beats}}]"
    );
    let document = document(&text);
    let notes: Vec<&str> =
        document.entries()[0].unsupported.iter().map(|item| item.problem.cause.as_str()).collect();
    assert_eq!(
        notes,
        [
            "that is 98.438 frames, so it lasts 98, at a tempo of 128.571",
            "this modulator makes 4 cycles, not 3.500, so that the loop closes"
        ]
    );
}

#[test]
fn a_projects_own_variations_are_kept_as_text() {
    let text = format!(
        "{}variations: |\n  # Halves the plane.\n  variation halved(power = 1 in 0..9) {{\n\n    p / 2\n  }}\n",
        PROJECT.replace("julian", "halved")
    );
    let project = open(&text).unwrap();
    let saved = project::write(&project);
    assert!(saved.contains("variations: |\n  # Halves the plane.\n"), "{saved}");
    assert_eq!(open(&saved).unwrap(), project);
    assert_eq!(
        open(&xml::write(project.canvas, &project.timeline.keys, None)).unwrap().catalog,
        project.catalog
    );
}

#[test]
fn a_later_key_can_change_one_part_of_an_affine_given_as_numbers() {
    let text = format!(
        "{PROJECT}        affine: [2, 0, 5, 0, 2, 6]\n  - {{time: 9, xforms: {{arm: {{affine: {{rotate: 90}}}}}}}}"
    );
    let found = open(&text).unwrap().timeline.keys[1].genome.xforms()[0].affine.0;
    assert_eq!(found.map(f64::round), [0.0, -2.0, 5.0, 2.0, 0.0, 6.0]);
}
